package engine

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"linger/internal/kernel"
)

func relativelyNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	near(t, what, got, want, within*math.Abs(want))
}

// The problems and their solutions are those of the Test Set for IVP Solvers (Mazzia and Magherini 2008), from Hairer and Wanner.
func TestAdaptiveSolvesPublishedStiffProblems(t *testing.T) {
	for name, p := range map[string]struct {
		state, equations string
		end              float64
		want             []float64
	}{
		"ROBER": {"y1: 1, y2: 0, y3: 0", `dy1/dt = -0.04*y1 + 1e4*y2*y3; dy2/dt = 0.04*y1 - 1e4*y2*y3 - 3e7*y2^2; dy3/dt = 3e7*y2^2`,
			1e11, []float64{0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050}},
		"VDPOL": {"y1: 2, y2: 0", `dy1/dt = y2; dy2/dt = ((1 - y1^2)*y2 - y1)/1e-6`,
			2, []float64{1.706167732170483, -0.8928097010247975}},
		"OREGO": {"y1: 1, y2: 2, y3: 3", `dy1/dt = 77.27*(y2 + y1*(1 - 8.375e-6*y1 - y2)); dy2/dt = (y3 - (1 + y1)*y2)/77.27; dy3/dt = 0.161*(y1 - y3)`,
			360, []float64{1.000814870318523, 1228.178521549917, 132.0554942846706}},
		"HIRES": {"y1: 1, y2: 0, y3: 0, y4: 0, y5: 0, y6: 0, y7: 0, y8: 0.0057",
			`dy1/dt = -1.71*y1 + 0.43*y2 + 8.32*y3 + 0.0007; dy2/dt = 1.71*y1 - 8.75*y2; dy3/dt = -10.03*y3 + 0.43*y4 + 0.035*y5; ` +
				`dy4/dt = 8.32*y2 + 1.71*y3 - 1.12*y4; dy5/dt = -1.745*y5 + 0.43*y6 + 0.43*y7; ` +
				`dy6/dt = -280*y6*y8 + 0.69*y4 + 1.71*y5 - 0.43*y6 + 0.69*y7; dy7/dt = 280*y6*y8 - 1.81*y7; dy8/dt = -280*y6*y8 + 1.81*y7`,
			321.8122, []float64{
				0.7371312573325668e-3, 0.1442485726316185e-3, 0.5888729740967575e-4, 0.1175651343283149e-2,
				0.2386356198831331e-2, 0.6238968252742796e-2, 0.2849998395185769e-2, 0.2850001604814231e-2,
			}},
	} {
		equations := "1 s*" + strings.ReplaceAll(p.equations, "; ", ", 1 s*")
		var names []string
		for k := range p.want {
			names = append(names, fmt.Sprint("y", k+1))
		}
		for _, tolerance := range []float64{1e-6, 1e-9} {
			got := simulate(t, "model: {state: {%s}, equations: [%s], method: adaptive, tolerance: %g, dt: %g s}\nduration: %[4]g s\nrecord: {r: {values: [%s], at: [end]}}",
				p.state, equations, tolerance, p.end, strings.Join(names, ", "))["r"]
			for k, want := range p.want {
				relativelyNear(t, fmt.Sprintf("%s of %s at %g", names[k], name, tolerance), got[names[k]][0], want, 20*tolerance)
			}
		}
	}
}

func TestAdaptiveHoldsEachVariableToItsOwnSize(t *testing.T) {
	r := simulate(t, `model:
  state: {V: 1 V, I: 1 fA, J: 0 fA, late: 0, root: 0}
  equations: |
    1 s*dV/dt = -V
    dI/dt = -40 Hz*J
    dJ/dt = 40 Hz*I
    dlate/dt = if(V < 0.5 V, 1 Hz, 0 Hz)
    1 s*droot/dt = 1 + 0*t/s + sqrt(root) - sqrt(t/s)
  method: adaptive
  dt: 1 s
duration: 1 s
record: {r: {values: [I, late, root], at: [end]}}`)["r"]
	relativelyNear(t, "the femtoampere", r["I"][0], 1e-15*math.Cos(40), 1e-4)
	relativelyNear(t, "what starts with a jump of its slope", r["late"][0], 1-math.Ln2, 1e-5)
	relativelyNear(t, "what starts with an infinite Jacobian", r["root"][0], 1, 1e-5)
}

