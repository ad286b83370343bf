package panels

import (
	"cmp"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
)

// A shade gives some of the spans that a layer marks.
type shade func() ([]spec.Span, error)

// shadedTrials bounds the trials of a point whose stimuli are marked, as they may differ.
const shadedTrials = 20

func (p *panel) checkShade(c *query.Catalog) error {
	if p.Shade.Stimuli {
		return p.checkStimuli(c)
	}
	for _, ends := range p.Shade.Intervals {
		if err := p.checkInterval(c, ends); err != nil {
			return err
		}
	}
	return nil
}

// checkStimuli shades the layers that come from a run and have its time as x.
func (p *panel) checkStimuli(c *query.Catalog) error {
	found := false
	for k, l := range p.layers {
		if l.rows.IsData() || !l.showsTime() {
			continue
		}
		m, err := newMapping(c, p.Layers[k])
		if err != nil {
			return err
		}
		l.shades = append(l.shades, m.stimuli())
		found = true
	}
	if !found {
		return diag.Errorf(p.Shade.Pos, "stimuli can be marked only where x is the time of a run, as t is").
			Hint("give the stretches in the terms of x, as shade: [[start, stop]]; for other units, keep x: t and add x_unit")
	}
	return nil
}

// showsTime is true if x is a column of times, or its bins: not an axis of the sweep, nor arithmetic that may shift it.
func (l *layer) showsTime() bool {
	x := l.field("x")
	isColumn := expr.IsName(strings.Replace(x.Label, ".", "_", 1)) || x.Bin != ""
	return isColumn && x.Unit.Matches(unit.Second) && !l.rows.IsAxis(x.Label)
}

// facetColumn is a name that no axis can have.
const facetColumn = "the facet"

// distinct ends a mapping with the facet and some columns as its outputs, and keeps each different row once.
func (m mapping) distinct(names []string, nodes []*expr.Node) *query.Job {
	fields := []table.Field{{Name: facetColumn}}
	m.Output(cmp.Or(m.node("facet"), &expr.Node{Op: expr.Const}))
	for k, n := range nodes {
		fields = append(fields, table.Field{Name: names[k]})
		m.Output(n)
	}
	limit, full := m.Room()
	return m.Job(func() query.Collector { return &distinctRows{fields, batch.NewIndex(len(fields)), limit, full} })
}

type distinctRows struct {
	fields []table.Field
	index  *batch.Index
	limit  int // of numbers
	full   error
}

func (d *distinctRows) Add(b table.Batch) error {
	for row := range b.Rows() {
		if row == 0 || !batch.SameRows(b, row, row-1) {
			d.index.ID(b, row)
		}
	}
	if d.index.Count()*len(b) > d.limit {
		return d.full
	}
	return nil
}

func (d *distinctRows) Result() *table.Table {
	t := table.New(d.fields)
	if d.index.Count() > 0 {
		t.Append(d.index.Keys())
	}
	return t
}

// stimuli finds the points and trials that each facet shows, and asks their run.
func (m mapping) stimuli() shade {
	var names []string
	var nodes []*expr.Node
	for _, slot := range m.Keys() {
		if name := m.Field(slot).Name; name == "trial" || m.Rows().IsAxis(name) {
			names = append(names, name)
			nodes = append(nodes, m.Column(slot))
		}
	}
	job := m.distinct(names, nodes)
	return func() ([]spec.Span, error) {
		shown, err := job.Result()
		if err != nil {
			return nil, err
		}
		return stimuliOf(m.Rows(), shown)
	}
}

func stimuliOf(rows query.Rows, shown *table.Table) ([]spec.Span, error) {
	type place struct {
		facet float64
		run   query.Points
		point int
	}
	var spans []spec.Span
	marked, known := map[place]int{}, map[spec.Span]bool{}
	err := rows.PointsBehind(shown, func(row int, run query.Points, point int) error {
		here := place{shown.Columns[0][row], run, point}
		from, to := 0, shadedTrials // where they are pooled
		if k := table.Index(shown.Fields, "trial"); k >= 0 {
			from = int(shown.Columns[k][row])
			to = from + 1
		}
		for trial := from; trial < to && marked[here] < shadedTrials; trial++ {
			marked[here]++
			intervals, err := run.Stimuli(point, trial)
			if err != nil {
				return err
			}
			for _, on := range intervals {
				span := spec.Span{Start: on.Start, Stop: on.Stop, Facet: here.facet}
				if !known[span] {
					known[span] = true
					spans = append(spans, span)
				}
			}
		}
		return nil
	})
	return spans, err
}

