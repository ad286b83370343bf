package check_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"linger/models/internal/enginetest"
)

var update = flag.Bool("update", false, "write the golden files anew")

// Each experiment in testdata has its checked model and the stages of its step beside it.
func TestGolden(t *testing.T) {
	files, err := filepath.Glob("testdata/*.yaml")
	if err != nil || len(files) == 0 {
		t.Fatal("no experiments in testdata", err)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		design, setup := enginetest.Design(t, string(text))
		code, err := design.Code(setup.Backend, nil)
		if err != nil {
			t.Fatal(err)
		}
		stem := strings.TrimSuffix(file, ".yaml")
		compare(t, stem+".model", design.Model.String())
		compare(t, stem+".stages", code.StagesText(design.Model.Programs.Step))
	}
}

func compare(t *testing.T, golden, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	if changes := diff.Diff(golden, want, "now", []byte(got)); changes != nil {
		t.Errorf("if this is meant, run the test with -update:\n%s", changes)
	}
}

// Go's maps have no order, so a checker that followed one would differ between calls.
func TestCheckingTwiceGivesOneModel(t *testing.T) {
	first, _ := enginetest.Design(t, enginetest.Everything)
	for range 5 {
		if again, _ := enginetest.Design(t, enginetest.Everything); again.Model.String() != first.Model.String() {
			t.Fatal("two checks of one file print differently")
		}
	}
}

func TestOneMistakeGivesOneMessage(t *testing.T) {
	_, _, err := enginetest.Check(`
model:
  state: {x: 0, y: 0}
  equations: |
    a = missing + 1
    dx/dt = a/s
    dy/dt = 2*a/s
dt: 1 ms
duration: 1 s
record: {out: {values: [a]}}`)
	if err == nil || strings.Count(err.Error(), "test.yaml:") != 1 || !strings.Contains(err.Error(), "test.yaml:5:9: unknown name missing") {
		t.Errorf("got %v, want the unknown name alone", err)
	}
}

func TestValuesThatShapeABatchAreMarked(t *testing.T) {
	design, _ := enginetest.Design(t, `
model:
  parameters: {n: 4, p: 0.5, gain: 2, width: 1, unused: 0}
  populations: {E: {size: n, state: {r: 1}, equations: dr/dt = J/s}}
  projections: {ring: {from: E, to: E, connect: {probability: p}, weight: gain*cos(distance/width), sum: {J: weight*pre.r}}}
dt: 1 ms
duration: 1 s`)
	for _, v := range design.Model.Values {
		shapes := v.Name == "n" || v.Name == "p" || v.Name == "width"
		if v.Shapes != shapes || v.Read != (v.Name != "unused") {
			t.Errorf("%s: shapes is %t and read is %t", v.Name, v.Shapes, v.Read)
		}
	}
}
