package engine

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestFunctionsGiveTheBitsOfWhatTheyStandFor(t *testing.T) {
	const text = `
model:
  parameters: {slope: 4 mV}
  equations: |
    gate(v, half) = sigmoid((v - half)/slope)
    twice(x) = 2*x
    jitter(x) = x*uniform(0.9, 1.1)
  populations:
    E:
      size: TWICE(3)
      constants: {rest: "JITTER(-50 mV)"}
      state: {V: "JITTER(-60 mV)"}
      equations: |
        rate(v) = (rest - v)/10 ms
        dV/dt = RATE + J*GATE/ms
      spike: V > TWICE(-26 mV)
      reset: V = JITTER(-60 mV)
  projections:
    p: {from: E, to: E, weight: "JITTER(0.1 mV)", sum: {J: weight*TWICE(pre.V/rest_of_all)}}
  constants: {rest_of_all: mean(E.rest)}
dt: 0.1 ms
duration: TWICE(20 ms)
record: {out: {values: {V: V, open: "GATE", change: RATE, r: rate(E)}, every: 5 ms}}`
	called := strings.NewReplacer("TWICE", "twice", "JITTER", "jitter", "GATE", "gate(V, -55 mV)", "RATE", "rate(V)").Replace(text)
	written := strings.NewReplacer("TWICE", "2*", "GATE", "sigmoid((V - -55 mV)/slope)", "RATE", "(rest - V)/10 ms", "weight*TWICE(pre.V/rest_of_all)", "weight*(2*(pre.V/rest_of_all))",
		"JITTER(-50 mV)", "-50 mV*uniform(0.9, 1.1)", "JITTER(-60 mV)", "-60 mV*uniform(0.9, 1.1)", "JITTER(0.1 mV)", "0.1 mV*uniform(0.9, 1.1)").Replace(text)
	got, want := simulate(t, "%s", called), simulate(t, "%s", written)
	allNear(t, "V", got["out"]["V"], want["out"]["V"], 1e-15)
	allNear(t, "a population's function in a record", got["out"]["change"], want["out"]["change"], 1e-12)
	allNear(t, "rate(E)", got["out"]["r"], want["out"]["r"], 0)
	if slices.Max(got["out"]["r"]) == 0 {
		t.Error("no unit fired, so the test shows little")
	}
}

func TestAnEventActsAsASpikeAndItsResetDo(t *testing.T) {
	const text = `
model:
  populations:
    E:
      size: 9
      state: {V: 0, w: 0}
      noise: [xi]
      equations: |
        10 ms*dV/dt = 1 + i/4 - V - w + 0.1*sqrt(10 ms)*xi
        dw/dt = -w/50 ms
      %s
method: euler
dt: 0.1 ms
duration: 200 ms
record: {out: {values: [V, w], every: 1 ms}}`
	for _, lines := range []string{`"V = 0\nw += 0.1 + V"`, "w += 0.3"} {
		spiking := simulate(t, text, "spike: V > 1\n      reset: "+lines)["out"]
		acting := simulate(t, text, "events: {fire: {when: V > 1, do: "+lines+"}}")["out"]
		if slices.Max(spiking["w"]) == 0 || !slices.Equal(spiking["V"], acting["V"]) || !slices.Equal(spiking["w"], acting["w"]) {
			t.Errorf("the event %s differs from the reset", lines)
		}
	}
}

