package step

import (
	"context"
	"fmt"
	"slices"

	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// maxSubsteps bounds the work of one step. More mean that a slope flips to and fro, or that dt is far too long.
const maxSubsteps = 1_000_000

// adapt takes each trial across dt in substeps of its own, and lets conditions act where they become true.
func (b *Batch) adapt(ctx context.Context, observer Observer) error {
	a, m, dt := b.model.Adaptive, b.Machine, b.Network.Clock.Dt
	elapsed := m.Column(a.Elapsed)
	b.open = b.open[:0]
	for trial := range elapsed {
		elapsed[trial] = dt
		if b.counts(trial) {
			elapsed[trial] = 0
			b.open = append(b.open, int32(trial))
		}
	}
	for tries := 1; len(b.open) > 0; tries++ {
		emitted, err := m.RunFor(b.model.Programs.Step, b.open)
		if err != nil {
			return err
		}
		b.open = append(b.open[:0], emitted...)
		if err := b.heedOutcomes(observer, tries); err != nil {
			return err
		}
		b.open = slices.DeleteFunc(b.open, func(trial int32) bool { return elapsed[trial] >= dt })
		if tries%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (b *Batch) heedOutcomes(observer Observer, tries int) error {
	outcomes := b.Machine.Column(b.model.Adaptive.Outcome)
	crossed := false
	for _, trial := range b.open {
		var err error
		switch {
		case outcomes[trial] == ir.Stalled:
			err = b.giveUp(int(trial), "the adaptive step shrank to nothing, as it does where a variable or its slope is not finite,")
		case tries == maxSubsteps:
			err = b.giveUp(int(trial), fmt.Sprintf("the adaptive method took %d steps within one dt of %s, as it does where a slope flips to and fro,",
				maxSubsteps, unit.Second.Format(b.Network.Clock.Dt)))
		}
		if err != nil {
			return err
		}
		crossed = crossed || outcomes[trial] == ir.Crossed
	}
	if !crossed {
		return nil
	}
	return b.cross(observer)
}

func (b *Batch) giveUp(trial int, cause string) error {
	a := b.model.Adaptive
	b.Machine.Column(a.Elapsed)[trial] = b.Network.Clock.Dt
	b.Machine.Column(a.Outcome)[trial] = 0
	return b.diverge(trial, cause)
}

// cross lets the conditions act that have just become true, each at its trial's own time.
func (b *Batch) cross(observer Observer) error {
	a, m := b.model.Adaptive, b.Machine
	for _, f := range b.firers {
		f.fired = f.fired[:0]
		if f.group.Firing.Threshold == nil {
			continue
		}
		if err := f.fire(); err != nil {
			return err
		}
	}
	if err := observer.Spiked(); err != nil {
		return err
	}
	if err := b.resetAll(); err != nil {
		return err
	}
	for k := range b.located {
		if err := b.located[k].act(b); err != nil {
			return err
		}
	}
	copy(m.Column(b.model.ClampDue), m.Column(a.Outcome))
	if err := b.clampDue(); err != nil {
		return err
	}
	err := m.Run(a.Rearm)
	clear(m.Column(a.Outcome))
	return err
}

// appendDue appends the lanes in which a leaf is set.
func (b *Batch) appendDue(lanes []int32, due *sym.Node) []int32 {
	size, column := b.Network.Sizes[due.Domain], b.Machine.Column(due)
	for _, trial := range b.open {
		for lane := int(trial) * size; lane < int(trial+1)*size; lane++ {
			if column[lane] != 0 {
				lanes = append(lanes, int32(lane))
			}
		}
	}
	return lanes
}

// A locatedEvent happens within a step, where the step program has found its condition to become true.
type locatedEvent struct {
	event *ir.Event
	actor actor
	lanes []int32
}

func (e *locatedEvent) act(b *Batch) error {
	e.lanes = b.appendDue(e.lanes[:0], e.event.Due)
	if len(e.lanes) == 0 {
		return nil
	}
	_, err := e.actor.act(e.lanes)
	return err
}

// A locatedThreshold fires units in the same way. Their refractory periods are not rounded.
type locatedThreshold struct {
	batch *Batch
	group *ir.Group
}

func (t locatedThreshold) due(fired []int32) ([]int32, error) {
	return t.batch.appendDue(fired, t.group.Firing.Threshold.Due), nil
}

func (t locatedThreshold) afterReset(lanes []int32, outputs [][]float64) {
	b := t.batch
	gate, periods := b.Machine.Column(t.group.Firing.Threshold.Gate), outputs[1]
	for at, lane := range lanes {
		gate[lane] = b.clocks.step[int(lane)/b.Network.Sizes[t.group.Domain]] + max(0, periods[at])/b.Network.Clock.Dt
	}
}

func (t locatedThreshold) parts() []part {
	return []part{t.batch.leafPart("exact refractory periods of "+t.group.Name, t.group.Firing.Threshold.Gate)}
}

func (b *Batch) adaptiveParts() (all []part) {
	if b.model.Adaptive == nil {
		return nil
	}
	for _, leaf := range b.model.Adaptive.Kept {
		all = append(all, b.leafPart(ofEvent+leaf.Name, leaf))
	}
	for _, e := range b.located {
		all = append(all, drawParts("event "+e.event.Name, b.Network.Sizes[e.event.Domain], e.actor.runs)...)
	}
	return all
}

// SpikeTime returns the time of a trial's spikes that have just been found.
func (b *Batch) SpikeTime(trial int) float64 {
	return b.clocks.start[min(trial, len(b.clocks.start)-1)]
}
