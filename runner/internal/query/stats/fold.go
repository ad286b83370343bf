package stats

import (
	"math"

	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// A Fold computes one aggregate for many groups. It sees no nulls.
type Fold interface {
	// Add takes rows, whose ids are below groups, and returns how many more numbers it now holds.
	Add(ids []int32, groups int, args table.Batch) int
	// Finish returns a column for each result, also with an error. extra has a row for each group.
	Finish(extra table.Batch) (table.Batch, error)
}

// Running is a state of constant size: a sum, or the previous value.
type Running struct {
	N, Value float64
	lost     float64
}

// add is Neumaier's (1974) compensated summation, with Knuth's error-free sum.
func (r *Running) add(x float64) {
	sum := r.Value + x
	part := sum - r.Value
	r.lost += (r.Value - (sum - part)) + (x - part)
	r.N++
	r.Value = sum
}

func (r *Running) sum() float64 {
	if math.IsNaN(r.lost) { // an infinite term
		return r.Value
	}
	return r.Value + r.lost
}

// A simple is a fold with a state of constant size for each group.
type simple[S any] struct {
	states []S
	update func(states []S, ids []int32, x, y []float64)
	result func(*S) float64
}

func folding[S any](update func([]S, []int32, []float64, []float64), result func(*S) float64) Fold {
	return &simple[S]{update: update, result: result}
}

func (f *simple[S]) Add(ids []int32, groups int, args table.Batch) int {
	f.states = batch.Grown(f.states, groups)
	f.update(f.states, ids, args[0], args[len(args)-1])
	return 0
}

func (f *simple[S]) Finish(table.Batch) (table.Batch, error) {
	out := make([]float64, len(f.states))
	for g := range out {
		out[g] = f.result(&f.states[g])
	}
	return table.Batch{out}, nil
}

func addCounts(states []float64, ids []int32, _, _ []float64) {
	for _, id := range ids {
		states[id]++
	}
}

func addTallies(states []float64, ids []int32, x, _ []float64) {
	for row, id := range ids {
		states[id] += x[row]
	}
}

func addSums(states []Running, ids []int32, x, _ []float64) {
	for row, id := range ids {
		states[id].add(x[row])
	}
}

func addVectors(states [][2]Running, ids []int32, x, y []float64) {
	for row, id := range ids {
		states[id][0].add(x[row])
		states[id][1].add(y[row])
	}
}

// moments are means and sums of products about them, updated as by Welford (1962).
type moments struct{ n, x, y, xx, xy, yy float64 }

func addSquares(states []moments, ids []int32, x, _ []float64) {
	for row, id := range ids {
		m := &states[id]
		dx := x[row] - m.x
		m.n++
		m.x += dx / m.n
		m.xx += float64(dx * (x[row] - m.x))
	}
}

func addProducts(states []moments, ids []int32, y, x []float64) {
	for row, id := range ids {
		m := &states[id]
		dx, dy := x[row]-m.x, y[row]-m.y
		m.n++
		m.x += dx / m.n
		m.y += dy / m.n
		m.xx += float64(dx * (x[row] - m.x))
		m.xy += float64(dx * (y[row] - m.y))
		m.yy += float64(dy * (y[row] - m.y))
	}
}

func (m *moments) sample(sum float64) float64 {
	if m.n < 2 {
		return math.NaN()
	}
	return sum / (m.n - 1)
}

func (m *moments) slope() float64 { return m.xy / m.xx }

// A choice is one row of a group: what it was chosen by, and what is returned.
type choice struct {
	n         int
	by, value float64
}

// choosing keeps the first row that no later one is better than. A NaN spoils the choice.
func choosing(sign float64) func([]choice, []int32, []float64, []float64) {
	return func(states []choice, ids []int32, by, value []float64) {
		for row, id := range ids {
			c, x := &states[id], sign*by[row]
			if math.IsNaN(x) {
				c.by = x
				c.value = math.NaN()
			} else if c.n == 0 || x > c.by {
				c.by = x
				c.value = value[row]
			}
			c.n++
		}
	}
}

func chooseFirst(states []choice, ids []int32, x, _ []float64) {
	for row, id := range ids {
		c := &states[id]
		c.n++
		if c.n == 1 {
			c.value = x[row]
		}
	}
}

func chooseLast(states []choice, ids []int32, x, _ []float64) {
	for row, id := range ids {
		states[id] = choice{n: 1, value: x[row]}
	}
}

// A Holder is a fold that needs all of a group's rows at once.
type Holder struct {
	ids     []int32
	columns table.Batch
	groups  int
	results int
	compute func(out []float64, rows table.Batch, extra []float64) error
}

// NewHolder returns a fold with so many results. compute fills out with those of one group, and may reorder its rows.
func NewHolder(results int, compute func(out []float64, rows table.Batch, extra []float64) error) *Holder {
	return &Holder{results: results, compute: compute}
}

func holding(compute func(rows table.Batch, extra []float64) float64) Fold {
	return NewHolder(1, func(out []float64, rows table.Batch, extra []float64) error {
		out[0] = compute(rows, extra)
		return nil
	})
}

// Add implements Fold.
func (h *Holder) Add(ids []int32, groups int, args table.Batch) int {
	h.ids = append(h.ids, ids...)
	h.groups = groups
	h.columns = batch.Grown(h.columns, len(args))
	for k, c := range args {
		h.columns[k] = append(h.columns[k], c...)
	}
	return len(ids) * (len(args) + 1)
}

// Split returns a function that gives a group's rows, which are valid until its next call.
func (h *Holder) Split() func(group int) table.Batch {
	order, starts := batch.ByGroup(h.ids, h.groups)
	rows := make(table.Batch, len(h.columns))
	return func(g int) table.Batch {
		for k, c := range h.columns {
			rows[k] = batch.Gather(rows[k], c, order[starts[g]:starts[g+1]])
		}
		return rows
	}
}

// Finish implements Fold.
func (h *Holder) Finish(extra table.Batch) (table.Batch, error) {
	results := make(table.Batch, h.results)
	rowsOf := h.Split()
	for k := range results {
		results[k] = make([]float64, h.groups)
	}
	out := make([]float64, h.results)
	given := make([]float64, len(extra))
	for g := range h.groups {
		for k, c := range extra {
			given[k] = c[g]
		}
		if err := h.compute(out, rowsOf(g), given); err != nil {
			return results, err
		}
		for k, x := range out {
			results[k][g] = x
		}
	}
	return results, nil
}
