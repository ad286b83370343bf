package engine

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// pair has sources that fire every 10 ms and targets that fire once, at 25 ms. Its projection takes more keys.
const pair = `model:
  parameters: {tau: 20 ms, v: 1}
  populations:
    A:
      size: 3
      constants: {own: 10 ms*(1 + i)}
      state: {phase: 0, r: 1 + i}
      equations: dphase/dt = 100 Hz
      spike: phase > 0.9999
      reset: phase = 0
    B: {size: 2, constants: {own: 5 ms*(1 + i)}, state: {g: 0, r: 10*(1 + i)}, spike: t > 24.95 ms}
  projections:
    p: {from: A, to: B, %s}
  method: %s
  dt: 0.1 ms
duration: 35 ms
record:
  s: {synapses: p}
  b: {values: [B.g], at: [end]}
%s`

// bySynapse lists a value for each synapse of pair, in the order of the record.
func bySynapse(value func(i, j float64) float64) (all []float64) {
	for j := range 3 {
		all = append(all, value(0, float64(j)), value(1, float64(j)))
	}
	return all
}

func TestLinearVariablesAreExactWhateverTheStep(t *testing.T) {
	for source, tau := range map[string]func(i, j float64) float64{
		"tau":      func(_, _ float64) float64 { return 0.02 },
		"pre.own":  func(_, j float64) float64 { return 0.01 * (1 + j) },
		"post.own": func(i, _ float64) float64 { return 0.005 * (1 + i) },
		"both":     func(i, j float64) float64 { return 0.01*(1+j) + 0.005*(1+i) },
	} {
		keys := "constants: {both: pre.own + post.own}, state: {x: 0, y: 0, since: 0 s}, on_spike: x += 1, on_post: y = 3, " +
			"equations: [" + source + "*dx/dt = -x, " + source + "*dy/dt = 1 - y, dsince/dt = 1]"
		s := simulate(t, pair, keys, "euler", "")["s"]
		allNear(t, source+": x", s["x"], bySynapse(func(i, j float64) float64 {
			return math.Exp(-0.025/tau(i, j)) + math.Exp(-0.015/tau(i, j)) + math.Exp(-0.005/tau(i, j))
		}), 1e-13)
		allNear(t, source+": y", s["y"], bySynapse(func(i, j float64) float64 { return 1 + 2*math.Exp(-0.01/tau(i, j)) }), 1e-13)
		allNear(t, source+": since", s["since"], slices.Repeat([]float64{0.035}, 6), 1e-15)
	}
}

func TestVariablesThatAreReadBetweenEventsStepWithTheMethod(t *testing.T) {
	stepped := math.Pow(1-0.1/20, 350)
	for what, keys := range map[string]string{
		"a sum":             "state: {x: 1}, equations: tau*dx/dt = -x, sum: {h: x}",
		"another equation":  "state: {x: 1}, equations: [tau*dx/dt = -x, tau*dweight/dt = x]",
		"a changing factor": "state: {x: 1}, equations: tau*dx/dt = -x*pre.r/(1 + j)",
	} {
		near(t, "x, given "+what, simulate(t, pair, keys, "euler", "")["s"]["x"][5], stepped, 1e-13)
	}
	nonlinear := simulate(t, pair, "state: {x: 1}, equations: tau*dx/dt = -x^2", "rk4", "")
	near(t, "a nonlinear x", nonlinear["s"]["x"][0], 1/(1+35.0/20), 1e-10)
}

func TestSamplesChangeNoLazyVariable(t *testing.T) {
	const keys = `state: {x: 0}, equations: tau*dx/dt = 0.3 - x, on_spike: "x += 1\ng += x"`
	once := simulate(t, pair, keys, "euler", "")
	often := simulate(t, pair, keys, "euler", "  often: {synapses: p, every: 0.7 ms}")
	if !slices.Equal(once["s"]["x"], often["s"]["x"]) || !slices.Equal(once["b"]["g"], often["b"]["g"]) {
		t.Errorf("sampling moved x from %v to %v", once["s"]["x"], often["s"]["x"])
	}
	near(t, "the second sample", often["often"]["x"][6], 0.3*(1-math.Exp(-0.7/20)), 1e-15)
}

