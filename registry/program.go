package registry

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
)

// Samples of a trial: how many a record takes if it does not say, and at most.
const (
	defaultSamples = 1000
	maxSamples     = 10_000_000
)

// A program is a design with the values of a setup.
type program struct {
	*design
	setup   Setup
	times   [][]float64 // by record
	program Program

	values []float64
	err    error // the first from number
}

// number evaluates a time, or gives otherwise if there is none.
func (p *program) number(n *expr.Node, otherwise float64) float64 {
	if n == nil {
		return otherwise
	}
	out, err := new(expr.Evaluator).Eval(n, expr.Env{Rows: 1, Var: func(slot int) []float64 { return p.values[slot : slot+1] }})
	if err == nil && !(0 <= out[0] && out[0] <= math.MaxFloat64) {
		err = diag.Errorf(n.Pos, "this time must be 0 or more, but is %s", unit.Second.Format(out[0]))
	}
	if err != nil {
		p.err = cmp.Or(p.err, err)
		return otherwise
	}
	return out[0]
}

func (d *design) settle(setup sim.Setup) (*program, error) {
	p := &program{design: d, values: setup.Values}
	p.setup = Setup{Parameters: map[string]float64{}, NetworkSeed: setup.NetworkSeed, Duration: p.number(d.duration, 0), Dt: cmp.Or(setup.Dt, p.number(d.dt, 0))}
	for _, parameter := range d.info.Parameters {
		if parameter.Structural {
			p.setup.Parameters[parameter.Name] = setup.Values[d.slot(parameter.Name)]
		}
	}
	for _, r := range d.records {
		times, err := p.sampleTimes(r)
		p.times = append(p.times, times)
		p.err = cmp.Or(p.err, err)
	}
	p.setup.Times = slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.times...))))
	return p, p.err
}

func (p *program) sampleTimes(r record) (times []float64, err error) {
	end := p.setup.Duration
	start := p.number(r.start, 0)
	stop := min(end, p.number(r.stop, end))
	for _, n := range r.at {
		times = append(times, p.number(n, end))
	}
	if end == 0 && times == nil {
		times = []float64{0}
	}
	if times == nil {
		every := p.number(r.every, (stop-start)/defaultSamples)
		count := math.Floor(float64((stop-start)/every*(1+1e-12))) + 1
		if !(1 <= count && count <= maxSamples) {
			return nil, diag.Errorf(r.name.Pos, "table %s must have from 1 to %d samples in a trial", r.name.Text, maxSamples)
		}
		for k := range int(count) {
			// Fifteen digits make three samples of 0.1 s the 0.3 that a user types.
			t, _ := strconv.ParseFloat(strconv.FormatFloat(start+float64(float64(k)*every), 'e', 14, 64), 64)
			times = append(times, min(t, stop))
		}
	}
	slices.Sort(times)
	if times[0] < start || times[len(times)-1] > stop {
		return nil, diag.Errorf(r.name.Pos, "a sample of table %s lies outside the trial, or outside start and stop", r.name.Text)
	}
	return slices.Compact(times), nil
}

func (d *design) Size(setup sim.Setup) (sim.Size, error) {
	const guess = 1e-3 // seconds a trial; it only decides how many trials share a file
	p, err := d.settle(setup)
	size := sim.Size{Batch: 16, Step: 1, Seconds: guess, TrialBytes: int64(8 * len(p.setup.Times) * len(d.outputs)), Dt: p.setup.Dt}
	for _, times := range p.times {
		size.Rows = append(size.Rows, float64(len(times)))
	}
	return size, err
}

// Times has nothing to report, since the model is asked for the exact times.
func (d *design) Times(sim.Setup) ([]sim.Moved, error) { return nil, nil }

// Stimuli has nothing to report, since a model in Go takes none.
func (d *design) Stimuli(sim.Setup, uint64) ([]sim.Interval, error) { return nil, nil }

func (d *design) Prepare(ctx context.Context, setup sim.Setup) (sim.Program, error) {
	p, err := d.settle(setup)
	if err != nil {
		return nil, err
	}
	given := p.setup
	given.Times = slices.Clone(given.Times)
	p.program, err = d.model.Prepare(ctx, given)
	return p, err
}

func (p *program) Run(ctx context.Context, trials []sim.Trial, sink sim.Sink) error {
	for k, t := range trials {
		trial := Trial{Parameters: map[string]float64{}, Seed: t.Seed}
		for _, parameter := range p.info.Parameters {
			trial.Parameters[parameter.Name] = t.Values[p.slot(parameter.Name)]
		}
		samples := make([][]float64, len(p.outputs))
		for o := range samples {
			samples[o] = make([]float64, len(p.setup.Times))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := p.program.Run(ctx, trial, samples); err != nil {
			return err
		}
		for record := range p.records {
			rows, err := p.rows(record, t.Values, samples)
			if err == nil {
				err = sink.Rows(record, k, rows)
			}
			if err != nil {
				return err
			}
		}
		sink.Progress(float64(k+1) / float64(len(trials)))
	}
	return nil
}

// rows makes a record's columns from a trial's samples.
func (p *program) rows(record int, values []float64, samples [][]float64) (rows table.Batch, err error) {
	times := p.times[record]
	var slots [][]float64
	for k := range values {
		slots = append(slots, values[k:k+1])
	}
	for _, all := range samples {
		picked := make([]float64, len(times))
		for row, t := range times {
			k, _ := slices.BinarySearch(p.setup.Times, t)
			picked[row] = all[k]
		}
		slots = append(slots, picked)
	}
	slots = append(slots, times)
	if p.duration != nil {
		rows = append(rows, times)
	}
	for _, n := range p.records[record].columns {
		column, err := new(expr.Evaluator).Eval(n, expr.Env{Rows: len(times), Var: func(slot int) []float64 { return slots[slot] }})
		if err != nil {
			return nil, err
		}
		rows = append(rows, column)
	}
	return rows, nil
}
