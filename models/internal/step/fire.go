package step

import (
	"math"
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// A firer finds and resets the units of one population that fire in a step.
type firer struct {
	batch   *Batch
	group   *ir.Group
	trigger trigger
	runs    []uint64 // by lane: how often it has been reset, where draws need that
	fired   []int32  // lanes, in order; a lane stands once for each of its spikes
	tally   *tally   // nil if nothing counts them
}

// A trigger is one way to fire.
type trigger interface {
	// due appends the lanes that fire in the step in hand.
	due(fired []int32) ([]int32, error)
	// afterReset takes the extra values of the reset.
	afterReset(lanes []int32, outputs [][]float64)
	parts() []part
}

func (b *Batch) newFirer(g *ir.Group) (f *firer, err error) {
	f = &firer{batch: b, group: g, tally: b.newTally(g)}
	if g.Firing.Reset != nil && g.Firing.Reset.Draws() {
		f.runs = make([]uint64, b.Machine.Lanes(g.Domain))
	}
	switch {
	case g.Firing.Threshold != nil && b.model.Adaptive != nil:
		f.trigger = locatedThreshold{b, g}
	case g.Firing.Threshold != nil:
		f.trigger = b.newThreshold(g)
	case g.Firing.Poisson != nil:
		f.trigger = b.newPoisson(g)
	case g.Firing.Train != nil:
		f.trigger, err = b.newTrain(g)
	default:
		f.trigger = b.newReplay(g)
	}
	return f, err
}

func (b *Batch) firer(g *ir.Group) *firer {
	if k := slices.IndexFunc(b.firers, func(f *firer) bool { return f.group == g }); k >= 0 {
		return b.firers[k]
	}
	return nil
}

// Fired returns the lanes of a spiking population that fired in the last step, once for each spike.
func (b *Batch) Fired(g *ir.Group) []int32 { return b.firer(g).fired }

func (f *firer) fire() (err error) {
	f.fired, err = f.trigger.due(f.fired[:0])
	if f.tally != nil {
		f.tally.add(f.fired)
	}
	return err
}

// A threshold fires the units whose condition has become true.
type threshold struct {
	batch *Batch
	group *ir.Group
	// spent is, for a unit whose condition has held ever since its last spike, the
	// next step. If the condition fails there, it falls behind and means nothing.
	spent []int
}

func (b *Batch) newThreshold(g *ir.Group) *threshold {
	t := &threshold{batch: b, group: g, spent: slices.Repeat([]int{-1}, b.Machine.Lanes(g.Domain))}
	b.Machine.Sift(b.model.Programs.Step, g.Domain, t.sift)
	return t
}

// sift keeps those that fire, of some lanes whose condition holds.
func (t *threshold) sift(lanes []int32) []int32 {
	b, rule := t.batch, t.group.Firing.Threshold
	gate, now := b.Machine.Column(rule.Gate), float64(b.now)
	fired := lanes[:0]
	for _, lane := range lanes {
		switch {
		case t.spent[lane] == b.now:
			t.spent[lane]++
			if gate[lane] == now {
				b.notice(int(lane)/b.Network.Sizes[t.group.Domain], rule.Stuck)
			}
		case gate[lane] <= now:
			fired = append(fired, lane)
		}
	}
	return fired
}

func (t *threshold) due(fired []int32) ([]int32, error) {
	return append(fired, t.batch.Machine.Emitted(t.batch.model.Programs.Step, t.group.Domain)...), nil
}

func (t *threshold) afterReset(lanes []int32, outputs [][]float64) {
	b := t.batch
	gate := b.Machine.Column(t.group.Firing.Threshold.Gate)
	holds, period := outputs[0], outputs[1]
	for at, lane := range lanes {
		gate[lane] = float64(b.now + 1)
		if period[at] > 0 {
			gate[lane] += b.Network.Clock.Nearest(period[at])
		}
		if holds[at] != 0 {
			t.spent[lane] = b.now + 1
		}
	}
}

// A replay fires the units that a table or their trains name.
type replay struct {
	batch     *Batch
	group     *ir.Group
	remaining [][]setup.GivenSpike // by trial
	next      int                  // the first step of those
}

func (b *Batch) newReplay(g *ir.Group) *replay {
	r := &replay{batch: b, group: g}
	for k, trial := range b.Trials {
		spikes, listed := b.Network.Given[g.Domain].Of(trial.Number)
		if !listed {
			b.notice(k, g.Firing.Table.Unlisted)
		}
		r.remaining = append(r.remaining, spikes)
	}
	return r
}

func (b *Batch) newTrain(g *ir.Group) (*replay, error) {
	r := &replay{batch: b, group: g}
	for trial := range b.Trials {
		spikes, err := b.Network.Train(g, b.Machine, trial)
		if err != nil {
			return nil, err
		}
		r.remaining = append(r.remaining, spikes)
	}
	return r, nil
}

func (r *replay) due(fired []int32) ([]int32, error) {
	b, stamp := r.batch, r.batch.now+1
	if stamp < r.next {
		return fired, nil
	}
	r.next = math.MaxInt
	for trial, spikes := range r.remaining {
		for ; len(spikes) > 0 && spikes[0].Step <= stamp; spikes = spikes[1:] {
			if s := spikes[0]; s.Step == stamp && b.At(r.group.Silent, trial, s.Unit) == 0 {
				fired = append(fired, int32(trial*b.Network.Sizes[r.group.Domain]+s.Unit))
			}
		}
		r.remaining[trial] = spikes
		if len(spikes) > 0 {
			r.next = min(r.next, spikes[0].Step)
		}
	}
	return fired, nil
}

func (*replay) afterReset([]int32, [][]float64) {}
