package claims

import (
	"cmp"
	"math"
	"testing"

	"linger/internal/spec"
	"linger/outputs"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/querytest"
)

func verdicts(c *query.Catalog, checks ...spec.Check) ([]outputs.Check, error) {
	list, err := Check(c, checks)
	if err := cmp.Or(err, querytest.Check(c)); err != nil {
		return nil, err
	}
	return list.Verdicts()
}

func TestChecks(t *testing.T) {
	near := func(value, near, within string) spec.Check {
		return spec.Check{Value: querytest.Src(value), Near: querytest.Src(near), Within: querytest.Src(within)}
	}
	below := func(value, high string) spec.Check {
		return spec.Check{Value: querytest.Src(value), High: querytest.Src(high)}
	}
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
		{spec.Check{Value: querytest.Src("b.w"), Low: querytest.Src("100"), High: querytest.Src("300")}, 100, true},
		{spec.Check{Value: querytest.Src("b.w"), Low: querytest.Src("100")}, 100, false},
		{spec.Check{Value: querytest.Src("max(b.w)/0"), Low: querytest.Src("100")}, math.Inf(1), true},
	} {
		got, err := verdicts(querytest.SmallWorld(5).Catalog(querytest.Analyses("from a; m = mean(v)")), c.check)
		if err != nil {
			t.Errorf("%s: %v", c.check.Value.Text, err)
		} else if x := float64(got[0].Value); got[0].Passed != c.passed || !batch.Same(x, c.value) && !(math.Abs(x-c.value) < 1e-9) {
			t.Errorf("%s: got %+v, want %v, %v", c.check.Value.Text, got[0], c.value, c.passed)
		}
	}
	for words, check := range map[string]spec.Check{
		"must be a voltage":    below("max(a.v)", "1"),
		"gain differs":         below("max(a.g)", "gain"),
		"there is no table aa": below("max(aa.v)", "1"),
		"a has no column vv":   below("max(a.vv)", "1"),
	} {
		_, err := verdicts(querytest.SmallWorld(5).Catalog(&spec.Experiment{}), check)
		querytest.WantError(t, check.Value.Text, err, words)
	}
}

func TestNaNPassesNoCheck(t *testing.T) {
	w := querytest.DataWorld("x y", []float64{0, -1}, []float64{1, math.NaN()}, []float64{2, -3})
	for _, value := range []string{
		"max(d.y)", "min(d.y)", "argmax(d.y, d.x)", "median(d.y)", "quantile(d.y, 0)", "sum(d.y > 0)", "sum(d.y == 0)", "sum(not d.y < 0)",
		"max(d.y > 0)", "mean(d.y > 0 or d.x > 5)", "sum(if(d.y > 0, 1, 0))", "max(max(d.y, 0))", "max(min(0, d.y))", "max(clip(d.y, 0, 1))",
		"sum(sign(d.y))", "count(d.y[y > 0])", "count(d.x[y > 0])", "d.y > 0", "not max(d.y) > 0", "root(d.y + 2 + 0*d.x, d.x)", "interp(d.x, d.y, -2)",
		"q0.any", "max(q0.any)",
	} {
		e := querytest.Analyses("from d; by x; any = max(y > 0)")
		if got, err := verdicts(w.Catalog(e), spec.Check{Value: querytest.Src(value), High: querytest.Src("inf")}); err != nil || got[0].Passed {
			t.Errorf("%s: %+v, %v", value, got, err)
		}
	}
}
