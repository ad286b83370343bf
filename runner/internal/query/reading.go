package query

import (
	"math"
	"sync"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// A reading evaluates what read has checked, once for each set of values that
// it borrows from the enclosing expression.
type reading struct {
	*program
	single bool    // it must find exactly one row
	empty  float64 // the aggregate of no rows
	curves *curveMaker

	job   *Job // if it borrows nothing
	whole lazy[*answer]

	mu      sync.RWMutex
	asked   *batch.Index
	answers []*answer
	rows    lazy[*stream.Candidates]
}

// An answer is a value or a curve.
type answer struct {
	value float64
	curve stats.Curve
}

func (r *reading) collector() Collector {
	if r.single {
		return &keeper{table.New(r.fields), 1, diag.Errorf(r.Pos, "%s has several rows, where one value is needed", r.What).
			Hint("aggregate it, as in mean(...), or filter it down to one row")}
	}
	return &keeper{table.New(r.fields), r.Limits.Numbers, r.TooLarge()}
}

func (r *reading) prepare(name string, borrows int) {
	c := r.catalog
	forget := func() {
		r.whole.forget()
		r.rows.forget()
		r.asked = batch.NewIndex(borrows)
		r.answers = nil
	}
	c.remember(r.inputs, forget)
	if borrows > 0 {
		forget()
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
		if row > 0 && batch.SameRows(args, row, row-1) {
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
		if row == 0 || !batch.SameRows(borrowed, row, row-1) {
			if a, err = r.ask(borrowed, row); err != nil {
				return err
			}
		}
		dst[row] = a.curve.At(x)
	}
	return nil
}

func (r *reading) ask(borrowed table.Batch, row int) (*answer, error) {
	if r.job != nil {
		if a := r.whole.value.Load(); a != nil {
			return *a, nil
		}
		return r.whole.get(func() (*answer, error) { return r.answer(r.job.Result()) })
	}
	r.mu.RLock()
	id, _ := r.asked.Find(borrowed, row)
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
	if len(r.answers) < maxAnswers && int(r.asked.ID(borrowed, row)) == len(r.answers) {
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
	case r.Grouped && (rows.Rows() == 0 || rows[1][0] == 0):
		return &answer{value: r.empty}, nil
	case r.Grouped || r.single && rows.Rows() > 0:
		return &answer{value: rows[0][0]}, nil
	case rows.Rows() == 0:
		return nil, diag.Errorf(r.Pos, "%s finds no row", r.What)
	}
	c, err := r.curves.curve(rows)
	return &answer{curve: c}, err
}

func (r *reading) search(borrowed []float64) (*table.Table, error) {
	c, err := r.rows.get(func() (*stream.Candidates, error) { return r.Load(r.in.scan) })
	if err != nil {
		return nil, err
	}
	into := r.collector()
	if err := c.Search(borrowed, into.Add); err != nil {
		return nil, err
	}
	return into.Result(), nil
}
