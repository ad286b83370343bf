// Package panels computes the data of a figure: a table for each layer, and the
// limits and marks of each scale. Package outputs draws them.
package panels

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
)

// A Figure is the checked figure of an experiment.
type Figure struct {
	spec   spec.Figure
	panels []*panel
}

// Check finds the mistakes that need no rows. Its errors are from package diag. An
// experiment without a figure gets a default one, which has no panels if no table can be drawn.
func Check(c *query.Catalog, e *spec.Experiment) (*Figure, error) {
	if e.Figure == nil {
		return &Figure{spec.Figure{Title: e.Title}, defaultPanels(c, e)}, nil
	}
	f := &Figure{spec: *e.Figure}
	f.spec.Title = cmp.Or(f.spec.Title, e.Title)
	var errs diag.List
	for _, p := range e.Figure.Panels {
		if checked, err := newPanel(c, p); !errs.Add(err) {
			f.panels = append(f.panels, checked)
		}
	}
	return f, errs.Err()
}

// A place is a limit or a line of a scale.
type place struct {
	pos diag.Pos
	job *query.Job
}

// A panel is a checked spec.Panel.
type panel struct {
	spec.Panel
	layers        []*layer
	limits, marks [3][]place // of x, y and colour
	optional      bool       // nobody asked for it, so it is left out if it fails
}

func (p *panel) scales() [3]*spec.Scale { return [3]*spec.Scale{&p.X, &p.Y, &p.Color} }

// A layer's program gives the fields, or with several ys, one column for each in place of y.
type layer struct {
	job     *query.Job
	rows    query.Rows
	kind    string
	fields  []table.Field
	ys      []float64 // the texts of several ys
	thinned atomic.Bool
}

type role struct {
	name string
	src  spec.Expr
}

func newPanel(c *query.Catalog, from spec.Panel) (*panel, error) {
	p := &panel{Panel: from}
	var units [3]*table.Field
	var shown []query.Rows
	for _, l := range from.Layers {
		checked, err := newLayer(c, l)
		if err != nil {
			return nil, err
		}
		p.layers = append(p.layers, checked)
		shown = append(shown, checked.rows)
		for axis, name := range []string{"x", "y", "value"} {
			k := table.Index(checked.fields, name)
			if axis == 2 && k < 0 && units[2] == nil {
				k = table.Index(checked.fields, "color")
			}
			if k < 0 {
				continue
			}
			f := &checked.fields[k]
			if units[axis] == nil || name == "value" {
				units[axis] = f
			} else if !f.Unit.Matches(units[axis].Unit) {
				return nil, diag.Errorf(l.Query.Pos, "%s is %s in this layer, but %s in an earlier one", name, f.Describe(), units[axis].Describe())
			}
		}
	}
	for axis, scale := range p.scales() {
		for k, src := range slices.Concat(scale.Range, scale.Lines) {
			j, err := newPlace(c, src, shown, units[axis])
			if err != nil {
				return nil, err
			}
			if k < len(scale.Range) {
				p.limits[axis] = append(p.limits[axis], j)
			} else {
				p.marks[axis] = append(p.marks[axis], j)
			}
		}
	}
	return p, nil
}

// newPlace checks a limit or a line of a scale that shows a field, if any.
func newPlace(c *query.Catalog, src spec.Expr, layers []query.Rows, shown *table.Field) (place, error) {
	d, err := c.Loose(src.Pos, src.Text, []spec.Expr{src}, layers...)
	if err != nil {
		return place{}, err
	}
	n, err := d.Node(0)
	if err != nil {
		return place{}, err
	}
	want := n.Unit
	if shown != nil {
		want = shown.Unit
	}
	d.OutputPresent(n)
	const maxLines = 1000
	full := diag.Errorf(src.Pos, "%s has more than %d rows", src.Text, maxLines)
	job := d.Job(func() query.Collector { return query.Keep(make([]table.Field, 1), maxLines, full) })
	return place{src.Pos, job}, n.Fits(want, "a place on this axis")
}

// rolesOf lists a layer's roles; the ys come last.
func rolesOf(l spec.Layer) ([]role, error) {
	if l.Kind == spec.Raster {
		l.X = cmp.Or(l.X, spec.Expr{Text: "t", Pos: l.Query.Pos})
		if len(l.Y) == 0 {
			l.Y = []spec.Expr{{Text: "unit", Pos: l.Query.Pos}}
		}
	}
	if l.Kind == spec.Heatmap && !l.Value.Given() {
		l.Value = l.Color
		l.Color = spec.Expr{}
	}
	missing := ""
	switch {
	case !l.X.Given():
		missing = "x"
	case len(l.Y) == 0 && l.Kind != spec.Histogram:
		missing = "y"
	case l.Kind == spec.Heatmap && !l.Value.Given():
		missing = "value"
	case len(l.Y) > 1 && (l.Kind == spec.Heatmap || l.Kind == spec.Histogram):
		return nil, diag.Errorf(l.Y[1].Pos, "a %s cannot show several y", l.Kind)
	}
	if missing != "" {
		return nil, diag.Errorf(l.Query.Pos, "a %s needs %s", l.Kind, missing)
	}
	roles := []role{{"x", l.X}, {"color", l.Color}, {"facet", l.Facet}, {"group", l.Group}, {"low", l.Low}, {"high", l.High}, {"value", l.Value}}
	if len(l.Y) > 1 && l.Color.Given() { // the ys take the colours
		roles[1].name = "facet"
		if l.Facet.Given() {
			roles[1].name = "group"
		}
	}
	for _, y := range l.Y {
		roles = append(roles, role{"y", y})
	}
	return slices.DeleteFunc(roles, func(r role) bool { return !r.src.Given() }), nil
}

