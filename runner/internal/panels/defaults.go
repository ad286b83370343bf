package panels

import (
	"slices"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// maxDefaultPanels keeps a default figure readable.
const maxDefaultPanels = 12

// defaultPanels draws each table that is written to a file.
func defaultPanels(c *query.Catalog, e *spec.Experiment) []*panel {
	records := map[string]spec.Record{}
	for _, run := range e.Runs {
		for _, r := range run.Records {
			records[r.Name.Text] = r
		}
	}
	var panels []*panel
	for _, name := range c.Kept() {
		from := spec.Query{Pos: e.Pos, From: []spec.Name{{Text: name}}}
		rows, err := c.From(from)
		if err != nil {
			continue
		}
		for _, l := range defaultLayers(rows, records[name]) {
			if len(panels) == maxDefaultPanels {
				return panels
			}
			l.Query.Pos = e.Pos
			l.Query.From = from.From
			if p, err := newPanel(c, spec.Panel{Title: name, Layers: []spec.Layer{l}}); err == nil {
				p.optional = true
				panels = append(panels, p)
			}
		}
	}
	return panels
}

func text(s string) spec.Expr { return spec.Expr{Text: s} }

// defaultLayers returns the one layer of each of a table's panels.
func defaultLayers(f query.Rows, record spec.Record) []spec.Layer {
	kind := record.Kind
	var axes, values []string
	for _, a := range f.Axes() {
		axes = append(axes, a.Columns[0])
	}
	for _, field := range f.Fields() {
		rate := kind == spec.FixedPoints && (field.Name == "re" || field.Name == "im")
		if !field.Key && field.Kind != table.Text && field.Name != "diverged" && !rate && !f.IsDraw(field.Name) {
			values = append(values, field.Name)
		}
	}
	inner := slices.DeleteFunc(f.Keys(), func(name string) bool {
		return name == "trial" || f.IsAxis(name) || name == "t" && len(record.At) == 1
	})
	trials := f.HasTrials()
	hasPoints := table.Index(f.Fields(), "point") >= 0
	// A picture of one network shows the first trial, and as many points as facets allow.
	single := func(l spec.Layer) []spec.Layer {
		where := "true"
		if trials {
			where = "trial == 0"
		}
		if len(axes) == 1 {
			l.Facet = text(axes[0])
		} else if len(axes) > 1 && hasPoints {
			l.Facet = text("point")
		}
		if len(axes) > 0 && hasPoints {
			where += " and point < 6"
		}
		l.Query.Where = text(where)
		return []spec.Layer{l}
	}
	// spread maps the axes that are left to colour and facets.
	spread := func(l spec.Layer, axes []string) spec.Layer {
		if len(axes) > 0 {
			l.Color = text(axes[len(axes)-1])
		}
		if len(axes) > 1 {
			l.Facet = text(axes[len(axes)-2])
		}
		return l
	}
	switch {
	case kind == spec.Spikes:
		return single(spec.Layer{Kind: spec.Raster})
	case kind == spec.Synapses:
		return []spec.Layer{spread(spec.Layer{Kind: spec.Histogram, X: text("weight")}, axes)}
	case kind == spec.Modes && len(values) > 1:
		return []spec.Layer{spread(spec.Layer{Kind: spec.Scatter, X: text(values[0]), Y: []spec.Expr{text(values[1])}}, axes)}
	case kind == spec.FixedPoints && len(axes) > 0 && len(values) > 0:
		return []spec.Layer{{Kind: spec.Scatter, X: text(axes[len(axes)-1]), Y: []spec.Expr{text(values[0])}, Color: text("stability")}}
	case kind != spec.Values && len(values) > 1:
		l := spec.Layer{Kind: spec.Scatter, X: text(values[0]), Y: []spec.Expr{text(values[1])}}
		if kind == spec.Nullclines && len(inner) > 0 {
			l.Kind = spec.Line
			l.Color = text(inner[0])
		}
		return []spec.Layer{l}
	}
	var layers []spec.Layer
	isText := func(name string) bool { return f.Fields()[table.Index(f.Fields(), name)].Kind == table.Text }
	for _, value := range values[:min(len(values), maxDefaultPanels)] {
		l := spec.Layer{Kind: spec.Line, Y: []spec.Expr{text(value)}}
		if trials {
			l.Y = []spec.Expr{text("mean(" + value + ")")}
			l.Low = text("mean(" + value + ") - std(" + value + ")")
			l.High = text("mean(" + value + ") + std(" + value + ")")
		}
		along := slices.Concat(axes, inner)
		switch n := len(along); {
		case len(inner) > 1:
			layers = append(layers, single(spec.Layer{Kind: spec.Heatmap, X: text(inner[0]), Y: []spec.Expr{text(inner[1])}, Value: text(value)})...)
			continue
		case n == 0 && trials:
			l = spec.Layer{Kind: spec.Histogram, X: text(value)}
		case n == 0:
			continue
		case len(inner) == 0 && n > 1 && !isText(along[n-1]) && !isText(along[n-2]):
			l = spec.Layer{Kind: spec.Heatmap, X: text(along[n-1]), Y: []spec.Expr{text(along[n-2])}, Value: l.Y[0]}
			if n > 2 {
				l.Facet = text(along[n-3])
			}
		default:
			x := n - 1
			if n > 1 && isText(along[x]) && !isText(along[x-1]) {
				x--
			}
			l.X = text(along[x])
			if isText(along[x]) {
				l.Kind = spec.Bar
			}
			l = spread(l, slices.Delete(along, x, x+1))
		}
		layers = append(layers, l)
	}
	return layers
}
