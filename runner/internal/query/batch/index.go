// Package batch numbers, finds and gathers the rows of a table.Batch.
package batch

import (
	"math"
	"slices"

	"linger/internal/table"
)

// An Index numbers distinct keys in the order in which they first appear.
type Index struct {
	keys  table.Batch // one row an id
	slots []int32     // open addressing: id + 1
	count int32
	first int32 // the ids before it are closed: their slots count as empty
	last  int32
}

// NewIndex returns an empty index of keys with so many columns.
func NewIndex(width int) *Index { return &Index{keys: make(table.Batch, width)} }

// Count returns how many ids there are.
func (x *Index) Count() int { return int(x.count) }

// Keys returns the key of each id, which the caller must not change.
func (x *Index) Keys() table.Batch { return x.keys }

// Close forgets the keys so far, so that each gets a new id if it comes again.
func (x *Index) Close() { x.first = x.count }

// FirstOpen returns the first id since Close.
func (x *Index) FirstOpen() int32 { return x.first }

// Same is == except that a NaN equals itself.
func Same(a, b float64) bool { return a == b || math.Float64bits(a) == math.Float64bits(b) }

// SameRows reports whether two rows are the Same in every column.
func SameRows(columns table.Batch, a, b int) bool {
	for _, c := range columns {
		if !Same(c[a], c[b]) {
			return false
		}
	}
	return true
}

// Mix adds a value to a hash.
func Mix(h uint64, x float64) uint64 {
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
		h = Mix(h, c[row])
	}
	return h
}

func (x *Index) is(id int32, columns table.Batch, row int) bool {
	for k, c := range columns {
		if !Same(x.keys[k][id], c[row]) {
			return false
		}
	}
	return true
}

// Find returns a row's id, or -1 and the slot where it belongs. It changes nothing.
func (x *Index) Find(columns table.Batch, row int) (id int32, slot int) {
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

// ID returns a row's id, which is new if its key is.
func (x *Index) ID(columns table.Batch, row int) int32 {
	if 2*int(x.count-x.first) >= len(x.slots) {
		x.slots = make([]int32, max(16, 2*len(x.slots)))
		for id := x.first; id < x.count; id++ {
			_, slot := x.Find(x.keys, int(id))
			x.slots[slot] = id + 1
		}
	}
	id, slot := x.Find(columns, row)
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

// Assign fills ids[from:to], and appends to fresh the rows that open a group.
// Keys mostly repeat or come round in a cycle, so it tries that before it hashes.
func (x *Index) Assign(ids []int32, columns table.Batch, from, to int, fresh []int32) []int32 {
	if len(columns) == 0 {
		return x.assignAlike(ids, from, to, fresh)
	}
	for row := from; row < to; row++ {
		if len(columns) == 1 {
			row = x.followCycle(ids, columns[0][:to], row)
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
			x.last = x.ID(columns, row)
			if x.count > before {
				fresh = append(fresh, int32(row))
			}
		}
		ids[row] = x.last
	}
	return fresh
}

// followCycle assigns rows for as long as each has the key after the last one's, and returns the first that has not.
func (x *Index) followCycle(ids []int32, column []float64, row int) int {
	key, next := x.keys[0], x.last+1
	if next < x.first {
		return row
	}
	for row < len(column) && int(next) < len(key) && key[next] == column[row] {
		ids[row] = next
		row++
		next++
	}
	x.last = next - 1
	return row
}

// assignAlike serves rows without keys, which are all one group.
func (x *Index) assignAlike(ids []int32, from, to int, fresh []int32) []int32 {
	if from < to && x.count == x.first {
		x.ID(nil, from)
		fresh = append(fresh, int32(from))
	}
	for row := from; row < to; row++ {
		ids[row] = x.first
	}
	return fresh
}

// A RowIndex finds the rows of a table that have a key. It is safe for concurrent use.
type RowIndex struct {
	keys          *Index
	order, starts []int32
}

// NewRowIndex indexes so many rows by their keys, which may have no columns.
func NewRowIndex(keys table.Batch, rows int) *RowIndex {
	x := NewIndex(len(keys))
	ids := make([]int32, rows)
	x.Assign(ids, keys, 0, rows, nil)
	order, starts := ByGroup(ids, int(x.count))
	return &RowIndex{x, order, starts}
}

// Rows lists, in order, the rows that have the key of a row of keys.
func (x *RowIndex) Rows(keys table.Batch, row int) []int32 {
	id, _ := x.keys.Find(keys, row)
	if id < 0 {
		return nil
	}
	return x.order[x.starts[id]:x.starts[id+1]]
}

// Len returns the number of rows.
func (x *RowIndex) Len() int { return len(x.order) }

// Unique reports whether no two rows have one key.
func (x *RowIndex) Unique() bool { return x.keys.Count() == len(x.order) }

// ByGroup sorts rows by id, stably. Group g is order[starts[g]:starts[g+1]].
func ByGroup(ids []int32, groups int) (order, starts []int32) {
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

// Sized returns a slice of n elements, in the memory of s if that is enough.
func Sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Grown extends s with zeros to n elements.
func Grown[T any](s []T, n int) []T { return append(s, make([]T, n-len(s))...) }

// Gather returns some rows of src, in the memory of dst if that is enough.
func Gather[T any](dst, src []T, rows []int32) []T {
	dst = Sized(dst, len(rows))
	for k, row := range rows {
		dst[k] = src[row]
	}
	return dst
}

// Pick returns some columns, without copying them.
func Pick(b table.Batch, columns []int) table.Batch {
	out := make(table.Batch, len(columns))
	for k, c := range columns {
		out[k] = b[c]
	}
	return out
}

// TrueRows lists the rows where a condition holds; a null does not.
func TrueRows(dst []int32, condition []float64) []int32 {
	dst = dst[:0]
	for row, x := range condition {
		if x != 0 && !math.IsNaN(x) {
			dst = append(dst, int32(row))
		}
	}
	return dst
}

// HashRows gives equal rows equal whole numbers.
func HashRows(dst []float64, args [][]float64) error {
	for row := range dst {
		if row > 0 && SameRows(args, row, row-1) {
			dst[row] = dst[row-1]
		} else {
			dst[row] = float64(hashRow(args, row) >> 11)
		}
	}
	return nil
}
