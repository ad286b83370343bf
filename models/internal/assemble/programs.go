package assemble

import (
	"math"

	"linger/internal/method"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

func (b *builder) buildStart() {
	var stores []machine.Store
	for _, v := range b.state() {
		stores = append(stores, machine.Store{To: v.Out.Leaf, Value: v.Initial})
	}
	b.Out.Programs.Start = b.plan.Program(stores)
}

// integrate takes a step with the chosen method, and adds the noise.
func (b *builder) integrate(s *system) method.Step[*sym.Node] {
	g := b.g
	step := b.Method(s)
	for k, increment := range s.noise(g.Math("sqrt", s.Dt())) {
		if variance, differs := step.Variance[k]; differs {
			increment = g.Mul(g.Math("sqrt", g.Given(variance)), increment)
		}
		step.State[k] = g.Add(step.State[k], increment)
	}
	return step
}

func (b *builder) buildStep(s *system) {
	g := b.g
	step := b.integrate(s)
	end := s.later(method.End, step.State)
	stores := s.historyStores(end, step.First, step.Last)
	after := g.Substitute(end)
	var emits []machine.Emit
	for _, gr := range b.Groups {
		for _, v := range gr.State {
			stores = append(stores, machine.Store{To: v.Out.Leaf, Value: b.withPrivateInput(v, after)})
		}
		zero, out := g.Const(0), gr.Out
		switch {
		case gr.Threshold != nil:
			emits = append(emits, machine.Emit{Domain: out.Domain, When: g.Select(out.Silent, zero, after(gr.Threshold))})
		case gr.Intensity != nil:
			wait := out.Firing.Poisson.Wait
			expected := g.Math("max", g.Mul(gr.Intensity, s.Dt()), zero)
			left := g.Sub(wait, g.Select(out.Silent, zero, expected))
			stores = append(stores, machine.Store{To: wait, Value: left})
			emits = append(emits, machine.Emit{Domain: out.Domain, When: g.Not(g.Less(zero, g.Given(left)))})
		}
		if z := b.largestGrowth(gr, s, step.Growth); z != nil {
			stores = append(stores, b.watchGrowth(gr, z, after))
		}
	}
	b.Out.Programs.Step = b.plan.Program(stores, emits...)
}

// withPrivateInput is v at the end of a step, with the events of its private Poisson trains.
func (b *builder) withPrivateInput(v *Variable, after func(*sym.Node) *sym.Node) *sym.Node {
	without := after(v.Out.Leaf)
	with := without
	for _, input := range v.Private {
		with = b.g.Add(with, b.g.Mul(after(input.Amount), input.Events))
	}
	if v.Held {
		return b.g.Select(v.Group.Awake, with, without)
	}
	return with
}

// largestGrowth returns the largest of the group's exponents that can make a step unreliable, or nil.
// One that does not change is exact, and a leak is harmless.
func (b *builder) largestGrowth(gr *Group, s *system, exponents map[int]*sym.Node) *sym.Node {
	var largest *sym.Node
	for k, v := range s.vars {
		z := exponents[k]
		switch {
		case v.Group != gr || z == nil || z.Level < sym.Step || sym.Falls(z):
		case largest == nil:
			largest = z
		default:
			largest = b.g.Math("max", largest, z)
		}
	}
	return largest
}

// watchGrowth keeps each unit's largest exponent. A step that ends in a spike, or is held, does not count.
func (b *builder) watchGrowth(gr *Group, z *sym.Node, after func(*sym.Node) *sym.Node) machine.Store {
	g := b.g
	growth := b.leaf(gr, "growth")
	gr.Out.Growth = growth
	z = g.Given(z)
	larger := g.And(g.Less(growth, z), gr.Awake)
	if gr.Threshold != nil {
		larger = g.And(larger, g.Not(after(gr.Threshold)))
	}
	return machine.Store{To: growth, Value: g.Select(larger, z, growth)}
}

func (b *builder) buildClamp(s *system) {
	clamped := s.constrain(b.Out.Clock.Start, s.State(), func(past.Leaves) {})
	var stores []machine.Store
	for _, v := range b.state() {
		if leaf := v.Out.Leaf; len(v.Clamps) > 0 {
			stores = append(stores, machine.Store{To: leaf, Value: b.g.Select(b.Out.ClampDue, clamped[leaf], leaf)})
		}
	}
	if len(stores) > 0 {
		b.Out.Programs.Clamp = b.plan.Program(stores)
	}
}

// buildFlush adds the input that spikes brought to held variables, for the units that are awake.
func (b *builder) buildFlush(gr *Group) {
	g := b.g
	var stores []machine.Store
	for _, v := range gr.Out.State {
		if v.Pending != nil {
			stores = append(stores,
				machine.Store{To: v.Leaf, Value: g.Select(g.And(gr.Awake, v.Pending), g.Add(v.Leaf, v.Pending), v.Leaf)},
				machine.Store{To: v.Pending, Value: g.Const(0)})
		}
	}
	if len(stores) > 0 {
		gr.Out.Firing.Flush = b.plan.Program(stores)
	}
}

// negligible is where a decaying variable is set to zero, far enough above the
// subnormal numbers, which are very slow on some CPUs, that its square is too.
const negligible = 1e-150

// Tidied returns x, or 0 where it is negligible.
func Tidied(g *sym.Graph, x *sym.Node) *sym.Node {
	return g.Select(g.Less(g.Math("abs", x), g.Const(negligible)), g.Const(0), x)
}

// buildTidy makes the programs that drop negligible values, and that emit the lanes that are not finite.
func (b *builder) buildTidy() {
	g := b.g
	var stores []machine.Store
	var emits []machine.Emit
	for _, gr := range b.Out.Groups {
		total := g.Const(0)
		watched := gr.State
		if gr.Link != nil { // the others must cost nothing between events
			watched = gr.Moving()
		}
		for _, v := range watched {
			stores = append(stores, machine.Store{To: v.Leaf, Value: Tidied(g, v.Leaf)})
			total = g.Add(total, g.Math("abs", v.Leaf))
		}
		if !total.Is(0) {
			emits = append(emits, machine.Emit{Domain: gr.Domain, When: g.Not(g.Less(total, g.Const(math.Inf(1))))})
		}
	}
	b.Out.Programs.Tidy = b.plan.Program(stores)
	b.Out.Programs.Inspect = b.plan.Program(nil, emits...)
}
