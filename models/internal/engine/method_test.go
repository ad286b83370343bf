package engine

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestOrderOfConvergence(t *testing.T) {
	// x = 1/(2 - sin t) and y = exp(sin t): nonlinear, coupled, and dependent on time.
	const text = `
model:
  state: {x: 0.5, y: 1}
  equations: |
    dx/dt = x^2*cos(t/s)/s
    dy/dt = y*cos(t/s)*x*(2 - sin(t/s))/s
method: %s
dt: %g s
duration: 2 s
record: {end: {values: [x, y], at: [end]}}`
	for method, order := range map[string]float64{"euler": 1, "exponential_euler": 1, "rk2": 2, "rk4": 4} {
		miss := func(dt float64) float64 {
			end := simulate(t, text, method, dt)["end"]
			return math.Hypot(end["x"][0]-1/(2-math.Sin(2)), end["y"][0]-math.Exp(math.Sin(2)))
		}
		near(t, "the order of "+method, math.Log2(miss(0.01)/miss(0.005)), order, 0.1)
	}
}

func TestExponentialEulerIsExactForALeak(t *testing.T) {
	end := simulate(t, `
model: {state: {x: 1}, equations: dx/dt = (3 - x)/10 ms}
method: exponential_euler
dt: 15 ms
duration: 30 ms
record: {end: {values: [x], at: [end]}}`)["end"]
	near(t, "x", end["x"][0], 3-2*math.Exp(-3), 1e-14)
}

func TestVarianceDoesNotDependOnDt(t *testing.T) {
	const trials = 8000
	for _, method := range []string{"euler", "exponential_euler", "rk2", "rk4"} {
		for _, dt := range []float64{2, 0.25} {
			end := bench{trials: trials, batch: 200}.run(t, `
model:
  state: {walk: 0, leaky: 0, growth: 1}
  noise: [a, b, c]
  equations: |
    dwalk/dt = 3*a/sqrt(s)
    dleaky/dt = -leaky/200 ms + b*sqrt(2/200 ms)
    dgrowth/dt = growth*c/sqrt(s)
method: %s
dt: %g ms
duration: 200 ms
record: {end: {values: [walk, leaky, growth], at: [end]}}`, method, dt)["end"]
			spread := 4.5 * math.Sqrt(2.0/trials)
			near(t, "the variance of a walk", stat.Variance(end["walk"], nil)/1.8, 1, spread)
			near(t, "the variance of a leak", stat.Variance(end["leaky"], nil)/(1-math.Exp(-2)), 1, spread)
			near(t, "the correlation of two sources", stat.Correlation(end["walk"], end["leaky"], nil), 0, spread)
			// Stratonovich noise would give exp(0.1).
			near(t, "the mean under Itô noise", stat.Mean(end["growth"], nil), 1, 4.5*math.Sqrt(math.Expm1(0.2)/trials))
		}
	}
}
