package engine

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
)

const neurons = `
model:
  populations:
    E:
      size: %d
      constants: {mu: %s}
      state: {V: 0}
      noise: [xi]
      equations: 10 ms*dV/dt = mu - V + %g*sqrt(10 ms)*xi
      spike: V > 1
      reset: V = 0
      refractory: 2 ms
      hold: [V]
method: exponential_euler
dt: 0.01 ms
duration: 1.1 s
record:
  spikes: {spikes: E}
  late: {values: {r: rate(E)}, at: [end], every: 1 s}`

func TestIntervalsFollowTheClosedForm(t *testing.T) {
	spikes := simulate(t, neurons, 6, "0.9 + 0.3*i", 0.0)["spikes"]
	last := map[float64]float64{}
	for k, unit := range spikes["unit"] {
		mu := 0.9 + 0.3*unit
		climb := math.Ceil(1000*math.Log(mu/(mu-1))) * 1e-5
		if before, fired := last[unit]; fired {
			near(t, "an interval", spikes["t"][k]-before, climb+0.002, 1e-12)
		}
		last[unit] = spikes["t"][k]
	}
	if _, fired := last[0]; fired || len(last) != 5 {
		t.Errorf("units %v fired, want all but the first, which is below threshold", last)
	}
}

func TestNoisyRateFollowsSiegert(t *testing.T) {
	for _, c := range []struct{ mu, sigma float64 }{{0.8, 0.3}, {1.2, 0.2}} {
		// Looking only once a step raises the threshold by 0.5826 sigma sqrt(dt/tau) (Siegmund 1979).
		threshold := 1 + 0.5826*c.sigma*math.Sqrt(0.001)
		integral := quad.Fixed(func(u float64) float64 { return math.Exp(u*u) * math.Erfc(-u) }, -c.mu/c.sigma, (threshold-c.mu)/c.sigma, 100, nil, 0)
		want := 1 / (0.002 + 0.01*math.Sqrt(math.Pi)*integral)
		got := simulate(t, neurons, 800, fmt.Sprint(c.mu), c.sigma)["late"]["r"][0]
		near(t, "the rate", got, want, 3*math.Sqrt(want/800))
	}
}

// once is a population whose unit i fires once, stamped (i + 1) ms.
const once = `{size: %d, state: {u: 7}, spike: t > (i + 0.95)*ms, reset: u = 0}`

func TestDelaysDifferBySynapse(t *testing.T) {
	got := simulate(t, `
model:
  populations:
    A: `+once+`
    B: {size: 3, state: {sent: 0}}
  projections:
    p:
      from: A
      to: B
      delay: (2 - i)*0.3 ms
      on_spike: |
        sent += pre.u
dt: 0.1 ms
duration: 4 ms
record: {trace: {values: [sent], at: [0.9 ms, 1 ms, 1.2 ms, 1.3 ms, 1.6 ms, end]}}`, 2)["trace"]
	allNear(t, "what arrived", got["sent"], []float64{0, 0, 0, 0, 0, 7, 0, 0, 7, 0, 7, 7, 7, 7, 7, 14, 14, 14}, 0)
}

func TestConnectionCounts(t *testing.T) {
	const n = 600
	for connect, want := range map[string][2]float64{
		"{probability: 0.1}":                            {60, 54},
		"{probability: 1, self: false}":                 {599, 0},
		"{probability: 0.5*(abs(distance) < pi/2.001)}": {149.5, 74.75},
		"{in_degree: 17}":                               {17, 0},
		"{self: false}":                                 {599, 0},
		"one_to_one":                                    {1, 0},
	} {
		out := simulate(t, `
model:
  populations: {E: {size: %d, state: {got: 0}, spike: t > 0 s}}
  projections: {p: {from: E, to: E, connect: %s, on_spike: got += 1}}
dt: 1 ms
duration: 2 ms
record:
  end: {values: [got], at: [end]}
  synapses: {synapses: p}`, n, connect)
		mean, variance := stat.MeanVariance(out["end"]["got"], nil)
		near(t, "the mean in-degree under "+connect, mean, want[0], 4*math.Sqrt(want[1]/n))
		near(t, "its variance", variance, want[1], 4*want[1]*math.Sqrt(2.0/n))
		pairs := map[[2]float64]bool{}
		for k, i := range out["synapses"]["i"] {
			pairs[[2]float64{i, out["synapses"]["j"][k]}] = true
		}
		near(t, "the number of different pairs", float64(len(pairs)), mean*n, 1e-6)
	}
}

