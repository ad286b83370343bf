package check

import (
	"linger/internal/spec"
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
