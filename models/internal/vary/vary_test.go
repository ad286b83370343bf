package vary_test

import (
	"fmt"
	"strings"
	"testing"

	"linger/models/internal/enginetest"
)

func TestWhatCannotFollowIsRefused(t *testing.T) {
	const text = `
model:
  parameters: {p: 1, q: 1}
  inputs: {I: 1}
  state: {x: 0, k: %s}
  constants: {c: "%s"}
  equations: dx/dt = (k + c + I + mean(E.r) - x)/s
  populations: {E: {size: 3, state: {r: 0}, equations: dr/dt = (J - r)/s}}
  projections: {w: {from: E, to: E, weight: "%s", sum: {J: weight*pre.r}}}
record: {d: {branches: {vary: {p: [0, 1]}}}}
%s`
	for want, parts := range map[string][]any{
		"k, which has no equation, is settled": {"p", "p", "0.1", ""},
		"a draw is settled":                    {"0", "normal(p, 1)", "0.1", ""},
		"the weight of each synapse":           {"0", "p", "cos(p*distance)", ""},
		"the amplitude of a step":              {"0", "p", "0.1", "stimuli: [{input: I, kind: step, amplitude: p}]"},
		"the clamp of E.r":                     {"0", "p", "0.1", "perturbations: [{clamp: {E.r: p}}]"},
		"p cannot be perturbed":                {"0", "p", "0.1", "perturbations: [{scale: {p: 2}}]"},
		"would change nothing":                 {"0", "q", "0.1", ""},
	} {
		if _, _, err := enginetest.Check(fmt.Sprintf(text, parts...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
