package team

import (
	"testing"
	"time"
)

func TestATeamGivesWayToOtherPrograms(t *testing.T) {
	// share returns how much of ten seconds a team has its helper, if each thread gets a part of a core.
	share := func(part float64) float64 {
		var g Gauge
		var used time.Duration
		size, helped := 1, 0
		for tick := range 10_000 {
			size = g.allows(time.Unix(1, 0).Add(time.Duration(tick)*time.Millisecond), used, size, 2)
			used += time.Duration(part * float64(size) * float64(time.Millisecond))
			helped += size - 1
		}
		return float64(helped) / 10_000
	}
	if free, busy := share(0.9), share(0.5); free != 1 || busy < 0.05 || busy > 0.15 {
		t.Errorf("it has its helper for %v of the time on a free machine, and %v on a busy one", free, busy)
	}
}
