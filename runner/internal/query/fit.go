package query

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
)

// fit adds a step whose results are a formula's parameters and r2.
func (b *builder) fit(fit *spec.Fit) error {
	st := &step{}
	var results []table.Field
	for _, p := range fit.Parameters {
		guess, err := b.check(p.Value)
		if err != nil {
			return err
		}
		if varies, _ := b.traits(guess); varies || guess.Kind == table.Text {
			return diag.Errorf(p.Value.Pos, "a first guess must be one number for each group").Hint("aggregate it, as in max(...)")
		}
		st.extra, results = append(st.extra, guess), append(results, table.Field{Name: p.Name.Text, Unit: guess.Unit})
	}
	y, err := b.check(fit.Y)
	if err != nil {
		return err
	}
	first := len(b.slots)
	for k, f := range append(results, table.Field{Name: "r2"}) {
		name := spec.Name{Text: f.Name, Pos: fit.Pos}
		if k < len(results) {
			name = fit.Parameters[k].Name
		}
		if err := b.free(name); err != nil {
			return err
		}
		b.names[f.Name] = b.add(slot{field: f, folded: true})
		st.outs = append(st.outs, first+k)
	}
	earlier := len(b.steps)
	formula, err := b.check(fit.Formula)
	if err != nil {
		return err
	}
	if err := cmp.Or(numeric("a fit", y), formula.Fits(y.Unit, "the formula")); err != nil {
		return err
	}
	// The step holds y, and each column that the formula reads.
	st.args = []*expr.Node{y}
	places := map[int]int{}
	formula.Walk(func(n *expr.Node) {
		if _, seen := places[n.Slot]; n.Op == expr.Var && !seen && !slices.Contains(st.outs, n.Slot) {
			places[n.Slot], st.args = len(st.args), append(st.args, n)
		}
	})
	for k, out := range st.outs {
		inStep := false
		for _, other := range b.steps[earlier:] {
			for _, arg := range slices.Concat(other.args, other.extra) {
				arg.Walk(func(n *expr.Node) { inStep = inStep || n.Op == expr.Var && n.Slot == out })
			}
		}
		switch used := b.slots[out].used; {
		case inStep || used && k == len(results):
			return diag.Errorf(fit.Formula.Pos, "the formula cannot use %s in this way", b.slots[out].field.Name).
				Note("a formula gives each row a value from that row and the parameters alone")
		case !used && k < len(results):
			return diag.Errorf(fit.Parameters[k].Name.Pos, "the formula does not use %s", results[k].Name)
		}
	}
	ctx := b.catalog.ctx
	st.fold = func() fold {
		f := &fitter{formula: formula, places: places, first: first}
		return &holder{results: len(results) + 1, compute: func(out []float64, rows table.Batch, guess []float64) error {
			f.solve(out, rows, guess)
			return cmp.Or(f.err, ctx.Err())
		}}
	}
	b.addStep(st)
	b.computed = append(b.computed, st.outs...)
	return nil
}

// A fitter minimises squared residuals. It works on parameters divided by their
// first guesses, so that nanoamperes and kilohertz are equally easy.
type fitter struct {
	formula *expr.Node
	places  map[int]int // slot -> held column
	first   int         // the slot of the first parameter

	evaluator     expr.Evaluator
	rows          table.Batch
	scale, values []float64
	err           error
}