func TestAConditionMustHaveBeenFalse(t *testing.T) {
	got := simulate(t, `
model:
  state: {rises: 0, always: 0, at: 0 s, late: 0 s, seen: 0, next: 1 ms}
  events:
    rise: {when: sin(2*pi*t/s) > 0.5, do: rises += 1}
    once: {when: 1 > 0, do: always += 1}
    moment: {when: t >= 1.5 s, do: at = t}
    after: {when: at > 0 s, do: "late = t\nseen = rises"}
    slow: {when: t >= next, do: next += 1 ms}
dt: 10 ms
duration: 3 s
record: {end: {values: [rises, always, at, late, seen], at: [end]}}`)
	for name, want := range map[string]float64{"rises": 3, "always": 1, "at": 1.5, "late": 1.51, "seen": 2} {
		near(t, name, got["end"][name][0], want, 0)
	}
	for notice := range got["notices"] {
		if !strings.Contains(notice, "event slow left its condition true") {
			t.Errorf("the notice %q", notice)
		}
	}
	if len(got["notices"]) != 1 {
		t.Errorf("the notices are %v, want one", got["notices"])
	}
}

func TestAClockDoesNotDrift(t *testing.T) {
	got := bench{trials: 3, vary: func(k int) float64 { return []float64{1, 1.25, math.Inf(1)}[k] }}.run(t, `
model:
  parameters: {v: 1}
  populations:
    E:
      size: 2
      state: {own: 0, shared: 0, last: 0 s}
      events:
        own: {every: v*(1 + i)*1 ms, do: own += 1}
        shared: {every: v*7 ms, do: "shared += 1\nlast = t"}
dt: 1 ms
duration: 100 ms
record: {end: {values: [own, shared, last], at: [end]}}`)["end"]
	allNear(t, "the ticks of each unit", got["own"], []float64{100, 50, 80, 40, 0, 0}, 0)
	allNear(t, "the shared ticks", got["shared"], []float64{14, 14, 11, 11, 0, 0}, 0)
	allNear(t, "the last tick", got["last"], []float64{0.098, 0.098, 0.096, 0.096, 0, 0}, 0)
}

func TestSumsAreTakenBeforeTheLines(t *testing.T) {
	got := simulate(t, `
model:
  state: {total: 0}
  events: {watch: {when: mean(E.x) > 1, do: total = sum(E.x)}}
  populations:
    E:
      size: 4
      state: {x: i + 1, share: 0, others: 0}
      events: {scale: {every: 1 ms, do: "x = 2*x\nshare = x/sum(x)\nothers = J"}}
  projections:
    p: {from: E, to: E, connect: {self: false}, sum: {J: pre.x - x}}
dt: 1 ms
duration: 1 ms
record: {end: {values: [total, share, others], at: [end]}}`)["end"]
	allNear(t, "the share", got["share"], []float64{0.2, 0.4, 0.6, 0.8}, 1e-15)
	allNear(t, "the sum through synapses", got["others"], []float64{6, 2, -2, -6}, 0)
	near(t, "the sum in the first event", got["total"][0], 10, 0)
}

func TestHeldVariablesStandStillAgainstEvents(t *testing.T) {
	got := simulate(t, `
model:
  populations:
    E:
      size: 1
      state: {V: 0, n: 0}
      spike: t > 1.5 ms
      reset: V = 0
      refractory: 2 ms
      hold: [V]
      events: {kick: {every: dt, do: "V += 1\nn += 1"}}
dt: 1 ms
duration: 5 ms
record: {out: {values: [V, n], every: 1 ms}}`)["out"]
	allNear(t, "V", got["V"], []float64{0, 1, 0, 0, 1, 2}, 0)
	allNear(t, "n", got["n"], []float64{0, 1, 2, 3, 4, 5}, 0)
}

