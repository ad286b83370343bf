package query_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query"
	"linger/runner/internal/query/querytest"
)

func TestNaNIsNeverAnAnswer(t *testing.T) {
	newWorld := func() *querytest.World {
		return querytest.DataWorld("x y", []float64{0, -1}, []float64{1, math.NaN()}, []float64{2, -3})
	}
	for _, c := range []struct {
		query, want string
		notes       int
	}{
		{"from d; a = sum(y < 0 and not isnan(y)); b = sum(isnan(y) or y > 0); c = sum(if(isnan(y), 0, y))", "a: 2 | b: 1 | c: -4", 0},
		{"from d; m = mean(y[not isnan(y) and y < 0])", "m: -2", 0},
		{"from d; m = mean(y[y < 0])", "m: -2", 1},
		{"from d; where y < 0; n = count()", "n: 2", 1},
		{"from d; where y != -1; n = count()", "n: 2", 0},
		{"from d; low = y < 0; m = mean(x[low])", "m: 1", 1},
	} {
		w := newWorld()
		got, err := w.Last(c.query)
		if err != nil {
			t.Fatal(err)
		}
		if querytest.Show(got) != c.want || len(w.Notes.Sorted()) != c.notes {
			t.Errorf("%s: got %s, with notes %q", c.query, querytest.Show(got), w.Notes.Sorted())
		}
	}
}

func TestOneCurve(t *testing.T) {
	for _, value := range []string{
		"interp(a.v, a.t, 1 s)", "interp(a.v[g == 1], a.t, 1 s)", "interp(a.t[trial == 0], a.v, 1 mV)", "root(a.v - 1 mV, a.t)", "interp(b.w, b.g, 1)",
	} {
		_, err := querytest.SmallWorld(5).Last("from d; k = " + value)
		querytest.WantError(t, value, err, "needs one curve")
	}
	_, err := querytest.SmallWorld(5).Last("from a; k = interp(v, t, 1 s)")
	querytest.WantError(t, "pooled trials", err, "may differ in trial")
	for value, want := range map[string]string{
		"interp(a.v[g == 2 and trial == 1], a.t, 0.5 s)/mV": "21",
		"interp(a.t[g == 2 and trial == 1], a.v, 23 mV)/s":  "1.5",
		"interp(2*a.t, a.t, 0.5 s)/s":                       "1", // copies of one curve
	} {
		if got, err := querytest.SmallWorld(5).Last("from d; k = max(x*0) + " + value); err != nil || querytest.Show(got) != "k: "+want {
			t.Errorf("%s: %v, %v", value, got, err)
		}
	}
	for _, c := range []struct {
		x, y []float64
		want string
	}{
		{[]float64{0, 1, 1, 2}, []float64{0, 1, 5, 7}, "k: 6"},         // a jump
		{[]float64{1, 1, 2, 2}, []float64{0, 4, 4, 0}, "k: 4"},         // a pulse
		{[]float64{0, 0, 0, 1, 2}, []float64{0, 1, 2, 3, 4}, "k: 3.5"}, // the inverse of an f-I curve
		{[]float64{1, 2, 1, 2}, []float64{0, 1, 5, 7}, ""},
		{[]float64{1, 1, 2, 2}, []float64{0, 5, 1, 7}, ""},
	} {
		w := querytest.DataWorld("x y")
		w.Tables["d"].Columns = table.Batch{c.x, c.y}
		got, err := w.Last("from d; k = interp(y, x, 1.5)")
		if c.want == "" {
			querytest.WantError(t, fmt.Sprint(c), err, "needs one curve")
		} else if err != nil || querytest.Show(got) != c.want {
			t.Errorf("%v: %v, %v", c, got, err)
		}
	}
}

