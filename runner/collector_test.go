package runner

import (
	"math"
	"runtime/debug"
	"testing"
)

func TestTheMemoryLimitFollowsTheEstimateAndWhatIsInUse(t *testing.T) {
	const MB = 1 << 20
	for name, c := range map[string]struct {
		expected, most int64
		used           usage
		low, high      int64
	}{
		"a right estimate":  {500 * MB, 8000 * MB, usage{live: 350 * MB}, 450 * MB, 500 * MB},
		"a low estimate":    {100 * MB, 8000 * MB, usage{live: 1000 * MB}, 1050 * MB, 1200 * MB},
		"many pointers":     {100 * MB, 8000 * MB, usage{live: 1000 * MB, pointers: 900 * MB}, 1800 * MB, 2000 * MB},
		"a machine's limit": {100 * MB, 1200 * MB, usage{live: 1000 * MB, pointers: 900 * MB}, 1000 * MB, 1150 * MB},
	} {
		if got := memoryLimit(c.expected, c.used, c.most); got < c.low || got > c.high {
			t.Errorf("%s gives a limit of %d MB", name, got/MB)
		}
	}
}

func TestOnlyAnAbsentMemoryLimitIsSet(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	const none, theirs = math.MaxInt64, 1 << 40
	for _, c := range []struct {
		variable string
		before   int64
		steered  bool
	}{{"", none, true}, {"off", none, false}, {"", theirs, false}} {
		t.Setenv("GOMEMLIMIT", c.variable)
		debug.SetMemoryLimit(c.before)
		stop := (&collector{most: 1 << 32}).steer()
		during := debug.SetMemoryLimit(-1)
		stop()
		if after := debug.SetMemoryLimit(-1); (during != c.before) != c.steered || after != c.before {
			t.Errorf("%+v: the limit is %d during a run, and %d after it", c, during, after)
		}
	}
}
