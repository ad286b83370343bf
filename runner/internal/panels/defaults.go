package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// These keep a default figure readable.
const (
	maxDefaultPanels = 12
	maxPictures      = 6 // the points of a raster or a heat map of units
)

// An automatic is the first layer of a default panel, and what that leaves out of its table.
type automatic struct {
	spec.Layer
	onlyTrial   string       // the expression of the one that it shows, if there are several
	firstPoints bool         // it shows at most maxPictures
	averaged    []string     // keys, whose rows share a cell
	over        []spec.Layer // any further layers
	yLabel      string
}

// omitted returns the words that tell in a title what the panel leaves out.
func (a *automatic) omitted(rows query.Rows) (string, error) {
	points, trials, err := rows.Size()
	var parts []string
	if a.onlyTrial != "" && trials > 1 {
		parts = append(parts, fmt.Sprintf("trial %s, one of %d", a.onlyTrial, trials))
	}
	if a.firstPoints && points > maxPictures {
		parts = append(parts, fmt.Sprintf("the first %d of %d points", maxPictures, points))
	}
	if len(a.averaged) > 0 {
		parts = append(parts, "the mean over "+strings.Join(a.averaged, ", "))
	}
	if parts == nil {
		return "", err
	}
	return " (" + strings.Join(parts, "; ") + ")", err
}

// defaultFigure draws each table that is written to a file.
func defaultFigure(c *query.Catalog, e *spec.Experiment) *Figure {
	records := map[string]spec.Record{}
	for _, run := range e.Runs {
		for _, r := range run.Records {
			records[r.Name.Text] = r
		}
	}
	f := &Figure{spec: spec.Figure{Title: e.Title, Source: e.Source}}
	var beyond []string // the tables of the panels that find no room
	for _, name := range c.Kept() {
		from := spec.Query{Pos: e.Pos, From: []spec.Name{{Text: name}}}
		rows, err := c.From(from)
		if err != nil {
			continue
		}
		for _, a := range newSubject(rows, records[name]).layers() {
			if len(f.panels) == maxDefaultPanels {
				beyond = append(beyond, name)
				continue
			}
			layers := append([]spec.Layer{a.Layer}, a.over...)
			for k := range layers {
				layers[k].Query.Pos = e.Pos
				layers[k].Query.From = from.From
			}
			if p, err := newPanel(c, spec.Panel{Title: name, Layers: layers, Y: spec.Scale{Label: a.yLabel}}); err == nil {
				p.automatic = &a
				f.panels = append(f.panels, p)
			}
		}
	}
	if all := maxDefaultPanels + len(beyond); beyond != nil {
		left := strings.Join(slices.Compact(beyond), ", ")
		f.spec.Title = strings.TrimSpace(fmt.Sprintf("%s (the first %d of %d panels; the others are of %s)", e.Title, maxDefaultPanels, all, left))
	}
	return f
}

func text(s string) spec.Expr { return spec.Expr{Text: s} }

// A subject is a table to be drawn, with its columns sorted by what they can be in a plot.
type subject struct {
	query.Rows
	record spec.Record // empty for an analysis
	axes   []string    // the first column of each
	inner  []string    // the keys within a trial, such as t and unit
	values []string
	// isSearch says that its values are what a search has found.
	isSearch bool
}

func newSubject(rows query.Rows, record spec.Record) subject {
	s := subject{Rows: rows, record: record}
	for _, a := range rows.Axes() {
		s.axes = append(s.axes, a.Columns[0])
	}
	fields := rows.Fields()
	s.isSearch = fields[len(fields)-1].Name == "converged" && slices.ContainsFunc(fields, func(f table.Field) bool { return f.Parameter })
	for _, field := range fields {
		isRate := record.Kind == spec.FixedPoints && (field.Name == "re" || field.Name == "im")
		isMeasured := !field.Key && field.Name != "diverged" && !rows.IsDraw(field.Name) && (field.Parameter || !s.isSearch)
		if isMeasured && field.Kind != table.Text && !isRate {
			s.values = append(s.values, field.Name)
		}
	}
	s.inner = slices.DeleteFunc(rows.Keys(), func(name string) bool {
		return name == "trial" || rows.IsAxis(name) || name == "t" && atOneTime(record)
	})
	return s
}

func atOneTime(r spec.Record) bool {
	if len(r.At) != 1 {
		return false
	}
	time, err := expr.Parse(r.At[0])
	return err != nil || time.Form != expr.Member
}

func (s subject) isText(name string) bool {
	return s.Fields()[table.Index(s.Fields(), name)].Kind == table.Text
}

