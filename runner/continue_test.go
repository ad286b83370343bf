package runner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"linger/internal/modeltest"
	"linger/internal/table"
	"linger/models"
	"linger/outputs"
	"linger/runner"
	"linger/runner/internal/execute"
)

// A site is a folder in which one file is run again and again.
type site struct {
	*testing.T
	dir string
}

func newSite(t *testing.T) site { return site{t, t.TempDir()} }

func (s site) try(ctx context.Context, text string, jobs int) runner.Result {
	s.Helper()
	file := filepath.Join(s.dir, "e.yaml")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		s.Fatal(err)
	}
	results, err := runner.Run(ctx, runner.Options{Models: models.Registry(), Out: filepath.Join(s.dir, "out"), NoFigure: true, Jobs: jobs}, file)
	if err != nil {
		s.Fatal(err)
	}
	return results[0]
}

// run requires that all checks hold.
func (s site) run(text string, jobs int) runner.Result {
	s.Helper()
	r := s.try(s.Context(), text, jobs)
	if r.Err != nil {
		s.Fatalf("%v\n%s", r.Err, text)
	}
	if !r.Holds() {
		s.Fatalf("%+v\n%s", r.Manifest.Checks, text)
	}
	return r
}

func (s site) table(name string) *table.Table {
	s.Helper()
	content, err := os.ReadFile(filepath.Join(s.dir, "out", "e", name+".parquet"))
	if err != nil {
		s.Fatal(err)
	}
	t, err := outputs.ReadData(name+".parquet", content)
	if err != nil {
		s.Fatal(err)
	}
	return t
}

// rowsOf returns the rows of a table whose times lie in a closed interval, in ms.
func rowsOf(t *table.Table, from, to float64) (rows [][]float64) {
	for row, seconds := range t.Columns[table.Index(t.Fields, "t")] {
		if ms := seconds * 1000; ms < from-1e-9 || ms > to+1e-9 {
			continue
		}
		var cells []float64
		for _, column := range t.Columns {
			cells = append(cells, column[row])
		}
		rows = append(rows, cells)
	}
	return rows
}

func sameRows(a, b [][]float64) bool {
	sameBits := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
	return slices.EqualFunc(a, b, func(x, y []float64) bool { return slices.EqualFunc(x, y, sameBits) })
}

func TestPartsGiveTheRowsOfTheWhole(t *testing.T) {
	const whole = modeltest.Steps * modeltest.Dt
	random := rand.New(rand.NewPCG(17, 1))
	for range 25 {
		e := modeltest.New(random)
		head := e.Head + fmt.Sprintf("trials: %d\nsweep: {bias: [1.4, 1.7]}\nruns:\n", 1+random.IntN(3))
		long := newSite(t)
		long.run(head+fmt.Sprintf("  part0: {duration: %g ms, %s}", whole, e.Record("whole")), 1)
		if len(rowsOf(long.table("whole0"), 0, whole)) == 0 {
			t.Fatalf("nothing fires in\n%s", head)
		}
		cuts := []float64{0, whole}
		for range 1 + random.IntN(3) {
			step := []int{random.IntN(modeltest.Steps), random.IntN(modeltest.Steps), 0, 1, 64, 100}[random.IntN(6)]
			cuts = append(cuts, float64(step)*modeltest.Dt)
		}
		slices.Sort(cuts)
		text := head
		for k := range len(cuts) - 1 {
			text += fmt.Sprintf("  part%d: {duration: %g ms, %s", k, cuts[k+1]-cuts[k], e.Record(fmt.Sprintf("t%d_", k)))
			if k > 0 {
				text += fmt.Sprintf(", continue: part%d", k-1)
			}
			text += "}\n"
		}
		cut := newSite(t)
		cut.run(text, 1+random.IntN(3))
		for k := range len(cuts) - 1 {
			for r, record := range e.Records {
				from := cuts[k]
				if strings.HasPrefix(record, "{spikes:") { // one at the cut belongs to the part before
					from += modeltest.Dt
				}
				got := rowsOf(cut.table(fmt.Sprintf("t%d_%d", k, r)), 0, whole)
				if !sameRows(got, rowsOf(long.table(fmt.Sprint("whole", r)), from, cuts[k+1])) {
					t.Fatalf("%s of part %d differs from the whole in\n%s", record, k, text)
				}
			}
		}
	}
}

