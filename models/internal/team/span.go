package team

// A Span is the lanes from Lo up to, not including, Hi.
type Span struct{ Lo, Hi int }

// Empty reports whether it has no lane.
func (s Span) Empty() bool { return s.Lo >= s.Hi }

// Has reports whether a lane is in it.
func (s Span) Has(lane int) bool { return s.Lo <= lane && lane < s.Hi }

// overshoot is how many lanes a CPU fetches past those that it is reading in order.
const overshoot = 128

// Seam returns the first lanes of a span, which the core with the span before it keeps taking away, and the rest.
func (s Span) Seam() (seam, rest Span) {
	edge := s.Lo
	if s.Lo > 0 {
		edge = min(s.Hi, s.Lo+overshoot)
	}
	return Span{s.Lo, edge}, Span{edge, s.Hi}
}
