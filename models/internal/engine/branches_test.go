package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"linger/internal/sim"
	"linger/internal/table"
)

// A diagram is the columns of a table of branches.
type diagram map[string][]float64

// trace returns the table d, and fails unless the notices have just some words, one each.
func trace(t *testing.T, text string, notices ...string) diagram {
	t.Helper()
	got := simulate(t, "%s", text)
	for notice := range got["notices"] {
		if !slices.ContainsFunc(notices, func(words string) bool { return strings.Contains(notice, words) }) {
			t.Errorf("unexpected notice: %s", notice)
		}
	}
	if len(got["notices"]) < len(notices) {
		t.Errorf("the notices are %v, want %q", got["notices"], notices)
	}
	return got["d"]
}

// where keeps the rows in which a column has a text.
func (d diagram) where(column, text string) diagram {
	kept := diagram{}
	for row, x := range d[column] {
		for name := range d {
			if table.TextOf(x) == text {
				kept[name] = append(kept[name], d[name][row])
			}
		}
	}
	return kept
}

// at returns a column, sorted, at the bifurcations of a name.
func (d diagram) at(bifurcation, column string) []float64 {
	return slices.Sorted(slices.Values(d.where("bifurcation", bifurcation)[column]))
}

// has holds a diagram to its number of branches, and of bifurcations.
func (d diagram) has(t *testing.T, branches, bifurcations int) {
	t.Helper()
	if len(d["branch"]) == 0 {
		t.Fatal("the table is empty")
	}
	near(t, "the number of branches", slices.Max(d["branch"])+1, float64(branches), 0)
	near(t, "the number of bifurcations", float64(len(d["branch"])-len(d.where("bifurcation", "none")["branch"])), float64(bifurcations), 0)
}

// obeys holds a function of each row to 0.
func (d diagram) obeys(t *testing.T, what string, within float64, f func(of func(string) float64) float64) {
	t.Helper()
	if len(d["branch"]) == 0 {
		t.Fatalf("%s: no rows", what)
	}
	for row := range d["branch"] {
		if x := f(func(name string) float64 { return d[name][row] }); !(math.Abs(x) <= within) {
			t.Fatalf("%s is off by %g in row %d, where p is %g", what, x, row, d["p"][row])
		}
	}
}

// system writes a model with the parameters p and q, whose variables start at 0 and change by the second.
func system(rates, record string) string {
	var state, equations []string
	for line := range strings.SplitSeq(rates, ";") {
		name, rate, _ := strings.Cut(strings.TrimSpace(line), "' = ")
		state = append(state, name+": 0")
		equations = append(equations, fmt.Sprintf("d%s/dt = (%s)/s", name, rate))
	}
	return fmt.Sprintf("model:\n  parameters: {p: 0, q: 0}\n  state: {%s}\n  equations: %q\nrecord: {d: {branches: {%s}}}",
		strings.Join(state, ", "), strings.Join(equations, "\n"), record)
}

func TestBranchThroughTwoFolds(t *testing.T) {
	for _, search := range []string{"x: [-2, 2]", "x: [0.9, 1.1]", "x: [-1000, 1000]", "count: 2"} {
		d := trace(t, system("x' = p + x - x^3", "vary: {p: [-0.7, 1.3]}, "+search))
		d.has(t, 1, 2)
		allNear(t, "the folds", d.at("fold", "p"), []float64{-2 / math.Sqrt(27), 2 / math.Sqrt(27)}, 1e-9)
		allNear(t, "x there", d.at("fold", "x"), []float64{-1 / math.Sqrt(3), 1 / math.Sqrt(3)}, 1e-8)
		allNear(t, "the ends", []float64{d["p"][0], d["p"][len(d["p"])-1]}, []float64{-0.7, 1.3}, 0)
		if !slices.IsSorted(d["x"]) {
			t.Error("the rows are out of order")
		}
		d.obeys(t, "the equation", 1e-8, func(of func(string) float64) float64 { return of("p") + of("x") - math.Pow(of("x"), 3) })
		d.where("stability", "unstable").obeys(t, "what is unstable", 1/math.Sqrt(3), func(of func(string) float64) float64 { return of("x") })
		d.where("stability", "stable").obeys(t, "what is stable", math.Sqrt(3), func(of func(string) float64) float64 { return 1 / of("x") })
	}
}

