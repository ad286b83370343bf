package engine

import (
	"math"
	"slices"

	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A timeline is the steps at which the windows of a batch open and close.
type timeline struct {
	events []event // that are still to come, in order
	own    *settings
}

// A track is one window in one trial.
type track struct {
	*window
	trial int
	spans []span
	on    []int // the pulses that are
}

type event struct {
	step  int
	track *track
	pulse int
	opens bool
}

func (r *run) listEvents() error {
	r.own = &settings{d: r.design, clock: r.settled.clock, total: r.settled.total, sizes: r.settled.sizes}
	for b, trial := range r.trials {
		r.own.values = trial.Values
		if err := r.own.checkTrial(); err != nil {
			return err
		}
		for _, w := range r.windows {
			spans, err := w.spans(r.own, trial.Seed)
			if err != nil {
				return err
			}
			t := &track{window: w, trial: b, spans: spans}
			for k, s := range spans {
				if s.start < s.stop {
					r.events = append(r.events, event{s.start, t, k, true}, event{s.stop, t, k, false})
				}
			}
		}
	}
	slices.SortStableFunc(r.events, func(a, b event) int { return a.step - b.step })
	return nil
}

func (t *timeline) nextEvent() int {
	if len(t.events) == 0 {
		return math.MaxInt
	}
	return t.events[0].step
}

// switchWindows opens and closes what is due, and updates all that follows from it.
func (r *run) switchWindows() error {
	for ; r.nextEvent() == r.now; r.events = r.events[1:] {
		e := r.events[0]
		r.m.Column(r.clampDue)[e.track.trial] = 1
		if t := e.track; e.opens {
			t.on = append(t.on, e.pulse)
		} else {
			t.on = slices.DeleteFunc(t.on, func(k int) bool { return k == e.pulse })
		}
		if len(r.events) > 1 && r.events[1].track == e.track && r.events[1].step == e.step {
			continue
		}
		if err := r.setLevel(e.track); err != nil {
			return err
		}
	}
	if err := r.m.Update(sym.Event); err != nil {
		return err
	}
	for _, t := range r.trains {
		if t.expectation != none {
			continue
		}
		if err := r.setMeans(t); err != nil {
			return err
		}
	}
	if r.now == 0 {
		machine.Fill(r.m.Column(r.clampDue), 1)
		if err := r.m.Run(r.start); err != nil {
			return err
		}
	}
	return r.applyClamps()
}

func (r *run) setLevel(t *track) error {
	level := r.m.Of(t.level, t.trial)
	clear(level)
	for _, k := range t.on {
		if t.onset != nil {
			r.m.Column(t.onset)[t.trial] = r.own.time(float64(t.spans[k].start))
		}
		if t.rise != nil {
			r.m.Column(t.rise)[t.trial] = r.own.time(float64(t.spans[k].rise))
		}
		if len(t.amplitudes) == 0 {
			machine.Fill(level, 1)
			continue
		}
		amplitude, err := r.amplitude(t, k, len(level))
		if err != nil {
			return err
		}
		for unit, x := range amplitude {
			level[unit] += x
		}
	}
	return nil
}

func (r *run) amplitude(t *track, pulse, units int) ([]float64, error) {
	n := t.amplitudes[min(pulse, len(t.amplitudes)-1)]
	env := expr.Env{Rows: units, Var: func(slot int) []float64 {
		if node := r.refs[slot].node; node != nil {
			return r.m.Of(node, t.trial)
		}
		return []float64{float64(pulse)}
	}}
	if n.Has(expr.Draw) {
		seed := rng.Mix(rng.Named(rng.Mix(r.trials[t.trial].Seed, t.stream), "amplitude"), uint64(pulse))
		for unit := range units {
			env.Keys = append(env.Keys, rng.Mix(seed, uint64(unit)))
		}
	}
	return r.own.evaluator.Eval(n, env)
}
