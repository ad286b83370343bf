package stream

import (
	"cmp"
	"slices"
	"sort"

	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// A grouping numbers the open groups. The rows of a block are adjacent, and no group spans two blocks.
type grouping struct {
	blockSlots []int
	blockKey   []float64 // their values in the latest block
	index      *batch.Index
	blockOf    []int32 // of each group, as the id of the block's first group
	ids        []int32 // the group of each row
	opening    []int32
}

func (g *grouping) count() int { return g.index.Count() }

func (g *grouping) reset() {
	g.index = batch.NewIndex(len(g.index.Keys()))
	g.ids = g.ids[:0]
	g.blockOf = g.blockOf[:0]
}

// assign appends the group of each row to ids. It returns the rows that open a group, which are valid until its next call.
func (g *grouping) assign(columns, keys table.Batch, rows int) []int32 {
	before := len(g.ids)
	g.ids = slices.Grow(g.ids, rows)[:before+rows]
	g.opening = g.opening[:0]
	for from := 0; from < rows; {
		if g.count() == 0 || !g.inBlock(columns, from) {
			g.startBlock(columns, from)
		}
		to := g.blockEnd(columns, from, rows)
		g.opening = g.index.Assign(g.ids[before:], keys, from, to, g.opening)
		for len(g.blockOf) < g.count() {
			g.blockOf = append(g.blockOf, g.index.FirstOpen())
		}
		from = to
	}
	return g.opening
}

func (g *grouping) startBlock(columns table.Batch, row int) {
	g.index.Close()
	g.blockKey = g.blockKey[:0]
	for _, slot := range g.blockSlots {
		g.blockKey = append(g.blockKey, columns[slot][row])
	}
}

func (g *grouping) inBlock(columns table.Batch, row int) bool {
	for k, slot := range g.blockSlots {
		if !batch.Same(columns[slot][row], g.blockKey[k]) {
			return false
		}
	}
	return true
}

// blockEnd returns the first row that is not in the latest block.
func (g *grouping) blockEnd(columns table.Batch, from, to int) int {
	if from == to || g.inBlock(columns, to-1) {
		return to
	}
	return from + sort.Search(to-from, func(k int) bool { return !g.inBlock(columns, from+k) })
}

// order sorts the groups of each block by their keys: by value, or if a key is ranked, as its values first appear.
func (g *grouping) order(ranked func(key int) bool) []int32 {
	keys := slices.Clone(g.index.Keys())
	for k := range keys {
		if ranked(k) {
			keys[k] = g.ranks(keys[k])
		}
	}
	order := make([]int32, g.count())
	for id := range order {
		order[id] = int32(id)
	}
	slices.SortFunc(order, func(a, b int32) int {
		result := cmp.Compare(g.blockOf[a], g.blockOf[b])
		for k := 0; result == 0 && k < len(keys); k++ {
			result = cmp.Compare(keys[k][a], keys[k][b])
		}
		return cmp.Or(result, cmp.Compare(a, b))
	})
	return order
}

// ranks numbers a key's values as they first appear in each block.
func (g *grouping) ranks(key []float64) []float64 {
	seen := batch.NewIndex(1)
	column := table.Batch{key}
	ranks := make([]float64, len(key))
	for id := range ranks {
		if id > 0 && g.blockOf[id] != g.blockOf[id-1] {
			seen.Close()
		}
		ranks[id] = float64(seen.ID(column, id))
	}
	return ranks
}
