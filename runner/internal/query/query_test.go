package query

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

var _ sim.Tables = (*Reader)(nil)

func TestQueries(t *testing.T) {
	const points = "point: 0 1 | g: 1 2 | "
	for _, c := range [][2]string{
		{"from a; m = mean(v); n = count(); s = sum(v)", points + "m/mV: 6 12 | n: 6 6 | s/mV: 36 72"},
		{"from a; s2 = var(v); e = sem(v)^2*6/std(v)^2", points + "s2/mV^2: 30.8 123.2 | e: 1 1"},
		{"from a; lo = min(v); hi = max(v); f = first(t); l = last(v)", points + "lo/mV: 0 0 | hi/mV: 12 24 | f/s: 0 0 | l/mV: 12 24"},
		{"from a; up = argmax(v, t); down = argmin(-v, trial)", points + "up/s: 2 2 | down: 1 1"},
		{"from a; m = median(v); q = quantile(v, 0.9)", points + "m/mV: 6 12 | q/mV: 11.5 23"},
		{"from a; s = slope(v, t); i = intercept(v, t); c = cov(t, t); r = corr(-t, t)", points + "s/mV/s: 1 2 | i/mV: 5 10 | c/s^2: 0.8 0.8 | r: -1 -1"},
		{"from a; d = decay_time(exp(-t/(g*4 s)), t); up = decay_time(-exp(t/2 s), t); flat = decay_time(g, t)", points + "d/s: 4 8 | up/s: -2 -2 | flat/s: +Inf +Inf"},
		{"from a; rate = count()/3 s; per = count()/tau", points + "rate/Hz: 2 2 | per/Hz: 300 300"},
		{"from a; m = mean(v[t > 0 s and trial == 0]); none = mean(v[t > 9 s]); n = count(v[t > 9 s])", points + "m/mV: 1.5 3 | none/mV: NaN NaN | n: 0 0"},
		{"from a; m = mean((v - mean(v))^2); end = mean(v[t == max(t)])", points + "m/mV^2: 25.6667 102.667 | end/mV: 7 14"},
		{"from a; v = mean(v); top = max(v) - v", points + "v/mV: 6 12 | top/mV: 6 12"},
		{"from a; m = mean(v)/gain*trials; having m > 0 V and g > 1", "point: 1 | g: 2 | m/mV: 1.2"},
		{"from a; where g == 1; by trial; gap = diff(v); m = mean(gap); n = count(gap)", "point: 0 0 | g: 1 1 | trial: 0 1 | cue: 5 6 | m/mV: 1 1 | n: 2 2"},
		{"from a; across g; by late = -t; m = mean(v); k = tau", "late/s: -2 -1 0 | m/mV: 10.5 9 7.5 | k/ms: 20 20 20"},
		{"from a; across g; m = mean(v/gain)", "m/mV: 0.6"},
		{"from a; where g == 1; by w = bin(t*0.15, 0.1 s); n = count()", "point: 0 0 0 | g: 1 1 1 | w/s: 0 0.1 0.3 | n: 2 2 2"},
		{"from a; x = t*0.1 + 0.2 s; at = sum(x == 0.3 s); after = sum(x > 0.3 s); off = sum(x != 0.300001 s); n = count(lag(t) < inf)",
			points + "at: 2 2 | after: 2 2 | off: 6 6 | n: 5 5"},
		{"from a; where t > 9 s; n = count()", "point: | g: | n:"},
		{"from a; m = mean(v) | from q0; across g; s = slope(m, gain)", "s/mV: 0.6"},
		{"from b; across condition; m = mean(w) | from q0; k = g*tau", "g: 2 1 | m: 200.5 100.5 | k/ms: 60 30"},
		{"from b; where condition != on; across g; m = max(w)", "condition: off | m: 201"},
		{"from d; l = lag(y); s = cumsum(y); z = y - mean(y)", "x: 3 0 1 2 4 | y: 4 -2 -1 3 null | l: null 4 -2 -1 null | s: 4 2 1 4 null | z: 3 -3 -2 2 null"},
		{"from d; having y == max(y)", "x: 3 | y: 4"},
		{"from d; u = unwrap(x*2)/pi; having x < 2", "x: 0 1 | y: -2 -1 | u: 2 2.63662"},
		{"from d; r = root(y, x); i = interp(y, x, 2.5); end = interp(y, x, 9); no = root(y + 9, x)", "r: 1.25 | i: 3.5 | end: 4 | no: NaN"},
		{"from d; where x < 2; up = angle(1, x*pi/2)/pi; back = angle(x, -pi)/pi", "up: 0.25 | back: 1"},
		{"from d; m = mean(sqrt(y)); top = max(sqrt(y)); mid = median(sqrt(y))", "m: NaN | top: NaN | mid: NaN"},
		{"from a; m = mean(v) | from q0 b; r = w*mV/m; having condition == off and b.tau > q0.tau",
			"point: 2 3 | condition: off off | g: 2 1 | w: 201 101 | m/mV: 12 6 | r: 16.75 16.8333"},
		{"from a; by t; v = mean(v) | from q0 a; e = max(a.v - q0.v)", points + "e/mV: 5 10"},
		{"from a; v = min(v) | from a; v = max(v) | from q0 q1", points + "q0_v/mV: 0 0 | q1_v/mV: 12 24"},
		{"stack a b; across g; n = count(); k = tau", "table: a b | n: 12 4 | k/ms: 20 30"},
		{"from a; m = mean(v)/mean(d.y[x > 1]); k = b.w[condition == on and g*10 == gain]", points + "m/mV: 1.71429 3.42857 | k: 100 200"},
		{"from a; m = mean(interp(d.y, d.x, t/s)); z = mean(v - a.v)", points + "m: 0 0 | z/mV: 0 0"},
		{"from a; where trial == 0; fit 3 nA*exp(-t/(g*7 s)) + 0.5 nA ~ A*exp(-t/T) + c; guess A = 1 nA; guess T = 2 s; guess c = 0 nA; rate = 1/T",
			points + "A/nA: 3 3 | T/s: 7 14 | c/nA: 0.5 0.5 | r2: 1 1 | rate/Hz: 0.142857 0.0714286"},
		{"from d; fit y ~ p*x + q; guess p = max(y); guess q = 0", "p: 2.2 | q: -2.3 | r2: 0.930769"},
	} {
		for _, cut := range []int{1, 5, 100} {
			got, err := smallWorld(cut).last(c[0])
			if err != nil {
				t.Errorf("%s: %v", c[0], err)
				break
			} else if show(got) != c[1] {
				t.Errorf("%s, in batches of %d:\n got %s\nwant %s", c[0], cut, show(got), c[1])
				break
			}
		}
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range [][2]string{
		{"from a; tau = max(t) | from q0; r = tau/2", "write q0.tau for the column"},
		{"from a; tau = max(t) | from b; tau = w*s | stack q0 q1; r = tau/2", "tau is both a column and a parameter"},
		{"from a; r = count()/duration", "put its value in a parameter"},
		{"from aa", "there is no table aa"},
		{"from a; m = mean(gian)", "gain"},
		{"from a; m = maen(v)", "mean"},
		{"from a; m = mean(v) + t", "cannot add"},
		{"from a; m = mean(v); z = v - m", "z has a value for each row"},
		{"from a; where v > mean(v)", "needs groups"},
		{"from a; across t", "not a sweep axis"},
		{"from a; g = mean(v)", "already has a column"},
		{"from a; m = slope(v)", "slope(y, x)"},
		{"from a; m = quantile(v, 95)", "from 0 to 1"},
		{"from a; m = mean(v); having t > 0 s", "having chooses among groups"},
		{"from a; across g; m = mean(v) | from q0; k = gain", "gain differs between the points"},
		{"from b; where condition != of", "condition is never of"},
		{"from b; m = mean(condition)", "not text"},
		{"from q1 | from q0", "q0 reads q1 reads q0"},
		{"from a; k = b.w", "several rows"},
		{"from a; k = mean(b.w[g == g])", "every row passes"},
		{"from a; k = b.w[g > 5]", "finds no row"},
		{"from a b; k = tau", "not the same in all runs"},
		{"from d; fit y ~ p*x; guess p = 1; guess q = 1", "does not use q"},
		{"from a; fit v ~ p; guess p = 1 V; guess tau = 1 s", "take argmin(error, tau)"},
		{"from d; fit y ~ mean(p*x); guess p = 1", "cannot use p"},
		{"from a; where t != 1 s or trial == 0; spectrum v", "evenly spaced"},
	} {
		_, err := smallWorld(100).last(c[0])
		wantError(t, c[0], err, c[1])
	}
}

func TestChecks(t *testing.T) {
	near := func(value, near, within string) spec.Check {
		return spec.Check{Value: src(value), Near: src(near), Within: src(within)}
	}
	below := func(value, high string) spec.Check { return spec.Check{Value: src(value), High: src(high)} }
	for _, c := range []struct {
		check  spec.Check
		value  float64
		passed bool
	}{
		{near("mean(a.v[g == 1])", "6 mV", "1e-9 mV"), 6, true},
		{near("mean(a.v/gain)", "0.5 mV", "10%"), 0.6, false},
		{near("mean(a.v/gain)", "0.5 mV", "25%"), 0.6, true},
		{near("q0.m", "gain*0.61 mV", "0.15 mV"), 12, false},
		{near("q0.m", "gain*0.61 mV", "2%"), 6, true},
		{near("q0.m[g == 2]/q0.m[g == 1]", "trials", "1e-9"), 2, true},
		{near("max(abs(b.w*mV/q0.m))", "101/6", "1e-9"), 101.0 / 6, true},
		{near("mean((a.t - mean(a.t))^2)", "2 s^2/3", "1e-9 s^2"), 2.0 / 3, true},
		{near("count(a.v[t > 9 s])", "0", "0"), 0, true},
		{near("min((b.w - g)[condition == off])", "100", "0"), 100, true},
		{near("min(b.w)", "100", "-1"), 100, false},
		{below("b.w", "201"), 201, false},
		{below("b.w[condition == on]", "max(b.w)"), 200, true},
		{below("b.w/b.w[point == 1]", "2"), 2.01, false},
		{below("sum(a.v[t > 9 s])", "1 V"), math.NaN(), false},
		{below("a.v[t > 9 s]", "1 V"), math.NaN(), false},
		{below("sqrt(d.y)", "9"), math.NaN(), false},
		{spec.Check{Value: src("b.w"), Low: src("100"), High: src("300")}, 100, true},
		{spec.Check{Value: src("b.w"), Low: src("100")}, 100, false},
		{spec.Check{Value: src("max(b.w)/0"), Low: src("100")}, math.Inf(1), true},
	} {
		e := analyses("from a; m = mean(v)")
		e.Checks = []spec.Check{c.check}
		catalog := smallWorld(5).catalog(e)
		if err := catalog.Check(); err != nil {
			t.Errorf("%s: %v", c.check.Value.Text, err)
			continue
		}
		got, err := catalog.Checks()
		if err != nil {
			t.Errorf("%s: %v", c.check.Value.Text, err)
		} else if x := float64(got[0].Value); got[0].Passed != c.passed || !same(x, c.value) && !(math.Abs(x-c.value) < 1e-9) {
			t.Errorf("%s: got %+v, want %v, %v", c.check.Value.Text, got[0], c.value, c.passed)
		}
	}
	for words, check := range map[string]spec.Check{
		"must be a voltage":    below("max(a.v)", "1"),
		"gain differs":         below("max(a.g)", "gain"),
		"there is no table aa": below("max(aa.v)", "1"),
		"a has no column vv":   below("max(a.vv)", "1"),
	} {
		wantError(t, check.Value.Text, smallWorld(5).catalog(&spec.Experiment{Checks: []spec.Check{check}}).Check(), words)
	}
}

func TestReader(t *testing.T) {
	w := smallWorld(2)
	r := w.catalog(analyses("from a; m = mean(v)", "from q0; n = m*2")).Reader()
	for text, want := range map[string][]float64{
		"interp(d.y, d.x, k - 0.5)":                   {-1.5, 1, 1},
		"q1.n[g == k]/mV":                             {12, 24, 24},
		"max(d.x[x <= k]) + count(d.y)":               {5, 6, 6},
		"interp(q0.m[g == k], q0.g, 0)/mV":            {6, 12, 12},
		"sum(d.x[x == k or x == 4])*d.y[x == k + 1]":  {15, 24, 24},
		"max(k, d.y[x == 2] - 1.5) + mean(d.y*0 + k)": {2.5, 4, 4},
	} {
		scans := w.scans
		n, err := outerScope(r).Check(src(text))
		if err != nil || w.scans != scans {
			t.Fatalf("%s: %v, after %d scans", text, err, w.scans-scans)
		}
		env := expr.Env{Rows: 3, Var: func(int) []float64 { return []float64{1, 2, 2} }}
		evaluate := func() {
			got, err := new(expr.Evaluator).Eval(n, env)
			if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Errorf("%s = %v, %v; want %v", text, got, err, want)
			}
		}
		evaluate()
		var workers sync.WaitGroup
		for range 4 {
			workers.Go(evaluate)
		}
		workers.Wait()
	}
	if got := strings.Join(r.Reads(), " ") + "; " + strings.Join(r.Needs(), " "); got != "d q0 q1; a d" {
		t.Errorf("reads and needs: %s", got)
	}
}