func TestNotes(t *testing.T) {
	for text, want := range map[string]string{
		"from a; m = mean(diff(v))":             "diff runs on from the end of one trial",
		"from d; m = max(cumsum(a.v))":          "cumsum runs on",
		"from a; by trial; m = mean(diff(v))":   "",
		"from a; m = mean(diff(v[trial == 0]))": "",
		"from a; by t; m = mean(diff(v))":       "",
		"from a d; n = count()":                 "drops 2 of the 3 rows of d",
		"from a b; n = count()":                 "",
	} {
		w := querytest.DataWorld("g y", []float64{1, 5}, []float64{1.5, 6}, []float64{3, 7})
		if _, err := w.Last(text); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(w.Notes.Sorted(), ""); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: %q", text, got)
		}
	}
}

func TestLargeJoinIsRefusedBeforeItsFirstRow(t *testing.T) {
	// a with d has 12 times 5 rows, of 8 columns.
	for _, c := range []struct {
		query           string
		joined, written float64
		refused         bool
	}{
		{"from a d", 60, 480, false},
		{"from a d", 60, 479, true},
		{"from a d; n = count()", 60, 1, false},
		{"from a d; n = count()", 59, 480, true},
		{"from a d b; n = count()", 119, 480, true},
	} {
		catalog := querytest.SmallWorld(5).Catalog(querytest.Analyses(c.query))
		catalog.SetJoinLimits(c.joined, c.written)
		rows := 0
		err := catalog.Scan("q0", func(b table.Batch) error {
			rows += b.Rows()
			return nil
		})
		if (err != nil) != c.refused || (rows == 0) != c.refused {
			t.Errorf("%+v: %d rows, %v", c, rows, err)
		}
	}
}

// Each look-up must give what a loop gives, and must leave its filter few rows to look at.
func TestLookUpsNarrowTheRows(t *testing.T) {
	const rows = 2000
	w := querytest.DataWorld("x u y")
	for _, row := range rand.New(rand.NewPCG(1, 2)).Perm(rows) {
		w.Tables["d"].Append(table.Batch{{float64(row)}, {float64(row % 40)}, {float64(row * row)}})
	}
	for condition, holds := range map[string]func(x, k float64) bool{
		"x == k":                          func(x, k float64) bool { return x == k },
		"x + 1 == k":                      func(x, k float64) bool { return x+1 == k },
		"k - 2*x == 4":                    func(x, k float64) bool { return k-2*x == 4 },
		"x*ms == k*ms + 1 ms":             func(x, k float64) bool { return x == k+1 },
		"abs(k - x) < 1.5":                func(x, k float64) bool { return math.Abs(k-x) < 1.5 },
		"x > k - 2 and k + 1 >= x":        func(x, k float64) bool { return x > k-2 && k+1 >= x },
		"x > 0 and floor(x/4) == k":       func(x, k float64) bool { return x > 0 && math.Floor(x/4) == k },
		"u*s == 3 s and x - u == k*40":    func(x, k float64) bool { return x == k*40+3 },
		"u < k and x < k + 3 and x >= k ": func(x, k float64) bool { return math.Mod(x, 40) < k && x < k+3 && x >= k },
	} {
		c := w.Catalog(querytest.Analyses())
		seen := 0
		scope := querytest.OuterScope(c)
		n, err := scope.Check(querytest.Src("sum(d.y[" + condition + "])"))
		if err != nil {
			t.Fatal(err)
		}
		ks := []float64{0, 7, 8, 44, 300}
		got, err := new(expr.Evaluator).Eval(n, expr.Env{Rows: len(ks), Var: func(int) []float64 { return ks }})
		if err != nil {
			t.Fatal(err)
		}
		for at, k := range ks {
			want, found := 0.0, false
			for x := range rows {
				if holds(float64(x), k) {
					want += float64(x * x)
					found = true
				}
			}
			if found && got[at] != want || !found && !math.IsNaN(got[at]) {
				t.Errorf("%s at k = %g: got %g, want %g", condition, k, got[at], want)
			}
			seen = max(seen, query.Candidates(t, c, querytest.OuterScope(c), querytest.Src("d.y["+condition+"]"), k))
		}
		if seen > 6 {
			t.Errorf("%s looks at %d rows", condition, seen)
		}
	}
}
