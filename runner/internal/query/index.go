package query

import (
	"math"
	"slices"

	"linger/internal/table"
)

// An index numbers distinct keys in the order in which they first appear.
type index struct {
	keys  table.Batch // one row an id
	slots []int32     // open addressing: id + 1
	count int32
	first int32 // the ids before it are closed: their slots count as empty
	last  int32
}

func newIndex(width int) *index { return &index{keys: make(table.Batch, width)} }

// same is == except that a NaN equals itself.
func same(a, b float64) bool { return a == b || math.Float64bits(a) == math.Float64bits(b) }

func sameRows(columns table.Batch, a, b int) bool {
	for _, c := range columns {
		if !same(c[a], c[b]) {
			return false
		}
	}
	return true
}

func mix(h uint64, x float64) uint64 {
	if x != 0 { // either zero
		h ^= math.Float64bits(x)
	}
	h = (h ^ h>>32 + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
	return h ^ h>>32
}

func hashRow(columns table.Batch, row int) uint64 {
	var h uint64
	for _, c := range columns {
		h = mix(h, c[row])
	}
	return h
}

func (x *index) is(id int32, columns table.Batch, row int) bool {
	for k, c := range columns {
		if !same(x.keys[k][id], c[row]) {
			return false
		}
	}
	return true
}

// find returns a row's id, or -1 and the slot where it belongs. It changes nothing.
func (x *index) find(columns table.Batch, row int) (id int32, slot int) {
	if len(x.slots) == 0 {
		return -1, 0
	}
	mask := len(x.slots) - 1
	for slot = int(hashRow(columns, row)>>1) & mask; x.slots[slot] > x.first; slot = (slot + 1) & mask {
		if id := x.slots[slot] - 1; x.is(id, columns, row) {
			return id, slot
		}
	}
	return -1, slot
}

// id returns a row's id, which is new if its key is.
func (x *index) id(columns table.Batch, row int) int32 {
	if 2*int(x.count-x.first) >= len(x.slots) {
		x.slots = make([]int32, max(16, 2*len(x.slots)))
		for id := x.first; id < x.count; id++ {
			_, slot := x.find(x.keys, int(id))
			x.slots[slot] = id + 1
		}
	}
	id, slot := x.find(columns, row)
	if id < 0 {
		for k, c := range columns {
			x.keys[k] = append(x.keys[k], c[row])
		}
		id = x.count
		x.count++
		x.slots[slot] = x.count
	}
	return id
}

// assign fills ids[from:to], and appends to fresh the rows that open a group.
// Keys mostly repeat or come round in a cycle, so it tries that before it hashes.
func (x *index) assign(ids []int32, columns table.Batch, from, to int, fresh []int32) []int32 {
	for row := from; row < to; row++ {
		if len(columns) == 1 {
			key, column, next := x.keys[0], columns[0][:to], x.last+1
			for ; row < len(column) && int(next) < len(key) && next >= x.first && key[next] == column[row]; row, next = row+1, next+1 {
				ids[row] = next
			}
			x.last = next - 1
			if row == to {
				break
			}
		}
		open := x.last >= x.first && x.last < x.count
		switch next := x.last + 1; {
		case open && x.is(x.last, columns, row):
		case open && next < x.count && x.is(next, columns, row):
			x.last = next
		default:
			before := x.count
			x.last = x.id(columns, row)
			if x.count > before {
				fresh = append(fresh, int32(row))
			}
		}
		ids[row] = x.last
	}
	return fresh
}

// A rowIndex finds the rows of a table that have a key. It is safe for concurrent use.
type rowIndex struct {
	keys          *index
	order, starts []int32
}

func newRowIndex(keys table.Batch, rows int) *rowIndex {
	x, ids := newIndex(len(keys)), make([]int32, rows)
	x.assign(ids, keys, 0, rows, nil)
	order, starts := byGroup(ids, int(x.count))
	return &rowIndex{x, order, starts}
}

func (x *rowIndex) rows(keys table.Batch, row int) []int32 {
	id, _ := x.keys.find(keys, row)
	if id < 0 {
		return nil
	}
	return x.order[x.starts[id]:x.starts[id+1]]
}

// byGroup sorts rows by id, stably. Group g is order[starts[g]:starts[g+1]].
func byGroup(ids []int32, groups int) (order, starts []int32) {
	order = make([]int32, len(ids))
	starts = make([]int32, groups+1)
	for _, id := range ids {
		starts[id+1]++
	}
	for g := range groups {
		starts[g+1] += starts[g]
	}
	next := slices.Clone(starts)
	for row, id := range ids {
		order[next[id]] = int32(row)
		next[id]++
	}
	return order, starts
}

// sized returns a slice of n elements, in the memory of s if that is enough.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// grown extends s with zeros to n elements.
func grown[T any](s []T, n int) []T { return append(s, make([]T, n-len(s))...) }

func gather[T any](dst, src []T, rows []int32) []T {
	dst = sized(dst, len(rows))
	for k, row := range rows {
		dst[k] = src[row]
	}
	return dst
}

func pick(b table.Batch, columns []int) table.Batch {
	out := make(table.Batch, len(columns))
	for k, c := range columns {
		out[k] = b[c]
	}
	return out
}

// trueRows lists the rows where a condition holds; a null does not.
func trueRows(dst []int32, condition []float64) []int32 {
	dst = dst[:0]
	for row, x := range condition {
		if x != 0 && !math.IsNaN(x) {
			dst = append(dst, int32(row))
		}
	}
	return dst
}
