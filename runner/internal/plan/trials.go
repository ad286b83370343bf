package plan

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/table"
)

// A Span is the trials of a point from From up to, not including, To.
type Span struct{ Point, From, To int }

// A sheet holds the values of some trials: by slot, one value or one a trial.
type sheet struct {
	trials           []sim.Trial
	points           []int
	plain, perturbed [][]float64
}

// keys seeds the draws of one expression in each trial.
func (s *sheet) keys(n *expr.Node, path ...string) []uint64 {
	if !n.Has(expr.Draw) {
		return nil
	}
	stream := rng.Named(0, path...)
	keys := make([]uint64, len(s.trials))
	for k, t := range s.trials {
		keys[k] = rng.Mix(t.Seed, stream)
	}
	return keys
}

func (v *Variant) newSheet(spans []Span) (*sheet, error) {
	s := &sheet{trials: make([]sim.Trial, 0, len(spans)), points: make([]int, 0, len(spans))}
	for _, span := range spans {
		for number := span.From; number < span.To; number++ {
			s.trials = append(s.trials, sim.Trial{Seed: v.batch.seedOf(span.Point, number), Number: number, Tentative: v.batch.trying != nil})
			s.points = append(s.points, span.Point)
		}
	}
	s.plain = v.gather(v.plain, s.points)
	s.perturbed = v.gather(v.perturbed, s.points)
	for _, slot := range v.order {
		var err error
		switch n := v.all[slot]; {
		case n.role == trialNumber:
			for _, t := range s.trials {
				s.plain[slot] = append(s.plain[slot], float64(t.Number))
			}
		case n.level == perTrial:
			if s.plain[slot], err = evaluate(n.node, len(s.trials), s.plain, s.keys(n.node, "draws", n.Name.Text)); err != nil {
				return nil, err
			}
		}
		if v.perturbed[slot] == nil {
			s.perturbed[slot] = s.plain[slot]
		}
	}
	for _, c := range v.changes {
		if v.perturbed[c.slot] != nil {
			continue
		}
		by, err := evaluate(c.by, len(s.trials), s.plain, s.keys(c.by, "perturbations", c.target.Text, c.ordinal))
		if err != nil {
			return nil, err
		}
		s.perturbed[c.slot] = c.onto(s.perturbed[c.slot], by)
	}
	return s, nil
}

// gather picks some points' rows from the variant's columns.
func (v *Variant) gather(columns [][]float64, points []int) [][]float64 {
	out := slices.Clone(columns)
	for slot, column := range columns {
		if len(column) > 1 {
			out[slot] = make([]float64, len(points))
			for k, p := range points {
				out[slot][k] = column[v.batch.Points[p].row]
			}
		}
	}
	return out
}

// checkValues refuses a value that is out of its bounds, or that the model would read as NaN.
func (v *Variant) checkValues(s *sheet) error {
	for _, slot := range v.told {
		if k := slices.IndexFunc(s.perturbed[slot], math.IsNaN); k >= 0 && v.modelReads(slot) {
			n := v.all[slot]
			return v.batch.Locate(diag.Errorf(n.Value.Pos, "%s is not a number", n.Name.Text), s.points[k])
		}
	}
	for _, b := range v.bounds {
		limits, err := evaluate(b.limit, len(s.trials), s.plain, nil)
		if err != nil {
			return err
		}
		for k, limit := range limits {
			x := at(s.perturbed[b.slot], k)
			if b.allows(x, limit) {
				continue
			}
			n := v.all[b.slot]
			side := "least"
			if b.upper {
				side = "most"
			}
			return v.batch.Locate(diag.Errorf(n.Value.Pos, "%s must be at %s %s, but is %s", n.Name.Text, side, n.unit.Format(limit), n.unit.Format(x)).
				Note("the bound is at %s", b.limit.Pos), s.points[k])
		}
	}
	return nil
}

// Trials returns the values and seeds of some of the variant's trials.
func (v *Variant) Trials(spans []Span) ([]sim.Trial, error) {
	s, err := v.newSheet(spans)
	if err != nil {
		return nil, err
	}
	width := len(v.told)
	values := make([]float64, width*len(s.trials))
	for k := range s.trials {
		s.trials[k].Values = values[k*width : (k+1)*width : (k+1)*width]
		for place, slot := range v.told {
			s.trials[k].Values[place] = at(s.perturbed[slot], k)
		}
	}
	return s.trials, v.checkValues(s)
}

// Draws returns the run's draw columns, with a row for each trial of a span.
// It refuses what Trials would, since trials from the cache never pass through that.
func (b *Batch) Draws(span Span) (table.Batch, error) {
	v := b.Points[span.Point].Variant
	if len(b.draws) == 0 && !v.trialsDiffer {
		return nil, nil
	}
	s, err := v.newSheet([]Span{span})
	if err != nil {
		return nil, err
	}
	if err := v.checkValues(s); err != nil {
		return nil, err
	}
	columns := make(table.Batch, len(b.draws))
	for k, f := range b.draws {
		column := []float64{table.Null}
		if slot, ok := v.slots[f.Name]; ok {
			column = s.plain[slot]
		}
		for row := range s.trials {
			columns[k] = append(columns[k], at(column, row))
		}
	}
	return columns, nil
}
