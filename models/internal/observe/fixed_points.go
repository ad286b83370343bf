package observe

import (
	"cmp"
	"context"

	"linger/internal/table"
	"linger/models/internal/dynamics"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// fixedPoints has a row for each fixed point that Newton's method reaches from a grid.
type fixedPoints struct{}

func init() { kinds["fixed_points"] = fixedPoints{} }

func (fixedPoints) Needs() ir.Needs { return ir.Needs{Linear: true, Shown: ir.AllVariables} }

func (fixedPoints) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	fields := []table.Field{keyField("fixed_point", table.Int), {Name: "stability", Kind: table.Text}, perSecond("re"), perSecond("im")}
	return append(fields, valueFields(r)...), nil
}

// startsAlong returns how many starts to try along each range, which falls as ranges are added.
func startsAlong(r *ir.Record) int {
	counts := []int{1, 41, 13, 6, 4}
	return counts[min(len(r.Linear.Ranges), len(counts)-1)]
}

func (fixedPoints) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	const typicalRows, newtonSteps = 3, 10
	algebra := algebraCost(s, r)
	_, starts := gridSize(s, r, startsAlong(r))
	samples := float64(schedule.Samples)
	return setup.RecordCost{Rows: samples * typicalRows, Seconds: samples * starts * newtonSteps * algebra}
}

func (fixedPoints) start(out *output) sampler {
	return eachTrial(func(ctx context.Context, trial int) error {
		p, err := out.probes.probe(out.record, trial)
		if err != nil {
			return err
		}
		count, _ := gridSize(p.settings, out.record, startsAlong(out.record))
		grid, err := p.grid(count)
		if err != nil {
			return err
		}
		for number, x := range dynamics.FixedPoints(ctx, p, p.state(), grid) {
			found := dynamics.Modes(p.Jacobian(x), len(x), false)
			leading := found[0].Value
			out.add(trial, p.values(x, float64(number), table.Intern(dynamics.Stability(found)), real(leading), imag(leading))...)
		}
		return cmp.Or(p.err, ctx.Err())
	})
}
