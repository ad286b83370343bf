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

func TestSpansCoverTheLanes(t *testing.T) {
	lanes, loads := []int{1, 15, 16, 17, 100, 4000}, []float64{0, 3, 1, 0, 2, 2}
	for parts := 1; parts < 9; parts++ {
		for _, spans := range [][][]Span{Deal(lanes, parts), Cut(lanes, loads, nil, parts)} {
			for row, n := range lanes {
				next := 0
				for part := range parts {
					s := spans[part][row]
					if s.Lo != next || s.Hi < s.Lo || !s.Empty() && s.Lo%grain != 0 {
						t.Fatalf("part %d of %d of %d lanes is %v", part, parts, n, s)
					}
					next = s.Hi
				}
				if next != n {
					t.Fatalf("%d parts of %d lanes end at %d", parts, n, next)
				}
			}
		}
	}
}

func TestACutFollowsTheLoads(t *testing.T) {
	got := Cut([]int{64, 64, 64}, []float64{1, 4, 3}, nil, 2)[0]
	if want := []Span{{0, 64}, {0, 48}, {0, 0}}; !slices.Equal(got, want) {
		t.Errorf("the first part is %v, want %v", got, want)
	}
}
