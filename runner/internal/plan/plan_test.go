package plan

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models"
	"linger/schema"
)

// counting is the engine, with a count of the protocols that it is asked to check.
type counting struct{ checks int }

func (c *counting) Resolve(p *spec.Protocol) (sim.Model, error) {
	c.checks++
	return models.Registry().Resolve(p)
}

const leak = `
model:
  parameters: {tau: 10 ms, drive: 1, gain: 2*drive}
  state: {x: 0}
  equations: dx/dt = (gain - x)/tau
  dt: 1 ms
duration: 200 ms
`

const ends = "record: {r: {values: [x], at: [end]}}\n"

func planned(t *testing.T, engine Models, text string) *Experiment {
	t.Helper()
	file := filepath.Join(t.TempDir(), "e.yaml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := schema.Load(file, schema.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, err := New(t.Context(), doc.Experiment, engine, kernel.Portable)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func batchOf(t *testing.T, text string) *Batch {
	t.Helper()
	e := planned(t, models.Registry(), text)
	return e.Batch(e.Runs[0])
}

func TestTheKeyHoldsWhatDecidesResults(t *testing.T) {
	const base = leak + ends + "tables: {d: {columns: {y: [1, 2]}}}\ninitial: {x: mean(d.y)}\n"
	want := batchOf(t, base).Key()
	for _, c := range []struct {
		old, with string
		same      bool
	}{
		{"duration:", "title: Another\nduration:", true},
		{"(gain - x)", "(gain   -   x)", true},
		{"tau: 10 ms", "tau: {value: 10 ms, doc: a time constant}", true},
		{"gain: 2*drive", "gain: drive + drive", true},
		{"{r:", "{renamed:", true},
		{"tau: 10 ms", "tau: 11 ms", false},
		{"drive: 1", "drive: 3", false},
		{"(gain - x)", "(gain - 2*x)", false},
		{"dt: 1 ms", "dt: 2 ms", false},
		{"duration:", "seed: 2\nduration:", false},
		{"duration:", "trials: 2\nduration:", false},
		{"at: [end]", "at: [5 ms]", false},
		{"[1, 2]", "[1, 3]", false},
	} {
		if same := batchOf(t, strings.Replace(base, c.old, c.with, 1)).Key() == want; same != c.same {
			t.Errorf("with %q the key is the same: %v", c.with, same)
		}
	}
}

func TestAPointIsWhatItIsWhereverItStands(t *testing.T) {
	small := batchOf(t, leak+ends+"sweep: {drive: [2], tau: [5 ms]}").Points[0]
	large := batchOf(t, leak+ends+"sweep: {tau: [9 ms, 5 ms], drive: [1, 2, 3]}")
	if p := large.Points[4]; p.seed != small.seed || p.Key != small.Key || p.Variant.Key != small.Variant.Key {
		t.Errorf("%s has another seed or key than it has alone", large.Where(4))
	}
}

func TestSeedsDifferUnlessNoiseIsCommon(t *testing.T) {
	const equalRows = "tables: {d: {columns: {drive: [1, 1, 2]}}}\nsweep: {row: {rows: d}}\n"
	for text, want := range map[string]int{equalRows: 3, equalRows + "common_noise: true": 1} {
		seeds := map[uint64]bool{}
		for _, p := range batchOf(t, leak+ends+text).Points {
			seeds[p.seed] = true
		}
		if len(seeds) != want {
			t.Errorf("%s: %d seeds, want %d", text, len(seeds), want)
		}
	}
}

func TestAxesMultiplyAndCountInDecimal(t *testing.T) {
	b := batchOf(t, leak+ends+"sweep: {speed: {cases: {slow: {}, fast: {parameters: {tau: 2 ms}}}}, drive: {from: 0.3, to: 0.9, step: 0.3}}")
	got := fmt.Sprint(b.values("gain"), b.values("tau"), b.Where(5))
	if want := "[0.6 1.2 1.8 0.6 1.2 1.8] [0.01 0.01 0.01 0.002 0.002 0.002]point 5 (speed = fast, drive = 0.9)"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestCheckingTellsWhatARunReads(t *testing.T) {
	e := planned(t, models.Registry(), leak+`
runs:
  byModel: {initial: {x: mean(top.m)}, record: {a: {values: [x]}}}
  byParameter: {parameters: {drive: max(a.x)}, record: {b: {values: [x]}}}
  byAxis: {sweep: {row: {rows: top}}, parameters: {drive: m}, record: {c: {values: [x]}}}
  first: {record: {r: {values: [x]}}}
analyses:
  top: {from: r, compute: {m: max(x)}}
`)
	var got []string
	for _, r := range e.Runs {
		text := fmt.Sprint(r.inputs.Tables)
		for _, needed := range r.Needs {
			text += " after " + needed.Name.Text
		}
		got = append(got, text)
		if waits := e.Batch(r) == nil; waits != (len(r.Needs) > 0) {
			t.Errorf("%s waits: %v", r.Name.Text, waits)
		}
	}
	if want := []string{"[top] after first", "[a] after byModel", "[] after first", "[]"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// finals keeps the last value of each trial.
type finals []float64

func (f finals) Rows(_, trial int, rows table.Batch) error {
	f[trial] = rows[len(rows)-1][rows.Rows()-1]
	return nil
}
func (finals) Notice(int, int) error { return nil }
func (finals) Progress(float64)      {}
func (finals) Cores() int            { return 1 }

// simulate runs the first trial of each point of a batch that has one setup.
func simulate(t *testing.T, b *Batch) finals {
	t.Helper()
	if len(b.Setups) != 1 {
		t.Fatalf("%d setups", len(b.Setups))
	}
	s := b.Setups[0]
	program, err := s.Variant.Design.Prepare(t.Context(), s.Setup)
	if err != nil {
		t.Fatal(err)
	}
	trials, err := s.Variant.firstTrials(s.Points)
	out := make(finals, len(trials))
	if err := cmp.Or(err, program.Run(t.Context(), trials, out)); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestOneCheckServesManyGenerations(t *testing.T) {
	engine := new(counting)
	e := planned(t, engine, leak+ends+"sweep: {tau: [5 ms, 10 ms]}")
	sweep := e.Batch(e.Runs[0])
	drive := []spec.Name{{Text: "drive"}}
	for generation := range 5 {
		g := float64(generation)
		candidates := []Candidate{{1, []float64{g}}, {1, []float64{g + 0.5}}, {0, []float64{-g}}}
		b, err := sweep.With(drive, candidates)
		if err != nil {
			t.Fatal(err)
		}
		for k, x := range simulate(t, b) {
			c := candidates[k]
			if math.Abs(x-2*c.Values[0]) > 1e-6 || b.Points[k].seed != sweep.Points[c.Point].seed {
				t.Errorf("%v ends at %v, or has other noise than its point", c, x)
			}
		}
	}
	if got := simulate(t, sweep); engine.checks != 1 || math.Abs(got[0]-2) > 1e-6 {
		t.Errorf("after %d checks, the sweep itself ends at %v", engine.checks, got)
	}

	b, err := sweep.With(drive, []Candidate{{1, []float64{7}}})
	if err != nil {
		t.Fatal(err)
	}
	if b.Key() != batchOf(t, leak+ends+"sweep: {tau: [10 ms]}\nparameters: {drive: 7}").Key() {
		t.Error("a candidate has another key than a file with its values")
	}
}

func TestCandidatesKeepToFreeParameters(t *testing.T) {
	b := batchOf(t, leak+ends+"sweep: {tau: [5 ms]}\ntrials: n\nparameters: {n: 2, drive: {value: 1, max: 3}}")
	for name, words := range map[string]string{
		"driv": "did you mean drive", "tau": "it is swept", "n": "trials depends on it", "drive": "must be at most 3",
	} {
		_, err := b.With([]spec.Name{{Text: name}}, []Candidate{{0, []float64{4}}})
		if !diag.Is(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