func TestLazyVariablesCatchUpBeforeTheirCoefficientsChange(t *testing.T) {
	const perturbed = "perturbations: [{scale: {tau: v}, start: 5 ms, stop: 12 ms}]"
	b := bench{trials: 3, vary: func(trial int) float64 { return float64(1 + trial) }}
	out := b.run(t, pair, "state: {x: 1}, equations: tau*dx/dt = -x", "euler", perturbed)
	for trial := range 3 {
		near(t, "x", out["s"]["x"][6*trial], math.Exp(-28.0/20-7/(20*float64(1+trial))), 1e-14)
	}
	b.batch = 1
	if b.run(t, pair, "state: {x: 1}, equations: tau*dx/dt = -x", "euler", perturbed).hash() != out.hash() {
		t.Error("the batch changed a bit")
	}
}

func TestNamesAreTheSynapsesOwnFirst(t *testing.T) {
	const keys = `weight: 2*c, constants: {c: 1 + i + 10*j, twice: 2*weight}, state: {r: c + 1, g: r + post.r}, equations: "all = r + pre.r + post.r",
      on_spike: "g += 1\npost.g += all", on_post: "r = 0\npost.g -= 1000"`
	out := simulate(t, pair, keys, "euler", "")
	allNear(t, "weight", out["s"]["weight"], bySynapse(func(i, j float64) float64 { return 2 * (1 + i + 10*j) }), 0)
	allNear(t, "twice", out["s"]["twice"], bySynapse(func(i, j float64) float64 { return 4 * (1 + i + 10*j) }), 0)
	allNear(t, "the synapse's g", out["s"]["g"], bySynapse(func(i, j float64) float64 { return 2 + i + 10*j + 10*(1+i) + 3 }), 0)
	allNear(t, "the target's g", out["b"]["g"], []float64{2*36 + 3*(6+30) - 3000, 2*39 + 3*(6+60) - 3000}, 0)
}

func TestSumsTakeAnyExpression(t *testing.T) {
	for sum, term := range map[string]func(i, j float64) float64{
		"sin(pre.r - r)":           func(i, j float64) float64 { return math.Sin(1 + j - 10*(1+i)) },
		"weight^2*pre.r":           func(i, j float64) float64 { return (i + j) * (i + j) * (1 + j) },
		"c*weight*(pre.r - 2*r)/v": func(i, j float64) float64 { return (1 + i*j) * (i + j) * (1 + j - 20*(1+i)) },
		"pre.r/c + max(weight, r)": func(i, j float64) float64 { return (1+j)/(1+i*j) + 10*(1+i) },
	} {
		keys := `weight: i + j, constants: {c: 1 + i*j}, sum: {h: "` + sum + `"}`
		got := bench{trials: 2}.run(t, pair, keys, "euler", "  h: {values: [B.h], at: [end]}")["h"]["h"]
		want := []float64{term(0, 0) + term(0, 1) + term(0, 2), term(1, 0) + term(1, 1) + term(1, 2)}
		allNear(t, sum, got, slices.Concat(want, want), 1e-12)
	}
}

// With one input, Oja's rule is dw/dt = w(1 - w^2)/tau.
func TestALearningRuleStepsWithTheNeurons(t *testing.T) {
	const oja = `model:
  populations: {A: {size: 1, state: {x: 1}}, B: {size: 1}}
  projections:
    p: {from: A, to: B, weight: 0.1, sum: {y: weight*pre.x}, equations: 1 s*dweight/dt = y*(pre.x - y*weight)}
  dt: 10 ms
duration: 3 s
record: {s: {synapses: p}, m: {modes: true}}`
	out := simulate(t, oja)
	w := 1 / math.Sqrt(1+99*math.Exp(-6))
	near(t, "the weight", out["s"]["weight"][0], w, 1e-9)
	near(t, "its mode", out["m"]["re"][0], 1-3*w*w, 1e-8)
}

func TestConstantsFollowTheNetworkAndStatesTheTrial(t *testing.T) {
	const drawn = `constants: {c: "normal(0, 1)", d: "normal(0, 1)"}, state: {x: "normal(0, 1)"}, on_spike: g += x, delay: `
	s := bench{trials: 2}.run(t, pair, drawn+"1 ms", "euler", "")["s"]
	if !slices.Equal(s["c"][:6], s["c"][6:]) || slices.Equal(s["x"][:6], s["x"][6:]) || slices.Equal(s["c"], s["d"]) {
		t.Errorf("the draws are %v", s)
	}
	mixed := simulate(t, pair, drawn+"2 ms - i*1 ms", "euler", "")["s"]
	for k := range 6 { // the delays put each source's synapses the other way round
		near(t, "c", mixed["c"][k^1], s["c"][k], 0)
		near(t, "x", mixed["x"][k^1], s["x"][k], 0)
	}
}

