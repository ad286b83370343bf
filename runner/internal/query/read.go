package query

import (
	"fmt"
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// Read implements sim.Tables.
func (c *Catalog) Read(s *expr.Syntax, outer *expr.Scope) (*expr.Node, sim.Inputs, error) {
	parts := []*expr.Syntax{s}
	if isAggregate(s) {
		parts = rowArgs(s)
	} else if s.Form == expr.Call {
		return nil, sim.Inputs{}, nil
	}
	if found := c.mentions(parts...); len(found.columns) == 0 || found.strangers {
		return nil, sim.Inputs{}, nil
	}
	behind := inputs{tables: set{}}
	n, err := c.read(s, outer, &behind)
	if err != nil {
		return nil, sim.Inputs{}, err
	}
	read := sim.Inputs{Parameters: behind.parameters, Poolings: c.poolings(s)}
	s.Walk(func(part *expr.Syntax) {
		if part.Form == expr.Member && c.entries[part.Owner] != nil {
			read.AddTable(part.Owner)
		}
	})
	return n, read, nil
}

// Behind lists, sorted, the supplied tables behind some inputs, through any
// chain of analyses. They must be complete before any of the inputs is evaluated or loaded.
func (c *Catalog) Behind(in sim.Inputs) []string {
	supplied := set{}
	for _, name := range in.Tables {
		if f := c.entries[name].frame; f != nil {
			supplied.add(f.needs)
		}
	}
	for run, name := range c.tableOf {
		if slices.ContainsFunc(in.Parameters, func(p sim.RunParameter) bool { return p.Run == run.Name }) {
			supplied[name] = true
		}
	}
	return slices.Sorted(maps.Keys(supplied))
}

// poolings considers the averages and sums. Others, such as max or slope, are as likely meant to compare points.
func (c *Catalog) poolings(s *expr.Syntax) (all []sim.Pooling) {
	if s.Form != expr.Call || !slices.Contains([]string{"mean", "median", "sum", "count", "first", "last", "std", "var"}, s.Name) {
		return nil
	}
	named := set{}
	s.Walk(func(part *expr.Syntax) { named[part.Name] = true })
	for _, column := range c.mentions(s.Args...).columns {
		for _, a := range c.entries[column.table.Text].frame.axes {
			if !named["point"] && !slices.ContainsFunc(a.Columns, func(name string) bool { return named[name] }) {
				all = append(all, sim.Pooling{Pos: s.Pos, Table: column.table.Text, Axis: a.Columns[0]})
			}
		}
	}
	return all
}

// A reference is table.column, with the filters that directly follow it.
type reference struct {
	syntax *expr.Syntax
	table  spec.Name
	filter string
}

// mentioned is what an expression names outside its filters and aggregates.
type mentioned struct {
	columns   []reference
	words     []string
	strangers bool // OWNER.name where the owner is no table
}

func (c *Catalog) mentions(parts ...*expr.Syntax) mentioned {
	var found mentioned
	var visit func(s *expr.Syntax)
	visit = func(s *expr.Syntax) {
		inner, filter := s, ""
		for ; inner.Form == expr.Filter; inner = inner.Args[0] {
			filter += inner.Args[1].String()
		}
		switch {
		case inner.Form == expr.Word:
			found.words = append(found.words, inner.Name)
		case inner.Form == expr.Member && c.entries[inner.Owner] == nil:
			found.strangers = true
		case inner.Form == expr.Member:
			found.columns = append(found.columns, reference{s, spec.Name{Text: inner.Owner, Pos: inner.Pos}, filter})
		case !isAggregate(inner):
			for _, arg := range inner.Args {
				visit(arg)
			}
		case isInterp(inner):
			visit(inner.Args[2])
		}
	}
	for _, s := range parts {
		visit(s)
	}
	return found
}

// A selection is the rows that an expression with table.column in it ranges over.
type selection struct {
	tables  []spec.Name
	scalars map[*expr.Syntax]bool
}

// choose takes the unfiltered columns of an expression as its rows, or else
// those that are filtered as the first is. The others must each be one value.
func (sel *selection) choose(columns []reference) (filter string) {
	if len(columns) > 0 && !slices.ContainsFunc(columns, func(r reference) bool { return r.filter == "" }) {
		filter = columns[0].filter
	}
	sel.include(columns, filter)
	return filter
}

func (sel *selection) include(columns []reference, filter string) {
	for _, r := range columns {
		if r.filter != "" && r.filter != filter {
			sel.scalars[r.syntax] = true
		} else if !slices.ContainsFunc(sel.tables, func(n spec.Name) bool { return n.Text == r.table.Text }) {
			sel.tables = append(sel.tables, r.table)
		}
	}
}

// read checks an aggregate of tables' columns, an interp, or a column that
// stands for one value. It adds what that reads to read.
func (c *Catalog) read(s *expr.Syntax, outer *expr.Scope, read *inputs) (*expr.Node, error) {
	parts := []*expr.Syntax{s}
	sel := selection{scalars: map[*expr.Syntax]bool{}}
	if s.Form == expr.Call {
		parts = rowArgs(s)
	}
	for _, part := range parts {
		sel.choose(c.mentions(part).columns)
	}
	in, err := c.from(s.Pos, sel.tables, false)
	if err != nil {
		return nil, err
	}
	if err := selfComparison(s); err != nil {
		return nil, err
	}
	b := c.newBuilder(in, s.Pos, s.String())
	b.scalars = sel.scalars
	b.outer = outer
	for _, part := range parts {
		b.quoteWords(part)
	}
	r := &reading{program: b.program}
	n := &expr.Node{Op: expr.Func, Pos: s.Pos}
	switch {
	case isInterp(s):
		r.curves, err = b.readCurve(s, n)
		n.Fn = r.interpolate
	case s.Form == expr.Call:
		err = b.readAggregate(s, n)
		n.Fn = r.values
		r.empty = emptyAggregate(s.Name)
	default:
		err = b.readValue(s, n)
		n.Fn = r.values
		r.single = true
	}
	if err != nil {
		return nil, err
	}
	n.Args = append(slices.Clone(b.borrows), n.Args...)
	// The name holds the meaning of each word: a column's, or one from outside.
	n.Name = s.String()
	for _, slot := range b.Slots {
		if slot.Outer > 0 {
			n.Name += fmt.Sprintf(" given %s", slot.Field.Name)
		}
	}
	read.tables.add(in.needs)
	read.add(b.reads)
	r.prepare(n.Name, len(b.borrows))
	return n, nil
}

// selfComparison refuses table.x[g == g], which looks like a match with the point's g but keeps every row.
func selfComparison(s *expr.Syntax) (err error) {
	s.Walk(func(part *expr.Syntax) {
		isEquality := part.Form == expr.Operator && part.Name == "=="
		if isEquality && part.Args[0].Form == expr.Word && part.Args[0].String() == part.Args[1].String() {
			name := part.Args[0].Name
			err = diag.Errorf(part.Pos, "both sides of %s == %s are the same thing, so every row passes", name, name).
				Hint("to get a point for each row of a table, sweep {rows: TABLE}; to pair two tables on %s, join them", name)
		}
	})
	return err
}

func (b *builder) readAggregate(s *expr.Syntax, n *expr.Node) error {
	result, err := b.aggregate(s)
	if err != nil {
		return err
	}
	f := b.fieldOf(s.Name, result)
	b.Grouped = true
	n.Unit = f.Unit
	n.Kind = f.Kind
	b.output(f, result)
	// A second result says whether any row was there to aggregate.
	st := &stream.Step{Args: b.Steps[len(b.Steps)-1].Args[:1], Fold: stats.Count}
	b.addStep(st, table.Field{})
	b.output(table.Field{}, b.variable(st.Outs[0]))
	return nil
}

func (b *builder) readValue(s *expr.Syntax, n *expr.Node) error {
	value, err := b.scope.Node(s)
	if err != nil {
		return err
	}
	n.Unit = value.Unit
	n.Kind = value.Kind
	b.outputPresent(value)
	return nil
}

func (b *builder) readCurve(s *expr.Syntax, n *expr.Node) (*curveMaker, error) {
	args, err := b.scope.Nodes(s.Args[:2])
	if err != nil {
		return nil, err
	}
	if err := numeric(s.Name, args...); err != nil {
		return nil, err
	}
	at, err := b.outer.Node(s.Args[2])
	if err != nil {
		return nil, err
	}
	n.Unit = args[0].Unit
	n.Args = []*expr.Node{at}
	m := b.newCurveMaker(s, args[1])
	b.outputPresent(slices.Concat(args, m.keys)...)
	return m, at.Fits(args[1].Unit, "the place to interpolate at")
}

// outputPresent outputs columns, in the rows where none of them is null.
func (b *builder) outputPresent(columns ...*expr.Node) {
	b.Having = &expr.Node{Op: expr.Func, Fn: func(dst []float64, args [][]float64) error {
		for row := range dst {
			dst[row] = 1
			for _, c := range args {
				if table.IsNull(c[row]) {
					dst[row] = 0
				}
			}
		}
		return nil
	}, Args: columns}
	for _, n := range columns {
		b.output(table.Field{}, n)
	}
}
