package observe

import (
	"context"
	"math"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/network"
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
	return append(fields, table.Field{Name: "weight", Unit: r.Links[0].WeightUnit}, table.Field{Name: "delay", Unit: unit.Second}), nil
}

func (synapses) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	rows := 0.0
	for _, l := range r.Links {
		rows += float64(schedule.Samples) * s.CountSynapses(l)
	}
	return setup.RecordCost{Rows: rows, Seconds: rows * 20e-9}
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
	weight := weigher(out, l, trial)
	ends, err := endsOf(b.Network, out.record, l)
	if err != nil {
		return err
	}
	var targets, delays []int32
	for j := range w.Sources {
		lo, hi := w.Range(j)
		targets = w.AppendTargets(targets[:0], lo, hi, 0)
		delays = appendDelays(delays[:0], w, j)
		for k, target := range targets {
			i, delay := int(target), w.Delay
			absent := w.Pattern == network.All && w.NoSelf && i == j
			if absent || !out.schedule.Units.Has(i) {
				continue
			}
			if w.Mixed() {
				delay = int(delays[k])
			}
			row = append(row[:lead], ends.targets[i], ends.sources[j], weight(lo+k, i, j), delayOf(b, l, trial, lo+k, j, clock.At(delay)))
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

// weigher returns what gives a trial's present weight of a synapse from j to i.
func weigher(out *output, l *ir.Link, trial int) func(synapse, i, j int) float64 {
	b := out.batch
	switch {
	case l.Plastic && b.Diverged(trial):
		return func(int, int, int) float64 { return math.NaN() }
	case l.Plastic:
		weights := b.Weights(l, trial)
		return func(synapse, _, _ int) float64 { return weights[synapse] }
	}
	w := b.Network.Wirings[l.Number]
	return func(synapse, i, j int) float64 { return b.At(l.Scale, trial, j) * w.Weight(synapse, i, j) }
}
