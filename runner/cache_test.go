package runner_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"linger/outputs"
	"linger/runner"
)

// In these texts, <a|b|c> is a place that reads a until an edit makes it b or
// c. Each edit changes a table, a verdict or the exit status, and between them
// they take every way by which a value reaches a trial.
var editable = map[string]string{
	"e.yaml": `model: m.yaml
tables: {cue: cue.csv, sets: sets.csv, wires: wires.csv}
seed: <1|2>
trials: <3|4>
duration: <4|5> ms
runs:
  first:
    parameters: {gain: <2|3>, lift: <1|2>, bias: <1|2>*a, nested: <1|2>, label: '"<on|off>"', tau: <5|6> ms}
    sweep: {a: [1, <2|3>]}
    record: {ta: {values: [x], at: [end]}}
  second:
    parameters:
      level: <1|2>
      width: <1|2>
      spare: {value: "trial<| + 0*normal(0, 1 - trial)>", max: <9|1>}
      found: "mean(ta.x[a == g])"
      shove: <1|2>
    draws: {kick: "normal(0, width)<| + 1>", seen: "uniform(0, <1|2>) + spare"}
    sweep: {g: [1<|, 2>], set: {rows: sets}}
    common_noise: <false|true>
    network_seed: <7|8>
    dt: <1|0.5> ms
    method: <euler|exponential_euler>
    until: x > <99|0.1>
    on_divergence: <stop|mark>
    initial:
      x: kick + found + mean(scaled.m)
      y: mean(ta.x*ta.gain) + mean(ta.x*bias) + mean(ta.x*mean(ta.x*ta.nested)) + mean(ta.x*(ta.label == "on"))
    stimuli:
      - {input: u, kind: expression, value: "level*interp(cue.level, cue.time, t)"}
      - {input: u, kind: pulse, start: <1|2> ms, duration: 1 ms, amplitude: <1|2>}
    perturbations:
      - {scale: {tau: <1|2>}, shift: {a: "uniform(0, shove)"}}
      - {set: {sigma: <0|2>}, start: 2 ms}
    record: {tb: {values: {x: x, y: <y|2*y>, z: sum(E.z)}, every: <2|1> ms}}
analyses:
  scaled: {from: ta, compute: {m: <mean|max>(x)*lift}}
checks:
  - {claim: It is finite, value: max(tb.x + tb.seen), below: <1e9|-1e9>}
quick: {trials: 2}
`,
	"m.yaml": `parameters:
  a: {value: 1, min: <0|1.5>}
  b: <1|2>
  sigma: <1|3>
  tau: <10|20> ms
  kick: {value: 0, min: <-99|0>}
state: {x: <1|2>, y: 0}
inputs: {u: 1}
noise: [xi]
equations: |
  tau*dx/dt = a + u - <b|2*b>*x + sigma*sqrt(tau)*xi
  tau*dy/dt = -y
populations:
  E: {size: <3|4>, constants: {c: "uniform(0, <1|2>)"}, state: {z: 1}, equations: tau*dz/dt = c + drive}
projections:
  link: {from: E, to: E, connect: {table: wires}, weight: weight, sum: {drive: weight*pre.z}}
method: euler
dt: 1 ms
`,
	"cue.csv":   "time (<ms|s>),level\n0,<0|1>\n4,2\n",
	"sets.csv":  "name,sigma\n<low|lower>,<1|0.5>\nhigh,2\n<|high,2\n>",
	"wires.csv": "i,j,weight\n0,1,<1|2>\n<1|2>,0,1\n",
	"flags":     "<|quick|arrow|b=5|seed=9|trials=1|duration=3ms|gain=7|dt=0.25ms>",
}

var place = regexp.MustCompile(`<[^<>]*\|[^<>]*>`)

// An edit is one choice at one place of one text.
type edit struct {
	file          string
	place, choice int
}

func allEdits() (all []edit) {
	for _, name := range slices.Sorted(maps.Keys(editable)) {
		for k, found := range place.FindAllString(editable[name], -1) {
			for choice := range strings.Count(found, "|") {
				all = append(all, edit{name, k, choice + 1})
			}
		}
	}
	return all
}

func (e edit) String() string {
	return fmt.Sprintf("%s: choice %d of place %d, %q", e.file, e.choice, e.place, place.FindAllString(editable[e.file], -1)[e.place])
}

func edited(name string, edits []edit) string {
	k := -1
	return place.ReplaceAllStringFunc(editable[name], func(found string) string {
		k++
		choice := 0
		for _, e := range edits {
			if e.file == name && e.place == k {
				choice = e.choice
			}
		}
		return strings.Split(found[1:len(found)-1], "|")[choice]
	})
}

// An outcome is what a user can compare: the exit status, and the files but the manifest, which holds the clock.
type outcome struct {
	status int
	err    error
	files  map[string][]byte
}

func (o outcome) equal(other outcome) bool {
	return o.status == other.status && maps.EqualFunc(o.files, other.files, bytes.Equal)
}

func runEdited(t *testing.T, dir string, o runner.Options, edits ...edit) outcome {
	t.Helper()
	for name := range editable {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(edited(name, edits)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	switch flag := edited("flags", edits); flag {
	case "":
	case "quick":
		o.Quick = true
	case "arrow":
		o.Format = outputs.Arrow
	default:
		o.Set = []string{flag}
	}
	results, err := runner.Run(t.Context(), o, filepath.Join(dir, "e.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	r := results[0]
	switch {
	case runner.BadInput(r.Err):
		return outcome{status: 2, err: r.Err}
	case r.Err != nil:
		return outcome{status: 1, err: r.Err}
	}
	out := outcome{files: map[string][]byte{}}
	if !r.Holds() {
		out.status = 3
	}
	paths, _ := filepath.Glob(filepath.Join(r.Folder, "*.*")) // the pattern is sound
	for _, path := range paths {
		if name := filepath.Base(path); name != "manifest.json" && name != outputs.ExperimentFile {
			if out.files[name], err = os.ReadFile(path); err != nil {
				t.Fatal(err)
			}
		}
	}
	return out
}

// The cache keeps all that came before, so each edit meets the trials of every other.
func TestWarmRunEqualsForcedRun(t *testing.T) {
	dir := t.TempDir()
	warm, forced := options(t), options(t)
	forced.Force = true
	original := runEdited(t, dir, warm)
	if original.status != 0 {
		t.Fatal(original.err)
	}
	compare := func(edits ...edit) outcome {
		got := runEdited(t, dir, warm, edits...)
		want := runEdited(t, dir, forced, edits...)
		if !got.equal(want) {
			t.Errorf("after %v, a warm run (status %d, %v) differs from a forced one (status %d, %v)", edits, got.status, got.err, want.status, want.err)
		}
		return want
	}
	edits := allEdits()
	for _, e := range edits {
		// Results that are up to date must give way as well.
		if !runEdited(t, dir, warm).equal(original) {
			t.Errorf("before %v, the original gives other results", e)
		}
		if compare(e).equal(original) {
			t.Errorf("%v changes nothing, so it tests nothing", e)
		}
	}
	random := rand.New(rand.NewPCG(4, 13))
	var walk []edit
	for step := range 24 {
		if step%6 == 0 {
			walk = nil
		}
		walk = append(walk, edits[random.IntN(len(edits))])
		compare(walk...)
	}
}
