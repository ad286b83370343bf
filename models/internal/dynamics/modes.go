// Package dynamics finds the modes, fixed points and nullclines of a smooth
// vector field. It works through gonum, whose last bits depend on the kind of CPU.
package dynamics

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// A Field is dx/dt as a function of x, in coordinates of order 1.
type Field interface {
	Drift(dst, x []float64)
	Jacobian(x []float64) *mat.Dense
}

// A Mode is an eigenvalue. Right has length 1 and its largest component is
// real and positive; the plain product of Left and Right is 1.
type Mode struct {
	Value       complex128
	Right, Left []complex128
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// Modes returns the count modes whose real parts are greatest, in that order.
// They are NaN if the matrix is not finite, on which gonum would hang.
func Modes(a *mat.Dense, count int, vectors bool) []Mode {
	n, _ := a.Dims()
	modes := make([]Mode, min(count, n))
	kind := mat.EigenNone
	if vectors {
		kind = mat.EigenBoth
	}
	var eigen mat.Eigen
	if !finite(a.RawMatrix().Data) || !eigen.Factorize(a, kind) {
		unknown := slices.Repeat([]complex128{cmplx.NaN()}, n)
		return slices.Repeat([]Mode{{cmplx.NaN(), unknown, unknown}}, len(modes))
	}
	values, order := eigen.Values(nil), make([]int, n)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int {
		return cmp.Or(cmp.Compare(real(values[k]), real(values[j])), cmp.Compare(imag(values[k]), imag(values[j])))
	})
	var right, left mat.CDense
	if vectors {
		eigen.VectorsTo(&right)
		eigen.LeftVectorsTo(&left)
	}
	for k := range modes {
		modes[k].Value = values[order[k]]
		if vectors {
			modes[k].Right, modes[k].Left = pair(&right, &left, order[k])
		}
	}
	return modes
}

func pair(right, left *mat.CDense, column int) (v, w []complex128) {
	n, _ := right.Dims()
	v = make([]complex128, n)
	w = make([]complex128, n)
	var product complex128
	for k := range v {
		v[k] = right.At(k, column)
		w[k] = cmplx.Conj(left.At(k, column))
	}
	largest := cmplxs.MaxAbs(v)
	cmplxs.Scale(cmplx.Conj(largest)/complex(cmplx.Abs(largest)*cmplxs.Norm(v, 2), 0), v)
	for k := range v {
		product += w[k] * v[k]
	}
	cmplxs.Scale(1/product, w)
	return v, w
}

// Stability classes a fixed point by all its modes. It is marginal if none
// grows, and one neither grows nor decays to within the rounding of the fastest.
func Stability(modes []Mode) string {
	fastest := 0.0
	for _, m := range modes {
		fastest = max(fastest, cmplx.Abs(m.Value))
	}
	zero := 1e-10 * fastest
	switch first, last := real(modes[0].Value), real(modes[len(modes)-1].Value); {
	case first < -zero:
		return "stable"
	case first <= zero:
		return "marginal"
	case last < -zero:
		return "saddle"
	}
	return "unstable"
}
