package check

import (
	"linger/internal/spec"
	"linger/models/internal/sym"
	"linger/models/internal/synapse"
)

// A summand is one projection's part of a continuous input.
type summand struct {
	link   *link
	source spec.Expr
}

// addSums adds the projections onto v. Unless v's unit is declared, the first one gives it.
func (v *variable) addSums(declared bool) error {
	g := v.group.c.g
	for k, s := range v.sums {
		l := s.link
		p, err := l.acting(s.source.Pos)
		if err != nil {
			return err
		}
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
		for _, t := range l.build.Expand(p.lower, l.delayed(n)) {
			sum, err := l.delayedSum(p, t, s.source.Pos)
			if err != nil {
				return err
			}
			v.node = g.Add(v.node, g.Mul(t.Target, sum))
		}
	}
	return nil
}

// sum adds a term's source over the synapses of each target.
func (l *link) sum(p place, t synapse.Term) *sym.Node {
	g, out := l.c.g, l.out
	x := l.from.output(t.Source)
	if t.Own != nil {
		return l.sumOwn(p, t, x)
	}
	if !out.Connect.AllToAll() || t.Weighted {
		return g.Couple(out.Number, t.Weighted, x, out.From.Domain, out.To.Domain)
	}
	total := g.Reduce("sum", x, out.From.Domain)
	if out.Connect.NoSelf {
		return g.Sub(total, x)
	}
	return total
}

// sumOwn is sum for a term that must be computed for each synapse. x is what its source gives.
func (l *link) sumOwn(p place, t synapse.Term, x *sym.Node) *sym.Node {
	g := l.c.g
	each := g.Const(1)
	if t.Weighted {
		each = l.storedWeights()
	}
	for _, factor := range t.Own {
		each = g.Mul(each, p.lowerWith(factor, l.eachSynapse))
	}
	if x.Domain != sym.Trial {
		each = g.Mul(each, l.fromSources(x))
		x = g.Const(1)
	}
	l.watched = append(l.watched, each)
	return g.Mul(x, g.Cross(l.out.Number, sym.OntoTarget, each, l.synapses().out.Domain, l.out.To.Domain))
}
