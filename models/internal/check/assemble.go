package check

import (
	"linger/internal/method"
	"linger/models/internal/assemble"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
	"linger/models/internal/vary"
)

// buildPrograms hands the checked equations on. The schema has refused any other name of a method.
func (c *checker) buildPrograms() {
	m := assemble.Model{Out: c.out, Method: method.All[*sym.Node]()[c.method().Text], Tolerance: c.tolerance, Past: c.past, Readouts: map[*ir.Linear]*sym.Node{}}
	for _, gr := range c.groups {
		out := &assemble.Group{Out: gr.out, Awake: gr.awake(), Threshold: gr.threshold, Intensity: gr.intensity}
		for _, v := range gr.ofKind(state) {
			out.State = append(out.State, v.assembled(out))
		}
		m.Groups = append(m.Groups, out)
	}
	for _, r := range c.records {
		if r.readout != nil {
			m.Readouts[r.out.Linear] = r.readout
		}
	}
	assemble.Programs(m)
	for _, r := range c.out.Records {
		c.errs.Add(vary.Refuse(c.out, r))
	}
}

func (v *variable) assembled(in *assemble.Group) *assemble.Variable {
	out := &assemble.Variable{Group: in, Out: v.out, Initial: v.initial, Rate: v.rate, Held: v.held}
	if !v.out.Moves {
		out.Rate = nil
	}
	for _, c := range v.clamps {
		out.Clamps = append(out.Clamps, assemble.Clamp{When: c.when, Value: c.value})
	}
	for _, l := range v.group.c.links {
		for _, a := range l.private {
			if a.to == v {
				out.Private = append(out.Private, assemble.Input{Amount: a.amount, Events: l.out.Private.Events})
			}
		}
	}
	return out
}
