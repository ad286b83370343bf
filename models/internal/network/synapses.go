// Package network builds synapses and passes values through them.
//
// Storage follows structure. All-to-all and one-to-one synapses of one weight
// take none, a weight of distance alone takes one row, and sparse synapses of
// one weight take an index each, of 16 bits where that is enough.
package network

import (
	"math"
	"slices"
	"sort"

	"linger/models/internal/lane"
	"linger/models/internal/team"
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
	// Unsorted says that some source's targets do not rise, as a table may have them.
	Unsorted bool

	runs [][]Run // by source, if the synapses have delays of their own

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

// SourceOf returns the source of a listed synapse.
func (s *Synapses) SourceOf(synapse int) int { return sort.SearchInts(s.start, synapse+1) - 1 }

// Len returns how many numbers Range hands out.
func (s *Synapses) Len() int {
	_, hi := s.Range(s.Sources - 1)
	return hi
}

// AppendTargets appends offset plus the target of each synapse from lo to hi, which share a source.
func (s *Synapses) AppendTargets(dst []int32, lo, hi int, offset int32) []int32 {
	start := len(dst)
	dst = slices.Grow(dst, hi-lo)[:start+hi-lo]
	added := dst[start:]
	switch {
	case s.Pattern != Listed:
		for k := range added {
			added[k] = int32(lo%s.Targets+k) + offset
		}
	case s.wide != nil:
		lane.Widen(added, s.wide[lo:hi], offset)
	default:
		lane.Widen(added, s.narrow[lo:hi], offset)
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

// newListed makes room for synapses. counts has each source's number after a 0, and becomes their starts.
func newListed(shape Shape, counts []int) *Synapses {
	accumulate(counts)
	s := &Synapses{Shape: shape, Pattern: Listed, start: counts}
	s.makeRoom(counts[shape.Sources])
	return s
}

func (s *Synapses) makeRoom(count int) {
	if s.IndexBytes() == 4 {
		s.wide = withHugePages(make([]uint32, count))
	} else {
		s.narrow = withHugePages(make([]uint16, count))
	}
}

// setTargets gives their targets to the synapses from lo on.
func (s *Synapses) setTargets(lo int, targets []int32) {
	if s.wide != nil {
		convert(s.wide[lo:][:len(targets)], targets)
	} else {
		convert(s.narrow[lo:][:len(targets)], targets)
	}
}

func convert[To uint16 | uint32](dst []To, src []int32) {
	src = src[:len(dst)]
	k := 0
	for ; k+4 <= len(dst); k += 4 { // Go does not unroll a loop, and one this short is bound by its jump
		d, s := dst[k:k+4:k+4], src[k:k+4:k+4]
		d[0] = To(s[0])
		d[1] = To(s[1])
		d[2] = To(s[2])
		d[3] = To(s[3])
	}
	for ; k < len(dst); k++ {
		dst[k] = To(src[k])
	}
}

func (s *Synapses) setTarget(k int, i int32) {
	if s.wide != nil {
		s.wide[k] = uint32(i)
	} else {
		s.narrow[k] = uint16(i)
	}
}

// Within returns those of some synapses whose targets lie in a span. They must
// be a run, or all of a source if there are no runs, and not Unsorted.
func (s *Synapses) Within(synapses, targets team.Span) team.Span {
	switch {
	case targets.Empty() || s.Pattern == OneToOne && !targets.Has(synapses.Lo):
		return team.Span{Lo: synapses.Lo, Hi: synapses.Lo}
	case s.Pattern != Listed:
		return synapses
	case s.wide != nil:
		return within(s.wide, synapses, targets, s.Targets)
	}
	return within(s.narrow, synapses, targets, s.Targets)
}

// FetchTargets asks for the targets of some listed synapses ahead of their use.
func (s *Synapses) FetchTargets(synapses team.Span) {
	if s.wide != nil {
		team.Fetch(s.wide[synapses.Lo:synapses.Hi])
	} else {
		team.Fetch(s.narrow[synapses.Lo:synapses.Hi])
	}
}

// fetchEdges asks for the memory that Onto will most likely look at.
func (s *Synapses) fetchEdges(j int, targets team.Span) {
	const reach = 32
	lo, hi := s.Range(j)
	for _, edge := range [...]int{targets.Lo, targets.Hi} {
		if s.Pattern == Listed && 0 < edge && edge < s.Targets {
			guess := lo + (hi-lo)*edge/s.Targets
			s.FetchTargets(team.Span{Lo: max(lo, guess-reach), Hi: min(hi, guess+reach)})
		}
	}
}

// Onto is Within for all synapses of a source.
func (s *Synapses) Onto(j int, targets team.Span) team.Span {
	lo, hi := s.Range(j)
	return s.Within(team.Span{Lo: lo, Hi: hi}, targets)
}

func within[T uint16 | uint32](all []T, synapses, targets team.Span, size int) team.Span {
	out, row := synapses, all[synapses.Lo:synapses.Hi]
	if targets.Lo > 0 {
		out.Lo += search(row, targets.Lo, size)
	}
	if targets.Hi < size {
		out.Hi = synapses.Lo + search(row, targets.Hi, size)
	}
	return out
}

// search returns how many of some rising targets are below one. Targets are
// mostly spread evenly, so it starts where that would put it, and touches few cache lines.
func search[T uint16 | uint32](row []T, target, size int) int {
	lo := len(row) * target / size
	hi := lo
	for reach := 16; lo > 0 && int(row[lo-1]) >= target; reach *= 2 {
		hi = lo
		lo = max(0, lo-reach)
	}
	for reach := 16; hi < len(row) && int(row[hi]) < target; reach *= 2 {
		lo = hi
		hi = min(len(row), hi+reach)
	}
	k, _ := slices.BinarySearch(row[lo:hi], T(target))
	return lo + k
}

// Incoming lists listed synapses by target, in order of source.
type Incoming struct {
	Start    []int // those of target i run from Start[i] to Start[i+1]
	Synapses []int
	Sources  []int32
}

// IncomingBytes is what the list takes for each synapse.
const IncomingBytes = 12

// eachRow visits the synapses of each source, by the first one's number and their targets.
func (s *Synapses) eachRow(visit func(j, first int, targets []int32)) {
	var targets []int32
	for j := range s.Sources {
		lo, hi := s.Range(j)
		targets = s.AppendTargets(targets[:0], lo, hi, 0)
		visit(j, lo, targets)
	}
}

// InDegrees counts the synapses onto each target.
func (s *Synapses) InDegrees() []int {
	counts := make([]int, s.Targets)
	s.eachRow(func(_, _ int, targets []int32) {
		for _, i := range targets {
			counts[i]++
		}
	})
	return counts
}

// Incoming builds the list, given the InDegrees.
func (s *Synapses) Incoming(degrees []int) *Incoming {
	in := &Incoming{Start: append([]int{0}, degrees...), Synapses: withHugePages(make([]int, s.Len())), Sources: withHugePages(make([]int32, s.Len()))}
	accumulate(in.Start)
	next := slices.Clone(in.Start)
	s.eachRow(func(j, first int, targets []int32) {
		for k, i := range targets {
			in.Synapses[next[i]] = first + k
			in.Sources[next[i]] = int32(j)
			next[i]++
		}
	})
	return in
}

// accumulate turns counts into starts.
func accumulate(counts []int) {
	for k := 1; k < len(counts); k++ {
		counts[k] += counts[k-1]
	}
}

// EveryUnit returns the numbers below n.
func EveryUnit(n int) []int32 {
	units := make([]int32, n)
	for i := range units {
		units[i] = int32(i)
	}
	return units
}
