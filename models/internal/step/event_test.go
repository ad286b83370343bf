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

// Only a bundle's lead has a queue, and the state has the spikes under the name of each link.
func TestABundleGoesOnFromASavedState(t *testing.T) {
	const text = `model:
  populations:
    A: &cells {size: 200, state: {V: "uniform(0, 1)", g: 0}, equations: [dV/dt = (1.2 - V + g)/3 ms, dg/dt = -g/5 ms], spike: V > 1, reset: V = 0}
    B: {<<: *cells, size: 30}
  projections:
    p: {from: A, to: [B, A], connect: {probability: 0.1}, weight: "normal(0, 0.01)", delay: "uniform(0 ms, 2 ms)", on_spike: g += weight*pre.V}
  dt: 0.1 ms
duration: 6 ms
`
	if network, _ := enginetest.Network(t, text, 1); network.Wirings[0].Bundle == nil || len(network.Wirings[0].Bundle.Links) != 2 {
		t.Fatal("the links are not bundled")
	}
	resumesAnywhere(t, text)
}
