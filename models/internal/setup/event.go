package setup

import (
	"math"

	"linger/internal/diag"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// CheckPeriod refuses a period that would make an event happen more than once in a step.
func (c Clock) CheckPeriod(e *ir.Event, period float64) error {
	if period >= c.Dt*(1-1e-9) {
		return nil
	}
	return diag.Errorf(e.Every.Pos, "every must be dt (%s) or more, but is %s", c.describe(1), unit.Second.Format(period))
}

// TickAfter returns the first step after one that is the nearest to some multiple of a period.
func (c Clock) TickAfter(period float64, step int) float64 {
	period = max(period, c.Dt)
	multiple := max(1, math.Floor(c.At(step)/period))
	for c.Nearest(multiple*period) <= float64(step) {
		multiple++
	}
	return c.Nearest(multiple * period)
}

// checkPeriods checks those that are known without a network.
func (s *Settings) checkPeriods() {
	for _, e := range s.Model.Events {
		if e.Every == nil || !s.simple(e.Every) {
			continue
		}
		period := s.Number(e.Every)
		s.keep(s.Clock.CheckPeriod(e, period))
		if period <= s.Clock.At(s.Total) {
			s.round(period, e.Every.Pos, "every of event "+e.Name)
		}
	}
}
