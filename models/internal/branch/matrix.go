package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A matrix is stored by rows. As equations, each row times the unknowns is zero, so a right side is one more column.
type matrix struct {
	rows, cols int
	data       []float64
}

func newMatrix(rows, cols int) matrix { return matrix{rows, cols, make([]float64, rows*cols)} }

func (m matrix) row(k int) []float64 { return m.data[k*m.cols : (k+1)*m.cols] }

func (m matrix) dense() *mat.Dense { return mat.NewDense(m.rows, m.cols, m.data) }

// left returns a copy of the first columns.
func (m matrix) left(cols int) matrix {
	out := newMatrix(m.rows, cols)
	for k := range m.rows {
		copy(out.row(k), m.row(k))
	}
	return out
}

func (m matrix) transposed() matrix {
	out := newMatrix(m.cols, m.rows)
	out.dense().Copy(m.dense().T())
	return out
}

// apply multiplies a vector by as many columns as it has entries.
func (m matrix) apply(v []float64) []float64 {
	out := make([]float64, m.rows)
	for k := range out {
		out[k] = floats.Dot(m.row(k)[:len(v)], v)
	}
	return out
}

func (m matrix) times(other matrix) matrix {
	out := newMatrix(m.rows, other.cols)
	for j := range m.rows {
		for k := range other.rows {
			floats.AddScaled(out.row(j), m.row(j)[k], other.row(k))
		}
	}
	return out
}

// balance returns the factors that make each row's largest entry 1.
func (m matrix) balance() []float64 {
	factors := make([]float64, m.rows)
	for k := range factors {
		factors[k] = 1
		if size := largest(m.row(k)); size > 1e-200 {
			factors[k] = 1 / size
		}
	}
	return factors
}

func (m matrix) scaleRows(factors []float64) {
	for k, factor := range factors {
		floats.Scale(factor, m.row(k))
	}
}

// A determinant is kept as a logarithm, since it is a product of thousands of pivots.
type determinant struct {
	negative bool
	log      float64
	weakest  float64 // the greatest inverse of a pivot
}

// singular reports whether a balanced matrix has a pivot below some size.
func (d determinant) singular(size float64) bool { return d.weakest*size > 1 }

// eliminate clears the first count columns below the diagonal, with pivots from the first eligible rows.
func (m matrix) eliminate(count, eligible int, det *determinant) {
	product := 1.0 // of the pivots that the logarithm still lacks
	for c := range count {
		best, size := c, 0.0
		for r := c; r < eligible; r++ {
			if x := math.Abs(m.data[r*m.cols+c]); x > size {
				best, size = r, x
			}
		}
		pivot := m.row(c)[c:]
		if best != c {
			other := m.row(best)[c:]
			for k := range pivot {
				pivot[k], other[k] = other[k], pivot[k]
			}
			det.negative = !det.negative
		}
		if pivot[0] == 0 { // an equation that holds already then asks for no step
			pivot[0] = 1e-30
		}
		det.negative = det.negative != (pivot[0] < 0)
		product *= math.Abs(pivot[0])
		if product < 1e-100 || product > 1e100 {
			det.log += math.Log(product)
			product = 1
		}
		inverse := -1 / pivot[0]
		det.weakest = max(det.weakest, math.Abs(inverse))
		rest := pivot[1:]
		for at := (c+1)*m.cols + c; at < len(m.data); at += m.cols {
			if x := m.data[at]; x != 0 {
				floats.AddScaled(m.data[at+1:][:len(rest)], x*inverse, rest)
			}
		}
	}
	det.log += math.Log(product)
}

// substitute finds x[from:count] from the rest of x, once count columns are eliminated.
func (m matrix) substitute(from, count int, x []float64) {
	for r := count - 1; r >= from; r-- {
		row := m.row(r)
		x[r] = -floats.Dot(row[r+1:], x[r+1:]) / row[r]
	}
}

// solve destroys a square matrix A with further columns b, and returns for each the x with Ax + b = 0.
func (m matrix) solve(det *determinant) [][]float64 {
	m.eliminate(m.rows, m.rows, det)
	var solutions [][]float64
	for c := m.rows; c < m.cols; c++ {
		x := make([]float64, m.cols)
		x[c] = 1
		m.substitute(0, m.rows, x)
		solutions = append(solutions, x[:m.rows:m.rows])
	}
	return solutions
}

// singularVectors returns the singular values, falling, and all left and right vectors in that order. They are nil if it fails.
func (m matrix) singularVectors() (values []float64, left, right [][]float64) {
	var svd mat.SVD
	if !finite(m.data) || !svd.Factorize(m.dense(), mat.SVDFull) {
		return nil, nil, nil
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	for k := range m.rows {
		left = append(left, mat.Col(nil, k, &u))
	}
	for k := range m.cols {
		right = append(right, mat.Col(nil, k, &v))
	}
	return svd.Values(nil), left, right
}

// rank counts the singular values of a balanced matrix that are above some size.
func rank(values []float64, size float64) int {
	if k := slices.IndexFunc(values, func(x float64) bool { return x <= size }); k >= 0 {
		return k
	}
	return len(values)
}

// extend adds to an orthonormal basis what is new in some vectors, unless that is under a thousandth of one.
func extend(basis [][]float64, vectors ...[]float64) [][]float64 {
	for _, v := range vectors {
		v = slices.Clone(v)
		before := floats.Norm(v, 2)
		for _, b := range basis {
			floats.AddScaled(v, -floats.Dot(b, v), b)
		}
		if after := floats.Norm(v, 2); after > 1e-3*before {
			floats.Scale(1/after, v)
			basis = append(basis, v)
		}
	}
	return basis
}

// largest returns the largest magnitude, or NaN if there is one.
func largest(v []float64) (size float64) {
	for _, x := range v {
		if x = math.Abs(x); x > size || math.IsNaN(x) {
			size = x
		}
	}
	return size
}

func finite(v []float64) bool { return largest(v) < math.Inf(1) }

// moved returns u + length*direction.
func moved(u []float64, length float64, direction []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(u)), u, length, direction)
}

func difference(a, b []float64) []float64 { return moved(a, -1, b) }

func scaled(factor float64, v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}

func axis(length, k int) []float64 {
	v := make([]float64, length)
	v[k] = 1
	return v
}