const walker = `
model: {parameters: {probe: 0, pull: 1}, state: {x: 0}, noise: [xi], equations: dx/dt = (probe - pull*x)/s + xi/sqrt(s), method: euler, dt: 1 ms,
  populations: {P: {size: 1, poisson: 200 Hz}}}
`

// The cut is at an odd step, where a generator has a number to spare.
func TestFurtherTrialsAndNewAxesGetTheirOwnNoise(t *testing.T) {
	newSite(t).run(walker+`
runs:
  first: {trials: 2, duration: 7 ms, record: {a: {values: [x], at: [end]}}}
  more: {continue: first, trials: 4000, duration: 1 ms, record: {b: {values: [x, P.spikes], at: [7 ms, end]}}}
  probed: {continue: first, sweep: {probe: [0, 1e-9]}, trials: 2, duration: 1 ms, record: {c: {values: [x], at: [end]}}}
  reseeded: {continue: first, seed: 2, trials: 2, duration: 1 ms, record: {d: {values: [x], at: [end]}}}
analyses:
  steps: {from: b, by: [trial], compute: {start: first(x), move: last(x) - first(x), fired: last(spikes)}}
checks:
  - {claim: Trials go round, value: "steps.start - if(steps.trial/2 == floor(steps.trial/2), a.x[trial == 0], a.x[trial == 1])", near: 0, within: 0}
  - {claim: The first step has all of its noise, value: var(steps.move), near: 0.001, within: 10%}
  - {claim: The waits for spikes are drawn anew, value: var(steps.fired), near: 0.2, within: 15%}
  - {claim: Points of a new axis differ, value: "std(c.x[trial == 0])", above: 1e-6}
  - {claim: Another seed gives other noise, value: "abs(d.x[trial == 0] - b.x[trial == 0 and t == 8 ms])", above: 1e-6}
`, 2)
}

func TestPointsAreMatchedOnTheirAxes(t *testing.T) {
	newSite(t).run(`
model: {parameters: {speed: 0}, state: {x: 0}, equations: dx/dt = speed/s, dt: 1 ms}
tables: {sets: {columns: {speed: [1, 2, 2], length: [10 ms, 20 ms, 20 ms]}}}
runs:
  first:
    sweep: {set: {rows: sets}, way: {cases: {plain: {}, lifted: {initial: {x: "uniform(1, 2)"}}}}}
    duration: length
    record: {a: {values: [x], at: [end]}}
  second:
    continue: first
    sweep: {way: [lifted], set: {rows: sets}}
    duration: 5 ms
    record: {b: {values: [x], at: [end]}}
  third:
    continue: first
    sweep: {speed: [1], way: [plain]}
    duration: 5 ms
    record: {c: {values: [x], at: [end]}}
analyses:
  before: {from: a, compute: {old: last(x)}}
  both: {from: [b, before], compute: {gain: x - old}}
checks:
  - {claim: Each has its own clock, value: both.t, near: length + 5 ms, within: 0 s}
  - {claim: Equal rows keep their order, value: both.gain, near: speed*0.005, within: 1e-12}
  - {claim: All have a partner, value: count(both.gain), near: 3, within: 0}
  - {claim: One column may pick the row, value: c.x, near: 0.015, within: 1e-12}
`, 2)
}