// residuals fills dst and returns its sum of squares, or +Inf where that is NaN.
func (f *fitter) residuals(dst, x []float64) float64 {
	for k := range x {
		f.values[k] = x[k] * f.scale[k]
	}
	model, err := f.evaluator.Eval(f.formula, expr.Env{Rows: len(dst), Var: func(slot int) []float64 {
		if k := slot - f.first; k >= 0 && k < len(f.values) {
			return f.values[k : k+1]
		}
		return f.rows[f.places[slot]]
	}})
	f.err = cmp.Or(f.err, err)
	sum := 0.0
	for row, y := range model {
		dst[row] = y - f.rows[0][row]
		sum += dst[row] * dst[row]
	}
	if err != nil || math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

func (f *fitter) solve(out []float64, rows table.Batch, guess []float64) {
	n := len(guess)
	for k := range out {
		out[k] = math.NaN()
	}
	if rows.Rows() < n || rows.Rows() == 0 {
		return
	}
	f.rows, f.scale, f.values = rows, sized(f.scale, n), sized(f.values, n)
	x, r := make([]float64, n), make([]float64, rows.Rows())
	for k, g := range guess {
		f.scale[k] = math.Abs(g)
	}
	for k, g := range guess {
		if g != 0 {
			x[k] = math.Copysign(1, g)
		}
	}
	for k, g := range guess {
		if g == 0 {
			f.findScale(x, k)
		}
	}
	if math.IsInf(f.residuals(r, x), 0) {
		return
	}
	best := slices.Clone(x)
	cost := f.descend(best)
	// A simplex does not need a useful slope at the start, so it gets a try as well.
	problem := optimize.Problem{Func: func(x []float64) float64 { return f.residuals(r, x) }}
	settings := &optimize.Settings{FuncEvaluations: 150 * n, Converger: &optimize.FunctionConverge{Relative: 1e-6, Iterations: 20 * n}}
	if found, err := optimize.Minimize(problem, x, settings, &optimize.NelderMead{SimplexSize: 0.5}); err == nil {
		if other := f.descend(found.X); other < cost*(1-1e-6) {
			best, cost = found.X, other
		}
	}
	for k := range best {
		out[k] = best[k] * f.scale[k]
	}
	var y [1]moments
	addSquares(y[:], make([]int32, len(r)), rows[0], nil)
	out[n] = 1 - cost/y[0].xx
}

// findScale sizes a parameter whose guess is 0, by the least change that moves the formula by a hundredth of the data.
func (f *fitter) findScale(x []float64, k int) {
	at, moved := make([]float64, f.rows.Rows()), make([]float64, f.rows.Rows())
	f.residuals(at, x)
	size := 0.0
	for _, y := range f.rows[0] {
		size += y * y
	}
	defer func() { x[k] = 0 }()
	for x[k], f.scale[k] = 1, 1e-24; f.scale[k] < 1e24; f.scale[k] *= 10 {
		f.residuals(moved, x)
		change := 0.0
		for row := range at {
			change += (moved[row] - at[row]) * (moved[row] - at[row])
		}
		if change > 1e-4*size {
			f.scale[k] *= 10
			return
		}
	}
	f.scale[k] = 1
}

// descend moves x to a minimum by the method of Levenberg and Marquardt (1963), and returns the cost there.
func (f *fitter) descend(x []float64) float64 {
	const maxSteps = 200
	n, rows := len(x), f.rows.Rows()
	r, other, trial := make([]float64, rows), make([]float64, rows), make([]float64, n)
	jacobian := mat.NewDense(n, rows, nil)
	cost, damping := f.residuals(r, x), 1e-3
	for range maxSteps {
		for k := range x {
			h, slope := 1e-6*max(math.Abs(x[k]), 1e-2), jacobian.RawRowView(k)
			copy(trial, x)
			trial[k] = x[k] + h
			f.residuals(slope, trial)
			trial[k] = x[k] - h
			f.residuals(other, trial)
			for row := range slope {
				slope[row] = (slope[row] - other[row]) / (2 * h)
			}
		}
		var normal mat.SymDense
		var gradient, move mat.VecDense
		normal.SymOuterK(1, jacobian)
		gradient.MulVec(jacobian, mat.NewVecDense(rows, r))
		floor, before := 1e-12*mat.Trace(&normal), cost
		for ; cost == before && damping < 1e12; damping *= 10 {
			damped := mat.NewSymDense(n, nil)
			damped.CopySym(&normal)
			for k := range n {
				damped.SetSym(k, k, normal.At(k, k)+damping*max(normal.At(k, k), floor))
			}
			var factors mat.Cholesky
			if !factors.Factorize(damped) || factors.SolveVecTo(&move, &gradient) != nil {
				continue
			}
			for k := range trial {
				trial[k] = x[k] - move.AtVec(k)
			}
			if lower := f.residuals(other, trial); lower < cost {
				copy(x, trial)
				r, other, cost, damping = other, r, lower, max(damping/100, 1e-15)
			}
		}
		if !(cost < before*(1-1e-13)) {
			break
		}
	}
	return cost
}
