package network

import "slices"

// A Run is neighbouring synapses of one source that share a delay, in steps.
type Run struct{ Delay, Count int32 }

// RunBytes is the size of a Run, and RunsBytes what a source takes besides.
const (
	RunBytes  = 8
	RunsBytes = 24
)

// Mixed reports whether the synapses have delays of their own.
func (s *Synapses) Mixed() bool { return s.runs != nil }

// Runs returns a source's synapses by rising delay. They must be Mixed.
func (s *Synapses) Runs(j int) []Run { return s.runs[j] }

// LongestDelay returns that of Mixed synapses.
func (s *Synapses) LongestDelay() int {
	longest := int32(0)
	for _, runs := range s.runs {
		if len(runs) > 0 {
			longest = max(longest, runs[len(runs)-1].Delay)
		}
	}
	return int(longest)
}

// A Sorter gives sources their delays. It serves one goroutine, and several may work on different sources.
type Sorter struct {
	synapses *Synapses
	slab     []Run // what is left of it takes the next runs

	places, order []int32
	runs          []Run
	targets       []int32
}

// Mix readies listed synapses for delays of their own.
func (s *Synapses) Mix() { s.runs = make([][]Run, s.Sources) }

// Sorter returns a new one.
func (s *Synapses) Sorter() *Sorter { return &Sorter{synapses: s} }

// Sort orders a source's synapses by their delays, keeping the order of those
// that share one. It takes their targets and any weights, and stores them.
func (o *Sorter) Sort(j int, targets, delays []int32, weights []float64) {
	if len(targets) == 0 {
		return
	}
	s := o.synapses
	lo, hi := s.Range(j)
	o.rank(delays)
	o.targets = slices.Grow(o.targets[:0], len(targets))[:len(targets)]
	for k, place := range o.places {
		o.targets[place] = targets[k]
	}
	s.setTargets(lo, o.targets)
	if s.Weights != nil {
		row := s.Weights[lo:hi]
		for k, place := range o.places {
			row[place] = weights[k]
		}
	}
	const slabRuns = 1 << 12
	if len(o.runs) > len(o.slab) {
		o.slab = make([]Run, max(len(o.runs), min(slabRuns, s.Len())))
	}
	n := copy(o.slab, o.runs)
	s.runs[j] = o.slab[:n:n]
	o.slab = o.slab[n:]
}

// Places returns where the last Sort has put each synapse, among those of its source.
func (o *Sorter) Places() []int32 { return o.places }

// rank finds the place of each synapse, and the runs.
func (o *Sorter) rank(delays []int32) {
	o.places = slices.Grow(o.places[:0], len(delays))[:len(delays)]
	o.runs = o.runs[:0]
	least, most := delays[0], delays[0]
	for _, delay := range delays {
		least = min(least, delay)
		most = max(most, delay)
	}
	if width := int(most-least) + 1; width <= 64+8*len(delays) {
		o.rankByCounting(delays, least, width)
	} else {
		o.rankByComparing(delays)
	}
}

func (o *Sorter) rankByCounting(delays []int32, least int32, width int) {
	next := slices.Grow(o.order[:0], width)[:width]
	o.order = next
	clear(next)
	for _, delay := range delays {
		next[delay-least]++
	}
	placed := int32(0)
	for k, count := range next {
		next[k] = placed
		placed += count
		if count > 0 {
			o.runs = append(o.runs, Run{least + int32(k), count})
		}
	}
	for k, delay := range delays {
		o.places[k] = next[delay-least]
		next[delay-least]++
	}
}

func (o *Sorter) rankByComparing(delays []int32) {
	o.order = o.order[:0]
	for k := range delays {
		o.order = append(o.order, int32(k))
	}
	slices.SortStableFunc(o.order, func(a, b int32) int { return int(delays[a]) - int(delays[b]) })
	for place, k := range o.order {
		o.places[k] = int32(place)
		if last := len(o.runs) - 1; last >= 0 && o.runs[last].Delay == delays[k] {
			o.runs[last].Count++
		} else {
			o.runs = append(o.runs, Run{delays[k], 1})
		}
	}
}
