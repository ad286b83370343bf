package expr

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"linger/internal/spec"
)

// withFunctions is testScope with the functions of some equations.
func withFunctions(equations ...string) *Scope {
	var lines []spec.Expr
	for _, text := range equations {
		lines = append(lines, source(text))
	}
	defined := DefineAll(lines)
	var scope func() *Scope
	scope = func() *Scope {
		sc := testScope()
		sc.Special = func(s *Syntax) (*Node, error) {
			if defined[s.Name] == nil {
				return nil, nil
			}
			return sc.Expand(s, defined[s.Name], func(arguments map[string]*Node) *Scope { return scope().With(arguments) })
		}
		return sc
	}
	return scope()
}

func TestACallIsItsBodyWithTheArgumentsInPlace(t *testing.T) {
	sc := withFunctions("twice(a) = 2*a", "shifted(x) = x + m", "outer(m) = shifted(m)", "square(a) = a*a", "kick() = uniform(0, 1)", "exp(a) = a")
	for call, written := range map[string]string{
		"twice(tau)":            "2*tau",
		"twice(twice(x*mV))":    "2*(2*(x*mV))",
		"shifted(2*x)":          "2*x + m",
		"outer(7)":              "7 + m", // the m of outer does not reach into shifted
		"kick() - kick()":       "uniform(0, 1) - uniform(0, 1)",
		"square(normal(0, 1))":  "normal(0, 1)^2",
		"exp(x) + randint(1,9)": "x + randint(1, 9)",
	} {
		want, values := evaluate(t, written, 3, 4)
		n, err := sc.Check(source(call))
		if err != nil {
			t.Fatal(err)
		}
		got, _ := new(Evaluator).Eval(n, testEnv(3, 4))
		if !slices.Equal(got, values) || n.Unit.String() != want.Unit.String() {
			t.Errorf("%s is %v %s, but %s is %v %s", call, got, n.Unit, written, values, want.Unit)
		}
	}
}

func TestMistakesInFunctions(t *testing.T) {
	equations := []string{"gate(v) = sigmoid(v)", "self(a) = self(a)", "ping(a) = pong(a)", "pong(a) = ping(a)", "tanh(a) = tanh(2*a)", "square(a) = a*a", "f0(a) = a"}
	for k := range 40 {
		equations = append(equations, fmt.Sprintf("f%d(a) = f%d(a) + f%[2]d(a)", k+1, k))
	}
	for text, want := range map[string]string{
		"gate(tau)":  "in the call of gate at test:1:1",
		"gate(1, 2)": "it is defined as gate(v)",
		"self(1)":    "self calls itself",
		"ping(1)":    "ping calls itself",
		"tanh(1)":    "hides the built-in tanh",
		"f40(1)":     "written out",
		strings.Repeat("square(", 40) + "x" + strings.Repeat(")", 40): "written out",
	} {
		if _, err := withFunctions(equations...).Check(source(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
	for line, want := range map[string]string{"x(0) = 1": "under state", "f(a, a) = 1": "two arguments named a", "f(a,) = 1": "must be a name"} {
		if _, err := ParseStatement(source(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

// The Kolmogorov-Smirnov distance from the normal density between the bounds, which quadrature gives.
func TestBoundedNormalHasItsDistribution(t *testing.T) {
	const n, mean, sd = 10_000, 3, 2
	for _, z := range [][2]float64{{-1, 0.5}, {-0.1, 3}, {0, 9}, {0.5, 0.9}, {1, 2}, {-9, -2}, {40, 40.01}, {40, 41}, {-1001, -1000}} {
		low, high := mean+sd*z[0], mean+sd*z[1]
		_, draws := evaluate(t, fmt.Sprintf("normal(%d, %d, %g, %g)", mean, sd, low, high), make([]float64, n)...)
		draws = slices.Sorted(slices.Values(draws))
		nearest := max(z[0], min(0, z[1]))
		density := func(u float64) float64 { return math.Exp((nearest*nearest - u*u) / 2) }
		below := func(x float64) float64 { return quad.Fixed(density, z[0], (x-mean)/sd, 300, nil, 0) }
		distance := 0.0
		for k := 0; k < n; k += 100 {
			distance = max(distance, math.Abs(below(draws[k])/below(high)-float64(k)/n))
		}
		if !(distance < 2/math.Sqrt(n)) || draws[0] <= low || draws[n-1] >= high {
			t.Errorf("between %v standard deviations, the draws run from %g to %g and are %.3g off", z, draws[0], draws[n-1], distance)
		}
	}
}

func TestBoundsChangeOnlyTheDrawsOutside(t *testing.T) {
	_, free := evaluate(t, "normal(1, 2)", make([]float64, 500)...)
	_, bounded := evaluate(t, "normal(1, 2, 0, inf)", make([]float64, 500)...)
	for k, x := range free {
		if (x >= 0) != (bounded[k] == x) || bounded[k] < 0 {
			t.Fatalf("%g became %g", x, bounded[k])
		}
	}
}

func TestBoundedNormalAtItsLimits(t *testing.T) {
	for text, want := range map[string]float64{"normal(0, 1e-300, 1e100, inf)": 1e100, "normal(0, 1, 2, 2)": 2, "normal(1, 0, 0, 2)": 1, "normal(0, 1, -inf, -1e200)": -1e200} {
		if _, got := evaluate(t, text, 0); got[0] != want {
			t.Errorf("%s = %g", text, got[0])
		}
	}
	for _, text := range []string{"normal(0, 1, 2, 1)", "normal(0, 0, 1, 2)", "normal(0, -1, 1, 2)", "normal(0, 1, inf, inf)", "normal(nan, 1, 0, 1)", "normal(0, 1, 0)", "normal(0, 1, 0, tau)"} {
		n, err := testScope().Check(source(text))
		if err == nil {
			_, err = new(Evaluator).Eval(n, testEnv(0))
		}
		if err == nil {
			t.Errorf("%s was drawn", text)
		}
	}
}
