package stream

import (
	"cmp"
	"slices"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
)

func (s *Stream) emitSpectra() {
	rowsOf := s.partial.folds[slices.Index(s.Steps, s.Spectrum)].(*stats.Holder).Split()
	keys := s.evalAll(&s.groups, s.Outputs...)
	out := make(table.Batch, len(keys)+2)
	var p stats.Periodogram
	for _, g := range s.groupOrder() {
		rows := rowsOf(int(g))
		if s.err != nil || rows.Rows() < 2 {
			continue
		}
		frequency, power := p.Density(rows[0], rows[1])
		if frequency == nil {
			s.err = diag.Errorf(s.Pos, "%s needs evenly spaced samples, as many in each trial, for its spectrum", s.What).
				Hint("add unit to by, or bin the samples in an earlier analysis")
			return
		}
		for k, key := range keys {
			out[k] = batch.Sized(out[k], len(power))
			for row := range power {
				out[k][row] = key[g]
			}
		}
		out[len(keys)] = frequency
		out[len(keys)+1] = power
		s.err = cmp.Or(s.yield(out), s.Limits.Context.Err())
	}
}