func TestNormalFormsOfFixedPoints(t *testing.T) {
	for name, c := range map[string]struct {
		rates, record       string
		branches            int
		folds, branchPoints []float64
		notices             []string
	}{
		"a pitchfork":              {rates: "x' = p*x - x^3", record: "vary: {p: [-1, 1]}", branches: 2, branchPoints: []float64{0}},
		"one seen from its side":   {rates: "x' = p*x - x^3", record: "vary: {p: [-1, 1]}, x: [0.5, 2]", branches: 2, branchPoints: []float64{0}},
		"one on the edge":          {rates: "x' = p*x - x^3", record: "vary: {p: [0, 1]}, x: [-2, 2]", branches: 2, branchPoints: []float64{0}},
		"a subcritical one":        {rates: "x' = p*x + x^3 - x^5", record: "vary: {p: [-1, 1]}", branches: 2, folds: []float64{-0.25, -0.25}, branchPoints: []float64{0}},
		"a slightly broken one":    {rates: "x' = p*x - x^3 + 2e-9", record: "vary: {p: [-1, 1]}, x: [-2, 2]", branches: 2, folds: []float64{3e-6}},
		"curved ones that cross":   {rates: "x' = (x - sin(p))*(p^2 - 0.3*p - x + sin(p)); y' = x - y", record: "vary: {p: [-1, 1]}", branches: 2, branchPoints: []float64{0, 0.3}},
		"a closed one":             {rates: "x' = 1 - x^2 - p^2", record: "vary: {p: [-2, 2]}, x: [-2, 2]", branches: 1, folds: []float64{-1, 1}},
		"a fold on the edge":       {rates: "x' = p - x^2", record: "vary: {p: [0, 1]}, x: [-2, 2]", branches: 1, folds: []float64{0}},
		"a fold just outside":      {rates: "x' = p - x^2", record: "vary: {p: [1e-6, 1]}, x: [-2, 2]", branches: 2},
		"no meaning outside":       {rates: "x' = p^1.5 - x", record: "vary: {p: [0, 1]}", branches: 1},
		"corners":                  {rates: "x' = min(max(2*x + p, 0), 1) - x", record: "vary: {p: [-2, 1]}", branches: 1, folds: []float64{-1, 0}},
		"a corner on the edge":     {rates: "x' = max(x/2 + p, 0) - x", record: "vary: {p: [0, 1]}", branches: 1},
		"a conserved sum":          {rates: "x' = p + y - x - (x - y)^3/4 + 2*(x - y); y' = -(p + y - x - (x - y)^3/4 + 2*(x - y))", record: "vary: {p: [-2, 2]}", branches: 1, folds: []float64{-4 / math.Sqrt(27), 4 / math.Sqrt(27)}},
		"a pole":                   {rates: "x' = 1 + p*x", record: "vary: {p: [-1, 1]}", branches: 2, notices: []string{"state grows without bound"}},
		"a jump":                   {rates: "x' = (p > 0.2) - x", record: "vary: {p: [-1, 1]}", branches: 2, notices: []string{"could not be followed"}},
		"two modes that are equal": {rates: "x' = p*x - x^3 - 2*x*y^2; y' = p*y - y^3 - 2*y*x^2", record: "vary: {p: [-1, 1]}, x: [-1, 1], y: [-1, 1]", branches: 5, branchPoints: []float64{0}, notices: []string{"several modes"}},
	} {
		t.Run(name, func(t *testing.T) {
			d := trace(t, system(c.rates, c.record), c.notices...)
			d.has(t, c.branches, len(c.folds)+len(c.branchPoints))
			allNear(t, "the folds", d.at("fold", "p"), c.folds, 1e-8)
			allNear(t, "the branch points", d.at("branch_point", "p"), c.branchPoints, 1e-8)
		})
	}
}

func TestWhatHasNoEndIsSaid(t *testing.T) {
	trace(t, system("x' = 1 + p^2 + x^2", "vary: {p: [-1, 1]}, x: [-1, 1]"), "is empty")
	trace(t, system("x' = p - sin(x)", "vary: {p: [-2, 2]}, x: [-1, 1]"), "reached the limit")
}

