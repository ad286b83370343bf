package query_test

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/querytest"
)

var _ sim.Tables = (*query.Catalog)(nil)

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
			got, err := querytest.SmallWorld(cut).Last(c[0])
			if err != nil {
				t.Errorf("%s: %v", c[0], err)
				break
			} else if querytest.Show(got) != c[1] {
				t.Errorf("%s, in batches of %d:\n got %s\nwant %s", c[0], cut, querytest.Show(got), c[1])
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
		_, err := querytest.SmallWorld(100).Last(c[0])
		querytest.WantError(t, c[0], err, c[1])
	}
}

func TestReader(t *testing.T) {
	w := querytest.SmallWorld(2)
	r := w.Catalog(querytest.Analyses("from a; m = mean(v)", "from q0; n = m*2"))
	for text, want := range map[string][]float64{
		"interp(d.y, d.x, k - 0.5)":                   {-1.5, 1, 1},
		"q1.n[g == k]/mV":                             {12, 24, 24},
		"max(d.x[x <= k]) + count(d.y)":               {5, 6, 6},
		"interp(q0.m[g == k], q0.g, 0)/mV":            {6, 12, 12},
		"sum(d.x[x == k or x == 4])*d.y[x == k + 1]":  {15, 24, 24},
		"max(k, d.y[x == 2] - 1.5) + mean(d.y*0 + k)": {2.5, 4, 4},
	} {
		scans := w.Scans
		n, err := querytest.OuterScope(r).Check(querytest.Src(text))
		if err != nil || w.Scans != scans {
			t.Fatalf("%s: %v, after %d scans", text, err, w.Scans-scans)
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
	syntax, err := expr.Parse(querytest.Src("mean(q1.n*gain)"))
	if err != nil {
		t.Fatal(err)
	}
	_, read, err := r.Read(syntax, querytest.OuterScope(r))
	got := fmt.Sprint(read.Tables, read.Parameters, r.Behind(read), len(read.Poolings))
	if err != nil || got != "[q1] [{a gain}] [a] 1" {
		t.Errorf("it reads %s, %v", got, err)
	}
}

func TestBitsDoNotDependOnBatches(t *testing.T) {
	w := querytest.WalkWorld(3, 1100, 8, 0)
	for _, q := range []string{
		"from a; by t; s = var(v); c = cov(v, u); m = mean(u[u > 0])",
		"from a; by trial; m = median(u); k = mean((u - mean(u))^3); having m > 0",
		"from a; where u > -1; by trial; s = cumsum(diff(u)); z = u - max(u)",
		"from a; by trial; s = cumsum(u)",
		"from a; across g; by b = bin(u, 0.001); n = sum(v)",
		"from a; by trial; m = mean(u) | from a q0; by t; e = mean(u - m)",
	} {
		var first *table.Table
		for _, w.Cut = range []int{1 << 20, 1, 37, 2049} {
			got, err := w.Last(q)
			if err != nil || got.Columns.Rows() == 0 {
				t.Fatalf("%s: no rows, or %v", q, err)
			}
			if first == nil {
				first = got
			} else if !slices.EqualFunc(got.Columns, first.Columns, func(a, b []float64) bool { return slices.EqualFunc(a, b, batch.Same) }) {
				t.Errorf("%s: batches of %d give other bits", q, w.Cut)
			}
		}
	}
}

func TestManyGroupsMatchPlainLoops(t *testing.T) {
	const samples = 5
	w := querytest.WalkWorld(700, 4, samples, 333)
	got, err := w.Last("from a; by trial; s = var(v); m = mean(u - first(u))")
	if err != nil || got.Columns.Rows() != 2800 {
		t.Fatal(err)
	}
	a := w.Tables["a"].Columns
	for g := range got.Columns.Rows() {
		var sum, squares, u float64
		for row := g * samples; row < (g+1)*samples; row++ {
			x := a[4][row] - 1e9
			sum += x
			squares += x * x
			u = u + a[5][row] - a[5][g*samples]
		}
		variance := (squares - sum*sum/samples) / (samples - 1)
		if c := got.Columns; c[0][g] != float64(g/4) || c[2][g] != float64(g%4) || math.Abs(c[3][g]-variance) > 1e-5 || math.Abs(c[4][g]-u/samples) > 1e-12 {
			t.Fatalf("group %d: got %v and %v, want %v and %v", g, c[3][g], c[4][g], variance, u/samples)
		}
	}
}

func TestSpectrum(t *testing.T) {
	w := querytest.WalkWorld(1, 3, 200, 77)
	got, err := w.Last("from a; spectrum 7 mV + 2 mV*sin(2*pi*40 Hz*t + trial); peak = argmax(power, frequency); total = sum(power)*5 Hz; top = max(frequency)")
	if err != nil {
		t.Fatal(err)
	}
	// A sine of amplitude 2 has variance 2.
	if want := "point: 0 | g: 0 | peak/Hz: 40 | total/mV^2: 2 | top/Hz: 500"; querytest.Show(got) != want {
		t.Errorf("got %s, want %s", querytest.Show(got), want)
	}
}

func TestOnlyHeldRowsCountTowardsTheLimit(t *testing.T) {
	w := querytest.WalkWorld(1, 20_000, 20, 1000)
	c := w.Catalog(querytest.Analyses("from a; by t; s = var(u)", "from a; by trial; m = median(u)", "from a; m = median(u)"))
	c.SetLimit(200_000)
	for _, name := range []string{"q0", "q1"} {
		if _, err := c.Load(name); err != nil {
			t.Error(err)
		}
	}
	_, err := c.Load("q2")
	querytest.WantError(t, "a median of all rows", err, "the analysis q2 would hold")
}

func TestFeedSavesScans(t *testing.T) {
	w := querytest.SmallWorld(5)
	e := querytest.Analyses("from a; m = mean(v)")
	c := w.Catalog(e)
	d, err := c.Loose(querytest.Src("").Pos, "the ratio", []spec.Expr{querytest.Src("max(a.v)/max(q0.m)")})
	if err != nil {
		t.Fatal(err)
	}
	n, err := d.Node(0)
	if err != nil {
		t.Fatal(err)
	}
	d.Output(n)
	job := d.Job(func() query.Collector { return query.Keep([]table.Field{{Name: "ratio"}}, 1, nil) })
	feed := c.Feed("a")
	_ = w.Pass("a", func(b table.Batch) error { feed.Add(b); return nil })
	feed.Finish()
	got, err := job.Result()
	if err != nil || querytest.Show(got) != "ratio: 2" || w.Scans != 0 {
		t.Errorf("%v, %v, after %d scans", got, err, w.Scans)
	}
}

func benchmarkQuery(b *testing.B, w *querytest.World, q string) {
	b.Helper()
	w.Direct = true
	for b.Loop() {
		if _, err := w.Last(q); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*w.Tables["a"].Columns.Rows()), "ns/row")
}

func BenchmarkOverTrials(b *testing.B) {
	benchmarkQuery(b, querytest.WalkWorld(4, 4000, 61, 4096), "from a; by t; s = var(v); c = cov(v, u)")
}

func BenchmarkEachTrial(b *testing.B) {
	benchmarkQuery(b, querytest.WalkWorld(4, 4000, 61, 4096), "from a; where t > 5 ms; by trial; m = mean(diff(u))")
}

func BenchmarkManyPoints(b *testing.B) {
	benchmarkQuery(b, querytest.WalkWorld(100_000, 1, 10, 4096), "from a; s = slope(u, t)*g/trials")
}

func BenchmarkInterp(b *testing.B) {
	w := querytest.WalkWorld(1, 1, 10_000, 4096)
	n, err := querytest.OuterScope(w.Catalog(querytest.Analyses())).CheckAs(querytest.Src("interp(a.u, a.t, k*s)"), unit.None, "")
	if err != nil {
		b.Fatal(err)
	}
	dst, args := make([]float64, 1), [][]float64{{1.2345}}
	for b.Loop() {
		_ = n.Fn(dst, args)
	}
}
