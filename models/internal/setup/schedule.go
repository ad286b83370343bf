package setup

import (
	"cmp"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// A Schedule is the steps at which a record takes its samples, and of which units and trials.
type Schedule struct {
	First, Last   int // the steps that start and stop leave
	Samples       int
	Units, Trials Pick

	clock        Clock
	listed       []sample // the samples, unless they are evenly spaced
	start, every float64  // if they are; with listed, every is the window of counts
	skipped      int      // the evenly spaced samples that lie before the cut
	opens        int      // the step after which spikes count towards the first of listed, without every
}

// defaultSamples is about how many samples a record takes if it does not say.
const defaultSamples = 1000

// Schedule evaluates a record's times and selections.
func (s *Settings) Schedule(r *ir.Record) *Schedule {
	of := " of table " + r.Name.Text
	origin := s.Cut.Origin
	c := &Schedule{clock: s.Clock, Last: s.Total, opens: origin}
	switch {
	case r.Start != nil:
		c.opens = s.steps(r.Start, "the start"+of)
		c.start = s.Number(r.Start)
	case r.Every == nil:
		c.start = s.Clock.At(origin)
	}
	c.First = max(c.opens, origin)
	if r.Stop != nil {
		c.Last = min(c.Last, s.steps(r.Stop, "the stop"+of))
	}
	if c.Last < origin {
		s.keep(diag.Errorf(r.Name.Pos, "table %s would be empty: it stops at %s", r.Name.Text, s.Clock.describe(c.Last)).Note("%s", s.clockGoesOn()))
	}
	if c.First > c.Last {
		s.Fail(r.Name.Pos, "table %s would be empty: it starts at %s, after its stop or the end of the trial", r.Name.Text, s.Clock.describe(c.First))
	}
	c.every = s.Clock.Time(math.Ceil(float64(max(c.Last-c.First, 1)) / defaultSamples))
	if r.Every != nil {
		c.every = s.Number(r.Every)
		if !(c.every >= s.Clock.Dt*(1-1e-9)) {
			s.Fail(r.Every.Pos, "every is %s, which is less than dt (%s)", unit.Second.Format(c.every), s.Clock.describe(1))
		}
		s.round(c.every, r.Every.Pos, "every"+of)
	}
	switch {
	case s.err != nil || r.Needs.Sampling == ir.AtSpikes:
	case r.Listed():
		s.listSamples(r, c)
	default:
		c.countSamples()
	}
	units := s.Sizes[r.Of.Domain]
	for _, l := range r.Links {
		units = max(units, s.Sizes[l.To.Domain])
	}
	c.Units = s.pick(r.Units, "a unit"+of, units-1)
	c.Trials = s.pick(r.Trials, "a trial"+of, math.MaxInt32)
	return c
}

// countSamples starts from a few too many, since each sample is rounded on its own.
func (c *Schedule) countSamples() {
	c.skipped = max(0, int((c.clock.At(c.First)-c.start)/c.every)-2)
	for c.Step(0) < c.First {
		c.skipped++
	}
	c.Samples = int(float64(c.Last-c.First)*c.clock.Dt/c.every) + 3
	for c.Samples > 0 && c.Step(c.Samples-1) > c.Last {
		c.Samples--
	}
}

// A sample is taken at a step, and its rows have a time.
type sample struct {
	step int
	time float64
}

func (s *Settings) listSamples(r *ir.Record, c *Schedule) {
	what := "a sample of table " + r.Name.Text
	for _, n := range r.At {
		step := s.steps(n, what)
		s.addSample(c, sample{step, s.Clock.At(step)}, n.Pos)
	}
	for _, column := range r.AtColumns {
		s.listColumn(c, column, what)
	}
	if r.AtEnd {
		c.listed = append(c.listed, sample{s.Total, s.Clock.At(s.Total)})
	}
	slices.SortFunc(c.listed, func(a, b sample) int { return cmp.Compare(a.time, b.time) })
	c.listed = slices.Compact(c.listed)
	c.Samples = len(c.listed)
	if r.Every == nil {
		c.every = 0
	}
	if r.Start == nil && c.Samples > 0 && c.listed[0].step == s.Cut.Origin { // its window would be empty
		c.opens = 0
	}
}

func (s *Settings) addSample(c *Schedule, at sample, pos diag.Pos) {
	switch {
	case at.step < s.Cut.Origin:
		s.keep(diag.Errorf(pos, "the sample at %s lies before this run", unit.Second.Format(at.time)).Note("%s", s.clockGoesOn()))
	case at.step < c.First || at.step > c.Last:
		s.Fail(pos, "the sample at %s lies outside the trial, or outside start and stop", unit.Second.Format(at.time))
	}
	c.listed = append(c.listed, at)
}

// listColumn adds a table's times, which the rows keep, so that a join finds them. One alone is a time like any other.
func (s *Settings) listColumn(c *Schedule, column ir.Column, what string) {
	times, err := s.design.times[column]()
	s.keep(err)
	for _, t := range times {
		step := s.round(t, column.Table.Pos, what)
		if len(times) == 1 {
			t = s.Clock.At(step)
		}
		s.addSample(c, sample{step, t}, column.Table.Pos)
	}
}

// loadTimes returns the times in a column. It leaves each once, unless all are equal.
func loadTimes(column ir.Column, tables sim.Tables) ([]float64, error) {
	t, err := tables.Load(column.Table.Text)
	if err != nil {
		return nil, err
	}
	times := slices.DeleteFunc(slices.Clone(t.Columns[column.Place]), table.IsNull)
	if len(times) == 0 {
		return nil, diag.Errorf(column.Table.Pos, "table %s has no time to sample at", column.Table.Text)
	}
	slices.Sort(times)
	if distinct := slices.Compact(slices.Clone(times)); len(distinct) > 1 {
		return distinct, nil
	}
	return times[:min(2, len(times))], nil
}

// Step returns the step of sample k.
func (c *Schedule) Step(k int) int {
	if c.listed != nil {
		return c.listed[k].step
	}
	return int(c.clock.Nearest(c.start + float64(float64(c.skipped+k)*c.every)))
}

// Time returns the time that the rows of sample k have.
func (c *Schedule) Time(k int) float64 {
	if c.listed != nil {
		return c.listed[k].time
	}
	return c.clock.At(c.Step(k))
}

// Opens returns the step after which spikes count towards sample k.
func (c *Schedule) Opens(k int) int {
	switch {
	case c.listed == nil:
		return max(0, c.Step(k-1))
	case c.every > 0:
		return max(0, c.Step(k)-int(c.clock.Nearest(c.every)))
	}
	for earlier := k - 1; earlier >= 0; earlier-- {
		if c.Step(earlier) < c.Step(k) {
			return c.Step(earlier)
		}
	}
	return c.opens
}

// A Pick is a set of numbers: a sorted list, or else a range.
type Pick struct {
	list           []int
	from, to, step int
}

func (s *Settings) pick(selection ir.Selection, what string, most int) Pick {
	p := Pick{to: most, step: 1}
	for _, n := range selection.List {
		p.list = append(p.list, s.Whole(n, what, 0, most))
	}
	slices.Sort(p.list)
	p.list = slices.Compact(p.list)
	if selection.From != nil {
		p.from = s.Whole(selection.From, what, 0, most)
	}
	if selection.To != nil {
		p.to = s.Whole(selection.To, what, p.from, most)
	}
	if selection.Step != nil {
		p.step = s.Whole(selection.Step, "step", 1, math.MaxInt32)
	}
	return p
}

// Has reports whether k is in the set.
func (p *Pick) Has(k int) bool {
	if p.list != nil {
		_, found := slices.BinarySearch(p.list, k)
		return found
	}
	return p.from <= k && k <= p.to && (p.step == 1 || (k-p.from)%p.step == 0)
}

// Len returns the size of the set.
func (p *Pick) Len() int {
	if p.list != nil {
		return len(p.list)
	}
	return (p.to-p.from)/p.step + 1
}

// At returns the number at a place in the set.
func (p *Pick) At(k int) int {
	if p.list != nil {
		return p.list[k]
	}
	return p.from + k*p.step
}
