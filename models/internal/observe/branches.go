package observe

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/branch"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// branches has a row for each place on the branches of a bifurcation diagram.
type branches struct{}

func init() { kinds["branches"] = branches{} }

// maxCycleDimension keeps a branch of cycles to minutes, and to a few hundred megabytes.
const maxCycleDimension = 64

func (branches) Needs() ir.Needs { return ir.Needs{Linear: true, Shown: ir.AllVariables} }

func hasExtremes(v ir.Observed) bool { return v.Field.Kind != table.Text }

func (branches) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	fields := []table.Field{keyField("branch", table.Int)}
	for _, p := range r.Linear.Varying.Parameters {
		fields = append(fields, table.Field{Name: p.Value.Name, Unit: p.Value.Unit, Parameter: true})
	}
	for _, name := range []string{"kind", "stability", "bifurcation"} {
		fields = append(fields, table.Field{Name: name, Kind: table.Text})
	}
	fields = append(fields, valueFields(r)...)
	fields = append(fields, table.Field{Name: "period", Unit: unit.Second})
	for _, v := range r.Values {
		if hasExtremes(v) {
			fields = append(fields, table.Field{Name: v.Field.Name + "_min", Unit: v.Field.Unit}, table.Field{Name: v.Field.Name + "_max", Unit: v.Field.Unit})
		}
	}
	return fields, nil
}

func (branches) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	const typicalRows, stations, cycleCost = 200, 10, 30
	v := r.Linear.Varying
	_, starts := gridSize(s, r, startsAlong(r))
	work := typicalRows + stations*starts
	for _, p := range v.Parameters {
		interval(s, p.Value.Name, p.Value.Unit, p.Low, p.High)
	}
	switch {
	case len(v.Parameters) == 2:
		work *= 2 * stations
	case v.Cycles && s.Dimension() > maxCycleDimension:
		s.Fail(r.Name.Pos, "table %s would follow cycles of %d variables; the limit is %d", r.Name.Text, s.Dimension(), maxCycleDimension)
	case v.Cycles:
		work += cycleCost * typicalRows
	}
	samples := float64(schedule.Samples)
	return setup.RecordCost{Rows: samples * typicalRows, Seconds: samples * work * algebraCost(s, r)}
}

// interval evaluates a range, and reports to the settings if it does not rise.
func interval(s *setup.Settings, name string, u unit.Unit, low, high *expr.Node) branch.Interval {
	i := branch.Interval{Low: s.Number(low), High: s.Number(high)}
	if !(i.Low < i.High && setup.Finite(i.High-i.Low)) {
		s.Fail(low.Pos, "the range of %s must rise, but goes from %s to %s", name, u.Format(i.Low), u.Format(i.High))
	}
	return i
}

func (branches) start(out *output) sampler {
	return eachTrial(func(ctx context.Context, trial int) error {
		p, err := out.probes.probe(out.record, trial)
		if err != nil {
			return err
		}
		problem, err := p.problem()
		if err != nil {
			return err
		}
		system, err := out.probes.spread(p, trial)
		if err != nil {
			return err
		}
		problem.System = system
		trouble := branch.Trace(ctx, problem, func(place branch.Place) { out.add(trial, system.row(place)...) })
		v := p.linear.Varying
		for cause, notice := range map[branch.Trouble]ir.Notice{
			branch.Empty: v.Empty, branch.Lost: v.Lost, branch.Unbounded: v.Unbounded,
			branch.Homoclinic: v.Homoclinic, branch.Exhausted: v.Exhausted, branch.Degenerate: v.Degenerate,
		} {
			if trouble&cause != 0 {
				out.batch.Tell(trial, notice)
			}
		}
		return cmp.Or(p.err, ctx.Err())
	})
}

// problem returns all but the system.
func (p *probe) problem() (branch.Problem, error) {
	l, s := p.linear, p.settings
	problem := branch.Problem{Cycles: l.Varying.Cycles}
	problem.Count, _ = gridSize(s, p.record, startsAlong(p.record))
	for _, varied := range l.Varying.Parameters {
		problem.Ranges = append(problem.Ranges, interval(s, varied.Value.Name, varied.Value.Unit, varied.Low, varied.High))
		problem.Present = append(problem.Present, p.machine.Column(varied.Value.Leaf)[0])
	}
	var free []*ir.Variable
	for _, c := range p.coordinates {
		problem.State = append(problem.State, *p.lane(c))
		if v := l.Variables[c.variable]; c.unit == 0 {
			free = append(free, v)
			problem.Variables = append(problem.Variables, branch.Variable{Units: len(p.machine.Column(v.Leaf)), Size: c.scale})
		}
	}
	for _, r := range l.Ranges {
		k := slices.Index(free, r.Variable)
		if k < 0 {
			return problem, diag.Errorf(r.Low.Pos, "%s is clamped, so it cannot have a range", r.Variable.Name)
		}
		bounds := interval(s, r.Variable.Name, r.Variable.Unit, r.Low, r.High)
		problem.Variables[k].Range = &bounds
	}
	return problem, s.Err()
}

// row gives a cycle's values at the moment when the first is greatest.
func (s *spread) row(place branch.Place) []float64 {
	values := s.values(place.States, place.Parameters)
	kind, moment := "fixed_point", 0
	if place.Phases != nil {
		kind = "cycle"
		moment = floats.MaxIdx(values[0])
	}
	row := append([]float64{float64(place.Branch)}, place.Parameters...)
	row = append(row, table.Intern(kind), table.Intern(place.Stability), table.Intern(string(place.Bifurcation)))
	for _, column := range values {
		row = append(row, column[moment])
	}
	row = append(row, cmp.Or(place.Period, table.Null))
	for k, column := range values {
		switch {
		case !hasExtremes(s.probe.record.Values[k]):
		case place.Phases == nil:
			row = append(row, table.Null, table.Null)
		default:
			greatest := branch.Peak(place.Phases, column)
			floats.Scale(-1, column)
			row = append(row, 0-branch.Peak(place.Phases, column), greatest)
		}
	}
	return row
}
