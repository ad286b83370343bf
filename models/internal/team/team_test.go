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