func newLayer(c *query.Catalog, l spec.Layer) (*layer, error) {
	l.Kind = cmp.Or(l.Kind, spec.Line)
	roles, err := rolesOf(l)
	if err != nil {
		return nil, err
	}
	q := l.Query
	in, err := c.From(q)
	if err != nil {
		return nil, err
	}
	if len(q.Compute) > 0 || q.Fit != nil || q.Spectrum != nil {
		derived, grouped, err := c.Derive(q, in, "this panel")
		if err != nil {
			return nil, err
		}
		rest := spec.Query{Pos: q.Pos}
		if !grouped {
			rest.Across = q.Across
		}
		in = derived
		q = rest
	}
	d, nodes, err := mapRoles(c, in, q, l.Kind, roles)
	if err != nil {
		return nil, err
	}
	if err := d.Having(q.Having); err != nil {
		return nil, err
	}
	return finishLayer(d, l.Kind, roles, nodes)
}

// mapRoles checks the roles. If some aggregate, the others that place a mark make the groups.
func mapRoles(c *query.Catalog, in query.Rows, q spec.Query, kind string, roles []role) (query.Draft, []*expr.Node, error) {
	build := func(isKey func(k int) bool) (query.Draft, []*expr.Node, error) {
		var keys []spec.Expr
		for k, r := range roles {
			if isKey(k) {
				keys = append(keys, r.src)
			}
		}
		d, keyNodes, err := c.Draft(in, q, "this panel", keys)
		if err != nil {
			return d, nil, err
		}
		nodes := make([]*expr.Node, len(roles))
		for k, r := range roles {
			if isKey(k) {
				nodes[k] = keyNodes[0]
				keyNodes = keyNodes[1:]
				continue
			}
			nodes[k], err = d.Check(r.src)
			if err != nil {
				return d, nil, err
			}
		}
		return d, nodes, nil
	}
	probe, nodes, err := build(func(int) bool { return false })
	if err != nil || !probe.UsesGroups() {
		return probe, nodes, err
	}
	simple := func(k int) bool { return !probe.UsesGroup(nodes[k]) }
	series := func(k int) bool {
		return simple(k) && slices.Contains([]string{"color", "facet", "group"}, roles[k].name)
	}
	placesMark := func(k int) bool {
		switch roles[k].name {
		case "x":
			return kind != spec.Histogram
		case "y":
			return kind == spec.Heatmap || kind == spec.Scatter && !simple(0)
		}
		return false
	}
	d, grouped, err := build(func(k int) bool { return series(k) || simple(k) && placesMark(k) })
	if err != nil {
		return d, nil, err
	}
	if !slices.ContainsFunc(grouped, d.Varies) {
		d.Group()
		return d, grouped, nil
	}
	return build(series)
}

// finishLayer finishes the program of a layer.
func finishLayer(d query.Draft, kind string, roles []role, nodes []*expr.Node) (*layer, error) {
	l := &layer{kind: kind, rows: d.Rows()}
	group, guessed := separators(d, kind, roles, nodes)
	var texts []string
	for k, r := range roles {
		n := nodes[k]
		if r.name == "group" {
			group = append(group, n)
			continue
		}
		if r.name == "y" && len(texts) == 0 && len(group) > 0 {
			l.fields = append(l.fields, table.Field{Name: "group"})
			d.Output(&expr.Node{Op: expr.Func, Args: group, Fn: batch.HashRows})
			if others := otherwise(d, group, guessed); kind == spec.Line && others != nil {
				l.fields = append(l.fields, table.Field{Name: profileRole})
				d.Output(&expr.Node{Op: expr.Func, Args: others, Fn: batch.HashRows})
			}
		}
		f := d.FieldOf(r.name, n)
		f.Label = r.src.Text
		if n.Op == expr.Var && d.Field(n.Slot).Label != "" {
			f.Label = d.Field(n.Slot).Label
		}
		d.Output(n)
		if r.name == "y" {
			texts = append(texts, f.Label)
			l.ys = append(l.ys, table.Intern(f.Label))
		}
		if len(texts) <= 1 {
			l.fields = append(l.fields, f)
		}
	}
	if y := table.Index(l.fields, "y"); y >= 0 {
		for k, r := range roles {
			if (r.name == "y" && len(texts) > 1 || r.name == "low" || r.name == "high") && l.fields[y].Kind != table.Text {
				if err := nodes[k].Fits(l.fields[y].Unit, r.src.Text+", which shares an axis with "+texts[0]+","); err != nil {
					return nil, err
				}
			}
		}
		if len(texts) > 1 {
			l.fields[y].Label = strings.Join(texts, ", ")
			l.fields[y].Kind = table.Float
			l.fields = append(l.fields, table.Field{Name: "color", Kind: table.Text})
		}
	}
	l.job = d.Job(func() query.Collector { return newThinner(l, d) })
	return l, nil
}

