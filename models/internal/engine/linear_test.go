package engine

import (
	"math"
	"testing"

	"linger/internal/table"
)

func TestModesOfASpiral(t *testing.T) {
	got := simulate(t, `
model:
  state: {x: 0 mV, y: 0 nA, z: 2}
  equations: |
    dx/dt = (-x - 3*y*mV/nA)/s
    dy/dt = (-y + 3*x*nA/mV)/s
    dz/dt = -z^3/s
record: {modes: {modes: true}}`)["modes"]
	allNear(t, "re", got["re"], []float64{-1, -1, -12}, 1e-12)
	allNear(t, "im", got["im"], []float64{3, -3, 0}, 1e-12)
	allNear(t, "tau", got["tau"], []float64{1, 1, 1.0 / 12}, 1e-12)
}

func TestVectorsAndDiffusionOfALineAttractor(t *testing.T) {
	// y follows x, so x + 2y is conserved and x = y is the line.
	got := simulate(t, `
model:
  state: {x: 1, y: 1}
  noise: [a, b]
  equations: |
    dx/dt = 2*(y - x)/s + 3*a/sqrt(s)
    dy/dt = (x - y)/s + 6*b/sqrt(s)
record: {slow: {modes: {count: 1, vectors: true, readout: 5*x}}}`)["slow"]
	allNear(t, "the right vector", got["right_re"], []float64{math.Sqrt(0.5), math.Sqrt(0.5)}, 1e-12)
	allNear(t, "the left vector", got["left_re"], []float64{math.Sqrt2 / 3, 2 * math.Sqrt2 / 3}, 1e-12)
	near(t, "the diffusion", got["diffusion"][0], 25*(9+4*36)/9.0, 1e-9)
}

func TestModesOfARing(t *testing.T) {
	got := simulate(t, `
model:
  populations: {E: {size: 16, state: {r: 0}, equations: dr/dt = (-r + tanh(J) - mean(E.r))/s}}
  projections: {p: {from: E, to: E, weight: 1.5*cos(distance)/N, sum: {J: weight*pre.r}}}
record: {modes: {modes: true}}`)["modes"]["re"]
	allNear(t, "re", []float64{got[0], got[1], got[2], got[14], got[15]}, []float64{-0.25, -0.25, -1, -1, -2}, 1e-12)
}

const doubleWell = `
model:
  state: {x: 0, y: 0, z: 5}
  equations: |
    dx/dt = (z - x^3)/s
    dy/dt = (x^2 - y)/s
    dz/dt = (x - z)/ms
`

func TestFixedPoints(t *testing.T) {
	got := simulate(t, doubleWell+"record: {points: {fixed_points: {x: [-2, 2], y: [-1, 2]}}}")["points"]
	allNear(t, "x", got["x"], []float64{-1, 0, 1}, 1e-10)
	allNear(t, "y", got["y"], []float64{1, 0, 1}, 1e-10)
	stable := table.Intern("stable")
	saddle := table.Intern("saddle")
	allNear(t, "stability", got["stability"], []float64{stable, saddle, stable}, 0)
}

func TestALineOfFixedPoints(t *testing.T) {
	got := simulate(t, `
model:
  state: {x: 0, y: 0}
  equations: |
    dx/dt = (1 - x*y)/s
    dy/dt = 2*(1 - x*y)/s
record: {points: {fixed_points: {x: [0.1, 3], y: [0.1, 3], count: 5}}}`)["points"]
	if len(got["x"]) < 5 {
		t.Errorf("found %d points of the line", len(got["x"]))
	}
	for k, x := range got["x"] {
		near(t, "x*y", x*got["y"][k], 1, 1e-10)
		near(t, "stability", got["stability"][k], table.Intern("marginal"), 0)
	}
}

func TestNullclines(t *testing.T) {
	got := simulate(t, doubleWell+"record: {curves: {nullclines: {x: [-2, 2.1], y: [-1, 2], count: 30}}}")["curves"]
	branches := map[string]float64{}
	for k, x := range got["x"] {
		name := table.TextOf(got["variable"][k])
		branches[name] = got["branch"][k] + 1
		near(t, "the drift on the nullcline of "+name, map[string]float64{"x": x - x*x*x, "y": x*x - got["y"][k]}[name], 0, 1e-9)
		if k > 0 && got["branch"][k] == got["branch"][k-1] && got["variable"][k] == got["variable"][k-1] {
			near(t, "a step along a branch", math.Hypot(x-got["x"][k-1], got["y"][k]-got["y"][k-1]), 0, 0.18)
		}
	}
	if branches["x"] != 3 || branches["y"] != 1 {
		t.Errorf("branches are %v, want 3 of x and 1 of y", branches)
	}
}
