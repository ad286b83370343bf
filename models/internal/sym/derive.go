package sym

import "linger/internal/expr"

// Tangent returns a function that differentiates an expression in a direction:
// along gives the change of each leaf that changes. It takes over the map.
//
// With local set, sums over units count as constants, which gives each unit's
// derivative by its own variables.
func (g *Graph) Tangent(along map[*Node]*Node, local bool) func(*Node) *Node {
	zero := g.Const(0)
	return rewriter(along, func(n *Node, d []*Node) *Node {
		changes := false
		for _, change := range d {
			changes = changes || change != zero
		}
		if !changes || n.Mask() || n.Op == Draw || local && (n.Op == Reduce || n.Op == Couple || n.Op == Cross) {
			return zero
		}
		a, b := n.Args[0], n.Args[len(n.Args)-1]
		switch n.Op {
		case Mul:
			return g.Add(g.Mul(d[0], b), g.Mul(a, d[1]))
		case Div:
			return g.Div(g.Sub(d[0], g.Mul(n, d[1])), b)
		case Select:
			return g.Select(a, d[1], d[2])
		case Math:
			return g.mathTangent(n, d)
		case Func:
			return g.funcTangent(n, d)
		case Reduce:
			if n.Name != "sum" { // an extreme moves with the units that reach it
				reaches := g.Equal(g.Given(a), g.Given(n))
				return g.Div(g.Reduce("sum", g.Select(reaches, d[0], zero), a.Domain), g.Reduce("sum", g.Number(reaches), a.Domain))
			}
		}
		return g.with(n, d) // the rest are linear
	})
}

// times returns slope*change, and 0 where either says that nothing changes, even if the other is infinite.
func (g *Graph) times(slope, change *Node) *Node {
	zero := g.Const(0)
	switch {
	case slope.isCondition():
		return g.Select(slope, change, zero)
	case change.Op == Const || slope.Op == Const:
		return g.Mul(slope, change)
	}
	return g.Select(g.Equal(g.Given(change), zero), zero, g.Mul(slope, change))
}

func (g *Graph) mathTangent(n *Node, d []*Node) *Node {
	slots := []*Node{expr.SlopeX: n.Args[0], expr.SlopeY: n.Args[len(n.Args)-1], expr.SlopeF: n}
	source := Source{Var: func(slot int) *Node { return g.Given(slots[slot]) }}
	sum := g.Const(0)
	for k, change := range d {
		slope := g.Lower(expr.Slopes(n.Name)[k], source)
		sum = g.Add(sum, g.times(slope, change))
	}
	return sum
}

// funcTangent uses central differences, which are exact inside a piece of an interpolated curve.
func (g *Graph) funcTangent(n *Node, d []*Node) *Node {
	sum := g.Const(0)
	for k, x := range n.Args {
		h := g.Add(g.Mul(g.Math("abs", x), g.Const(1e-6)), g.Const(1e-18))
		h = g.Select(g.Equal(x, g.Const(0)), g.Const(1e-12), h)
		at := func(x *Node) *Node {
			args := append([]*Node(nil), n.Args...)
			args[k] = x
			return g.with(n, args)
		}
		slope := g.Div(g.Sub(at(g.Add(x, h)), at(g.Sub(x, h))), g.Add(h, h))
		sum = g.Add(sum, g.Mul(slope, d[k]))
	}
	return sum
}

// Linear reports whether n is a sum of terms with at most one marked leaf each, as a factor.
func Linear(n *Node, marked func(leaf *Node) bool) bool {
	holds, linear := map[*Node]bool{}, true
	Walk(func(m *Node) {
		count := 0
		for _, arg := range m.Args {
			if holds[arg] {
				count++
			}
		}
		holds[m] = count > 0 || m.Op == Leaf && marked(m)
		switch m.Op {
		case Select:
			linear = linear && !holds[m.Args[0]]
		case Add, Sub, Neg, Lift, Given, Couple, Cross:
		case Mul:
			linear = linear && count < 2
		case Div:
			linear = linear && !holds[m.Args[1]]
		default:
			linear = linear && (count == 0 || m.Op == Reduce && m.Name == "sum")
		}
	}, n)
	return linear
}