func TestLinesDrawForEachUnitAndOccurrence(t *testing.T) {
	const text = `
model:
  populations:
    E: {size: 2000, state: {x: 0, y: 0, n: 0, phase: 0}, equations: dphase/dt = 1 kHz, %s}
dt: %g ms
duration: 16 ms
record: {end: {values: [x, y, n], at: [end]}}`
	const lines = `"x += normal(0, 1)\nx += normal(0, 1)\ny = normal(x, 0.5)\nn += 1\nphase = 0"`
	const spread = 4.5 / 31.6 // of a variance over 2,000 units
	for _, cause := range []string{"events: {e: {every: 1 ms, do: %s}}", "events: {e: {when: phase > 0.99, do: %s}}", "spike: phase > 0.99, reset: %s", "spikes: {count: 16, at: 1 ms}, reset: %s"} {
		cause = strings.Replace(cause, "%s", lines, 1)
		end := bench{trials: 2}.run(t, text, cause, 0.5)["end"]
		x, y := end["x"][:2000], end["y"][:2000]
		near(t, "the occurrences", stat.Mean(end["n"], nil), 16, 0)
		near(t, "the variance of 32 draws", stat.Variance(x, nil)/32, 1, spread)
		near(t, "the correlation of two trials", stat.Correlation(x, end["x"][2000:], nil), 0, spread)
		near(t, "the variance of a draw around another", (stat.Variance(x, nil)+stat.Variance(y, nil)-2*stat.Covariance(x, y, nil))/0.25, 1, spread)
		if finer := simulate(t, text, cause, 0.25)["end"]; !slices.Equal(finer["x"], x) {
			t.Errorf("half the step changes the draws of %s", cause)
		}
	}
}

func TestTrains(t *testing.T) {
	got := bench{trials: 2}.run(t, `
model:
  parameters: {f: 20 Hz}
  populations:
    A: {size: 2, constants: {lag: i*10 ms}, spikes: {count: 3 - i, at: k/f + lag}}
    B: {size: 1, spikes: {at: [30 ms, k*20 ms, 9 s]}}
    C: {size: 2000, spikes: {count: poisson(3), at: "normal(100 ms, 10 ms)"}}
dt: 1 ms
duration: 200 ms
record: {a: {spikes: A, trials: [1]}, b: {spikes: B, trials: [0]}, c: {spikes: C, trials: [0]}, d: {spikes: C, trials: [1]}}`)
	allNear(t, "the times", got["a"]["t"], []float64{0.001, 0.01, 0.05, 0.06, 0.1}, 0)
	allNear(t, "the units", got["a"]["unit"], []float64{0, 1, 0, 1, 0}, 0)
	allNear(t, "a list", got["b"]["t"], []float64{0.02, 0.03}, 0)
	near(t, "the drawn count", float64(len(got["c"]["t"])), 6000, 4.5*math.Sqrt(6000))
	near(t, "the spread of drawn times", stat.StdDev(got["c"]["t"], nil), 0.01, 4.5*0.01/math.Sqrt(12000))
	if slices.Equal(got["c"]["unit"], got["d"]["unit"]) {
		t.Error("two trials have the same train")
	}
}

func TestSpikesCarryValuesFromBeforeArrivalsAndResets(t *testing.T) {
	got := simulate(t, `
model:
  populations:
    E: {size: 2, state: {w: 10*i}, spikes: {count: 2, at: (k + 1)*ms}, reset: w += 1}
    F: {size: 1, state: {w: 0}}
  projections: {p: {from: E, to: E, connect: one_to_one, on_spike: w += 100}}
dt: 1 ms
duration: 5 ms
record: {out: {spikes: E, values: [w, {off: w - mean(w)}, {now: t}]}}`)["out"]
	allNear(t, "w", got["w"], []float64{0, 10, 101, 111}, 0)
	allNear(t, "w less its mean", got["off"], []float64{-5, 5, -5, 5}, 0)
	allNear(t, "t", got["now"], got["t"], 0)
}

func TestSpikesOfADivergedTrialCarryNoValues(t *testing.T) {
	got := simulate(t, `
model: {populations: {E: {size: 1, state: {w: 1, x: 0}, spikes: {at: [1 ms, 100 ms]}, reset: x = nan}}}
on_divergence: mark
dt: 1 ms
duration: 100 ms
record: {out: {spikes: E, values: [w]}}`)["out"]["w"]
	if got[0] != 1 || !math.IsNaN(got[1]) {
		t.Errorf("w is %v, want 1 and NaN", got)
	}
}

