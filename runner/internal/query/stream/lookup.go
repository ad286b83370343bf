package stream

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// A look-up, such as p.x[a == g], is asked once for each value that it borrows.
// To spare it a pass over the table each time, the rows are sorted by what its
// filter compares with borrowed values. That only narrows the rows: the filter
// still decides on those that are left.

// Candidates is a table in memory, sorted by its dimensions, the first foremost.
type Candidates struct {
	program    *Program
	columns    table.Batch
	dimensions []*dimension
	order      []int32
}

// A dimension is a key, computed from a row alone, and the bounds that a filter puts on it.
type dimension struct {
	key    *expr.Node
	bounds []*bound
	values []float64 // by row
}

// A bound keeps a key from lying below or above a target, which is computed from
// borrowed values alone, by more than the sum of some margins.
type bound struct {
	target           *expr.Node
	atLeast, atMost  bool
	margins, rowWise []*expr.Node // of borrowed values, and of the row
	widest           float64      // the sum of the greatest of each rowWise
}

// looseness is 0 for a key that must equal something, 1 for one in a range, and otherwise 2.
func (d *dimension) looseness() int {
	switch {
	case slices.ContainsFunc(d.bounds, func(b *bound) bool { return b.atLeast && b.atMost }):
		return 0
	case len(d.bounds) > 1:
		return 1
	}
	return 2
}

// dimensions finds the comparisons that a row must pass to count at all.
func (p *Program) dimensions() (all []*dimension) {
	needed, ownSteps := p.Outputs, 0
	if p.Grouped {
		needed = p.Steps[0].Args
		ownSteps = 2
	}
	if len(p.Steps) > ownSteps { // another step may need the other rows
		return nil
	}
	for _, n := range needed {
		for _, condition := range conditionsOf(n) {
			key, b := p.boundOf(condition)
			if b == nil {
				continue
			}
			k := slices.IndexFunc(all, func(d *dimension) bool { return sameNode(d.key, key) })
			if k < 0 {
				k = len(all)
				all = append(all, &dimension{key: key})
			}
			all[k].bounds = append(all[k].bounds, b)
		}
	}
	slices.SortStableFunc(all, func(a, b *dimension) int { return a.looseness() - b.looseness() })
	return all
}

// conditionsOf lists conditions such that n is null wherever one of them is false.
func conditionsOf(n *expr.Node) (all []*expr.Node) {
	if IsFilter(n) {
		return append(conjuncts(n.Args[0]), conditionsOf(n.Args[1])...)
	}
	if slices.Contains([]expr.Op{expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Neg, expr.Math, expr.Less, expr.LessEq, expr.Equal}, n.Op) {
		for _, arg := range n.Args {
			all = append(all, conditionsOf(arg)...)
		}
	}
	return all
}

func conjuncts(n *expr.Node) []*expr.Node {
	if n.Op == expr.And {
		return append(conjuncts(n.Args[0]), conjuncts(n.Args[1])...)
	}
	return []*expr.Node{n}
}

func sameNode(a, b *expr.Node) bool {
	alike := a.Op == b.Op && a.Name == b.Name && a.Slot == b.Slot
	return alike && batch.Same(a.Value, b.Value) && slices.EqualFunc(a.Args, b.Args, sameNode)
}

// A source says what an expression reads.
type source struct{ row, borrowed bool }

func (p *Program) sourceOf(n *expr.Node) (s source) {
	n.Walk(func(m *expr.Node) {
		switch {
		case m.Op == expr.Var && p.Slots[m.Slot].Outer > 0:
			s.borrowed = true
		case m.Op == expr.Var:
			s.row = true
		}
	})
	return s
}

func (s source) mixed() bool { return s.row && s.borrowed }

// A term is a part of a sum.
type term struct {
	*expr.Node
	negative bool
}

// terms splits a sum until no part reads both the row and borrowed values, where it can.
func (p *Program) terms(n *expr.Node, negative bool) []term {
	if (n.Op == expr.Add || n.Op == expr.Sub) && p.sourceOf(n).mixed() {
		return append(p.terms(n.Args[0], negative), p.terms(n.Args[1], negative != (n.Op == expr.Sub))...)
	}
	return []term{{n, negative}}
}

// boundOf reads a == b, a < b, a <= b or abs(a - b) < c as a bound on a key, or returns nil.
func (p *Program) boundOf(condition *expr.Node) (*expr.Node, *bound) {
	if !isComparison(condition) {
		return nil, nil
	}
	left, right := condition.Args[0], condition.Args[1]
	margins := slices.Clone(condition.Args[2:]) // the slack of times
	bothSides := condition.Op == expr.Equal
	terms := append(p.terms(left, false), p.terms(right, true)...) // their sum is at most 0
	if left.Op == expr.Math && left.Name == "abs" && p.sourceOf(left).mixed() {
		terms = p.terms(left.Args[0], false)
		margins = append(margins, right)
		bothSides = true
	}
	first := slices.IndexFunc(terms, func(t term) bool { return p.sourceOf(t.Node).row })
	if first < 0 || slices.ContainsFunc(terms, func(t term) bool { return p.sourceOf(t.Node).mixed() }) {
		return nil, nil
	}
	flipped := terms[first].negative
	b := &bound{target: &expr.Node{Op: expr.Const}, atLeast: bothSides || flipped, atMost: bothSides || !flipped}
	key := &expr.Node{Op: expr.Const}
	for _, t := range terms {
		if p.sourceOf(t.Node).row {
			key = plus(key, t.Node, t.negative != flipped)
		} else {
			b.target = plus(b.target, t.Node, t.negative == flipped)
		}
		if len(terms) > 2 || len(margins) > 0 { // moving terms about changes the rounding
			margins = append(margins, &expr.Node{Op: expr.Mul, Args: []*expr.Node{t.Node, {Op: expr.Const, Value: 1e-14}}})
		}
	}
	for _, margin := range margins {
		if !p.addMargin(b, margin) {
			return nil, nil
		}
	}
	return key, b
}

