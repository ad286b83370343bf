package query

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/stream"
)

// Rows are a checked table, which a Draft may read.
type Rows struct{ frame *frame }

// From returns the rows that a query starts with: a table, a join or a stack.
func (c *Catalog) From(q spec.Query) (Rows, error) {
	f, err := c.from(q.Pos, q.From, q.Stack)
	return Rows{f}, err
}

// Derive returns the result of a query on some rows, and whether that has a row for each group.
func (c *Catalog) Derive(q spec.Query, in Rows, what string) (out Rows, grouped bool, err error) {
	p, err := c.query(q, in.frame, what)
	if err != nil {
		return Rows{}, false, err
	}
	return Rows{p.frame()}, p.Grouped, nil
}

// Fields describes the columns. A column's place is its slot in a Draft.
func (r Rows) Fields() []table.Field { return r.frame.fields }

// Axes lists the axes of the sweep that are among the columns.
func (r Rows) Axes() []Axis { return r.frame.axes }

// IsAxis reports whether a column belongs to an axis.
func (r Rows) IsAxis(name string) bool { return r.frame.isAxis(name) }

// IsDraw reports whether a column is drawn for each trial.
func (r Rows) IsDraw(name string) bool { return slices.Contains(r.frame.draws, name) }

// Keys lists the columns that tell rows apart, without point, which the axes imply.
func (r Rows) Keys() []string { return r.frame.keys() }

// HasTrials reports whether a run behind the rows has several trials, or may turn out to.
func (r Rows) HasTrials() bool {
	return r.frame.has("trial") && slices.ContainsFunc(r.frame.origins, func(o origin) bool {
		if table.Index(o.run.Parameters, "trials") < 0 {
			return false
		}
		trials, err := o.run.Points.Values("trials")
		return err != nil || slices.Max(trials) > 1
	})
}

// A Draft is a query that its caller puts together, expression by expression,
// and then makes a Job of. A node of the kind expr.Var reads a slot: a column
// of the rows, or one that the draft derives.
type Draft struct{ b *builder }

// Draft starts a query with the where, across and by of q, and further keys,
// whose nodes it returns. what names it in messages.
func (c *Catalog) Draft(in Rows, q spec.Query, what string, keys []spec.Expr) (Draft, []*expr.Node, error) {
	b := c.newBuilder(in.frame, q.Pos, what)
	slots, err := b.keys(q)
	if err != nil {
		return Draft{}, nil, err
	}
	nodes := make([]*expr.Node, len(keys))
	for k, src := range keys {
		n, err := b.check(src)
		if err != nil {
			return Draft{}, nil, err
		}
		if n.Op != expr.Var {
			n = b.variable(b.define(src.Text, n))
		}
		nodes[k] = n
		slots = append(slots, n.Slot)
	}
	b.setKeys(slots)
	return Draft{b}, nodes, nil
}

// A Loose is a Draft of expressions that stand outside any query. If the first
// is a column, they are evaluated on its rows, and otherwise once.
type Loose struct {
	Draft
	sources []spec.Expr
	syntax  []*expr.Syntax
}

// Loose starts on some expressions, of which only the first must be given. If
// they name no table, they read the parameters of the runs behind beside.
func (c *Catalog) Loose(pos diag.Pos, what string, sources []spec.Expr, beside ...Rows) (Loose, error) {
	b, syntax, err := c.overRows(pos, what, sources)
	if err != nil {
		return Loose{}, err
	}
	if b.in.origins == nil && b.in.members == nil {
		for _, rows := range beside {
			b.in.origins = append(b.in.origins, rows.frame.origins...)
		}
	}
	return Loose{Draft{b}, sources, syntax}, nil
}

// Node checks one of the expressions that are given.
func (l Loose) Node(k int) (*expr.Node, error) { return l.b.checkSyntax(l.syntax[k], l.sources[k].Pos) }

