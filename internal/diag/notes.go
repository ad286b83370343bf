package diag

import (
	"maps"
	"slices"
	"sync"
)

// Notes are what is worth telling about valid input. The zero value is empty, and it is safe for concurrent use.
type Notes struct {
	mu    sync.Mutex
	texts map[string]bool
}

// Add drops repeats.
func (n *Notes) Add(texts ...string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.texts == nil {
		n.texts = map[string]bool{}
	}
	for _, text := range texts {
		n.texts[text] = true
	}
}

// Sorted gives an order that does not depend on which goroutine came first.
func (n *Notes) Sorted() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Sorted(maps.Keys(n.texts))
}