// walkWorld has a table a of noise about 1e9, at 1 ms steps.
func walkWorld(points, trials, samples, cut int) *world {
	g := make([]float64, points)
	a := table.New([]table.Field{key("point", table.Int), key("g", table.Float), key("trial", table.Int), timeField, {Name: "v"}, {Name: "u"}})
	r := rand.New(rand.NewPCG(1, 2))
	for point := range points {
		g[point] = float64(point) / 4
		for row := range trials * samples {
			for k, x := range []float64{float64(point), g[point], float64(row / samples), float64(row%samples) / 1000, 1e9 + r.NormFloat64(), r.NormFloat64()} {
				a.Columns[k] = append(a.Columns[k], x)
			}
		}
	}
	run := newRun(map[string][]float64{"g": g, "trials": {float64(trials)}}, []string{"g"}, table.Field{Name: "g"}, table.Field{Name: "trials"})
	return &world{tables: map[string]*table.Table{"a": a}, runs: map[string]*Run{"a": run}, cut: cut}
}

func TestBitsDoNotDependOnBatches(t *testing.T) {
	w := walkWorld(3, 1100, 8, 0)
	for _, q := range []string{
		"from a; by t; s = var(v); c = cov(v, u); m = mean(u[u > 0])",
		"from a; by trial; m = median(u); k = mean((u - mean(u))^3); having m > 0",
		"from a; where u > -1; by trial; s = cumsum(diff(u)); z = u - max(u)",
		"from a; by trial; s = cumsum(u)",
		"from a; across g; by b = bin(u, 0.001); n = sum(v)",
		"from a; by trial; m = mean(u) | from a q0; by t; e = mean(u - m)",
	} {
		var first *table.Table
		for _, w.cut = range []int{1 << 20, 1, 37, 2049} {
			got, err := w.last(q)
			if err != nil || got.Columns.Rows() == 0 {
				t.Fatalf("%s: no rows, or %v", q, err)
			}
			if first == nil {
				first = got
			} else if !slices.EqualFunc(got.Columns, first.Columns, func(a, b []float64) bool { return slices.EqualFunc(a, b, same) }) {
				t.Errorf("%s: batches of %d give other bits", q, w.cut)
			}
		}
	}
}

