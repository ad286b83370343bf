package query

import (
	"cmp"
	"math"
	"slices"
)

// A curve joins points by straight lines, in the order of x.
type curve struct {
	x, y    []float64
	density float64 // intervals for each unit of x
}

// newCurve may keep its arguments. If some x is NaN, the order is unknown and the curve is NaN throughout.
func newCurve(y, x []float64) curve {
	if hasNaN(x) {
		return curve{}
	}
	if !slices.IsSorted(x) {
		order := make([]int32, len(x))
		for row := range order {
			order[row] = int32(row)
		}
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(x[a], x[b]) })
		x, y = gather(nil, x, order), gather(nil, y, order)
	}
	c := curve{x: x, y: y}
	if n := len(x) - 1; n > 0 {
		c.density = float64(n) / (x[n] - x[0])
	}
	return c
}

// at holds the first and the last value beyond the ends.
func (c curve) at(x float64) float64 {
	last := len(c.x) - 1
	switch {
	case math.IsNaN(x):
		return x
	case last < 0:
		return math.NaN()
	case x >= c.x[last]:
		return c.y[last]
	case x < c.x[0]:
		return c.y[0]
	}
	// Samples are mostly evenly spaced, so the first guess is mostly right.
	k := min(max(int((x-c.x[0])*c.density), 0), last-1)
	if c.x[k] > x || x >= c.x[k+1] {
		k = 0
		for high := last; high-k > 1; {
			if middle := (k + high) / 2; c.x[middle] <= x {
				k = middle
			} else {
				high = middle
			}
		}
	}
	if x == c.x[k] {
		return c.y[k]
	}
	return c.y[k] + float64((x-c.x[k])/(c.x[k+1]-c.x[k])*(c.y[k+1]-c.y[k]))
}

// root is the lowest x at which the curve is 0, and NaN if a NaN comes before it.
func (c curve) root() float64 {
	for k, y := range c.y {
		if math.IsNaN(y) {
			break
		}
		if y == 0 {
			return c.x[k]
		}
		if k+1 < len(c.y) && (y < 0 && c.y[k+1] > 0 || y > 0 && c.y[k+1] < 0) {
			return c.x[k] + float64(y/(y-c.y[k+1])*(c.x[k+1]-c.x[k]))
		}
	}
	return math.NaN()
}
