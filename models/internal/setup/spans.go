package setup

import (
	"fmt"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/ir"
)

// maxPulses bounds a train, since each trial of a batch lists its pulses.
const maxPulses = 100_000

// A Span is the steps from Start up to, not including, Stop. Rise is its duration, or a ramp's.
type Span struct{ Start, Stop, Rise int }

// isDrawn reports whether a window's times differ between trials of equal values.
func isDrawn(w *ir.Window) bool {
	times := slices.Concat(w.Starts, w.Durations, []*expr.Node{w.Stop, w.Count})
	return slices.ContainsFunc(times, func(n *expr.Node) bool { return n != nil && n.Has(expr.Draw) })
}

// Spans lists a window's pulses in the trial that has a seed.
func (s *Settings) Spans(w *ir.Window, seed uint64) ([]Span, error) {
	seed = rng.Mix(seed, w.Stream)
	count := max(len(w.Starts), len(w.Durations), len(w.Amplitudes), 1)
	if w.Count != nil {
		s.key = rng.Named(seed, "count")
		count = s.Whole(w.Count, "count", 0, maxPulses)
	}
	var spans []Span
	for pulse := 0; pulse < count && s.err == nil; pulse++ {
		on := s.span(w, seed, pulse)
		s.checkSpan(w, on)
		spans = append(spans, on)
	}
	return spans, s.err
}

func (s *Settings) span(w *ir.Window, seed uint64, pulse int) Span {
	s.pulse = pulse
	choose := func(part string, list ...*expr.Node) (*expr.Node, string) {
		s.key = rng.Mix(rng.Named(seed, part), uint64(pulse))
		return list[min(pulse, len(list)-1)], fmt.Sprintf("the %s of %s", part, w.What)
	}
	on := Span{Stop: s.Total + 1}
	if len(w.Starts) > 0 {
		on.Start = s.steps(choose("start", w.Starts...))
	}
	if len(w.Durations) > 0 {
		on.Rise = s.length(choose("duration", w.Durations...))
		if w.Rise == nil {
			on.Stop = on.Start + on.Rise
		}
	}
	if w.Stop != nil {
		on.Stop = s.steps(choose("stop", w.Stop))
	}
	return on
}

func (s *Settings) checkSpan(w *ir.Window, on Span) {
	switch {
	case w.MustAct && (on.Stop <= on.Start || on.Start >= s.Total):
		s.keep(diag.Errorf(w.Pos, "this perturbation would never act: it starts at %s, which is not before both its stop and the end of the trial", s.Clock.describe(on.Start)))
	case w.Stop != nil && on.Stop < on.Start:
		s.Fail(w.Stop.Pos, "%s stops before it starts", w.What)
	case w.Rise != nil && on.Rise == 0:
		s.Fail(w.Pos, "a ramp needs a duration of at least one step")
	}
}
