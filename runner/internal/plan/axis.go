package plan

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/listed"
)

// maxPoints bounds a sweep. A plan takes a few hundred bytes for each point.
const maxPoints = 1_000_000

// An axis is a dimension of a sweep.
type axis struct {
	spec.Axis
	fields []table.Field
	nodes  []*expr.Node // the list; or from, to and perhaps step; or the ends of each range
	count  *expr.Node
	state  state
}

// axisValues is a resolved axis.
type axisValues struct {
	*axis
	columns      [][]float64 // by field
	size, stride int
	repeats      []int32 // for each row of a table, the earlier rows that equal it; nil if all differ
}

// newAxis names an axis's columns. The units of a list or a range come later, from check.
func newAxis(s spec.Axis, tables sim.Tables) (*axis, error) {
	a := &axis{Axis: s, fields: []table.Field{{Name: s.Name.Text, Key: true, Exact: true}}}
	switch {
	case s.Cases != nil:
		a.fields[0].Kind = table.Text
		a.state = checked
		for _, c := range s.Cases {
			a.nodes = append(a.nodes, &expr.Node{Op: expr.Const, Pos: c.Pos, Value: table.Intern(c.Text)})
		}
	case s.Ranges != nil:
		a.fields = nil
		for _, r := range s.Ranges {
			a.fields = append(a.fields, table.Field{Name: r.Name.Text})
		}
	case s.Rows.Text != "":
		fields, err := tables.Fields(s.Rows)
		if err != nil {
			return nil, err
		}
		a.fields = nil
		a.state = checked
		for _, f := range fields {
			if f.Name != "point" && f.Name != "trial" {
				f.Key = true
				f.Exact = true
				a.fields = append(a.fields, f)
			}
		}
		if len(a.fields) == 0 {
			return nil, diag.Errorf(s.Rows.Pos, "table %s has no column to sweep", s.Rows.Text)
		}
	}
	return a, nil
}

// check checks a list or a range, once for all cases.
func (a *axis) check(scope *expr.Scope) error {
	switch a.state {
	case checked:
		return nil
	case failed:
		return diag.ErrReported
	}
	a.state = failed
	for k := range a.fields {
		values := a.given(k)
		field, nodes, err := listed.Column(a.fields[k].Name, values, scope)
		if err != nil {
			return err
		}
		if a.Values == nil && field.Kind != table.Float {
			return diag.Errorf(values[0].Pos, "a range needs numbers")
		}
		field.Key = true
		a.fields[k] = field
		a.nodes = append(a.nodes, nodes...)
	}
	if a.Count.Given() {
		var err error
		if a.count, err = scope.CheckAs(a.Count, unit.None, "count"); err != nil {
			return err
		}
	}
	a.state = checked
	return nil
}

// given returns the expressions behind one of the axis's columns.
func (a *axis) given(column int) []spec.Expr {
	switch {
	case a.Ranges != nil:
		return []spec.Expr{a.Ranges[column].Low, a.Ranges[column].High}
	case a.From.Given():
		return slices.DeleteFunc([]spec.Expr{a.From, a.To, a.Step}, func(e spec.Expr) bool { return !e.Given() })
	}
	return a.Values
}

// posOf returns where a column is named.
func (a *axis) posOf(column int) diag.Pos {
	if a.Ranges != nil {
		return a.Ranges[column].Name.Pos
	}
	return a.Name.Pos
}

// zeros reports whether the axis has only values that fit any unit.
func (a *axis) zeros() bool {
	return len(a.nodes) > 0 && !slices.ContainsFunc(a.nodes, func(n *expr.Node) bool { return !n.AnyUnit })
}

// resolve computes the axis's values, of which there may be no more than room.
func (a *axisValues) resolve(first *Variant, tables sim.Tables, room int) error {
	values := make([]float64, len(a.nodes))
	for k, n := range a.nodes {
		var err error
		if values[k], err = first.constant(n); err != nil {
			return err
		}
	}
	size := float64(len(values))
	var err error
	switch {
	case a.Rows.Text != "":
		err = a.load(tables)
		if err == nil {
			size = float64(len(a.columns[0]))
		}
	case a.Values == nil && a.Cases == nil:
		size, err = a.measure(first, values)
	default:
		a.columns = [][]float64{values}
		err = a.distinct(values)
	}
	if err != nil {
		return err
	}
	if size > float64(room) {
		return diag.Errorf(a.Name.Pos, "with the %.0f values of %s, this sweep passes the limit of %d points", size, a.Name.Text, maxPoints).
			Hint("axes multiply; to sample a large space, use draws and trials")
	}
	a.size = int(size)
	if a.Ranges != nil {
		return a.fill(values)
	}
	if a.From.Given() {
		a.columns = [][]float64{a.spread(values)}
		if len(slices.Compact(slices.Clone(a.columns[0]))) < a.size {
			return diag.Errorf(a.From.Pos, "this range repeats a value")
		}
	}
	return nil
}

