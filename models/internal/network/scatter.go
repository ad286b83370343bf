package network

import "linger/models/internal/team"

// scatter adds an amount to the target of each synapse in a span, times its
// weight if there are weights, for one span after another. It defines the result.
func scatter[T uint16 | uint32](dst []float64, targets []T, weights []float64, spans []team.Span, amounts []float64) {
	for k, span := range spans {
		amount, row := amounts[k], targets[span.Lo:span.Hi]
		if weights == nil {
			for _, i := range row {
				dst[i] += amount
			}
			continue
		}
		for synapse, w := range weights[span.Lo:span.Hi] {
			dst[row[synapse]] += float64(amount * w)
		}
	}
}
