package stats

import (
	"math"
	"testing"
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
