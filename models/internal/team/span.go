package team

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
	edge := func(part, row int) int {
		if part == parts {
			return lanes[row]
		}
		return min(lanes[row], (part*lanes[row]/parts+grain/2)/grain*grain)
	}
	spans := make([][]Span, parts)
	for part := range spans {
		for row := range lanes {
			spans[part] = append(spans[part], Span{edge(part, row), edge(part+1, row)})
		}
	}
	return spans
}
