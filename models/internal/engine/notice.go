package engine

import (
	"fmt"
	"slices"

	"linger/models/internal/sym"
)

// noNotice stands for a notice that cannot apply.
const noNotice = -1

func (d *design) addNotice(format string, args ...any) int {
	d.notices = append(d.notices, fmt.Sprintf(format, args...))
	return len(d.notices) - 1
}

// listNotices words what is valid in this design, but may not be what its author meant.
func (d *design) listNotices() {
	d.divergedNotice = d.addNotice("the state diverged; values from then on are NaN, and a table of spikes is incomplete")
	for _, gr := range d.groups {
		gr.stuckNotice, gr.unlistedNotice, gr.growthNotice = noNotice, noNotice, noNotice
		if gr.mayStick() {
			gr.stuckNotice = d.addNotice("a unit of %s did not fire again, though it could have, because its spike condition had not been false since its last spike; let reset make it false", gr.name)
		}
		if gr.given != nil {
			gr.unlistedNotice = d.addNotice("%s was silent, because table %s has no spikes for that point, or ends before that trial", gr.name, gr.pop.Spikes.Text)
		}
		if gr.growth != nil {
			gr.growthNotice = d.addNotice("a variable of %s grew too fast for exponential_euler at this dt, so the results may be far off; compare with a smaller dt", gr)
		}
	}
	for _, l := range d.links {
		l.pairingNotice = noNotice
		if l.onPost != nil && slices.ContainsFunc(l.onPost.sources, func(n *sym.Node) bool { return n.Any(d.isState) }) {
			l.pairingNotice = d.addNotice("on_post of %s read the source's present state, while its spikes arrive after a delay; a spike still on its way counts as before the target's there, and as after it in on_spike", l.Name.Text)
		}
	}
}

// mayStick reports whether the units are meant to fire again and again: they have
// a refractory period, or a reset that acts on their condition.
func (gr *group) mayStick() bool {
	if gr.threshold == nil {
		return false
	}
	return gr.refractory != nil || slices.ContainsFunc(gr.resets, func(v *variable) bool { return sym.Reads(v.node, gr.threshold) })
}

func (r *run) notice(trial, notice int) {
	if notice == noNotice || r.ended[trial] {
		return
	}
	if r.noticed[trial] == nil {
		r.noticed[trial] = make([]bool, len(r.notices))
	}
	r.noticed[trial][notice] = true
}

func (r *run) noticeGrowth(trial int) {
	for _, gr := range r.groups {
		if gr.growth != nil && slices.Max(r.m.Of(gr.growth, trial)) > maxGrowth {
			r.notice(trial, gr.growthNotice)
		}
	}
}

func (r *run) passNotices() error {
	for trial := range r.trials {
		r.noticeGrowth(trial)
		for notice, applies := range r.noticed[trial] {
			if !applies {
				continue
			}
			if err := r.sink.Notice(trial, notice); err != nil {
				return err
			}
		}
	}
	return nil
}
