package engine

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/unit"
)

// A clock converts between times and steps.
//
// It multiplies in decimal, so that the time of step 3000 of 0.1 ms is the
// float that a user gets by typing 0.3.
type clock struct {
	dt           float64
	digits, over float64 // dt is digits/over, both whole, where floats can hold them
}

func newClock(dt float64) clock {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(dt, 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	digits, _ := strconv.ParseFloat(mantissa, 64)
	e, _ := strconv.Atoi(exponent)
	if places := len(mantissa) - 1 - e; 0 <= places && places <= 22 && len(mantissa) < 10 {
		return clock{dt, digits, math.Pow10(places)}
	}
	return clock{dt, dt, 1}
}

func (c clock) time(steps float64) float64 { return steps * c.digits / c.over }

// nearest rounds a time to steps. A time that is half way in decimal goes up.
func (c clock) nearest(t float64) float64 { return math.Floor(float64(t/c.dt*(1+1e-14)) + 0.5) }

// Limits, far above what fits in a day's run or a computer's memory.
const (
	maxSteps    = 1e12
	maxUnits    = 100_000_000
	maxSynapses = 20e9
)

// stillStep stands for dt where no time passes and none is given, to tell whether a stimulus is on at t = 0.
const stillStep = 1e-6

// settings evaluates what is settled before a trial starts. It keeps the first
// error, after which it returns harmless numbers.
type settings struct {
	d      *design
	values []float64
	clock
	total int   // steps of a whole trial
	sizes []int // by domain
	pulse int
	key   uint64 // for draws

	evaluator expr.Evaluator
	moved     *[]sim.Moved // collects the times that rounding moves, if not nil
	err       error
}

func (d *design) settle(setup sim.Setup, moved *[]sim.Moved) (*settings, error) {
	s := &settings{d: d, values: setup.Values, sizes: make([]int, len(d.groups)), moved: moved, clock: newClock(stillStep)}
	if d.simulated() || setup.Dt != 0 || d.dtExpr != nil {
		dt, pos := setup.Dt, d.Protocol.Pos
		if dt == 0 && d.dtExpr == nil {
			return nil, diag.Errorf(d.model.Pos, "a simulation needs a time step").Hint("add, for example, dt: 0.1 ms")
		}
		if dt == 0 {
			dt, pos = s.number(d.dtExpr), d.dtExpr.Pos
		}
		if !(0 < dt && dt < infinity) {
			s.fail(pos, "dt must be above 0, but is %s", unit.Second.Format(dt))
			return nil, s.err
		}
		s.clock = newClock(dt)
	}
	if d.simulated() {
		s.total = s.steps(d.duration, "duration", true)
	}
	s.sizes[0] = 1
	for _, gr := range d.groups[1:] {
		s.sizes[gr.domain] = s.whole(gr.sizeExpr, "the size of "+gr.name, 1, maxUnits)
	}
	return s, s.err
}

func (s *settings) fail(pos diag.Pos, format string, args ...any) {
	if s.err == nil {
		s.err = diag.Errorf(pos, format, args...)
	}
}

// known returns the number that a ref stands for, if it is settled.
func (s *settings) known(r ref) (float64, bool) {
	if r.role == pulseIndex {
		return float64(s.pulse), true
	}
	if k := slices.IndexFunc(s.d.values, func(v *value) bool { return v.leaf == r.node }); k >= 0 {
		return s.values[k], true
	}
	if k := slices.IndexFunc(s.d.groups, func(gr *group) bool { return gr.size == r.node }); k >= 0 {
		return float64(s.sizes[k]), true
	}
	return s.dt, r.node == s.d.dt
}

// simple reports whether n is one settled number.
func (s *settings) simple(n *expr.Node) bool {
	return !n.Has(expr.Draw) && !slices.ContainsFunc(s.d.refsOf(n), func(r ref) bool {
		_, ok := s.known(r)
		return !ok
	})
}

func (s *settings) number(n *expr.Node) float64 {
	if n.Op == expr.Const {
		return n.Value
	}
	out, err := s.evaluator.Eval(n, expr.Env{Rows: 1, Keys: []uint64{s.key}, Var: func(slot int) []float64 {
		x, _ := s.known(s.d.refs[slot])
		return []float64{x}
	}})
	if err != nil {
		if s.err == nil {
			s.err = err
		}
		return 0
	}
	return out[0]
}

// whole evaluates a whole number within bounds. It forgives the rounding of 0.8*N.
func (s *settings) whole(n *expr.Node, what string, least, most int) int {
	x := s.number(n)
	near := math.Round(x)
	if !(math.Abs(x-near) <= 1e-12*math.Abs(near) && float64(least) <= near && near <= float64(most)) {
		s.fail(n.Pos, "%s must be a whole number from %d to %d, but is %g", what, least, most, x)
		return least
	}
	return int(near)
}

// steps evaluates a time. A length of time may not round to nothing.
func (s *settings) steps(n *expr.Node, what string, length bool) int {
	t := s.number(n)
	steps := s.round(t, n.Pos, what)
	if length && steps == 0 && t > 0 {
		s.fail(n.Pos, "%s is %s, which is less than half of dt (%s)", what, unit.Second.Format(t), s.describe(1))
	}
	return steps
}

func (s *settings) round(t float64, pos diag.Pos, what string) int {
	steps := s.nearest(t)
	switch {
	case !(t >= 0):
		s.fail(pos, "%s must be 0 or more, but is %s", what, unit.Second.Format(t))
		return 0
	case steps > maxSteps:
		s.fail(pos, "%s is %.3g steps of dt; the limit is %.0g", what, steps, maxSteps)
		return 0
	}
	if to := s.time(steps); s.moved != nil && math.Abs(to-t) > 1e-6*s.dt &&
		!slices.ContainsFunc(*s.moved, func(m sim.Moved) bool { return m.What == what }) {
		*s.moved = append(*s.moved, sim.Moved{What: what, From: t, To: to})
	}
	return int(steps)
}

func (s *settings) describe(steps int) string { return unit.Second.Format(s.time(float64(steps))) }

// checkTrial finds the mistakes in one trial's values that no window does.
func (s *settings) checkTrial() error {
	for _, gr := range s.d.groups {
		for _, n := range gr.fractions {
			if f := s.number(n); !(0 <= f && f <= 1) {
				s.fail(n.Pos, "the fraction to silence must be from 0 to 1, but is %g", f)
			}
		}
		if gr.refractory != nil && s.d.simulated() && s.simple(gr.refractory) {
			s.steps(gr.refractory, "the refractory period of "+gr.name, false)
		}
	}
	return s.err
}

func (d *design) Times(setup sim.Setup) ([]sim.Moved, error) {
	var moved []sim.Moved
	s, err := d.settle(setup, &moved)
	if err != nil || !d.simulated() {
		return nil, err
	}
	for _, w := range d.windows {
		if slices.ContainsFunc(slices.Concat(w.starts, w.durations, []*expr.Node{w.stop, w.count}), func(n *expr.Node) bool { return n != nil && n.Has(expr.Draw) }) {
			continue
		}
		if _, err := w.spans(s, 0); err != nil {
			return nil, err
		}
	}
	for _, l := range d.links {
		l.uniformDelay(s)
	}
	for _, r := range d.records {
		r.schedule(s)
	}
	return moved, s.checkTrial()
}
