package team

import (
	"slices"
	"testing"
	"time"
)

func TestEachPartRunsOnceAJob(t *testing.T) {
	for _, size := range []int{1, 2, 3, 7} {
		crew := New(size)
		counts := make([]int, size)
		for round := range 2000 {
			crew.Do(func(part int) { counts[part]++ })
			for part, count := range counts {
				if count != round+1 {
					t.Fatalf("part %d of %d has run %d times in %d jobs", part, size, count, round+1)
				}
			}
			if round%500 == 0 {
				time.Sleep(5 * time.Millisecond) // the helpers fall asleep
			}
		}
		crew.Close()
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	crew := New(3)
	defer crew.Close()
	defer func() {
		if cause := recover(); cause != "part 2" {
			t.Errorf("recovered %v", cause)
		}
	}()
	crew.Do(func(part int) {
		if part == 2 {
			panic("part 2")
		}
	})
}

func TestSpansCoverTheLanesEvenly(t *testing.T) {
	lanes, costs := []int{1, 15, 16, 17, 100, 4000, 9000, 0}, []float64{0, 1, 2, 1, 2, 1, 1, 2}
	for parts := 1; parts < 9; parts++ {
		next := make([]int, len(lanes))
		for part, spans := range Deal(lanes, costs, Even(parts)) {
			share := 0
			for row, s := range spans {
				if s.Lo != next[row] || s.Hi < s.Lo || !s.Empty() && s.Lo%grain != 0 {
					t.Fatalf("part %d of %d of %d lanes is %v", part, parts, lanes[row], s)
				}
				next[row] = s.Hi
				share += s.Hi - s.Lo
			}
			if even := 13149 / parts; share < even-3*grain || share > even+3*grain {
				t.Errorf("part %d of %d has %d lanes", part, parts, share)
			}
		}
		if !slices.Equal(next, lanes) {
			t.Fatalf("%d parts end at %v", parts, next)
		}
	}
}

func TestOnlyANarrowRowOfALikeCostStaysWhole(t *testing.T) {
	got := Deal([]int{3200, 800, 800, 2048}, []float64{1, 1, 2, 1}, Even(2))[0]
	if want := []Span{{0, 2000}, {0, 0}, {0, 400}, {0, 1024}}; !slices.Equal(got, want) {
		t.Errorf("the first part is %v, want %v", got, want)
	}
}
