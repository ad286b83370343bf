// Package modeltest writes random experiments, for the tests that cut trials into parts.
//
// Whatever gives a trial more state needs a row in features, so that those tests hold it to its saved form.
package modeltest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Dt is the step of every experiment, in ms, and Steps the length of a whole trial.
const (
	Dt    = 0.25
	Steps = 240
)

// A draft has two populations, A and B, of integrate-and-fire units with the variables V, g and x. Its lists hold YAML in flow style.
type draft struct {
	*rand.Rand
	top                                          group
	cells                                        [2]group
	populations, projections                     []string
	stimuli, perturbations, draws, records, keys []string
}

type group struct {
	state, noise, equations, events, keys []string
	drive                                 string // further terms of dV/dt
}

func add(to *[]string, format string, args ...any) { *to = append(*to, fmt.Sprintf(format, args...)) }

func (d *draft) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func (d *draft) cell() *group { return &d.cells[d.IntN(2)] }

// time returns a moment of the trial, which is seldom on a step.
func (d *draft) time() string { return fmt.Sprintf("%.1f ms", d.Float64()*(Steps-2)*Dt) }

func (d *draft) delay() string {
	return d.pick("0 ms", "1 ms", "13 ms", "100 ms", `"uniform(0 ms, 9 ms)"`)
}

// project adds a projection between the populations, and a record of its synapses.
func (d *draft) project(format string, args ...any) {
	name := fmt.Sprint("p", len(d.projections))
	connect := d.pick("all", "{probability: 0.4}", "{in_degree: 2}")
	add(&d.projections, "%s: {from: %s, to: %s, connect: %s, %s}", name, d.pick("A", "B"), d.pick("A", "B", "[A, B]"), connect, fmt.Sprintf(format, args...))
	add(&d.records, "{synapses: %s, every: 25 ms}", name)
}

var features = []func(d *draft){
	func(d *draft) { // private noise
		c := d.cell()
		add(&c.noise, "xi")
		c.drive += " + 0.2*sqrt(10 ms)*xi"
	},
	func(d *draft) { // shared noise
		add(&d.top.noise, "common")
		add(&d.top.state, "ou: 0")
		add(&d.top.equations, "dou/dt = -ou/5 ms + 0.1*common/sqrt(5 ms)")
		d.cell().drive += " + ou"
	},
	func(d *draft) {
		add(&d.cell().keys, "refractory: %s", d.pick("3 ms", "7 ms, hold: [V]", "x*2 ms"))
	},
	func(d *draft) {
		d.project(`weight: %s, delay: %s, on_spike: %s`, d.pick("0.03", `"normal(0, 0.05)"`), d.delay(), d.pick("g += weight", "V += weight*pre.x/4", "g += weight*(1 - V)"))
	},
	func(d *draft) { // plasticity
		d.project(`weight: "uniform(0, 0.03)", delay: %s, on_spike: "g += weight\nweight -= 0.003*x", on_post: weight += 0.003*pre.x`, d.delay())
	},
	func(d *draft) {
		d.project(`weight: "normal(0, 0.1)", sum: {h: weight*pre.x}`)
	},
	func(d *draft) { // Poisson units
		add(&d.populations, "P: {size: 5, poisson: %s}", d.pick("300 Hz", "300 Hz*(1 + sin(t/5 ms))"))
		add(&d.projections, "random: {from: P, to: A, weight: 0.04, delay: %s, on_spike: g += weight}", d.delay())
		add(&d.records, "{values: [rate(P)], every: 4 ms}")
	},
	func(d *draft) {
		add(&d.projections, "private: {from: {poisson: %s}, to: B, on_spike: g += 0.05}", d.pick("500 Hz", "500 Hz*(1 + sin(t/5 ms))"))
	},
	func(d *draft) { // given spikes
		add(&d.keys, "tables: {given: {columns: {t: [%s, %s, %s], unit: [0, 1, 0]}}}", d.time(), d.time(), d.time())
		add(&d.populations, "G: {size: 2, spikes: given}")
		add(&d.projections, "replayed: {from: G, to: B, delay: %s, on_spike: g += 0.3}", d.delay())
	},
	func(d *draft) {
		add(&d.stimuli, `{input: A.h, kind: pulse, count: 3, start: "uniform(0 ms, 50 ms)", duration: 9 ms, amplitude: "uniform(0, i/5)"}`)
		add(&d.stimuli, "{input: B.h, kind: %s, start: %s, amplitude: 0.4}", d.pick("step", "ramp, duration: 20 ms", "sine, frequency: 70 Hz"), d.time())
	},
	func(d *draft) {
		start := d.time()
		change := d.pick("scale: {bias: 1.3}", "clamp: {A.V: 0.5 + t/s}", "clamp: {A.x: A.g, A.g: A.x/2}", "silence: {B: 0.5}")
		add(&d.perturbations, "{%s, start: %s, stop: %[2]s + 11 ms}", change, start)
	},
	func(d *draft) {
		add(&d.draws, `lift: "uniform(0, 0.3)"`)
		d.cell().drive += " + lift"
	},
	func(d *draft) {
		add(&d.populations, `T: {size: 3, spikes: {count: 6, at: "k*9 ms + uniform(0 ms, 5 ms)"}}`)
		add(&d.projections, "trained: {from: T, to: A, delay: %s, on_spike: g += 0.1}", d.delay())
	},
	func(d *draft) {
		add(&d.cell().events, `crossed: {when: %s, do: "g += uniform(0, 0.2)"}`, d.pick("V > 0.6", "V > mean(V)"))
		add(&d.cell().events, `timed: {every: %s, do: "x *= uniform(0.5, 1)"}`, d.pick("3.1 ms", "(4 + i)*ms"))
	},
	func(d *draft) { // delays
		add(&d.top.state, "echo: sin(t/3 ms)")
		add(&d.top.equations, "4 ms*decho/dt = mean(A.V(t - 2.1 ms)) - echo(t - %s)", d.pick("0.1 ms", "3 ms", "70 ms"))
		d.cell().drive += " + echo/5 - x(t - i*0.3 ms)/9"
	},
	func(d *draft) {
		d.project(`weight: "normal(0, 0.1)", delay: %s, sum: {h: weight*pre.V}%s`, d.delay(), d.pick("", ", on_spike: g += weight"))
	},
	func(d *draft) { // variables that are advanced at events
		d.project(`weight: 0.05, delay: %s, constants: {U: "uniform(1, 2)"}, state: {u: "uniform(0, 1)"}, equations: 9 ms*du/dt = bias*(U - u), `+
			`on_spike: "g += weight*u*bernoulli(0.7)\nu /= 2", on_post: u += 0.1*pre.x`, d.delay())
	},
	func(d *draft) { // synapses that step
		d.project(`weight: 0.02, noise: [eta], sum: {h: weight*tanh(pre.x - x), total: weight}, ` +
			`equations: 1 s*dweight/dt = pre.x*x/9 + eta*sqrt(1 s)/99, events: {scale: {every: 6.3 ms, do: "weight *= uniform(0.9, 1)/(1 + total)"}}`)
	},
	func(d *draft) { // windows
		add(&d.records, "{values: [rate(A), B.spikes], every: %s}", d.pick("1.1 ms", "7 ms", "29 ms"))
	},
}

