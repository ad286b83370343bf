package runner_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"linger/runner"
)

// In this model x folds where drive is 0.
const folding = `
model:
  parameters: {p: 1, offset: 1, half: p/2, drive: "%s"}
  state: {x: 1}
  constants: {twice: 2*drive}
  equations: dx/dt = (twice - x^2)/s
record: {d: {branches: {vary: {p: [-4, 4]}}, values: [drive]}}
analyses: {folds: {from: d, where: bifurcation == "fold", compute: {at: mean(p), shown: mean(d.drive)}}}
`

func TestDerivedParametersFollowAVariedOne(t *testing.T) {
	s := newSite(t)
	// All three have one value at p = 1, so only the formula tells them apart in the cache.
	for drive, want := range map[string]float64{"half + offset": -2, "p + offset/2": -0.5, "(p + 2*offset)/2": -2} {
		s.run(fmt.Sprintf(folding, drive), 1)
		if at, shown := s.column("folds", "at"), s.column("folds", "shown"); !near(at, []float64{want}) || math.Abs(shown[0]) > 1e-9 {
			t.Errorf("%s folds at %v, where it is %v; want %v and 0", drive, at, shown, want)
		}
	}
	s.run(fmt.Sprintf(folding, "half*offset + 1")+"sweep: {offset: [1, 2]}", 2)
	if at := s.column("folds", "at"); !near(at, []float64{-2, -1}) {
		t.Errorf("the folds of a sweep are at %v", at)
	}
}

func TestMistakesInBranches(t *testing.T) {
	good := fmt.Sprintf(folding, "half + offset")
	for want, text := range map[string]string{
		"drive is drawn once":               fmt.Sprintf(folding, "normal(p, 1)"),
		"half cannot be perturbed":          good + "perturbations: [{scale: {half: 2}}]",
		"p is swept":                        good + "sweep: {p: [1, 2]}",
		"there is no parameter x to vary":   strings.Replace(good, "vary: {p:", "vary: {x:", 1),
		"the range of p must rise":          strings.Replace(good, "[-4, 4]", "[4, -4]", 1),
		"the range of p":                    strings.Replace(good, "[-4, 4]", "[0 s, 4 s]", 1),
		"branches need a parameter to vary": strings.Replace(good, "vary: {p: [-4, 4]}", "x: [0, 1]", 1),
		"one parameter or two, not 3":       strings.Replace(good, "[-4, 4]", "[-4, 4], half: [0, 1], offset: [0, 1]", 1),
		"cycles are followed in one":        strings.Replace(good, "[-4, 4]}", "[-4, 4], offset: [0, 1]}, cycles: true", 1),
		"varying p would change nothing":    strings.Replace(good, "[-4, 4]", "[-4, 4], half: [0, 1]", 1),
	} {
		err := newSite(t).try(t.Context(), text, 1).Err
		if !runner.BadInput(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "e.yaml:") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
