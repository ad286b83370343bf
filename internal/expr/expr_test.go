package expr

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/rng"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

func source(text string) spec.Expr {
	return spec.Expr{Text: text, Pos: diag.Pos{File: &diag.File{Name: "test", Text: text}, Line: 1, Col: 1}}
}

// testScope has x and m, which are pure numbers, and the time tau.
func testScope() *Scope {
	names := []string{"x", "m", "tau"}
	return &Scope{Draws: true, Names: func() []string { return names }, Lookup: func(name string, _ diag.Pos) (*Node, error) {
		k := slices.Index(names, name)
		if k < 0 {
			return nil, nil
		}
		return &Node{Op: Var, Name: name, Slot: k, Unit: []unit.Unit{{}, {}, unit.Second}[k]}, nil
	}}
}

// testEnv has m = 0.5 and tau = 2 s.
func testEnv(x ...float64) Env {
	keys := make([]uint64, len(x))
	for k := range keys {
		keys[k] = rng.Mix(7, uint64(k))
	}
	return Env{Rows: len(x), Keys: keys, Nulls: true, Var: func(slot int) []float64 { return [][]float64{x, {0.5}, {2}}[slot] }}
}

func evaluate(t *testing.T, text string, x ...float64) (*Node, []float64) {
	t.Helper()
	n, err := testScope().Check(source(text))
	if err != nil {
		t.Fatal(err)
	}
	values, err := new(Evaluator).Eval(n, testEnv(x...))
	if err != nil {
		t.Fatal(err)
	}
	return n, values
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		text string
		si   float64
		unit string
	}{
		{"1 + 2*x - 4/2", 5, ""}, {"-x^2", -9, ""}, {"2**3**2", 512, ""}, {"2^-1", 0.5, ""}, {"10 − x×2", 4, ""}, {"010 + 1_000", 1010, ""},
		{"1 < x <= 3", 1, ""}, {"not x > 1 or x != 3", 0, ""}, {"if(x == 3 and true, 1 mV, 0)", 0.001, "mV"}, {`"a" == 'a'`, 1, ""},
		{"100ms", 0.1, "ms"}, {"0.2 µA/cm²", 0.002, "uA/cm^2"}, {"0.05/ms", 50, "1/ms"}, {"x/2 ms", 1500, "1/ms"}, {"5%", 0.05, ""},
		{"8 mS/cm^2*m^3", 10, "mS/cm^2"}, {"2 m", 2, "m"}, {"x*1 nS*mV", 3e-12, "pA"}, {"sqrt(tau*2)", 2, "s^0.5"}, {"tau*1 Hz", 2, ""},
		{"x*V/s", 3, "V/s"}, {"x/sqrt(s)", 3, "1/s^0.5"}, {"tau > ms", 1, ""},
		{"max(1, x, 2)", 3, ""}, {"clip(x, 0, 2)", 2, ""}, {"mod(-1, x)", 2, ""}, {"exprel(x - 3)", 1, ""}, {"sigmoid(x - 3)", 0.5, ""},
		{"wrap(-pi)", math.Pi, ""}, {"cos(60 deg)", 0.5, ""}, {"log(exp(x))", 3, ""}, {"isnan(sqrt(-x))", 1, ""},
	} {
		if n, got := evaluate(t, c.text, 3); math.Abs(got[0]-c.si) > 1e-14*math.Abs(c.si) || n.Unit.String() != c.unit {
			t.Errorf("%s = %v in SI, unit %q; want %v, %q", c.text, got[0], n.Unit, c.si, c.unit)
		}
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct {
		text, words string
		column      int
	}{
		{"tau + 1", "the number needs a unit", 7}, {"tau + 1 mV", "cannot add a voltage to a time", 7}, {"exp(tau)", "but is a time", 5},
		{"2*tua", "tau", 3}, {"epx(x)", "exp", 1}, {"x(2)", "not a function", 1}, {"0,5", "comma", 2}, {"(x + 1", "never closed", 1},
		{"x = 1", "==", 3}, {"2 x", "2*x", 3}, {"tau^x", "plain number", 5}, {`"a" + 1`, "not text", 1}, {"x +", "ends", 4},
		{"V", "write 1 V", 1}, {"1 mV - V", "unknown name V", 8}, {"abs(V^2)", "unknown name V", 5}, {"tau > s", "write 1 s", 7},
		{"x[x > 1]", "filters a table's column", 1}, {"sin(x, x)", "takes 1", 1}, {strings.Repeat("(", 200), "nested", 102},
	} {
		_, err := testScope().Check(source(c.text))
		var e *diag.Error
		if !errors.As(err, &e) || e.Pos.Col != c.column || !strings.Contains(e.Message+strings.Join(e.Hints, " "), c.words) {
			t.Errorf("%.20s: got %v, want %q at column %d", c.text, err, c.words, c.column)
		}
	}
}

