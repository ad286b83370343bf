package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A field is a system in coordinates of order 1, with each parameter from 0 to 1.
//
// A sum of coordinates that the system conserves would make every Jacobian singular. The field
// draws each such sum to its value at the start, and so changes nothing where it has that value.
type field struct {
	system System
	n      int
	scale  []float64
	ranges []Interval
	start  []float64
	ratios []float64 // that scale each entry of a Jacobian
	buffer []float64 // for the states that the system is given

	conserved [][]float64 // orthonormal
	pull      float64     // the rate at which they are drawn
}

func newField(p Problem, scale []float64) *field {
	f := &field{system: p.System, n: len(scale), scale: scale, ranges: p.Ranges}
	f.start = floats.DivTo(make([]float64, f.n), p.State, scale)
	for _, row := range scale {
		for _, column := range scale {
			f.ratios = append(f.ratios, column/row)
		}
		for _, r := range p.Ranges {
			f.ratios = append(f.ratios, r.width()/row)
		}
	}
	f.findConserved()
	return f
}

// width is that of a Jacobian.
func (f *field) width() int { return f.n + len(f.ranges) }

// coordinates lists them all.
func (f *field) coordinates() []int {
	all := make([]int, f.n)
	for k := range all {
		all[k] = k
	}
	return all
}

func (f *field) parameters(fractions []float64) []float64 {
	values := make([]float64, len(fractions))
	for k, r := range f.ranges {
		values[k] = r.at(fractions[k])
	}
	return values
}

// unscaled returns some states as the system has them.
func (f *field) unscaled(states []float64) []float64 {
	out := slices.Clone(states)
	for state := range slices.Chunk(out, f.n) {
		floats.Mul(state, f.scale)
	}
	return out
}

// evaluate is System.Evaluate in the field's coordinates.
func (f *field) evaluate(drifts, jacobians, states, fractions []float64) {
	n, width := f.n, f.width()
	f.buffer = sized(f.buffer, len(states))
	for at := 0; at < len(states); at += n {
		floats.MulTo(f.buffer[at:at+n], states[at:at+n], f.scale)
	}
	f.system.Evaluate(drifts, jacobians, f.buffer, f.parameters(fractions))
	for jacobian := range slices.Chunk(jacobians, len(f.ratios)) {
		floats.Mul(jacobian, f.ratios)
	}
	for k := range len(states) / n {
		drift := drifts[k*n : (k+1)*n]
		floats.Div(drift, f.scale)
		for _, w := range f.conserved {
			excess := floats.Dot(w, difference(states[k*n:(k+1)*n], f.start))
			if math.Abs(floats.Dot(w, drift)) > 1e-8*(f.pull+largest(drift)) { // it is not conserved here after all
				excess = math.NaN()
			}
			floats.AddScaled(drift, -f.pull*excess, w)
			for r := 0; r < n && jacobians != nil; r++ {
				floats.AddScaled(jacobians[(k*n+r)*width:][:n], -f.pull*w[r], w)
			}
		}
	}
}

// at returns the drift and the Jacobian at one state.
func (f *field) at(x, fractions []float64) ([]float64, matrix) {
	drift, jacobian := make([]float64, f.n), newMatrix(f.n, f.width())
	f.evaluate(drift, jacobian.data, x, fractions)
	return drift, jacobian
}

// findConserved seeks the sums of rows that vanish in the drifts and Jacobians of some scattered places.
func (f *field) findConserved() {
	const places = 6
	columns := matrix{cols: f.n}
	pull := 0.0
	for k := range places {
		x := slices.Clone(f.start)
		for c := range x {
			x[c] += 0.02 * math.Pow(2.5, float64(k)) * math.Sin(float64((c+1)*(c+k+2)))
		}
		fraction := (float64(k) + 0.47) / places
		drift, jacobian := f.at(x, slices.Repeat([]float64{fraction}, len(f.ranges)))
		if !finite(drift) || !finite(jacobian.data) {
			continue
		}
		square := jacobian.left(f.n)
		square.scaleRows(square.balance())
		var det determinant
		square.solve(&det)
		if !det.singular(1e-9) {
			return
		}
		columns.data = slices.Concat(columns.data, drift, jacobian.transposed().data)
		for c := range f.n {
			pull += math.Abs(jacobian.row(c)[c]) / float64(f.n*places)
		}
	}
	columns.rows = len(columns.data) / f.n
	if columns.rows == 0 || pull == 0 {
		return
	}
	rows := columns.transposed()
	factors := rows.balance()
	rows.scaleRows(factors)
	values, left, _ := rows.singularVectors()
	for _, w := range left[rank(values, 1e-12):] {
		floats.Mul(w, factors)
		f.conserved = extend(f.conserved, w)
	}
	f.pull = pull
}

// A line is the values that the parameters take as one of them varies. Its places are a state and then that parameter.
type line struct {
	free int
	held []float64 // all parameters
}

func (l line) fractions(free float64) []float64 {
	all := slices.Clone(l.held)
	all[l.free] = free
	return all
}

// along is at, for a place on a line. The Jacobian has a column for its parameter alone.
func (f *field) along(l line, u []float64) ([]float64, matrix) {
	drift, jacobian := f.at(u[:f.n], l.fractions(u[f.n]))
	if len(l.held) == 1 {
		return drift, jacobian
	}
	for k := range f.n {
		jacobian.row(k)[f.n] = jacobian.row(k)[f.n+l.free]
	}
	return drift, jacobian.left(f.n + 1)
}
