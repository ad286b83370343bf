package stats

import (
	"cmp"
	"math"
	"slices"

	"linger/runner/internal/query/batch"
)

// A Curve joins points by straight lines, in the order of x.
type Curve struct {
	x, y    []float64
	density float64 // intervals for each unit of x
}

// NewCurve may keep its arguments. If some x is NaN, the order is unknown and the curve is NaN throughout.
func NewCurve(y, x []float64) Curve {
	if slices.ContainsFunc(x, math.IsNaN) {
		return Curve{}
	}
	if !slices.IsSorted(x) {
		order := make([]int32, len(x))
		for row := range order {
			order[row] = int32(row)
		}
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(x[a], x[b]) })
		x = batch.Gather(nil, x, order)
		y = batch.Gather(nil, y, order)
	}
	c := Curve{x: x, y: y}
	if n := len(x) - 1; n > 0 {
		c.density = float64(n) / (x[n] - x[0])
	}
	return c
}

// At holds the first and the last value beyond the ends.
func (c Curve) At(x float64) float64 {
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

// Root is the lowest x at which the curve is 0, and NaN if a NaN comes before it.
func (c Curve) Root() float64 {
	for k, y := range c.y {
		if math.IsNaN(y) {
			break
		}
		if y == 0 {
			return c.x[k]
		}
		if k+1 < len(c.y) && oppositeSigns(y, c.y[k+1]) {
			return c.x[k] + float64(y/(y-c.y[k+1])*(c.x[k+1]-c.x[k]))
		}
	}
	return math.NaN()
}

func oppositeSigns(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// Ties describes the rows of a curve that share an x.
type Ties struct {
	Places, Jumps int  // distinct x, and those with several y
	Staircase     bool // it is level from each place to the next
}

// Len returns the number of points.
func (c Curve) Len() int { return len(c.x) }

// Ties counts the points that share an x.
func (c Curve) Ties() Ties {
	t := Ties{Staircase: true}
	jumped := false
	for k := range c.x {
		level := k == 0 || nearlySame(c.y[k], c.y[k-1])
		switch {
		case k == 0 || c.x[k] != c.x[k-1]:
			t.Places++
			t.Staircase = t.Staircase && level
			jumped = false
		case !level && !jumped:
			t.Jumps++
			jumped = true
		}
	}
	return t
}

func nearlySame(a, b float64) bool { return batch.Same(a, b) || math.Abs(a-b) <= 1e-9*math.Abs(a) }
