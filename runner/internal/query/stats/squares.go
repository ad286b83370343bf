package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// A problem is data and a model of them. Nothing here takes the size of a
// parameter from its guess alone, which may be 0, rounding error or in the wrong
// unit: sizes come from how the parameter moves the model.
type problem struct {
	y     []float64
	size  float64 // the norm of y
	model func(dst, x []float64)

	above, below []float64 // scratch
}

func newProblem(y []float64, model func(dst, x []float64)) *problem {
	return &problem{y: y, size: floats.Norm(y, 2), model: model, above: make([]float64, len(y)), below: make([]float64, len(y))}
}

// A solution is parameters and their sum of squared residuals.
type solution struct {
	x    []float64
	cost float64
	// settled says that it is a minimum at which the data determine every parameter.
	settled bool
}

// leastSquares returns the best parameters that it finds and their cost, or NaN
// for all. sample is the same problem with fewer rows, for wide searches.
func leastSquares(p, sample *problem, guess []float64) ([]float64, float64) {
	if len(p.y) < max(len(guess), 1) || math.IsInf(p.cost(guess), 0) {
		return slices.Repeat([]float64{math.NaN()}, len(guess)), math.NaN()
	}
	const maxSteps = 200
	all := make([]int, len(guess))
	for k := range all {
		all[k] = k
	}
	best := p.descend(guess, all, maxSteps)
	try := func(start []float64) {
		other := p.descend(start, all, maxSteps)
		if !p.better(other, best) {
			return
		}
		if losesMinimum := best.settled && p.runsAway(other); !losesMinimum {
			best = other
		}
	}
	try(p.simplex(guess))
	linear := sample.linearParameters(guess)
	if len(linear) > 0 && len(linear) < len(guess) {
		try(sample.descend(guess, linear, linearSteps).x)
	}
	if !p.isGood(best) {
		try(sample.scan(guess, linear))
	}
	if !p.isGood(best) {
		try(sample.scan(best.x, linear))
	}
	// Where a sign makes no difference, as in a width that is squared, it is that of the guess.
	for k, g := range guess {
		if signed := with(best.x, k, math.Copysign(best.x[k], g)); p.cost(signed) == best.cost {
			best.x = signed
		}
	}
	return best.x, best.cost
}

// rounding is the cost that rounding alone may leave.
func (p *problem) rounding() float64 { return 1e-26 * p.size * p.size }

// better reports whether a beats b by enough to give up the minimum that is nearer to the guess.
func (p *problem) better(a, b solution) bool { return a.cost < b.cost*(1-1e-6)-p.rounding() }

// runsAway reports whether s is on its way to infinity, where a formula may vanish without fitting anything.
func (p *problem) runsAway(s solution) bool {
	for k, x := range s.x {
		falling := x != 0 && s.cost > p.rounding() && p.cost(with(s.x, k, 2*x)) <= s.cost
		if falling || math.Abs(x) > math.Pow10(decades) {
			return true
		}
	}
	return false
}

// isGood reports whether no wider search is called for. A minimum that is worse than a constant always calls for one.
func (p *problem) isGood(s solution) bool {
	mean := floats.Sum(p.y) / float64(len(p.y))
	spread := 0.0
	for _, y := range p.y {
		spread += (y - mean) * (y - mean)
	}
	return s.cost <= p.rounding() || s.settled && s.cost <= spread
}

