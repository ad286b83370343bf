package stats

import (
	"math"

	"linger/internal/table"
)

// LowerEdges gives the bin of each x, for a width. It works in decimal
// where the width allows, so that the bin of 0.3 by 0.1 is 0.3.
func LowerEdges(dst []float64, args [][]float64) error {
	const slack = 1e-9 // of a width: what rounding may have taken from a value on an edge
	width, whole, scale := math.NaN(), 0.0, 1.0
	for row, x := range args[0] {
		if w := args[1][row]; w != width {
			width = w
			whole = w
			scale = 1
			for s := 1.0; s <= 1e15; s *= 10 {
				if m := math.Round(w * s); m/s == w && m < 1e6 {
					whole, scale = m, s
					break
				}
			}
		}
		dst[row] = x
		if !table.IsNull(x) {
			dst[row] = math.Floor(x/width+slack) * whole / scale
		}
	}
	return nil
}