func TestManyGroupsMatchPlainLoops(t *testing.T) {
	const samples = 5
	w := walkWorld(700, 4, samples, 333)
	got, err := w.last("from a; by trial; s = var(v); m = mean(u - first(u))")
	if err != nil || got.Columns.Rows() != 2800 {
		t.Fatal(err)
	}
	a := w.tables["a"].Columns
	for g := range got.Columns.Rows() {
		var sum, squares, u float64
		for row := g * samples; row < (g+1)*samples; row++ {
			x := a[4][row] - 1e9
			sum = sum + x
			squares = squares + x*x
			u = u + a[5][row] - a[5][g*samples]
		}
		variance := (squares - sum*sum/samples) / (samples - 1)
		if c := got.Columns; c[0][g] != float64(g/4) || c[2][g] != float64(g%4) || math.Abs(c[3][g]-variance) > 1e-5 || math.Abs(c[4][g]-u/samples) > 1e-12 {
			t.Fatalf("group %d: got %v and %v, want %v and %v", g, c[3][g], c[4][g], variance, u/samples)
		}
	}
}

func TestSpectrum(t *testing.T) {
	w := walkWorld(1, 3, 200, 77)
	got, err := w.last("from a; spectrum 7 mV + 2 mV*sin(2*pi*40 Hz*t + trial); peak = argmax(power, frequency); total = sum(power)*5 Hz; top = max(frequency)")
	if err != nil {
		t.Fatal(err)
	}
	// A sine of amplitude 2 has variance 2.
	if want := "point: 0 | g: 0 | peak/Hz: 40 | total/mV^2: 2 | top/Hz: 500"; show(got) != want {
		t.Errorf("got %s, want %s", show(got), want)
	}
}

