package sym

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"linger/internal/kernel"
)

// A line is slope*(a sum of terms whose first weight is 1) + offset.
type line struct {
	node          *Node // the exp or exprel whose argument this is
	terms         []term
	slope, offset float64
}

type term struct {
	node   *Node
	weight float64
}

// add collects weight*n. budget bounds the work on a graph that shares much.
func (l *line) add(n *Node, weight float64, budget *int) {
	*budget--
	switch open := *budget > 0; {
	case n.Op == Const:
		l.offset += float64(weight * n.Value)
	case open && n.Op == Neg:
		l.add(n.Args[0], -weight, budget)
	case open && n.Op == Add:
		l.add(n.Args[0], weight, budget)
		l.add(n.Args[1], weight, budget)
	case open && n.Op == Sub:
		l.add(n.Args[0], weight, budget)
		l.add(n.Args[1], -weight, budget)
	case open && n.Op == Mul && n.Args[0].Op == Const:
		l.add(n.Args[1], weight*n.Args[0].Value, budget)
	case open && n.Op == Mul && n.Args[1].Op == Const:
		l.add(n.Args[0], weight*n.Args[1].Value, budget)
	case open && n.Op == Div && n.Args[1].Op == Const:
		l.add(n.Args[0], weight/n.Args[1].Value, budget)
	default:
		l.terms = append(l.terms, term{n, weight})
	}
}

// Limits on sharing. An offset beyond the first could overflow one factor of a
// finite product, and each doubling of a power doubles its rounding error.
const (
	largestOffset = 40
	largestPower  = 16
)

// families groups the exponentials of the roots by the terms of their arguments.
// Terms are ordered by where the roots first read them, so that the order in which nodes were made decides nothing.
func families(roots []*Node, exact map[*Node]bool) [][]line {
	var all [][]line
	index := map[string]int{}
	rank := map[*Node]int{}
	Walk(func(n *Node) {
		rank[n] = len(rank)
		if n.Op != Math || slow(n) || exact[n] || n.Name != "exp" && n.Name != "exprel" {
			return
		}
		l, budget := line{node: n}, 32
		l.add(n.Args[0], 1, &budget)
		if len(l.terms) == 0 {
			return
		}
		slices.SortStableFunc(l.terms, func(a, b term) int { return rank[a.node] - rank[b.node] })
		l.slope = l.terms[0].weight
		if !(math.Abs(l.offset) <= largestOffset) || l.slope == 0 {
			return
		}
		key := ""
		for k := range l.terms {
			l.terms[k].weight /= l.slope
			key += fmt.Sprint(l.terms[k].node.ID, l.terms[k].weight, ";")
		}
		if _, ok := index[key]; !ok {
			index[key] = len(all)
			all = append(all, nil)
		}
		all[index[key]] = append(all[index[key]], l)
	}, roots...)
	return all
}

// A multiple says that an exponential is factor*exp(base's argument)^power.
type multiple struct {
	base   *Node
	power  int
	factor float64
}

// shareExponentials returns a rule for rate functions, which repeat one
// exponential at several offsets and slopes: exp(2*a*V + b) is a constant
// times the square of exp(a*V + c).
func (g *Graph) shareExponentials(roots []*Node, exact map[*Node]bool, rewrite func(*Node) *Node) rule {
	multiples := map[*Node]multiple{}
	for _, family := range families(roots, exact) {
		slices.SortStableFunc(family, func(a, b line) int { return cmp.Compare(math.Abs(a.slope), math.Abs(b.slope)) })
		for k, base := range family {
			if _, derived := multiples[base.node]; derived {
				continue
			}
			for _, l := range family[k+1:] {
				power := math.Round(l.slope / base.slope)
				offset := l.offset - float64(power*base.offset)
				_, derived := multiples[l.node]
				if !derived && 1 <= power && power <= largestPower && math.Abs(l.slope/base.slope-power) < 4e-16*power && math.Abs(offset) <= largestOffset {
					multiples[l.node] = multiple{base.node, int(power), kernel.Exp.Of(offset)}
					multiples[base.node] = multiple{base.node, 1, 1}
				}
			}
		}
	}
	return func(n *Node, args []*Node) *Node {
		m, shared := multiples[n]
		if !shared {
			return g.with(n, args)
		}
		e := g.Mul(g.Const(m.factor), g.power(g.Math("exp", rewrite(m.base.Args[0])), m.power))
		if n.Name == "exp" {
			return e
		}
		x, one := args[0], g.Const(1)
		near := g.polynomial(x, 1, 1.0/2, 1.0/6, 1.0/24, 1.0/120, 1.0/720)
		return g.Div(g.Select(g.small(x), near, g.Sub(e, one)), g.Select(g.small(x), one, x))
	}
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