// An Experiment is a file in pieces.
type Experiment struct {
	// Head has all but the duration and the records.
	Head string
	// Records are in flow style. The first is of spikes, and none names a time.
	Records []string
	// NeedsRunner says that it has draws or tables, which the engine alone cannot supply.
	NeedsRunner bool
}

// New returns an experiment with a random choice of features.
func New(random *rand.Rand) Experiment {
	d := &draft{Rand: random, records: []string{"{spikes: A}", "{values: [A.V, A.g], every: 2.1 ms}", "{values: [B.V, B.g], every: 0.25 ms, units: [1]}"}}
	for _, feature := range features {
		if d.IntN(3) > 0 {
			feature(d)
		}
	}
	for k, c := range d.cells {
		add(&c.state, `V: "uniform(0, 1)", g: 0, x: 0`)
		add(&c.equations, "10 ms*dV/dt = bias - V + g + tanh(h)%s", c.drive)
		add(&c.equations, `dg/dt = -g/5 ms\ndx/dt = -x/20 ms`)
		add(&d.populations, `%c: {size: %d, inputs: {h: 1}, spike: V > 1, reset: "V = 0\nx += 1", %s}`, 'A'+k, 3+d.IntN(20), c)
	}
	head := fmt.Sprintf("model: {parameters: {bias: 1.6}, dt: %g ms, method: %s, %s,\n  populations: {\n    %s},\n  projections: {\n    %s}}\n",
		Dt, d.pick("euler", "exponential_euler", "rk2", "rk4"), d.top, strings.Join(d.populations, ",\n    "), strings.Join(d.projections, ",\n    "))
	head += fmt.Sprintf("stimuli: [%s]\nperturbations: [%s]\ndraws: {%s}\n%s\n", flow(d.stimuli), flow(d.perturbations), flow(d.draws), strings.Join(d.keys, "\n"))
	return Experiment{head, d.records, len(d.draws)+len(d.keys) > 0}
}

func flow(items []string) string { return strings.Join(items, ", ") }

func (g group) String() string {
	keys := g.keys
	add(&keys, "state: {%s}, noise: [%s]", flow(g.state), flow(g.noise))
	if g.equations != nil {
		add(&keys, `equations: "%s"`, strings.Join(g.equations, `\n`))
	}
	if g.events != nil {
		add(&keys, "events: {%s}", flow(g.events))
	}
	return flow(keys)
}

// Record returns the key record, with tables that are named by a prefix and a number.
func (e Experiment) Record(prefix string) string {
	var tables []string
	for k, r := range e.Records {
		add(&tables, "%s%d: %s", prefix, k, r)
	}
	return "record: {" + flow(tables) + "}"
}
