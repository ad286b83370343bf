package engine

import (
	"cmp"
	"maps"
	"math"

	"linger/internal/spec"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

var infinity = math.Inf(1)

// A method returns each moving variable after one deterministic step.
type method func(s *system) []*sym.Node

var methods = map[string]method{
	"euler": func(s *system) []*sym.Node { return s.advance(s.dt, s.drift) },

	// Each variable follows the exact solution of its equation, linearised in
	// that variable alone (Rush and Larsen 1978). Its noise has the variance that
	// solution gives it (Gillespie 1996): exprel(2z) of an Euler step's.
	"exponential_euler": func(s *system) []*sym.Node {
		g, next := s.g, make([]*sym.Node, len(s.vars))
		one, half := g.Const(1), g.Const(0.5)
		for k, v := range s.vars {
			own := g.Tangent(map[*sym.Node]*sym.Node{v.node: one}, true)(s.drift[k])
			h := s.dt
			if !own.Is(0) {
				z := g.Mul(own, h)
				share := g.Math("exprel", z)
				h = g.Mul(h, share)
				variance := g.Mul(share, g.Add(one, g.Mul(g.Mul(half, z), share)))
				s.noiseKept[k] = g.Math("sqrt", g.Given(variance))
				s.watchGrowth(v, z)
			}
			next[k] = g.Add(v.node, g.Mul(h, s.drift[k]))
		}
		return next
	},

	// The explicit midpoint rule.
	"rk2": func(s *system) []*sym.Node {
		return s.advance(s.dt, s.stage(s.tHalf, s.g.Mul(s.dt, s.g.Const(0.5)), s.drift))
	},

	// The classical method of Kutta (1901).
	"rk4": func(s *system) []*sym.Node {
		g := s.g
		half := g.Mul(s.dt, g.Const(0.5))
		k2 := s.stage(s.tHalf, half, s.drift)
		k3 := s.stage(s.tHalf, half, k2)
		k4 := s.stage(s.tNext, s.dt, k3)
		sum := make([]*sym.Node, len(s.vars))
		for k := range sum {
			two := g.Const(2)
			sum[k] = g.Add(g.Add(g.Add(s.drift[k], g.Mul(two, k2[k])), g.Mul(two, k3[k])), k4[k])
		}
		return s.advance(g.Div(s.dt, g.Const(6)), sum)
	},
}

// A system is the differential equations of all groups, without their noise.
type system struct {
	*design
	vars   []*variable
	drift  []*sym.Node
	noises []*variable

	// A method may set these. noiseKept scales each variable's noise, and growth
	// has the exponents, by domain, that make a step unreliable where they are large.
	noiseKept []*sym.Node
	growth    map[sym.Domain]*sym.Node
}

// watchGrowth notes that a step multiplies v by exp(z). That is exact if z does not change, and harmless if it is a leak.
func (s *system) watchGrowth(v *variable, z *sym.Node) {
	if z.Level < sym.Step || sym.Falls(z) {
		return
	}
	if others := s.growth[v.group.domain]; others != nil {
		z = s.g.Math("max", others, z)
	}
	s.growth[v.group.domain] = z
}

func (d *design) system() *system {
	s := &system{design: d, growth: map[sym.Domain]*sym.Node{}}
	quiet := map[*sym.Node]*sym.Node{}
	for _, gr := range d.groups {
		s.vars, s.noises = append(s.vars, gr.moving()...), append(s.noises, gr.ofKind(noise)...)
	}
	for _, v := range s.noises {
		quiet[v.node] = d.g.Const(0)
	}
	silence := d.g.Substitute(quiet)
	for _, v := range s.vars {
		s.drift = append(s.drift, silence(v.rate))
		s.noiseKept = append(s.noiseKept, d.g.Const(1))
	}
	return s
}

// noise returns the noise terms of the equations, with each source's leaf times a factor.
func (s *system) noise(factor *sym.Node) []*sym.Node {
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.noises {
		along[v.node] = s.g.Mul(factor, v.node)
	}
	tangent := s.g.Tangent(along, false)
	terms := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		terms[k] = tangent(v.rate)
	}
	return terms
}

func (s *system) advance(h *sym.Node, slopes []*sym.Node) []*sym.Node {
	next := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		next[k] = s.g.Add(v.node, s.g.Mul(h, slopes[k]))
	}
	return next
}

// stage returns the slopes at time t, after going for h along others.
func (s *system) stage(t, h *sym.Node, slopes []*sym.Node) []*sym.Node {
	there := s.g.Substitute(s.constrain(t, s.advance(h, slopes)))
	out := make([]*sym.Node, len(s.vars))
	for k := range out {
		out[k] = there(s.drift[k])
	}
	return out
}

// constrain maps t and each state variable to its value at a time, given
// where the moving ones would be if none were held or clamped.
func (s *system) constrain(t *sym.Node, moved []*sym.Node) map[*sym.Node]*sym.Node {
	at := map[*sym.Node]*sym.Node{s.t: t}
	for k, v := range s.vars {
		at[v.node] = s.g.Given(moved[k])
		if v.held {
			at[v.node] = s.g.Select(v.group.awake(), at[v.node], v.node)
		}
	}
	free := s.g.Substitute(maps.Clone(at))
	for _, gr := range s.groups {
		for _, v := range gr.vars {
			for _, c := range v.clamps {
				if at[v.node] == nil {
					at[v.node] = v.node
				}
				at[v.node] = s.g.Select(c.when, free(c.value), at[v.node])
			}
		}
	}
	return at
}

