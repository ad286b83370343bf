package setup

import (
	"context"
	"sync"

	"linger/internal/sim"
	"linger/models/internal/network"
)

// passes is how often wiring goes through a link's synapses at most: to count, place and describe them.
const passes = 3

// A meter follows the wiring of all links, in estimated seconds.
type meter struct {
	pace sim.Pace // may be nil

	mutex       sync.Mutex
	total, done float64
	finished    float64 // by the links that are whole
}

// finish counts some links as whole, however many passes they took.
func (m *meter) finish(seconds float64) {
	m.finished += seconds
	m.done = m.finished
}

// crew returns the cores for work on links that take some seconds.
func (m *meter) crew(ctx context.Context, seconds float64) network.Crew {
	crew := network.Crew{Context: ctx, Cores: 1, Did: func(float64) {}}
	if m.pace == nil || seconds == 0 {
		return crew
	}
	crew.Cores = m.pace.Cores()
	crew.Did = func(share float64) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.done += share * seconds / passes
		m.pace.Progress(m.done / m.total)
	}
	return crew
}
