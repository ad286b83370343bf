package observe

import (
	"context"
	"math"

	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// spikes has a row for each spike of a population, with its unit's values at that moment.
type spikes struct{}

func init() { kinds["spikes"] = spikes{} }

func (spikes) Needs() ir.Needs {
	return ir.Needs{Sampling: ir.AtSpikes, Subject: ir.SpikingPopulation}
}

func (spikes) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	return append([]table.Field{keyField("unit", table.Int)}, valueFields(r)...), nil
}

func (spikes) cost(s *setup.Settings, _ *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	return setup.RecordCost{Rows: s.Clock.At(schedule.Last-schedule.First) * setup.AssumedRate * float64(schedule.Units.Len())}
}

func (spikes) start(out *output) sampler { return spikeSampler{out} }

type spikeSampler struct{ out *output }

// sample adds the spikes of the step that is ending, in all trials.
func (s spikeSampler) sample(context.Context, []int, bool) error {
	out, b := s.out, s.out.batch
	fired, stamp := b.Fired(out.record.Of), b.Now()+1
	if len(fired) == 0 || stamp < out.schedule.First || stamp > out.schedule.Last {
		return nil
	}
	if out.record.Observe != ir.NoProgram {
		if err := b.Machine.Run(out.record.Observe); err != nil {
			return err
		}
	}
	size := b.Network.Sizes[out.record.Of.Domain]
	for _, lane := range fired {
		trial, unit := 0, int(lane)
		if unit >= size {
			trial = unit / size
			unit %= size
		}
		if rows := out.rows[trial]; rows != nil && !b.Ended(trial) && out.schedule.Units.Has(unit) {
			rows[0] = append(rows[0], b.SpikeTime(trial))
			rows[1] = append(rows[1], float64(unit))
			s.addValues(rows[2:], trial, lane)
		}
	}
	return out.flushIfFull()
}

func (s spikeSampler) addValues(columns table.Batch, trial int, lane int32) {
	for k, v := range s.out.record.Values {
		x := s.out.batch.Machine.Column(v.Leaf)[lane]
		if v.Fragile && s.out.batch.Diverged(trial) && setup.Finite(x) {
			x = math.NaN()
		}
		columns[k] = append(columns[k], x)
	}
}
