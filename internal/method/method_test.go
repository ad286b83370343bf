package method

import (
	"math"
	"testing"
)

// leak is dx/dt = -3x + t at one moment, in plain numbers.
type leak struct{ x, t, dt float64 }

func (l leak) Dt() float64                  { return l.dt }
func (l leak) State() []float64             { return []float64{l.x} }
func (l leak) Drift() []float64             { return []float64{-3*l.x + l.t} }
func (l leak) OwnSlope(int) (float64, bool) { return -3, true }
func (leak) Const(x float64) float64        { return x }
func (leak) Add(a, b float64) float64       { return a + b }
func (leak) Mul(a, b float64) float64       { return a * b }
func (leak) Div(a, b float64) float64       { return a / b }

func (leak) Math(_ string, args ...float64) float64 { return math.Expm1(args[0]) / args[0] }

func (l leak) DriftAt(when Moment, state []float64) []float64 {
	share := map[Moment]float64{Middle: 0.5, End: 1}[when]
	return leak{x: state[0], t: l.t + share*l.dt}.Drift()
}

func TestEachMethodHasItsOrder(t *testing.T) {
	orders := map[string]float64{"euler": 1, "exponential_euler": 1, "rk2": 2, "rk4": 4}
	exact := 2.0/9 + 10.0/9*math.Exp(-3)
	for name, method := range All[float64]() {
		miss := func(steps int) float64 {
			l := leak{x: 1, dt: 1 / float64(steps)}
			for range steps {
				l.x = method(l).State[0]
				l.t += l.dt
			}
			return math.Abs(l.x - exact)
		}
		if order := math.Log2(miss(100) / miss(200)); !(math.Abs(order-orders[name]) < 0.05) {
			t.Errorf("%s has order %.2f, want %v", name, order, orders[name])
		}
	}
}

func TestNoiseLeaksAsInTheExactSolution(t *testing.T) {
	got := exponentialEuler[float64](leak{dt: 2}).Variance[0]
	if want := (1 - math.Exp(-12)) / 12; !(math.Abs(got-want) < 1e-15) {
		t.Errorf("the variance is %v of an Euler step's, want %v", got, want)
	}
}
