package branch

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/models/internal/dynamics"
)

// flat is the singular value of a balanced Jacobian below which fixed points form a continuum.
const flat = 1e-9

// fixedCurve is a branch of fixed points. Its unknowns are the state and the parameter of a line.
//
// Where they form a continuum, as the bumps on a ring do, it borders the Jacobian with its null vectors, and so keeps to one of them.
type fixedCurve struct {
	field   *field
	line    line
	factors []float64 // that balance the equations
	// right and left are the null vectors.
	right, left [][]float64
}

// startFixed returns the point of a branch at a fixed point, or nil.
func startFixed(f *field, l line, u []float64) *point {
	c := &fixedCurve{field: f, line: l}
	_, jacobian := f.along(l, u)
	c.factors = jacobian.balance()
	jacobian.scaleRows(c.factors)
	values, _, right := jacobian.singularVectors()
	if values == nil {
		return nil
	}
	tangent := right[f.n]
	if rank(values, flat) < f.n {
		c.findContinuum(jacobian)
		var along [][]float64
		for _, v := range c.right {
			along = append(along, append(slices.Clone(v), 0))
		}
		basis := extend(along, right[rank(values, flat):]...)
		tangent = basis[len(basis)-1]
	}
	return examined(correct(c, u, scaled(math.Copysign(1, tangent[f.n]), tangent)))
}

func (c *fixedCurve) findContinuum(balanced matrix) {
	values, left, right := balanced.left(c.field.n).singularVectors()
	c.left = left[rank(values, flat):]
	c.right = right[rank(values, flat):]
}

func (c *fixedCurve) weights() []float64 { return slices.Repeat([]float64{1}, c.field.n+1) }

func (c *fixedCurve) limits() []limit { return []limit{{c.field.n, 0, 1}} }

func (c *fixedCurve) haste() float64 { return 0 }

func (c *fixedCurve) newton(u, normal []float64) linear {
	n := c.field.n
	drift, jacobian := c.field.along(c.line, u)
	floats.Mul(drift, c.factors)
	size := n + 1 + len(c.right)
	system := newMatrix(size, size+2)
	for r := range n {
		row := system.row(r)
		floats.ScaleTo(row[:n+1], c.factors[r], jacobian.row(r))
		for k, w := range c.left {
			row[n+1+k] = w[r]
		}
		row[size] = drift[r]
	}
	copy(system.row(n), normal)
	system.row(n)[size+1] = -1
	for k, v := range c.right {
		copy(system.row(n+1+k), v)
	}
	l := linear{residual: largest(drift)}
	solutions := system.solve(&l.det)
	l.step = solutions[0][:n+1]
	l.slack = largest(solutions[0][n+1:])
	l.tangent = solutions[1][:n+1]
	return l
}

// nullVectors refines those of a square matrix, given its left ones, and says how far they are from null.
func nullVectors(square matrix, right, left [][]float64) (vectors [][]float64, defect float64) {
	n, count := square.rows, len(right)
	system := newMatrix(n+count, n+2*count)
	for r := range n {
		copy(system.row(r), square.row(r))
		for k, w := range left {
			system.row(r)[n+k] = w[r]
		}
	}
	for k, v := range right {
		copy(system.row(n+k), v)
		system.row(n + k)[n+count+k] = -1
	}
	for _, x := range system.solve(&determinant{}) {
		vectors = extend(vectors, x[:n])
		defect = max(defect, largest(x[n:]))
	}
	return vectors, defect
}

func (c *fixedCurve) examine(p *point) bool {
	_, jacobian := c.field.along(c.line, p.u)
	var neutral [][]float64
	if len(c.right) > 0 {
		balanced := jacobian.left(c.field.n)
		balanced.scaleRows(c.factors)
		neutral, _ = nullVectors(balanced, c.right, c.left)
	}
	p.spectrum = c.field.spectrum(jacobian, neutral)
	return len(neutral) == len(c.right) && p.noise >= 0
}

// spectrum returns the eigenvalues of a Jacobian, but for those of conserved sums and of some null vectors. Its noise is NaN if it fails.
func (f *field) spectrum(jacobian matrix, neutral [][]float64) spectrum {
	square := jacobian.left(f.n)
	shift := 2 * largest(square.data)
	for _, v := range neutral { // this moves its eigenvalue, and no other (Wielandt)
		for r := range f.n {
			floats.AddScaled(square.row(r), -shift*v[r], v)
		}
	}
	s := spectrum{neutral: len(neutral) > 0}
	for _, m := range dynamics.Modes(square.dense(), f.n, false) {
		s.modes = append(s.modes, m.Value)
		s.noise = max(s.noise, 1e-13*cmplx.Abs(m.Value))
	}
	for range neutral {
		s.drop(complex(-shift, 0))
	}
	for range f.conserved {
		s.drop(complex(-f.pull, 0))
	}
	return s
}

func (c *fixedCurve) rebase(p *point) *point {
	next := &fixedCurve{field: c.field, line: c.line}
	_, jacobian := c.field.along(c.line, p.u)
	next.factors = jacobian.balance()
	jacobian.scaleRows(next.factors)
	if len(c.right) > 0 {
		square := jacobian.left(c.field.n)
		right, defect := nullVectors(square, c.right, c.left)
		left, _ := nullVectors(square.transposed(), c.left, c.right)
		if defect < 10*flat && len(left) == len(right) {
			next.right = right
			next.left = left
		}
	} else if p.det.singular(1000 * flat) {
		next.findContinuum(jacobian)
	}
	same := p.carried(next, p.u, p.tangent)
	if len(next.right) != len(c.right) {
		return examined(same)
	}
	return same
}

func (c *fixedCurve) turn(from, to *point) float64 { return angle(from, to) }

func (c *fixedCurve) name(before, after *point) Bifurcation {
	k, n := critical(before, after), c.field.n
	turns := before.tangent[n]*after.tangent[n] < 0
	switch count := crossed(before, after); {
	case count == 1 && turns:
		return Fold
	case count > 1 && math.Abs(imag(after.modes[k])) > math.Abs(real(after.modes[k])):
		return Hopf
	}
	return BranchPoint
}

// frequency returns that of a Hopf point, in radians for each unit of time.
func (p *point) frequency() float64 { return imag(p.modes[p.growing()]) }

func (c *fixedCurve) place(p *point) Place {
	f := c.field
	place := Place{Parameters: f.parameters(c.line.fractions(p.u[f.n])), States: f.unscaled(p.u[:f.n])}
	if p.bifurcation == Hopf {
		place.Period = 2 * math.Pi / p.frequency()
	}
	return place
}

// eigenvector returns the real and imaginary parts of the one whose eigenvalue is nearest to a frequency.
func eigenvector(jacobian matrix, frequency float64) (re, im []float64) {
	n := jacobian.rows
	modes := dynamics.Modes(jacobian.left(n).dense(), n, true)
	nearest := modes[0]
	for _, m := range modes {
		if cmplx.Abs(m.Value-complex(0, frequency)) < cmplx.Abs(nearest.Value-complex(0, frequency)) {
			nearest = m
		}
	}
	for _, x := range nearest.Right {
		re = append(re, real(x))
		im = append(im, imag(x))
	}
	return re, im
}