// circle has the rates of x and y whose radius grows at some rate, and whose angle turns at another.
func circle(growth, turning string) string {
	r2 := strings.NewReplacer("R2", "(x^2 + y^2)")
	return r2.Replace(fmt.Sprintf("x' = (%s)*x - (%s)*y; y' = (%[1]s)*y + (%[2]s)*x", growth, turning))
}

func TestCyclesOfNormalForms(t *testing.T) {
	const record = "vary: {p: [-1, 1]}, cycles: true"
	t.Run("a fold", func(t *testing.T) {
		d := trace(t, system(circle("p + R2 - R2^2", "2 + R2"), record))
		d.has(t, 2, 2)
		allNear(t, "the period at the Hopf point", d.at("hopf", "period"), []float64{math.Pi}, 1e-9)
		allNear(t, "the fold", d.at("fold", "p"), []float64{-0.25}, 1e-8)
		cycles := d.where("kind", "cycle")
		cycles.obeys(t, "the radius", 1e-5, func(of func(string) float64) float64 {
			return of("p") + math.Pow(of("x_max"), 2) - math.Pow(of("y_min"), 4)
		})
		cycles.obeys(t, "the period", 1e-5, func(of func(string) float64) float64 { return of("period")*(2+math.Pow(of("x_max"), 2)) - 2*math.Pi })
		cycles.where("stability", "unstable").obeys(t, "the small ones", math.Sqrt(0.5), func(of func(string) float64) float64 { return of("x_max") })
		cycles.where("stability", "stable").obeys(t, "the large ones", math.Sqrt2, func(of func(string) float64) float64 { return 1 / of("x_max") })
		near(t, "the end", cycles["p"][len(cycles["p"])-1], 1, 0)
	})
	t.Run("between two Hopf points", func(t *testing.T) {
		for _, half := range []float64{0.5, 0.004} {
			d := trace(t, system(circle(fmt.Sprint(half*half, " - p^2 - R2"), "1"), record))
			d.has(t, 2, 2)
			allNear(t, "the Hopf points", d.at("hopf", "p"), []float64{-half, half}, 1e-7)
		}
	})
	t.Run("a Hopf point on the edge", func(t *testing.T) {
		trace(t, system(circle("p - R2", "1"), "vary: {p: [0, 1]}, cycles: true")).has(t, 2, 1)
	})
	// A plane across the cycle of radius sqrt(p) turns half a time, or some other angle, in each period.
	for name, across := range map[string]string{
		"period_doubling": "u' = (x - 0.5)*u + (y - 0.5)*v - 0.1*u; v' = (y + 0.5)*u - (x + 0.5)*v - 0.1*v",
		"torus":           "u' = (x^2 + y^2 - 0.36)*u - 0.3*v; v' = (x^2 + y^2 - 0.36)*v + 0.3*u",
		"branch_point":    "u' = (x^2 + y^2 - 0.36)*u - u^3",
	} {
		t.Run(name, func(t *testing.T) {
			d := trace(t, system(circle("p - R2", "1")+";"+across, record))
			d.has(t, 2, 2)
			allNear(t, name, d.at(name, "p"), []float64{0.36}, 1e-7)
			d.where("kind", "cycle").where("stability", "saddle").obeys(t, "the saddles", 1/0.36, func(of func(string) float64) float64 { return 1 / of("p") })
		})
	}
	t.Run("beside a huge multiplier", func(t *testing.T) {
		d := trace(t, system(circle("p + R2 - R2^2", "1")+"; u' = 20*u + x + v; v' = 9*v + y", record))
		d.has(t, 2, 2)
		allNear(t, "the fold", d.at("fold", "p"), []float64{-0.25}, 1e-8)
	})
	t.Run("a fold on the cycle", func(t *testing.T) {
		d := trace(t, system(circle("p - R2", "1 - 2*y"), record), "period grows without bound")
		cycles := d.where("kind", "cycle")
		near(t, "the end", cycles["p"][len(cycles["p"])-1], 0.25, 1e-4)
		cycles.obeys(t, "the period", 1e-4, func(of func(string) float64) float64 { return of("period")*math.Sqrt(1-4*of("p"))/(2*math.Pi) - 1 })
	})
	t.Run("a homoclinic orbit", func(t *testing.T) {
		// The curve on which the energy is p attracts, and at 0 it is a loop through the saddle.
		d := trace(t, system("x' = y; y' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 - p)", "vary: {p: [-0.5, 0.5]}, x: [-1, 2], cycles: true"), "period grows without bound")
		d.has(t, 3, 1)
		cycles := d.where("kind", "cycle")
		near(t, "the end", cycles["p"][len(cycles["p"])-1], 0, 1e-6)
		near(t, "the stable ones", float64(len(cycles.where("stability", "stable")["p"])), float64(len(cycles["p"])), 0)
	})
}

