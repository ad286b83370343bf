package execute

import (
	"sync"
	"time"
)

// A Stopwatch takes the time of one experiment. It stands still while the
// experiment waits for something that others hold, and none of its tasks runs.
type Stopwatch struct {
	mu               sync.Mutex
	waiting, working int
	changed          time.Time
	elapsed          time.Duration // until changed
}

// NewStopwatch returns one that has run since some time.
func NewStopwatch(since time.Time) *Stopwatch { return &Stopwatch{changed: since} }

// count adds to the things that wait and to those that work, and returns the time so far.
func (s *Stopwatch) count(waiting, working int) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	if s.waiting == 0 || s.working > 0 {
		s.elapsed += now.Sub(s.changed)
	}
	s.changed = now
	s.waiting += waiting
	s.working += working
	return s.elapsed
}

// Wait says that the experiment waits for others until resume is first called.
func (s *Stopwatch) Wait() (resume func()) {
	s.count(1, 0)
	return sync.OnceFunc(func() { s.count(-1, 0) })
}

// Elapsed returns the experiment's own time.
func (s *Stopwatch) Elapsed() time.Duration { return s.count(0, 0) }