// refused holds that each model is refused with a place and some words.
func refused(t *testing.T, words map[string]string) {
	t.Helper()
	for model, want := range words {
		_, err := bench{}.try("model: {" + model + "}\ndt: 1 ms\nduration: 1 s")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), "\ntest.yaml:") > 0 || !strings.HasPrefix(err.Error(), "test.yaml:") {
			t.Errorf("%s: got %v, want one mistake with a place and %q", model, err, want)
		}
	}
}

func TestMistakesInFunctionsAndEventsAreNamed(t *testing.T) {
	const x = "state: {x: 0}, "
	refused(t, map[string]string{
		`equations: "f(a) = g(a)\ng(a) = f(a)"`:                                                    "calls itself",
		`equations: "f(a) = a\ny = f + 1"`:                                                         "needs its arguments",
		`equations: "f(a) = exp(a)\ny = f(1 mV)"`:                                                  "in the call of f",
		`equations: "f(a) = a + own", populations: {E: {size: f(1)}}`:                              "unknown name own",
		`equations: "mean(a) = a"`:                                                                 "a meaning of its own",
		x + `equations: "x(a) = a"`:                                                                "already a state variable",
		x + `equations: "f() = normal(0, 1)\ndx/dt = f()/s"`:                                       "a random draw",
		x + "events: {e: {do: x = 1}}":                                                             "when or every",
		x + "events: {e: {when: x > 1, every: 1 s, do: x = 1}}":                                    "both when and every",
		x + "events: {e: {every: 1 s}}":                                                            "needs the key do",
		x + "events: {e: {every: 1 s, do: []}}":                                                    "no lines",
		x + "events: {e: {when: x, do: x = 1}}":                                                    "must be a condition",
		x + "events: {e: {when: bernoulli(0.5) > 0, do: x = 1}}":                                   "a random draw",
		x + "events: {e: {every: 5, do: x = 1}}":                                                   "must be a time",
		x + "events: {e: {every: x*s, do: x = 1}}":                                                 "has no value yet",
		x + "events: {e: {every: 0.1 ms, do: x = 1}}":                                              "dt (0.001 s) or more",
		x + "events: {e: {every: 1 s, do: x = 1 mV}}":                                              "a voltage",
		x + "events: {e: {every: 1 s, do: y = 1}}":                                                 "y is not a state variable",
		x + "events: {e: {every: 1 s, do: f(a) = 1}}":                                              "defined under equations",
		x + "events: {e: {every: 1 s, do: x = bernoulli(x + 2)}}":                                  "a probability from 0 to 1",
		x + "noise: [n], events: {e: {every: 1 s, do: x = n*sqrt(1 s)}}":                           "white noise",
		"populations: {E: {size: 2, state: {V: 0}}}, events: {e: {every: 1 s, do: E.V = 1}}":       "give population E an event of its own",
		"populations: {E: {size: 2, spikes: {count: 1.5, at: 0 s}}}":                               "whole number",
		"populations: {E: {size: 2, spikes: {count: i - 1, at: 0 s}}}":                             "is -1 for i = 0",
		"populations: {E: {size: 2e4, spikes: {count: 1e6, at: 0 s}}}":                             "the limit",
		"populations: {E: {size: 2, spikes: {count: 2, at: -k*ms}}}":                               "for i = 0 and k = 1",
		"populations: {E: {size: 2, spikes: {count: 2, at: [1 s, 2 s]}}}":                          "no use for count",
		"populations: {E: {size: 2, spikes: {at: 1}}}":                                             "must be a time",
		"populations: {E: {size: 2, spikes: {at: F.i*ms}}, F: {size: 2}}":                          "another population",
		"populations: {E: {size: 2, state: {x: 0}, poisson: 1 Hz, reset: x = sum(uniform(0, 1))}}": "cannot draw",
	})
}
