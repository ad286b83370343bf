package check

import (
	"cmp"

	"linger/internal/diag"
	"linger/internal/method"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

func (c *checker) method() spec.Name {
	return cmp.Or(c.protocol.Method, c.model.Method, spec.Name{Text: method.Default})
}

func (c *checker) adapts() bool { return c.method().Text == method.Adaptive }

// checkAdaptive refuses what a method cannot do that chooses its steps.
func (c *checker) checkAdaptive() {
	if !c.adapts() {
		return
	}
	refuse := func(pos diag.Pos, what, instead string) {
		_ = c.errs.Addf(pos, "the method adaptive cannot take %s", what).Note("it is chosen at %s", c.method().Pos).Hint("write method: %s", instead)
	}
	for _, gr := range c.groups {
		for _, v := range gr.ofKind(noise) {
			refuse(v.name.Pos, "noise", "euler, or exponential_euler if the model is stiff")
		}
		if gr.intensity != nil {
			refuse(gr.pop.Poisson.Pos, "random spikes", "euler, or exponential_euler if the model is stiff")
		}
	}
	for _, p := range c.model.Projections {
		if len(p.OnSpike)+len(p.OnPost) > 0 {
			refuse(p.Name.Pos, "a projection of spikes", "rk2, or exponential_euler if the model is stiff")
		}
	}
	if taps := c.past.Delays.Taps; len(taps) > 0 {
		refuse(taps[0].Pos, "delays", "rk4")
	}
	c.out.Adaptive = &ir.Adaptive{}
	c.tolerance = c.g.Const(method.DefaultTolerance)
	if src := cmp.Or(c.protocol.Tolerance, c.model.Tolerance); src.Given() {
		var err error
		if c.tolerance, c.out.Adaptive.Tolerance, err = c.top().at(settled).compile(src); !c.errs.Add(err) {
			c.errs.Add(c.out.Adaptive.Tolerance.Fits(unit.None, "tolerance"))
		}
	}
}
