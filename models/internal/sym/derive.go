package sym

import "math"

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
		if !changes || n.Mask() || n.Op == Draw || local && (n.Op == Reduce || n.Op == Couple) {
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
				reaches := g.Equal(a, n)
				return g.Div(g.Reduce("sum", g.Select(reaches, d[0], zero), a.Domain), g.Reduce("sum", g.Number(reaches), a.Domain))
			}
		}
		return g.with(n, d) // the rest are linear
	})
}

// times returns slope*change, and 0 where nothing changes even if the slope is infinite.
func (g *Graph) times(slope, change *Node) *Node {
	if change.Op == Const {
		return g.Mul(slope, change)
	}
	return g.Select(g.Equal(change, g.Const(0)), g.Const(0), g.Mul(slope, change))
}

func (g *Graph) mathTangent(n *Node, d []*Node) *Node {
	x, y := n.Args[0], n.Args[len(n.Args)-1]
	one := g.Const(1)
	switch n.Name {
	case "min":
		return g.Select(g.Less(x, y), d[0], d[1])
	case "max":
		return g.Select(g.Less(y, x), d[0], d[1])
	case "mod":
		return g.Sub(d[0], g.Mul(g.Math("floor", g.Div(x, y)), d[1]))
	case "atan2":
		return g.Div(g.Sub(g.Mul(y, d[0]), g.Mul(x, d[1])), g.Add(g.Mul(x, x), g.Mul(y, y)))
	case "pow":
		return g.Add(g.times(g.Mul(y, g.Math("pow", x, g.Sub(y, one))), d[0]), g.times(g.Mul(n, g.Math("log", x)), d[1]))
	case "sqrt":
		return g.times(g.Div(g.Const(0.5), n), d[0])
	}
	return g.Mul(g.slope(n, x), d[0])
}

// slope is the derivative of n, a function of x alone.
func (g *Graph) slope(n, x *Node) *Node {
	one := g.Const(1)
	switch n.Name {
	case "exp", "expm1":
		return g.Math("exp", x)
	case "exprel":
		near := g.polynomial(x, 1.0/2, 1.0/3, 1.0/8, 1.0/30, 1.0/144, 1.0/840, 1.0/5760)
		return g.Select(g.small(x), near, g.Div(g.Sub(g.Math("exp", x), n), x))
	case "log":
		return g.Div(one, x)
	case "log1p":
		return g.Div(one, g.Add(one, x))
	case "log2":
		return g.Div(g.Const(1/math.Ln2), x)
	case "log10":
		return g.Div(g.Const(1/math.Ln10), x)
	case "abs":
		return g.Math("sign", x)
	case "sin":
		return g.Math("cos", x)
	case "cos":
		return g.Neg(g.Math("sin", x))
	case "tan":
		return g.Add(one, g.Mul(n, n))
	case "asin":
		return g.Div(one, g.Math("sqrt", g.Sub(one, g.Mul(x, x))))
	case "acos":
		return g.Div(g.Const(-1), g.Math("sqrt", g.Sub(one, g.Mul(x, x))))
	case "atan":
		return g.Div(one, g.Add(one, g.Mul(x, x)))
	case "sinh":
		return g.Math("cosh", x)
	case "cosh":
		return g.Math("sinh", x)
	case "tanh":
		return g.Sub(one, g.Mul(n, n))
	case "erf":
		return g.Mul(g.Const(2/math.SqrtPi), g.Math("exp", g.Neg(g.Mul(x, x))))
	case "erfc":
		return g.Mul(g.Const(-2/math.SqrtPi), g.Math("exp", g.Neg(g.Mul(x, x))))
	}
	return g.Const(0) // floor, ceil, round and sign are flat
}

// small is where a short series replaces a quotient that tends to 0/0.
func (g *Graph) small(x *Node) *Node { return g.Less(g.Math("abs", x), g.Const(1.0/64)) }

// polynomial takes its coefficients from the constant term up.
func (g *Graph) polynomial(x *Node, coefficients ...float64) *Node {
	sum := g.Const(0)
	for k := len(coefficients) - 1; k >= 0; k-- {
		sum = g.Add(g.Mul(sum, x), g.Const(coefficients[k]))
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
		case Add, Sub, Neg, Lift, Couple, Select:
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
