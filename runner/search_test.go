package runner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"linger/internal/table"
	"linger/runner"
	"linger/runner/internal/search"
)

// In this model x ends at a*gain + b, and b is 2*c unless it is set.
const line = `
model:
  parameters: {a: 1, c: 0, b: 2*c, gain: 1, sigma: 0}
  state: {x: 0}
  noise: [xi]
  equations: dx/dt = (a*gain + b)/s + sigma*xi/sqrt(s)
  method: euler
  dt: 0.125 s
duration: 1 s
`

const ends = "record: {ends: {values: [x], at: [end]}}\n"

func (s site) column(name, column string) []float64 {
	s.Helper()
	t := s.table(name)
	return t.Columns[table.Index(t.Fields, column)]
}

func near(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 || math.IsNaN(a) && math.IsNaN(b) })
}

func TestAGoalSeesOneCandidateAtOnePoint(t *testing.T) {
	const setting = line + ends + `
sweep: {gain: [1, 2, 4]}
trials: 3
tables: {wanted: {columns: {gain: [4, 2, 1], level: [2, 2, 3]}}}
analyses:
  pooled: {from: ends, across: [gain], compute: {m: mean(x)}}
  missed: {from: [ends, wanted], compute: {by: x - level}}
  scaled: {from: wanted, compute: {top: "max(level*mean(ends.x))"}}
`
	for goal, want := range map[string][]float64{
		"solve: mean(ends.x) == 2":                                         {2, 1, 0.5},
		"solve: pooled.m == gain^2":                                        {1, 2, 4},
		"solve: 'ends.x[trial == 1] == 1 + a/2'":                           {2, 2.0 / 3, 2.0 / 7},
		"solve: a*a == gain":                                               {1, math.Sqrt2, 2},
		"solve: scaled.top == 6":                                           {2, 1, 0.5},
		"solve: 'interp(wanted.level, wanted.gain, 1) == a + max(ends.x)'": {1.5, 1, 0.6},
		"minimize: abs(mean(missed.by))":                                   {3, 1, 0.5},
		"residuals: missed.by":                                             {3, 1, 0.5},
		"residuals: ends.x - wanted.level":                                 {3, 1, 0.5},
	} {
		s := newSite(t)
		s.run(setting+"search: {found: {vary: {a: [0.1, 5]}, "+goal+"}}\nchecks: [{claim: Tables follow, value: ends.x, near: a*gain, within: 1e-12}]", 2)
		if got := s.column("found", "a"); !near(got, want) {
			t.Errorf("%s: found %v, want %v", goal, got, want)
		}
	}
}

func TestWhatIsFoundHoldsFromThenOn(t *testing.T) {
	newSite(t).run(line+`
sweep: {gain: [1, 2]}
runs:
  tuned:
    parameters: {c: 0.5}
    record: {ends: {values: [x], at: [end]}}
    search:
      first: {vary: {c: [0, 9]}, solve: ends.x == 5}
      second: {vary: {a: [0, 9]}, solve: ends.x == 7}
  further: {continue: tuned, record: {more: {values: [x], at: [end]}}}
  stopped: {continue: tuned, parameters: {a: 0}, record: {less: {values: [x], at: [end]}}}
  again:
    continue: tuned
    record: {last: {values: [x], at: [end]}}
    search: {third: {vary: {a: [-9, 9]}, solve: last.x == 2*mean(ends.x) + 1}}
  reader: {parameters: {own: gain, a: "second.a[gain == own]"}, record: {read: {values: [x], at: [end]}}}
analyses:
  twice: {from: second, compute: {double: 2*a}}
checks:
  - {claim: A derived parameter follows, value: first.c, near: (5 - gain)/2, within: 1e-7}
  - {claim: The second search starts from the first, value: twice.double, near: 2*(2 + gain)/gain, within: 1e-7}
  - {claim: A continuation takes the values, value: more.x, near: 14, within: 1e-7}
  - {claim: Unless it has its own, value: less.x, near: 12 - gain, within: 1e-7}
  - {claim: It may search too, value: third.a, near: (3 + gain)/gain, within: 1e-7}
  - {claim: Another run reads the table, value: read.x, near: 2 + gain, within: 1e-7}
`, 2)
}

func TestCandidatesShareTheirNoise(t *testing.T) {
	newSite(t).run(line+ends+`
parameters: {sigma: 1}
draws: {c: "normal(0, 1)"}
trials: 500
search: {found: {vary: {a: [-5, 5]}, solve: mean(ends.x) == 2}}
checks:
  - {claim: The noisy mean is met exactly, value: mean(ends.x), near: 2, within: 1e-8}
  - {claim: In few steps, value: found.evaluations, below: 15}
`, 3)
}

