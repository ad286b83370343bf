package seek

import (
	"math"
	"slices"
)

func norm(x []float64) float64 { return math.Sqrt(dot(x, x)) }

// A quadratic is the sum of squares near a fit, as its slopes foretell it.
type quadratic struct {
	at        []float64
	gradient  []float64   // half of it
	curvature [][]float64 // likewise
	free      []int       // the parameters that matter, and that no edge holds back

	matrix, solution []float64 // buffers
}

func newQuadratic(at fit, slopes [][]float64) *quadratic {
	q := &quadratic{at: at.u}
	for k, column := range slopes {
		row := make([]float64, len(slopes))
		for j, other := range slopes {
			row[j] = dot(column, other)
		}
		gradient := dot(column, at.residuals)
		q.gradient = append(q.gradient, gradient)
		q.curvature = append(q.curvature, row)
		isHeld := at.u[k] == 0 && gradient > 0 || at.u[k] == 1 && gradient < 0
		if !isHeld && row[k] > 0 && finite(row[k]) {
			q.free = append(q.free, k)
		}
	}
	return q
}

// gain returns by how much the sum should fall on the way to a place.
func (q *quadratic) gain(place []float64) float64 {
	step := make([]float64, len(place))
	for k, u := range place {
		step[k] = u - q.at[k]
	}
	gain := 0.0
	for k, by := range step {
		gain -= mul(by, mul(2, q.gradient[k])+dot(q.curvature[k], step))
	}
	return gain
}

// step returns the place after the least damped step that is no longer than a radius in any parameter.
func (q *quadratic) step(radius float64) []float64 {
	const leastDamping = 1e-16
	largest := 0.0
	for _, k := range q.free {
		largest = max(largest, q.curvature[k][k])
	}
	place := slices.Clone(q.at)
	tooLong := func(by float64) bool { return !(math.Abs(by) <= radius) }
	damping := mul(leastDamping, largest)
	for range 120 {
		if step := q.solve(damping); !slices.ContainsFunc(step, tooLong) {
			for j, k := range q.free {
				place[k] = clamp(place[k] + step[j])
			}
			break
		}
		damping = mul(damping, 3)
	}
	return place
}

// solve returns the damped step of the free parameters, by Gaussian elimination, which needs no pivots here. It is valid until the next call.
func (q *quadratic) solve(damping float64) []float64 {
	const definite = 1e-12 // lets parameters that act alike share a step
	n := len(q.free)
	if q.solution == nil {
		q.matrix = make([]float64, n*n)
		q.solution = make([]float64, n)
	}
	matrix, step := q.matrix, q.solution
	for i, k := range q.free {
		step[i] = -q.gradient[k]
		for j, other := range q.free {
			matrix[i*n+j] = q.curvature[k][other]
		}
		matrix[i*n+i] += damping + mul(definite, matrix[i*n+i])
	}
	for pivot := range n {
		for i := pivot + 1; i < n; i++ {
			factor := matrix[i*n+pivot] / matrix[pivot*n+pivot]
			subtract(matrix[i*n:][:n], factor, matrix[pivot*n:][:n])
			step[i] -= mul(factor, step[pivot])
		}
	}
	for i := n - 1; i >= 0; i-- {
		step[i] = (step[i] - dot(matrix[i*n+i+1:(i+1)*n], step[i+1:])) / matrix[i*n+i]
	}
	return step
}

// subtract takes a multiple of one vector from another.
func subtract(from []float64, factor float64, x []float64) {
	for k := range from {
		from[k] -= mul(factor, x[k])
	}
}

// ownPart returns the length of what the other columns cannot make of one, by the method of Gram and Schmidt.
// A part below some share of its column counts as 0.
func ownPart(columns [][]float64, own int, nothing float64) (length float64) {
	var basis [][]float64
	for _, column := range slices.Concat(columns[:own], columns[own+1:], columns[own:own+1]) {
		rest := slices.Clone(column)
		for _, earlier := range basis {
			subtract(rest, dot(rest, earlier)/dot(earlier, earlier), earlier)
		}
		length = norm(rest)
		if length > mul(nothing, norm(column)) {
			basis = append(basis, rest)
		} else {
			length = 0
		}
	}
	return length
}
