package stats

import (
	"math"

	"linger/internal/table"
)

// An Along gives a value for each row of a group, in order, from a state that starts as zero. It sees no nulls.
type Along func(state *Running, x float64) float64

// Lag is the previous value, and null at first.
func Lag(r *Running, x float64) float64 {
	previous := r.Value
	if r.N == 0 {
		previous = table.Null
	}
	r.N = 1
	r.Value = x
	return previous
}

// Diff is the change from the previous value, and null at first.
func Diff(r *Running, x float64) float64 {
	if previous := Lag(r, x); !table.IsNull(previous) {
		return x - previous
	}
	return table.Null
}

// CumulativeSum is the compensated sum so far.
func CumulativeSum(r *Running, x float64) float64 {
	r.add(x)
	return r.sum()
}

// Unwrap adds the whole turns that bring an angle nearest to the previous one.
func Unwrap(r *Running, x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	if r.N > 0 {
		x += float64(2 * math.Pi * math.RoundToEven((r.Value-x)/(2*math.Pi)))
	}
	r.N = 1
	r.Value = x
	return x
}
