package assemble

import (
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

func (b *builder) buildLinear(s *system, linear *ir.Linear) {
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.vars {
		along[v.Out.Leaf] = b.leaf(v.Group, v.Out.Short+"_direction")
		linear.Directions = append(linear.Directions, along[v.Out.Leaf])
		linear.Results = append(linear.Results, b.leaf(v.Group, v.Out.Short+"_result"))
		b.plan.Need(v.Out.Clamped...)
	}
	change := b.g.Tangent(along, false)
	terms := s.noise(b.g.Const(1))
	var drift, tangent, spread []machine.Store
	for k, to := range linear.Results {
		drift = append(drift, machine.Store{To: to, Value: s.drift[k]})
		tangent = append(tangent, machine.Store{To: to, Value: change(s.drift[k])})
		spread = append(spread, machine.Store{To: to, Value: terms[k]})
	}
	if linear.Readout != nil {
		tangent = append(tangent, machine.Store{To: linear.Readout.Slope, Value: change(b.Readouts[linear])})
		linear.Spread = b.plan.Program(spread)
	}
	linear.Drift = b.plan.Program(drift)
	linear.Tangent = b.plan.Program(tangent)
}
