package observe

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/dynamics"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
)

// modes has a row for each eigenvalue of the Jacobian, or for each component of its vectors.
type modes struct{}

func init() { kinds["modes"] = modes{} }

func (modes) Needs() ir.Needs { return ir.Needs{Linear: true} }

// hasUnits reports whether some variable belongs to a population.
func hasUnits(l *ir.Linear) bool {
	return slices.ContainsFunc(l.Variables, func(v *ir.Variable) bool { return v.Domain != sym.Trial })
}

func (modes) Fields(_ *ir.Model, r *ir.Record) ([]table.Field, error) {
	l := r.Linear
	fields := []table.Field{keyField("mode", table.Int)}
	if l.Vectors {
		fields = append(fields, keyField("variable", table.Text))
	}
	if l.Vectors && hasUnits(l) {
		fields = append(fields, keyField("unit", table.Int))
	}
	fields = append(fields, perSecond("re"), perSecond("im"), table.Field{Name: "tau", Unit: unit.Second})
	if l.Readout != nil {
		fields = append(fields, table.Field{Name: "diffusion", Unit: l.Readout.Unit.Pow(2).Div(unit.Second)})
	}
	if l.Vectors {
		fields = append(fields, table.Field{Name: "right_re"}, table.Field{Name: "right_im"}, table.Field{Name: "left_re"}, table.Field{Name: "left_im"})
	}
	return fields, nil
}

func countModes(s *setup.Settings, l *ir.Linear) int {
	if l.Count == nil {
		return s.Dimension()
	}
	return min(s.Whole(l.Count, "count", 1, math.MaxInt32), s.Dimension())
}

func (modes) cost(s *setup.Settings, r *ir.Record, schedule *setup.Schedule) setup.RecordCost {
	samples := float64(schedule.Samples)
	rows := samples * float64(countModes(s, r.Linear))
	if r.Linear.Vectors {
		rows *= float64(s.Dimension())
	}
	return setup.RecordCost{Rows: rows, Seconds: samples * algebraCost(s, r)}
}

func (modes) start(out *output) sampler {
	return eachTrial(func(_ context.Context, trial int) error {
		p, err := out.probes.probe(out.record, trial)
		if err != nil {
			return err
		}
		listModes(p, func(row ...float64) { out.add(trial, row...) })
		return p.err
	})
}

func listModes(p *probe, add func(...float64)) {
	l := p.linear
	jacobian, gradient := p.derivatives()
	found := dynamics.Modes(jacobian, countModes(p.settings, l), l.Vectors || l.Readout != nil)
	diffusion := diffusions(p, found, gradient)
	for number, mode := range found {
		tau := math.Inf(1)
		if real(mode.Value) != 0 {
			tau = -1 / real(mode.Value)
		}
		values := []float64{real(mode.Value), imag(mode.Value), tau}
		if l.Readout != nil {
			values = append(values, diffusion[number])
		}
		if !l.Vectors {
			add(slices.Concat([]float64{float64(number)}, values)...)
			continue
		}
		for k, c := range p.coordinates {
			keys := []float64{float64(number), table.Intern(l.Variables[c.variable].Name)}
			if hasUnits(l) {
				keys = append(keys, float64(c.unit))
			}
			right, left := mode.Right[k], mode.Left[k]
			add(slices.Concat(keys, values, []float64{real(right), imag(right), real(left), imag(left)})...)
		}
	}
}

// diffusions returns how fast each mode adds to the readout's variance: each
// noise source is projected on the left eigenvector, and read out along the right.
func diffusions(p *probe, found []dynamics.Mode, gradient []float64) []float64 {
	if p.linear.Readout == nil {
		return nil
	}
	rates := make([]float64, len(found))
	terms := make([]float64, len(gradient))
	for _, g := range p.settings.Model.Groups {
		for _, v := range g.Noise {
			source := p.machine.Column(v.Leaf)
			for unit := range source {
				source[unit] = 1
				p.run(p.linear.Spread)
				source[unit] = 0
				p.read(terms)
				for k, mode := range found {
					size := cmplx.Abs(dot(mode.Left, terms) * dot(mode.Right, gradient))
					rates[k] += size * size
				}
			}
		}
	}
	return rates
}

func dot(a []complex128, b []float64) (sum complex128) {
	for k, x := range b {
		sum += a[k] * complex(x, 0)
	}
	return sum
}
