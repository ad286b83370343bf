package network

import (
	"context"
	"sync"

	"linger/internal/sim"
)

// passes is how often wiring goes through a link's synapses at most: to count, place and describe them.
const passes = 3

// A Meter follows the wiring of all links, in estimated seconds.
type Meter struct {
	Pace  sim.Pace // may be nil
	Total float64

	mutex    sync.Mutex
	done     float64
	finished float64 // by the links that are whole
}

// Finish counts some links as whole, however many passes they took.
func (m *Meter) Finish(seconds float64) {
	m.finished += seconds
	m.done = m.finished
}

// Crew returns the cores for work on links that take some seconds.
func (m *Meter) Crew(ctx context.Context, seconds float64) Crew {
	crew := Crew{Context: ctx, Cores: 1, Did: func(float64) {}}
	if m.Pace == nil || seconds == 0 {
		return crew
	}
	crew.Cores = m.Pace.Cores()
	crew.Did = func(share float64) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.done += share * seconds / passes
		m.Pace.Progress(m.done / m.Total)
	}
	return crew
}