func TestWindowsAndClampsAtTheCut(t *testing.T) {
	newSite(t).run(`
model:
  parameters: {f: 100 Hz, window: 5 s}
  state: {y: 0, z: 0}
  equations: dz/dt = y/s
  populations: {A: {size: 1, state: {c: 0}, equations: dc/dt = f, spike: c > 0.9999, reset: c = 0}}
  method: euler
  dt: 1 ms
runs:
  first: {duration: 6 s, record: {a: {values: [A.spikes], at: [end]}}}
  short: {continue: first, duration: 10 ms, record: {none: {values: [y]}}}
  last:
    continue: short
    parameters: {f: 10 Hz}
    perturbations: [{clamp: {y: 2}}]
    duration: 1 s
    record:
      own: {values: [A.spikes], at: [end]}
      long: {values: [A.spikes], at: [end], every: window}
      since: {values: [A.spikes], at: [end], start: 1 s}
      both: {values: [y, z, A.spikes], at: [6.01 s, end]}
checks:
  - {claim: Alone a sample counts its own part, value: own.spikes, near: 10, within: 0}
  - {claim: A window reaches through two cuts, value: long.spikes, near: 410, within: 0}
  - {claim: So does start, value: since.spikes, near: 511, within: 0}
  - {claim: A sample at the cut counts from 0, value: first(both.spikes), near: 601, within: 0}
  - {claim: It sees the state that was left, value: first(both.y), near: 0, within: 0}
  - {claim: The clamp acts on every step, value: last(both.z), near: 2, within: 1e-9}
`, 1)
}

const trained = `
model:
  parameters: {n: 4, p: 0.5, w: 1, gain: 1, lag: 2 ms, spread: 1}
  inputs: {u: 1}
  state: {y: 0}
  equations: dy/dt = (1 + u)/s
  populations:
    A: {size: n, constants: {c: "uniform(0, spread)"}, state: {g: 0}, poisson: 100 Hz}
  projections:
    fixed: {from: A, to: A, connect: {probability: p}, weight: gain*c, delay: lag, on_spike: g += weight}
    learning: {from: A, to: A, weight: w, on_spike: weight += 1}
  dt: 1 ms
duration: 10 ms
runs:
  train: {%s record: {a: {values: [y]}}}
  test: {%s continue: train, record: {b: {values: [y]%s}}}
`

func TestWhatCannotBeContinuedIsRefused(t *testing.T) {
	for _, c := range []struct{ train, test, record, want string }{
		{"", "parameters: {n: 5},", "", "8:15: run test cannot continue train: the size of A is 5 here, but 4 there"},
		{"", "parameters: {p: 0.6},", "", "16:26: run test cannot continue train: p, which goes into the wiring of fixed, is 0.6 here, but 0.5 there"},
		{"", "sweep: {lag: [2 ms, 3 ms]},", "", "lag, which goes into the wiring of fixed, is 3 ms here"},
		{"", "perturbations: [{scale: {spread: 2}}],", "", "spread, which goes into the wiring of fixed"},
		{"", "parameters: {w: 2},", "", "w, which goes into the wiring of learning"},
		{"", "dt: 0.5 ms,", "", "dt is 0.0005 s here, but 0.001 s there"},
		{"", "seed: 2,", "", "the seed of the network is 2 here, but 1 there"},
		{"", "model: {state: {z: 0}},", "", "the list of state variables is A.g, learning onto A.weight, y, z here, but A.g, learning onto A.weight, y there"},
		{"", "model: {projections: {learning: {on_spike: weight += 2}}},", "", "projection learning differs"},
		{"", "model: {projections: {learning: null}},", "", "projection learning differs"},
		{"", `model: {populations: {A: {constants: {c: "normal(0, spread)"}}}},`, "", "a constant in the wiring of fixed onto A differs"},
		{"", "initial: {y: 1},", "", "this initial value would be ignored"},
		{"continue: test,", "", "", "would continue itself"},
		{"initial: {y: mean(b.y)},", "", "", "which needs its results before it can start"},
		{"sweep: {gain: [1, 2]},", "", "", "run train sweeps gain, so this run must say which"},
		{"sweep: {gain: [1, 2]},", "sweep: {gain: [3]},", "", "point 0 (gain = 3) of run test has no point of run train"},
		{"", "", ", at: [5 ms]", "the sample at 0.005 s lies before this run"},
		{"", "", ", stop: 5 ms", "it runs from 0.01 s to 0.02 s"},
		{"", "perturbations: [{set: {gain: 2}, stop: 5 ms}],", "", "would never act"},
		{"", "", "}, c: {values: {old: y(t - 2 ms)}", "it kept no history of y"},
		{"model: {equations: z = y(t - 2 ms)},", "model: {equations: z = y(t - 3 ms)},", "", "it kept only 0.002 s of the history of y"},
		{"until: y > 0.005,", "", "", "cannot be continued, because until ended it"},
	} {
		err := newSite(t).try(t.Context(), fmt.Sprintf(trained, c.train, c.test, c.record), 1).Err
		if !runner.BadInput(err) || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "e.yaml:") {
			t.Errorf("%s%s%s: %v", c.train, c.test, c.record, err)
		}
	}
}

