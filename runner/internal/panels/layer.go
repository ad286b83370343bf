package panels

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"

	"linger/internal/colors"
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
)

// A layer's program gives the fields, or with several ys, one column for each in place of y.
type layer struct {
	job      *query.Job
	rows     query.Rows
	kind     string
	fields   []table.Field
	ys       []float64 // the texts of several ys
	thinned  atomic.Bool
	branches bool // its lines are branches of fixed points
	shades   []shade
}

type role struct {
	name string
	src  spec.Expr
}

// makesSeries is true for the roles that set marks apart without placing them.
func (r role) makesSeries() bool {
	return slices.Contains([]string{"color", "facet", "group", "dash"}, r.name)
}

// field returns the field of a role, or nil.
func (l *layer) field(role string) *table.Field {
	if k := table.Index(l.fields, role); k >= 0 {
		return &l.fields[k]
	}
	return nil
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
	case len(l.Y) > 1 && (l.Kind == spec.Heatmap || l.Kind == spec.Histogram || l.Kind == spec.Arrows):
		return nil, diag.Errorf(l.Y[1].Pos, "a plot of kind %s cannot show several y", l.Kind)
	}
	if missing != "" {
		return nil, diag.Errorf(l.Query.Pos, "a %s needs %s", l.Kind, missing)
	}
	roles := []role{
		{"x", l.X}, {"color", l.Color}, {"facet", l.Facet}, {"group", l.Group}, {"dash", l.Dash},
		{"low", l.Low}, {"high", l.High}, {"value", l.Value}, {"dx", l.DX}, {"dy", l.DY},
	}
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

// A mapping is a layer's query with its roles checked, and no outputs yet.
type mapping struct {
	query.Draft
	kind  string
	roles []role
	nodes []*expr.Node // of the roles
}

func newMapping(c *query.Catalog, l spec.Layer) (mapping, error) {
	l.Kind = cmp.Or(l.Kind, spec.Line)
	roles, err := rolesOf(l)
	if err != nil {
		return mapping{}, err
	}
	q := l.Query
	in, err := c.From(q)
	if err != nil {
		return mapping{}, err
	}
	if len(q.Compute) > 0 || q.Fit != nil || q.Spectrum != nil {
		derived, grouped, err := c.Derive(q, in, "this panel")
		if err != nil {
			return mapping{}, err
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
		return mapping{}, err
	}
	return mapping{d, l.Kind, roles, nodes}, d.Having(q.Having)
}

// node returns that of the first role of a name, or nil.
func (m mapping) node(name string) *expr.Node {
	if k := slices.IndexFunc(m.roles, func(r role) bool { return r.name == name }); k >= 0 {
		return m.nodes[k]
	}
	return nil
}

// checkBeside checks an expression that is to have one value for each mark.
func (m mapping) checkBeside(src spec.Expr) (*expr.Node, error) {
	n, err := m.Check(src)
	if err == nil && m.Grouped() && m.Varies(n) {
		return nil, diag.Errorf(src.Pos, "%s differs between the rows that this plot pools", src.Text)
	}
	return n, err
}

// centred moves the lower edges of bins to their middles, and leaves all else.
func (m mapping) centred(n *expr.Node, f table.Field) *expr.Node {
	if f.Bin == "" {
		return n
	}
	half, err := m.checkBeside(spec.Expr{Text: "(" + f.Bin + ")/2"})
	if err != nil { // the width is of a column that an analysis has dropped
		return n
	}
	return &expr.Node{Op: expr.Add, Args: []*expr.Node{n, half}, Unit: n.Unit}
}

// checkFlow refuses a dx and a dy that are not the changes of x and y over one and the same thing, such as time.
func (m mapping) checkFlow() error {
	if m.kind != spec.Arrows {
		return nil
	}
	for k, r := range m.roles {
		if m.nodes[k].Kind == table.Text && !r.makesSeries() {
			return diag.Errorf(r.src.Pos, "the %s of arrows must be a number, not text", r.name)
		}
	}
	want := m.node("dx").Unit.Div(m.node("x").Unit).Mul(m.node("y").Unit)
	if dx := m.node("dx"); dx.Op == expr.Const && dx.Value == 0 { // 0 has any unit
		return nil
	}
	return m.node("dy").Fits(want, "dy, which is to y as dx is to x,")
}

func newLayer(c *query.Catalog, l spec.Layer) (*layer, error) {
	m, err := newMapping(c, l)
	if err != nil {
		return nil, err
	}
	if err := m.checkFlow(); err != nil {
		return nil, err
	}
	return m.finish()
}

// explain adds to a role's mistake where the file seems to have meant another key.
func (r role) explain(err error) error {
	if _, isColor := colors.Parse(r.src.Text); isColor && r.name == "color" {
		return diag.Errorf(r.src.Pos, "color takes a column, and there is none named %s", r.src.Text).Hint("write colors: %s", r.src.Text)
	}
	return err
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
				return d, nil, r.explain(err)
			}
		}
		return d, nodes, nil
	}
	probe, nodes, err := build(func(int) bool { return false })
	if err != nil || !probe.UsesGroups() {
		return probe, nodes, err
	}
	simple := func(k int) bool { return !probe.UsesGroup(nodes[k]) }
	series := func(k int) bool { return simple(k) && roles[k].makesSeries() }
	placesMark := func(k int) bool {
		switch roles[k].name {
		case "x":
			return kind != spec.Histogram
		case "y":
			return kind == spec.Heatmap || kind == spec.Arrows || kind == spec.Scatter && !simple(0)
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

// finish gives the mapping its outputs.
func (m mapping) finish() (*layer, error) {
	d, roles, nodes := m.Draft, m.roles, m.nodes
	l := &layer{kind: m.kind, rows: d.Rows(), branches: followsBranches(d, m.kind, nodes[0])}
	group, guessed := separators(d, m.kind, roles, nodes)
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
			if others := otherwise(d, group, guessed); m.kind == spec.Line && !l.branches && others != nil {
				l.fields = append(l.fields, table.Field{Name: profileRole})
				d.Output(&expr.Node{Op: expr.Func, Args: others, Fn: batch.HashRows})
			}
		}
		f := d.FieldOf(r.name, n)
		f.Label = r.src.Text
		if n.Op == expr.Var && d.Field(n.Slot).Label != "" {
			f.Label = d.Field(n.Slot).Label
		}
		if f.Bin != "" && (r.name == "x" || r.name == "y") {
			n = m.centred(n, f)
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
