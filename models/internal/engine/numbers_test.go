package engine

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"linger/internal/sim"
	"linger/internal/table"
)

// Each condition is true when it is evaluated as written, so x gains 1 in the one step.
func TestDecisionsReachThroughNames(t *testing.T) {
	for _, method := range []string{"euler", "exponential_euler", "rk2", "rk4"} {
		for _, condition := range []string{
			"floor(ratio) == 1", "ratio >= 1", "mod(ratio, 1) == 0", "sign(w*a - w*b) == 0", "sqrt(w*a - w*b) == 0",
			"mean(E.z/period) == 1", "floor(cycles) == 0", "not isnan((w*b - w*a)^1.5)",
		} {
			end := simulate(t, `
model:
  parameters: {period: 49, w: 0.1}
  state: {c: 49, a: 3, b: 3, x: 0}
  equations: |
    ratio = c/period
    cycles = (t + 0.3 s - (0.1 s + 0.2 s))/(10 s)
    dx/dt = (%s)/s
  populations: {E: {size: 4, state: {z: 49}}}
method: %s
dt: 1 s
duration: 1 s
record: {end: {values: [x], at: [end]}}`, condition, method)["end"]
			near(t, condition+" under "+method, end["x"][0], 1, 1e-15)
		}
	}
}

func TestTimesOnTheGrid(t *testing.T) {
	out := simulate(t, `
model:
  parameters: {onset: 0.1 s + 0.2 s}
  state: {area: 0 s, high: 0 s}
  equations: |
    level = t/dt
    darea/dt = floor(level)
    dhigh/dt = mod(t*100 Hz, 1) < 0.3
  populations: {clock: {size: 1, state: {last: 0 s}, spike: t - last >= 3 ms, reset: last = t}}
method: euler
dt: 0.1 ms
duration: 1 s
until: t >= onset
record:
  end: {values: [area, high], at: [end]}
  raster: {spikes: clock}`)
	near(t, "the end", out["end"]["t"][0], 0.3, 0)
	near(t, "the area of a staircase", out["end"]["area"][0], 2999*3000/2*1e-4, 1e-9)
	near(t, "the time that a square wave is high", out["end"]["high"][0], 0.09, 1e-12)
	for k, stamp := range out["raster"]["t"] {
		near(t, "a spike's time", stamp, float64(k+1)*0.003, 1e-12)
	}
	near(t, "the count of spikes", float64(len(out["raster"]["t"])), 100, 0)
}

func TestStiffLeakKeepsItsVariance(t *testing.T) {
	const trials = 8000
	for _, dt := range []float64{0.02, 0.1, 1} {
		end := bench{trials: trials, batch: 200}.run(t, `
model:
  state: {x: 0, y: 0, g: 3}
  noise: [xi, eta]
  equations: |
    dx/dt = -x/0.1 ms + sqrt(2/0.1 ms)*xi
    0.1 ms*dy/dt = -(1 + g)*y + sqrt(0.8 ms)*eta
method: exponential_euler
dt: %g ms
duration: 2 ms
record: {end: {values: [x, y], at: [end]}}`, dt)["end"]
		for _, name := range []string{"x", "y"} {
			near(t, "the variance of "+name, stat.Variance(end[name], nil), 1, 4.5*math.Sqrt(2.0/trials))
		}
	}
}

func TestDivergedTrialsHaveNoRate(t *testing.T) {
	out := bench{trials: 2, vary: func(k int) float64 { return float64(k) }}.run(t, `
model:
  parameters: {v: 0}
  populations: {E: {size: 1, state: {x: 1, n: 0}, equations: dx/dt = sqrt(2.5 - v*t/ms)/s, spike: x < 0, reset: n += 1}}
method: euler
dt: 1 ms
duration: 4 ms
on_divergence: mark
record: {out: {values: {r: rate(E), count: sum(E.spikes), n: sum(E.n), low: sum(E.x < 0), v: v, lost: isnan(sum(E.x))}, at: [3 ms, end]}}`)
	for _, name := range []string{"r", "count", "n", "low"} {
		if got := out["out"][name]; !slices.Equal(got[:3], []float64{0, 0, 0}) || !math.IsNaN(got[3]) {
			t.Errorf("%s is %v, want NaN in the last sample of the second trial alone", name, got)
		}
	}
	allNear(t, "a parameter", out["out"]["v"], []float64{0, 0, 1, 1}, 0)
	allNear(t, "isnan", out["out"]["lost"], []float64{0, 0, 0, 1}, 0)
	allNear(t, "the trials with a notice", out.noticed("diverged"), []float64{1}, 0)
}

// noticed returns the trials that gave a notice with some words in it.
func (r results) noticed(words string) []float64 {
	for text, trials := range r["notices"] {
		if strings.Contains(text, words) {
			return trials
		}
	}
	return nil
}

