package step

import (
	"context"
	"slices"

	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
)

// tidyEvery is how many steps pass between two looks for NaN and for negligible values.
const tidyEvery = 64

// pollSeconds is about how often a batch looks for cancellation, and reports its progress.
const pollSeconds = 1e-3

// Run steps until all trials have ended.
func (b *Batch) Run(ctx context.Context, observer Observer) error {
	total := b.Network.Total
	stepCost := b.timeline.settings.StepCost(len(b.Trials)) * float64(len(b.Trials))
	pollEvery := 1 + int(pollSeconds/stepCost)
	nextLook, nextPoll := b.now, b.now
	useful := b.usefulCores()
	defer b.disband()
	for {
		if b.now >= nextLook {
			var err error
			if nextLook, err = b.look(ctx, observer); err != nil {
				return err
			}
		}
		if b.model.Programs.Until != ir.NoProgram {
			if err := b.endEarly(ctx, observer); err != nil {
				return err
			}
		}
		if b.now == total || b.running == 0 {
			return nil
		}
		// The time of a step with spikes or substeps cannot be foreseen.
		if (b.now == nextPoll || len(b.firers) > 0 || b.model.Adaptive != nil) && ctx.Err() != nil {
			return ctx.Err()
		}
		if b.now == nextPoll {
			nextPoll += pollEvery
			observer.Progress(b.Done())
			b.staff(min(useful, observer.Cores()))
		}
		if err := b.advance(ctx, observer); err != nil {
			return err
		}
		b.now++
		b.setClock()
	}
}

// look does what is due between two steps, and returns the next step at which anything is.
func (b *Batch) look(ctx context.Context, observer Observer) (int, error) {
	total := b.Network.Total
	if b.timeline.next() == b.now {
		if err := b.switchWindows(); err != nil {
			return 0, err
		}
		if err := b.clampDue(); err != nil {
			return 0, err
		}
	}
	// Where a trial happens to end changes no value.
	if b.now%tidyEvery == 0 {
		if err := b.Machine.Run(b.model.Programs.Tidy); err != nil {
			return 0, err
		}
	}
	if b.now%tidyEvery == 0 || b.now == total || b.model.MarkDiverged {
		if err := b.findDiverged(); err != nil {
			return 0, err
		}
	}
	due, err := observer.Look(ctx)
	if err != nil {
		return 0, err
	}
	nextTidy := b.now - b.now%tidyEvery + tidyEvery
	return min(due, b.timeline.next(), nextTidy, total), b.clampAtCut()
}

// advance takes one step.
func (b *Batch) advance(ctx context.Context, observer Observer) error {
	if err := b.integrate(ctx, observer); err != nil {
		return err
	}
	if b.memory != nil {
		b.memory.Advance()
	}
	if len(b.firers)+len(b.happenings) == 0 {
		return nil
	}
	machine.Fill(b.clocks.start, b.clocks.end[0]) // spikes and events happen at the end of the step
	for _, f := range b.firers {
		if err := f.fire(); err != nil {
			return err
		}
	}
	if err := b.eachHappening(happening.find); err != nil {
		return err
	}
	if err := observer.Spiked(); err != nil {
		return err
	}
	if err := b.deliver(); err != nil {
		return err
	}
	return b.runLines()
}

func (b *Batch) integrate(ctx context.Context, observer Observer) error {
	if b.model.Adaptive != nil {
		return b.adapt(ctx, observer)
	}
	if err := b.drawNoise(); err != nil {
		return err
	}
	return b.Machine.Run(b.model.Programs.Step)
}

// runLines ends a step with the events and the clamps.
func (b *Batch) runLines() error {
	if err := b.eachHappening(happening.act); err != nil {
		return err
	}
	if err := b.clampAll(); err != nil {
		return err
	}
	return b.eachHappening(happening.settle)
}

func (b *Batch) clampAll() error {
	if b.model.Programs.Clamp != ir.NoProgram {
		machine.Fill(b.Machine.Column(b.model.ClampDue), 1)
	}
	return b.clampDue()
}

// clampDue acts on the trials that are due, so that one trial's events leave the others as they are.
func (b *Batch) clampDue() error {
	if b.model.Programs.Clamp == ir.NoProgram {
		return nil
	}
	err := b.Machine.Run(b.model.Programs.Clamp)
	clear(b.Machine.Column(b.model.ClampDue))
	return err
}

func (b *Batch) findDiverged() error {
	inspect := b.model.Programs.Inspect
	if err := b.Machine.Run(inspect); err != nil {
		return err
	}
	for _, g := range b.model.Groups {
		for _, lane := range b.Machine.Emitted(inspect, g.Domain) {
			if err := b.CheckFinite(int(lane) / b.Network.Sizes[g.Domain]); err != nil {
				return err
			}
		}
	}
	// Variables of synapses that no step touches are looked at only once.
	for trial := 0; b.now == b.Network.Total && trial < len(b.Trials) && len(b.carriers) > 0; trial++ {
		if err := b.CheckFinite(trial); err != nil {
			return err
		}
	}
	return nil
}

// CheckFinite finds out now whether a trial has diverged. That is an error unless such trials are marked.
func (b *Batch) CheckFinite(trial int) error {
	if b.Ended(trial) || b.Diverged(trial) {
		return nil
	}
	b.workOffBacklogs()
	notFinite := func(x float64) bool { return !setup.Finite(x) }
	for _, g := range b.model.Groups {
		for _, v := range g.State {
			if slices.ContainsFunc(b.Machine.Of(v.Leaf, trial), notFinite) {
				return b.diverge(trial, v.Name+" is NaN or infinite")
			}
		}
	}
	return nil
}

func (b *Batch) diverge(trial int, cause string) error {
	if b.Ended(trial) {
		return nil
	}
	b.outcomes[trial].diverged = true
	if b.model.MarkDiverged || b.Trials[trial].Tentative {
		b.notice(trial, b.model.Diverged)
		return nil
	}
	clock := b.Network.Clock
	if b.model.Adaptive != nil { // a shorter dt would not help
		return &sim.Diverged{Trial: trial, Cause: cause, Time: b.clocks.start[trial]}
	}
	return &sim.Diverged{Trial: trial, Cause: cause, Time: clock.At(b.now), Dt: clock.Dt}
}

// endEarly ends the trials in which until holds.
func (b *Batch) endEarly(ctx context.Context, observer Observer) error {
	until := b.model.Programs.Until
	if err := b.Machine.Run(until); err != nil {
		return err
	}
	ending := b.Machine.Emitted(until, sym.Trial)
	if len(ending) == 0 {
		return nil
	}
	for _, trial := range ending {
		if err := b.CheckFinite(int(trial)); err != nil {
			return err
		}
	}
	if err := observer.End(ctx, ending); err != nil {
		return err
	}
	for _, trial := range ending {
		b.end(int(trial))
	}
	return nil
}

func (b *Batch) end(trial int) {
	b.noticeGrowth(trial)
	b.outcomes[trial].ended = true
	b.Machine.Column(b.model.Alive)[trial] = 0
	b.running--
}