func TestCurvesInTwoParameters(t *testing.T) {
	cusp := trace(t, system("x' = p + q*x - x^3", "vary: {p: [-1, 1], q: [-1, 1]}, x: [-2, 2]"))
	cusp.has(t, 1, len(cusp["p"]))
	cusp.obeys(t, "the cusp", 1e-9, func(of func(string) float64) float64 { return 27*math.Pow(of("p"), 2) - 4*math.Pow(of("q"), 3) })
	allNear(t, "its ends", []float64{cusp["q"][0], cusp["q"][len(cusp["q"])-1]}, []float64{1, 1}, 0)

	d := trace(t, system("x' = y; y' = p + q*x + x^2 - x*y", "vary: {p: [-1, 1], q: [-1, 1]}, x: [-2, 2]"))
	d.has(t, 2, len(d["p"]))
	d.where("bifurcation", "fold").obeys(t, "the folds", 1e-9, func(of func(string) float64) float64 { return 4*of("p") - math.Pow(of("q"), 2) })
	d.where("bifurcation", "hopf").obeys(t, "the Hopf points", 1e-9, func(of func(string) float64) float64 { return of("p") })
	hopf := d.at("hopf", "q")
	allNear(t, "their ends, one at the Bogdanov-Takens point", []float64{hopf[0], hopf[len(hopf)-1]}, []float64{-1, 0}, 1e-9)
	near(t, "the shortest period", slices.Min(slices.DeleteFunc(d.at("hopf", "period"), math.IsNaN)), 2*math.Pi, 1e-9)

	ring := trace(t, system(circle("0.25 - p^2 - q^2 - R2", "1"), "vary: {p: [-1, 1], q: [-1, 1]}"))
	ring.has(t, 1, len(ring["p"]))
	ring.obeys(t, "a closed curve", 1e-9, func(of func(string) float64) float64 { return math.Hypot(of("p"), of("q")) - 0.5 })
}

func TestBranchesOfARing(t *testing.T) {
	// The flat state gives way to a bump at p = 2, which can stand anywhere and is one branch.
	d := trace(t, `
model:
  parameters: {p: 1}
  populations: {E: {size: 40, constants: {theta: 2*pi*i/N}, state: {r: 0.3*cos(theta - 1)}, equations: dr/dt = (tanh(J) - r)/s}}
  projections: {ring: {from: E, to: E, weight: p*cos(distance)/N, sum: {J: weight*pre.r}}}
record: {d: {branches: {vary: {p: [1, 2.5]}}, values: {c: mean(E.r*cos(E.theta)), z: mean(E.r*sin(E.theta))}}}`, "several modes")
	d.has(t, 2, 1)
	allNear(t, "the branch point", d.at("branch_point", "p"), []float64{2}, 1e-8)
	d.where("stability", "marginal").obeys(t, "the bump", 1e-8, func(of func(string) float64) float64 {
		size, mean := math.Hypot(of("c"), of("z")), 0.0
		for k := range 100 {
			cos := math.Cos(2 * math.Pi * float64(k) / 100)
			mean += cos * math.Tanh(of("p")*size*cos) / 100
		}
		return mean - size
	})
}

func TestBranchesCanBeCancelled(t *testing.T) {
	program, values := prepare(t, system(circle("p - R2", "1"), "vary: {p: [-1, 1]}, cycles: true"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := program.Run(ctx, []sim.Trial{{Values: values}}, &collector{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