// separators returns the keys that tell a layer's lines apart: all but the one that a line runs along.
// If x does not say which that is, guessed holds it.
func separators(d query.Draft, kind string, roles []role, nodes []*expr.Node) (columns []*expr.Node, guessed []int) {
	if kind != spec.Line {
		return nil, nil
	}
	keys := d.Keys()
	name := func(k int) string { return d.Field(k).Name }
	without := func(used func(k int) bool) bool {
		var gone []string
		for _, k := range keys {
			if used(k) {
				gone = append(gone, name(k))
				for _, a := range d.Rows().Axes() { // the columns of one axis move together
					if slices.Contains(a.Columns, name(k)) {
						gone = append(gone, a.Columns...)
					}
				}
			}
		}
		keys = slices.DeleteFunc(keys, func(k int) bool { return slices.Contains(gone, name(k)) })
		return len(gone) > 0
	}
	for k, r := range roles {
		if n := nodes[k]; n.Op == expr.Var && (r.name == "color" || r.name == "facet" || r.name == "group") {
			without(func(k int) bool { return k == n.Slot })
		}
	}
	read, readsColumn := d.Reads(nodes[0])
	alongAxis := slices.ContainsFunc(read, func(k int) bool { return d.Rows().IsAxis(name(k)) })
	isTime := func(k int) bool { return name(k) == "t" }
	runsAlongKey := without(func(k int) bool { return slices.Contains(read, k) }) && readsColumn
	if !alongAxis && !runsAlongKey {
		guessed = slices.Clone(keys)
	}
	if alongAxis { // a trial may end at any time
		without(isTime)
	} else if !runsAlongKey && !without(isTime) && len(keys) > 0 {
		last := keys[len(keys)-1]
		// A nullcline's branch is a whole line, whose rows have no key of their own.
		without(func(k int) bool { return k == last && name(k) != "branch" })
	}
	for _, k := range keys {
		columns = append(columns, d.Column(k))
	}
	return columns, slices.DeleteFunc(guessed, func(k int) bool { return slices.Contains(keys, k) })
}

// profileRole is a column that replaces group if each line turns out to have
// one row, as when a value of units is drawn at a single time.
const profileRole = "profile"

// otherwise returns what would tell lines apart if they ran along the units and
// not along time, or along the last sweep axis and not along the guessed keys; or nil.
func otherwise(d query.Draft, separators []*expr.Node, guessed []int) []*expr.Node {
	if d.Grouped() {
		return nil
	}
	t := table.Index(d.Rows().Fields(), "t")
	units := table.Index(d.Rows().Fields(), "unit")
	if k := slices.IndexFunc(separators, func(n *expr.Node) bool { return n.Op == expr.Var && n.Slot == units }); k >= 0 && t >= 0 {
		return slices.Replace(slices.Clone(separators), k, k+1, d.Column(t))
	}
	for k, n := range slices.Backward(separators) {
		if len(guessed) > 0 && n.Op == expr.Var && d.Rows().IsAxis(d.Field(n.Slot).Name) {
			return slices.Replace(slices.Clone(separators), k, k+1, d.Column(guessed[0]))
		}
	}
	return nil
}

// Fill returns the figure, with Limits and Marks filled in, and the tables of
// its layers, as outputs.Folder.Figure takes them.
func (f *Figure) Fill() (spec.Figure, [][]*table.Table, error) {
	fig := f.spec
	fig.Panels = nil
	var layers [][]*table.Table
	for _, p := range f.panels {
		filled, tables, err := p.fill()
		if p.optional && diag.Is(err) {
			continue
		} else if err != nil {
			return fig, nil, err
		}
		fig.Panels = append(fig.Panels, filled)
		layers = append(layers, tables)
	}
	return fig, layers, nil
}

func (p panel) fill() (spec.Panel, []*table.Table, error) {
	var tables []*table.Table
	thinned := false
	for _, l := range p.layers {
		t, err := l.job.Result()
		if err != nil {
			return p.Panel, nil, err
		}
		tables = append(tables, t)
		thinned = thinned || l.thinned.Load()
	}
	if thinned {
		p.Title = strings.TrimSpace(p.Title + " (a sample of the rows)")
	}
	for axis, scale := range p.scales() {
		for k, j := range slices.Concat(p.limits[axis], p.marks[axis]) {
			t, err := j.job.Result()
			switch {
			case err != nil:
				return p.Panel, nil, err
			case k >= len(p.limits[axis]):
				scale.Marks = append(scale.Marks, t.Columns[0]...)
			case t.Columns.Rows() != 1:
				return p.Panel, nil, diag.Errorf(j.pos, "the end of a range must be one value, not %d", t.Columns.Rows())
			default:
				scale.Limits = append(scale.Limits, t.Columns[0][0])
			}
		}
	}
	return p.Panel, tables, nil
}
