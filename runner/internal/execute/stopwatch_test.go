package execute

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestStopwatchLeavesOutTheTimeOfOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := NewStopwatch(time.Now())
		time.Sleep(time.Second) // planning
		s.count(2, 0)
		time.Sleep(time.Hour) // both tasks lie behind another experiment's
		s.count(-1, 1)
		time.Sleep(2 * time.Second) // one runs, and the other still waits
		s.count(-1, 0)
		time.Sleep(4 * time.Second)
		s.count(0, -1)
		resume := s.Wait()
		time.Sleep(time.Hour)
		resume()
		resume()
		time.Sleep(8 * time.Second) // the figure
		if got := s.Elapsed(); got != 15*time.Second {
			t.Errorf("got %v", got)
		}
	})
}
