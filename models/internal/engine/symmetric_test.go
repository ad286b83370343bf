package engine

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestSymmetricPairsShareTheirDraws(t *testing.T) {
	const text = `
model:
  populations: {E: {size: 200, state: {g: 0}, poisson: 0 Hz}}
  projections:
    p: {from: E, to: E, connect: {symmetric: true, %s}, weight: "normal(0, 1)", delay: "uniform(0 s, 1 s)", on_spike: g += weight}
dt: 1 ms
duration: 0 s
record: {list: {synapses: p}}`
	const pairs = 200 * 199 / 2
	for connect, c := range map[string]struct{ share, own float64 }{
		"self: false":                          {1, 0},
		"probability: 0.3":                     {0.3, 0.3},
		"probability: 0.3, self: false":        {0.3, 0},
		"probability: 0.3*(i < j)":             {0.3, 0},
		"probability: 0.3*(i > j) + 0.1*(i<j)": {0.3, 0},
		`probability: "uniform(0, 0.6)"`:       {0.3, 0.3},
	} {
		list := simulate(t, text, connect)["list"]
		values, own := map[[2]float64][2]float64{}, 0.0
		for k, i := range list["i"] {
			values[[2]float64{i, list["j"][k]}] = [2]float64{list["weight"][k], list["delay"][k]}
		}
		for pair, v := range values {
			if pair[0] == pair[1] {
				own++
			}
			if values[[2]float64{pair[1], pair[0]}] != v || len(values) != len(list["i"]) {
				t.Fatalf("with %s, the pair %v differs in its two ways, or some pair stands twice", connect, pair)
			}
		}
		near(t, "the share of pairs with "+connect, (float64(len(values))-own)/2/pairs, c.share, 4.5*math.Sqrt(c.share*(1-c.share)/pairs))
		near(t, "the share of units that reach themselves", own/200, c.own, 4.5*math.Sqrt(c.own*(1-c.own)/200))
		near(t, "the variance of the weights", stat.Variance(list["weight"], nil), 1, 4.5*math.Sqrt(2/(c.share*pairs)))
	}
}

func TestWhatHasNoWayBackIsNotSymmetric(t *testing.T) {
	const two = "populations: {E: {size: 3, state: {x: 0}}, F: {size: 3}}, projections: {p: {from: E, sum: {J: pre.x}, "
	refused(t, map[string]string{
		two + "to: F, connect: {symmetric: true}}}":               "onto itself",
		two + "to: E, connect: {symmetric: true, in_degree: 1}}}": "in_degree cannot be symmetric",
	})
}