func TestAParameterMayShapeTheNetwork(t *testing.T) {
	newSite(t).run(`
model:
  parameters: {spread: 1, T: 1 s}
  populations: {A: {size: 9, state: {x: 0}, equations: dx/dt = h/s}}
  projections: {all: {from: A, to: A, weight: "uniform(0, spread)", sum: {h: weight}}}
  dt: 0.125 s
duration: T
record: {ends: {values: {m: mean(A.x)}, at: [end]}}
search:
  wired: {vary: {spread: [0, 5]}, solve: ends.m == 3}
  timed: {vary: {T: [1 s, 5 s]}, solve: ends.m == 6.1}
checks: [{claim: The duration steps past, value: ends.m, near: 6, within: 1e-7}]
`, 2)
}

func TestEveryFailureIsSaid(t *testing.T) {
	const blowing = "model: {parameters: {a: 1}, state: {x: 1}, equations: dx/dt = a*x^2/s, dt: 1 ms}\nduration: 1 s\n"
	nan := math.NaN()
	for _, c := range []struct {
		model, search string
		want          []float64
		converged     []float64
		note          string
	}{
		{line + "sweep: {gain: [1, 9]}\n", "vary: {a: [0, 1]}, solve: ends.x == 4.5", []float64{nan, 0.5}, []float64{0, 1}, "at point 0 (gain = 1): there is no root in the range"},
		{line, "vary: {a: [0, 1]}, solve: 1/(ends.x - 0.3) == 0", []float64{nan}, []float64{0}, "only through a pole, at a = 0.3"},
		{line, "vary: {a: [0, 1]}, minimize: (ends.x - 2)^2", []float64{1}, []float64{0}, "a = 1, lies on the edge"},
		{line, "vary: {a: [0, 1]}, residuals: ends.x + 2", []float64{0}, []float64{0}, "a = 0, lies on the edge"},
		{line + "parameters: {gain: 0}\n", "vary: {a: [0, 2]}, residuals: ends.x - 1", []float64{1}, []float64{0}, "a is not determined"},
		{blowing, "vary: {a: [0, 4]}, solve: ends.x == 4", []float64{0.75}, []float64{1}, "diverged"},
		{blowing, "vary: {a: [2, 4]}, minimize: ends.x", []float64{nan}, []float64{0}, "all candidates diverged"},
	} {
		s := newSite(t)
		text := c.model + ends + "search: {found: {" + c.search + "}}"
		for _, how := range []string{"", "\ntitle: From the cache"} {
			notes := s.run(text+how, 2).Manifest.Notes
			got := s.column("found", "a")
			if !near(got, c.want) || !slices.Equal(s.column("found", "converged"), c.converged) || len(notes) != 1 || !strings.Contains(notes[0], c.note) {
				t.Errorf("%s%s: found %v, with the notes %q", c.search, how, got, notes)
			}
			if answers := slices.DeleteFunc(got, math.IsNaN); len(s.column("ends", "x")) != len(answers) {
				t.Errorf("%s: a point without an answer has rows", c.search)
			}
		}
	}
}

