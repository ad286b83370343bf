package assemble

import (
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
	"linger/models/internal/vary"
)

func (b *builder) buildLinear(s *system, linear *ir.Linear) {
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.vars {
		along[v.Out.Leaf] = b.leaf(v.Group, v.Out.Short+"_direction")
		linear.Directions = append(linear.Directions, along[v.Out.Leaf])
		linear.Results = append(linear.Results, b.leaf(v.Group, v.Out.Short+"_result"))
		b.plan.Need(v.Out.Clamped...)
	}
	if linear.Varying != nil {
		b.describe(s, linear.Varying)
		for _, p := range linear.Varying.Parameters {
			along[p.Leaf] = p.Direction
		}
	}
	rates := vary.Follow(b.g, linear, s.drift)
	change := b.g.Tangent(along, false)
	terms := s.noise(b.g.Const(1))
	var drift, tangent, spread []machine.Store
	for k, to := range linear.Results {
		drift = append(drift, machine.Store{To: to, Value: rates[k]})
		tangent = append(tangent, machine.Store{To: to, Value: change(rates[k])})
		spread = append(spread, machine.Store{To: to, Value: terms[k]})
	}
	if linear.Readout != nil {
		tangent = append(tangent, machine.Store{To: linear.Readout.Slope, Value: change(b.Readouts[linear])})
		linear.Spread = b.plan.Program(spread)
	}
	linear.Drift = b.plan.Program(drift)
	linear.Tangent = b.plan.Program(tangent)
}

// describe notes what package vary must know of the equations.
func (b *builder) describe(s *system, varying *ir.Varying) {
	varying.Rates = s.drift
	for _, v := range b.state() {
		if v.Rate == nil {
			varying.Settled = append(varying.Settled, ir.SettledVariable{What: v.Out.Name + ", which has no equation,", Leaf: v.Out.Leaf, From: v.Initial})
		}
		for _, c := range v.Clamps {
			varying.Settled = append(varying.Settled, ir.SettledVariable{What: "the clamp of " + v.Out.Name, Leaf: v.Out.Leaf, From: c.Value})
		}
	}
}
