package execute

import "linger/runner/internal/plan"

// Share divides the missing trials into some shares of about equal time, none
// of them empty. The trials of a setup stay together, so that few tasks prepare it.
func (w *Work) Share(count int) [][]plan.Span {
	cost := func(s *plan.Setup) float64 { return max(s.Size.Seconds, 1e-9) }
	total := 0.0
	for _, setup := range w.run.Setups {
		for _, span := range w.missing(setup) {
			total += float64(span.To-span.From) * cost(setup)
		}
	}
	var shares [][]plan.Span
	each := total / float64(max(count, 1))
	before := 0.0
	last := -1
	for _, setup := range w.run.Setups {
		for _, span := range w.missing(setup) {
			for trial := span.From; trial < span.To; trial++ {
				if share := min(int((before+cost(setup)/2)/each), count-1); share != last || shares == nil {
					shares = append(shares, nil)
					last = share
				}
				spans := &shares[len(shares)-1]
				if len(*spans) == 0 || trial == span.From {
					*spans = append(*spans, plan.Span{Point: span.Point, From: trial})
				}
				(*spans)[len(*spans)-1].To = trial + 1
				before += cost(setup)
			}
		}
	}
	return shares
}
