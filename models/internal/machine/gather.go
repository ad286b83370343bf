package machine

import (
	"linger/internal/kernel"
	"linger/models/internal/lane"
	"linger/models/internal/sym"
)

// A Gatherer computes a gather's outputs.
type Gatherer struct {
	*running
	m       *Machine
	scratch [][]float64
	room    int
}

// Gatherer returns a new one for a gather. It serves one goroutine.
func (m *Machine) Gatherer(id GatherID) *Gatherer {
	s := m.gathers[id]
	return &Gatherer{m: m, running: m.start(s, sym.Step), scratch: make([][]float64, len(s.columns))}
}

// Given makes room for n lanes, and returns the columns of the given leaves to be filled.
func (g *Gatherer) Given(n int) [][]float64 {
	if n > g.room {
		g.room = 2 * n
		for k := range g.scratch {
			g.scratch[k] = kernel.Column(g.room)
		}
		g.Reclaim()
	}
	return g.scratch[:len(g.given)]
}

// Gathers reports whether it reads any column of the machine.
func (g *Gatherer) Gathers() bool { return len(g.scratch) > len(g.given)+g.outputs }

// Run returns the outputs for some lanes: at least that many values of each, valid until the next call.
func (g *Gatherer) Run(lanes []int32) [][]float64 {
	g.Given(len(lanes))
	first := len(g.scratch) - g.outputs
	size := int32(g.m.Sizes[g.domain])
	for k := len(g.given); k < first; k++ {
		n := g.columns[k]
		dst, src := g.scratch[k][:len(lanes)], g.m.columns[n.ID]
		if n.Domain == g.domain {
			lane.Pick(dst, src, lanes)
			continue
		}
		for at, place := range lanes {
			dst[at] = src[place/size]
		}
	}
	g.m.refresh(g.running)
	g.frame.Run(len(lanes))
	return g.scratch[first:]
}

// Lend has the runs until Reclaim read a given leaf from a column, in place of its own. They must be of whole Blocks.
func (g *Gatherer) Lend(given int, column []float64) { g.frame.Bind(given, column) }

// LendOutput does that for an output, which may be the column of a given leaf.
func (g *Gatherer) LendOutput(output int, column []float64) {
	g.frame.Bind(len(g.scratch)-g.outputs+output, column)
}

// LendAhead does it for one of the columns that it fetches.
func (g *Gatherer) LendAhead(k int, column []float64) { g.frame.Bind(len(g.scratch)+k, column) }

// Reclaim returns to its own columns.
func (g *Gatherer) Reclaim() {
	for k, column := range g.scratch {
		g.frame.Bind(k, column)
	}
	for k := range g.ahead {
		g.LendAhead(k, g.scratch[0])
	}
}
