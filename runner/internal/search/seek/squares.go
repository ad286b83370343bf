package seek

import (
	"cmp"
	"math"
	"slices"
)

// A fit is a place with its residuals. The sum of their squares is infinite if it has none.
type fit struct {
	u, residuals []float64
	sum          float64
}

func bySum(a, b fit) int { return cmp.Compare(a.sum, b.sum) }

// A fitter looks for the least sum of squares.
type fitter struct {
	*search
	rows int // the residuals of a candidate; one with another number cannot be compared
}

// A solution is the end of a descent.
type solution struct {
	fit
	slopes   [][]float64 // of the residuals, by parameter
	rough    bool        // some are taken over a wide step, since the residuals move in jumps
	finished bool
}

// Steps of differences, as shares of a range.
const (
	forwardStep = 1e-6
	narrowStep  = 1e-4
	wideStep    = 0.02
)

// Squares finds the least sum of squares of the goal's numbers. It descends from the guess, and searches
// all of the ranges too unless that ends inside them, and far better than the best of a scatter.
func Squares(p Problem) Result {
	const farBetter = 0.25
	f := &fitter{search: newSearch(p)}
	starts := f.fits(append([][]float64{f.guess()}, f.scatter(0, 4+2*len(p.Ranges))...)...)
	scattered := slices.MinFunc(starts[1:], bySum)
	best := solution{fit: fit{sum: math.Inf(1)}}
	for _, start := range []func() fit{func() fit { return starts[0] }, func() fit { return scattered }, f.evolve} {
		if s := f.solve(start()); s.sum < best.sum {
			best = s
		}
		isInside := !slices.Contains(best.u, 0) && !slices.Contains(best.u, 1)
		if best.finished && isInside && finite(scattered.sum) && best.sum < mul(farBetter, scattered.sum) {
			break
		}
	}
	if !finite(best.sum) {
		return f.fail(NoValue, 0)
	}
	f.assess(best)
	return f.answer(best.u, best.sum)
}

func dot(a, b []float64) (sum float64) {
	for k, x := range a {
		sum += mul(x, b[k])
	}
	return sum
}

// sumOf returns the sum of the squares, or NaN. The longest residuals of the first candidates that have any set their number.
func (f *fitter) sumOf(residuals []float64) float64 {
	f.rows = cmp.Or(f.rows, len(residuals))
	if len(residuals) != f.rows || f.rows == 0 {
		return math.NaN()
	}
	return dot(residuals, residuals)
}

func (f *fitter) fits(places ...[]float64) []fit {
	answers := f.ask(places)
	if f.rows == 0 {
		f.rows = len(slices.MaxFunc(answers, func(a, b []float64) int { return len(a) - len(b) }))
	}
	all := make([]fit, len(places))
	for k, residuals := range answers {
		all[k] = fit{places[k], residuals, f.sumOf(residuals)}
		if !finite(all[k].sum) {
			all[k].sum = math.Inf(1)
			f.result.Void++
		}
	}
	return all
}

func (f *fitter) minimizer() minimizer { return minimizer{f.search, f.sumOf} }

func (f *fitter) evolve() fit {
	best, _ := f.minimizer().evolve()
	return f.fits(best.u)[0]
}

// solve descends by exact slopes. If the residuals turn out to move in jumps, as counts and times of events
// do, it goes on by slopes over wide steps, and ends with a simplex.
func (f *fitter) solve(start fit) solution {
	const roughTolerance = 1e-4
	if !finite(start.sum) {
		return solution{fit: start}
	}
	s := f.examine(f.descend(start, f.forwardSlopes, 1e-8))
	if !s.rough {
		return s
	}
	at := s.fit
	for _, step := range []float64{mul(3, wideStep), wideStep} {
		at, _ = f.descend(at, func(at fit) [][]float64 { return f.wideSlopes(at, step) }, step/20)
	}
	best, finished := f.minimizer().descend(member{at.u, at.sum}, wideStep/2, roughTolerance, -1)
	return f.examine(f.fits(best.u)[0], finished)
}

// slope returns the change of the residuals from one fit to another, by one parameter. It is 0 if the other has none.
func slope(from, to fit, parameter int) []float64 {
	column := make([]float64, len(from.residuals))
	for row := 0; finite(to.sum) && row < len(column); row++ {
		column[row] = (to.residuals[row] - from.residuals[row]) / (to.u[parameter] - from.u[parameter])
	}
	return column
}

// small returns a step that is in proportion to a parameter's value, unless that is nearly 0.
func (f *fitter) small(step float64, parameter int, u float64) float64 {
	return mul(step, f.scales[parameter].size(u, 0.01))
}

