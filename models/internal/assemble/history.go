package assemble

import (
	"cmp"

	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// historyStores returns what a step leaves for the delays, given where it ends and the method's slopes, if it has any.
func (s *system) historyStores(end past.Leaves, first, last []*sym.Node) []machine.Store {
	b := s.b
	if b.Out.Delays == nil {
		return nil
	}
	var initial []past.Initial
	for _, v := range b.state() {
		initial = append(initial, past.Initial{Leaf: v.Out.Leaf, Value: v.Initial})
	}
	b.Past.Finish(initial)
	if first == nil {
		return b.Past.Stores(past.Edge{}, past.Edge{Values: end})
	}
	return b.Past.Stores(past.Edge{Slopes: s.slopes(first, end)}, past.Edge{Values: end, Slopes: s.slopes(last, end)})
}

// slopes returns how fast each variable changes, given the drift. One that is held or clamped goes straight to where the step ends.
func (s *system) slopes(drift []*sym.Node, end past.Leaves) past.Leaves {
	g := s.b.g
	slopes := past.Leaves{}
	for k, v := range s.vars {
		slopes[v.Out.Leaf] = drift[k]
		if v.Held {
			slopes[v.Out.Leaf] = g.Select(v.Group.Awake, drift[k], g.Const(0))
		}
	}
	for _, v := range s.b.state() {
		leaf := v.Out.Leaf
		for _, c := range v.Clamps {
			straight := g.Div(g.Sub(end[leaf], leaf), s.Dt())
			slopes[leaf] = g.Select(c.When, straight, cmp.Or(slopes[leaf], g.Const(0)))
		}
	}
	return slopes
}
