package observe

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
)

// values has a row for each sample, and for each unit if a value is per unit.
type values struct{}

func init() { kinds["values"] = values{} }

func (values) Needs() ir.Needs { return ir.Needs{Sampling: ir.Series} }

func (values) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	if r.Of.Name == "" {
		return valueFields(r), nil
	}
	return append([]table.Field{keyField("unit", table.Int)}, valueFields(r)...), nil
}

func (values) cost(_ *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	rows := float64(schedule.Samples) * float64(schedule.Units.Len())
	return setup.RecordCost{Rows: rows, Seconds: rows * float64(len(r.Fields)) * 5e-9}
}

func (values) start(out *output) sampler {
	s := &valueSampler{out: out, blocks: make([][]float64, len(out.record.Values)), lived: map[int]int{}}
	out.held = s
	for k := 0; !out.streams() && k < len(s.blocks); k++ {
		s.blocks[k] = make([]float64, 0, min(out.schedule.Samples*len(out.kept)*out.schedule.Units.Len(), setup.MaxBuffered))
	}
	return s
}

// A valueSampler lets values wait as they lie in the lanes, sample by sample, and turns them round once.
type valueSampler struct {
	out    *output
	stamps []float64   // the time of each waiting sample
	blocks [][]float64 // by value: sample, kept trial, unit
	lived  map[int]int // by trial that has ended: the samples that it saw
	turned table.Batch

	opened          int // how many windows of counts so far
	openings, spare []opening
}

// An opening is the spike counts at the start of a sample's window.
type opening struct {
	step   int
	counts [][]float64
}

// prepare opens the windows that are due.
func (s *valueSampler) prepare() int {
	out := s.out
	for ; len(out.record.Counted) > 0 && s.opened < out.schedule.Samples; s.opened++ {
		next := out.schedule.Opens(s.opened)
		if next > out.batch.Now() {
			return next
		}
		s.open(next)
	}
	return math.MaxInt
}

func (s *valueSampler) open(step int) {
	counted := s.out.record.Counted
	o := opening{counts: make([][]float64, len(counted))}
	if n := len(s.spare); n > 0 {
		o = s.spare[n-1]
		s.spare = s.spare[:n-1]
	}
	o.step = step
	for k, c := range counted {
		o.counts[k] = s.out.batch.CountsAt(o.counts[k], c.Group, step)
	}
	s.openings = append(s.openings, o)
}

// observe brings the leaves of the values up to date.
func (s *valueSampler) observe(trials []int) error {
	b, r := s.out.batch, s.out.record
	if len(s.openings) > 0 {
		o := s.openings[0]
		machine.Fill(b.Machine.Column(r.Window), b.Network.Clock.At(b.Now()-o.step))
		for k, c := range r.Counted {
			floats.SubTo(b.Machine.Column(c.Leaf), b.Counts(c.Group), o.counts[k])
		}
	}
	err := b.Machine.Run(r.Observe)
	for k := 0; s.out.model.MarkDiverged && k < len(trials); k++ {
		if b.Diverged(trials[k]) {
			s.blank(trials[k])
		}
	}
	return err
}

// blank makes NaN of what still looks like a result in a trial that has diverged, such as a rate of 0.
func (s *valueSampler) blank(trial int) {
	for _, v := range s.out.record.Values {
		lanes := s.out.batch.Machine.Of(v.Leaf, trial)
		for unit, x := range lanes {
			if v.Fragile && setup.Finite(x) {
				lanes[unit] = math.NaN()
			}
		}
	}
}

func (s *valueSampler) sample(_ context.Context, trials []int, last bool) error {
	if err := s.observe(trials); err != nil {
		return err
	}
	if last {
		for _, trial := range trials {
			s.addRows(trial)
		}
		return nil
	}
	if len(s.openings) > 0 {
		s.spare = append(s.spare, s.openings[0])
		s.openings = s.openings[1:]
	}
	s.hold()
	if s.out.streams() && len(s.stamps)*s.out.schedule.Units.Len() >= flushRows {
		return s.out.flush()
	}
	return nil
}

// hold keeps the present values of all kept trials.
func (s *valueSampler) hold() {
	out, m := s.out, s.out.batch.Machine
	units := &out.schedule.Units
	everyLane := len(out.kept) == len(out.batch.Trials) && units.Len() == m.Sizes[out.record.Of.Domain]
	s.stamps = append(s.stamps, out.time)
	for k, v := range out.record.Values {
		if everyLane {
			s.blocks[k] = append(s.blocks[k], m.Column(v.Leaf)...)
			continue
		}
		for _, trial := range out.kept {
			lanes := m.Of(v.Leaf, trial)
			for u := range units.Len() {
				s.blocks[k] = append(s.blocks[k], lanes[units.At(u)])
			}
		}
	}
}

func (s *valueSampler) addRows(trial int) {
	out := s.out
	var row []float64
	for u := range out.schedule.Units.Len() {
		unit := out.schedule.Units.At(u)
		row = row[:0]
		if out.record.Of.Name != "" {
			row = append(row, float64(unit))
		}
		for _, v := range out.record.Values {
			row = append(row, out.batch.Machine.Of(v.Leaf, trial)[unit])
		}
		out.add(trial, row...)
	}
}

func (s *valueSampler) end(trial int) { s.lived[trial] = len(s.stamps) }

func (s *valueSampler) empty() {
	s.stamps = s.stamps[:0]
	empty(s.blocks)
	for trial := range s.lived {
		s.lived[trial] = 0
	}
}

func (s *valueSampler) rowsOf(place int) table.Batch {
	out := s.out
	samples, ended := s.lived[out.kept[place]]
	if !ended {
		samples = len(s.stamps)
	}
	if samples == 0 {
		return nil
	}
	if s.turned == nil {
		s.turned = make(table.Batch, len(out.record.Fields))
	}
	units := out.schedule.Units.Len()
	for k := range s.turned {
		s.turned[k] = resize(s.turned[k], samples*units)
	}
	columns := s.fillKeys(samples, units)
	stride := len(out.kept) * units
	for v, block := range s.blocks {
		dst := columns[v]
		for k := range samples {
			if units == 1 {
				dst[k] = block[k*stride+place]
			} else {
				copy(dst[k*units:][:units], block[k*stride+place*units:])
			}
		}
	}
	return s.turned
}

// fillKeys writes the columns t and unit, where there are such, and returns those that follow.
func (s *valueSampler) fillKeys(samples, units int) table.Batch {
	columns := s.turned
	if s.out.model.Simulated() {
		for k, t := range s.stamps[:samples] {
			machine.Fill(columns[0][k*units:][:units], t)
		}
		columns = columns[1:]
	}
	if s.out.record.Of.Name == "" {
		return columns
	}
	numbers := columns[0]
	for u := range units {
		numbers[u] = float64(s.out.schedule.Units.At(u))
	}
	for k := 1; k < samples; k++ {
		copy(numbers[k*units:], numbers[:units])
	}
	return columns[1:]
}
