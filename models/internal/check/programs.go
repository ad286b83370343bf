package check

import (
	"cmp"
	"math"

	"linger/internal/method"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// buildPrograms makes the programs that start a trial, step it and keep its state in order.
func (c *checker) buildPrograms() {
	s := c.system()
	c.buildStart()
	c.buildStep(s)
	c.buildClamp(s)
	c.buildTidy()
	for _, gr := range c.groups {
		gr.buildFlush()
	}
	for _, r := range c.records {
		if r.out.Linear != nil {
			r.buildLinear(s)
		}
	}
}

func (c *checker) buildStart() {
	var stores []machine.Store
	for _, gr := range c.groups {
		for _, v := range gr.ofKind(state) {
			stores = append(stores, machine.Store{To: v.node, Value: v.initial})
		}
	}
	c.out.Programs.Start = c.plan.Program(stores)
}

// integrate takes a step with the chosen method, and adds the noise. The schema has refused any other name.
func (c *checker) integrate(s *system) method.Step[*sym.Node] {
	g := c.g
	name := cmp.Or(c.protocol.Method.Text, c.model.Method.Text, method.Default)
	step := method.All[*sym.Node]()[name](s)
	for k, increment := range s.noise(g.Math("sqrt", s.Dt())) {
		if variance, differs := step.Variance[k]; differs {
			increment = g.Mul(g.Math("sqrt", g.Given(variance)), increment)
		}
		step.State[k] = g.Add(step.State[k], increment)
	}
	return step
}

func (c *checker) buildStep(s *system) {
	g := c.g
	step := c.integrate(s)
	after := g.Substitute(s.constrain(c.out.Clock.End, step.State))
	var stores []machine.Store
	var emits []machine.Emit
	for _, gr := range c.groups {
		for _, v := range gr.ofKind(state) {
			stores = append(stores, machine.Store{To: v.node, Value: v.withPrivateInput(after)})
		}
		zero, out := g.Const(0), gr.out
		switch {
		case gr.threshold != nil:
			emits = append(emits, machine.Emit{Domain: out.Domain, When: g.Select(out.Silent, zero, after(gr.threshold))})
		case gr.intensity != nil:
			wait := out.Firing.Poisson.Wait
			expected := g.Math("max", g.Mul(gr.intensity, s.Dt()), zero)
			left := g.Sub(wait, g.Select(out.Silent, zero, expected))
			stores = append(stores, machine.Store{To: wait, Value: left})
			emits = append(emits, machine.Emit{Domain: out.Domain, When: g.Not(g.Less(zero, g.Given(left)))})
		}
		if z := gr.largestGrowth(s, step.Growth); z != nil {
			stores = append(stores, gr.watchGrowth(z, after))
		}
	}
	c.out.Programs.Step = c.plan.Program(stores, emits...)
}

// withPrivateInput is v at the end of a step, with the events of its private Poisson trains.
func (v *variable) withPrivateInput(after func(*sym.Node) *sym.Node) *sym.Node {
	c := v.group.c
	without := after(v.node)
	with := without
	for _, l := range c.links {
		for _, a := range l.private {
			if a.to == v {
				with = c.g.Add(with, c.g.Mul(after(a.amount), l.out.Private.Events))
			}
		}
	}
	if v.held {
		return c.g.Select(v.group.awake(), with, without)
	}
	return with
}

// largestGrowth returns the largest of the group's exponents that can make a step unreliable, or nil.
// One that does not change is exact, and a leak is harmless.
func (gr *group) largestGrowth(s *system, exponents map[int]*sym.Node) *sym.Node {
	var largest *sym.Node
	for k, v := range s.vars {
		z := exponents[k]
		switch {
		case v.group != gr || z == nil || z.Level < sym.Step || sym.Falls(z):
		case largest == nil:
			largest = z
		default:
			largest = gr.c.g.Math("max", largest, z)
		}
	}
	return largest
}

// watchGrowth keeps each unit's largest exponent. A step that ends in a spike, or is held, does not count.
func (gr *group) watchGrowth(z *sym.Node, after func(*sym.Node) *sym.Node) machine.Store {
	g := gr.c.g
	growth := gr.leaf("growth", sym.Step)
	gr.out.Growth = growth
	z = g.Given(z)
	larger := g.And(g.Less(growth, z), gr.awake())
	if gr.threshold != nil {
		larger = g.And(larger, g.Not(after(gr.threshold)))
	}
	return machine.Store{To: growth, Value: g.Select(larger, z, growth)}
}

func (c *checker) buildClamp(s *system) {
	clamped := s.constrain(c.out.Clock.Start, s.State())
	var stores []machine.Store
	for _, gr := range c.groups {
		for _, v := range gr.vars {
			if len(v.clamps) > 0 {
				stores = append(stores, machine.Store{To: v.node, Value: c.g.Select(c.out.ClampDue, clamped[v.node], v.node)})
			}
		}
	}
	if len(stores) > 0 {
		c.out.Programs.Clamp = c.plan.Program(stores)
	}
}

// buildFlush adds the input that spikes brought to held variables, for the units that are awake.
func (gr *group) buildFlush() {
	g := gr.c.g
	var stores []machine.Store
	for _, v := range gr.out.State {
		if v.Pending != nil {
			stores = append(stores,
				machine.Store{To: v.Leaf, Value: g.Select(g.And(gr.awake(), v.Pending), g.Add(v.Leaf, v.Pending), v.Leaf)},
				machine.Store{To: v.Pending, Value: g.Const(0)})
		}
	}
	if len(stores) > 0 {
		gr.out.Firing.Flush = gr.c.plan.Program(stores)
	}
}

// negligible is where a decaying variable is set to zero, far enough above the
// subnormal numbers, which are very slow on some CPUs, that its square is too.
const negligible = 1e-150

// buildTidy makes the programs that drop negligible values, and that emit the lanes that are not finite.
func (c *checker) buildTidy() {
	g := c.g
	var stores []machine.Store
	var emits []machine.Emit
	for _, gr := range c.out.Groups {
		total := g.Const(0)
		for _, v := range gr.State {
			size := g.Math("abs", v.Leaf)
			stores = append(stores, machine.Store{To: v.Leaf, Value: g.Select(g.Less(size, g.Const(negligible)), g.Const(0), v.Leaf)})
			total = g.Add(total, size)
		}
		if !total.Is(0) {
			emits = append(emits, machine.Emit{Domain: gr.Domain, When: g.Not(g.Less(total, g.Const(math.Inf(1))))})
		}
	}
	c.out.Programs.Tidy = c.plan.Program(stores)
	c.out.Programs.Inspect = c.plan.Program(nil, emits...)
}
