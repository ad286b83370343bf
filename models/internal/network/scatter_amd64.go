//go:build !race

package network

import (
	"unsafe"

	"linger/models/internal/team"
)

// These are scatter in assembly, since Go cannot ask for memory ahead of its use.
// They do count spans, and look ahead among all of them. weights may be nil.

//go:noescape
func scatter16(dst *float64, targets *uint16, weights *float64, spans *team.Span, amounts *float64, count, all int)

//go:noescape
func scatter32(dst *float64, targets *uint32, weights *float64, spans *team.Span, amounts *float64, count, all int)

// spansAtOnce bounds the time for which Go cannot pre-empt a call.
const spansAtOnce = 256

func scatterNarrow(dst []float64, targets []uint16, weights []float64, spans []team.Span, amounts []float64) {
	for k := 0; k < len(spans); k += spansAtOnce {
		left := len(spans) - k
		scatter16(&dst[0], unsafe.SliceData(targets), unsafe.SliceData(weights), &spans[k], &amounts[k:len(spans)][0], min(left, spansAtOnce), left)
	}
}

func scatterWide(dst []float64, targets []uint32, weights []float64, spans []team.Span, amounts []float64) {
	for k := 0; k < len(spans); k += spansAtOnce {
		left := len(spans) - k
		scatter32(&dst[0], unsafe.SliceData(targets), unsafe.SliceData(weights), &spans[k], &amounts[k:len(spans)][0], min(left, spansAtOnce), left)
	}
}
