package engine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/machine"
	"linger/models/internal/network"
)

// A sampler makes one record's rows for a batch.
//
// The sink takes one trial after another, so rows wait until the batch ends,
// unless it has a single trial. Values wait as they lie in the lanes, sample
// by sample, and are turned round once.
type sampler struct {
	*record
	*schedule
	r      *run
	number int
	kept   []int // the trials of the batch that it records
	spikes *firer

	taken, lastTaken int // how many samples so far, and the step of the last
	opened           int // how many windows of counts so far
	openings, spare  []opening

	stamps []float64     // the time of each waiting sample of values
	block  [][]float64   // by column: sample, kept trial, unit
	limit  []int         // by trial: the samples that it lived to see, once it has ended
	rows   []table.Batch // by trial: all other waiting rows
	out    table.Batch
}

// An opening is the spike counts at the start of a sample's window.
type opening struct {
	step   int
	counts [][]float64
}

// flushRows is how many rows a batch of one trial collects before it passes them on.
const flushRows = 1 << 14

func (r *run) newSampler(number int, rec *record) *sampler {
	s := &sampler{record: rec, schedule: &r.schedules[number], r: r, number: number, lastTaken: -1}
	for b, trial := range r.trials {
		if s.schedule.trials.has(trial.Number) {
			s.kept = append(s.kept, b)
		}
	}
	s.rows, s.limit, s.block = make([]table.Batch, len(r.trials)), make([]int, len(r.trials)), make([][]float64, len(rec.columns))
	for _, b := range s.kept {
		s.rows[b], s.limit[b] = make(table.Batch, len(rec.fields)), math.MaxInt
	}
	if rec.Kind == spec.Spikes {
		s.spikes = r.firer(rec.of)
	}
	for _, c := range rec.counted {
		if f := r.firer(c.group); f.counts == nil {
			f.counts = make([]float64, r.m.Lanes(f.domain))
		}
	}
	for k := 0; !s.streams() && rec.Kind == spec.Values && k < len(s.block); k++ {
		s.block[k] = make([]float64, 0, min(s.count*len(s.kept)*s.schedule.units.len(), maxBuffered))
	}
	return s
}

func (s *sampler) streams() bool { return len(s.r.trials) == 1 && !s.MarkDiverged }

// look takes the samples that are due, and returns the next step that it must see.
func (s *sampler) look(ctx context.Context) (int, error) {
	next := math.MaxInt
	for ; len(s.counted) > 0 && s.opened < s.count; s.opened++ {
		if next = s.opens(s.opened); next > s.r.now {
			break
		}
		s.open()
		next = math.MaxInt
	}
	for ; s.taken < s.count; s.taken++ {
		if due := s.step(s.taken); due > s.r.now {
			return min(next, due), nil
		}
		if err := s.take(ctx); err != nil {
			return 0, err
		}
	}
	return next, nil
}

func (s *sampler) open() {
	o := opening{counts: make([][]float64, len(s.counted))}
	if n := len(s.spare); n > 0 {
		o, s.spare = s.spare[n-1], s.spare[:n-1]
	}
	o.step = s.r.now
	for k, c := range s.counted {
		o.counts[k] = append(o.counts[k][:0], s.r.firer(c.group).counts...)
	}
	s.openings = append(s.openings, o)
}

// observeValues brings the columns of values up to date.
func (s *sampler) observeValues() error {
	if len(s.openings) > 0 {
		o := s.openings[0]
		machine.Fill(s.r.m.Column(s.window), s.time(float64(s.r.now-o.step)))
		for k, c := range s.counted {
			floats.SubTo(s.r.m.Column(c.spikes), s.r.firer(c.group).counts, o.counts[k])
		}
	}
	err := s.r.m.Run(s.observe)
	for _, b := range s.kept {
		if s.r.diverged[b] {
			s.blank(b)
		}
	}
	return err
}

// blank makes NaN of what still looks like a result in a trial that has diverged, such as a rate of 0.
func (s *sampler) blank(trial int) {
	for k, column := range s.columns {
		values := s.r.m.Of(column, trial)
		for unit, x := range values {
			if s.fragile[k] && finite(x) {
				values[unit] = math.NaN()
			}
		}
	}
}

func (s *sampler) take(ctx context.Context) error {
	s.lastTaken = s.r.now
	if s.Kind != spec.Values {
		for _, b := range s.kept {
			if err := s.describe(ctx, b); err != nil {
				return err
			}
		}
		return nil
	}
	if err := s.observeValues(); err != nil {
		return err
	}
	if len(s.openings) > 0 {
		s.spare, s.openings = append(s.spare, s.openings[0]), s.openings[1:]
	}
	s.stamps = append(s.stamps, s.time(float64(s.r.now)))
	units := &s.schedule.units
	for k, column := range s.columns {
		if len(s.kept) == len(s.r.trials) && units.len() == s.r.m.Sizes[s.of.domain] {
			s.block[k] = append(s.block[k], s.r.m.Column(column)...)
			continue
		}
		for _, b := range s.kept {
			values := s.r.m.Of(column, b)
			for u := range units.len() {
				s.block[k] = append(s.block[k], values[units.at(u)])
			}
		}
	}
	if s.streams() && len(s.stamps)*units.len() >= flushRows {
		return s.flush()
	}
	return nil
}