func TestARunMayAddEventsAndShortenDelays(t *testing.T) {
	const train, test = "model: {equations: z = y(t - 4 ms)},", "model: {equations: z = y(t - 3 ms), events: {e: {when: z > 0.0075, do: y = 5}}},"
	newSite(t).run(fmt.Sprintf(trained, train, test, ", at: [11 ms]")+"checks: [{claim: The event has happened, value: b.y, near: 5, within: 0}]", 1)
}

func TestSynapsesCatchUpBeforeAContinuationChangesTheirCoefficients(t *testing.T) {
	newSite(t).run(`
model:
  parameters: {tau: 10 ms, slow: 1}
  populations: {A: {size: 2}}
  projections:
    p: {from: A, to: A, constants: {own: slow*(1 + i + j)}, state: {x: 1}, equations: own*tau*dx/dt = -x}
  dt: 1 ms
runs:
  first: {duration: 10 ms, record: {a: {synapses: p}}}
  second: {continue: first, sweep: {tau: [10 ms, 40 ms], slow: [1, 3]}, duration: 20 ms, record: {b: {synapses: p}}}
checks:
  - {claim: Each part decays at its own rate, value: log(b.x)*(1 + b.i + b.j), near: -1 - 20 ms/(slow*tau), within: 1e-12}
`, 1)
}

func TestAnAdaptiveRunIsCutWithoutATrace(t *testing.T) {
	newSite(t).run(`
model:
  populations:
    E: {size: 2, state: {V: 0}, equations: 10 ms*dV/dt = 2 + i - V^2, spike: V > 1, reset: V = 0, refractory: 2.5 ms, hold: [V]}
  method: adaptive
  dt: 7 ms
runs:
  whole: {duration: 70 ms, record: {a: {values: [V], at: [end]}}}
  first: {duration: 7 ms}
  second: {continue: first, duration: 63 ms, record: {b: {values: [V], at: [end]}}}
checks:
  - {claim: The parts end as the whole does, value: sum(b.V) - sum(a.V), near: 0, within: 0}
`, 1)
}

func TestADivergedTrialIsNotContinuedInSilence(t *testing.T) {
	const blows = "on_divergence: mark, stimuli: [{input: u, kind: step, amplitude: inf}],"
	err := newSite(t).try(t.Context(), fmt.Sprintf(trained, blows, "", ""), 1).Err
	if err == nil || !strings.Contains(err.Error(), "had diverged") {
		t.Errorf("got %v", err)
	}
	newSite(t).run(fmt.Sprintf(trained, blows, "on_divergence: mark,", "")+"checks: [{claim: It is marked, value: b.diverged, near: 1, within: 0}]", 1)
}

func TestAStimulusBeforeTheCutGetsANote(t *testing.T) {
	const pulse = "stimuli: [{input: u, kind: pulse, duration: 2 ms, amplitude: 1}],"
	for train, want := range map[string]int{"": 1, pulse: 0} {
		if notes := newSite(t).run(fmt.Sprintf(trained, train, pulse, ""), 1).Manifest.Notes; len(notes) != want {
			t.Errorf("after %q: %q", train, notes)
		}
	}
}

