package setup

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/method"
	"linger/internal/sim"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// Limits, far above what fits in a day's run or a computer's memory.
const (
	maxSteps    = 1e12
	maxUnits    = 100_000_000
	maxSynapses = 20e9
)

// stillStep stands for dt where no time passes and none is given, to tell whether a stimulus is on at t = 0.
const stillStep = 1e-6

// Settings evaluates what is settled before a trial starts. It keeps the first
// error, after which it returns harmless numbers. It serves one goroutine.
type Settings struct {
	Model *ir.Model
	Clock Clock
	Cut   sim.Cut
	Total int   // the step at which a trial ends
	Sizes []int // by domain

	design *Design
	values []float64
	seed   uint64 // the network's
	pulse  int    // k, while a train's times are evaluated
	key    uint64 // for draws

	evaluator expr.Evaluator
	moved     []sim.Moved // the times that rounding has moved
	err       error
}

// Settle finds a setup's step, length and sizes.
func (d *Design) Settle(setup sim.Setup) (*Settings, error) {
	m := d.Model
	s := &Settings{Model: m, Clock: newClock(stillStep), Cut: setup.Cut, Sizes: make([]int, len(m.Groups)), design: d, values: setup.Values, seed: setup.NetworkSeed}
	if err := s.settleClock(setup.Dt); err != nil {
		return nil, err
	}
	if m.Simulated() {
		s.Total = s.Cut.Origin + s.length(m.Duration, "duration")
	}
	s.Sizes[0] = 1
	for _, g := range m.Populations() {
		s.Sizes[g.Domain] = s.Whole(g.Size, "the size of "+g.Name, 1, maxUnits)
	}
	s.sizeSynapses()
	return s, s.err
}

// settleClock takes the step from a sweep axis, unless that is 0.
func (s *Settings) settleClock(swept float64) error {
	m := s.Model
	switch {
	case swept != 0:
		s.Clock = newClock(swept)
	case m.Dt != nil:
		dt := s.Number(m.Dt)
		if !(dt > 0 && Finite(dt)) {
			s.Fail(m.Dt.Pos, "dt must be above 0, but is %s", unit.Second.Format(dt))
			return s.err
		}
		s.Clock = newClock(dt)
	case m.Simulated():
		return diag.Errorf(m.Pos, "a simulation needs a time step").Hint("add, for example, dt: 0.1 ms")
	}
	return nil
}

// With returns new settings for the values of one trial, which must shape a batch as these do.
func (s *Settings) With(values []float64) *Settings {
	return &Settings{Model: s.Model, Clock: s.Clock, Cut: s.Cut, Total: s.Total, Sizes: s.Sizes, design: s.design, values: values}
}

// Err returns the first mistake.
func (s *Settings) Err() error { return s.err }

// Fail notes a mistake.
func (s *Settings) Fail(pos diag.Pos, format string, args ...any) {
	s.keep(diag.Errorf(pos, format, args...))
}

func (s *Settings) keep(err error) {
	if s.err == nil {
		s.err = err
	}
}

// known returns the number that a ref stands for, if it is settled.
func (s *Settings) known(r ir.Ref) (float64, bool) {
	if r.Role == ir.PulseIndex {
		return float64(s.pulse), true
	}
	if k := slices.IndexFunc(s.Model.Values, func(v ir.Value) bool { return v.Leaf == r.Node }); k >= 0 {
		return s.values[k], true
	}
	if k := slices.IndexFunc(s.Model.Groups, func(g *ir.Group) bool { return g.Count == r.Node }); k >= 0 {
		return float64(s.Sizes[k]), true
	}
	return s.Clock.Dt, r.Node == s.Model.Clock.Dt
}

// simple reports whether n is one settled number.
func (s *Settings) simple(n *expr.Node) bool {
	unknown := func(r ir.Ref) bool {
		_, known := s.known(r)
		return !known
	}
	return !n.Has(expr.Draw) && !slices.ContainsFunc(ir.RefsOf(s.Model.Refs, n), unknown)
}

