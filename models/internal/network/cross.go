package network

import (
	"linger/models/internal/lane"
	"linger/models/internal/team"
)

// These serve listed synapses that have a column of values, by their numbers.

// FromSources gives each synapse of some sources the value of its source.
func (s *Synapses) FromSources(dst []float64, sources team.Span, src []float64) {
	for j := sources.Lo; j < sources.Hi; j++ {
		x, row := src[j], dst[s.start[j]:s.start[j+1]]
		for k := range row {
			row[k] = x
		}
	}
}

// FromTargets gives each synapse of some sources the value of its target.
func (s *Synapses) FromTargets(dst []float64, sources team.Span, src []float64) {
	const atOnce = 1 << 20 // Go cannot pre-empt a Pick
	for lo, end := s.start[sources.Lo], s.start[sources.Hi]; lo < end; lo += atOnce {
		hi := min(lo+atOnce, end)
		if s.wide != nil {
			lane.Pick(dst[lo:hi], src, s.wide[lo:hi])
		} else {
			lane.Pick(dst[lo:hi], src, s.narrow[lo:hi])
		}
	}
}

// OntoTargets sets some targets to the sum over their synapses, in the order of the sources.
func (t *Transmitter) OntoTargets(dst []float64, targets team.Span, src []float64) {
	for len(t.ones) < t.Sources {
		t.ones = append(t.ones, 1)
	}
	clear(dst[targets.Lo:targets.Hi])
	if len(src) > 0 {
		t.Scatter(dst, t.Rows(targets), t.ones, src)
	}
}
