package dynamics

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// wells is dx/dt = y, dy/dt = x - x^3 - y: two stable spirals, and a saddle between them.
type wells struct{}

func (wells) Drift(dst, x []float64) {
	dst[0] = x[1]
	dst[1] = x[0] - x[0]*x[0]*x[0] - x[1]
}

func (wells) Jacobian(x []float64) *mat.Dense {
	return mat.NewDense(2, 2, []float64{0, 1, 1 - 3*x[0]*x[0], -1})
}

var square = Grid{Count: 12, Axes: []Axis{{Index: 0, Low: -1.5, High: 1.5}, {Index: 1, Low: -2, High: 2}}}

func TestFixedPointsAreFoundOnceEach(t *testing.T) {
	points := FixedPoints(t.Context(), wells{}, []float64{0, 0}, square)
	if len(points) != 3 {
		t.Fatalf("found %v, want three", points)
	}
	for k, want := range []string{"stable", "saddle", "stable"} {
		got := Stability(Modes(wells{}.Jacobian(points[k]), 2, false))
		if got != want || math.Hypot(points[k][0]-float64(k-1), points[k][1]) > 1e-9 {
			t.Errorf("point %d is %v and %s, want (%d, 0) and %s", k, points[k], got, k-1, want)
		}
	}
}

func TestModesSolveTheirEquations(t *testing.T) {
	a := wells{}.Jacobian([]float64{1, 0})
	for _, m := range Modes(a, 2, true) {
		if cmplx.Abs(m.Value*m.Value+m.Value+2) > 1e-12 || cmplx.Abs(m.Left[0]*m.Right[0]+m.Left[1]*m.Right[1]-1) > 1e-12 {
			t.Errorf("%+v is no root of z^2 + z + 2 with vectors whose product is 1", m)
		}
		for row := range 2 {
			right := complex(a.At(row, 0), 0)*m.Right[0] + complex(a.At(row, 1), 0)*m.Right[1]
			left := m.Left[0]*complex(a.At(0, row), 0) + m.Left[1]*complex(a.At(1, row), 0)
			if cmplx.Abs(right-m.Value*m.Right[row])+cmplx.Abs(left-m.Value*m.Left[row]) > 1e-12 {
				t.Errorf("%+v has vectors that are not its own", m)
			}
		}
	}
}

func TestAMatrixWithNaNHasNoModes(t *testing.T) {
	if m := Modes(mat.NewDense(2, 2, []float64{math.NaN(), 0, 0, 1}), 1, false); !cmplx.IsNaN(m[0].Value) {
		t.Errorf("got %v, want NaN", m)
	}
}

func TestNullclinesLieWhereTheDriftIsZero(t *testing.T) {
	drift := make([]float64, 2)
	for variable, branches := range Nullclines(t.Context(), wells{}, []float64{0, 0}, square) {
		if len(branches) != 1 || len(branches[0]) < square.Count {
			t.Fatalf("variable %d has the branches %v, want one across the plane", variable, branches)
		}
		for _, x := range branches[0] {
			wells{}.Drift(drift, x)
			if math.Abs(drift[variable]) > 1e-6 {
				t.Errorf("the drift of variable %d at %v is %v", variable, x, drift[variable])
			}
		}
	}
}
