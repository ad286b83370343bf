package engine

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"linger/models/internal/enginetest"
	"linger/models/internal/plastic"
	"linger/models/internal/setup"
	"linger/models/internal/team"
)

func init() {
	setup.LeastLoad = 1e-12
	team.FirstWeighing = 50 * time.Microsecond
	plastic.LeastBacklog = 1
}

// randomNetwork has populations of odd sizes, and some of each way to join them.
// Only where nothing answers a spike does each core reset its own units.
func randomNetwork(r *rand.Rand, answers bool) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	var text strings.Builder
	text.WriteString("model:\n  dt: 0.1 ms\n  method: " + pick("euler", "rk2", "exponential_euler") + "\n  populations:\n")
	resets := []string{"0", "uniform(0, 0.2)"}
	if answers {
		resets = append(resets, "mean(V)/9")
	}
	size := 5 + r.IntN(400)
	for _, name := range []string{"A", "B", "C"} {
		if name == "C" {
			size = 5 + r.IntN(400)
		}
		fmt.Fprintf(&text, `    %s:
      size: %d
      state: {V: "uniform(0, 1)", g: 0, x: 0}
      inputs: {h: 1}
      noise: [xi]
      equations: |
        dV/dt = (1.1 - V + g + tanh(h) - mean(A.x)/4 - x(t - i*0.01 ms)/9)/10 ms + 0.1*xi/sqrt(10 ms)
        dg/dt = -g/5 ms
        dx/dt = -x/20 ms
      spike: V > 1
      reset: "V = %s\nx += 1"
      refractory: 1 ms
      hold: %s
      events: {e: {%s, do: "g += normal(0, 0.05) + (mean(V) - V)/20"}}
`, name, size, pick(resets...), pick("[V]", "[]"), pick("every: 3 ms", "every: (2 + i/50)*ms", "when: V > 0.8", "when: V < mean(V)/2"))
	}
	text.WriteString("  projections:\n")
	fmt.Fprintf(&text, "    drive: {from: {poisson: %s}, to: C, on_spike: g += 0.05}\n", pick("500 Hz", "500 Hz*(1 + sin(t/5 ms))"))
	for k := range 8 {
		from, to := pick("A", "B", "C"), pick("A", "B", "C")
		connect := pick("all", "{probability: 0.3}", "{in_degree: 3}", "{probability: 0.4*exp(-abs(distance))}")
		if from != to && from != "C" && to != "C" && r.IntN(2) == 0 {
			connect = "one_to_one"
		}
		if from == to && r.IntN(2) == 0 {
			connect = "{symmetric: true, probability: " + pick("0.3", "0.4*exp(-abs(distance))") + "}"
		}
		weight := pick("0.002", `"normal(0, 0.01)"`, "0.004*cos(distance)")
		delay := pick("0 ms", "1 ms", `"uniform(0 ms, 3 ms)"`)
		effects := []string{
			"on_spike: g += weight, delay: " + delay,
			"on_spike: V += weight*pre.x/4, delay: " + delay,
			"on_spike: g += weight*(2 - V), delay: " + delay,
			`on_spike: "g += weight\nweight -= 1e-4*x", on_post: weight += 1e-4*pre.x`,
			"sum: {h: weight*pre.x}",
			"sum: {h: weight*pre.x}, delay: " + delay,
			`sum: {h: weight*tanh(pre.x - x)}, noise: [eta], equations: 1 s*dweight/dt = 0.01*(pre.x*x + eta*sqrt(1 s))`,
			`state: {u: "uniform(0, 1)"}, equations: 5 ms*du/dt = -u, on_spike: "u += 0.1\ng += weight*bernoulli(min(u, 1))", on_post: u /= 2, delay: ` + delay,
			`on_spike: g += weight, on_post: g += weight*(1 - g), events: {e: {every: 7 ms, do: "weight *= uniform(0.5, 1)"}}`,
		}
		effect := pick(slices.DeleteFunc(effects, func(e string) bool { return !answers && strings.Contains(e, "on_post") })...)
		fmt.Fprintf(&text, "    p%d: {from: %s, to: %s, connect: %s, weight: %s, %s}\n", k, from, to, connect, weight, effect)
	}
	text.WriteString(`duration: 30 ms
record:
  a: {values: [A.V, A.g, A.h], every: 10 ms}
  b: {values: [B.V, B.g, B.h], every: 10 ms}
  c: {values: [C.V, C.g, C.h], every: 10 ms}
  spikes: {spikes: C}
  synapses: {synapses: p0}
`)
	return text.String()
}

