package team

import (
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
	lanes := []int{1, 15, 16, 17, 100, 4000}
	for parts := 1; parts < 9; parts++ {
		for row, n := range lanes {
			next := 0
			for part, spans := range Deal(lanes, parts) {
				s := spans[row]
				if s.Lo != next || s.Hi < s.Lo || !s.Empty() && s.Lo%grain != 0 || s.Hi-s.Lo > n/parts+grain {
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
