package engine

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

var orders = map[string]float64{"euler": 1, "exponential_euler": 1, "rk2": 2, "rk4": 4}

// x = exp(sin t) at all times, so its history has no kink, and the delay may be any number of steps.
// Each of the three ways to write the equation reads the past in another way.
const smoothPast = `
model:
  parameters: {D: %g s}
  equations: |
    exact(when) = exp(sin(when/s))
    pull(when) = cos(when/s)*exact(when)/exact(when - D)^2
  populations:
    E:
      size: 2
      state: {own: exact(t), named: exact(t), summed: exact(t)}
      equations: |
        square = named^2
        down/dt = pull(t)*own(t - D)^2/s
        dnamed/dt = pull(t)*square(t - D)/s
        dsummed/dt = pull(t)*J/s
  projections:
    p: {from: E, to: E, weight: 0.25 + 0.5*(i == j), delay: D + i*1e-30 s, sum: {J: weight*pre.summed^2}}
method: %s
dt: %g s
duration: 1 s
record: {end: {values: [own, named, summed], at: [end]}}`

func TestDelaysKeepTheOrderOfTheMethod(t *testing.T) {
	for method, order := range orders {
		// The first two are a fixed time, and lie equally far into a step of either size. The others shrink with the step.
		for _, delay := range []struct{ time, steps float64 }{{0.3, 0}, {0.3 + 0.01/3, 0}, {0, 1.5}, {0, 1}, {0, 0.8}, {0, 0.5}, {0, 0.2}, {0, 0}} {
			run := func(dt float64) map[string][]float64 {
				return simulate(t, smoothPast, delay.time+delay.steps*dt, method, dt)["end"]
			}
			coarse, fine := run(0.01), run(0.0025)
			for _, name := range []string{"own", "named", "summed"} {
				exact := math.Exp(math.Sin(1))
				got := math.Log2(math.Abs((coarse[name][0]-exact)/(fine[name][0]-exact))) / 2
				if !(got > order-0.25) {
					t.Errorf("with a delay of %v, %s has the order %.2f for %s", delay, method, got, name)
				}
			}
		}
	}
}

// A constant history meets the solution at a kink, which each delay passes on. The method of steps gives the sum.
func TestKinksOnTheGridKeepTheOrder(t *testing.T) {
	const text = "model: {state: {x: 1}, equations: dx/dt = -x(t - 1 s)/s}\nmethod: %s\ndt: %g s\nduration: 7 s\nrecord: {end: {values: [x], at: [end]}}"
	exact := 0.0
	for k := range 8 {
		exact += math.Pow(-float64(8-k), float64(k)) / math.Gamma(float64(k+1))
	}
	for method, order := range orders {
		miss := func(dt float64) float64 { return math.Abs(simulate(t, text, method, dt)["end"]["x"][0] - exact) }
		near(t, "the order of "+method, math.Log2(miss(0.02)/miss(0.01)), order, 0.1)
	}
}

func TestAShortDelayTendsToNone(t *testing.T) {
	const text = `
model:
  parameters: {v: 0}
  state: {x: 1}
  equations: dx/dt = -%s/ms
  events: {kick: {every: 3 ms, do: x += 1}}
method: %s
dt: 1 ms
duration: 30 ms
record: {out: {values: [x], every: 1 ms}}`
	for _, method := range []string{"rk2", "rk4"} {
		plain := simulate(t, text, "x", method)["out"]["x"]
		delayed := bench{trials: 2, vary: func(k int) float64 { return 1e-6 * float64(k) }}.run(t, text, "x(t - v*ms)", method)["out"]["x"]
		allNear(t, "x with a delay of 0", delayed[:len(plain)], plain, 1e-14)
		// The first stage after a kick still sees the time before it, and has a sixth of rk4's weight.
		allNear(t, "x with a tiny delay", delayed[len(plain):len(plain)+4], plain[:4], 1e-5)
	}
}

func TestThePastIsReadWhereverTheStateIs(t *testing.T) {
	got := simulate(t, `
model:
  inputs: {cue: 1}
  state: {x: "if(t < 0 s, -1, t/ms)", wave: sin(t/100 ms), seen: 0 s, kicked: 0}
  equations: |
    dx/dt = 1/ms
    ago(lag) = x(-lag + t)
  events:
    see: {when: ago(2.5 ms) > 1, do: seen = t}
    kick: {when: t >= 2 ms, do: kicked = 1}
  populations: {E: {size: 2, constants: {lag: i*ms}, equations: y = x(t - lag - 1 ms)}}
dt: 1 ms
duration: 5 ms
stimuli: [{input: cue, kind: pulse, start: 0 ms, duration: 2 ms, amplitude: 3}]
record:
  out: {values: {x: x(t - 2 ms), half: ago(0.5 ms), cue: cue(t - 1.5 ms), wave: wave(t - 7.3 ms), seen: seen, kicked: kicked(t - 1 ms)}, every: 1 ms}
  units: {values: {y: y, again: E.y(t - 1 ms)}, at: [2 ms, 4 ms]}`)
	out := got["out"]
	allNear(t, "a history with a jump at 0", out["x"], []float64{-1, -1, 0, 1, 2, 3}, 1e-12)
	allNear(t, "half a step ago", out["half"], []float64{-1, 0.5, 1.5, 2.5, 3.5, 4.5}, 1e-12)
	allNear(t, "an input, which is off before 0", out["cue"], []float64{0, 0, 3, 3, 0, 0}, 0)
	allNear(t, "a condition", out["seen"], []float64{0, 0, 0, 0, 0.004, 0.004}, 0)
	allNear(t, "what an event set", out["kicked"], []float64{0, 0, 0, 1, 1, 1}, 0)
	for k, x := range out["wave"] {
		near(t, "a history that reads t", x, math.Sin((float64(k)-7.3)/100), 1e-11)
	}
	allNear(t, "a delay for each unit", got["units"]["y"], []float64{1, 0, 3, 2}, 1e-12)
	allNear(t, "a delay of a delay", got["units"]["again"], []float64{0, -1, 2, 1}, 1e-12)
}