// In each model, the trap is sprung where v is 1 and not where it is 0.
func TestTrapsAreNoticed(t *testing.T) {
	const pair = `
  populations:
    A: {size: 1, state: {x: 0}, spike: t > 1 ms, reset: x += 1}
    B: {size: 1, spike: v*t > 2 ms}
  projections: {p: {from: A, to: B, weight: 0, delay: %s, on_post: weight += pre.x}}`
	for model, words := range map[string]string{
		"populations: {E: {size: 1, spike: t > 1 ms and (v > 0 or t < 2 ms), refractory: 5 ms}}":                           "did not fire again",
		"populations: {E: {size: 1, state: {x: 1.5 + v}, spike: x > 1, reset: x -= 1}}":                                    "did not fire again",
		"state: {x: 0.01}\n  equations: dx/dt = (1 + 99*v)*x*(1 - x)*tanh(t/us)/(1 + x^2)/ms\n  method: exponential_euler": "too fast",
		strings.Replace(pair[3:], "%s", "5 ms", 1):                                                                         "on its way",
	} {
		out := bench{trials: 2, vary: func(k int) float64 { return float64(k) }}.run(t, "model:\n  parameters: {v: 0}\n  %s\ndt: 0.1 ms\nduration: 20 ms\non_divergence: mark", model)
		allNear(t, "the trials noticed for "+model, out.noticed(words), []float64{1}, 0)
	}
	out := simulate(t, "model:\n  parameters: {v: 1}"+pair+"\ndt: 0.1 ms\nduration: 20 ms", "0 ms")
	if len(out["notices"]) > 0 {
		t.Errorf("units that fire once by design, and a rule without a delay, gave %v", out["notices"])
	}
}

func TestDelaysAreRecordedWhole(t *testing.T) {
	for _, length := range []string{"duration: 0 s", "duration: 1 ms", ""} {
		got := simulate(t, `
model:
  populations: {E: {size: 2, poisson: 10 Hz, state: {g: 0}}}
  projections:
    mixed: {from: E, to: E, delay: 2 ms + 3 ms*j, on_spike: g += 1}
    equal: {from: E, to: E, connect: one_to_one, delay: 70*dt, on_spike: g += 1}
  dt: 0.1 ms
%s
record: {mixed: {synapses: mixed}, equal: {synapses: equal}}`, length)
		allNear(t, "mixed delays with "+length, got["mixed"]["delay"], []float64{0.002, 0.002, 0.005, 0.005}, 0)
		allNear(t, "equal delays with "+length, got["equal"]["delay"], []float64{0.007, 0.007}, 0)
	}
}

func TestIsNaNAtASpike(t *testing.T) {
	got := simulate(t, `
model:
  populations:
    E: {size: 1, state: {x: 0, n: 0}, equations: dx/dt = sqrt(1 - x)^2/ms + 1/ms, spike: isnan(x), reset: "n += isnan(x)\nx = 0"}
method: euler
dt: 1 ms
duration: 10 ms
record: {end: {values: [n], at: [end]}}`)["end"]
	near(t, "the resets", got["n"][0], 5, 0)
}

// Two spikes arrive in one step, and each closes half of the gap to 1.
func TestSpikesOfOneStepActInTurn(t *testing.T) {
	for _, hold := range []string{"", ", refractory: 1 ms, hold: [V]"} {
		got := simulate(t, `
model:
  populations:
    A: {size: 2, spike: t > 0 s}
    B: {size: 1, state: {V: 0}, spike: V > 9%s}
  projections:
    first: {from: A, to: B, on_spike: V += (1 - V)/2}
    second: {from: A, to: B, on_spike: V += (3 - V)/2}
dt: 1 ms
duration: 2 ms
record: {end: {values: [V], at: [end]}}`, hold)["end"]
		near(t, "V"+hold, got["V"][0], 3-(3-0.75)/4, 0)
	}
}

func TestTheEndOfATrialChangesNoValue(t *testing.T) {
	const text = `
model: {state: {x: 1e-149}, equations: dx/dt = -x/2 ms, method: euler, dt: 1 ms}
duration: %d ms
record: {out: {values: [x], at: [10 ms]}}`
	near(t, "x at the end", simulate(t, text, 10)["out"]["x"][0], simulate(t, text, 20)["out"]["x"][0], 0)
}

func TestOneTrialsEventsLeaveOthersAlone(t *testing.T) {
	sameBits(t, `
model: {parameters: {v: 1}, inputs: {u: 1}, state: {x: 1, y: 0}, equations: dy/dt = u/s, dt: 1 ms}
stimuli: [{input: u, kind: step, start: v*8 ms, amplitude: 1}]
perturbations: [{clamp: {x: 0.9*x}}]
duration: 20 ms
record: {end: {values: [x], at: [end]}}`)
}

func TestRunawayRatesStop(t *testing.T) {
	for _, population := range []string{
		"{size: 10000, poisson: 1e8 Hz}",
		"{size: 3, state: {r: 10 Hz}, equations: dr/dt = r/2 ms, poisson: r}",
	} {
		_, err := bench{}.try("model: {populations: {E: " + population + "}}\ndt: 1 ms\nduration: 1 s")
		var diverged *sim.Diverged
		if !errors.As(err, &diverged) || !strings.Contains(diverged.Cause, "the rate of E has run away") {
			t.Errorf("%s: got %v, want the rate to run away", population, err)
		}
	}
}

// A sink that cancels at its first rows.
type canceller struct {
	discard
	cancel  func()
	flushes int
}

func (c *canceller) Rows(int, int, table.Batch) error {
	c.cancel()
	c.flushes++
	return nil
}

func TestStepsFullOfSpikesNoticeCancellation(t *testing.T) {
	program, values := prepare(t, "model: {populations: {E: {size: 1, poisson: 1e8 Hz}}}\ndt: 1 ms\nduration: 1 s\nrecord: {all: {spikes: E}}")
	ctx, cancel := context.WithCancel(t.Context())
	sink := &canceller{cancel: cancel}
	if err := program.Run(ctx, []sim.Trial{{Values: values}}, sink); !errors.Is(err, context.Canceled) || sink.flushes != 1 {
		t.Errorf("got %v after %d steps, want it cancelled after one", err, sink.flushes)
	}
}
