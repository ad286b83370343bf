package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"linger/internal/kernel"
	"linger/internal/needs"
	"linger/internal/sim"
	"linger/models/internal/enginetest"
)

func (r results) hash() string {
	var all []byte
	for _, name := range slices.Sorted(maps.Keys(r)) {
		for _, column := range slices.Sorted(maps.Keys(r[name])) {
			for _, x := range r[name][column] {
				all = binary.LittleEndian.AppendUint64(all, math.Float64bits(x))
			}
		}
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(all))
}

// sameBits returns the hash that every back end and size of batch must give.
func sameBits(t *testing.T, text string) string {
	t.Helper()
	b := bench{trials: 11, batch: 1, backend: kernel.Portable, vary: func(k int) float64 { return 1 + float64(k/2)/8 }}
	reference := b.run(t, "%s", text)
	for name, columns := range reference {
		for column, values := range columns {
			if slices.ContainsFunc(values, math.IsNaN) {
				t.Fatalf("%s.%s has NaN, on which all back ends agree:\n%s", name, column, text)
			}
		}
	}
	want := reference.hash()
	for _, b.backend = range kernel.Available() {
		for _, b.batch = range []int{2, 11} {
			if got := b.run(t, "%s", text).hash(); got != want {
				t.Errorf("batches of %d on %s differ from single trials on the portable back end:\n%s", b.batch, b.backend, text)
			}
		}
	}
	return want
}

// A change to this hash changes users' results, and needs a new sim.Numerics.
func TestPinnedBits(t *testing.T) {
	want := map[int]string{1: "c1a540f82d4e6077", 2: "aa4f7b5731f007ef"}[sim.Numerics]
	if got := sameBits(t, enginetest.Everything); got != want {
		t.Errorf("the results hash to %s, but numerics version %d gave %s", got, sim.Numerics, want)
	}
}

func TestPinnedBitsOfEventsAndDelays(t *testing.T) {
	want := map[int]string{2: "8d9b5c297a6beaaf 7bb0e1665f13899a"}[sim.Numerics]
	if got := sameBits(t, enginetest.Eventful) + " " + sameBits(t, enginetest.Delayed); got != want {
		t.Errorf("the results hash to %s, but numerics version %d gave %s", got, sim.Numerics, want)
	}
}

// Go fuses products on ARM, so this also finds any that the engine's own arithmetic leaves open.
func TestOnEmulatedArm(t *testing.T) {
	if out := needs.TestsOnArm(t, "-run", "TestPinnedBits"); !strings.Contains(out, "PASS: TestPinnedBits") {
		t.Fatalf("the test did not run:\n%s", out)
	}
}

const seeded = `
model:
  parameters: {v: 1}
  populations:
    E:
      size: 300
      constants: {bias: "gamma(2, 1)"}
      inputs: {cue: 1}
      state: {start: "uniform(0, 1)", walk: 0, events: 0}
      noise: [own]
      equations: dwalk/dt = own/sqrt(s)
    P: {size: 7, poisson: 400 Hz}
  projections:
    sparse: {from: P, to: E, connect: {probability: 0.3}, weight: "normal(0, 1)", delay: "uniform(0 s, 2 s)", on_spike: start += 0}
    degree: {from: P, to: E, connect: {in_degree: 3}, weight: "lognormal(0, 1)", on_spike: start += 0}
    varied: {from: P, to: E, connect: {probability: abs(distance)/4}, on_spike: start += 0}
    private: {from: {poisson: 3 Hz}, to: E, on_spike: events += 1}
method: euler
dt: 1 s
duration: 1 s
stimuli: [{input: cue, kind: step, amplitude: "exponential(1)"}]
perturbations: [{silence: {P: 0.3}}]
record:
  units: {values: [bias, start, walk, events, cue], at: [end]}
  spikes: {values: [P.spikes], at: [end]}
  sparse: {synapses: sparse}
  degree: {synapses: degree}
  varied: {synapses: varied}`

// This hash is that of numerics version 1, and no later version may change it.
func TestASeedKeepsItsNoiseDrawsAndWiring(t *testing.T) {
	const want = "cf0839d2e4a78d61"
	if got := sameBits(t, seeded); got != want {
		t.Errorf("noise, draws and wiring hash to %s, want %s", got, want)
	}
}

func randomExpression(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "v", "t/s", "0.7", "mean(E.z)"}[r.IntN(6)]
	}
	forms := []string{
		"(%s + %s)", "(%s - %s)", "%s*%s", "%s/(2 + sin(%s))", "min(%s, %s)", "atan2(%s, %s)", "if(%s > 0.5, %s, -1)",
		"exp(-abs(%s))*%s", "(exprel(tanh(%s)) + erf(%s))", "log(1 + (%s)^2)*cos(%s)", "abs(%s)^sigmoid(%s)",
	}
	return fmt.Sprintf(forms[r.IntN(len(forms))], randomExpression(r, depth-1), randomExpression(r, r.IntN(depth)))
}

func TestRandomEquationsKeepTheirBits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for k := range 24 {
		sameBits(t, fmt.Sprintf(`
model:
  parameters: {v: 1}
  state: {x: 0.3, y: "normal(0, 1)"}
  noise: [xi]
  equations: |
    dx/dt = (%s - x)/s
    dy/dt = (%s - y)/s + %s*xi/sqrt(s)
  populations:
    E:
      size: 3
      state: {z: i}
      equations: dz/dt = (%s - z)/s
method: %s
dt: 50 ms
duration: 1 s
on_divergence: mark
record: {trace: {values: [x, y, z], every: 0.5 s}}`, randomExpression(r, 4), randomExpression(r, 3), randomExpression(r, 1), randomExpression(r, 3),
			[]string{"euler", "exponential_euler", "rk2", "rk4"}[k%4]))
	}
}
