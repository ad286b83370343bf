package branch

import (
	"context"
	"math"
	"testing"
)

// vanDerPol is x' = (y + x - x^3/3)/slow, y' = p - x. Its cycles explode just inside the Hopf points at 1 and -1.
type vanDerPol struct{ slow float64 }

func (v vanDerPol) Evaluate(drifts, jacobians, states, parameters []float64) {
	for k := range len(states) / 2 {
		x, y := states[2*k], states[2*k+1]
		drifts[2*k] = (y + x - x*x*x/3) / v.slow
		drifts[2*k+1] = parameters[0] - x
		if jacobians != nil {
			copy(jacobians[6*k:], []float64{(1 - x*x) / v.slow, 1 / v.slow, 0, -1, 0, 1})
		}
	}
}

func (v vanDerPol) problem() Problem {
	return Problem{
		System: v, Variables: []Variable{{Units: 1, Size: 1}, {Units: 1, Size: 1}},
		State: []float64{0, 0}, Present: []float64{0}, Ranges: []Interval{{0, 1.5}}, Cycles: true,
	}
}

func TestCyclesPassThroughACanardExplosion(t *testing.T) {
	for _, slow := range []float64{0.1, 0.01} {
		var last Place
		trouble := Trace(t.Context(), vanDerPol{slow}.problem(), func(p Place) {
			if p.Phases != nil && (p.Stability != "stable" || p.Bifurcation != None) {
				t.Errorf("at %g the cycle of period %g is %s, with the bifurcation %s", slow, p.Period, p.Stability, p.Bifurcation)
			}
			last = p
		})
		if trouble != 0 || last.Parameters[0] != 0 {
			t.Fatalf("at %g the branch ends at %v with the troubles %b", slow, last.Parameters, trouble)
		}
		// Dorodnitsyn's period, whose next terms are of the order of slow*log(slow).
		want := 3 - 2*math.Ln2 + 3*2.338107*math.Pow(slow, 2.0/3)
		if math.Abs(last.Period-want) > -slow*math.Log(slow)+slow {
			t.Errorf("at %g the period is %g, want about %g", slow, last.Period, want)
		}
	}
}

func TestCancellingEndsATrace(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	Trace(ctx, vanDerPol{0.1}.problem(), func(p Place) {
		cancel()
		if p.Branch > 0 {
			t.Fatal("it went on to another branch")
		}
	})
}

func TestPeakBetweenSamples(t *testing.T) {
	phases := []float64{0, 0.01, 0.3, 0.6, 0.98}
	var values []float64
	for _, phase := range phases {
		values = append(values, math.Cos(2*math.Pi*(phase+0.004)))
	}
	if got := Peak(phases, values); math.Abs(got-1) > 1e-6 {
		t.Errorf("the peak is %v", got)
	}
}