// Units that are coupled have only their own part of the Jacobian. Their mean decays slowly, and the rest fast.
func TestAdaptiveSolvesCoupledUnits(t *testing.T) {
	x := simulate(t, `model:
  populations: {E: {size: 5, state: {x: i}, equations: 1 s*dx/dt = h - 3*x}}
  projections: {p: {from: E, to: E, weight: 0.4, sum: {h: weight*pre.x}}}
  method: adaptive
  dt: 1 s
duration: 2 s
record: {r: {values: [x], at: [end]}}`)["r"]["x"]
	for i, got := range x {
		relativelyNear(t, "x", got, 2*math.Exp(-2)+float64(i-2)*math.Exp(-6), 1e-5)
	}
}

const adaptiveCells = `model:
  parameters: {v: 1}
  state: {y: 1, u: 0 Hz, bounces: 0, when: 0 s}
  equations: [dy/dt = u, du/dt = -20000 Hz^2*v]
  events:
    bounce: {when: y < 0, do: "u = -u\ny = 0\nbounces += 1\nwhen = t"}
  populations:
    E:
      size: 3
      state: {V: 0}
      equations: 10 ms*dV/dt = 2*v + i - V
      spike: V > 1
      reset: V = 0
      refractory: 1.3 ms
      hold: [V]
  method: adaptive
  dt: 20 ms
duration: 100 ms
record: {s: {spikes: E, units: [0]}, n: {values: [E.spikes], at: [end]}, b: {values: [bounces, when], at: [end]}}`

func TestAdaptiveLocatesSpikesAndEvents(t *testing.T) {
	out := simulate(t, adaptiveCells)
	var want []float64
	for at := 0.01 * math.Ln2; at < 0.1; at += 0.01*math.Ln2 + 0.0013 {
		want = append(want, at)
	}
	allNear(t, "the times of the spikes", out["s"]["t"], want, 1e-7)
	near(t, "their count", out["n"]["spikes"][0], float64(len(want)), 0)
	near(t, "the bounces", out["b"]["bounces"][0], 5, 0)
	near(t, "the last one", out["b"]["when"][0], 0.09, 1e-7)
}

func TestAdaptiveGivesTheSameBitsInAnyBatch(t *testing.T) {
	const oscillator = "model: {parameters: {v: 1}, state: {x: 2, y: 0}, equations: [1 s*dx/dt = y, 1 s*dy/dt = 30*v*(1 - x^2)*y - x + sin(t/s)], method: adaptive, dt: 5 s}\n" +
		"perturbations: [{clamp: {x: t/20 s}, start: 20 s, stop: 30 s}]\nduration: 60 s\nrecord: {r: {values: [x, y], every: 5 s}}"
	for _, text := range []string{adaptiveCells, oscillator} {
		b := bench{trials: 21, vary: func(trial int) float64 { return 1 + float64(trial)/7 }}
		want := b.run(t, "%s", text).hash()
		for _, backend := range kernel.Available() {
			b.backend = backend
			for _, b.batch = range []int{1, 9} {
				if b.run(t, "%s", text).hash() != want {
					t.Errorf("batches of %d on %s differ:\n%s", b.batch, backend, text)
				}
			}
		}
	}
}

func TestAdaptiveSaysWhatItCannotDo(t *testing.T) {
	for model, want := range map[string]string{
		"equations: 1 s*dx/dt = x^2":                  "the adaptive step shrank to nothing",
		"equations: 1 s*dx/dt = 1/(0.5 - t/s)":        "the adaptive step shrank to nothing",
		"equations: 1 s*dx/dt = log(x - 2)":           "the adaptive step shrank to nothing",
		`equations: "1 s*dx/dt = if(x > 0.5, -1, 1)"`: "took 1000000 steps within one dt",
		"noise: [xi], equations: dx/dt = xi/sqrt(s)":  "cannot take noise",
		"equations: 1 s*dx/dt = -x(t - 1 s)":          "cannot take delays",
		"equations: 1 s*dx/dt = -x, tolerance: 0":     "tolerance must be from",
		"populations: {P: {size: 1, poisson: 1 Hz}}":  "cannot take random spikes",
		"populations: {P: {size: 1, state: {g: 0}, spike: g > 1}}, projections: {p: {from: P, to: P, on_spike: g += 1}}": "cannot take a projection of spikes",
	} {
		_, err := bench{}.try("model: {state: {x: 1}, method: adaptive, dt: 2 s, " + model + "}\nduration: 2 s")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", model, err, want)
		}
	}
}
