// Package observe makes the rows of a run's records.
//
// Each kind of record is one file, which says what the kind needs checked, what
// its columns are, what it costs and how it makes its rows. All else is shared:
// when samples are due, which trials are kept, and how rows reach the sink.
package observe

import (
	"context"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// A kind of record keeps no state of its own.
type kind interface {
	ir.Kind
	// cost estimates one trial of a record. It reports to the settings what would be too large.
	cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost
	// start returns what makes a record's rows in one batch.
	start(out *output) sampler
}

// A sampler adds a record's rows to its output.
type sampler interface {
	// sample takes the present state of some trials. They are all the kept trials
	// that have not ended, unless last is set: then they are ending, between two samples.
	sample(ctx context.Context, trials []int, last bool) error
}

var kinds = map[string]kind{}

// Kinds returns the kinds of record by their keys.
func Kinds() map[string]ir.Kind {
	all := map[string]ir.Kind{}
	for key, k := range kinds {
		all[key] = k
	}
	return all
}

// Costs estimates one trial of each record.
func Costs(s *setup.Settings) []setup.RecordCost {
	var costs []setup.RecordCost
	for _, r := range s.Model.Records {
		costs = append(costs, kinds[r.Kind].cost(s, r, s.Schedule(r)))
	}
	return costs
}

// eachTrial is the sampler of a kind that describes one trial at a time.
type eachTrial func(ctx context.Context, trial int) error

func (describe eachTrial) sample(ctx context.Context, trials []int, _ bool) error {
	for _, trial := range trials {
		if err := describe(ctx, trial); err != nil {
			return err
		}
	}
	return nil
}

func keyField(name string, k table.Kind) table.Field {
	return table.Field{Name: name, Kind: k, Key: true}
}

func perSecond(name string) table.Field {
	return table.Field{Name: name, Unit: unit.None.Div(unit.Second)}
}

func valueFields(r *ir.Record) []table.Field {
	var fields []table.Field
	for _, v := range r.Values {
		fields = append(fields, v.Field)
	}
	return fields
}