// Three units with a delay for each synapse, against the same equations written out.
func TestDelaysOfSynapsesAreThoseOfTheirEquations(t *testing.T) {
	const common = `
method: %s
dt: 1 ms
duration: 40 ms
perturbations: [{scale: {gain: 2}, start: 20 ms}]
record: {end: {values: {x: %s}, at: [end]}}`
	written := "model:\n  parameters: {gain: 1}\n  state: {x0: cos(t/9 ms), x1: cos(1 + t/9 ms), x2: cos(2 + t/9 ms)}\n  equations: |\n"
	for i := range 3 {
		written += fmt.Sprintf("    5 ms*dx%d/dt = -x%[1]d", i)
		for j := range 3 {
			written += fmt.Sprintf(" + gain*%d*(%d - 1.5)*(x%d(t - %g ms) - sin(t/7 ms))*cos(x%d)/4", j+1, i, j, 0.35*float64(j+3*i), i)
		}
		written += "\n"
	}
	const network = `
model:
  parameters: {gain: 1}
  populations: {E: {size: 3, state: {x: cos(i + t/9 ms)}, equations: 5 ms*dx/dt = -x + J}}
  projections: {p: {from: E, to: E, weight: gain*(j + 1)*(i - 1.5), delay: (j + 3*i)*0.35 ms, sum: {J: weight*(pre.x - sin(t/7 ms))*cos(x)/4}}}`
	for _, method := range []string{"euler", "rk2", "rk4"} {
		want := simulate(t, written+common, method, "x0 + 10*x1 + 100*x2")["end"]["x"]
		allNear(t, "x by "+method, simulate(t, network+common, method, "sum(E.x*10^E.i)")["end"]["x"], want, 1e-11)
	}
}

func TestASumDelaysItsSourceAlone(t *testing.T) {
	const text = `
model:
  state: {ramp: 0}
  equations: dramp/dt = 1/ms
  populations:
    A: {size: 2, equations: "r = ramp\nhalf(a) = a*i/2"}
    B: {size: 1, state: {y: 0}, equations: dy/dt = 10/ms}
  projections: {p: {from: A, to: B, delay: %s, sum: {J: pre.half(pre.r)*ramp + y}}}
dt: 1 ms
duration: 7 ms
perturbations: [{silence: {A: 1}, start: 6 ms}]
record: {out: {values: [J], at: [2 ms, 5 ms, 6 ms]}, list: {synapses: p}}`
	for _, delay := range []string{"2.5 ms", "j*2.5 ms", "(i + j)*2.5 ms"} {
		got := simulate(t, text, delay)
		allNear(t, "the sum with a delay of "+delay, got["out"]["J"], []float64{40, 106.25, 0}, 1e-12)
		near(t, "the delay in a record", slices.Max(got["list"]["delay"]), 0.0025, 1e-18)
	}
}

func TestMistakesInDelaysAreNamed(t *testing.T) {
	const x = "state: {x: 1}, equations: dx/dt = "
	const net = "populations: {E: {size: 2, constants: {d: i*ms}, state: {x: 1}, equations: dx/dt = J/s}}, projections: {p: {from: E, to: E, "
	refused(t, map[string]string{
		x + "x(t - x*s)/s":                                             "must be constant within a trial",
		x + "x(t - t/2)/s":                                             "must be constant within a trial",
		x + "x(t/2)/s":                                                 "write x(t - D)",
		x + "x(1 - x)/s":                                               "for a product x*(...)",
		x + "x(t - 1)/s":                                               "the number needs a unit",
		x + "x(t + 1 s)/s":                                             "0 or more, but is -1 s",
		x + "x(t - 1e9 s)/s":                                           "the limit",
		"state: {x: t/s}":                                              "cannot read t",
		"state: {x: 1, y: x(t - 1 s)}":                                 "evaluated once",
		"noise: [n], equations: y = n(t - 1 s)":                        "white noise",
		"equations: y = y(t - 1 s)":                                    "depends on itself",
		net + "sum: {J: pre.x(t - d)}}}":                               "belong to different units",
		net + "weight: i*j*s, sum: {J: pre.x(t - weight)}}}":           "give the projection the key delay",
		net + "delay: -1 ms, sum: {J: pre.x}}}":                        "0 or more",
		net + "delay: -d, sum: {J: pre.x}}}":                           "0 or more",
		net + "delay: d, sum: {J: sin(pre.x + t/s)}}}":                 "delayed as a whole",
		x + "x(t - 1 s)/s}\nrecord: {m: {modes: true}}\nparameters: {": "there is a delay at test.yaml:1:",
	})
}