// overRows prepares expressions that stand outside any query. If the first is
// a column, they are evaluated on its rows, and otherwise once.
func (c *Catalog) overRows(pos diag.Pos, what string, sources []spec.Expr) (*builder, []*expr.Syntax, error) {
	syntax := make([]*expr.Syntax, len(sources))
	var origins []origin
	for k, src := range sources {
		if !src.Given() {
			continue
		}
		var err error
		if syntax[k], err = expr.Parse(src); err != nil {
			return nil, nil, err
		}
		// Parameters are those of the runs behind the first expression that reads a table.
		if origins != nil {
			continue
		}
		syntax[k].Walk(func(s *expr.Syntax) {
			if e := c.entries[s.Owner]; s.Form == expr.Member && e != nil && e.frame != nil {
				origins = append(origins, e.frame.origins...)
			}
		})
	}
	if syntax[0] == nil {
		return nil, nil, diag.Errorf(pos, "%s has no value", what)
	}
	in := oneRow(origins)
	// The first pass finds the rows, whose names decide how the second reads units.
	for pass := 0; ; pass++ {
		sel := selection{scalars: map[*expr.Syntax]bool{}}
		filter := sel.choose(c.mentions(syntax[0]).columns)
		for _, s := range syntax[1:] {
			if s != nil && len(sel.tables) > 0 {
				sel.include(c.mentions(s).columns, filter)
			}
		}
		var err error
		if pass == 0 && len(sel.tables) > 0 {
			if in, err = c.from(pos, sel.tables, false); err != nil {
				return nil, nil, err
			}
		}
		b := c.newBuilder(in, pos, what)
		b.scalars = sel.scalars
		if pass > 0 {
			return b, syntax, nil
		}
		for k, src := range sources {
			if src.Given() {
				if syntax[k], err = b.scope.Parse(src); err != nil {
					return nil, nil, err
				}
			}
		}
	}
}

// Rows returns what the draft reads.
func (d Draft) Rows() Rows { return Rows{d.b.in} }

// Check checks an expression.
func (d Draft) Check(src spec.Expr) (*expr.Node, error) { return d.b.check(src) }

// UsesGroups reports whether anything so far is an aggregate or a function along a group.
func (d Draft) UsesGroups() bool { return len(d.b.Steps) > 0 }

// UsesGroup reports whether n reads an aggregate or a function along a group.
func (d Draft) UsesGroup(n *expr.Node) bool {
	found := false
	n.Walk(func(m *expr.Node) {
		gives := func(st *stream.Step) bool { return st.Outs[0] == m.Slot }
		found = found || m.Op == expr.Var && slices.ContainsFunc(d.b.Steps, gives)
	})
	return found
}

// Varies reports whether n may differ between the rows of a group.
func (d Draft) Varies(n *expr.Node) bool {
	varies, _ := d.b.traits(n)
	return varies
}

// Group makes the result one row for each group. It comes before Having and Output.
func (d Draft) Group() { d.b.Grouped = true }

// Grouped reports whether Group was called.
func (d Draft) Grouped() bool { return d.b.Grouped }

// Keys lists the slots that tell the rows of the result apart, without point.
func (d Draft) Keys() (slots []int) {
	b := d.b
	for k, s := range b.Slots {
		separates := !slices.Contains(b.in.draws, s.Field.Name)
		if b.Grouped {
			separates = slices.Contains(b.Captured, k)
		}
		if s.Field.Key && s.Field.Name != "point" && separates {
			slots = append(slots, k)
		}
	}
	return slots
}

// Field describes a slot.
func (d Draft) Field(slot int) table.Field { return d.b.Slots[slot].Field }

// FieldOf describes the column that n would make.
func (d Draft) FieldOf(name string, n *expr.Node) table.Field { return d.b.fieldOf(name, n) }

// Column returns the node that reads a slot.
func (d Draft) Column(slot int) *expr.Node { return d.b.variable(slot) }

// Reads lists the slots behind n, but not those by which a parameter finds its
// value. measured says that some slot is not defined by an expression.
func (d Draft) Reads(n *expr.Node) (slots []int, measured bool) {
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		if isParameter(n) {
			return
		}
		if n.Op == expr.Var && !slices.Contains(slots, n.Slot) {
			slots = append(slots, n.Slot)
			if def := d.b.Slots[n.Slot].Def; def != nil {
				visit(def)
			} else {
				measured = true
			}
		}
		for _, arg := range n.Args {
			visit(arg)
		}
	}
	visit(n)
	return slots, measured
}

// Having keeps the rows of the result where a condition holds, if one is given.
func (d Draft) Having(condition spec.Expr) error { return d.b.filterResult(condition) }

// Output adds a column to the result.
func (d Draft) Output(n *expr.Node) { d.b.output(table.Field{}, n) }

// OutputPresent makes the result some columns, in the rows where none of them is null.
func (d Draft) OutputPresent(columns ...*expr.Node) { d.b.outputPresent(columns...) }

// Room returns how many numbers a query may keep in memory, and the error for keeping more.
func (d Draft) Room() (numbers int, full error) {
	return d.b.Limits.Numbers, d.b.TooLarge()
}

// Job ends the draft. Each attempt to compute it gets a new collector.
func (d Draft) Job(collect func() Collector) *Job { return d.b.catalog.newJob(d.b.program, collect) }
