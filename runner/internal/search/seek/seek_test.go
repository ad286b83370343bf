package seek

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"
)

// problem fails the test if a candidate lies outside the ranges.
func problem(t *testing.T, goal func(x []float64) []float64, guess []float64, ranges ...Range) Problem {
	return Problem{Ranges: ranges, Guess: guess, Evaluate: func(candidates [][]float64) (answers [][]float64) {
		for _, x := range candidates {
			for k, r := range ranges {
				if !(r.Low <= x[k] && x[k] <= r.High) {
					t.Fatalf("%v lies outside %v", x, ranges)
				}
			}
			answers = append(answers, goal(x))
		}
		return answers
	}}
}

func kinds(r Result) (all []Kind) {
	for _, d := range r.Doubts {
		all = append(all, d.Kind)
	}
	return all
}

func within(got, want []float64, distance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= distance || math.IsNaN(a) && math.IsNaN(b) })
}

func TestRoots(t *testing.T) {
	nan := math.NaN()
	lifetime := func(w float64) float64 { return 0.02/(1-w) - 10 }
	for name, c := range map[string]struct {
		f                func(float64) float64
		low, high, guess float64
		want, distance   float64
		doubts           []Kind
		most             int
	}{
		"smooth":             {func(x float64) float64 { return x*x - 2 }, 0, 5, 1, math.Sqrt2, 1e-8, nil, 20},
		"on the edge":        {func(x float64) float64 { return x - 5 }, 0, 5, 1, 5, 0, nil, 10},
		"nearest the guess":  {math.Sin, 1, 14, 10, 3 * math.Pi, 1e-7, nil, 20},
		"tiny":               {func(x float64) float64 { return math.Sqrt(x) - 1e-2 }, 0, 100, 1, 1e-4, 1e-11, nil, 45},
		"many decades":       {func(x float64) float64 { return math.Log10(x) + 7.3 }, 1e-12, 1, 5, math.Pow(10, -7.3), 1e-14, nil, 20},
		"negative decades":   {func(x float64) float64 { return x + 3 }, -1e4, -1, 5, -3, 1e-7, nil, 20},
		"a step":             {func(x float64) float64 { return math.Floor(3*x) - 3.5 }, 0, 5, 1, 4.0 / 3, 1e-8, nil, 45},
		"steep":              {func(x float64) float64 { return math.Tanh(1e6 * (x - 0.3)) }, 0, 1, 1, 0.3, 1e-9, nil, 45},
		"beside a pole":      {lifetime, 0.5, 0.9999, 0.9, 0.998, 1e-8, nil, 30},
		"hidden by a pole":   {lifetime, 0.5, 1.1, 0.9, 0.998, 1e-8, nil, 130},
		"beyond a pole":      {math.Tan, 1, 4, 1.5, math.Pi, 1e-8, nil, 60},
		"beside no value":    {func(x float64) float64 { return math.Sqrt(0.7-x) - 0.01 }, 0, 1, 0, 0.6999, 1e-8, nil, 110},
		"touching":           {func(x float64) float64 { return (x - 0.3) * (x - 0.3) }, 0, 1, 0, 0.3, 1e-6, nil, 130},
		"none":               {func(x float64) float64 { return x*x + 1e-9 }, -1, 2, 0, nan, 0, []Kind{NoRoot}, 150},
		"a tail":             {func(x float64) float64 { return math.Exp(-x) }, 0, 100, 0, nan, 0, []Kind{NoRoot}, 150},
		"a pole":             {func(x float64) float64 { return 1 / (x - 0.3) }, 0, 1, 0, nan, 0, []Kind{Pole}, 150},
		"a pole on the grid": {func(x float64) float64 { return 1 / (x - 0.5) }, 0, 1, 0, nan, 0, []Kind{Pole}, 150},
		"a weak pole":        {func(x float64) float64 { return 1 / math.Cbrt(x-0.3) }, 0, 1, 0, nan, 0, []Kind{Pole}, 150},
		"many poles":         {func(x float64) float64 { return 1 / math.Sin(100*x+1) }, 0, 1, 0, nan, 0, []Kind{Pole}, mostRootEvaluations},
		"no value":           {func(float64) float64 { return nan }, 0, 1, 0, nan, 0, []Kind{NoValue}, 70},
	} {
		r := Root(problem(t, func(x []float64) []float64 { return []float64{c.f(x[0]), 0} }, []float64{c.guess}, Range{c.low, c.high}))
		if !within(r.Values, []float64{c.want}, c.distance) || !slices.Equal(kinds(r), c.doubts) || r.Evaluations > c.most {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

// A chaotic network gives another value for each candidate, however near they are.
func TestNoiseIsNoPole(t *testing.T) {
	for seed := range uint64(100) {
		noisy := func(x []float64) []float64 {
			return []float64{x[0] + 0.02*rand.New(rand.NewPCG(seed, math.Float64bits(x[0]))).NormFloat64(), 0.4}
		}
		p := problem(t, noisy, []float64{0}, Range{0, 1})
		p.Tolerance = []float64{0, 0.01}[seed%2]
		if r := Root(p); !within(r.Values, []float64{0.4}, 0.08) {
			t.Errorf("seed %d: %+v", seed, r)
		}
	}
}

func rastrigin(x []float64) (f float64) {
	for k, v := range x {
		v -= 1.3 + float64(k)
		f += v*v + 10*(1-math.Cos(2*math.Pi*v))
	}
	return f
}

func TestMinima(t *testing.T) {
	square := func(x float64) float64 { return x * x }
	for name, c := range map[string]struct {
		f        func(x []float64) float64
		want     []float64
		distance float64
		doubts   []Kind
	}{
		"one parameter": {func(x []float64) float64 { return 3 + square(x[0]-1.1) }, []float64{1.1}, 1e-6, nil},
		"Rosenbrock":    {func(x []float64) float64 { return 100*square(x[1]-x[0]*x[0]) + square(1-x[0]) }, []float64{1, 1}, 1e-5, nil},
		"Rastrigin 1":   {rastrigin, []float64{1.3}, 1e-6, nil},
		"Rastrigin 2":   {rastrigin, []float64{1.3, 2.3}, 1e-6, nil},
		"Rastrigin 4":   {rastrigin, []float64{1.3, 2.3, 3.3, 4.3}, 1e-6, nil},
		"a corner":      {func(x []float64) float64 { return math.Abs(x[0]-1) + math.Abs(x[1]+x[0]) }, []float64{1, -1}, 1e-6, nil},
		"a narrow well": {func(x []float64) float64 {
			return -math.Exp(-square(x[0]+3)-square(x[1]+3)) - 2*math.Exp(-4*(square(x[0]-3)+square(x[1]-2)))
		}, []float64{3, 2}, 1e-6, nil},
		"beside no value": {func(x []float64) float64 { return square(math.Log(x[0]-4) + 1) }, []float64{4 + 1/math.E}, 1e-6, nil},
		"an edge":         {func(x []float64) float64 { return square(x[0]-9) + square(x[1]-x[0]/2) }, []float64{5, 2.5}, 1e-5, []Kind{Edge}},
		"no effect":       {func(x []float64) float64 { return square(x[0] - 1) }, []float64{1, 0}, 5, []Kind{Undetermined}},
		"a ridge":         {func(x []float64) float64 { return square(x[0]*x[1] - 2) }, []float64{0, 0}, 5, []Kind{Undetermined, Undetermined}},
		"no value":        {func([]float64) float64 { return math.NaN() }, []float64{math.NaN()}, 0, []Kind{NoValue}},
	} {
		n := len(c.want)
		goal := func(x []float64) []float64 { return []float64{c.f(x)} }
		r := Minimum(problem(t, goal, slices.Repeat([]float64{-3}, n), slices.Repeat([]Range{{-5, 5}}, n)...))
		t.Log(name, r.Evaluations)
		if !within(r.Values, c.want, c.distance) || !slices.Equal(kinds(r), c.doubts) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

// curve returns the residuals of a model at 20 times from 0.1 to 2, against its own values at truth.
func curve(model func(x []float64, t float64) float64, truth ...float64) func([]float64) []float64 {
	return func(x []float64) (residuals []float64) {
		for k := 1.0; k <= 20; k++ {
			residuals = append(residuals, model(x, k/10)-model(truth, k/10))
		}
		return residuals
	}
}

func TestSquares(t *testing.T) {
	for name, c := range map[string]struct {
		model    func(x []float64, t float64) float64
		truth    []float64
		want     []float64
		distance float64
		doubts   []Kind
		most     int
	}{
		"a decay":   {func(x []float64, t float64) float64 { return x[0]*math.Exp(-t*x[1]) + x[2] }, []float64{7, 3, 0}, []float64{7, 3, 0}, 1e-6, nil, 70},
		"a wave":    {func(x []float64, t float64) float64 { return x[0] * math.Sin(x[1]*t) }, []float64{2, 17}, []float64{2, 17}, 1e-6, nil, 2000},
		"counts":    {func(x []float64, t float64) float64 { return math.Floor(10 * (x[0]*t + x[1]*t*t)) }, []float64{4.32, 7.71}, []float64{4.32, 7.71}, 0.05, nil, 400},
		"an edge":   {func(x []float64, t float64) float64 { return x[0] * t }, []float64{25}, []float64{20}, 0, []Kind{Edge}, 2000},
		"no effect": {func(x []float64, t float64) float64 { return x[0] * t }, []float64{5, 1}, []float64{5, 1}, 1e-6, []Kind{Undetermined}, 100},
		"a product": {func(x []float64, t float64) float64 { return x[0]*x[1]*t + x[2] }, []float64{2, 3, 4}, []float64{10, 10, 4}, 11, []Kind{Undetermined, Undetermined}, 100},
		"no value":  {func([]float64, float64) float64 { return math.NaN() }, []float64{1}, []float64{math.NaN()}, 0, []Kind{NoValue}, 400},
	} {
		n := len(c.truth)
		r := Squares(problem(t, curve(c.model, c.truth...), slices.Repeat([]float64{1}, n), slices.Repeat([]Range{{-1, 20}}, n)...))
		t.Log(name, r.Evaluations)
		if !within(r.Values, c.want, c.distance) || !slices.Equal(kinds(r), c.doubts) || r.Evaluations > c.most {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

// For a straight line the errors have a closed form. The slope's range is searched by ratios.
func TestStandardErrorsAreThoseOfRegression(t *testing.T) {
	y := []float64{1.1, 2.9, 5.2, 6.8, 9.1}
	line := func(x []float64) (residuals []float64) {
		for k, measured := range y {
			residuals = append(residuals, x[0]+x[1]*float64(k)-measured)
		}
		return residuals
	}
	r := Squares(problem(t, line, []float64{0, 1}, Range{-10, 10}, Range{0.01, 100}))
	variance := 0.107 / 3
	want := []float64{math.Sqrt(variance * (1.0/5 + 4.0/10)), math.Sqrt(variance / 10)}
	if !within(r.Values, []float64{1.04, 1.99}, 1e-6) || !within(r.Errors, want, 1e-6) || math.Abs(r.Objective-0.107) > 1e-9 {
		t.Errorf("%+v, want the errors %v", r, want)
	}
}

// ARM64 is where the compiler fuses most readily.
func TestNoProductIsFused(t *testing.T) {
	build := exec.Command("go", "build", "-gcflags=-S", ".")
	build.Env = append(os.Environ(), "GOARCH=arm64")
	listing, err := build.CombinedOutput()
	if err != nil || !regexp.MustCompile(`\bFMULD\b`).Match(listing) {
		t.Fatalf("no listing: %v", err)
	}
	for _, line := range regexp.MustCompile(`.*\bFN?M(ADD|SUB)D\b.*`).FindAll(listing, -1) {
		t.Errorf("%s", line)
	}
}
