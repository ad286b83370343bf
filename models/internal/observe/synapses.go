package observe

import (
	"context"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
	"linger/models/internal/step"
)

// synapses has a row for each synapse of a projection: by source, and then by delay and target.
type synapses struct{}

func init() { kinds["synapses"] = synapses{} }

func (synapses) Needs() ir.Needs { return ir.Needs{Subject: ir.Projection} }

func (synapses) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	var fields []table.Field
	if len(r.Links) > 1 {
		fields = append(fields, keyField("target", table.Text))
	}
	fields = append(fields, endField(r, "i", targetOf), endField(r, "j", sourceOf))
	first := r.Links[0]
	for _, l := range r.Links {
		if !slices.EqualFunc(l.Shown, first.Shown, func(a, b table.Field) bool { return a.Unit.Matches(b.Unit) }) {
			return nil, diag.Errorf(r.Name.Pos, "the variables of %s have other units for %s than for %s", l.Name.Text, l.To.Name, first.To.Name)
		}
	}
	fields = append(fields, table.Field{Name: "weight", Unit: first.WeightUnit}, table.Field{Name: "delay", Unit: unit.Second})
	return append(fields, first.Shown...), nil
}

func (synapses) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	rows, scanned := 0.0, 0.0
	for _, l := range r.Links {
		share := min(1, float64(schedule.Units.Len())/float64(s.Sizes[l.To.Domain]))
		rows += float64(schedule.Samples) * s.CountSynapses(l) * share
		scanned += float64(schedule.Samples) * s.CountSynapses(l)
	}
	return setup.RecordCost{Rows: rows, Seconds: rows*20e-9 + scanned*2e-9}
}

func (synapses) start(out *output) sampler {
	return eachTrial(func(_ context.Context, trial int) error {
		for _, l := range out.record.Links {
			if err := listSynapses(out, l, trial); err != nil {
				return err
			}
		}
		return nil
	})
}

func listSynapses(out *output, l *ir.Link, trial int) error {
	b := out.batch
	w, clock := b.Network.Wirings[l.Number], b.Network.Clock
	var row []float64
	if len(out.record.Links) > 1 {
		row = append(row, table.Intern(l.To.Name))
	}
	lead := len(row)
	ends, err := endsOf(b.Network, out.record, l)
	if err != nil {
		return err
	}
	show := shower(out.batch, l, trial)
	wanted := make([]bool, w.Targets)
	for i := range wanted {
		wanted[i] = out.schedule.Units.Has(i)
	}
	var targets, delays []int32
	var chosen []int
	for j := range w.Sources {
		lo, hi := w.Range(j)
		targets = w.AppendTargets(targets[:0], lo, hi, 0)
		chosen = chosen[:0]
		for k, i := range targets {
			absent := w.NoSelf && int(i) == j
			if wanted[i] && !absent {
				chosen = append(chosen, lo+k)
			}
		}
		if len(chosen) == 0 {
			continue
		}
		delays = appendDelays(delays[:0], w, j)
		shown := show(j, chosen)
		for at, synapse := range chosen {
			delay := w.Delay
			if w.Mixed() {
				delay = int(delays[synapse-lo])
			}
			row = append(row[:lead], ends.targets[targets[synapse-lo]], ends.sources[j], shown[0][at], delayOf(b, l, trial, synapse, j, clock.At(delay)))
			for _, column := range shown[1:] {
				row = append(row, column[at])
			}
			out.add(trial, row...)
		}
		if err := out.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}

// delayOf returns a synapse's delay, which is the rounded one if spikes travel.
func delayOf(b *step.Batch, l *ir.Link, trial, synapse, j int, rounded float64) float64 {
	switch {
	case l.Carries():
	case l.SumsApart:
		return b.Network.Clock.Time(b.Network.Wirings[l.Number].Delayed.Delays[synapse])
	case l.SumsDelay != nil:
		return b.At(l.SumsDelay, trial, j)
	}
	return rounded
}

// appendDelays appends those of a source's synapses, if they differ.
func appendDelays(delays []int32, w *setup.Wiring, j int) []int32 {
	if !w.Mixed() {
		return delays
	}
	for _, run := range w.Runs(j) {
		for range run.Count {
			delays = append(delays, run.Delay)
		}
	}
	return delays
}

// shower returns what gives a trial's present weights of some synapses of a source, and then their other variables.
func shower(b *step.Batch, l *ir.Link, trial int) func(j int, synapses []int) [][]float64 {
	if l.Show != nil {
		show := b.Show(l, trial)
		return func(j int, synapses []int) [][]float64 { return spoilIf(b.Diverged(trial), l, show(j, synapses)) }
	}
	w, shown := b.Network.Wirings[l.Number], make([][]float64, 1)
	return func(j int, synapses []int) [][]float64 {
		shown[0] = shown[0][:0]
		for _, synapse := range synapses {
			i := synapse % w.Targets // where a weight depends on it, all pairs have a synapse
			shown[0] = append(shown[0], b.At(l.Scale, trial, j)*w.Weight(synapse, i, j))
		}
		return shown
	}
}

// spoilIf makes NaN of what shows the state of a trial that has diverged.
func spoilIf(diverged bool, l *ir.Link, shown [][]float64) [][]float64 {
	if !diverged {
		return shown
	}
	names := append([]string{"weight"}, table.Names(l.Shown)...)
	for _, v := range l.Variables.Group.State {
		machine.Fill(shown[slices.Index(names, v.Short)], math.NaN())
	}
	return shown
}
