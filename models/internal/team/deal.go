package team

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// grain is the lanes that a span starts at a multiple of: whole vectors, and whole pairs of cache lines.
const grain = 16

// A Row is the lanes of a population, with the time of a step and the synapses of each.
type Row struct {
	Lanes          int
	Step, Synapses float64
}

func (r Row) resembles(other Row) bool {
	const factor = 3
	return r.Step == other.Step && r.Synapses <= factor*other.Synapses && other.Synapses <= factor*r.Synapses
}

// Deal gives each part its share of the lanes. The spans are by part and row.
//
// Each cut through a row makes a seam, so rows that resemble each other are laid end to end and cut as one.
// Others are cut each for itself, since cores meet between stepping and delivering, and must have even work in both.
func Deal(rows []Row, shares []float64) [][]Span {
	spans := make([][]Span, len(shares))
	for part := range spans {
		spans[part] = make([]Span, len(rows))
	}
	for _, line := range lines(rows) {
		loads := loadsOf(rows, line)
		for k, row := range line {
			lanes := rows[row].Lanes
			edge := func(part int) int {
				share := (floats.Sum(shares[:part]) - floats.Sum(loads[:k])) / loads[k]
				switch {
				case part == len(shares) || part > 0 && share >= 1:
					return lanes
				case part == 0 || !(share > 0):
					return 0
				}
				return min(lanes, int(share*float64(lanes)/grain+0.5)*grain)
			}
			for part := range spans {
				spans[part][row] = Span{edge(part), edge(part + 1)}
			}
		}
	}
	return spans
}

// lines groups the rows, each with the longest one that it resembles.
func lines(rows []Row) (all [][]int) {
	order := make([]int, len(rows))
	for row := range order {
		order[row] = row
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rows[b].Lanes, rows[a].Lanes) })
	for _, row := range order {
		if k := slices.IndexFunc(all, func(line []int) bool { return rows[row].resembles(rows[line[0]]) }); k >= 0 {
			all[k] = append(all[k], row)
		} else {
			all = append(all, []int{row})
		}
	}
	for _, line := range all {
		slices.Sort(line)
	}
	return all
}

// loadsOf returns each row's share of a line's work. Steps and synapses count alike, since the rates are not known.
func loadsOf(rows []Row, line []int) []float64 {
	loads := make([]float64, len(line))
	for _, cost := range []func(Row) float64{func(r Row) float64 { return r.Step }, func(r Row) float64 { return r.Synapses }} {
		work := make([]float64, len(line))
		for k, row := range line {
			work[k] = float64(rows[row].Lanes) * cmp.Or(cost(rows[row]), 1)
		}
		floats.AddScaled(loads, 0.5/floats.Sum(work), work)
	}
	return loads
}