// readsTable reports whether an expression names a table's column, as events.start does.
func readsTable(src spec.Expr) (found bool) {
	if syntax, err := expr.Parse(src); err == nil {
		syntax.Walk(func(s *expr.Syntax) { found = found || s.Form == expr.Member })
	}
	return found
}

// checkInterval evaluates a start and a stop on the rows of the table that they
// read. If they read none, each layer that knows their names gives them at its own points.
func (p *panel) checkInterval(c *query.Catalog, ends []spec.Expr) error {
	if slices.ContainsFunc(ends, readsTable) {
		return p.checkTableInterval(c, ends)
	}
	var mistakes []error
	for k, l := range p.layers {
		m, err := newMapping(c, p.Layers[k])
		if err != nil {
			return err
		}
		nodes, err := p.checkEnds(func(end int) (*expr.Node, error) { return m.checkBeside(ends[end]) })
		if err != nil {
			mistakes = append(mistakes, err)
			continue
		}
		readsNothing := nodes[0].Op == expr.Const && nodes[1].Op == expr.Const
		if readsNothing {
			return p.checkTableInterval(c, ends)
		}
		l.shades = append(l.shades, spansOf(m.distinct([]string{"start", "stop"}, nodes)))
	}
	if len(mistakes) == len(p.layers) {
		return mistakes[0]
	}
	return nil
}

func (p *panel) checkTableInterval(c *query.Catalog, ends []spec.Expr) error {
	var beside []query.Rows
	for _, l := range p.layers {
		beside = append(beside, l.rows)
	}
	// The first expression decides the rows. A span's ends may come in either order.
	if !readsTable(ends[0]) {
		ends = []spec.Expr{ends[1], ends[0]}
	}
	d, err := c.Loose(ends[0].Pos, "this stretch", ends, beside...)
	if err != nil {
		return err
	}
	nodes, err := p.checkEnds(d.Node)
	if err != nil {
		return err
	}
	d.OutputPresent(nodes...)
	limit, full := d.Room()
	job := d.Job(func() query.Collector { return query.Keep([]table.Field{{Name: "start"}, {Name: "stop"}}, limit, full) })
	p.layers[0].shades = append(p.layers[0].shades, spansOf(job))
	return nil
}

func (p *panel) checkEnds(check func(end int) (*expr.Node, error)) (nodes []*expr.Node, err error) {
	x := p.layers[0].field("x")
	if x.Kind == table.Text {
		return nil, diag.Errorf(p.Shade.Pos, "x is text, so it has no stretches to shade")
	}
	for end := range 2 {
		n, err := check(end)
		if err != nil {
			return nil, err
		}
		if err := n.Fits(x.Unit, "an end of a shaded stretch"); err != nil {
			return nil, err
		}
		nodes = append(nodes, n)
	}
	return nodes, nil
}

// spansOf reads a job whose last two columns are the ends, after the facet if it has one.
func spansOf(job *query.Job) shade {
	return func() (spans []spec.Span, err error) {
		t, err := job.Result()
		if err != nil {
			return nil, err
		}
		ends := t.Columns[len(t.Columns)-2:]
		for row := range t.Columns.Rows() {
			one, other := ends[0][row], ends[1][row]
			span := spec.Span{Start: min(one, other), Stop: max(one, other), Everywhere: true}
			if t.Fields[0].Name == facetColumn {
				span.Facet = t.Columns[0][row]
				span.Everywhere = false
			}
			spans = append(spans, span)
		}
		return spans, nil
	}
}

func (l *layer) shaded() (all []spec.Span, err error) {
	for _, spansOf := range l.shades {
		spans, err := spansOf()
		if err != nil {
			return nil, err
		}
		all = append(all, spans...)
	}
	return all, nil
}
