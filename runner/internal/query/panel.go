package query

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
)

// A panel is a checked spec.Panel.
type panel struct {
	spec.Panel
	layers        []*layer
	limits, marks [3][]*job // of x, y and colour
	optional      bool      // nobody asked for it, so it is left out if it fails
}

func (p *panel) scales() [3]*spec.Scale { return [3]*spec.Scale{&p.X, &p.Y, &p.Color} }

// A layer's program gives the fields, or with several ys, one column for each in place of y.
type layer struct {
	job     *job
	kind    string
	fields  []table.Field
	ys      []float64 // the texts of several ys
	thinned atomic.Bool
}

type role struct {
	name string
	src  spec.Expr
}

func (c *Catalog) panel(from spec.Panel) (*panel, error) {
	p := &panel{Panel: from}
	var units [3]*table.Field
	var origins []origin
	for _, l := range from.Layers {
		checked, err := c.layer(l)
		if err != nil {
			return nil, err
		}
		p.layers = append(p.layers, checked)
		origins = append(origins, checked.job.program.in.origins...)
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
				return nil, diag.Errorf(l.Query.Pos, "%s is %s in this layer, but %s in an earlier one", name, describe(*f), describe(*units[axis]))
			}
		}
	}
	for axis, scale := range p.scales() {
		for k, src := range slices.Concat(scale.Range, scale.Lines) {
			j, err := c.place(src, origins, units[axis])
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

// place checks a limit or a line of a scale that shows a field, if any.
func (c *Catalog) place(src spec.Expr, origins []origin, shown *table.Field) (*job, error) {
	b, syntax, err := c.overRows(src.Pos, src.Text, []spec.Expr{src})
	if err != nil {
		return nil, err
	}
	if b.in.origins == nil && b.in.members == nil {
		b.in.origins = origins
	}
	n, err := b.checkSyntax(syntax[0], src.Pos)
	if err != nil {
		return nil, err
	}
	want := n.Unit
	if shown != nil {
		want = shown.Unit
	}
	b.outputPresent(n)
	const maxLines = 1000
	full := diag.Errorf(src.Pos, "%s has more than %d rows", src.Text, maxLines)
	return c.newJob(b.program, func() collector { return &keeper{table.New(b.fields), maxLines, full} }), n.Fits(want, "a place on this axis")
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

func (c *Catalog) layer(l spec.Layer) (*layer, error) {
	l.Kind = cmp.Or(l.Kind, spec.Line)
	roles, err := rolesOf(l)
	if err != nil {
		return nil, err
	}
	q := l.Query
	in, err := c.from(q.Pos, q.From, q.Stack)
	if err != nil {
		return nil, err
	}
	if len(q.Compute) > 0 || q.Fit != nil || q.Spectrum != nil {
		p, err := c.query(q, in, "this panel")
		if err != nil {
			return nil, err
		}
		rest := spec.Query{Pos: q.Pos}
		if !p.grouped {
			rest.Across = q.Across
		}
		in = p.frame()
		q = rest
	}
	b, nodes, err := c.mapRoles(in, q, l.Kind, roles)
	if err != nil {
		return nil, err
	}
	if err := b.filterResult(q.Having); err != nil {
		return nil, err
	}
	return b.layer(l.Kind, roles, nodes)
}

// mapRoles checks the roles. If some aggregate, the others that place a mark make the groups.
func (c *Catalog) mapRoles(in *frame, q spec.Query, kind string, roles []role) (*builder, []*expr.Node, error) {
	build := func(isKey func(k int) bool) (*builder, []*expr.Node, error) {
		b := c.newBuilder(in, q.Pos, "this panel")
		nodes := make([]*expr.Node, len(roles))
		keys, err := b.keys(q)
		for k, r := range roles {
			if err == nil && isKey(k) {
				if nodes[k], err = b.check(r.src); err == nil {
					if nodes[k].Op != expr.Var {
						nodes[k] = b.variable(b.define(r.src.Text, nodes[k]))
					}
					keys = append(keys, nodes[k].Slot)
				}
			}
		}
		if err != nil {
			return nil, nil, err
		}
		b.setKeys(keys)
		for k, r := range roles {
			if nodes[k] == nil {
				if nodes[k], err = b.check(r.src); err != nil {
					return nil, nil, err
				}
			}
		}
		return b, nodes, nil
	}
	probe, nodes, err := build(func(int) bool { return false })
	if err != nil || len(probe.steps) == 0 {
		return probe, nodes, err
	}
	simple := func(k int) bool { // it uses no step
		found := false
		nodes[k].Walk(func(n *expr.Node) {
			found = found || n.Op == expr.Var && slices.ContainsFunc(probe.steps, func(st *step) bool { return st.outs[0] == n.Slot })
		})
		return !found
	}
	series := func(k int) bool {
		return simple(k) && slices.Contains([]string{"color", "facet", "group"}, roles[k].name)
	}
	b, grouped, err := build(func(k int) bool {
		return series(k) || simple(k) && (roles[k].name == "x" && kind != spec.Histogram || roles[k].name == "y" && (kind == spec.Heatmap || kind == spec.Scatter && !simple(0)))
	})
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(grouped, func(n *expr.Node) bool { varies, _ := b.traits(n); return varies }) {
		b.grouped = true
		return b, grouped, nil
	}
	return build(series)
}

// layer finishes the program of a layer.
func (b *builder) layer(kind string, roles []role, nodes []*expr.Node) (*layer, error) {
	l := &layer{kind: kind}
	group, guessed := b.separators(kind, roles, nodes)
	var texts []string
	for k, r := range roles {
		n := nodes[k]
		if r.name == "group" {
			group = append(group, n)
			continue
		}
		if r.name == "y" && len(texts) == 0 && len(group) > 0 {
			l.fields = append(l.fields, table.Field{Name: "group"})
			b.output(table.Field{}, &expr.Node{Op: expr.Func, Args: group, Fn: hashRows})
			if others := b.otherwise(group, guessed); kind == spec.Line && others != nil {
				l.fields = append(l.fields, table.Field{Name: profileRole})
				b.output(table.Field{}, &expr.Node{Op: expr.Func, Args: others, Fn: hashRows})
			}
		}
		f := b.fieldOf(r.name, n)
		f.Label = r.src.Text
		if n.Op == expr.Var && b.slots[n.Slot].field.Label != "" {
			f.Label = b.slots[n.Slot].field.Label
		}
		b.output(f, n)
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
	l.job = b.catalog.newJob(b.program, func() collector { return newThinner(l, b.program) })
	return l, nil
}

// separators returns the keys that tell a layer's lines apart: all but the one that a line runs along.
// If x does not say which that is, guessed holds it.
func (b *builder) separators(kind string, roles []role, nodes []*expr.Node) (columns []*expr.Node, guessed []int) {
	if kind != spec.Line {
		return nil, nil
	}
	var keys []int
	for k, s := range b.slots {
		isKey := s.field.Key && (!b.grouped || slices.Contains(b.captured, k))
		if isKey && s.field.Name != "point" && (b.grouped || !slices.Contains(b.in.draws, s.field.Name)) {
			keys = append(keys, k)
		}
	}
	name := func(k int) string { return b.slots[k].field.Name }
	without := func(used func(k int) bool) bool {
		var gone []string
		for _, k := range keys {
			if used(k) {
				gone = append(gone, name(k))
				for _, a := range b.in.axes { // the columns of one axis move together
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
	read, alongAxis, readsColumn := map[int]bool{}, false, false
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		if n.Op == expr.Var && !read[n.Slot] {
			read[n.Slot], alongAxis = true, alongAxis || b.in.isAxis(name(n.Slot))
			if def := b.slots[n.Slot].def; def != nil {
				visit(def)
			} else {
				readsColumn = true
			}
		}
		for _, arg := range n.Args {
			if !isParameter(n) {
				visit(arg)
			}
		}
	}
	visit(nodes[0])
	isTime := func(k int) bool { return name(k) == "t" }
	runsAlongKey := without(func(k int) bool { return read[k] }) && readsColumn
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
		columns = append(columns, b.variable(k))
	}
	return columns, slices.DeleteFunc(guessed, func(k int) bool { return slices.Contains(keys, k) })
}

// profileRole is a column that replaces group if each line turns out to have
// one row, as when a value of units is drawn at a single time.
const profileRole = "profile"

// otherwise returns what would tell lines apart if they ran along the units and
// not along time, or along the last sweep axis and not along the guessed keys; or nil.
func (b *builder) otherwise(separators []*expr.Node, guessed []int) []*expr.Node {
	if b.grouped {
		return nil
	}
	t := table.Index(b.in.fields, "t")
	units := table.Index(b.in.fields, "unit")
	if k := slices.IndexFunc(separators, func(n *expr.Node) bool { return n.Op == expr.Var && n.Slot == units }); k >= 0 && t >= 0 {
		return slices.Replace(slices.Clone(separators), k, k+1, b.variable(t))
	}
	for k, n := range slices.Backward(separators) {
		if len(guessed) > 0 && n.Op == expr.Var && b.in.isAxis(b.slots[n.Slot].field.Name) {
			return slices.Replace(slices.Clone(separators), k, k+1, b.variable(guessed[0]))
		}
	}
	return nil
}

// hashRows gives equal rows equal whole numbers.
func hashRows(dst []float64, args [][]float64) error {
	for row := range dst {
		if row > 0 && sameRows(args, row, row-1) {
			dst[row] = dst[row-1]
		} else {
			dst[row] = float64(hashRow(args, row) >> 11)
		}
	}
	return nil
}

// Figure returns the figure, with Limits and Marks filled in, and the tables of
// its layers, as outputs.Folder.Figure takes them. An experiment without a
// figure gets a default one, which has no panels if no table can be drawn.
func (c *Catalog) Figure() (spec.Figure, [][]*table.Table, error) {
	var fig spec.Figure
	if c.experiment.Figure != nil {
		fig = *c.experiment.Figure
	}
	fig.Title = cmp.Or(fig.Title, c.experiment.Title)
	fig.Panels = nil
	var layers [][]*table.Table
	for _, p := range c.panels {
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
		t, err := l.job.get()
		if err != nil {
			return p.Panel, nil, err
		}
		tables, thinned = append(tables, t), thinned || l.thinned.Load()
	}
	if thinned {
		p.Title = strings.TrimSpace(p.Title + " (a sample of the rows)")
	}
	for axis, scale := range p.scales() {
		for k, j := range slices.Concat(p.limits[axis], p.marks[axis]) {
			t, err := j.get()
			switch {
			case err != nil:
				return p.Panel, nil, err
			case k >= len(p.limits[axis]):
				scale.Marks = append(scale.Marks, t.Columns[0]...)
			case t.Columns.Rows() != 1:
				return p.Panel, nil, diag.Errorf(j.program.pos, "the end of a range must be one value, not %d", t.Columns.Rows())
			default:
				scale.Limits = append(scale.Limits, t.Columns[0][0])
			}
		}
	}
	return p.Panel, tables, nil
}
