package step

import (
	"math"
	"slices"

	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
)

// A timeline is the steps at which the windows of a batch open and close.
type timeline struct {
	events    []event // that are still to come, in order
	settings  *setup.Settings
	evaluator expr.Evaluator
}

// A track is one window in one trial.
type track struct {
	window *ir.Window
	trial  int
	spans  []setup.Span
	on     []int // the pulses that are
}

type event struct {
	step  int
	track *track
	pulse int
	opens bool
}

func (b *Batch) listEvents() error {
	t := &b.timeline
	for k, trial := range b.Trials {
		t.settings = b.Network.Settings(trial)
		if err := t.settings.CheckTrial(); err != nil {
			return err
		}
		for _, w := range b.model.Windows {
			spans, err := t.settings.Spans(w, trial.Seed)
			if err != nil {
				return err
			}
			b.noticeMissed(k, w, spans)
			t.add(&track{window: w, trial: k, spans: spans})
		}
	}
	slices.SortStableFunc(t.events, func(a, b event) int { return a.step - b.step })
	return nil
}

func (t *timeline) add(track *track) {
	for pulse, s := range track.spans {
		if s.Start < s.Stop {
			t.events = append(t.events, event{s.Start, track, pulse, true}, event{s.Stop, track, pulse, false})
		}
	}
}

func (t *timeline) next() int {
	if len(t.events) == 0 {
		return math.MaxInt
	}
	return t.events[0].step
}

// pop applies the next event to its track. It reports whether that is the track's last at its step.
func (t *timeline) pop() (event, bool) {
	e := t.events[0]
	t.events = t.events[1:]
	if e.opens {
		e.track.on = append(e.track.on, e.pulse)
	} else {
		e.track.on = slices.DeleteFunc(e.track.on, func(pulse int) bool { return pulse == e.pulse })
	}
	return e, t.next() != e.step || t.events[0].track != e.track
}

// switchWindows opens and closes what is due, and updates all that follows from it but the clamps.
func (b *Batch) switchWindows() error {
	b.workOffBacklogs()
	for b.timeline.next() <= b.now {
		e, last := b.timeline.pop()
		b.Machine.Column(b.model.ClampDue)[e.track.trial] = 1
		if !last {
			continue
		}
		if err := b.setLevel(e.track); err != nil {
			return err
		}
	}
	if err := b.Machine.Update(sym.Event); err != nil {
		return err
	}
	if b.memory != nil {
		b.memory.Recall()
	}
	for _, c := range b.carriers {
		c.followCoefficients()
	}
	return b.updateTrains()
}

func (b *Batch) setLevel(t *track) error {
	m, w := b.Machine, t.window
	level := m.Of(w.Level, t.trial)
	clear(level)
	for _, pulse := range t.on {
		if w.Onset != nil {
			m.Column(w.Onset)[t.trial] = b.Network.Clock.At(t.spans[pulse].Start)
		}
		if w.Rise != nil {
			m.Column(w.Rise)[t.trial] = b.Network.Clock.At(t.spans[pulse].Rise)
		}
		if len(w.Amplitudes) == 0 {
			machine.Fill(level, 1)
			continue
		}
		amplitude, err := b.amplitude(t, pulse, len(level))
		if err != nil {
			return err
		}
		for unit, x := range amplitude {
			level[unit] += x
		}
	}
	return nil
}

func (b *Batch) amplitude(t *track, pulse, units int) ([]float64, error) {
	w := t.window
	n := w.Amplitudes[min(pulse, len(w.Amplitudes)-1)]
	env := expr.Env{Rows: units, Var: func(slot int) []float64 {
		if node := b.model.Refs[slot].Node; node != nil {
			return b.Machine.Of(node, t.trial)
		}
		return []float64{float64(pulse)}
	}}
	if n.Has(expr.Draw) {
		seed := rng.Mix(rng.Named(rng.Mix(b.Trials[t.trial].Seed, w.Stream), "amplitude"), uint64(pulse))
		for unit := range units {
			env.Keys = append(env.Keys, rng.Mix(seed, uint64(unit)))
		}
	}
	return b.timeline.evaluator.Eval(n, env)
}