func TestASymmetricPairSharesItsConstants(t *testing.T) {
	s := simulate(t, `model:
  populations: {A: {size: 2}}
  projections: {p: {from: A, to: A, connect: {symmetric: true}, constants: {c: "normal(0, 1)"}, sum: {h: c}}}
record: {s: {synapses: p}}`)["s"]
	if c := s["c"]; c[1] != c[2] || c[0] == c[1] {
		t.Errorf("the constants are %v", c)
	}
}

func TestEachSynapseHasItsOwnNoise(t *testing.T) {
	keys := "state: {x: 0}, noise: [xi], equations: dx/dt = xi/sqrt(35 ms)"
	x := bench{trials: 500}.run(t, pair, keys, "euler", "")["s"]["x"]
	near(t, "the variance", stat.Variance(x, nil), 1, 4*math.Sqrt(2.0/3000))
	near(t, "the correlation of neighbours", stat.Correlation(x[1:], x[:len(x)-1], nil), 0, 4/math.Sqrt(3000))
}

func TestASourceThatFiresTwiceInAStepActsTwice(t *testing.T) {
	out := simulate(t, `model:
  populations:
    A: {size: 2, poisson: 3 kHz, state: {n: 0}, reset: n += 1}
  projections:
    p: {from: A, to: A, state: {seen: 0, answered: 0}, on_spike: seen += 1, on_post: answered += 1}
  dt: 1 ms
duration: 20 ms
record: {s: {synapses: p}, a: {values: [n], at: [end]}}`)
	n := out["a"]["n"]
	allNear(t, "seen", out["s"]["seen"], []float64{n[0], n[0], n[1], n[1]}, 0)
	allNear(t, "answered", out["s"]["answered"], []float64{n[0], n[1], n[0], n[1]}, 0)
}

func TestAProjectionMayHaveNoSynapse(t *testing.T) {
	keys := `connect: {probability: 0}, state: {x: 1}, noise: [xi], equations: dx/dt = xi/sqrt(tau), on_spike: g += x, sum: {h: x*pre.r}`
	out := simulate(t, pair, keys, "rk2", "  h: {values: [B.h], at: [end]}")
	allNear(t, "the sum", out["h"]["h"], []float64{0, 0}, 0)
}

