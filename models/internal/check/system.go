package check

import (
	"maps"

	"linger/internal/method"
	"linger/models/internal/sym"
)

// A system is the differential equations of all groups, without their noise. It is a method.System.
type system struct {
	c      *checker
	vars   []*variable
	drift  []*sym.Node
	noises []*variable
}

func (c *checker) system() *system {
	s := &system{c: c}
	for _, gr := range c.groups {
		s.vars = append(s.vars, gr.moving()...)
		s.noises = append(s.noises, gr.ofKind(noise)...)
	}
	quiet := map[*sym.Node]*sym.Node{}
	for _, v := range s.noises {
		quiet[v.node] = c.g.Const(0)
	}
	withoutNoise := c.g.Substitute(quiet)
	for _, v := range s.vars {
		s.drift = append(s.drift, withoutNoise(v.rate))
	}
	return s
}

func (s *system) Dt() *sym.Node                { return s.c.out.Clock.Dt }
func (s *system) Drift() []*sym.Node           { return s.drift }
func (s *system) Const(x float64) *sym.Node    { return s.c.g.Const(x) }
func (s *system) Add(a, b *sym.Node) *sym.Node { return s.c.g.Add(a, b) }
func (s *system) Mul(a, b *sym.Node) *sym.Node { return s.c.g.Mul(a, b) }
func (s *system) Div(a, b *sym.Node) *sym.Node { return s.c.g.Div(a, b) }

func (s *system) Math(function string, args ...*sym.Node) *sym.Node {
	return s.c.g.Math(function, args...)
}

func (s *system) State() []*sym.Node {
	state := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		state[k] = v.node
	}
	return state
}

func (s *system) OwnSlope(variable int) (*sym.Node, bool) {
	g := s.c.g
	slope := g.Tangent(map[*sym.Node]*sym.Node{s.vars[variable].node: g.Const(1)}, true)(s.drift[variable])
	return slope, !slope.Is(0)
}

func (s *system) DriftAt(when method.Moment, state []*sym.Node) []*sym.Node {
	t := s.c.out.Clock.End
	if when == method.Middle {
		t = s.c.out.Clock.Middle
	}
	there := s.c.g.Substitute(s.constrain(t, state))
	drift := make([]*sym.Node, len(s.vars))
	for k := range drift {
		drift[k] = there(s.drift[k])
	}
	return drift
}

// noise returns the noise terms of the equations, with each source's leaf times a factor.
func (s *system) noise(factor *sym.Node) []*sym.Node {
	g := s.c.g
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.noises {
		along[v.node] = g.Mul(factor, v.node)
	}
	tangent := g.Tangent(along, false)
	terms := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		terms[k] = tangent(v.rate)
	}
	return terms
}

// constrain maps t and each state variable to its value at a time, given
// where the moving ones would be if none were held or clamped.
func (s *system) constrain(t *sym.Node, moved []*sym.Node) map[*sym.Node]*sym.Node {
	g := s.c.g
	at := map[*sym.Node]*sym.Node{s.c.out.Clock.Start: t}
	for k, v := range s.vars {
		at[v.node] = g.Given(moved[k])
		if v.held {
			at[v.node] = g.Select(v.group.awake(), at[v.node], v.node)
		}
	}
	free := g.Substitute(maps.Clone(at))
	for _, gr := range s.c.groups {
		for _, v := range gr.vars {
			for _, c := range v.clamps {
				if at[v.node] == nil {
					at[v.node] = v.node
				}
				at[v.node] = g.Select(c.when, free(c.value), at[v.node])
			}
		}
	}
	return at
}