func plus(sum, x *expr.Node, negative bool) *expr.Node {
	op := expr.Add
	if negative {
		op = expr.Sub
	}
	return &expr.Node{Op: op, Args: []*expr.Node{sum, x}}
}

// addMargin reports whether it can widen b by at least n.
func (p *Program) addMargin(b *bound, n *expr.Node) bool {
	switch s := p.sourceOf(n); {
	case !s.row:
		b.margins = append(b.margins, n)
	case !s.borrowed:
		b.rowWise = append(b.rowWise, n)
	case n.Op == expr.Add || n.Op == expr.Math && n.Name == "max":
		return p.addMargin(b, n.Args[0]) && p.addMargin(b, n.Args[1])
	default:
		return false
	}
	return true
}

// Load reads the input of a look-up into memory.
func (p *Program) Load(scan func(yield func(table.Batch) error) error) (*Candidates, error) {
	c := &Candidates{program: p, columns: make(table.Batch, p.Inputs), dimensions: p.dimensions()}
	rows := 0
	err := scan(func(b table.Batch) error {
		rows += b.Rows()
		if rows*p.width() > p.Limits.Numbers {
			return p.TooLarge()
		}
		for k, column := range b {
			if p.Slots[k].Used || k == 0 {
				c.columns[k] = append(c.columns[k], column...)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := p.Start(nil, nil)
	s.setRows(c.columns, 0, rows)
	for _, d := range c.dimensions {
		d.measure(s)
	}
	if s.err != nil { // a key fails in some row, which the filter may never ask about
		c.dimensions = nil
	}
	c.sort(rows)
	return c, nil
}

// measure computes the keys and the margins of the stream's rows.
func (d *dimension) measure(s *Stream) {
	d.values = slices.Clone(s.evalAll(&s.rows, d.key)[0])
	for _, b := range d.bounds {
		for _, column := range s.evalAll(&s.rows, b.rowWise...) {
			widest := 0.0
			for _, x := range column {
				if math.Abs(x) > widest {
					widest = math.Abs(x)
				}
			}
			b.widest += widest
		}
	}
}

// sort leaves out the rows with a null key, which pass no filter.
func (c *Candidates) sort(rows int) {
	for row := range int32(rows) {
		if !slices.ContainsFunc(c.dimensions, func(d *dimension) bool { return table.IsNull(d.values[row]) }) {
			c.order = append(c.order, row)
		}
	}
	slices.SortFunc(c.order, func(a, b int32) int {
		for _, d := range c.dimensions {
			if order := cmp.Compare(d.values[a], d.values[b]); order != 0 {
				return order
			}
		}
		return cmp.Compare(a, b)
	})
}

type interval struct{ low, high float64 }

// interval returns the keys that the bounds allow for the stream's borrowed values. A NaN bounds nothing.
func (d *dimension) interval(s *Stream) interval {
	in := interval{math.Inf(-1), math.Inf(1)}
	for _, b := range d.bounds {
		margin := b.widest
		for _, column := range s.evalAll(&s.rows, b.margins...) {
			margin += math.Abs(column[0])
		}
		target := s.evalAll(&s.rows, b.target)[0][0]
		if table.IsNull(target) {
			return interval{math.Inf(1), math.Inf(-1)}
		}
		if b.atLeast && target-margin > in.low {
			in.low = target - margin
		}
		if b.atMost && target+margin < in.high {
			in.high = target + margin
		}
	}
	return in
}

// Near lists the rows that may pass the filter, given the values that a stream borrows.
func (c *Candidates) Near(s *Stream) []int32 {
	s.rows.env.Rows = 1
	intervals := make([]interval, len(c.dimensions))
	for k, d := range c.dimensions {
		intervals[k] = d.interval(s)
	}
	return c.within(nil, c.order, intervals, 0)
}

// within appends those of some sorted rows whose keys, from a dimension on, lie
// in their intervals or are NaN, for the filter to deal with.
func (c *Candidates) within(found, rows []int32, intervals []interval, depth int) []int32 {
	if depth == len(c.dimensions) {
		return append(found, rows...)
	}
	values, in := c.dimensions[depth].values, intervals[depth]
	upTo := func(rows []int32, beyond func(key float64) bool) int {
		return sort.Search(len(rows), func(k int) bool { return beyond(values[rows[k]]) })
	}
	if numbers := upTo(rows, func(key float64) bool { return !math.IsNaN(key) }); numbers > 0 {
		found = c.within(found, rows[:numbers], intervals, depth+1)
	}
	rows = rows[upTo(rows, func(key float64) bool { return key >= in.low }):]
	rows = rows[:upTo(rows, func(key float64) bool { return key > in.high })]
	if depth+1 == len(c.dimensions) {
		return append(found, rows...)
	}
	for len(rows) > 0 {
		first := values[rows[0]]
		equal := upTo(rows, func(key float64) bool { return key > first })
		found = c.within(found, rows[:equal], intervals, depth+1)
		rows = rows[equal:]
	}
	return found
}

// Search passes on the program's result for some borrowed values.
func (c *Candidates) Search(borrowed []float64, yield func(table.Batch) error) error {
	s := c.program.Start(borrowed, yield)
	rows := slices.Clone(c.columns)
	if chosen := c.Near(s); len(chosen) < rows.Rows() {
		slices.Sort(chosen)
		for k, column := range rows {
			if column != nil {
				rows[k] = batch.Gather(nil, column, chosen)
			}
		}
	}
	if err := s.Add(rows); err != nil {
		return err
	}
	return s.Flush()
}
