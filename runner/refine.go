package runner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"linger/internal/method"
	"linger/internal/spec"
	"linger/outputs"
	"linger/schema"
)

// halved returns an experiment whose every time step is half as long.
func halved(doc *schema.Document) *schema.Document {
	out, e := *doc, *doc.Experiment
	out.Experiment = &e
	e.HalfStep = true
	e.Runs = nil
	for _, r := range doc.Experiment.Runs {
		protocols := r.Protocols
		r.Protocols = nil
		for _, p := range protocols {
			r.Protocols = append(r.Protocols, halvedProtocol(*p))
		}
		e.Runs = append(e.Runs, r)
	}
	return &out
}

func halvedProtocol(p spec.Protocol) *spec.Protocol {
	model := cmp.Or(p.Model, &spec.Model{})
	p.Dt = cmp.Or(p.Dt, model.Dt)
	if p.Dt.Given() {
		p.Dt.Text = "(" + p.Dt.Text + ")/2"
	}
	// A method of order 4 that chooses its steps halves them for a sixteenth of the error.
	if name := cmp.Or(p.Method, model.Method); name.Text == method.Adaptive {
		p.Tolerance = cmp.Or(p.Tolerance, model.Tolerance, spec.Expr{Text: fmt.Sprint(method.DefaultTolerance), Pos: name.Pos})
		p.Tolerance.Text = fmt.Sprintf("max((%s)/16, %g)", p.Tolerance.Text, method.LeastTolerance)
	}
	return &p
}

// refine runs the experiment again at half the step, without writing it, and adds to each verdict what became of it.
func (e *experiment) refine(checks []outputs.Check) error {
	if len(checks) == 0 {
		e.plan.Notes.Add("--refine compares the values of checks, and there are none")
		return nil
	}
	fine, err := e.check(e.ctx, halved(e.doc), time.Now())
	if err != nil {
		return err
	}
	defer fine.fail(context.Canceled)
	fine.stopwatch = e.stopwatch
	fine.plan.Claims.Follow(e.plan.Claims)
	if err := fine.compute(func() {}); err != nil {
		return err
	}
	e.refined = fine
	verdicts, err := fine.plan.Claims.Verdicts()
	for k, finer := range verdicts {
		c := &checks[k]
		c.Refined = &outputs.Refinement{Value: finer.Value, Passed: finer.Passed, Sensitive: isSensitive(*c, finer)}
		if c.Refined.Sensitive {
			e.plan.Notes.Add(fmt.Sprintf("the step is too long to trust the check %q: at half of dt its value moves from %.4g to %.4g", c.Claim, c.Value, finer.Value))
		}
	}
	return err
}

// isSensitive reports whether halving the step matters to a check. The error that is left may be as
// large as the move, so it does if one more such move could change the verdict.
func isSensitive(coarse, fine outputs.Check) bool {
	const muchOfItsSize = 0.1
	before, after := float64(coarse.Value), float64(fine.Value)
	switch {
	case coarse.Passed != fine.Passed || math.IsNaN(before) != math.IsNaN(after):
		return true
	case before == after || math.IsNaN(before):
		return false
	}
	move := math.Abs(after - before)
	size := math.Abs(after)
	for _, bound := range []float64{float64(fine.Low), float64(fine.High)} {
		if math.IsNaN(bound) || math.IsInf(bound, 0) {
			continue
		}
		if move > math.Abs(after-bound) {
			return true
		}
		size = max(size, math.Abs(bound))
	}
	return move > muchOfItsSize*size || move > float64(fine.High-fine.Low)/2
}