// layers returns the one layer of each of the table's panels.
func (s subject) layers() []automatic {
	one := func(l spec.Layer) []automatic { return []automatic{{Layer: l}} }
	switch kind := s.record.Kind; {
	case kind == spec.Spikes:
		return []automatic{s.picture(spec.Layer{Kind: spec.Raster})}
	case kind == spec.Branches:
		return s.diagrams()
	case kind == spec.Synapses:
		return one(spread(spec.Layer{Kind: spec.Histogram, X: text("weight")}, s.axes))
	case kind == spec.Modes && len(s.values) > 1:
		return one(spread(scatter(s.values[0], s.values[1]), s.axes))
	case kind == spec.FixedPoints && len(s.axes) > 0 && len(s.values) > 0:
		l := scatter(s.axes[len(s.axes)-1], s.values[0])
		l.Color = text("stability")
		return one(l)
	case kind != spec.Values && len(s.values) > 1:
		l := scatter(s.values[0], s.values[1])
		if kind == spec.Nullclines && len(s.inner) > 0 {
			l.Kind = spec.Line
			l.Color = text(s.inner[0])
		}
		return one(l)
	}
	var layers []automatic
	for _, value := range s.values {
		if a, ok := s.layerOf(value); ok {
			layers = append(layers, a)
		}
	}
	return layers
}

func scatter(x, y string) spec.Layer {
	return spec.Layer{Kind: spec.Scatter, X: text(x), Y: []spec.Expr{text(y)}}
}

func heatmap(x, y string, value spec.Expr) spec.Layer {
	return spec.Layer{Kind: spec.Heatmap, X: text(x), Y: []spec.Expr{text(y)}, Value: value}
}

// picture narrows a layer that has room for one network to the first trial, and to as many points as facets allow.
func (s subject) picture(l spec.Layer) automatic {
	a := automatic{Layer: l}
	where := "true"
	if s.HasTrials() {
		a.onlyTrial = cmp.Or(s.record.Trials.From.Text, "0")
		if recorded := s.record.Trials.List; len(recorded) > 0 {
			a.onlyTrial = recorded[0].Text
		}
		where = "trial == (" + a.onlyTrial + ")"
	}
	hasPoints := table.Index(s.Fields(), "point") >= 0
	switch {
	case len(s.axes) == 1:
		a.Facet = text(s.axes[0])
	case len(s.axes) > 1 && hasPoints:
		a.Facet = text("point")
	default:
		a.averaged = s.axes
	}
	if len(s.axes) > 0 && hasPoints {
		a.firstPoints = true
		where += fmt.Sprintf(" and point < %d", maxPictures)
	}
	a.Query.Where = text(where)
	return a
}

// spread maps the axes that are left to colour and facets.
func spread(l spec.Layer, axes []string) spec.Layer {
	if len(axes) > 0 {
		l.Color = text(axes[len(axes)-1])
	}
	if len(axes) > 1 {
		l.Facet = text(axes[len(axes)-2])
	}
	return l
}

// layerOf draws one column of values. ok is false for a single number.
func (s subject) layerOf(value string) (a automatic, ok bool) {
	along := slices.Concat(s.axes, s.inner)
	n := len(along)
	switch {
	case len(s.inner) > 1:
		a = s.picture(heatmap(s.inner[0], s.inner[1], text(value)))
		a.averaged = slices.Concat(a.averaged, s.inner[2:])
	case n == 0:
		a.Layer = spec.Layer{Kind: spec.Histogram, X: text(value)}
		return a, s.HasTrials()
	case len(s.inner) == 0 && n > 1 && s.spansGrid(along[n-1]) && s.spansGrid(along[n-2]):
		a.Layer = heatmap(along[n-1], along[n-2], s.curve(value).Y[0])
		if n > 2 {
			a.Facet = text(along[n-3])
			a.averaged = along[:n-3]
		}
	default:
		a.Layer = s.curveAlong(along, value)
	}
	return a, true
}

// companions returns the other columns of an axis of rows, which move with its first.
func (s subject) companions(name string) []string {
	for _, a := range s.Axes() {
		if a.Columns[0] == name {
			return a.Columns[1:]
		}
	}
	return nil
}

func (s subject) spansGrid(name string) bool { return !s.isText(name) && len(s.companions(name)) == 0 }

// curve is a value, or over trials its mean and one standard deviation.
func (s subject) curve(value string) spec.Layer {
	l := spec.Layer{Kind: spec.Line, Y: []spec.Expr{text(value)}}
	if s.HasTrials() {
		mean, std := "mean("+value+")", "std("+value+")"
		l.Y = []spec.Expr{text(mean)}
		l.Low = text(mean + " - " + std)
		l.High = text(mean + " + " + std)
	}
	return l
}

// curveAlong draws a value over the last of some keys that is a number.
func (s subject) curveAlong(keys []string, value string) spec.Layer {
	x := len(keys) - 1
	if x > 0 && s.isText(keys[x]) && !s.isText(keys[x-1]) {
		x--
	}
	l := s.curve(value)
	l.X = text(keys[x])
	others := slices.Concat(keys[:x], keys[x+1:])
	switch design := s.companions(keys[x]); {
	case s.isText(keys[x]):
		l.Kind = spec.Bar
	case s.isSearch && len(design) == 0:
		l.Kind = spec.Scatter
	case len(design) > 0: // no path leads through its rows
		l.Kind = spec.Scatter
		others = append(others, design[0])
	}
	return spread(l, others)
}
