// Package enginetest takes an experiment's text through the first phases of the engine, for tests.
package enginetest

import (
	"os"
	"testing"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/check"
	"linger/models/internal/ir"
	"linger/models/internal/observe"
	"linger/models/internal/setup"
	"linger/schema"
)

// Request returns the first run of an experiment, and its model's parameters as the values.
// The test must run in a folder beside this one, where it finds the built-in files.
func Request(text string) (sim.Request, []float64, error) {
	doc, err := schema.Parse("test.yaml", []byte(text), schema.Options{Experiments: os.DirFS("../../../experiments"), Models: os.DirFS("../..")})
	if err != nil {
		return sim.Request{}, nil, err
	}
	run := doc.Experiment.Runs[0]
	protocol, err := run.Protocol(nil)
	if err != nil {
		return sim.Request{}, nil, err
	}
	r := sim.Request{Protocol: protocol, Records: run.Records, MarkDiverged: run.MarkDiverged}
	var values []float64
	known := map[string]*expr.Node{}
	scope := expr.Scope{Lookup: func(name string, _ diag.Pos) (*expr.Node, error) { return known[name], nil }}
	for _, p := range protocol.Model.Parameters {
		n, err := scope.Check(p.Value)
		if err != nil {
			return r, nil, err
		}
		known[p.Name.Text] = n
		r.Values = append(r.Values, sim.Value{Name: p.Name.Text, Unit: n.Unit, Pos: p.Name.Pos})
		values = append(values, n.Value)
	}
	return r, values, nil
}

// Check returns an experiment's checked model, and a setup for it on the fastest back end.
func Check(text string) (*ir.Model, sim.Setup, error) {
	r, values, err := Request(text)
	if err != nil {
		return nil, sim.Setup{}, err
	}
	m, err := check.Model(r.Protocol.Model, r, observe.Kinds())
	return m, sim.Setup{Values: values, NetworkSeed: 1, Backend: kernel.Available()[0]}, err
}

// Design is Check for an experiment without mistakes.
func Design(t testing.TB, text string) (*setup.Design, sim.Setup) {
	t.Helper()
	m, s, err := Check(text)
	if err != nil {
		t.Fatal(err)
	}
	return setup.NewDesign(m, nil), s
}

// Network prepares an experiment, and returns some trials for it.
func Network(t testing.TB, text string, count int) (*setup.Network, []sim.Trial) {
	t.Helper()
	design, s := Design(t, text)
	n, err := design.Prepare(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	var trials []sim.Trial
	for k := range count {
		trials = append(trials, sim.Trial{Values: s.Values, Seed: rng.Mix(1, uint64(k)), Number: k})
	}
	return n, trials
}

// Everything is a small model with most features in it. Its parameter v may differ between trials.
const Everything = `
model:
  parameters: {v: 1, tau: 10 ms}
  state: {slow: 0}
  noise: [shared]
  equations: dslow/dt = (mean(E.V) - slow)/tau
  populations:
    E:
      size: 21
      constants: {bias: "normal(1, 0.1)"}
      inputs: {cue: 1}
      state: {V: "uniform(0, 1)", g: 0, u: 1, p: 0}
      noise: [own]
      equations: |
        tau*dV/dt = v*bias - V + g + cue + tanh(J) - 0.1*slow + 0.1*sqrt(tau)*(own + shared)
        dg/dt = -g/3 ms
        du/dt = (1 - u)/tau
        dp/dt = -p/tau
      spike: V > 1
      reset: |
        V = 0
        u *= 0.8
        p += 1
      refractory: 1 ms
      hold: [V]
    P: {size: 7, poisson: v*400 Hz}
    R: {size: 400, state: {r: cos(i)}, equations: dr/dt = (K + slow - r)/tau}
  projections:
    sparse: {from: E, to: E, connect: {probability: 0.3}, weight: "v*uniform(0, 0.1)", delay: "uniform(0 ms, 2 ms)", on_spike: g += weight*pre.u}
    all: {from: E, to: E, connect: {self: false}, weight: -0.01, delay: 0.5 ms, on_spike: V += weight}
    turned: {from: P, to: E, weight: 0.02*cos(distance), on_spike: g += weight}
    dense: {from: E, to: E, weight: "normal(0, 0.05)", sum: {J: weight*pre.V}}
    fft: {from: R, to: R, weight: exp(cos(distance))/1000, sum: {K: weight*pre.r}}
    learn: {from: E, to: E, connect: {in_degree: 3}, weight: 0.05, on_spike: "g += weight\nweight -= 0.01*p", on_post: weight += 0.01*pre.p}
    private: {from: {poisson: v*kHz}, to: E, weight: 0.02, on_spike: g += weight}
method: rk2
dt: 0.25 ms
duration: 40 ms
until: slow > 0.62
stimuli:
  - {input: cue, kind: pulse, start: "uniform(0 ms, 20 ms)", duration: v*5 ms, amplitude: "uniform(0, i/10)"}
  - {input: cue, kind: sine, frequency: v*50 Hz, amplitude: 0.2}
perturbations:
  - {silence: {E: v/4}, start: 25 ms}
  - {scale: {tau: v}, start: 10 ms, stop: 20 ms}
record:
  spikes: {spikes: E}
  units: {values: [V, E.spikes], every: 5 ms, units: [1, 20], trials: {from: 1, step: 2}}
  means: {values: {r: rate(E), spread: std(R.r)}, at: [10 ms, end]}
  weights: {synapses: learn}`
