package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A clamp holds a state variable at a value while a condition holds.
type clamp struct {
	source      spec.Expr
	when, value *sym.Node
}

func (c *checker) checkPerturbations() {
	for _, p := range c.protocol.Perturbations {
		on := c.g.Const(1)
		if p.Timed() {
			on = c.checkTimed(p)
		}
		for _, b := range p.Clamp {
			if v, err := c.variable(b.Name, state); !c.errs.Add(err) {
				v.clamps = append(v.clamps, clamp{source: b.Value, when: on})
				v.out.Clamped = append(v.out.Clamped, on)
			}
		}
		for _, b := range p.Silence {
			c.errs.Add(c.silence(b, on))
		}
	}
}

// checkTimed applies a timed perturbation to the values that it names, and returns the condition that it is on.
func (c *checker) checkTimed(p spec.Perturbation) *sym.Node {
	w := &ir.Window{Pos: p.Pos, What: "a perturbation", MustAct: true}
	c.errs.Add(c.top().at(settled).checkWindow(w, windowTimes{starts: []spec.Expr{p.Start}, stop: p.Stop}))
	c.addWindow(w, sym.Trial)
	c.change(p.Set, w.Level, false, func(_, x *sym.Node) *sym.Node { return x })
	c.change(p.Scale, w.Level, true, c.g.Mul)
	c.change(p.Shift, w.Level, false, c.g.Add)
	return w.Level
}

func (c *checker) change(bindings []spec.Binding, on *sym.Node, isFactor bool, apply func(old, x *sym.Node) *sym.Node) {
	at := c.top().at(settled)
	for _, b := range bindings {
		v := c.byName[b.Name.Text]
		if v == nil {
			_ = c.errs.Addf(b.Name.Pos, "there is no parameter %s", b.Name.Text).Suggest(b.Name.Text, at.names())
			continue
		}
		want := v.out.Unit
		if isFactor {
			want = unit.None
		}
		if x, err := at.compileAs(b.Value, want, "the change of "+v.out.Name); !c.errs.Add(err) {
			v.live = c.g.Select(on, apply(v.live, x), v.live)
			v.perturbed = b.Name.Pos
		}
	}
}

// silence picks the units by their rank in one shuffle, so that a larger
// fraction includes a smaller one.
func (c *checker) silence(b spec.Binding, on *sym.Node) error {
	gr, err := c.population(b.Name)
	if err != nil {
		return err
	}
	fraction, formula, err := c.top().at(settled).compile(b.Value)
	if err != nil {
		return err
	}
	g, out := c.g, gr.out
	if out.Rank == nil {
		out.Rank = gr.leaf("rank", sym.Fixed)
	}
	out.Silenced = append(out.Silenced, formula)
	picked := g.Less(out.Rank, g.Math("round", g.Mul(fraction, out.Count)))
	out.Silent = g.Select(on, g.Select(picked, g.Const(1), out.Silent), out.Silent)
	return formula.Fits(unit.None, "the fraction to silence")
}

func (c *checker) checkClamps() {
	for _, gr := range c.groups {
		for _, v := range gr.vars {
			for k := 0; k < len(v.clamps) && v.resolve(v.name.Pos) == nil; k++ {
				var err error
				v.clamps[k].value, err = gr.at(dynamic).compileQuiet(v.clamps[k].source, v.unit, "the clamp of "+v.name.Text)
				c.errs.Add(err)
			}
		}
	}
}

func (v *value) isTimed() bool { return v.live != v.out.Leaf }

// refuseTimed explains that n, which must not change during a trial, does.
func (c *checker) refuseTimed(n *sym.Node, what string) error {
	k := slices.IndexFunc(c.values, func(v *value) bool { return v.isTimed() && sym.Reads(v.live, n) })
	v := c.values[max(k, 0)]
	return diag.Errorf(v.perturbed, "a timed perturbation of %s cannot reach %s", v.out.Name, what).
		Hint("take away start and stop, or make %s a factor that the equations or a whole weight are multiplied by", v.out.Name)
}

// checkPerturbationsAct refuses a timed perturbation of a value that nothing reads while a trial runs.
func (c *checker) checkPerturbationsAct() {
	for _, v := range c.values {
		if v.isTimed() && !v.readLive {
			_ = c.errs.Addf(v.perturbed, "a timed perturbation of %s would change nothing: no equation reads it while a trial runs", v.out.Name).
				Hint("other parameters and initial values are evaluated once; perturb the parameter that the equations use")
		}
	}
}
