package team

import "gonum.org/v1/gonum/floats"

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

// grain is the lanes that a span starts at a multiple of: whole vectors, and whole pairs of cache lines.
const grain = 16

// narrow is the lanes of a span below which its seam is a large part of it.
const narrow = 4 * overshoot

// Deal gives each part its share of every row of lanes. The spans are by part and row.
//
// Rows whose shares would be narrow are cut as little as can be: they lie end to end with the longest row whose lanes cost as much.
func Deal(lanes []int, costs, shares []float64) [][]Span {
	parts := len(shares)
	longest := map[float64]int{}
	for row, cost := range costs {
		if other, known := longest[cost]; !known || lanes[row] > lanes[other] {
			longest[cost] = row
		}
	}
	lines := make([]int, len(lanes)) // by row: the row that stands for its line
	before, total := make([]int, len(lanes)), make([]int, len(lanes))
	for row, n := range lanes {
		lines[row] = row
		if n < narrow*parts {
			lines[row] = longest[costs[row]]
		}
		before[row] = total[lines[row]]
		total[lines[row]] += n
	}
	edge := func(part, row int) int {
		at := int(floats.Sum(shares[:part])*float64(total[lines[row]])) - before[row]
		if part == parts || at >= lanes[row] {
			return lanes[row]
		}
		return min(lanes[row], (max(0, at)+grain/2)/grain*grain)
	}
	spans := make([][]Span, parts)
	for part := range spans {
		for row := range lanes {
			spans[part] = append(spans[part], Span{edge(part, row), edge(part+1, row)})
		}
	}
	return spans
}