func TestOnlyHeldRowsCountTowardsTheLimit(t *testing.T) {
	w := walkWorld(1, 20_000, 20, 1000)
	c := w.catalog(analyses("from a; by t; s = var(u)", "from a; by trial; m = median(u)", "from a; m = median(u)"))
	c.limit = 200_000
	for _, name := range []string{"q0", "q1"} {
		if _, err := c.Load(name); err != nil {
			t.Error(err)
		}
	}
	_, err := c.Load("q2")
	wantError(t, "a median of all rows", err, "the analysis q2 would hold")
}

func TestFeedSavesScans(t *testing.T) {
	w := smallWorld(5)
	e := analyses("from a; m = mean(v)")
	e.Checks = []spec.Check{{Value: src("max(a.v)/max(q0.m)"), Near: src("2"), Within: src("1e-9")}}
	e.Figure.Panels = []spec.Panel{{Layers: []spec.Layer{layerOf("from a; x t; y v")}}}
	c := w.catalog(e)
	if err := c.Check(); err != nil {
		t.Fatal(err)
	}
	feed := c.Feed("a")
	_ = w.pass("a", func(b table.Batch) error { feed.Add(b); return nil })
	feed.Finish()
	checks, err := c.Checks()
	_, layers, _ := c.Figure()
	if err != nil || !checks[0].Passed || layers[0][0].Columns.Rows() != 12 || w.scans != 0 {
		t.Errorf("%v, %v, after %d scans", checks, err, w.scans)
	}
}

