package engine

import (
	"fmt"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/sym"
)

// A window is the times at which a stimulus or a perturbation is on. They may
// differ between the trials of a batch.
type window struct {
	pos    diag.Pos
	what   string
	stream uint64

	// A list has one expression for each pulse, or one for all.
	starts, durations, amplitudes []*expr.Node
	stop, count                   *expr.Node
	mustAct                       bool // a perturbation, which may not fall outside the trial

	// level is the sum of the amplitudes that are on, or else 1 while on.
	level *sym.Node
	// onset is the time at which it came on, and rise a ramp's duration; either may be nil.
	onset, rise *sym.Node
}

// maxPulses bounds a train, since each trial of a batch lists its pulses.
const maxPulses = 100_000

func (d *design) addWindow(w *window, domain sym.Domain) {
	w.level = d.plan.Leaf("level", domain, sym.Event)
	d.windows = append(d.windows, w)
}

func (w *window) checkTimes(at place, starts, durations []spec.Expr, stop, count spec.Expr) error {
	var first error
	check := func(src spec.Expr, want unit.Unit, what string) *expr.Node {
		if !src.Given() || first != nil {
			return nil
		}
		var n *expr.Node
		n, first = at.scope().CheckAs(src, want, what)
		return n
	}
	for _, src := range starts {
		if src.Given() {
			w.starts = append(w.starts, check(src, unit.Second, "start"))
		}
	}
	for _, src := range durations {
		w.durations = append(w.durations, check(src, unit.Second, "duration"))
	}
	w.stop = check(stop, unit.Second, "stop")
	at.locals = nil
	w.count = check(count, unit.None, "count")
	return first
}

// A span is the steps from start up to, not including, stop.
type span struct{ start, stop, rise int }

// spans lists the window's pulses in one trial.
func (w *window) spans(s *settings, seed uint64) ([]span, error) {
	seed = rng.Mix(seed, w.stream)
	count := max(len(w.starts), len(w.durations), len(w.amplitudes), 1)
	if w.count != nil {
		s.key = rng.Named(seed, "count")
		count = s.whole(w.count, "count", 0, maxPulses)
	}
	var spans []span
	for k := 0; k < count && s.err == nil; k++ {
		s.pulse = k
		steps := func(list []*expr.Node, part string) int {
			s.key = rng.Mix(rng.Named(seed, part), uint64(k))
			return s.steps(list[min(k, len(list)-1)], fmt.Sprintf("the %s of %s", part, w.what), part == "duration")
		}
		on := span{stop: s.total + 1}
		if len(w.starts) > 0 {
			on.start = steps(w.starts, "start")
		}
		if len(w.durations) > 0 {
			if on.rise = steps(w.durations, "duration"); w.rise == nil {
				on.stop = on.start + on.rise
			}
		}
		if w.stop != nil {
			on.stop = steps([]*expr.Node{w.stop}, "stop")
		}
		switch {
		case s.err != nil:
		case w.mustAct && (on.stop <= on.start || on.start >= s.total):
			return nil, diag.Errorf(w.pos, "this perturbation would never act: it starts at %s, which is not before both its stop and the end of the trial", s.describe(on.start))
		case w.stop != nil && on.stop < on.start:
			return nil, diag.Errorf(w.stop.Pos, "%s stops before it starts", w.what)
		case w.rise != nil && on.rise == 0:
			return nil, diag.Errorf(w.pos, "a ramp needs a duration of at least one step")
		}
		spans = append(spans, on)
	}
	return spans, s.err
}
