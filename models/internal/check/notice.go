package check

import (
	"fmt"
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

func (c *checker) notice(format string, args ...any) ir.Notice {
	c.out.Notices = append(c.out.Notices, fmt.Sprintf(format, args...))
	return ir.Notice(len(c.out.Notices) - 1)
}

// listNotices words what is valid in this model, but may not be what its author meant.
func (c *checker) listNotices() {
	c.out.Diverged = c.notice("the state diverged; values from then on are NaN, and a table of spikes is incomplete")
	for _, gr := range c.groups {
		out := gr.out
		if gr.mayStick() {
			out.Firing.Threshold.Stuck = c.notice("a unit of %s did not fire again, though it could have, because its spike condition "+
				"had not been false since its last spike; let reset make it false", out.Name)
		}
		if out.Firing != nil && out.Firing.Table != nil {
			out.Firing.Table.Unlisted = c.notice("%s was silent, because table %s has no spikes for that point, or ends before that trial", out.Name, gr.pop.Spikes.Text)
		}
		if out.Growth != nil {
			out.TooFast = c.notice("a variable of %s grew too fast for exponential_euler at this dt, so the results may be far off; compare with a smaller dt", gr)
		}
	}
	for _, l := range c.links {
		for _, column := range l.ignored {
			c.out.Always = append(c.out.Always, c.notice("projection %s does not use the column %s of table %s; to use it, write %[2]s: %[2]s",
				l.spec.Name.Text, column, l.spec.Connect.Table.Text))
		}
		if slices.ContainsFunc(l.readOnPost, func(n *sym.Node) bool { return n.Any(c.isState) }) {
			l.out.Pairing = c.notice("on_post of %s read the source's present state, while its spikes arrive after a delay; "+
				"a spike still on its way counts as before the target's there, and as after it in on_spike", l.spec.Name.Text)
		}
	}
}

// mayStick reports whether the units are meant to fire again and again: they have
// a refractory period, or a reset that acts on their condition.
func (gr *group) mayStick() bool {
	if gr.threshold == nil {
		return false
	}
	return gr.refractory() || gr.out.Firing.Reset != nil && changes(gr.out.Firing.Reset.Sets, gr.threshold)
}