func TestCoresChangeNoBit(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 1))
	texts := []string{enginetest.Everything, enginetest.Eventful, enginetest.Delayed}
	for k := range 12 {
		texts = append(texts, randomNetwork(r, k%2 == 0))
	}
	for _, text := range texts {
		alone := simulate(t, "%s", text)
		if c, random := alone["c"]; random && (len(alone["spikes"]["t"]) == 0 || slices.ContainsFunc(c["V"], math.IsNaN)) {
			t.Fatalf("this network shows nothing:\n%s", text)
		}
		for _, cores := range [][]int{{2}, {3}, {7}, {3, 1, 2, 7}} {
			if got := (bench{cores: cores}).run(t, "%s", text); got.hash() != alone.hash() {
				t.Errorf("%v cores differ from one:\n%s", cores, text)
			}
		}
	}
}

// Rows that are cut between cores give a seam a receiver of its own. Two projections add to one variable, in their order.
func TestCoresChangeNoBitAtASeam(t *testing.T) {
	const network = `model:
  populations:
    A: &cells {size: 900, state: {V: "uniform(0, 1)", g: 0}, equations: [dV/dt = (1.2 - V + g)/10 ms, dg/dt = -g/5 ms], spike: V > 1, reset: V = 0}
    B: {<<: *cells, size: 700, refractory: 1 ms, hold: [V]}
  projections:
    p: &link {from: A, to: [A, B], connect: {probability: 0.1}, weight: "normal(0, 0.01)", on_spike: "g += weight\nV += 0.001*pre.g"}
    q: {<<: *link, from: B, delay: 0.3 ms}
  dt: 0.1 ms
duration: 50 ms
record: {a: {values: [A.V, A.g], at: [end]}, b: {values: [B.V, B.g], at: [end]}}
`
	alone := simulate(t, "%s", network)
	for _, cores := range [][]int{{2}, {3}, {7, 2}} {
		if (bench{cores: cores}).run(t, "%s", network).hash() != alone.hash() {
			t.Errorf("%v cores differ from one", cores)
		}
	}
}

// A record of its synapses keeps a projection out of any bundle.
func TestBundlesAndTheirCoresChangeNoBit(t *testing.T) {
	const network = `model:
  populations:
    A: &cells {size: 801, state: {V: "uniform(0, 1)", g: 0}, equations: [dV/dt = (1.2 - V + g)/10 ms, dg/dt = -g/5 ms], spike: V > 1, reset: V = 0}
    B: {<<: *cells, size: 37, refractory: 1 ms, hold: [V]}
    C: {<<: *cells, size: 150}
  projections:
    p0: &link {from: A, to: [C, A, B], connect: {probability: 0.05}, weight: "normal(0, 0.01)", delay: "uniform(0 ms, 4 ms)", on_spike: g += weight}
    p1: {<<: *link, from: B, to: A, on_spike: V += weight}
    p2: {<<: *link, from: C, to: B, on_spike: V += weight*(1 - V)}
    p3: {<<: *link, from: B, to: [B, C], on_spike: V += weight}
    p4: {<<: *link, from: C, weight: -0.003}
  dt: 0.1 ms
duration: 50 ms
record:
  a: {values: [A.V, A.g], at: [end]}
  b: {values: [B.V, B.g], at: [end]}
  c: {values: [C.V, C.g], at: [end]}
`
	recorded := network
	for k := range 5 {
		recorded += fmt.Sprintf("  s%d: {synapses: p%[1]d}\n", k)
	}
	apart := bench{trials: 2}.run(t, "%s", recorded)
	maps.DeleteFunc(apart, func(name string, _ map[string][]float64) bool { return name[0] == 's' })
	for _, b := range []bench{{}, {batch: 1}, {batch: 1, cores: []int{2}}, {batch: 1, cores: []int{1, 3, 7}}, {batch: 1, cores: []int{7, 3, 1, 2}}, {cores: []int{3}}} {
		b.trials = 2
		if b.run(t, "%s", network).hash() != apart.hash() {
			t.Errorf("bundles changed a bit with %+v", b)
		}
	}
}
