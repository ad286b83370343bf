package observe

import (
	"cmp"
	"context"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/models/internal/dynamics"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// nullclines has a row for each place on the curves where one of two variables stands still.
type nullclines struct{}

func init() { kinds["nullclines"] = nullclines{} }

// gridLines is how many a plane has along each side, unless the record says.
const gridLines = 81

func (nullclines) Needs() ir.Needs { return ir.Needs{Linear: true, Shown: ir.RangedVariables} }

func (nullclines) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	if len(r.Linear.Ranges) != 2 {
		return nil, diag.Errorf(r.Name.Pos, "nullclines need the ranges of exactly two variables").Hint("write nullclines: {x: [0, 1], y: [0, 1]}")
	}
	return append([]table.Field{keyField("variable", table.Text), keyField("branch", table.Int)}, valueFields(r)...), nil
}

func (nullclines) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	settling := float64(min(s.Dimension()-2, 3)) * algebraCost(s, r)
	count, nodes := gridSize(s, r, gridLines)
	samples := float64(schedule.Samples)
	return setup.RecordCost{Rows: samples * 4 * float64(count), Seconds: samples * nodes * (3e-7 + settling)}
}

func (nullclines) start(out *output) sampler {
	return eachTrial(func(ctx context.Context, trial int) error {
		p, err := out.probes.probe(out.record, trial)
		if err != nil {
			return err
		}
		count, _ := gridSize(p.settings, out.record, gridLines)
		grid, err := p.grid(count)
		if err != nil {
			return err
		}
		for k, branches := range dynamics.Nullclines(ctx, p, p.state(), grid) {
			name := table.Intern(p.linear.Ranges[k].Variable.Name)
			for number, branch := range branches {
				for _, x := range branch {
					out.add(trial, p.values(x, name, float64(number))...)
				}
			}
		}
		return cmp.Or(p.err, ctx.Err())
	})
}
