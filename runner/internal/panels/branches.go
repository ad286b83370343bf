package panels

import (
	"math"
	"slices"

	"linger/internal/table"
)

// withBranches returns a layer of fixed points with a group for each branch. A
// branch goes on only to the next value of x, and ends where it has no heir there.
func withBranches(t *table.Table) *table.Table {
	x, y := columnOf(t, "x"), columnOf(t, "y")
	levels := levelsOf(x)
	next := slices.Repeat([]int{-1}, len(x))
	for _, rows := range seriesOf(t) {
		atLevel := map[float64][]int{}
		for _, row := range rows {
			atLevel[x[row]] = append(atLevel[x[row]], row)
		}
		for k := 1; k < len(levels); k++ {
			link(atLevel[levels[k-1]], atLevel[levels[k]], y, next)
		}
	}
	group := slices.Repeat([]float64{-1}, len(x))
	for _, rows := range chains(next) {
		branch := rows[0]
		for k, row := range rows {
			if k > 0 && jumpsTo(k, rows, y) {
				branch = row
			}
			group[row] = float64(branch)
		}
	}
	return withColumn(t, table.Field{Name: "group"}, group)
}

// link pairs the fixed points at two neighbouring values of x: in their order
// if they are as many, and otherwise those that are each other's nearest.
func link(from, to []int, y []float64, next []int) {
	nearest := func(row int, among []int) int {
		best := among[0]
		for _, other := range among {
			if math.Abs(y[other]-y[row]) < math.Abs(y[best]-y[row]) {
				best = other
			}
		}
		return best
	}
	for k, row := range from {
		switch {
		case len(to) == len(from):
			next[row] = to[k]
		case len(to) > 0 && nearest(nearest(row, to), from) == row:
			next[row] = nearest(row, to)
		}
	}
}

// chains follows the links from each row that none leads to.
func chains(next []int) (all [][]int) {
	isHeir := make([]bool, len(next))
	for _, row := range next {
		if row >= 0 {
			isHeir[row] = true
		}
	}
	for first := range next {
		var rows []int
		for row := first; row >= 0 && !isHeir[first]; row = next[row] {
			rows = append(rows, row)
		}
		if rows != nil {
			all = append(all, rows)
		}
	}
	return all
}

// jumpsTo reports whether the step to rows[k] is far larger than those beside
// it, as from one branch to another. The last step to a fold is at most 2.4 times the one before.
func jumpsTo(k int, rows []int, y []float64) bool {
	const ratio, rounding = 4, 1e-6
	step := func(to int) float64 {
		if to < 1 || to >= len(rows) {
			return 0
		}
		return math.Abs(y[rows[to]] - y[rows[to-1]])
	}
	return len(rows) > 2 && step(k) > ratio*max(step(k-1), step(k+1))+rounding*max(1e-3, math.Abs(y[rows[k]]))
}
