package sym

import "linger/internal/expr"

// Optimise rewrites the expressions of one program to do less at each step. The
// results differ from the originals by rounding alone.
//
// Rounding is enough to change a decision: 49 times the reciprocal of 49 is
// below 1. So whatever a decision reads stays as it was written, as far as the
// leaves and the nodes that are Given.
func (g *Graph) Optimise(roots []*Node) []*Node {
	p := passes{graph: g, roots: roots, exact: decisive(roots)}
	p.apply(func(n *Node, args []*Node) *Node {
		if n.Op == Given {
			return args[0]
		}
		return g.with(n, args)
	})
	p.apply(g.shareExponentials(p.roots, p.exact, p.current))
	p.apply(g.gatherFactors)
	p.apply(g.fuse)
	return p.roots
}

// passes rewrites some roots rule by rule, and keeps track of the nodes that must stay as they are.
type passes struct {
	graph   *Graph
	roots   []*Node
	exact   map[*Node]bool
	rewrite func(*Node) *Node
}

// current returns what the pass in hand makes of a node.
func (p *passes) current(n *Node) *Node { return p.rewrite(n) }

func (p *passes) apply(r rule) {
	stillExact := map[*Node]bool{}
	p.rewrite = rewriter(map[*Node]*Node{}, func(n *Node, args []*Node) *Node {
		if !p.exact[n] {
			return r(n, args)
		}
		same := p.graph.with(n, args)
		stillExact[same] = true
		return same
	})
	roots := make([]*Node, len(p.roots))
	for k, root := range p.roots {
		roots[k] = p.rewrite(root)
	}
	p.roots = roots
	p.exact = stillExact
}

// decides reports whether a rounding error in an argument can change n by more than rounding.
func (n *Node) decides() bool {
	return n.Mask() || n.Op == Func || n.Op == Math && expr.Decides(n.Name)
}

// decisive returns the nodes that decisions read.
func decisive(roots []*Node) map[*Node]bool {
	exact := map[*Node]bool{}
	var mark func(n *Node)
	mark = func(n *Node) {
		for _, arg := range n.Args {
			if !exact[arg] && arg.Op != Given {
				exact[arg] = true
				mark(arg)
			}
		}
	}
	Walk(func(n *Node) {
		if n.decides() {
			mark(n)
		}
	}, roots...)
	return exact
}

func slow(n *Node) bool { return n.Level < Step }

// scaled splits a fast n into a slow factor and the rest. gatherFactors keeps that factor first.
func (g *Graph) scaled(n *Node) (factor, rest *Node) {
	switch {
	case n.Op == Mul && slow(n.Args[0]):
		return n.Args[0], n.Args[1]
	case n.Op == Neg:
		factor, rest = g.scaled(n.Args[0])
		return g.Neg(factor), rest
	}
	return g.Const(1), n
}

// scale returns factor*n, merged with the slow factors that n has.
func (g *Graph) scale(factor, n *Node) *Node {
	inner, rest := g.scaled(n)
	factor = g.Mul(factor, inner)
	hasFactor := func(term *Node) bool { return term.Op == Mul && slow(term.Args[0]) }
	switch {
	case factor.Is(-1):
		return g.Neg(rest)
	case (rest.Op == Add || rest.Op == Sub) && hasFactor(rest.Args[0]) && hasFactor(rest.Args[1]):
		return g.op(rest.Op, g.scale(factor, rest.Args[0]), g.scale(factor, rest.Args[1]))
	}
	return g.Mul(factor, rest)
}

// gatherFactors moves slow factors together, so that their product is computed
// once, and turns division by a slow value into multiplication.
func (g *Graph) gatherFactors(n *Node, args []*Node) *Node {
	if slow(n) || n.Op != Mul && n.Op != Div {
		return g.with(n, args)
	}
	a, b := args[0], args[1]
	switch {
	case slow(a) && slow(b):
	case n.Op == Div && slow(b):
		return g.scale(g.Div(g.Const(1), b), a)
	case n.Op == Div && b.Op == Div && !slow(b.Args[1]):
		return g.Div(g.Mul(a, b.Args[1]), b.Args[0])
	case n.Op == Mul && slow(a):
		return g.scale(a, b)
	case n.Op == Mul && slow(b):
		return g.scale(b, a)
	}
	return g.with(n, args)
}

// fuse turns a sum with a product in it into one fused multiply-add.
func (g *Graph) fuse(n *Node, args []*Node) *Node {
	if slow(n) || n.Op != Add && n.Op != Sub {
		return g.with(n, args)
	}
	a, b := args[0], args[1]
	signed := func(x *Node) *Node {
		if n.Op == Sub {
			return g.Neg(x)
		}
		return x
	}
	switch {
	case b.Op == Mul && !slow(b):
		return g.op(FMA, signed(b.Args[0]), b.Args[1], a)
	case a.Op == Mul && !slow(a):
		return g.op(FMA, a.Args[0], a.Args[1], signed(b))
	case a.Op == Neg && n.Op == Add:
		return g.Sub(b, a.Args[0])
	}
	return g.with(n, args)
}
