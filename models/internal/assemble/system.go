package assemble

import (
	"cmp"
	"maps"
	"slices"

	"linger/internal/method"
	"linger/models/internal/ir"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// A system is the differential equations of all groups, without their noise. It is a method.System.
type system struct {
	b      *builder
	vars   []*Variable
	drift  []*sym.Node
	noises []*ir.Variable
}

func (b *builder) system() *system {
	s := &system{b: b, vars: slices.DeleteFunc(b.state(), func(v *Variable) bool { return v.Rate == nil })}
	for _, gr := range b.Groups {
		s.noises = append(s.noises, gr.Out.Noise...)
	}
	quiet := map[*sym.Node]*sym.Node{}
	for _, v := range s.noises {
		quiet[v.Leaf] = b.g.Const(0)
	}
	withoutNoise := b.g.Substitute(quiet)
	for _, v := range s.vars {
		s.drift = append(s.drift, withoutNoise(v.Rate))
	}
	return s
}

func (s *system) Dt() *sym.Node                { return s.b.Out.Clock.Dt }
func (s *system) Drift() []*sym.Node           { return s.drift }
func (s *system) Const(x float64) *sym.Node    { return s.b.g.Const(x) }
func (s *system) Add(a, b *sym.Node) *sym.Node { return s.b.g.Add(a, b) }
func (s *system) Mul(a, b *sym.Node) *sym.Node { return s.b.g.Mul(a, b) }
func (s *system) Div(a, b *sym.Node) *sym.Node { return s.b.g.Div(a, b) }

func (s *system) Math(function string, args ...*sym.Node) *sym.Node {
	return s.b.g.Math(function, args...)
}

func (s *system) State() []*sym.Node {
	state := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		state[k] = v.Out.Leaf
	}
	return state
}

func (s *system) OwnSlope(variable int) (*sym.Node, bool) {
	g := s.b.g
	slope := g.Tangent(map[*sym.Node]*sym.Node{s.vars[variable].Out.Leaf: g.Const(1)}, true)(s.drift[variable])
	return slope, !slope.Is(0)
}

func (s *system) DriftAt(when method.Moment, state []*sym.Node) []*sym.Node {
	there := s.b.g.Substitute(s.later(when, state))
	drift := make([]*sym.Node, len(s.vars))
	for k := range drift {
		drift[k] = there(s.drift[k])
	}
	return drift
}

// later is constrain for a moment within the step, with the delayed values of that moment.
func (s *system) later(when method.Moment, moved []*sym.Node) map[*sym.Node]*sym.Node {
	t := s.b.Out.Clock.End
	if when == method.Middle {
		t = s.b.Out.Clock.Middle
	}
	return s.constrain(t, moved, func(at past.Leaves) { s.b.Past.Move(when, at) })
}

// noise returns the noise terms of the equations, with each source's leaf times a factor.
func (s *system) noise(factor *sym.Node) []*sym.Node {
	g := s.b.g
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.noises {
		along[v.Leaf] = g.Mul(factor, v.Leaf)
	}
	tangent := g.Tangent(along, false)
	terms := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		terms[k] = tangent(v.Rate)
	}
	return terms
}

// constrain maps t and each state variable to its value at a time, given
// where the moving ones would be if none were held or clamped. delays adds what follows from a state.
func (s *system) constrain(t *sym.Node, moved []*sym.Node, delays func(past.Leaves)) map[*sym.Node]*sym.Node {
	g := s.b.g
	at := map[*sym.Node]*sym.Node{s.b.Out.Clock.Start: t}
	for k, v := range s.vars {
		at[v.Out.Leaf] = g.Given(moved[k])
		if v.Held {
			at[v.Out.Leaf] = g.Select(v.Group.Awake, at[v.Out.Leaf], v.Out.Leaf)
		}
	}
	delays(at)
	free := g.Substitute(maps.Clone(at))
	for _, v := range s.b.state() {
		leaf := v.Out.Leaf
		for _, c := range v.Clamps {
			at[leaf] = g.Select(c.When, free(c.Value), cmp.Or(at[leaf], leaf))
		}
	}
	delays(at)
	return at
}