func (f *fitter) forwardSlopes(at fit) [][]float64 {
	var places [][]float64
	for k, u := range at.u {
		places = append(places, moved(at.u, k, inward(u, f.small(forwardStep, k, u))))
	}
	var slopes [][]float64
	for k, beside := range f.fits(places...) {
		slopes = append(slopes, slope(at, beside, k))
	}
	return slopes
}

// centralSlopes takes two steps in each parameter, to both sides unless it is at an edge. It also reports whether they agree.
func (f *fitter) centralSlopes(at fit, step func(parameter int, u float64) float64) (slopes [][]float64, smooth []bool) {
	const agreeing = 0.05
	var places [][]float64
	for k, u := range at.u {
		first := inward(u, step(k, u))
		second := -first
		if u+second != clamp(u+second) {
			second = mul(2, first)
		}
		places = append(places, moved(at.u, k, first), moved(at.u, k, second))
	}
	beside := f.fits(places...)
	for k, u := range at.u {
		a, b := beside[2*k], beside[2*k+1]
		column, other := slope(at, a, k), slope(at, b, k)
		share := (a.u[k] - u) / (a.u[k] - b.u[k]) // of the second, for the slope of a parabola
		switch {
		case !finite(a.sum):
			column = other
		case !finite(b.sum):
			other = column
		}
		parted := 0.0
		for row, x := range other {
			parted += mul(x-column[row], x-column[row])
			column[row] += mul(share, x-column[row])
		}
		slopes = append(slopes, column)
		smooth = append(smooth, parted < mul(mul(agreeing, agreeing), dot(column, column)))
	}
	return slopes, smooth
}

func (f *fitter) wideSlopes(at fit, step float64) [][]float64 {
	slopes, _ := f.centralSlopes(at, func(int, float64) float64 { return step })
	return slopes
}

// examine finds the slopes at the end of a descent.
func (f *fitter) examine(at fit, finished bool) solution {
	s := solution{fit: at, finished: finished}
	var smooth []bool
	s.slopes, smooth = f.centralSlopes(at, func(k int, u float64) float64 { return f.small(narrowStep, k, u) })
	if !slices.Contains(smooth, false) {
		return s
	}
	for k, column := range f.wideSlopes(at, wideStep) {
		if !smooth[k] {
			s.slopes[k] = column
			s.rough = s.rough || dot(column, column) > 0
		}
	}
	return s
}

// descend is the method of Levenberg and Marquardt with a trust region (Moré 1978), kept inside the cube.
// It reports whether it came to rest within its bound.
func (f *fitter) descend(at fit, slopesAt func(fit) [][]float64, tolerance float64) (fit, bool) {
	const settled = 1e-8 // of the sum, which leaves a step of a thousandth of a standard error
	radius := 0.3
	var model *quadratic
	for range 100 + 50*len(at.u) {
		if model == nil {
			model = newQuadratic(at, slopesAt(at))
		}
		place := model.step(radius)
		length, isSmall := 0.0, true
		for k, u := range at.u {
			length = max(length, math.Abs(place[k]-u))
			isSmall = isSmall && math.Abs(place[k]-u) <= max(f.Tolerance, f.small(tolerance, k, u))
		}
		promised := model.gain(place)
		if isSmall || 0 <= promised && promised <= mul(settled, at.sum) {
			return at, true
		}
		next := f.fits(place)[0]
		switch gained := at.sum - next.sum; {
		case gained < promised/4 || gained <= 0:
			radius = length / 3
		case gained > mul(0.75, promised):
			radius = max(radius, mul(2, length))
		}
		if next.sum < at.sum {
			at = next
			model = nil
		}
	}
	return at, false
}

// assess gives each parameter its standard error: that of the residuals, over what is left of its slope when the others have made up for all they can.
// It is undetermined if nothing is left, or if the error is as large as its range.
func (f *fitter) assess(s solution) {
	const nothing = 1e-6
	noise := math.NaN()
	if spare := f.rows - len(s.u); spare > 0 {
		noise = math.Sqrt(s.sum / float64(spare))
	}
	largest := 0.0
	for _, column := range s.slopes {
		largest = max(largest, norm(column))
	}
	// A slope at the level of rounding points nowhere.
	slopes := slices.Clone(s.slopes)
	for k, column := range slopes {
		if norm(column) <= mul(nothing/100, largest) {
			slopes[k] = make([]float64, len(column))
		}
	}
	for k, u := range s.u {
		own := ownPart(slopes, k, nothing)
		uncertain := math.Inf(1)
		if own > 0 {
			uncertain = noise / own
		}
		f.result.Errors = append(f.result.Errors, mul(uncertain, math.Abs(f.scales[k].slope(u))))
		f.judge(k, u, !(uncertain >= 1))
	}
	if !s.finished {
		f.doubt(Unfinished, 0, s.u[0])
	}
}
