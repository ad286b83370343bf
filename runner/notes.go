package runner

import (
	"slices"
	"sync"
)

// notes are what an experiment has to say of its results that is no error.
// They are kept in the manifest, so results that are up to date say them too.
type notes struct {
	mu    sync.Mutex
	texts []string
}

// add may be called from several goroutines, and drops a repeat.
func (n *notes) add(text string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !slices.Contains(n.texts, text) {
		n.texts = append(n.texts, text)
	}
}

// sorted gives an order that does not depend on which run finished first.
func (n *notes) sorted() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Sorted(slices.Values(n.texts))
}

// tell passes on the notes of an experiment's results.
func (c *command) tell(r Result) {
	if r.Manifest == nil {
		return
	}
	for _, text := range r.Manifest.Notes {
		c.note("%s: %s", r.Name, text)
	}
}
