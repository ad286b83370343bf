// Package step takes a batch of trials through time.
//
// The machine computes what is the same at every step. Go does whatever is an
// event: a spike, a pulse, the end of a trial. What changes as a trial runs is
// listed in one place, state.go, and can be saved and taken up again.
package step

import (
	"context"
	"slices"
	"sync"

	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
)

// An Observer watches a batch. It may run programs that only write leaves of its own.
type Observer interface {
	// Look sees the state between two steps, and returns the next step that it must see.
	Look(ctx context.Context) (next int, err error)
	// Spiked follows each step of a model with spikes, before they arrive and before the resets.
	Spiked() error
	// End sees the last state of the trials that until ends now.
	End(ctx context.Context, trials []int32) error
	sim.Pace
}

// A Batch is some trials under way. It serves one goroutine, and a large trial shares its work with others as it runs.
type Batch struct {
	Network *setup.Network
	Machine *machine.Machine
	Trials  []sim.Trial

	model *ir.Model
	now   int // the step that the state is at
	// clocks has the lanes of the model's clock that are read.
	clocks struct{ start, middle, end, step []float64 }

	crew     crew
	timeline timeline
	noise    []noise
	trains   []train
	firers   []*firer   // of the populations that spike
	carriers []*carrier // of the links that spikes act on
	outcomes []outcome  // by trial
	telling  sync.Mutex // guards their notices
	running  int        // the trials that have not ended

	memory     *past.Memory // nil without delays
	happenings []happening  // by event of the model

	// Under an adaptive method.
	open    []int32 // the trials that have not crossed the step in hand
	located []locatedEvent

	lateResets  bool // they wait for all cores
	clampsAtCut bool // are still to act
}

// An outcome is what has become of a trial.
type outcome struct {
	ended, diverged bool
	notices         []ir.Notice
}

// Begin returns a batch at its initial state.
func Begin(n *setup.Network, trials []sim.Trial) (*Batch, error) {
	b, err := newBatch(n, trials)
	if err != nil {
		return nil, err
	}
	if err := b.beginMemory(); err != nil {
		return nil, err
	}
	if err := b.switchWindows(); err != nil {
		return nil, err
	}
	if err := b.Machine.Run(b.model.Programs.Start); err != nil {
		return nil, err
	}
	return b, b.clampAll()
}

func newBatch(n *setup.Network, trials []sim.Trial) (*Batch, error) {
	m, err := n.Machine(trials)
	if err != nil {
		return nil, err
	}
	b := &Batch{Network: n, Machine: m, Trials: trials, model: n.Model, outcomes: make([]outcome, len(trials)), running: len(trials)}
	if err := b.listEvents(); err != nil {
		return nil, err
	}
	b.bindClocks()
	b.setClock()
	if b.model.Alive != nil {
		machine.Fill(m.Column(b.model.Alive), 1)
	}
	b.startNoise()
	if err := b.startSpikes(); err != nil {
		return nil, err
	}
	b.laySheets()
	if err := b.startEvents(); err != nil {
		return nil, err
	}
	if b.model.Delays != nil {
		if b.memory, err = n.Memory(m); err != nil {
			return nil, err
		}
	}
	b.lateResets = b.resetsWait()
	b.share()
	return b, nil
}

func (b *Batch) startSpikes() error {
	for _, g := range b.model.Groups {
		if g.Firing == nil {
			continue
		}
		f, err := b.newFirer(g)
		if err != nil {
			return err
		}
		b.firers = append(b.firers, f)
	}
	for _, l := range b.model.Links {
		if l.Carries() || l.OnPost != nil || l.Variables != nil {
			b.carriers = append(b.carriers, b.newCarrier(l))
		}
	}
	return nil
}

// bindClocks finds the clock's lanes. Kernels read the first alone.
func (b *Batch) bindClocks() {
	lanes := func(leaf *sym.Node) []float64 {
		if b.model.CallsGo || b.model.Adaptive != nil || b.feeds(leaf) {
			return b.Machine.Column(leaf)
		}
		return b.Machine.Column(leaf)[:1]
	}
	clock := b.model.Clock
	b.clocks.start = lanes(clock.Start)
	b.clocks.middle = lanes(clock.Middle)
	b.clocks.end = lanes(clock.End)
	b.clocks.step = lanes(clock.Step)
}

// feeds reports whether some on_post is given a leaf's column.
func (b *Batch) feeds(leaf *sym.Node) bool {
	return slices.ContainsFunc(b.model.Links, func(l *ir.Link) bool {
		return l.OnPost != nil && slices.Contains(l.OnPost.Feeds, ir.Feed{Column: leaf, Side: ir.Post})
	})
}

func (b *Batch) setClock() {
	n, clock := float64(b.now), b.Network.Clock
	machine.Fill(b.clocks.start, clock.Time(n))
	machine.Fill(b.clocks.middle, clock.Time(n+0.5))
	machine.Fill(b.clocks.end, clock.Time(n+1))
	machine.Fill(b.clocks.step, n)
}

// Now returns the step that the state is at.
func (b *Batch) Now() int { return b.now }

// Done returns the fraction of this run's steps that have been taken.
func (b *Batch) Done() float64 {
	n := b.Network
	return float64(b.now-n.Origin) / float64(n.Total-n.Origin)
}

// Ended reports whether until has ended a trial. Its lanes run on, and mean nothing.
func (b *Batch) Ended(trial int) bool { return b.outcomes[trial].ended }

// Diverged reports whether a trial has been found to diverge.
func (b *Batch) Diverged(trial int) bool { return b.outcomes[trial].diverged }

// Notices returns what a trial has given cause to say so far.
func (b *Batch) Notices(trial int) []ir.Notice {
	b.noticeGrowth(trial)
	return slices.Sorted(slices.Values(slices.Concat(b.model.Always, b.outcomes[trial].notices)))
}

func (b *Batch) notice(trial int, n ir.Notice) {
	if !b.outcomes[trial].ended {
		b.Tell(trial, n)
	}
}

// Tell adds to a trial's notices, even as it ends.
func (b *Batch) Tell(trial int, n ir.Notice) {
	b.telling.Lock()
	defer b.telling.Unlock()
	if o := &b.outcomes[trial]; n != ir.NoNotice && !slices.Contains(o.notices, n) {
		o.notices = append(o.notices, n)
	}
}

// maxGrowth is the exponent beyond which the linearised solution of one step says little of the true one.
const maxGrowth = 2

func (b *Batch) noticeGrowth(trial int) {
	for _, g := range b.model.Groups {
		if g.Growth != nil && slices.Max(b.Machine.Of(g.Growth, trial)) > maxGrowth {
			b.notice(trial, g.TooFast)
		}
	}
}

// At returns one unit's value of a node that has a column, whether or not units differ in it.
func (b *Batch) At(n *sym.Node, trial, unit int) float64 {
	if n.Domain == sym.Trial {
		unit = 0
	}
	return b.Machine.Of(n, trial)[unit]
}
