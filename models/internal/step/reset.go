package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/team"
)

// A resetter resets the units of one population that have fired. It serves one core.
type resetter struct {
	firer *firer
	actor actor

	once, again []int32 // buffers
}

func (b *Batch) newResetters() (all []resetter) {
	for _, f := range b.firers {
		if lines := f.group.Firing.Reset; lines != nil {
			a := b.newActor(lines)
			a.runs = f.runs
			all = append(all, resetter{firer: f, actor: a})
		}
	}
	return all
}

// resetsWait reports whether the resets need all spikes to have arrived. Otherwise a core resets its targets as soon as theirs have.
func (b *Batch) resetsWait() bool {
	answers := func(l *ir.Link) bool { return l.OnPost != nil }
	sums := func(f *firer) bool { return f.group.Firing.Reset != nil && f.group.Firing.Reset.Sums() }
	return slices.ContainsFunc(b.model.Links, answers) || slices.ContainsFunc(b.firers, sums)
}

// resetAll resets on one core.
func (b *Batch) resetAll() error {
	for k := range b.crew.members[0].resetters {
		r := &b.crew.members[0].resetters[k]
		if err := r.reset(r.firer.fired); err != nil {
			return err
		}
	}
	return nil
}

// resetOwn resets the member's targets.
func (m *member) resetOwn() error {
	for k := range m.resetters {
		r := &m.resetters[k]
		if err := r.reset(among(r.firer.fired, m.inboxes[r.firer.group.Domain])); err != nil {
			return err
		}
	}
	return nil
}

// among returns those of some sorted lanes that lie in a span.
func among(lanes []int32, span team.Span) []int32 {
	if len(lanes) == 0 || span.Has(int(lanes[0])) && span.Has(int(lanes[len(lanes)-1])) {
		return lanes
	}
	lo, _ := slices.BinarySearch(lanes, int32(span.Lo))
	hi, _ := slices.BinarySearch(lanes, int32(span.Hi))
	return lanes[lo:hi]
}

// reset resets each of some sorted lanes as often as it stands there.
func (r *resetter) reset(lanes []int32) error {
	if len(lanes) > 0 && r.firer.group.Firing.Threshold != nil {
		return r.resetOnce(lanes)
	}
	for ; len(lanes) > 0; lanes = r.again {
		r.split(lanes)
		if err := r.resetOnce(r.once); err != nil {
			return err
		}
	}
	return nil
}

// split puts each of some sorted lanes in once, and its repeats in again, which lanes may be.
func (r *resetter) split(lanes []int32) {
	r.once = r.once[:0]
	r.again = r.again[:0]
	for _, lane := range lanes {
		if n := len(r.once); n > 0 && r.once[n-1] == lane {
			r.again = append(r.again, lane)
		} else {
			r.once = append(r.once, lane)
		}
	}
}

func (r *resetter) resetOnce(lanes []int32) error {
	extra, err := r.actor.act(lanes)
	if err == nil {
		r.firer.trigger.afterReset(lanes, extra)
	}
	return err
}
