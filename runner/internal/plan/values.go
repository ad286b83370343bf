package plan

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/expr"
	"linger/internal/table"
)

// evaluate computes an expression for some rows, given the columns of its names.
func evaluate(n *expr.Node, rows int, columns [][]float64, keys []uint64) ([]float64, error) {
	var e expr.Evaluator
	values, err := e.Eval(n, expr.Env{Rows: rows, Keys: keys, Var: func(slot int) []float64 { return columns[slot] }})
	return slices.Clone(values), err
}

// column evaluates an expression once, or at each point if what it reads differs between them.
func (v *Variant) column(n *expr.Node) ([]float64, error) {
	if n == nil {
		return nil, nil
	}
	rows := 1
	reads(n, func(slot int) { rows = max(rows, len(v.plain[slot])) })
	return evaluate(n, rows, v.plain, nil)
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
			v.plain[slot] = v.axisColumn(n)
			if v.run.halfStep && n.Name.Text == "dt" {
				v.halveStep(slot)
			}
		case v.chosen[slot] != nil:
			v.plain[slot] = v.chosen[slot]
		default:
			v.plain[slot], err = v.column(n.node)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// axisColumn returns a swept name at each of the variant's points.
func (v *Variant) axisColumn(n *name) []float64 {
	a := v.batch.axes[slices.Index(v.run.axes, n.axis)]
	column := make([]float64, len(v.points))
	for row, p := range v.points {
		column[row] = a.columns[n.column][a.index(v.batch.Place(int(p)))]
	}
	return column
}

// halveStep halves a swept dt for all but the tables and their queries.
func (v *Variant) halveStep(slot int) {
	v.wholeSteps = slices.Clone(v.plain[slot])
	floats.Scale(0.5, v.plain[slot])
}

// at reads a column that has one value, or one a row.
func at(column []float64, row int) float64 { return column[min(row, len(column)-1)] }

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

// queried returns a parameter as queries see it: one value, or one for each of the variant's points.
func (v *Variant) queried(name string) []float64 {
	switch slot, ok := v.slots[name]; {
	case name == "dt" && v.wholeSteps != nil:
		return v.wholeSteps
	case ok && v.all[slot].role == swept:
		return v.plain[slot]
	case ok && v.perturbed[slot] != nil:
		return v.perturbed[slot]
	}
	return []float64{table.Null}
}

// Value returns a parameter at one point.
func (b *Batch) Value(name string, point int) float64 {
	p := b.Points[point]
	return at(p.Variant.queried(name), int(p.row))
}

// values returns a parameter at each point, or one value if all points agree.
func (b *Batch) values(name string) []float64 {
	var out []float64
	for _, v := range b.variants {
		if len(v.points) == 0 {
			continue
		}
		column := v.queried(name)
		if len(b.variants) == 1 && len(column) == 1 {
			return column
		}
		if out == nil {
			out = make([]float64, len(b.Points))
		}
		for row, p := range v.points {
			out[p] = at(column, row)
		}
	}
	if !slices.ContainsFunc(out, func(x float64) bool { return x != out[0] }) {
		return out[:1]
	}
	return out
}