// method returns the chosen one. The schema has refused any other name.
func (d *design) method() method {
	return methods[cmp.Or(d.Protocol.Method.Text, d.model.Method.Text, "rk4")]
}

// buildStep makes the programs that start a trial, step it and keep its state in order.
func (d *design) buildStep() {
	g, s := d.g, d.system()
	moved := d.method()(s)
	for k, increment := range s.noise(g.Math("sqrt", d.dt)) {
		moved[k] = g.Add(moved[k], g.Mul(s.noiseKept[k], increment))
	}
	after := g.Substitute(s.constrain(d.tNext, moved))
	var unmoved []*sym.Node
	for _, v := range s.vars {
		unmoved = append(unmoved, v.node)
	}
	clamped := s.constrain(d.t, unmoved)
	d.clampDue = d.plan.Leaf("clamp due", sym.Trial, sym.Step)
	var start, step, clamp []machine.Store
	var fire []machine.Emit
	for _, gr := range d.groups {
		for _, v := range gr.ofKind(state) {
			start = append(start, machine.Store{To: v.node, Value: v.initial})
			step = append(step, machine.Store{To: v.node, Value: v.withPrivateInput(after)})
			if len(v.clamps) > 0 {
				clamp = append(clamp, machine.Store{To: v.node, Value: g.Select(d.clampDue, clamped[v.node], v.node)})
			}
		}
		switch {
		case gr.threshold != nil:
			fire = append(fire, machine.Emit{Domain: gr.domain, When: g.Select(gr.silent, g.Const(0), after(gr.threshold))})
		case gr.intensity != nil:
			left := g.Sub(gr.wait, g.Select(gr.silent, g.Const(0), g.Math("max", g.Mul(gr.intensity, d.dt), g.Const(0))))
			step = append(step, machine.Store{To: gr.wait, Value: left})
			fire = append(fire, machine.Emit{Domain: gr.domain, When: g.Not(g.Less(g.Const(0), g.Given(left)))})
		}
		if z := s.growth[gr.domain]; z != nil {
			step = append(step, gr.watchGrowth(z, after))
		}
		gr.buildFlush()
	}
	d.start, d.step = d.plan.Program(start), d.plan.Program(step, fire...)
	if len(clamp) > 0 {
		d.clamp = d.plan.Program(clamp)
	}
	d.buildTidy()
	for _, r := range d.records {
		if r.Kind >= spec.Modes {
			r.buildLinear(s)
		}
	}
}

// maxGrowth is the exponent beyond which the linearised solution of one step says little of the true one.
const maxGrowth = 2

// watchGrowth keeps each unit's largest exponent. A step that ends in a spike, or is held, does not count.
func (gr *group) watchGrowth(z *sym.Node, after func(*sym.Node) *sym.Node) machine.Store {
	g := gr.g
	gr.growth = gr.plan.Leaf("growth", gr.domain, sym.Step)
	z = g.Given(z)
	larger := g.And(g.Less(gr.growth, z), gr.awake())
	if gr.threshold != nil {
		larger = g.And(larger, g.Not(after(gr.threshold)))
	}
	return machine.Store{To: gr.growth, Value: g.Select(larger, z, gr.growth)}
}

// withPrivateInput is v at the end of a step, with the events of its private Poisson trains.
func (v *variable) withPrivateInput(after func(*sym.Node) *sym.Node) *sym.Node {
	g, without := v.group.g, after(v.node)
	with := without
	for _, l := range v.group.links {
		for _, a := range l.additions {
			if l.from == nil && a.to == v {
				with = g.Add(with, g.Mul(after(a.amount), l.events))
			}
		}
	}
	if v.held {
		return g.Select(v.group.awake(), with, without)
	}
	return with
}

// buildFlush adds the input that spikes brought to held variables, for the units that are awake.
func (gr *group) buildFlush() {
	g := gr.g
	var stores []machine.Store
	for _, v := range gr.vars {
		if v.pending != nil {
			stores = append(stores,
				machine.Store{To: v.node, Value: g.Select(g.And(gr.awake(), v.pending), g.Add(v.node, v.pending), v.node)},
				machine.Store{To: v.pending, Value: g.Const(0)})
		}
	}
	if len(stores) > 0 {
		gr.flush = gr.plan.Program(stores)
	}
}

// negligible is where a decaying variable is set to zero, far enough above the
// subnormal numbers, which are very slow on some CPUs, that its square is too.
const negligible = 1e-150

// buildTidy makes the programs that drop negligible values, and that emit the lanes that are not finite.
func (d *design) buildTidy() {
	g := d.g
	var stores []machine.Store
	var emits []machine.Emit
	for _, gr := range d.groups {
		total := g.Const(0)
		for _, v := range gr.ofKind(state) {
			size := g.Math("abs", v.node)
			stores = append(stores, machine.Store{To: v.node, Value: g.Select(g.Less(size, g.Const(negligible)), g.Const(0), v.node)})
			total = g.Add(total, size)
		}
		if !total.Is(0) {
			emits = append(emits, machine.Emit{Domain: gr.domain, When: g.Not(g.Less(total, g.Const(infinity)))})
		}
	}
	d.tidy = d.plan.Program(stores)
	d.inspect = d.plan.Program(nil, emits...)
}
