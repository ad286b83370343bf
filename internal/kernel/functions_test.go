package kernel

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Functions that end in a division of rounded values get a little more than two.
var ulpLimits = map[string]float64{"tanh": 2.5, "erfc": 2.5}

func ulp(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }

func TestAccuracy(t *testing.T) {
	text, err := os.ReadFile("testdata/reference.txt")
	if err != nil {
		t.Fatal(err)
	}
	worst := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		name, numbers := fields[0], make([]float64, len(fields)-1)
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(fields[1+i], 64); err != nil {
				t.Fatal(err)
			}
		}
		n := len(numbers) - 2
		got, want := functions[name].Of(numbers[:n]...), numbers[n]
		miss := math.Abs((got-want)/ulp(want) - numbers[n+1])
		worst[name] = max(worst[name], miss)
		if !(miss <= max(2, ulpLimits[name])) {
			t.Errorf("%s%v = %v, which is %.2f ulp from %v", name, numbers[:n], got, miss, want)
		}
	}
	t.Log("worst errors in ulp:", worst)
}

var edges = []float64{
	0, 5e-324, 1e-300, 0.49999999999999994, 0.5, 1, 1.5, 2, 2.5, 3, 800, 1<<52 + 1, 1e300, math.Inf(1), math.NaN(),
}

func signedEdges() []float64 {
	all := slices.Clone(edges)
	for _, x := range edges {
		all = append(all, -x)
	}
	return all
}

// agrees asks for equal zeros, infinities and NaNs, and otherwise for closeness.
func agrees(got, want float64) bool {
	return same(got, want) || want != 0 && math.Abs(got/want-1) < 1e-12
}

func TestSpecialValues(t *testing.T) {
	// math.Log on amd64 is wrong for subnormal numbers.
	log := func(x float64) float64 { return math.Log2(x) * math.Ln2 }
	for name, reference := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "log": log, "log1p": math.Log1p, "log2": math.Log2,
		"log10": func(x float64) float64 { return log(x) / math.Ln10 },
		"sqrt":  math.Sqrt, "abs": math.Abs, "floor": math.Floor, "ceil": math.Ceil, "round": math.Round,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "erf": math.Erf, "erfc": math.Erfc,
	} {
		for _, x := range signedEdges() {
			want := reference(x)
			if slices.Contains([]string{"sin", "cos", "tan"}, name) && math.Abs(x) > 0x1p46 {
				want = math.NaN()
			}
			if got := functions[name].Of(x); !agrees(got, want) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
			}
		}
	}
	for _, x := range signedEdges() {
		for _, y := range signedEdges() {
			if got, want := Atan2.Of(x, y), math.Copysign(math.Atan2(x, y), x); !agrees(got, want) {
				t.Errorf("atan2(%v, %v) = %v, want %v", x, y, got, want)
			}
			if got, want := Pow.Of(x, y), math.Pow(x, y); math.Abs(x) != 5e-324 && !agrees(got, want) {
				t.Errorf("pow(%v, %v) = %v, want %v", x, y, got, want)
			}
			// Adding zero removes the sign of a zero.
			if a, b := Min.Of(x, y), Max.Of(x, y); !same(a+0, min(x, y)+0) || !same(b+0, max(x, y)+0) {
				t.Errorf("min and max of %v and %v are %v and %v", x, y, a, b)
			}
		}
	}
}

func TestExactCases(t *testing.T) {
	check := func(want float64, name string, args ...float64) {
		t.Helper()
		if got := functions[name].Of(args...); !same(got, want) {
			t.Errorf("%s%v = %v, want %v", name, args, got, want)
		}
	}
	for e := -1074; e < 1024; e++ {
		check(math.Ldexp(1, e), "pow", 2, float64(e))
		check(float64(e), "log2", math.Ldexp(1, e))
	}
	for e := -22; e <= 22; e++ {
		check(math.Pow10(e), "pow", 10, float64(e))
		check(float64(e), "log10", math.Pow10(e))
	}
	for base := -300.0; base <= 300; base++ {
		check(math.Abs(base), "pow", base*base, 0.5)
		for n, power := 1.0, base; n < 54 && math.Abs(power) < 1<<53; n, power = n+1, power*base {
			check(power, "pow", base, n)
		}
	}
	inf, nan := math.Inf(1), math.NaN()
	for _, c := range [][2]float64{{0, 1}, {5e-324, 1}, {inf, inf}, {-inf, 0}, {nan, nan}} {
		check(c[1], "exprel", c[0])
	}
	for _, c := range [][2]float64{{0, 0}, {5e-324, 1}, {-inf, -1}, {nan, nan}} {
		check(c[1], "sign", c[0])
	}
	for _, c := range [][3]float64{
		{7, 3, 1}, {-7, 3, 2}, {7, -3, -2}, {-6, 3, 0}, {1, 0.1, math.Mod(1, 0.1)}, {3, inf, 3},
		{1, 0, nan}, {inf, 2, nan}, {nan, 2, nan}, {2, nan, nan}, {1e300, 7, nan},
	} {
		check(c[2], "mod", c[0], c[1])
	}
}

func TestApplyScalarAndFoldingAgree(t *testing.T) {
	x := signedEdges()
	y := slices.Concat(x[7:], x[:7])
	for name := range functions {
		n := functions[name].Arity()
		got := slices.Clone(x)
		last := len(x) - 1
		functions[name].Apply(got[:last], [][]float64{got, y}[:n]...)
		if !same(got[last], x[last]) {
			t.Errorf("%s wrote past its slice", name)
		}
		for i := range last {
			g := NewGraph()
			folded := math.Float64frombits(g.nodes[g.Call(functions[name], []Value{g.Const(x[i]), g.Const(y[i])}[:n]...)].imm)
			if one := functions[name].Of([]float64{x[i], y[i]}[:n]...); !same(one, got[i]) || !same(one, folded) {
				t.Errorf("%s(%v, %v): Scalar %v, Apply %v, folded %v", name, x[i], y[i], one, got[i], folded)
			}
		}
	}
	if n := testing.AllocsPerRun(100, func() { Pow.Of(2, 3) }); n != 0 {
		t.Errorf("Scalar allocates %v times", n)
	}
}

// functions has the names that the reference values use.
var functions = map[string]*Function{
	"exp": Exp, "expm1": Expm1, "exprel": Exprel, "log": Log, "log1p": Log1p, "log2": Log2,
	"log10": Log10, "sqrt": Sqrt, "abs": Abs, "floor": Floor, "ceil": Ceil, "round": Round,
	"sign": Sign, "sin": Sin, "cos": Cos, "tan": Tan, "asin": Asin, "acos": Acos,
	"atan": Atan, "sinh": Sinh, "cosh": Cosh, "tanh": Tanh, "erf": Erf, "erfc": Erfc,
	"pow": Pow, "atan2": Atan2, "min": Min, "max": Max, "mod": Mod,
}