func (a *axis) distinct(values []float64) error {
	seen := map[float64]bool{}
	for k, x := range values {
		if math.IsNaN(x) {
			return diag.Errorf(a.nodes[k].Pos, "this value of %s is not a number", a.Name.Text)
		}
		if seen[x] {
			return diag.Errorf(a.nodes[k].Pos, "%s has this value twice", a.Name.Text).Hint("to repeat a point, use trials")
		}
		seen[x] = true
	}
	return nil
}

func (a *axisValues) load(tables sim.Tables) error {
	t, err := tables.Load(a.Rows.Text)
	if err != nil {
		return err
	}
	if t.Columns.Rows() == 0 {
		return diag.Errorf(a.Rows.Pos, "table %s has no rows to sweep", a.Rows.Text)
	}
	a.columns = nil
	for _, f := range a.fields {
		a.columns = append(a.columns, t.Columns[table.Index(t.Fields, f.Name)])
	}
	a.repeats = table.Batch(a.columns).Repeats()
	return nil
}

// measure returns the number of values of a range.
func (a *axis) measure(first *Variant, given []float64) (float64, error) {
	for k, x := range given {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return 0, diag.Errorf(a.nodes[k].Pos, "a range needs finite numbers")
		}
	}
	from, to := given[0], given[1]
	if a.count == nil {
		steps := (to - from) / given[2]
		if given[2] == 0 || steps < 0 {
			return 0, diag.Errorf(a.Step.Pos, "steps of %s never lead from %s to %s", a.Step.Text, a.From.Text, a.To.Text)
		}
		return math.Floor(float64(steps*(1+1e-12))) + 1, nil
	}
	count, err := first.constant(a.count)
	switch {
	case err != nil:
		return 0, err
	case !isWhole(count, 1, math.MaxFloat64):
		return 0, diag.Errorf(a.Count.Pos, "count must be a whole number of at least 1, but is %g", count)
	case a.Log && a.Ranges == nil && !sameSign(from, to):
		return 0, diag.Errorf(a.From.Pos, "a range with scale: log cannot include or cross 0")
	}
	return count, nil
}

func sameSign(a, b float64) bool { return min(a, b) > 0 || max(a, b) < 0 }

func isWhole(x, least, most float64) bool { return x == math.Floor(x) && least <= x && x <= most }

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// spread lists a range's values. It counts in decimal, so that three steps of 0.3 are 0.9.
func (a *axisValues) spread(given []float64) []float64 {
	from, to := given[0], given[1]
	values := make([]float64, a.size)
	intervals := max(a.size-1, 1)
	if a.Log {
		span := kernel.Log.Of(to / from)
		for k := range values {
			// Thirteen digits drop the functions' rounding, so 1 to 100 passes through 10.
			x := from * kernel.Exp.Of(span*float64(k)/float64(intervals))
			values[k], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 12, 64), 64)
		}
		values[a.size-1] = to
		values[0] = from
		return values
	}
	at, step := decimal(from), decimal(given[len(given)-1])
	if a.count != nil {
		step.Quo(step.Sub(step, at), big.NewRat(int64(intervals), 1))
	}
	for k := range values {
		values[k], _ = at.Float64()
		at.Add(at, step)
	}
	return values
}

// fill lists the points of a box, given the two ends of each range.
func (a *axisValues) fill(ends []float64) error {
	sequence := rng.NewHalton(len(a.Ranges))
	for k, r := range a.Ranges {
		low, high := ends[2*k], ends[2*k+1]
		switch {
		case low >= high:
			return diag.Errorf(r.Low.Pos, "the range of %s must rise", r.Name.Text)
		case a.Log && !sameSign(low, high):
			return diag.Errorf(r.Low.Pos, "a range with scale: log cannot include or cross 0")
		}
		column := make([]float64, a.size)
		for point := range column {
			share := sequence.At(point, k)
			column[point] = low + float64(share*(high-low))
			if a.Log {
				column[point] = low * kernel.Exp.Of(share*kernel.Log.Of(high/low))
			}
		}
		a.columns = append(a.columns, column)
	}
	return nil
}

// index returns which of the axis's values a point of the sweep has.
func (a *axisValues) index(point int) int { return point / a.stride % a.size }
