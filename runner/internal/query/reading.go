package query

import (
	"math"
	"slices"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
)

// A reading evaluates what read has checked, once for each set of values that
// it borrows from the enclosing expression.
type reading struct {
	*program
	single bool    // it must find exactly one row
	empty  float64 // the aggregate of no rows

	job   *job // if it borrows nothing
	whole lazy[*answer]

	mu      sync.RWMutex
	asked   *index
	answers []*answer
	rows    lazy[*candidates]
}

// An answer is a value or a curve.
type answer struct {
	value float64
	curve curve
}

func (r *reading) collector() collector {
	if r.single {
		return &keeper{table.New(r.fields), 1, diag.Errorf(r.pos, "%s has several rows, where one value is needed", r.what).
			Hint("aggregate it, as in mean(...), or filter it down to one row")}
	}
	return &keeper{table.New(r.fields), r.catalog.limit, r.catalog.tooLarge(r.pos, r.what)}
}

func (r *reading) prepare(name string, borrows int) {
	c := r.catalog
	if borrows > 0 {
		r.asked = newIndex(borrows)
		return
	}
	c.mu.Lock()
	r.job = c.reductions[name]
	c.mu.Unlock()
	if r.job == nil {
		r.job = c.newJob(r.program, r.collector)
		c.mu.Lock()
		c.reductions[name] = r.job
		c.mu.Unlock()
	}
}

// emptyAggregate is the aggregate of none of a table's rows. Even a sum is NaN, so that no check passes on it.
func emptyAggregate(name string) float64 {
	if name == "count" {
		return 0
	}
	return math.NaN()
}

func (r *reading) values(dst []float64, args [][]float64) error {
	for row := range dst {
		if row > 0 && sameRows(args, row, row-1) {
			dst[row] = dst[row-1]
			continue
		}
		a, err := r.ask(args, row)
		if err != nil {
			return err
		}
		dst[row] = a.value
	}
	return nil
}

func (r *reading) interpolate(dst []float64, args [][]float64) (err error) {
	borrowed := args[:len(args)-1]
	var a *answer
	for row, x := range args[len(args)-1][:len(dst)] {
		if row == 0 || !sameRows(borrowed, row, row-1) {
			if a, err = r.ask(borrowed, row); err != nil {
				return err
			}
		}
		dst[row] = a.curve.at(x)
	}
	return nil
}

func (r *reading) ask(borrowed table.Batch, row int) (*answer, error) {
	if r.job != nil {
		if a := r.whole.value.Load(); a != nil {
			return *a, nil
		}
		return r.whole.get(func() (*answer, error) { return r.answer(r.job.get()) })
	}
	r.mu.RLock()
	id, _ := r.asked.find(borrowed, row)
	answers := r.answers
	r.mu.RUnlock()
	if id >= 0 {
		return answers[id], nil
	}
	given := make([]float64, len(borrowed))
	for k, c := range borrowed {
		given[k] = c[row]
	}
	a, err := r.answer(r.search(given))
	if err != nil {
		return nil, err
	}
	const maxAnswers = 1 << 17 // more are likely asked only once each
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.answers) < maxAnswers && int(r.asked.id(borrowed, row)) == len(r.answers) {
		r.answers = append(r.answers, a)
	}
	return a, nil
}

func (r *reading) answer(t *table.Table, err error) (*answer, error) {
	if err != nil {
		return nil, err
	}
	rows := t.Columns
	switch {
	case r.grouped && (rows.Rows() == 0 || rows[1][0] == 0):
		return &answer{value: r.empty}, nil
	case r.grouped || r.single && rows.Rows() > 0:
		return &answer{value: rows[0][0]}, nil
	case rows.Rows() == 0:
		return nil, diag.Errorf(r.pos, "%s finds no row", r.what)
	}
	return &answer{curve: newCurve(rows[0], rows[1])}, nil
}

// candidates is a table in memory, indexed by the columns that a filter equates with borrowed values.
type candidates struct {
	columns table.Batch
	wanted  []*expr.Node
	index   *rowIndex
}

func (r *reading) load() (*candidates, error) {
	c := &candidates{columns: make(table.Batch, len(r.in.fields))}
	rows := 0
	err := r.in.scan(func(b table.Batch) error {
		if rows += b.Rows(); rows*r.width() > r.catalog.limit {
			return r.catalog.tooLarge(r.pos, r.what)
		}
		for k, column := range b {
			if r.slots[k].used || k == 0 {
				c.columns[k] = append(c.columns[k], column...)
			}
		}
		return nil
	})
	var keys []int
	keys, c.wanted = r.equalities()
	c.index = newRowIndex(pick(c.columns, keys), rows)
	return c, err
}

// equalities finds the conditions column == borrowed value that a row must meet to count at all.
func (r *reading) equalities() (columns []int, wanted []*expr.Node) {
	first, ownSteps := r.outputs[0], 0
	if r.grouped {
		first, ownSteps = r.steps[0].args[0], 2
	}
	if len(r.steps) > ownSteps { // another step may need the other rows
		return nil, nil
	}
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		for side, arg := range n.Args {
			switch {
			case n.Op == expr.And, n.Op == expr.If && n.Name == filterName && (side == 0 || side == 1 && arg.Name == filterName):
				visit(arg)
			case n.Op == expr.Equal && arg.Op == expr.Var && arg.Slot < len(r.in.fields):
				other, outside := n.Args[1-side], true
				other.Walk(func(m *expr.Node) { outside = outside && (m.Op != expr.Var || r.slots[m.Slot].outer > 0) })
				if outside {
					columns, wanted = append(columns, arg.Slot), append(wanted, other)
				}
			}
		}
	}
	if first.Op == expr.If {
		visit(first)
	}
	return columns, wanted
}

func (r *reading) search(borrowed []float64) (*table.Table, error) {
	c, err := r.rows.get(r.load)
	if err != nil {
		return nil, err
	}
	into := r.collector()
	s := r.start(borrowed, into.add)
	s.rows.env.Rows = 1
	rows := slices.Clone(c.columns)
	chosen := c.index.rows(s.evalAll(&s.rows, c.wanted...), 0)
	for k, column := range rows {
		if column != nil && len(chosen) < len(column) {
			rows[k] = gather(nil, column, chosen)
		}
	}
	if err := s.add(rows); err != nil {
		return nil, err
	}
	return into.result(), s.flush()
}
