package engine

import (
	"errors"
	"math"
	"strings"
	"testing"

	"linger/internal/sim"
)

const integrator = `
model:
  parameters: {gain: 1, v: 0}
  inputs: {u: Hz}
  state: {x: 0}
  equations: dx/dt = gain*u
dt: 0.1 ms
duration: 1 s
`

func TestStimuliHaveTheirArea(t *testing.T) {
	for stimulus, area := range map[string]float64{
		"kind: pulse, start: 0.3 ms, duration: 0.7 ms, amplitude: 1 kHz":                    0.7,
		"kind: pulse, start: [0 s, 50 ms], duration: 100 ms, amplitude: [1 Hz, 3 Hz]":       0.4,
		"kind: pulse, count: 4, start: k*0.2 s, duration: 10 ms, amplitude: (k + 1)*100 Hz": 10,
		"kind: step, start: 0.25 s, amplitude: 4 Hz":                                        3,
		"kind: ramp, start: 0.2 s, duration: 0.4 s, amplitude: 1 Hz":                        0.6,
		"kind: sine, start: 0.5 s, frequency: 1 Hz, amplitude: 1 Hz, offset: 2 Hz":          1 + 1/math.Pi,
		"kind: expression, stop: 0.5 s, value: 24*t^2/s^3":                                  1,
	} {
		end := simulate(t, integrator+"stimuli: [{input: u, %s}]\nrecord: {end: {values: [x], at: [end]}}", stimulus)["end"]
		near(t, stimulus, end["x"][0], area, 1e-10)
	}
}

func TestTimedPerturbationsAndClamps(t *testing.T) {
	trace := simulate(t, integrator+`
stimuli: [{input: u, kind: step, amplitude: 10 Hz}]
perturbations:
  - {scale: {gain: 2}, start: 0.2 s, stop: 0.4 s}
  - {clamp: {x: -1}, start: 0.6 s, stop: 0.8 s}
record: {trace: {values: [x], every: 0.2 s}}`)["trace"]
	allNear(t, "x", trace["x"], []float64{0, 2, 6, -1, -1, 1}, 1e-9)
	allNear(t, "t", trace["t"], []float64{0, 0.2, 0.4, 0.6, 0.8, 1}, 0)
}

func TestUntilEndsEachTrialOnItsOwn(t *testing.T) {
	out := bench{trials: 3, vary: func(k int) float64 { return []float64{0.24995, 5, 0.69995}[k] }}.run(t, integrator+`
stimuli: [{input: u, kind: step, amplitude: 1 Hz}]
until: x > v
record:
  end: {values: [x], at: [end]}
  trace: {values: [x], every: 0.3 s}`)
	allNear(t, "the ends", out["end"]["t"], []float64{0.25, 1, 0.7}, 0)
	allNear(t, "x at the ends", out["end"]["x"], []float64{0.25, 1, 0.7}, 1e-9)
	allNear(t, "the samples", out["trace"]["t"], []float64{0, 0, 0.3, 0.6, 0.9, 0, 0.3, 0.6}, 0)
}

func TestDivergence(t *testing.T) {
	const text = `
model: {parameters: {v: 0}, state: {x: 1}, equations: dx/dt = v*x^2/ms}
dt: 1 ms
duration: 100 ms
record: {end: {values: [x], at: [0 s, end]}}
`
	b := bench{trials: 3, vary: func(k int) float64 { return float64(k % 2) }}
	var diverged *sim.Diverged
	if _, err := b.try(text); !errors.As(err, &diverged) || diverged.Trial != 1 || !strings.HasPrefix(diverged.Cause, "x is") {
		t.Errorf("got %v, want x of trial 1 to diverge", err)
	}
	for _, model := range []string{
		"populations: {P: {size: 2, poisson: sqrt(0.05 - t/s)*Hz}}",
		"populations: {P: {size: 2, state: {x: 0}}}, projections: {p: {from: {poisson: sqrt(0.05 - t/s)*Hz}, to: P, on_spike: x += 1}}",
	} {
		if _, err := (bench{}).try("model: {" + model + "}\ndt: 1 ms\nduration: 1 s"); !errors.As(err, &diverged) || diverged.Time != 0.051 {
			t.Errorf("%s: got %v, want the rate to be NaN at 51 ms", model, err)
		}
	}
	allNear(t, "diverged", b.run(t, text+"on_divergence: mark")["end"]["diverged"], []float64{0, 0, 1, 1, 0, 0}, 0)
}

func TestMistakesAreNamed(t *testing.T) {
	const cell = "populations: {E: {size: 2, state: {V: 0}, equations: dV/dt = 1 Hz, spike: V > 1}}"
	for model, want := range map[string]string{
		"state: {x: 0 mV}, equations: dx/dt = -x":                      "divide the right side by a time constant",
		"state: {x: 0}, equations: dy/dt = 1 Hz":                       "no initial value",
		"state: {x: 0}, noise: [n], equations: dx/dt = n^2":            "noise must enter",
		"equations: a = a + 1":                                         "depends on itself",
		"state: {x: 0}, equations: dx/dt = E.V/s, " + cell:             "take mean(...) or sum(...)",
		cell + ", projections: {p: {from: E, to: E, on_spike: V = 1}}": "V += ...",
		"populations: {E: {size: 1e6, state: {V: 0}, spike: V > 1}}, projections: {p: {from: E, to: E, connect: {probability: (i > j)*0.1}, on_spike: V += 1}}": "e+10 synapses",
		`state: {x: 0}, equations: "dx/dt = a*Hz\na = b\nb = a"`:                                 "test.yaml:1:61: a depends on itself",
		cell + ", projections: {p: {from: E, to: F, on_spike: V += 1}}":                          "no population F",
		cell + ", projections: {p: {from: E, to: E, connect: {in_degree: 3}, on_spike: V += 1}}": "from 0 to 2",
	} {
		_, err := bench{}.try("model: {" + model + "}\ndt: 1 ms\nduration: 1 s")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "test.yaml:1:") {
			t.Errorf("%s: got %v, want a place and %q", model, err, want)
		}
	}
}