func TestVoltDoesNotStandInForAVariable(t *testing.T) {
	sc := &Scope{Names: func() []string { return []string{"v"} }}
	if _, err := sc.Check(source("2*V")); err == nil || !strings.Contains(err.Error(), "unknown name V") {
		t.Errorf("2*V beside v: got %v", err)
	}
	for _, text := range []string{"2 V", "2*volt", "2 mV*s/V"} {
		if _, err := sc.Check(source(text)); err != nil {
			t.Error(err)
		}
	}
}

func TestNulls(t *testing.T) {
	for text, null := range map[string]bool{"exp(x) + 1": true, "x > 0": true, "if(x, 1, 2)": true, "if(m > 1, x, 2)": false, "isnan(x)": false} {
		if _, got := evaluate(t, text, 1, table.Null); table.IsNull(got[0]) || table.IsNull(got[1]) != null {
			t.Errorf("%s = %v", text, got)
		}
	}
}

func TestDrawsHaveTheirMoments(t *testing.T) {
	const n = 20_000
	for text, want := range map[string][2]float64{
		"uniform(1, 4)": {2.5, 0.75}, "normal(1, 2)": {1, 4}, "exponential(2)": {2, 4}, "gamma(0.5, 2)": {1, 2}, "gamma(3, 2)": {6, 12},
		"bernoulli(0.2)": {0.2, 0.16}, "poisson(3)": {3, 3}, "poisson(500)": {500, 500}, "randint(1, 6)": {3.5, 35.0 / 12}, "choice(0, 1, 5)": {2, 14.0 / 3},
		"log(lognormal(1, 2))": {1, 4}, "normal(0, 1) - normal(0, 1)": {0, 2},
		"cos(von_mises(0, 2))": {0.697775, 0.164223}, // I1(2)/I0(2), and (1 + I2(2)/I0(2))/2 less its square
	} {
		_, draws := evaluate(t, text, make([]float64, n)...)
		var mean, square, fourth float64
		for _, x := range draws {
			d := x - want[0]
			mean += d / n
			square += d * d / n
			fourth += d * d * d * d / n
		}
		if math.Abs(mean) > 5*math.Sqrt(want[1]/n) || math.Abs(square-want[1]) > 5*math.Sqrt((fourth-square*square)/n) {
			t.Errorf("%s has mean %v and variance %v, want %v", text, want[0]+mean, square, want)
		}
	}
}

func TestStatements(t *testing.T) {
	for line, want := range map[string]string{
		"tau*dx/dt = -x": "tau|x|=|-x", "dV/dt = a == b": "|V|=|a == b", "post.g += weight": "|post.g|+=|weight",
		"a + b*dx/dt = 1": "error", "x": "error", "x =": "error", "dx/dt*tau = 1": "error",
	} {
		s, err := ParseStatement(source(line))
		got := strings.Join([]string{s.Factor.Text, s.Name.Text, s.Sign, s.Right.Text}, "|")
		if diag.Is(err) {
			got = "error"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

// FuzzCheck holds that any text is a clear mistake or an expression, whose value in a row does not depend on the other rows.
func FuzzCheck(f *testing.F) {
	for _, text := range []string{"35 mS/cm^2*m^3*x", "if(0 < x < 1, exp(-x), tau/1 s)^2", "0.2 µA/cm²", "a.b[c == 'd']", "1 s^(1/2)", "tau*dx/dt = -x", "min(x, 1e400)"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := ParseStatement(source(text)); err != nil && !diag.Is(err) {
			t.Error(err)
		}
		n, err := testScope().Check(source(text))
		if err != nil {
			if !diag.Is(err) || err.Error() == "" {
				t.Error(err)
			}
			return
		}
		many, err := new(Evaluator).Eval(n, testEnv(0.25, -1, 0, 3, 4, 5, 6, 7, 8))
		if err != nil {
			return
		}
		one, err := new(Evaluator).Eval(n, testEnv(0.25))
		if err != nil || one[0] != many[0] && !(math.IsNaN(one[0]) && math.IsNaN(many[0])) {
			t.Errorf("%s is %v alone (%v), and %v among other rows", text, one, err, many[0])
		}
	})
}
