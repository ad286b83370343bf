package check

import (
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A summand is one projection's part of a continuous input.
type summand struct {
	link   *link
	source spec.Expr
}

// A term is source*target, times the stored weight if weighted.
type term struct {
	source, target *sym.Node
	weighted       bool
}

// maxTerms bounds the expansion of a product of sums.
const maxTerms = 64

// expand writes an expression as a sum of terms, and reports whether it is one.
func (l *link) expand(p place, n *expr.Node) ([]term, bool) {
	g := l.c.g
	one := g.Const(1)
	switch {
	case l.ofSource(n):
		return []term{{p.lower(n), one, false}}, true
	case l.sides(n) == ir.Post:
		return []term{{one, p.lower(n), false}}, true
	case n.Op == expr.Var: // the weight
		return []term{{l.out.Scale, one, true}}, !l.out.Plastic
	case n.Op == expr.Neg:
		terms, ok := l.expand(p, n.Args[0])
		return negated(g, terms), ok
	case n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Mul && n.Op != expr.Div:
		return nil, false
	}
	a, okA := l.expand(p, n.Args[0])
	b, okB := l.expand(p, n.Args[1])
	switch {
	case !okA || !okB || len(a)*len(b) > maxTerms:
		return nil, false
	case n.Op == expr.Add:
		return append(a, b...), true
	case n.Op == expr.Sub:
		return append(a, negated(g, b)...), true
	case n.Op == expr.Div && (len(b) > 1 || b[0].weighted):
		return nil, false
	}
	return products(g, n.Op, a, b)
}

// negated changes the terms in place.
func negated(g *sym.Graph, terms []term) []term {
	for k := range terms {
		terms[k].source = g.Neg(terms[k].source)
	}
	return terms
}

// products multiplies or divides each of a by each of b. It fails if the weight would be squared.
func products(g *sym.Graph, op expr.Op, a, b []term) ([]term, bool) {
	var terms []term
	for _, x := range a {
		for _, y := range b {
			if x.weighted && y.weighted {
				return nil, false
			}
			terms = append(terms, term{g.Operate(op, x.source, y.source), g.Operate(op, x.target, y.target), x.weighted || y.weighted})
		}
	}
	return terms, true
}

// addSums adds the projections onto v. Unless v's unit is declared, the first one gives it.
func (v *variable) addSums(declared bool) error {
	g := v.group.c.g
	for k, s := range v.sums {
		l := s.link
		if err := l.resolve(); err != nil {
			return err
		}
		p := l.acting()
		n, err := p.scope().Check(s.source)
		if err != nil {
			return err
		}
		if k == 0 && !declared {
			v.unit = n.Unit
		}
		if err := n.Fits(v.unit, "each sum into "+v.name.Text); err != nil {
			return err
		}
		if err := l.ownUnits(n); err != nil {
			return err
		}
		terms, separates := l.expand(p, l.delayed(n))
		if !separates {
			return diag.Errorf(s.source.Pos, "a sum must be made of products of the weight, something of the source and something of the target").
				Hint("expand it: sin(pre.x - x) is sin(pre.x)*cos(x) - cos(pre.x)*sin(x)")
		}
		for _, t := range terms {
			sum, err := l.delayedSum(t, s.source.Pos)
			if err != nil {
				return err
			}
			v.node = g.Add(v.node, g.Mul(t.target, sum))
		}
	}
	return nil
}

// sum adds a term's source over the synapses of each target.
func (l *link) sum(t term) *sym.Node {
	g, out := l.c.g, l.out
	x := l.from.output(t.source)
	if !out.Connect.AllToAll() || t.weighted {
		return g.Couple(out.Number, t.weighted, x, out.From.Domain, out.To.Domain)
	}
	total := g.Reduce("sum", x, out.From.Domain)
	if out.Connect.NoSelf {
		return g.Sub(total, x)
	}
	return total
}
