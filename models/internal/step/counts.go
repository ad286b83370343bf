package step

import (
	"slices"

	"linger/models/internal/ir"
)

// A tally counts a population's spikes, for the windows of records.
type tally struct {
	batch  *Batch
	group  *ir.Group
	size   int
	counts []float64 // by lane, since time 0
	// recent has, by trial, the spikes that a window may reach back to across a cut: each as its step times size, plus its unit.
	recent [][]float64
}

// newTally returns nil if no record counts the spikes, and no later run can.
func (b *Batch) newTally(g *ir.Group) *tally {
	counts := func(r *ir.Record) bool {
		return slices.ContainsFunc(r.Counted, func(c ir.Counted) bool { return c.Group == g })
	}
	if !b.Network.Saved && !slices.ContainsFunc(b.model.Records, counts) {
		return nil
	}
	return &tally{
		batch: b, group: g, size: b.Network.Sizes[g.Domain],
		counts: make([]float64, b.Machine.Lanes(g.Domain)), recent: make([][]float64, len(b.Trials)),
	}
}

// add counts the spikes of the step in hand.
func (t *tally) add(fired []int32) {
	for _, lane := range fired {
		t.counts[lane]++
	}
	stamp := t.batch.now + 1
	if stamp <= t.batch.Network.Forgets {
		return
	}
	for _, lane := range fired {
		trial, unit := int(lane)/t.size, int(lane)%t.size
		t.recent[trial] = append(t.recent[trial], float64(stamp*t.size+unit))
	}
}

// after returns a trial's recent spikes that are later than a step.
func (t *tally) after(trial, step int) []float64 {
	first, _ := slices.BinarySearch(t.recent[trial], float64((step+1)*t.size))
	return t.recent[trial][first:]
}

func (t *tally) parts() []part {
	return []part{t.batch.columnPart("spikes of "+t.group.Name, t.group.Domain, t.counts), {
		name: "recent spikes of " + t.group.Name,
		save: func(trial int) []float64 { return t.after(trial, t.batch.Network.Forgets) },
		load: func(trial int, saved []float64) { t.recent[trial] = slices.Clone(saved) },
	}}
}

// Counts returns each lane's spikes so far, for a population that some record counts.
func (b *Batch) Counts(g *ir.Group) []float64 { return b.firer(g).tally.counts }

// CountsAt puts into dst the Counts as they were at a step: this one, or, while the batch stands at a cut, an earlier one.
func (b *Batch) CountsAt(dst []float64, g *ir.Group, step int) []float64 {
	t := b.firer(g).tally
	dst = append(dst[:0], t.counts...)
	if step == 0 {
		clear(dst)
		return dst
	}
	for trial := 0; step < b.now && trial < len(t.recent); trial++ {
		for _, spike := range t.after(trial, step) {
			dst[trial*t.size+int(spike)%t.size]--
		}
	}
	return dst
}
