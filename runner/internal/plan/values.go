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

// evaluate computes an expression for some rows, given the columns of its names.
func evaluate(n *expr.Node, rows int, columns [][]float64, keys []uint64) ([]float64, error) {
	var e expr.Evaluator
	values, err := e.Eval(n, expr.Env{Rows: rows, Keys: keys, Var: func(slot int) []float64 { return columns[slot] }})
	return slices.Clone(values), err
}

// column evaluates an expression once, or at each point if it differs between them.
func (v *Variant) column(n *expr.Node) ([]float64, error) {
	switch {
	case n == nil:
		return nil, nil
	case v.levelOf(n) == perRun:
		return evaluate(n, 1, v.plain, nil)
	}
	return evaluate(n, len(v.points), v.plain, nil)
}

// constant evaluates an expression that is the same at every point.
func (v *Variant) constant(n *expr.Node) (float64, error) {
	if n.Op == expr.Const {
		return n.Value, nil
	}
	values, err := v.column(n)
	if err != nil {
		return 0, err
	}
	return values[0], nil
}

func (v *Variant) evaluateConstants() error {
	v.plain = make([][]float64, len(v.all))
	return v.evaluateLevel(perRun)
}

func (v *Variant) evaluateLevel(l level) (err error) {
	for _, slot := range v.order {
		switch n := v.all[slot]; {
		case n.level != l:
		case n.role == swept:
			v.plain[slot] = make([]float64, len(v.points))
			for row, p := range v.points {
				v.plain[slot][row] = n.axis.columns[n.column][n.axis.index(int(p))]
			}
		default:
			if v.plain[slot], err = v.column(n.node); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c change) onto(old, by []float64) []float64 {
	out := make([]float64, max(len(old), len(by)))
	for row := range out {
		out[row] = c.apply(at(old, row), at(by, row))
	}
	return out
}

// evaluatePoints computes all that is the same in each trial of a point.
func (v *Variant) evaluatePoints() error {
	if err := v.evaluateConstants(); err != nil {
		return err
	}
	if err := v.evaluateLevel(perPoint); err != nil {
		return err
	}
	v.perturbed = slices.Clone(v.plain)
	for _, c := range v.changes {
		if v.finalLevel(c.slot) == perTrial {
			v.perturbed[c.slot] = nil
			continue
		}
		by, err := v.column(c.by)
		if err != nil {
			return err
		}
		v.perturbed[c.slot] = c.onto(v.perturbed[c.slot], by)
	}
	return nil
}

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
	s := new(sheet)
	for _, span := range spans {
		for number := span.From; number < span.To; number++ {
			s.trials = append(s.trials, sim.Trial{Seed: rng.Mix(v.run.Points[span.Point].seed, uint64(number)), Number: number})
			s.points = append(s.points, span.Point)
		}
	}
	s.plain, s.perturbed = v.gather(v.plain, s.points), v.gather(v.perturbed, s.points)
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
				out[slot][k] = column[v.run.Points[p].row]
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
			return v.run.locate(diag.Errorf(n.Value.Pos, "%s is not a number", n.Name.Text), s.points[k])
		}
	}
	for _, b := range v.bounds {
		limits, err := evaluate(b.limit, len(s.trials), s.plain, nil)
		if err != nil {
			return err
		}
		for k, limit := range limits {
			x, n, side := at(s.perturbed[b.slot], k), v.all[b.slot], "least"
			if b.upper && x <= limit || !b.upper && x >= limit {
				continue
			}
			if b.upper {
				side = "most"
			}
			return v.run.locate(diag.Errorf(n.Value.Pos, "%s must be at %s %s, but is %s", n.Name.Text, side, n.unit.Format(limit), n.unit.Format(x)).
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
func (r *Run) Draws(span Span) (table.Batch, error) {
	v := r.Points[span.Point].Variant
	if len(r.draws) == 0 && !v.trialsDiffer {
		return nil, nil
	}
	s, err := v.newSheet([]Span{span})
	if err != nil {
		return nil, err
	}
	if err := v.checkValues(s); err != nil {
		return nil, err
	}
	columns := make(table.Batch, len(r.draws))
	for k, f := range r.draws {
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

// values returns a parameter at each point, or one value if all points agree.
func (r *Run) values(name string) ([]float64, error) {
	if !r.Resolved() {
		return nil, errUnresolved
	}
	var out []float64
	for _, v := range r.variants {
		column := []float64{table.Null}
		if slot, ok := v.slots[name]; ok && v.all[slot].role == swept {
			column = v.plain[slot]
		} else if ok && v.perturbed[slot] != nil {
			column = v.perturbed[slot]
		}
		if len(r.variants) == 1 && len(column) == 1 {
			return column, nil
		}
		if out == nil {
			out = make([]float64, len(r.Points))
		}
		for row, p := range v.points {
			out[p] = at(column, row)
		}
	}
	if !slices.ContainsFunc(out, func(x float64) bool { return x != out[0] }) {
		return out[:1], nil
	}
	return out, nil
}
