// Package stats holds the numerics of queries: aggregates, functions along a
// group, curves, spectra and least squares. It knows no expression and no unit.
//
// Aggregates fold row by row, so no result depends on how batches are cut.
package stats

import (
	"math"
	"slices"

	"linger/internal/kernel"
	"linger/internal/table"
)

// Count counts rows.
func Count() Fold { return folding(addCounts, func(n *float64) float64 { return *n }) }

// Tally adds up ones, and the NaN of a row that may or may not count.
func Tally() Fold { return folding(addTallies, func(n *float64) float64 { return *n }) }

// Sum is a compensated sum.
func Sum() Fold { return folding(addSums, (*Running).sum) }

// Mean is a compensated mean.
func Mean() Fold { return folding(addSums, func(r *Running) float64 { return r.sum() / r.N }) }

// Variance is that of a sample, with n - 1.
func Variance() Fold { return folding(addSquares, func(m *moments) float64 { return m.sample(m.xx) }) }

// StandardDeviation is the root of Variance.
func StandardDeviation() Fold {
	return folding(addSquares, func(m *moments) float64 { return math.Sqrt(m.sample(m.xx)) })
}

// StandardError is that of the mean.
func StandardError() Fold {
	return folding(addSquares, func(m *moments) float64 { return math.Sqrt(m.sample(m.xx) / m.n) })
}

// Covariance is that of a sample of two columns.
func Covariance() Fold {
	return folding(addProducts, func(m *moments) float64 { return m.sample(m.xy) })
}

// Correlation is Pearson's.
func Correlation() Fold {
	return folding(addProducts, func(m *moments) float64 { return max(-1, min(1, m.xy/(math.Sqrt(m.xx)*math.Sqrt(m.yy)))) })
}

// Slope is that of the least-squares line through y and x.
func Slope() Fold { return folding(addProducts, (*moments).slope) }

// Intercept is that line's value at 0.
func Intercept() Fold {
	return folding(addProducts, func(m *moments) float64 { return m.y - float64(m.slope()*m.x) })
}

// DecayTime is the time constant of an exponential, from its logarithm and t.
func DecayTime() Fold {
	return folding(addProducts, func(m *moments) float64 {
		if m.slope() == 0 {
			return math.Inf(1)
		}
		return -1 / m.slope()
	})
}

// Angle is the direction, in (-pi, pi], of the sum of vectors with x and y.
func Angle() Fold {
	return folding(addVectors, func(v *[2]Running) float64 {
		x, y := v[0].sum(), v[1].sum()
		if x == 0 && y == 0 {
			return math.NaN()
		}
		if theta := kernel.Atan2.Of(y, x); theta != -math.Pi {
			return theta
		}
		return math.Pi
	})
}

// A Choice makes a fold that picks a row and returns its last column, or none for a group without rows.
type Choice func(none float64) Fold

// Least picks the first row where the first column is least.
func Least(none float64) Fold { return chosen(choosing(-1), none) }

// Greatest picks the first row where the first column is greatest.
func Greatest(none float64) Fold { return chosen(choosing(1), none) }

// First picks the first row.
func First(none float64) Fold { return chosen(chooseFirst, none) }

// Last picks the last row.
func Last(none float64) Fold { return chosen(chooseLast, none) }

func chosen(update func([]choice, []int32, []float64, []float64), none float64) Fold {
	return folding(update, func(c *choice) float64 {
		if c.n == 0 {
			return none
		}
		return c.value
	})
}

// Median is the Quantile at a half.
func Median() Fold {
	return holding(func(rows table.Batch, _ []float64) float64 { return quantile(rows[0], 0.5) })
}

// Quantile takes its fraction as an extra value of each group.
func Quantile() Fold {
	return holding(func(rows table.Batch, q []float64) float64 { return quantile(rows[0], q[0]) })
}

// quantile interpolates between order statistics, as type 7 of Hyndman and Fan (1996).
func quantile(x []float64, q float64) float64 {
	slices.Sort(x) // NaN comes first
	isFraction := 0 <= q && q <= 1
	if !isFraction || len(x) == 0 || math.IsNaN(x[0]) {
		return math.NaN()
	}
	whole, part := math.Modf(float64(q * float64(len(x)-1)))
	k := int(whole)
	if part == 0 || x[k] == x[k+1] {
		return x[k]
	}
	return float64((1-part)*x[k]) + float64(part*x[k+1])
}
