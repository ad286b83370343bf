package batch

import (
	"math"
	"slices"
	"testing"

	"linger/internal/table"
)

func TestKeysAreNumberedAsTheyFirstAppear(t *testing.T) {
	keys := table.Batch{{5, 7, 5, 7, math.NaN(), 0, math.NaN(), math.Copysign(0, -1), 5, 5}}
	x := NewIndex(1)
	ids := make([]int32, keys.Rows())
	fresh := x.Assign(ids, keys, 0, 8, nil)
	x.Close()
	fresh = x.Assign(ids, keys, 8, 10, fresh)
	if !slices.Equal(ids, []int32{0, 1, 0, 1, 2, 3, 2, 3, 4, 4}) || !slices.Equal(fresh, []int32{0, 1, 4, 5, 8}) {
		t.Errorf("ids %v, opened by the rows %v", ids, fresh)
	}
}

func TestRowsAreFoundInOrder(t *testing.T) {
	x := NewRowIndex(table.Batch{{1, 2, 1, 1}, {0, 0, 3, 0}}, 4)
	asked := table.Batch{{1, 2}, {0, 3}}
	if got := x.Rows(asked, 0); !slices.Equal(got, []int32{0, 3}) || x.Rows(asked, 1) != nil || x.Unique() {
		t.Errorf("found %v and %v", got, x.Rows(asked, 1))
	}
	if got := NewRowIndex(nil, 3).Rows(nil, 0); len(got) != 3 {
		t.Errorf("without keys, found %v", got)
	}
}
