package team

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Span is the lanes from Lo up to, not including, Hi.
type Span struct{ Lo, Hi int }

// Empty reports whether it has no lane.
func (s Span) Empty() bool { return s.Lo >= s.Hi }

// Has reports whether a lane is in it.
func (s Span) Has(lane int) bool { return s.Lo <= lane && lane < s.Hi }

// grain is the lanes that a span starts at a multiple of: whole vectors, and whole pairs of cache lines.
const grain = 16

// Deal gives each part an equal share of every row of lanes. The spans are by part and row.
func Deal(lanes []int, parts int) [][]Span {
	return divide(lanes, parts, func(part, _ int) float64 { return float64(part) / float64(parts) })
}

// slack is how much of a part's load Cut gives up to end at a joint.
const slack = 0.3

// Cut lays the rows end to end and gives each part an equal load, so that few rows are split.
// It cuts before one of some rows, the joints, where that is nearly as even.
func Cut(lanes []int, loads []float64, joints []int, parts int) [][]Span {
	each := floats.Sum(loads) / float64(parts)
	return divide(lanes, parts, func(part, row int) float64 {
		even := each * float64(part)
		edge, off := even, slack*each
		for _, joint := range joints {
			if at := floats.Sum(loads[:joint]); math.Abs(at-even) < off {
				edge = at
				off = math.Abs(at - even)
			}
		}
		return (edge - floats.Sum(loads[:row])) / loads[row]
	})
}

// divide takes the share of a row that lies before a part.
func divide(lanes []int, parts int, before func(part, row int) float64) [][]Span {
	edge := func(part, row int) int {
		share := before(part, row)
		switch {
		case part == parts || part > 0 && share >= 1:
			return lanes[row]
		case part == 0 || !(share > 0):
			return 0
		}
		return min(lanes[row], int(share*float64(lanes[row])/grain+0.5)*grain)
	}
	spans := make([][]Span, parts)
	for part := range spans {
		for row := range lanes {
			spans[part] = append(spans[part], Span{edge(part, row), edge(part+1, row)})
		}
	}
	return spans
}
