package runner

import (
	"math"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// A collector keeps the memory of the process near its estimate. Left alone, Go
// lets the heap double, and knows nothing of a control group's limit.
//
// An estimate may be low, and a limit below what is in use would have Go collect
// without a pause. So the limit also follows what is in use, up to the machine's.
type collector struct {
	most int64 // what the process may use

	mu       sync.Mutex
	expected int64
	steers   bool
}

// steering is held by the one command that sets the limit of the process.
var steering sync.Mutex

// steer sets Go's memory limit until stop is called. It leaves alone a limit that the user or a Go program has set.
func (c *collector) steer() (stop func()) {
	if os.Getenv("GOMEMLIMIT") != "" || !steering.TryLock() {
		return func() {}
	}
	if debug.SetMemoryLimit(-1) != math.MaxInt64 {
		return steering.Unlock
	}
	c.steers = true
	c.expect(baseMemory)
	stopTicks := every(20*time.Millisecond, func() { c.expect(0) })
	return func() {
		stopTicks()
		debug.SetMemoryLimit(math.MaxInt64)
		steering.Unlock()
	}
}

// expect takes the estimated peak of some work that is about to start.
func (c *collector) expect(bytes float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expected = max(c.expected, int64(min(bytes, float64(c.most))))
	if c.steers {
		debug.SetMemoryLimit(memoryLimit(c.expected, inUse(), c.most))
	}
}

func memoryLimit(expected int64, used usage, most int64) int64 {
	const (
		program   = 40 << 20 // its code, which Go does not count
		leastRoom = 48 << 20
	)
	// A collection costs in proportion to the memory that has pointers, so that needs room for rare ones.
	room := max(leastRoom, used.live/10, min(used.pointers, used.live))
	return min(max(expected-program, used.live+used.overhead+room), max(most/10*9, leastRoom))
}

// usage is the memory of the process, in bytes.
type usage struct {
	live     int64 // what the last collection left
	pointers int64 // what a collection must scan
	overhead int64 // what Go needs beside the heap, and the gaps in it
}

func inUse() usage {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}, {Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	bytes := func(k int) int64 { return int64(samples[k].Value.Uint64()) }
	heap := bytes(3) + bytes(4) + bytes(5)
	return usage{live: bytes(0), pointers: bytes(1), overhead: bytes(2) - heap}
}

// every calls tick at an interval until stop is called, which waits for it.
func every(interval time.Duration, tick func()) (stop func()) {
	ticker := time.NewTicker(interval)
	stopped := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				tick()
			}
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		ticking.Wait()
	}
}
