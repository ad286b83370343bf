package team

import (
	"runtime"
	"time"
)

// A team that gets less than this share of its cores, for a window, does without helpers for a pause.
const (
	leastShare = 0.7
	window     = 100 * time.Millisecond
	pause      = 10 * window
)

// A Gauge finds out whether other programs hold the cores. A team is then slower than its
// caller alone, since each waits for members that are not running. The zero value is ready.
type Gauge struct {
	size         int
	since, until time.Time
	used         time.Duration // by the process, at since
}

// Allows returns the size that a team should have, given the one that it has had since the last call, and the one offered.
func (g *Gauge) Allows(size, offered int) int {
	if offered == 1 {
		g.size = 0
		return 1
	}
	used, known := processTime()
	if !known {
		return offered
	}
	return g.allows(time.Now(), used, min(size, runtime.GOMAXPROCS(0)), offered)
}

func (g *Gauge) allows(now time.Time, used time.Duration, size, offered int) int {
	passed := now.Sub(g.since)
	if size != g.size || passed >= window {
		starved := float64(used-g.used) < leastShare*float64(size)*float64(passed)
		if size == g.size && size > 1 && starved {
			g.until = now.Add(pause)
		}
		g.size = size
		g.since = now
		g.used = used
	}
	if now.Before(g.until) {
		return 1
	}
	return offered
}
