package step_test

import (
	"maps"
	"slices"
	"testing"

	"linger/internal/sim"
	"linger/models/internal/enginetest"
	"linger/models/internal/step"
)

// resumesAnywhere cuts two of three trials at some steps, and holds that they end as they did without a cut.
func resumesAnywhere(t *testing.T, text string) {
	t.Helper()
	network, trials := enginetest.Network(t, text, 3)
	b, err := step.Begin(network, trials)
	whole := statesOf(t, b, err)
	for cut := 0; cut < len(whole); cut += 7 {
		b, err := step.Resume(network, []sim.Trial{trials[2], trials[0]}, []step.State{whole[cut][2], whole[cut][0]})
		parts := statesOf(t, b, err)
		end := slices.Max(slices.Collect(maps.Keys(parts)))
		for place, trial := range []int{2, 0} {
			for name, want := range whole[end][trial].Parts {
				if !slices.EqualFunc(parts[end][place].Parts[name], want, sameBits) {
					t.Fatalf("cut at step %d, trial %d ends with other %s", cut, trial, name)
				}
			}
		}
	}
}

func TestEventsGoOnFromASavedState(t *testing.T) { resumesAnywhere(t, enginetest.Eventful) }

func TestDelaysGoOnFromASavedState(t *testing.T) { resumesAnywhere(t, enginetest.Delayed) }
