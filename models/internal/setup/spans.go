package setup

import (
	"fmt"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/sim"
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
	isLater := w.Later && on.Start >= s.Total
	switch {
	case w.MustAct && !w.Earlier && s.Cut.Origin > 0 && on.Stop <= s.Cut.Origin:
		s.keep(diag.Errorf(w.Pos, "this perturbation would never act: it stops at %s", s.Clock.describe(on.Stop)).Note("%s", s.clockGoesOn()))
	case w.MustAct && !isLater && (on.Stop <= on.Start || on.Start >= s.Total):
		s.keep(diag.Errorf(w.Pos, "this perturbation would never act: it starts at %s, which is not before both its stop and the end of the trial", s.Clock.describe(on.Start)))
	case w.Stop != nil && on.Stop < on.Start:
		s.Fail(w.Stop.Pos, "%s stops before it starts", w.What)
	case w.Rise != nil && on.Rise == 0:
		s.Fail(w.Pos, "a ramp needs a duration of at least one step")
	}
}

// Stimuli implements sim.Design.
func (d *Design) Stimuli(setup sim.Setup, seed uint64) (intervals []sim.Interval, err error) {
	s, err := d.Settle(setup)
	if err != nil || !d.Model.Simulated() {
		return nil, err
	}
	for _, w := range d.Model.Windows {
		if w.MustAct { // a perturbation
			continue
		}
		spans, err := s.Spans(w, seed)
		if err != nil {
			return nil, err
		}
		for pulse, on := range spans {
			start, stop := max(on.Start, s.Cut.Origin), min(on.Stop, s.Total)
			isBackground := start == s.Cut.Origin && stop == s.Total
			if start < stop && !isBackground && !s.isSilent(w, pulse) {
				intervals = append(intervals, sim.Interval{Start: s.Clock.At(start), Stop: s.Clock.At(stop)})
			}
		}
	}
	return intervals, s.err
}

// isSilent reports whether a pulse's amplitude is known to be 0 for all units.
func (s *Settings) isSilent(w *ir.Window, pulse int) bool {
	if len(w.Amplitudes) == 0 {
		return false
	}
	s.pulse = pulse
	return s.isZero(w.Amplitudes[min(pulse, len(w.Amplitudes)-1)])
}

// isZero sees through a product, as of a strength and a profile over the units.
func (s *Settings) isZero(n *expr.Node) bool {
	switch {
	case s.simple(n):
		return s.Number(n) == 0
	case n.Op == expr.Mul:
		return slices.ContainsFunc(n.Args, s.isZero)
	case n.Op == expr.Div, n.Op == expr.Neg:
		return s.isZero(n.Args[0])
	}
	return false
}
