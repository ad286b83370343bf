package team

import (
	"slices"
	"testing"
)

func TestSpansCoverTheLanesEvenly(t *testing.T) {
	rows := []Row{{1, 0, 0}, {15, 1, 9}, {16, 2, 0}, {17, 1, 9}, {100, 2, 0}, {4000, 1, 9}, {9000, 1, 9}, {0, 2, 0}, {0, 7, 0}}
	for parts := 1; parts < 9; parts++ {
		next := make([]int, len(rows))
		for part, spans := range Deal(rows, Even(parts)) {
			share := 0
			for row, s := range spans {
				if s.Lo != next[row] || s.Hi < s.Lo || !s.Empty() && s.Lo%grain != 0 {
					t.Fatalf("part %d of %d of %d lanes is %v", part, parts, rows[row].Lanes, s)
				}
				next[row] = s.Hi
				share += s.Hi - s.Lo
			}
			if even := 13149 / parts; share < even-3*grain || share > even+3*grain {
				t.Errorf("part %d of %d has %d lanes", part, parts, share)
			}
		}
		if !slices.EqualFunc(next, rows, func(end int, r Row) bool { return end == r.Lanes }) {
			t.Fatalf("%d parts end at %v", parts, next)
		}
	}
}

func TestOnlyRowsThatResembleEachOtherAreCutAsOne(t *testing.T) {
	got := Deal([]Row{{3200, 1, 80}, {800, 1, 80}, {800, 2, 80}, {640, 1, 0}}, Even(2))[0]
	if want := []Span{{0, 2000}, {0, 0}, {0, 400}, {0, 320}}; !slices.Equal(got, want) {
		t.Errorf("the first part is %v, want %v", got, want)
	}
	// The first row has half of the steps and three quarters of the synapses: 5/8 of the work.
	if got := Deal([]Row{{1600, 1, 30}, {1600, 1, 10}}, []float64{0.25, 0.75})[0][0]; got != (Span{0, 640}) {
		t.Errorf("a quarter of the work is %v", got)
	}
}
