package query

import (
	"math"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
)

// instant is the most by which equal times may differ, in seconds. It is far
// below any step, and above the rounding of sums of times of up to an hour.
const instant = 1e-12

// compareTimes turns a comparison of two times into one of their gap with 0, so
// that t == 0.1 s + 0.2 s finds the sample at 0.3 s.
func compareTimes(a, b *expr.Node) (*expr.Node, *expr.Node) {
	if !a.Unit.Matches(unit.Second) && !b.Unit.Matches(unit.Second) {
		return a, b
	}
	gap := &expr.Node{Op: expr.Func, Name: "gap", Pos: a.Pos, Args: []*expr.Node{a, b}, Fn: gaps}
	return gap, &expr.Node{Op: expr.Const, Pos: b.Pos}
}

func gaps(dst []float64, args [][]float64) error {
	for row, a := range args[0] {
		switch b := args[1][row]; {
		case math.Abs(a-b) > instant:
			dst[row] = a - b
		case table.IsNull(a) || table.IsNull(b):
			dst[row] = table.Null
		case math.IsNaN(a) || math.IsNaN(b):
			dst[row] = math.NaN()
		default:
			dst[row] = 0
		}
	}
	return nil
}
