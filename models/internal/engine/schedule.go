package engine

import (
	"math"
	"slices"

	"linger/internal/spec"
	"linger/internal/unit"
)

// A schedule is the steps at which a record takes its samples, and of which units and trials.
type schedule struct {
	clock
	first, last int // the steps that start and stop leave

	count        int
	listed       []int   // the samples' steps, unless they are evenly spaced
	start, every float64 // if they are; with listed, every is the window of counts
	units        pick
	trials       pick
}

// defaultSamples is about how many samples a record takes if it does not say.
const defaultSamples = 1000

func (r *record) schedule(s *settings) schedule {
	of := " of table " + r.Name.Text
	c := schedule{clock: s.clock, last: s.total}
	if r.from != nil {
		c.first, c.start = s.steps(r.from, "the start"+of, false), s.number(r.from)
	}
	if r.to != nil {
		c.last = min(c.last, s.steps(r.to, "the stop"+of, false))
	}
	if c.first > c.last {
		s.fail(r.Name.Pos, "table %s would be empty: it starts at %s, after its stop or the end of the trial", r.Name.Text, s.describe(c.first))
	}
	c.every = s.time(math.Ceil(float64(max(c.last-c.first, 1)) / defaultSamples))
	if r.every != nil {
		if c.every = s.number(r.every); !(c.every >= s.dt*(1-1e-9)) {
			s.fail(r.every.Pos, "every is %s, which is less than dt (%s)", unit.Second.Format(c.every), s.describe(1))
		}
		s.round(c.every, r.every.Pos, "every"+of)
	}
	switch {
	case s.err != nil || r.Kind == spec.Spikes:
	case len(r.times) > 0 || r.atEnd:
		r.listSamples(s, &c)
	default:
		for c.count = int(float64(c.last-c.first)*s.dt/c.every) + 3; c.step(c.count-1) > c.last; {
			c.count--
		}
	}
	most := s.sizes[r.of.domain] - 1
	for _, l := range r.links {
		most = max(most, s.sizes[l.to.domain]-1)
	}
	c.units, c.trials = r.units.pick(s, "a unit"+of, most), r.trials.pick(s, "a trial"+of, math.MaxInt32)
	return c
}

func (r *record) listSamples(s *settings, c *schedule) {
	for _, n := range r.times {
		step := s.steps(n, "a sample of table "+r.Name.Text, false)
		if step < c.first || step > c.last {
			s.fail(n.Pos, "the sample at %s lies outside the trial, or outside start and stop", s.describe(step))
		}
		c.listed = append(c.listed, step)
	}
	if r.atEnd {
		c.listed = append(c.listed, s.total)
	}
	slices.Sort(c.listed)
	c.listed = slices.Compact(c.listed)
	if c.count = len(c.listed); r.every == nil {
		c.every = 0
	}
}

// step returns the step of sample k.
func (c *schedule) step(k int) int {
	if c.listed != nil {
		return c.listed[k]
	}
	return int(c.nearest(c.start + float64(float64(k)*c.every)))
}

// opens returns the step after which spikes count towards sample k.
func (c *schedule) opens(k int) int {
	switch {
	case c.listed == nil:
		return max(0, c.step(k-1))
	case c.every > 0:
		return max(0, c.listed[k]-int(c.nearest(c.every)))
	case k > 0:
		return c.listed[k-1]
	}
	return c.first
}

// A pick is a set of numbers: a sorted list, or else a range.
type pick struct {
	list           []int
	from, to, step int
}

func (sel selection) pick(s *settings, what string, most int) pick {
	p := pick{to: most, step: 1}
	for _, n := range sel.list {
		p.list = append(p.list, s.whole(n, what, 0, most))
	}
	slices.Sort(p.list)
	p.list = slices.Compact(p.list)
	if sel.from != nil {
		p.from = s.whole(sel.from, what, 0, most)
	}
	if sel.to != nil {
		p.to = s.whole(sel.to, what, p.from, most)
	}
	if sel.step != nil {
		p.step = s.whole(sel.step, "step", 1, math.MaxInt32)
	}
	return p
}

func (p *pick) has(k int) bool {
	if p.list != nil {
		_, found := slices.BinarySearch(p.list, k)
		return found
	}
	return p.from <= k && k <= p.to && (p.step == 1 || (k-p.from)%p.step == 0)
}

func (p *pick) len() int {
	if p.list != nil {
		return len(p.list)
	}
	return (p.to-p.from)/p.step + 1
}

func (p *pick) at(k int) int {
	if p.list != nil {
		return p.list[k]
	}
	return p.from + k*p.step
}