// cost is the sum of squared residuals, or +Inf where that is NaN.
func (p *problem) cost(x []float64) float64 {
	p.model(p.above, x)
	sum := 0.0
	for row, y := range p.y {
		sum += (p.above[row] - y) * (p.above[row] - y)
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

func with(x []float64, k int, value float64) []float64 {
	x = slices.Clone(x)
	x[k] = value
	return x
}

// slope fills dst with the model's derivative by one parameter, where the model
// is at. The step of the central difference grows until it shows above rounding;
// if the model bends by then, the parameter has no slope to speak of.
func (p *problem) slope(dst, at, x []float64, k int) {
	const maxTries = 16
	size := floats.Norm(at, 2)
	h := 1e-6 * math.Abs(x[k])
	if h == 0 {
		h = 1e-40
	}
	for try := range maxTries {
		p.model(p.above, with(x, k, x[k]+h))
		p.model(p.below, with(x, k, x[k]-h))
		change := floats.Distance(p.above, p.below, 2)
		if math.IsNaN(change) || math.IsInf(change, 0) {
			break
		}
		if change <= 1e-9*size {
			h *= min(1e6, 1e-7*size/max(change, math.SmallestNonzeroFloat64))
			if size == 0 {
				break
			}
			continue
		}
		if try > 0 && bend(p.above, at, p.below) > change/2 {
			break
		}
		floats.SubTo(dst, p.above, p.below)
		floats.Scale(1/(2*h), dst)
		return
	}
	clear(dst)
}

// bend is the norm of a second difference.
func bend(above, at, below []float64) float64 {
	sum := 0.0
	for row := range at {
		d := above[row] - 2*at[row] + below[row]
		sum += d * d
	}
	return math.Sqrt(sum)
}

// descend moves the free parameters to a minimum by the method of Levenberg and
// Marquardt (1963). Each slope is scaled to length 1, so nanoamperes and
// kilohertz are equally easy.
func (p *problem) descend(start []float64, free []int, maxSteps int) solution {
	s := solution{x: slices.Clone(start), cost: p.cost(start)}
	n, rows := len(free), len(p.y)
	if n == 0 || math.IsInf(s.cost, 0) {
		return s
	}
	at, lengths := make([]float64, rows), make([]float64, n)
	jacobian := mat.NewDense(n, rows, nil)
	damping := 1e-3
	for range maxSteps {
		p.model(at, s.x)
		for j, k := range free {
			slope := jacobian.RawRowView(j)
			p.slope(slope, at, s.x, k)
			lengths[j] = floats.Norm(slope, 2)
			for row := range slope {
				slope[row] /= max(lengths[j], math.SmallestNonzeroFloat64)
			}
		}
		var normal mat.SymDense
		var gradient mat.VecDense
		normal.SymOuterK(1, jacobian)
		floats.Sub(at, p.y)
		gradient.MulVec(jacobian, mat.NewVecDense(rows, at))
		before := s.cost
		for ; s.cost == before && damping < 1e12; damping *= 10 {
			move := dampedMove(&normal, &gradient, damping)
			trial := slices.Clone(s.x)
			for j := range move {
				if lengths[j] > 0 {
					trial[free[j]] -= move[j] / lengths[j]
				}
			}
			if lower := p.cost(trial); lower < s.cost {
				s.x = trial
				s.cost = lower
				damping = max(damping/100, 1e-15)
			}
		}
		if !(s.cost < before*(1-1e-13)) {
			stationary := mat.Norm(&gradient, 2) <= 1e-4*math.Sqrt(before)+1e-9*p.size
			s.settled = stationary && isWellConditioned(&normal)
			break
		}
	}
	return s
}

// dampedMove solves (normal + damping) move = gradient, or returns nil.
func dampedMove(normal *mat.SymDense, gradient *mat.VecDense, damping float64) []float64 {
	n := gradient.Len()
	damped := mat.NewSymDense(n, nil)
	damped.CopySym(normal)
	for k := range n {
		damped.SetSym(k, k, normal.At(k, k)+damping)
	}
	var factors mat.Cholesky
	var move mat.VecDense
	if !factors.Factorize(damped) || factors.SolveVecTo(&move, gradient) != nil {
		return nil
	}
	return move.RawVector().Data
}

func isWellConditioned(normal *mat.SymDense) bool {
	var factors mat.Cholesky
	return factors.Factorize(normal) && factors.Cond() < 1e8
}

// simplex returns where a search by Nelder and Mead (1965) ends. It needs no useful slope at the start.
func (p *problem) simplex(guess []float64) []float64 {
	n := len(guess)
	scales := make([]float64, n)
	start := make([]float64, n)
	x := make([]float64, n)
	for k, g := range guess {
		scales[k] = math.Abs(g)
		if g == 0 {
			scales[k] = p.reach(guess, k)
		}
		start[k] = g / scales[k]
	}
	scaled := optimize.Problem{Func: func(u []float64) float64 { return p.cost(floats.MulTo(x, u, scales)) }}
	settings := &optimize.Settings{FuncEvaluations: 150 * n, Converger: &optimize.FunctionConverge{Relative: 1e-6, Iterations: 20 * n}}
	found, err := optimize.Minimize(scaled, start, settings, &optimize.NelderMead{SimplexSize: 0.5})
	if err != nil {
		return guess
	}
	return floats.MulTo(x, found.X, scales)
}

// The powers of ten that a parameter may have in SI: from the square of a femtoampere to its inverse.
const decades = 30

// reach returns ten times the least change of a parameter that moves the model by a hundredth of the data, or 1.
func (p *problem) reach(x []float64, k int) float64 {
	p.model(p.below, x)
	for power := -decades; power <= decades; power++ {
		p.model(p.above, with(x, k, x[k]+math.Pow10(power)))
		if floats.Distance(p.above, p.below, 2) > 0.01*p.size {
			return math.Pow10(power + 1)
		}
	}
	return 1
}

// linearSteps are enough to solve for parameters in which the model is linear, as the damping falls.
const linearSteps = 8

// linearParameters lists amplitudes, offsets and the like, which can be solved
// for from any start. The guess may hide a parameter's effect, so it looks elsewhere as well.
func (p *problem) linearParameters(guess []float64) (linear []int) {
	places := [][]float64{guess}
	for _, size := range []float64{1.1, 1.1e-3, 1.1e3} {
		places = append(places, slices.Repeat([]float64{size}, len(guess)))
	}
	for k := range guess {
		moves, bends := false, false
		for _, x := range places {
			h := max(math.Abs(x[k]), p.reach(x, k))
			for _, step := range []float64{h, -1e6 * h} {
				change, bend := p.probe(x, k, step)
				visible := change > 1e-3*p.size && !math.IsInf(change, 0)
				moves = moves || visible
				bends = bends || visible && !(bend <= 1e-6*change)
			}
		}
		if moves && !bends {
			linear = append(linear, k)
		}
	}
	return linear
}

// probe returns how far two steps of a parameter move the model, and how much it bends. Both are 0 if rounding may hide them.
func (p *problem) probe(x []float64, k int, step float64) (change, bent float64) {
	middle := make([]float64, len(p.y))
	p.model(p.below, x)
	p.model(middle, with(x, k, x[k]+step))
	p.model(p.above, with(x, k, x[k]+2*step))
	change = floats.Distance(p.above, p.below, 2)
	if change < 1e-6*floats.Norm(middle, 2) {
		return 0, 0
	}
	return change, bend(p.above, middle, p.below)
}

// scan looks for a start that is on no plateau. It tries the parameters that are
// not linear at every size, together and then each alone, and solves for the linear ones there.
func (p *problem) scan(start []float64, linear []int) []float64 {
	var others []int
	for k := range start {
		if !slices.Contains(linear, k) {
			others = append(others, k)
		}
	}
	best := p.descend(start, linear, linearSteps)
	if len(others) > 1 {
		best = p.bestOf(best, rescaled(best.x, others), linear)
	}
	for range min(len(others), 2) {
		for _, k := range others {
			sized := with(best.x, k, math.Copysign(1, start[k]))
			best = p.bestOf(best, rescaled(sized, []int{k}), linear)
		}
	}
	return best.x
}

// rescaled lists x with some parameters multiplied by 1, 3, 10, 30 and so on, from tiny to huge, and then with the other sign.
func rescaled(x []float64, which []int) (all [][]float64) {
	for _, sign := range []float64{1, -1} {
		for power := -decades; power <= decades; power++ {
			for _, digit := range []float64{1, 3} {
				scaled := slices.Clone(x)
				for _, k := range which {
					scaled[k] *= sign * digit * math.Pow10(power)
				}
				all = append(all, scaled)
			}
		}
	}
	return all
}

// bestOf solves for the linear parameters at each start that changes the model's shape.
func (p *problem) bestOf(best solution, starts [][]float64, linear []int) solution {
	previous := make([]float64, len(p.y))
	current := make([]float64, len(p.y))
	for _, x := range starts {
		for _, k := range linear {
			x[k] = 1
		}
		p.model(current, x)
		if moved := floats.Distance(current, previous, 2); !(moved > 1e-4*floats.Norm(current, 2)) {
			continue
		}
		copy(previous, current)
		for _, k := range linear {
			x[k] = 0
		}
		if other := p.descend(x, linear, linearSteps); p.better(other, best) {
			best = other
		}
	}
	return best
}
