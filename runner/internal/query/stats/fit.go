package stats

import (
	"math"

	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// A Formula fills dst with its value in each of some rows, for the given parameters.
type Formula func(dst []float64, rows table.Batch, parameters []float64)

// Fit returns the parameters that bring a formula nearest to the first column
// of rows, by least squares, and the share of the variance that it explains. All are NaN if it finds none.
func Fit(formula Formula, rows table.Batch, guess []float64) (parameters []float64, r2 float64) {
	on := func(rows table.Batch) *problem {
		return newProblem(rows[0], func(dst, x []float64) { formula(dst, rows, x) })
	}
	parameters, cost := leastSquares(on(rows), on(sampleOf(rows)), guess)
	var y [1]moments
	addSquares(y[:], make([]int32, rows.Rows()), rows[0], nil)
	return parameters, 1 - cost/y[0].xx
}

// sampleOf returns a few hundred rows, spread over all in steps that match no period of the data.
func sampleOf(rows table.Batch) table.Batch {
	const size, golden = 256, 0.6180339887498949
	if rows.Rows() <= size {
		return rows
	}
	chosen := make([]int32, size)
	for k := range chosen {
		_, part := math.Modf(float64(float64(k) * golden))
		chosen[k] = int32(part * float64(rows.Rows()))
	}
	sample := make(table.Batch, len(rows))
	for k, column := range rows {
		sample[k] = batch.Gather(nil, column, chosen)
	}
	return sample
}
