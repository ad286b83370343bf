package method

import (
	"math"
	"testing"
)

// step takes one for dx/dt = -x^2 cos t, with a share of its Jacobian.
func (r Rosenbrock) step(t, x, h, share float64) (next, estimate float64) {
	jacobian, byTime := -2*x*math.Cos(t)*share, x*x*math.Sin(t)*share
	var u []float64
	for i := range r.Time {
		at, right := x, r.Drift[i]*h*byTime
		for j, earlier := range u {
			at += r.State[i][j] * earlier
			right += r.Right[i][j] * earlier / h
		}
		u = append(u, (right-at*at*math.Cos(t+r.Time[i]*h))/(1/(r.Gamma*h)-jacobian))
	}
	for i, each := range u {
		x += r.Weights[i] * each
		estimate += r.Errors[i] * each
	}
	return x, estimate
}

func TestRosenbrockMethodsHaveTheirOrders(t *testing.T) {
	exact := func(t float64) float64 { return 1 / (1 + math.Sin(t)) }
	for _, c := range []struct {
		Rosenbrock
		share float64
	}{{Rodas(), 1}, {AnyJacobian(), 1}, {AnyJacobian(), 0}, {AnyJacobian(), -3}} {
		const start, h = 0.3, 0.01
		long, longEstimate := c.step(start, exact(start), h, c.share)
		short, shortEstimate := c.step(start, exact(start), h/2, c.share)
		local := math.Log2((long - exact(start+h)) / (short - exact(start+h/2)))
		estimated := math.Log2(longEstimate / shortEstimate)
		if !(math.Abs(local-float64(c.Order+1)) < 0.2 && math.Abs(estimated-float64(c.Order)) < 0.2) {
			t.Errorf("order %d with %g of the Jacobian: the error goes with h^%.2f, and its estimate with h^%.2f", c.Order, c.share, local, estimated)
		}
	}
}
