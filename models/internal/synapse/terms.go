package synapse

import (
	"slices"

	"linger/internal/expr"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A Term is source*target, times the stored weight if weighted, and times what each synapse has of its own.
type Term struct {
	Source, Target *sym.Node
	Weighted       bool
	Own            []*expr.Node
}

// maxTerms bounds the expansion of a product of sums.
const maxTerms = 64

// Expand writes an expression as a sum of terms. What does not separate is a synapse's own.
func (l *Link) Expand(lower Lowerer, n *expr.Node) []Term {
	if terms, separates := l.separate(lower, n); separates {
		return terms
	}
	one := l.g.Const(1)
	return []Term{{Source: one, Target: one, Own: []*expr.Node{n}}}
}

func (l *Link) separate(lower Lowerer, n *expr.Node) ([]Term, bool) {
	g := l.g
	one := g.Const(1)
	switch {
	case l.OfSource(n):
		return []Term{{Source: lower(n), Target: one}}, true
	case l.Sides(n) == ir.Post:
		return []Term{{Source: one, Target: lower(n)}}, true
	case n.Op == expr.Var:
		return []Term{{Source: l.out.Scale, Target: one, Weighted: true}}, l.model.Refs[n.Slot].Role == ir.Weight
	case n.Op == expr.Neg:
		return negated(g, l.Expand(lower, n.Args[0])), true
	case n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Mul && n.Op != expr.Div:
		return nil, false
	}
	a := l.Expand(lower, n.Args[0])
	b := l.Expand(lower, n.Args[1])
	switch {
	case len(a)*len(b) > maxTerms:
		return nil, false
	case n.Op == expr.Add:
		return append(a, b...), true
	case n.Op == expr.Sub:
		return append(a, negated(g, b)...), true
	case n.Op == expr.Div && (len(b) > 1 || b[0].Weighted || b[0].Own != nil):
		return nil, false
	}
	return products(g, n.Op, a, b)
}

// negated changes the terms in place.
func negated(g *sym.Graph, terms []Term) []Term {
	for k := range terms {
		terms[k].Source = g.Neg(terms[k].Source)
	}
	return terms
}

// products multiplies or divides each of a by each of b. It fails if the weight would be squared.
func products(g *sym.Graph, op expr.Op, a, b []Term) ([]Term, bool) {
	var terms []Term
	for _, x := range a {
		for _, y := range b {
			if x.Weighted && y.Weighted {
				return nil, false
			}
			terms = append(terms, Term{g.Operate(op, x.Source, y.Source), g.Operate(op, x.Target, y.Target), x.Weighted || y.Weighted, slices.Concat(x.Own, y.Own)})
		}
	}
	return terms, true
}

// Sides returns the ends of a synapse that an expression depends on.
func (l *Link) Sides(n *expr.Node) ir.Side {
	var sides ir.Side
	for _, r := range ir.RefsOf(l.model.Refs, n) {
		if r.Node == nil || r.Node.Domain != sym.Trial {
			sides |= r.Side
		}
	}
	if n.Has(expr.Draw) {
		sides |= ir.Synapse
	}
	return sides
}

// OfSource reports whether an expression is the same for all of a source's synapses.
func (l *Link) OfSource(n *expr.Node) bool { return l.Sides(n)&^ir.Pre == 0 }

// Factor splits a product into the factors that all of a source's synapses share, and the rest.
func (l *Link) Factor(lower Lowerer, n *expr.Node) (scale *sym.Node, rest *expr.Node) {
	g := l.g
	if l.OfSource(n) {
		return lower(n), nil
	}
	own := *n
	switch n.Op {
	case expr.Neg:
		scale, rest = l.Factor(lower, n.Args[0])
		return g.Neg(scale), rest
	case expr.Mul, expr.Div:
		a, restA := l.Factor(lower, n.Args[0])
		b, restB := l.Factor(lower, n.Args[1])
		scale = g.Operate(n.Op, a, b)
		if restB == nil {
			return scale, restA
		}
		if restA == nil {
			restA = &expr.Node{Op: expr.Const, Value: 1}
		}
		own.Args = []*expr.Node{restA, restB}
		return scale, &own
	}
	return g.Const(1), &own
}
