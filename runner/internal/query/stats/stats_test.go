package stats

import (
	"math"
	"slices"
	"testing"

	"linger/internal/table"
)

// The residuals also vanish as g grows without end, which is no answer.
func TestAFitKeepsItsMinimumOverAnAsymptote(t *testing.T) {
	model := func(dst, g []float64) {
		dst[0] = (g[0] - 1.9) / (1 + g[0]*g[0])
		dst[1] = (g[0] - 2.1) / (1 + g[0]*g[0])
	}
	p := newProblem([]float64{0, 0}, model)
	if x, _ := leastSquares(p, p, []float64{1.5}); !(math.Abs(x[0]-2) < 0.02) {
		t.Errorf("g is %v, want the minimum near 2", x[0])
	}
}

func TestFoldsKeepTheDigitsOfSmallTerms(t *testing.T) {
	for name, c := range map[string]struct {
		fold Fold
		x    []float64
		want float64
	}{
		"sum":      {Sum(), []float64{1e16, 1, 1, -1e16}, 2},
		"variance": {Variance(), []float64{1e9 + 1, 1e9 + 2, 1e9 + 3}, 1},
		"median":   {Median(), []float64{9, 1, 2, 3}, 2.5},
	} {
		for _, x := range c.x {
			c.fold.Add([]int32{0}, 1, table.Batch{{x}})
		}
		if got, err := c.fold.Finish(nil); err != nil || got[0][0] != c.want {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestACurveSortsItsPointsAndHoldsItsEnds(t *testing.T) {
	c := NewCurve([]float64{3, -1, 1}, []float64{10, 0, 1})
	if got := []float64{c.At(-5), c.At(5.5), c.At(99), c.Root()}; !slices.Equal(got, []float64{-1, 2, 3, 0.5}) {
		t.Errorf("got %v", got)
	}
}

func TestASpectrumHoldsTheVariance(t *testing.T) {
	frequency, power := new(Periodogram).Density([]float64{7, 5, 3, 5}, []float64{0, 0.25, 0.5, 0.75})
	if !slices.Equal(frequency, []float64{0, 1, 2}) || !slices.Equal(power, []float64{0, 2, 0}) {
		t.Errorf("got %v at %v", power, frequency)
	}
}
