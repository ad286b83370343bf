package query

import (
	"cmp"
	"context"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// fit adds a step whose results are a formula's parameters and r2.
func (b *builder) fit(fit *spec.Fit) error {
	st := &stream.Step{}
	var results []table.Field
	for _, p := range fit.Parameters {
		guess, err := b.check(p.Value)
		if err != nil {
			return err
		}
		if varies, _ := b.traits(guess); varies || guess.Kind == table.Text {
			return diag.Errorf(p.Value.Pos, "a first guess must be one number for each group").Hint("aggregate it, as in max(...)")
		}
		st.Extra = append(st.Extra, guess)
		results = append(results, table.Field{Name: p.Name.Text, Unit: guess.Unit})
	}
	y, err := b.check(fit.Y)
	if err != nil {
		return err
	}
	first := len(b.Slots)
	for k, f := range append(results, table.Field{Name: "r2"}) {
		name := spec.Name{Text: f.Name, Pos: fit.Pos}
		if k < len(results) {
			name = fit.Parameters[k].Name
		}
		if b.in.isAxis(name.Text) && b.free(name) != nil {
			return fitsNoModel(diag.Errorf(name.Pos, "%s is swept, so it cannot be a parameter of the formula", name.Text), name.Text)
		}
		if err := b.free(name); err != nil {
			return err
		}
		b.names[f.Name] = b.add(stream.Slot{Field: f, Folded: true})
		st.Outs = append(st.Outs, first+k)
	}
	earlier := len(b.Steps)
	formula, err := b.check(fit.Formula)
	if err != nil {
		return err
	}
	if err := cmp.Or(numeric("a fit", y), formula.Fits(y.Unit, "the formula")); err != nil {
		return err
	}
	// The step holds y, and each column that the formula reads.
	st.Args = []*expr.Node{y}
	places := map[int]int{}
	formula.Walk(func(n *expr.Node) {
		if _, seen := places[n.Slot]; n.Op == expr.Var && !seen && !slices.Contains(st.Outs, n.Slot) {
			places[n.Slot] = len(st.Args)
			st.Args = append(st.Args, n)
		}
	})
	if err := b.checkFormula(fit, st.Outs, b.Steps[earlier:]); err != nil {
		return err
	}
	st.Fold = func() stats.Fold {
		f := &fitter{ctx: b.catalog.limits.Context, formula: formula, places: places, first: first}
		return stats.NewHolder(len(results)+1, f.fit)
	}
	b.addStep(st)
	b.computed = append(b.computed, st.Outs...)
	return nil
}

// checkFormula wants each parameter used, and neither in a step nor r2 at all. results are their slots, with r2 last.
func (b *builder) checkFormula(fit *spec.Fit, results []int, steps []*stream.Step) error {
	for k, slot := range results {
		used, isR2 := b.Slots[slot].Used, k == len(fit.Parameters)
		switch {
		case stepsRead(steps, slot), used && isR2:
			return diag.Errorf(fit.Formula.Pos, "the formula cannot use %s in this way", b.Slots[slot].Field.Name).
				Note("a formula gives each row a value from that row and the parameters alone")
		case !used && !isR2:
			return b.unusedInFormula(fit.Parameters[k].Name)
		}
	}
	return nil
}

func stepsRead(steps []*stream.Step, slot int) bool {
	found := false
	for _, st := range steps {
		for _, arg := range slices.Concat(st.Args, st.Extra) {
			arg.Walk(func(n *expr.Node) { found = found || n.Op == expr.Var && n.Slot == slot })
		}
	}
	return found
}

func (b *builder) unusedInFormula(name spec.Name) error {
	err := diag.Errorf(name.Pos, "the formula does not use %s", name.Text)
	ofRun := func(o origin) bool { return table.Index(o.run.Parameters, name.Text) >= 0 }
	if slices.ContainsFunc(b.catalog.origins(), ofRun) {
		return fitsNoModel(err, name.Text)
	}
	return err
}

func fitsNoModel(err *diag.Error, name string) error {
	return err.Note("a fit adjusts a formula of the table's columns, and does not run the model again").
		Hint("to fit the model's %s, sweep it, compute the error at each point, and take argmin(error, %[1]s) with across: [%[1]s]", name)
}

// A fitter fits a formula to one group after another.
type fitter struct {
	ctx     context.Context
	formula *expr.Node
	places  map[int]int // slot -> held column
	first   int         // the slot of the first parameter

	evaluator expr.Evaluator
	err       error
}

// fit fills out with the parameters and r2. The first column of rows is y.
func (f *fitter) fit(out []float64, rows table.Batch, guess []float64) error {
	best, r2 := stats.Fit(f.evaluate, rows, guess)
	copy(out, best)
	out[len(guess)] = r2
	return cmp.Or(f.err, f.ctx.Err())
}

func (f *fitter) evaluate(dst []float64, rows table.Batch, x []float64) {
	values, err := f.evaluator.Eval(f.formula, expr.Env{Rows: len(dst), Var: func(slot int) []float64 {
		if k := slot - f.first; k >= 0 && k < len(x) {
			return x[k : k+1]
		}
		return rows[f.places[slot]]
	}})
	f.err = cmp.Or(f.err, err)
	copy(dst, values)
}
