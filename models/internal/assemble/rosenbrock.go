package assemble

import (
	"math"
	"slices"

	"linger/internal/method"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// slopesAt returns the drift at a time and a state. A variable that is held or clamped has none.
func (s *system) slopesAt(t *sym.Node, state []*sym.Node) []*sym.Node {
	g := s.b.g
	there := g.Substitute(s.constrain(t, state, func(past.Leaves) {}))
	slopes := make([]*sym.Node, len(s.vars))
	for k, v := range s.vars {
		slopes[k] = there(s.drift[k])
		if v.Held {
			slopes[k] = g.Select(v.Group.Awake, slopes[k], g.Const(0))
		}
		for _, c := range v.Clamps {
			slopes[k] = g.Select(c.When, g.Const(0), slopes[k])
		}
	}
	return slopes
}

// derive returns the change of each slope with a leaf, within one unit. One that is not finite, as that of sqrt at 0, counts as none.
func (s *system) derive(slopes []*sym.Node, by *sym.Node) []*sym.Node {
	g := s.b.g
	change := g.Tangent(map[*sym.Node]*sym.Node{by: g.Const(1)}, true)
	changes := make([]*sym.Node, len(slopes))
	for k, slope := range slopes {
		d := change(slope)
		if d.Op != sym.Const {
			d = g.Select(g.Less(g.Math("abs", g.Given(d)), g.Const(math.Inf(1))), d, g.Const(0))
		}
		changes[k] = d
	}
	return changes
}

// A factored matrix is L and U in one, by row and column, with the reciprocals of U's diagonal.
type factored [][]*sym.Node

// maxEliminations bounds the machine code of a factorisation. Beyond it the Jacobian's diagonal stands for the whole.
const maxEliminations = 30_000

// factor eliminates without pivoting, since lanes cannot differ in their order. A poor pivot gives a large
// error, and so a shorter step, whose matrix is nearer its diagonal. It fails if it would take too long.
func (s *system) factor(jacobian [][]*sym.Node, diagonal *sym.Node) (factored, bool) {
	g, work := s.b.g, 0
	m := make(factored, len(jacobian))
	for row := range m {
		for _, column := range jacobian {
			m[row] = append(m[row], g.Neg(column[row]))
		}
		m[row][row] = g.Add(diagonal, m[row][row])
	}
	for k, pivots := range m {
		pivots[k] = g.Div(g.Const(1), pivots[k])
		for _, row := range m[k+1:] {
			row[k] = g.Mul(row[k], pivots[k])
			for column := k + 1; column < len(m) && !row[k].Is(0); column++ {
				if !pivots[column].Is(0) {
					row[column] = g.Sub(row[column], g.Mul(row[k], pivots[column]))
					work++
				}
			}
			if work > maxEliminations {
				return nil, false
			}
		}
	}
	return m, true
}

// solve works in place.
func (m factored) solve(g *sym.Graph, x []*sym.Node) {
	for k, row := range m {
		for column := range k {
			x[k] = g.Sub(x[k], g.Mul(row[column], x[column]))
		}
	}
	for k, row := range slices.Backward(m) {
		for column := k + 1; column < len(m); column++ {
			x[k] = g.Sub(x[k], g.Mul(row[column], x[column]))
		}
		x[k] = g.Mul(x[k], row[k])
	}
}

// jacobian returns, by column, the derivatives within each unit, and whether there are no others.
func (s *system) jacobian(slopes []*sym.Node) (columns [][]*sym.Node, whole bool) {
	whole = true
	sym.Walk(func(n *sym.Node) { whole = whole && (!n.NeedsAllLanes() || n.Op == sym.Func) }, slopes...)
	for _, by := range s.vars {
		column := s.derive(slopes, by.Out.Leaf)
		for k, v := range s.vars {
			if v.Group != by.Group && !column[k].Is(0) {
				column[k] = s.b.g.Const(0)
				whole = false
			}
		}
		columns = append(columns, column)
	}
	return columns, whole
}

// A trialStep is a step that may yet be refused.
type trialStep struct {
	state, errors []*sym.Node
	order         int
}

// rosenbrock takes a step of some length, by the best method that the Jacobian allows.
func (s *system) rosenbrock(h *sym.Node) trialStep {
	g, t := s.b.g, s.b.Out.Clock.Start
	slopes := s.slopesAt(t, s.State())
	jacobian, whole := s.jacobian(slopes)
	r := method.AnyJacobian()
	if whole {
		r = method.Rodas()
	}
	perStep := g.Div(g.Const(1), h)
	matrix, done := s.factor(jacobian, g.Mul(g.Const(1/r.Gamma), perStep))
	if !done {
		r = method.AnyJacobian()
		for k, column := range jacobian {
			jacobian[k] = slices.Repeat([]*sym.Node{g.Const(0)}, len(column))
			jacobian[k][k] = column[k]
		}
		matrix, _ = s.factor(jacobian, g.Mul(g.Const(1/r.Gamma), perStep))
	}
	byTime, zeros := s.derive(slopes, t), slices.Repeat([]*sym.Node{g.Const(0)}, len(s.vars))
	var stages [][]*sym.Node
	combined := func(start []*sym.Node, factors []float64) []*sym.Node {
		sums := slices.Clone(start)
		for j, factor := range factors {
			for k := range sums {
				sums[k] = g.Add(sums[k], g.Mul(g.Const(factor), stages[j][k]))
			}
		}
		return sums
	}
	for i, time := range r.Time {
		u := s.slopesAt(g.Given(g.Add(t, g.Mul(g.Const(time), h))), combined(s.State(), r.State[i]))
		for k, earlier := range combined(zeros, r.Right[i]) {
			u[k] = g.Add(g.Add(u[k], g.Mul(perStep, earlier)), g.Mul(g.Mul(g.Const(r.Drift[i]), h), byTime[k]))
		}
		matrix.solve(g, u)
		stages = append(stages, u)
	}
	return trialStep{combined(s.State(), r.Weights), combined(zeros, r.Errors), r.Order}
}