// end gives the trials that end now their last rows.
func (s *sampler) end(ctx context.Context, trials []int32) error {
	wanted := s.atEnd && s.lastTaken != s.r.now && s.first <= s.r.now
	if wanted && s.Kind == spec.Values {
		if err := s.observeValues(); err != nil {
			return err
		}
	}
	for _, b := range trials {
		if s.limit[b] = len(s.stamps); wanted && s.rows[b] != nil {
			if err := s.describe(ctx, int(b)); err != nil {
				return err
			}
		}
	}
	return nil
}

// describe adds one trial's rows for the present moment.
func (s *sampler) describe(ctx context.Context, trial int) error {
	add := func(row ...float64) { s.add(trial, row...) }
	switch {
	case s.r.ended[trial]:
		return nil
	case s.Kind == spec.Synapses:
		return s.listSynapses(trial, add)
	case s.Kind != spec.Values:
		return s.r.analyse(ctx, s.record, trial, add)
	}
	var row []float64
	for u := range s.schedule.units.len() {
		unit := s.schedule.units.at(u)
		if row = row[:0]; s.of.pop != nil {
			row = append(row, float64(unit))
		}
		for _, column := range s.columns {
			row = append(row, s.r.m.Of(column, trial)[unit])
		}
		add(row...)
	}
	return nil
}

// add appends a row, given without t and diverged.
func (s *sampler) add(trial int, row ...float64) {
	rows := s.rows[trial]
	if s.simulated() {
		rows[0], rows = append(rows[0], s.time(float64(s.r.now))), rows[1:]
	}
	for k, x := range row {
		rows[k] = append(rows[k], x)
	}
}

func (s *sampler) addSpikes() error {
	stamp, size := s.r.now+1, s.r.m.Sizes[s.of.domain]
	if stamp < s.first || stamp > s.last {
		return nil
	}
	t := s.time(float64(stamp))
	for _, lane := range s.spikes.fired {
		b, unit := 0, int(lane)
		if unit >= size {
			b, unit = unit/size, unit%size
		}
		if rows := s.rows[b]; rows != nil && !s.r.ended[b] && s.schedule.units.has(unit) {
			rows[0], rows[1] = append(rows[0], t), append(rows[1], float64(unit))
		}
	}
	return s.flushIfFull()
}

func (s *sampler) flushIfFull() error {
	if s.streams() && s.rows[0].Rows() >= flushRows {
		return s.flush()
	}
	return nil
}

// listSynapses lists them by source, and then by delay and target.
func (s *sampler) listSynapses(trial int, add func(...float64)) error {
	var targets []int32
	first := 0
	if len(s.links) == 1 {
		first = 1 // no column names the target
	}
	for _, l := range s.links {
		w := s.r.wirings[l.number]
		row := []float64{table.Intern(l.to.name), 0, 0, 0, s.time(float64(w.delay))}
		for j := range w.Sources {
			lo, hi := w.Range(j)
			targets = w.AppendTargets(targets[:0], lo, hi, 0)
			for k, target := range targets {
				i := int(target)
				if w.Pattern == network.All && w.NoSelf && i == j || !s.schedule.units.has(i) {
					continue
				}
				row[1], row[2], row[3] = float64(i), float64(j), s.r.at(l.scale, trial, j)*w.Weight(lo+k, i, j)
				if l.plastic {
					row[3] = s.r.carriers[l.number].weights[trial][lo+k]
				}
				if l.plastic && s.r.diverged[trial] {
					row[3] = math.NaN()
				}
				if w.Delays != nil {
					row[4] = s.time(float64(w.Delays[lo+k]))
				}
				add(row[first:]...)
			}
			if err := s.flushIfFull(); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush passes on the rows that wait.
func (s *sampler) flush() error {
	for place, b := range s.kept {
		for _, rows := range []table.Batch{s.turn(place, min(s.limit[b], len(s.stamps))), s.rows[b]} {
			if rows.Rows() == 0 {
				continue
			}
			if last := len(rows) - 1; s.MarkDiverged {
				rows[last] = resize(rows[last], rows.Rows())
				if clear(rows[last]); s.r.diverged[b] {
					machine.Fill(rows[last], 1)
				}
			}
			if err := s.r.sink.Rows(s.number, b, rows); err != nil {
				return err
			}
		}
		empty(s.rows[b])
	}
	s.stamps = s.stamps[:0]
	empty(s.block)
	return nil
}

func empty(columns [][]float64) {
	for k := range columns {
		columns[k] = columns[k][:0]
	}
}

func resize(column []float64, n int) []float64 { return slices.Grow(column[:0], n)[:n] }

// turn returns the first samples of the kept trial at a place, as rows.
func (s *sampler) turn(place, samples int) table.Batch {
	if samples == 0 {
		return nil
	}
	if s.out == nil {
		s.out = make(table.Batch, len(s.fields))
	}
	units, rest := s.schedule.units.len(), s.out
	next := func() []float64 {
		column := resize(rest[0], samples*units)
		rest[0], rest = column, rest[1:]
		return column
	}
	if s.simulated() {
		times := next()
		for k, t := range s.stamps[:samples] {
			machine.Fill(times[k*units:][:units], t)
		}
	}
	if s.of.pop != nil {
		numbers := next()
		for u := range units {
			numbers[u] = float64(s.schedule.units.at(u))
		}
		for k := 1; k < samples; k++ {
			copy(numbers[k*units:], numbers[:units])
		}
	}
	for _, block := range s.block {
		dst, stride := next(), len(s.kept)*units
		for k := range samples {
			if units == 1 {
				dst[k] = block[k*stride+place]
			} else {
				copy(dst[k*units:][:units], block[k*stride+place*units:])
			}
		}
	}
	return s.out
}
