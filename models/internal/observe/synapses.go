package observe

import (
	"context"
	"math"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/setup"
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
	fields = append(fields, keyField("i", table.Int), keyField("j", table.Int))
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
	var lead []float64
	if len(out.record.Links) > 1 {
		lead = append(make([]float64, 0, len(out.record.Fields)), table.Intern(l.To.Name))
	}
	weight := weigher(out, l, trial)
	var targets []int32
	for j := range w.Sources {
		lo, hi := w.Range(j)
		targets = w.AppendTargets(targets[:0], lo, hi, 0)
		for k, target := range targets {
			i, delay := int(target), w.Delay
			absent := w.Pattern == network.All && w.NoSelf && i == j
			if absent || !out.schedule.Units.Has(i) {
				continue
			}
			if w.Delays != nil {
				delay = int(w.Delays[lo+k])
			}
			row := append(lead, float64(i), float64(j), weight(lo+k, i, j), clock.At(delay))
			out.add(trial, row...)
			lead = row[:len(lead)]
		}
		if err := out.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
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