func TestOnlyWhatChangedIsComputedAgain(t *testing.T) {
	s := newSite(t)
	for _, c := range []struct {
		train, test, record string
		computed            int
	}{
		{"trials: 2,", "trials: 2,", "", 4},
		{"trials: 2,", "trials: 2, parameters: {gain: 2},", "", 2},
		{"trials: 3,", "trials: 3,", "", 2},
		{"trials: 3,", "trials: 1,", "}, c: {values: [rate(A)], every: 20 ms", 1},
		{"trials: 3,", "trials: 4,", "", 4},
		{"trials: 2,", "trials: 4,", "", 4},
		{"trials: 3, parameters: {gain: 3},", "trials: 3,", "", 6},
	} {
		text := fmt.Sprintf(trained, c.train, c.test, c.record)
		if got := s.run(text, 2).Computed; got != c.computed {
			t.Errorf("%s then %s: %d trials computed, want %d", c.train, c.test, got, c.computed)
		}
	}
}

func sameTable(a, b outputs.Table) bool { return a.SHA256 == b.SHA256 }

func (s site) chunks() []string {
	files, _ := filepath.Glob(filepath.Join(s.dir, "out", ".cache", "*", "*.chunk"))
	return files
}

// interrupt stops a run once the cache has gained some files.
func (s site) interrupt(text string, jobs, files int) runner.Result {
	ctx, cancel := context.WithCancel(s.Context())
	defer cancel()
	enough := len(s.chunks()) + files
	go func() {
		for ctx.Err() == nil && len(s.chunks()) < enough {
			time.Sleep(100 * time.Microsecond)
		}
		cancel()
	}()
	return s.try(ctx, text, jobs)
}

// finishInStints interrupts a run again and again, each time with other workers, until it ends or has been stopped too often.
func (s site) finishInStints(text string, files, mostStops int) (got runner.Result, stops int) {
	for got = s.interrupt(text, 2, files); got.Err != nil && stops < mostStops; stops++ {
		got = s.interrupt(text, 1+stops%3, files)
	}
	return got, stops
}

// Trials of this run end, diverge and go on, and each time other workers take them up.
func TestALongRunGoesOnFromItsCheckpoints(t *testing.T) {
	const text = `
model:
  parameters: {growth: 0}
  state: {x: 0, y: 1}
  noise: [xi]
  equations: "dx/dt = xi/sqrt(s)\ndy/dt = growth*y^2/s"
  populations: {P: {size: 9, poisson: 2 Hz}}
  method: euler
  dt: 0.1 ms
on_divergence: mark
duration: 60 s
trials: 11
sweep: {growth: [0, 0.03]}
runs:
  first: {record: {a: {values: [x, y, rate(P)], every: 0.7 s}, b: {spikes: P}}}
  second: {continue: first, until: abs(x) > 10, record: {c: {values: [x, P.spikes], every: 3 s}, e: {values: [x], every: 50 ms}, d: {values: [x], at: [end]}}}
`
	whole, cut := newSite(t), newSite(t)
	want := whole.run(text, 1)
	defer func(usual time.Duration) { execute.LegTime = usual }(execute.LegTime)
	execute.LegTime = 0
	got, stops := cut.finishInStints(text, 9, 1000)
	if got.Err != nil || stops < 2 {
		t.Fatalf("after %d stops: %v", stops, got.Err)
	}
	if !slices.EqualFunc(got.Manifest.Tables, want.Manifest.Tables, sameTable) {
		t.Error("the tables have other bytes")
	}
	if !slices.Equal(got.Manifest.Notes, want.Manifest.Notes) {
		t.Errorf("the notes are %q, want %q", got.Manifest.Notes, want.Manifest.Notes)
	}
	if left := cut.chunks(); len(left) > 2*3 {
		t.Errorf("%d files are left in the cache", len(left))
	}
}