func TestMistakesInSynapses(t *testing.T) {
	for keys, want := range map[string]string{
		"state: {weight: 1}, on_spike: g += 1":                     "every synapse has a weight already",
		"state: {j: 1}, on_spike: g += 1":                          "the name j has a meaning of its own",
		"constants: {c: 1}, on_spike: c += 1":                      "c is a constant, not a state variable",
		"state: {trace: 0}, on_spike: trce += 1":                   "trce is not a state variable of projection p or of population B",
		"state: {x: 0 mV}, on_spike: x += 1":                       "the change of x",
		"state: {x: 0}, equations: dx/dt = -x":                     "the units of the two sides differ",
		"state: {x: 0}, equations: tau*dx/dt = A.r":                "a projection names a variable of its source pre.x",
		"weight: c, constants: {c: weight}, on_spike: g += weight": "depends on itself",
		"constants: {c: pre.r}, on_spike: g += c":                  "r is a state variable, which has no value yet",
		"constants: {c: 1/(i*j)}, on_spike: g += c":                "the constant c is +Inf for i = 0 and j = 0",
		"state: {x: 0}, noise: [xi], on_spike: x += xi*sqrt(tau)":  "cannot read white noise",
		"state: {x: 0}, on_spike: x += 1/x":                        "p onto B.x is NaN or infinite",
		"state: {x: 1}, equations: tau*dx/dt = 1e6*x^2":            "p onto B.x is NaN or infinite",
		"on_spike: g += bernoulli(pre.r)":                          "bernoulli needs a probability",
		"events: {e: {every: 1 ms, do: g += 1}}":                   "can change only the synapse",
		"state: {x: 1}, equations: tau*dx/dt = -x(t - tau)":        "a synapse's variables have no history",
		"delay: i*1 ms, sum: {h: sin(pre.r - r)}":                  "where delays differ, a sum must be made of products",
		"sum: {h: y}, equations: y = h":                            "depends on itself",
		"state: {x: 1}, sum: {h: x}, on_spike: x += h":             "cannot read a sum",
	} {
		_, err := bench{}.try(strings.NewReplacer("{from: A, to: B, %s}", "{from: A, to: B, "+keys+"}", "method: %s", "method: euler", "%s", "").Replace(pair))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestLinesDrawForEachSynapseAndSpike(t *testing.T) {
	const keys = `state: {n: 0, twice: 0, last: 0}, on_spike: "last = bernoulli(0.3)\nn += last\ntwice += last*bernoulli(0.3)\ng += last"`
	b := bench{trials: 1000}
	out := b.run(t, pair, keys, "euler", "")
	n := out["s"]["n"]
	mean, variance := stat.MeanVariance(n, nil)
	near(t, "the mean of three draws", mean, 0.9, 4*math.Sqrt(0.63/6000))
	near(t, "their variance", variance, 0.63, 0.05)
	near(t, "the mean of two lines' product", stat.Mean(out["s"]["twice"], nil), 0.27, 4*math.Sqrt(0.25/6000))
	near(t, "the correlation of neighbours", stat.Correlation(n[1:], n[:len(n)-1], nil), 0, 4/math.Sqrt(6000))
	near(t, "what the targets got", stat.Mean(out["b"]["g"], nil), 3*mean, 1e-12)
	b.batch = 7
	if b.run(t, pair, keys, "euler", "").hash() != out.hash() {
		t.Error("the batch changed a draw")
	}
}

func TestAnEventNormalisesBySumsFromBeforeItsLines(t *testing.T) {
	const keys = `weight: 1 + i + j, sum: {total: weight}, state: {x: 1, seen: 0}, equations: tau*dx/dt = -x,
      events: {scale: {every: 15 ms, do: "weight *= 78/total\nseen += x*total"}}`
	s := bench{trials: 2}.run(t, pair, keys, "euler", "")["s"]
	allNear(t, "weight", s["weight"][6:], bySynapse(func(i, j float64) float64 { return 78 * (1 + i + j) / (6 + 3*i) }), 1e-13)
	allNear(t, "seen", s["seen"][6:], bySynapse(func(i, _ float64) float64 { return math.Exp(-0.75)*(6+3*i) + math.Exp(-1.5)*78 }), 1e-12)
}

func TestAnEventHappensInTheSynapsesWhoseConditionHolds(t *testing.T) {
	const keys = `state: {x: 0, n: 0}, equations: [speed(k) = k*pre.r/10 ms, dx/dt = speed(1 + i)],
      events: {wrap: {when: x > 0.999, do: "x -= 1\nn += randint(1, 1)"}}`
	s := bench{trials: 2}.run(t, pair, keys, "euler", "")["s"]
	allNear(t, "n", s["n"][6:], bySynapse(func(i, j float64) float64 { return math.Floor(3.5 * (1 + i) * (1 + j)) }), 0)
}

// A batch of several trials runs on_post at once, and a trial alone lets it wait.
func TestOnPostGivesTheSameBitsIfItWaits(t *testing.T) {
	const network = `model:
  parameters: {tau: 8 ms}
  state: {d: 0}
  equations: 10 ms*dd/dt = 1 - d
  populations:
    A: {size: 40, poisson: 30 Hz*i, state: {x: 0}, equations: 5 ms*dx/dt = -x, reset: x += 1}
    B:
      size: 70
      constants: {own: 1 + i/70}
      state: {V: 0}
      equations: 3 ms*dV/dt = own - V
      spike: V > 1
      reset: V = 0
      refractory: 0.3 ms
      hold: [V]
  projections:
    p:
      from: A
      to: [A, B]
      connect: {probability: 0.5}
      weight: uniform(0, 0.01)
      delay: 0.5 ms
      state: {c: 0}
      equations: tau*dc/dt = -c
      on_spike: "c += 1\nweight *= 0.99"
      on_post: "weight += 0.001*(c*d + pre.x*t/s)\nc /= 2"
    q: {from: A, to: B, weight: 0.01, on_spike: V += weight, on_post: weight += 0.001*(V*own - pre.x)}
  dt: 0.1 ms
perturbations: [{scale: {tau: 2}, start: 11 ms, stop: 23 ms}]
duration: 40 ms
record: {p: {synapses: p, every: 17 ms}, q: {synapses: q}, b: {spikes: B}}`
	atOnce := bench{trials: 2}.run(t, network)
	for _, cores := range [][]int{{1}, {3}, {2, 1, 7}} {
		if (bench{trials: 2, batch: 1, cores: cores}).run(t, network).hash() != atOnce.hash() {
			t.Errorf("waiting changed a bit on %v cores", cores)
		}
	}
}
