package synapse

import (
	"linger/internal/expr"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// Sum adds a term over the synapses of each target, but for the term's Target. source is what its Source gives to others.
// If some of it must be computed for each synapse, Sum returns that too.
func (l *Link) Sum(t Term, source *sym.Node, lower func(*expr.Node) Expression) (sum, each *sym.Node) {
	g, out := l.g, l.out
	switch {
	case t.Own != nil:
		return l.sumOwn(t, source, lower)
	case !out.Connect.AllToAll() || t.Weighted:
		return g.Couple(out.Number, t.Weighted, source, out.From.Domain, out.To.Domain), nil
	}
	total := g.Reduce("sum", source, out.From.Domain)
	if out.Connect.NoSelf {
		return g.Sub(total, source), nil
	}
	return total, nil
}

func (l *Link) sumOwn(t Term, source *sym.Node, lower func(*expr.Node) Expression) (sum, each *sym.Node) {
	g := l.g
	each = g.Const(1)
	if t.Weighted {
		each = l.storedWeights()
	}
	for _, factor := range t.Own {
		each = g.Mul(each, lower(factor)(l.Each))
	}
	if source.Domain != sym.Trial {
		each = g.Mul(each, l.fromSources(source))
		source = g.Const(1)
	}
	return g.Mul(source, g.Cross(l.out.Number, sym.OntoTarget, each, l.group().Domain, l.out.To.Domain)), each
}

// Each returns what a slot stands for, with a value for each synapse.
func (l *Link) Each(r ir.Ref) *sym.Node {
	switch {
	case r.Role == ir.Weight:
		return l.g.Mul(l.fromSources(l.out.Scale), l.storedWeights())
	case r.Side == ir.Pre:
		return l.fromSources(r.Node)
	case r.Side == ir.Post:
		return l.g.Cross(l.out.Number, sym.FromTarget, r.Node, l.out.To.Domain, l.group().Domain)
	}
	return r.Node
}

func (l *Link) fromSources(n *sym.Node) *sym.Node {
	return l.g.Cross(l.out.Number, sym.FromSource, n, l.out.From.Domain, l.group().Domain)
}

func (l *Link) storedWeights() *sym.Node {
	group := l.group()
	if l.out.Variables.Stored == nil {
		l.out.Variables.Stored = l.model.Plan.Leaf(group.Name+".stored", group.Domain, sym.Fixed)
	}
	return l.out.Variables.Stored
}
