package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Grid has Count values, evenly spaced, along each axis.
type Grid struct {
	Axes  []Axis
	Count int
}

// An Axis is the range of one coordinate.
type Axis struct {
	Index     int
	Low, High float64
}

func (g Grid) at(axis Axis, k int) float64 {
	return axis.Low + (axis.High-axis.Low)*float64(k)/float64(g.Count-1)
}

// others lists the coordinates that no axis names.
func (g Grid) others(n int) []int {
	var free []int
	for k := range n {
		if !slices.ContainsFunc(g.Axes, func(a Axis) bool { return a.Index == k }) {
			free = append(free, k)
		}
	}
	return free
}

// FixedPoints returns the different fixed points within the grid that Newton's
// method reaches from its nodes, in order along the axes. The other coordinates
// start where they would settle, searched from x. On a line of fixed points it
// finds one near each node.
func FixedPoints(ctx context.Context, f Field, x []float64, g Grid) [][]float64 {
	const apart, margin = 1e-6, 1e-9
	var found [][]float64
	others, all := g.others(len(x)), Grid{}.others(len(x))
	for node := 0; node < int(math.Pow(float64(g.Count), float64(len(g.Axes)))) && ctx.Err() == nil; node++ {
		point, digits := slices.Clone(x), node
		for _, axis := range g.Axes {
			point[axis.Index] = g.at(axis, digits%g.Count)
			digits /= g.Count
		}
		if settled := slices.Clone(point); len(g.Axes) > 0 && settle(f, settled, others) {
			point = settled
		}
		outside := func(a Axis) bool { return point[a.Index] < a.Low-margin || point[a.Index] > a.High+margin }
		known := func(old []float64) bool { return floats.EqualApprox(old, point, apart) }
		if settle(f, point, all) && !slices.ContainsFunc(g.Axes, outside) && !slices.ContainsFunc(found, known) {
			found = append(found, point)
		}
	}
	slices.SortStableFunc(found, func(a, b []float64) int {
		for _, axis := range g.Axes {
			if order := cmp.Compare(math.Round(a[axis.Index]/apart), math.Round(b[axis.Index]/apart)); order != 0 {
				return order
			}
		}
		return 0
	})
	return found
}

// settle moves the free coordinates of x until their drift is zero, and reports
// whether it got there. It is Newton's method, damped, with the shortest step
// where the Jacobian is singular.
func settle(f Field, x []float64, free []int) bool {
	if len(free) == 0 {
		return true
	}
	n := len(free)
	drift, tried := make([]float64, len(x)), slices.Clone(x)
	residual := mat.NewVecDense(n, nil)
	block := mat.NewDense(n, n, nil)
	measure := func(x []float64) float64 {
		f.Drift(drift, x)
		for row, k := range free {
			residual.SetVec(row, drift[k])
		}
		return residual.Norm(2)
	}
	var svd mat.SVD
	var step mat.VecDense
	size, enough := measure(x), 0.0
	for range 100 {
		jacobian := f.Jacobian(x)
		for row, j := range free {
			for column, k := range free {
				block.Set(row, column, jacobian.At(j, k))
			}
		}
		if !finite(block.RawMatrix().Data) || !finite(residual.RawVector().Data) {
			return false
		}
		enough = 1e-12 * block.Norm(math.Inf(1)) * max(1, floats.Norm(x, math.Inf(1)))
		if size <= 1e-4*enough || !svd.Factorize(block, mat.SVDThin) || svd.Rank(1e-13) == 0 {
			break
		}
		svd.SolveVecTo(&step, residual, svd.Rank(1e-13))
		before := size
		for length := 1.0; length > 1e-4 && !(size < before); length /= 2 {
			for row, k := range free {
				tried[k] = x[k] - length*step.AtVec(row)
			}
			size = measure(tried)
			if before <= enough {
				break
			}
		}
		if !(size < before) {
			return before <= enough
		}
		copy(x, tried)
	}
	return size <= enough
}