func TestMistakesInASearch(t *testing.T) {
	for text, want := range map[string]string{
		"search: {f: {vary: {a: [0, 1]}}}":                                                        "needs one of solve",
		"search: {f: {vary: {a: [0, 1], c: [0, 1]}, solve: ends.x == 1}}":                         "solve finds one parameter",
		"search: {f: {vary: {gian: [0, 1]}, solve: ends.x == 1}}":                                 "did you mean gain",
		"search: {f: {vary: {a: [0, 1 ms]}, solve: ends.x == 1}}":                                 "the range of a must be",
		"search: {f: {vary: {a: [1, 0]}, solve: ends.x == 1}}":                                    "must be finite and rise",
		"search: {f: {vary: {a: [0, inf]}, solve: ends.x == 1}}":                                  "must be finite and rise",
		"search: {f: {vary: {a: [0, 1]}, solve: ends.x > 1}}":                                     "the form A == B",
		"search: {f: {vary: {a: [0, 1]}, solve: ends.x == 1 s}}":                                  "cannot compare",
		"search: {f: {vary: {a: [0, 1]}, minimize: f.objective}}":                                 "cannot read table f",
		"search: {f: {vary: {a: [0, 1]}, minimize: ends.x, tolerance: 5}}":                        "tolerance is a share",
		"search: {ends: {vary: {a: [0, 1]}, minimize: ends.x}}":                                   "is taken",
		"search: {f: {vary: {a: [0, 1]}, minimize: ends.x}}\nsweep: {a: [1, 2]}":                  "because it is swept",
		"search: {f: {vary: {a: [0, 1]}, minimize: ends.x}}\ntrials: 2":                           "several rows for one candidate",
		"search: {f: {vary: {a: [0, 1]}, minimize: ends.x}}\nparameters: {a: f.a}":                "needs f before it can start",
		"search: {f: {vary: {a: [0, 2]}, minimize: ends.x}}\nparameters: {a: {value: 1, max: 1}}": "with a = ",
		"runs: {p: {search: {f: {vary: {a: [0, 1]}, minimize: ends.x - other.x}}}, q: {continue: p, own_record: true, record: {other: {values: [x], at: [end]}}}}": "cannot start before this one",
		"sweep: {box: {ranges: {a: [0, 1]}}}":                               "needs the key count",
		"sweep: {box: {ranges: {a: [1, 1]}, count: 3}}":                     "must rise",
		"sweep: {box: {ranges: {a: [0, 1]}, count: 3, scale: log}}":         "cannot include or cross 0",
		"sweep: {box: {ranges: {a: [0, 1], gian: [0, 1]}, count: 3}}":       "sweeping gian would change nothing",
		"sweep: {box: {ranges: {a: [0, 1], gain: [0 ms, 1 ms]}, count: 3}}": "gain must be a number without a unit",
	} {
		err := newSite(t).try(t.Context(), line+ends+text, 1).Err
		if !runner.BadInput(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "e.yaml:") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestASearchIsCachedByAllThatDecidesIt(t *testing.T) {
	const text = line + ends + `
parameters: {b: 2*c, level: 3}
tables: {d: {columns: {y: [1]}}}
sweep: {gain: [1]}
analyses: {top: {from: ends, compute: {m: max(x)}}, other: {from: ends, compute: {n: min(x)}}}
search: {found: {vary: {c: [-9, 9]}, solve: top.m == level + d.y}}
`
	for _, c := range []struct {
		old, with string
		want      []float64
		cached    bool
	}{
		{"min(x)", "sum(x)", []float64{1.5}, true},
		{"gain: [1]", "gain: [2, 1]", []float64{1, 1.5}, true},
		{"{b: 2*c", "{b: 3*c", []float64{1}, false}, // which is the same at the first guess
		{"level: 3", "level: 5", []float64{2.5}, false},
		{"y: [1]", "y: [2]", []float64{2}, false},
		{"max(x)", "2*max(x)", []float64{0.5}, false},
		{"[-9, 9]", "[-9, 1]", []float64{math.NaN()}, false},
	} {
		s := newSite(t)
		first := s.run(text, 1)
		again := s.run(strings.Replace(text, c.old, c.with, 1), 1)
		if got := s.column("found", "c"); !near(got, c.want) || (again.Reused == first.Computed) != c.cached {
			t.Errorf("with %s: found %v, with %d of %d trials from the cache", c.with, got, again.Reused, first.Computed)
		}
	}
}

func TestAnInterruptedSearchGoesOnToTheSameBytes(t *testing.T) {
	const text = line + ends + `
parameters: {sigma: 1}
sweep: {gain: [1, 2]}
trials: 300
search: {found: {vary: {a: [-5, 5], sigma: [0, 5]}, minimize: (mean(ends.x) - 2)^2 + (std(ends.x) - 3)^2}}
`
	whole, cut := newSite(t), newSite(t)
	want := whole.run(text, 1)
	defer func(usual time.Duration) { search.SaveTime = usual }(search.SaveTime)
	search.SaveTime = 0
	got, stops := cut.finishInStints(text, 200, 100)
	if got.Err != nil || stops == 0 || got.Reused == 0 || got.Computed+got.Reused != want.Computed {
		t.Fatalf("after %d stops: %+v", stops, got)
	}
	if !slices.EqualFunc(got.Manifest.Tables, want.Manifest.Tables, sameTable) {
		t.Error("the tables have other bytes")
	}
	if left := cut.chunks(); len(left) > 5 {
		t.Errorf("%d files are left in the cache", len(left))
	}
}

func TestSamplesKeepTheTimesOfATable(t *testing.T) {
	s := newSite(t)
	s.run(line+`
tables:
  many: {columns: {t: [0.52 s, 0.1 s, 0.49 s, 0.1 s], y: [1, 2, 3, 4]}}
  one: {columns: {t: [0.52 s]}}
record:
  a: {values: [x], at: [many.t, end]}
  b: {values: [x], at: one.t}
analyses: {joined: {from: [a, many], compute: {n: count()}}}
`, 1)
	got := fmt.Sprint(s.column("a", "t"), s.column("a", "x"), s.column("b", "t"), s.column("joined", "n"))
	if want := "[0.1 0.49 0.52 1] [0.125 0.5 0.5 1] [0.5] [4]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRangesFillABoxEvenly(t *testing.T) {
	const text = line + ends + `
parameters: {sigma: 1}
sweep: {box: {ranges: {a: [0, 1], c: [10, 20], gain: [1, 2]}, count: %d}}
analyses: {cells: {from: ends, across: [box], by: {i: floor(4*a), j: floor((c - 10)/2), k: floor(2*gain)}, compute: {n: count()}}}
`
	s := newSite(t)
	s.run(fmt.Sprintf(text, 10), 1)
	few := s.column("ends", "x")
	// Random points would put 25 in a cell with a standard deviation of 5.
	more := s.run(fmt.Sprintf(text, 1000)+"checks: [{claim: Even, value: cells.n, near: 25, within: 4}, {claim: All, value: count(cells.n), near: 40, within: 0}]", 2)
	if more.Reused != 10 || !slices.Equal(s.column("ends", "x")[:10], few) {
		t.Errorf("a higher count kept %d points", more.Reused)
	}
}