// Number evaluates an expression of settled numbers.
func (s *Settings) Number(n *expr.Node) float64 {
	if n.Op == expr.Const {
		return n.Value
	}
	out, err := s.evaluator.Eval(n, expr.Env{Rows: 1, Keys: []uint64{s.key}, Var: func(slot int) []float64 {
		x, _ := s.known(s.Model.Refs[slot])
		return []float64{x}
	}})
	if err != nil {
		s.keep(err)
		return 0
	}
	return out[0]
}

// Whole evaluates a whole number within bounds. It forgives the rounding of 0.8*N.
func (s *Settings) Whole(n *expr.Node, what string, least, most int) int {
	x := s.Number(n)
	near := math.Round(x)
	isWhole := math.Abs(x-near) <= 1e-12*math.Abs(near)
	if !isWhole || near < float64(least) || near > float64(most) {
		s.Fail(n.Pos, "%s must be a whole number from %d to %d, but is %g", what, least, most, x)
		return least
	}
	return int(near)
}

// steps evaluates a time.
func (s *Settings) steps(n *expr.Node, what string) int { return s.round(s.Number(n), n.Pos, what) }

// length evaluates a length of time, which may not round to nothing.
func (s *Settings) length(n *expr.Node, what string) int {
	t := s.Number(n)
	steps := s.round(t, n.Pos, what)
	if steps == 0 && t > 0 {
		s.Fail(n.Pos, "%s is %s, which is less than half of dt (%s)", what, unit.Second.Format(t), s.Clock.describe(1))
	}
	return steps
}

func (s *Settings) round(t float64, pos diag.Pos, what string) int {
	steps := s.Clock.Nearest(t)
	switch {
	case !(t >= 0):
		s.Fail(pos, "%s must be 0 or more, but is %s", what, unit.Second.Format(t))
		return 0
	case steps > maxSteps:
		s.Fail(pos, "%s is %.3g steps of dt; the limit is %.0g", what, steps, maxSteps)
		return 0
	}
	to := s.Clock.Time(steps)
	listed := func(m sim.Moved) bool { return m.What == what }
	if math.Abs(to-t) > 1e-6*s.Clock.Dt && !slices.ContainsFunc(s.moved, listed) {
		s.moved = append(s.moved, sim.Moved{What: what, From: t, To: to})
	}
	return int(steps)
}

// CheckTrial finds the mistakes in one trial's values that no window does.
func (s *Settings) CheckTrial() error {
	for _, g := range s.Model.Groups {
		for _, n := range g.Silenced {
			if f := s.Number(n); !(0 <= f && f <= 1) {
				s.Fail(n.Pos, "the fraction to silence must be from 0 to 1, but is %g", f)
			}
		}
		if g.Firing == nil || g.Firing.Threshold == nil || !s.Model.Simulated() {
			continue
		}
		if period := g.Firing.Threshold.Refractory; period != nil && s.simple(period) && s.Model.Adaptive == nil {
			s.steps(period, "the refractory period of "+g.Name)
		}
	}
	s.checkPeriods()
	s.checkTolerance()
	return s.err
}

func (s *Settings) checkTolerance() {
	a := s.Model.Adaptive
	if a == nil || a.Tolerance == nil {
		return
	}
	if x := s.Number(a.Tolerance); !(method.LeastTolerance <= x && x <= method.MostTolerance) {
		s.Fail(a.Tolerance.Pos, "tolerance must be from %g to %g, but is %g", method.LeastTolerance, method.MostTolerance, x)
	}
}

// Times checks the times of one point, and lists those that rounding moves.
func (d *Design) Times(setup sim.Setup) ([]sim.Moved, error) {
	s, err := d.Settle(setup)
	if err != nil || !d.Model.Simulated() {
		return nil, err
	}
	for _, w := range d.Model.Windows {
		if isDrawn(w) {
			continue
		}
		if _, err := s.Spans(w, 0); err != nil {
			return nil, err
		}
	}
	for _, l := range d.Model.Links {
		s.uniformDelay(l)
	}
	for _, r := range d.Model.Records {
		s.Schedule(r)
	}
	err = s.CheckTrial()
	return s.moved, err
}

// Dimension counts the moving variables of all units.
func (s *Settings) Dimension() int {
	n := 0
	for domain, size := range s.Sizes {
		n += size * len(s.Model.Groups[domain].Moving())
	}
	return n
}