func benchmarkQuery(b *testing.B, w *world, q string) {
	b.Helper()
	w.direct = true
	for b.Loop() {
		if _, err := w.last(q); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*w.tables["a"].Columns.Rows()), "ns/row")
}

func BenchmarkOverTrials(b *testing.B) {
	benchmarkQuery(b, walkWorld(4, 4000, 61, 4096), "from a; by t; s = var(v); c = cov(v, u)")
}

func BenchmarkEachTrial(b *testing.B) {
	benchmarkQuery(b, walkWorld(4, 4000, 61, 4096), "from a; where t > 5 ms; by trial; m = mean(diff(u))")
}

func BenchmarkManyPoints(b *testing.B) {
	benchmarkQuery(b, walkWorld(100_000, 1, 10, 4096), "from a; s = slope(u, t)*g/trials")
}

func BenchmarkInterp(b *testing.B) {
	w := walkWorld(1, 1, 10_000, 4096)
	n, err := outerScope(w.catalog(analyses()).Reader()).CheckAs(src("interp(a.u, a.t, k*s)"), unit.None, "")
	if err != nil {
		b.Fatal(err)
	}
	dst, args := make([]float64, 1), [][]float64{{1.2345}}
	for b.Loop() {
		_ = n.Fn(dst, args)
	}
}
