package check

import (
	"slices"

	"linger/internal/spec"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// checkPart tells the windows and clamps of the other runs that a trial goes through.
func (c *checker) checkPart() {
	part := c.request.Part
	for _, w := range c.out.Windows {
		w.Earlier = slices.Contains(part.Earlier, w.Pos)
		w.Later = slices.Contains(part.Later, w.Pos)
		w.Missed = ir.NoNotice
		if part.Continues && !w.Earlier && !w.MustAct {
			w.Missed = c.notice("%s was over before the run began, and did nothing; the clock goes on from the run that it continues", w.What)
		}
	}
	newClamp := func(p spec.Perturbation) bool { return len(p.Clamp) > 0 && !slices.Contains(part.Earlier, p.Pos) }
	c.out.ClampsAtCut = part.Continues && (slices.ContainsFunc(c.protocol.Perturbations, newClamp) || !c.clampsReadClamped())
}

// clampsReadClamped reports whether clamping a state a second time might change it again.
func (c *checker) clampsReadClamped() bool {
	var clamped, values []*sym.Node
	for _, gr := range c.groups {
		for _, v := range gr.vars {
			for _, held := range v.clamps {
				clamped = append(clamped, v.node)
				values = append(values, held.value)
			}
		}
	}
	return slices.ContainsFunc(clamped, func(leaf *sym.Node) bool { return sym.Reads(leaf, values...) })
}