func TestPoissonTrainsHaveTrueCounts(t *testing.T) {
	const n, want = 4000, 25.0 // 2.5 events a step
	out := simulate(t, `
model:
  populations:
    P: {size: %d, poisson: 2.5 kHz, state: {resets: 0}, reset: resets += 1}
    E: {size: %[1]d, state: {relayed: 0, private: 0, varying: 0}}
  projections:
    a: {from: P, to: E, connect: one_to_one, on_spike: relayed += 1}
    b: {from: {poisson: 2.5 kHz}, to: E, on_spike: private += 1}
    c: {from: {poisson: 5 kHz*(t > 4.5 ms)}, to: E, on_spike: varying += 1}
dt: 1 ms
duration: 10 ms
record:
  sent: {values: [P.spikes, resets], at: [end]}
  got: {values: [relayed, private, varying], at: [end]}`, n)
	allNear(t, "resets", out["sent"]["resets"], out["sent"]["spikes"], 0)
	allNear(t, "relayed", out["got"]["relayed"], out["sent"]["spikes"], 0)
	for _, name := range []string{"relayed", "private", "varying"} {
		mean, variance := stat.MeanVariance(out["got"][name], nil)
		near(t, "the mean of "+name, mean, want, 4*math.Sqrt(want/n))
		near(t, "the variance of "+name, variance, want, 4*want*math.Sqrt(2.0/n))
	}
}

// Each way to store a weight gives the sum that plain loops do.
func TestSumsThroughEveryStorage(t *testing.T) {
	for _, sizes := range [][2]int{{12, 12}, {24, 8}, {8, 24}, {10, 7}, {512, 512}, {600, 150}, {101, 101}, {75, 75}, {67, 134}, {150, 600}} {
		sources, targets := sizes[0], sizes[1]
		got := simulate(t, `
model:
  populations:
    A: {size: %d, state: {x: sin(i^2)}}
    B: {size: %d}
  projections:
    ring: {from: A, to: B, weight: exp(sin(distance)), sum: {ring: weight*pre.x}}
    dense: {from: A, to: B, weight: exp(sin(distance)) + 0.001*(i - i), sum: {dense: weight*pre.x}}
    listed: {from: A, to: B, connect: {probability: 1}, weight: exp(sin(distance)), sum: {listed: weight*pre.x}}
    uniform: {from: A, to: B, weight: 2, sum: {flat: weight*(pre.x - i)}}
record: {sums: {values: [ring, dense, listed, flat]}}`, sources, targets)["sums"]
		want := make([]float64, targets)
		flat := make([]float64, targets)
		for i := range targets {
			for j := range sources {
				x := math.Sin(float64(j * j))
				want[i] += math.Exp(math.Sin(2*math.Pi*(float64(i)/float64(targets)-float64(j)/float64(sources)))) * x
				flat[i] += 2 * (x - float64(i))
			}
		}
		for _, name := range []string{"ring", "dense", "listed"} {
			allNear(t, name, got[name], want, 1e-10)
		}
		allNear(t, "flat", got["flat"], flat, 1e-7)
	}
}

func TestSpikeTimingPlasticity(t *testing.T) {
	got := simulate(t, `
model:
  populations:
    A: {size: 3, state: {p: 0}, equations: dp/dt = -p/5 ms, spike: t > (4*i + 0.95)*ms, reset: p += 1}
    B: {size: 1, state: {q: 0, got: 0}, equations: dq/dt = -q/5 ms, spike: t > 6.95 ms, reset: q += 1}
  projections:
    learn:
      from: A
      to: B
      weight: 10 + j
      on_spike: |
        got += weight
        weight -= q
      on_post: weight += pre.p
method: exponential_euler
dt: 0.1 ms
duration: 12 ms
record:
  w: {synapses: learn, at: [0 s, end]}
  end: {values: [got], at: [end]}`)
	allNear(t, "the weights", got["w"]["weight"], []float64{10, 11, 12, 10 + math.Exp(-1.2), 11 + math.Exp(-0.4), 12 - math.Exp(-0.4)}, 1e-12)
	near(t, "the input", got["end"]["got"][0], 33, 0)
}

func TestSilenceStopsAShareOfTheUnits(t *testing.T) {
	got := simulate(t, `
model: {populations: {E: {size: 40, state: {x: 0}, equations: dx/dt = 1 kHz, spike: x > 0.95, reset: x = 0}}}
perturbations: [{silence: {E: 0.25}, start: 10 ms, stop: 20 ms}]
dt: 0.1 ms
duration: 30 ms
record: {activity: {values: {r: rate(E)}, every: 10 ms}}`)["activity"]
	allNear(t, "the rate", got["r"], []float64{0, 1000, 750, 1000}, 1e-9)
}
