// Package network builds synapses and passes values through them.
//
// Storage follows structure. All-to-all and one-to-one synapses of one weight
// take none, a weight of distance alone takes one row, and sparse synapses of
// one weight take an index each, of 16 bits where that is enough.
package network

import (
	"math"
	"slices"
)

// Pattern is how synapses are stored.
type Pattern uint8

// The patterns.
const (
	All Pattern = iota
	OneToOne
	Listed
)

// A Shape is the two ends of a projection.
type Shape struct {
	Sources, Targets int
	NoSelf           bool // the two are one population, and no unit reaches itself
}

// Distance returns the angle from source j to target i, in (-pi, pi], with
// each population spread evenly on a ring.
func (s Shape) Distance(i, j int) float64 {
	turn := int64(s.Sources) * int64(s.Targets)
	d := int64(i)*int64(s.Sources) - int64(j)*int64(s.Targets)
	switch {
	case 2*d > turn:
		d -= turn
	case 2*d <= -turn:
		d += turn
	}
	return 2 * math.Pi * (float64(d) / float64(turn))
}

// Synapses are the connections of a projection onto one population. Once
// built they are only read, so trials share them.
type Synapses struct {
	Shape
	Pattern Pattern

	// Listed synapses are numbered by source: those of j run from start[j] to start[j+1].
	start  []int
	narrow []uint16
	wide   []uint32

	// Weights has one weight a synapse, by source, or is nil. Under All it has
	// a zero in the place of each synapse that NoSelf leaves out.
	Weights []float64
	// Delays has each listed synapse's delay in steps, or is nil. It rises within a source.
	Delays []int32

	ring *ring
}

// Range returns the numbers of the synapses of source j.
func (s *Synapses) Range(j int) (lo, hi int) {
	switch s.Pattern {
	case All:
		return j * s.Targets, (j + 1) * s.Targets
	case OneToOne:
		return j, j + 1
	}
	return s.start[j], s.start[j+1]
}

// Len returns how many numbers Range hands out.
func (s *Synapses) Len() int {
	_, hi := s.Range(s.Sources - 1)
	return hi
}

// AppendTargets appends offset plus the target of each synapse from lo to hi, which share a source.
func (s *Synapses) AppendTargets(dst []int32, lo, hi int, offset int32) []int32 {
	switch {
	case s.Pattern != Listed:
		for k := range hi - lo {
			dst = append(dst, offset+int32(lo%s.Targets+k))
		}
	case s.wide != nil:
		for _, i := range s.wide[lo:hi] {
			dst = append(dst, offset+int32(i))
		}
	default:
		for _, i := range s.narrow[lo:hi] {
			dst = append(dst, offset+int32(i))
		}
	}
	return dst
}

// IndexBytes returns the size of a listed synapse's index.
func (s Shape) IndexBytes() int {
	if s.Targets > math.MaxUint16+1 {
		return 4
	}
	return 2
}

func newListed(shape Shape, room int) *Synapses {
	s := &Synapses{Shape: shape, Pattern: Listed, start: make([]int, 1, shape.Sources+1)}
	if shape.IndexBytes() == 4 {
		s.wide = make([]uint32, 0, room)
	} else {
		s.narrow = make([]uint16, 0, room)
	}
	return s
}

// addSource appends the next source's synapses.
func (s *Synapses) addSource(targets []int32) {
	if s.wide != nil {
		s.wide = appendIndices(s.wide, targets)
	} else {
		s.narrow = appendIndices(s.narrow, targets)
	}
	s.start = append(s.start, len(s.narrow)+len(s.wide))
}

func appendIndices[T uint16 | uint32](dst []T, targets []int32) []T {
	for _, i := range targets {
		dst = append(dst, T(i))
	}
	return dst
}

func (s *Synapses) setTarget(k int, i int32) {
	if s.wide != nil {
		s.wide[k] = uint32(i)
	} else {
		s.narrow[k] = uint16(i)
	}
}

// List returns the same synapses, each with a number and an index of its own.
// They must have no weights yet.
func (s *Synapses) List() *Synapses {
	if s.Pattern == Listed {
		return s
	}
	listed := newListed(s.Shape, s.Len())
	var targets []int32
	for j := range s.Sources {
		lo, hi := s.Range(j)
		targets = s.AppendTargets(targets[:0], lo, hi, 0)
		listed.addSource(slices.DeleteFunc(targets, func(i int32) bool { return s.NoSelf && int(i) == j }))
	}
	return listed
}

// SetDelays gives each listed synapse its delay, and reorders each source's
// synapses, with their weights, so that those of one delay stand together.
func (s *Synapses) SetDelays(delays []int32) {
	s.Delays = delays
	var order, targets, oldDelays []int32
	var oldWeights []float64
	for j := range s.Sources {
		lo, hi := s.Range(j)
		targets = s.AppendTargets(targets[:0], lo, hi, 0)
		oldDelays = append(oldDelays[:0], delays[lo:hi]...)
		order = order[:0]
		if s.Weights != nil {
			oldWeights = append(oldWeights[:0], s.Weights[lo:hi]...)
		}
		for k := range hi - lo {
			order = append(order, int32(k))
		}
		slices.SortFunc(order, func(a, b int32) int {
			if oldDelays[a] != oldDelays[b] {
				return int(oldDelays[a] - oldDelays[b])
			}
			return int(a - b)
		})
		for k, old := range order {
			s.setTarget(lo+k, targets[old])
			delays[lo+k] = oldDelays[old]
			if s.Weights != nil {
				s.Weights[lo+k] = oldWeights[old]
			}
		}
	}
}

// Incoming lists listed synapses by target, in order of source.
type Incoming struct {
	Start    []int // those of target i run from Start[i] to Start[i+1]
	Synapses []int
	Sources  []int32
}

// IncomingBytes is what the list takes for each synapse.
const IncomingBytes = 12

// Incoming builds the list.
func (s *Synapses) Incoming() *Incoming {
	in := &Incoming{Start: make([]int, s.Targets+1), Synapses: make([]int, s.Len()), Sources: make([]int32, s.Len())}
	var targets []int32
	each := func(visit func(synapse, j int, i int32)) {
		for j := range s.Sources {
			lo, hi := s.Range(j)
			targets = s.AppendTargets(targets[:0], lo, hi, 0)
			for k, i := range targets {
				visit(lo+k, j, i)
			}
		}
	}
	each(func(_, _ int, i int32) { in.Start[i+1]++ })
	next := runningTotals(in.Start)
	each(func(synapse, j int, i int32) {
		in.Synapses[next[i]] = synapse
		in.Sources[next[i]] = int32(j)
		next[i]++
	})
	return in
}

// runningTotals turns counts into starts, in place, and returns a copy.
func runningTotals(counts []int) []int {
	for k := 1; k < len(counts); k++ {
		counts[k] += counts[k-1]
	}
	return slices.Clone(counts)
}

// EveryUnit returns the numbers below n.
func EveryUnit(n int) []int32 {
	units := make([]int32, n)
	for i := range units {
		units[i] = int32(i)
	}
	return units
}
