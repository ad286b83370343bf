package synapse

import (
	"slices"

	"linger/models/internal/assemble"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A decay is the equation dx/dt = rate*x + drive of a synapse's variable, which is advanced only at events.
type decay struct{ variable, rate, drive *sym.Node }

func (l *Link) decayOf(leaf *sym.Node) int {
	return slices.IndexFunc(l.decays, func(d decay) bool { return d.variable == leaf })
}

// FindDecays stops stepping the variables that have such an equation, unless another of some derivatives, or anything that is watched, reads them.
func (l *Link) FindDecays(derivatives map[*ir.Variable]*sym.Node, watched []*sym.Node) {
	moving := l.out.Variables.Group.Moving()
	for _, v := range moving {
		readsIt := func(other *ir.Variable) bool { return other != v && sym.Reads(v.Leaf, derivatives[other]) }
		if slices.ContainsFunc(moving, readsIt) || sym.Reads(v.Leaf, watched...) || !decays(v.Leaf, derivatives[v]) {
			continue
		}
		rate := l.g.Tangent(map[*sym.Node]*sym.Node{v.Leaf: l.g.Const(1)}, true)(derivatives[v])
		drive := l.g.Substitute(map[*sym.Node]*sym.Node{v.Leaf: l.g.Const(0)})(derivatives[v])
		l.decays = append(l.decays, decay{v.Leaf, l.inForce(rate), l.inForce(drive)})
		v.Moves = false
	}
	if len(l.decays) > 0 {
		b := l.newRule(l.model.Clock.Step, true)
		b.catchUp()
		l.lazy().CatchUp = b.finish()
	}
}

// decays reports whether a derivative is linear in x, with coefficients that a rule can compute and that change at most at events.
func decays(x, derivative *sym.Node) bool {
	unfit := func(n *sym.Node) bool {
		changes := n.Op == sym.Leaf && n.Level == sym.Step && n != x
		return changes || n.Op == sym.Func && n.Domain == x.Domain
	}
	return !derivative.Any(unfit) && sym.Linear(derivative, func(leaf *sym.Node) bool { return leaf == x })
}

func (l *Link) lazy() *ir.Lazy {
	if l.out.Variables.Lazy == nil {
		group := l.out.Variables.Group
		l.out.Variables.Lazy = &ir.Lazy{Last: l.model.Plan.Leaf(group.Name+".last", group.Domain, sym.Step)}
	}
	return l.out.Variables.Lazy
}

// inForce returns a coefficient as it was when the variables were last all advanced. It
// differs from the present one only for the moment in which they catch up with a change.
func (l *Link) inForce(coefficient *sym.Node) *sym.Node {
	lazy, kept := l.lazy(), map[*sym.Node]*sym.Node{}
	var visit func(n *sym.Node)
	visit = func(n *sym.Node) {
		switch {
		case kept[n] != nil || n.Op == sym.Const:
		case n.Domain != l.out.Variables.Group.Domain:
			kept[n] = l.keep(n)
		case n.Op == sym.Leaf && !slices.Contains(lazy.Constants, n):
			lazy.Constants = append(lazy.Constants, n)
		default:
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	visit(coefficient)
	return l.g.Substitute(kept)(coefficient)
}

// keep returns the leaf that keeps a value of the trial, the sources or the targets.
func (l *Link) keep(present *sym.Node) *sym.Node {
	lazy := l.lazy()
	if k := slices.IndexFunc(lazy.Coefficients, func(c ir.Coefficient) bool { return c.Present == present }); k >= 0 {
		return lazy.Coefficients[k].InForce
	}
	l.model.Plan.Need(present)
	leaf := l.model.Plan.Leaf("kept:"+present.Brief(1), present.Domain, sym.Step)
	lazy.Coefficients = append(lazy.Coefficients, ir.Coefficient{Present: present, InForce: leaf})
	return leaf
}

// keeps reports whether a leaf keeps a coefficient.
func (l *Link) keeps(leaf *sym.Node) bool {
	lazy := l.out.Variables.Lazy
	return lazy != nil && slices.ContainsFunc(lazy.Coefficients, func(c ir.Coefficient) bool { return c.InForce == leaf })
}

// advanced returns a variable at some step, by the exact solution of its equation.
func (l *Link) advanced(d decay, step *sym.Node) *sym.Node {
	g := l.g
	elapsed := g.Mul(g.Sub(step, l.lazy().Last), l.model.Clock.Dt)
	x := g.Add(d.variable, g.Mul(d.drive, elapsed))
	if z := g.Mul(d.rate, elapsed); !z.Is(0) {
		x = g.Add(g.Mul(d.variable, g.Math("exp", z)), g.Mul(g.Mul(d.drive, elapsed), g.Math("exprel", z)))
	}
	return assemble.Tidied(g, g.Given(x))
}
