package network

import (
	"errors"
	"slices"
	"sync"
)

// A piece is the targets of some neighbouring sources.
type piece struct {
	end     int // of its sources
	targets []int32
	place   int // of its first synapse
}

// A layout gives pieces their places in the order of their sources, in whatever order the cores finish them.
type layout struct {
	mutex        sync.Mutex
	early        map[int]piece // by first source: those that wait for one before them
	next, placed int           // the first source that has no place yet, and the synapses before it
	spares       sync.Pool     // of *[]int32, since garbage beside a large network would double the heap
}

func (l *layout) spare() []int32 {
	if targets, found := l.spares.Get().(*[]int32); found {
		return *targets
	}
	return nil
}

// add appends the pieces whose places are now known, for the caller to store: none, or its own and some that have waited.
func (l *layout) add(first int, p piece, known []piece) []piece {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if first != l.next {
		l.early[first] = p
		return known
	}
	for found := true; found; p, found = l.early[l.next] {
		delete(l.early, l.next)
		p.place = l.placed
		known = append(known, p)
		l.placed += len(p.targets)
		l.next = p.end
	}
	return known
}

var errNoRoom = errors.New("there are more synapses than foreseen")

// listOnce asks for each source's targets once, if there are no more than some synapses.
func listOnce(crew Crew, shape Shape, most int, start func() func(j int) []int32) (*Synapses, error) {
	s := &Synapses{Shape: shape, Pattern: Listed, start: make([]int, shape.Sources+1)}
	s.makeRoom(most)
	order := layout{early: map[int]piece{}}
	err := crew.Each(shape.Sources, float64(most+8*shape.Sources), func() func(lo, hi int) error {
		targetsOf := start()
		var targets []int32
		var known []piece
		return func(lo, hi int) error {
			targets = targets[:0]
			for j := lo; j < hi; j++ {
				row := targetsOf(j)
				s.start[j+1] = len(row)
				targets = append(targets, row...)
			}
			known = order.add(lo, piece{end: hi, targets: targets}, known[:0])
			if len(known) == 0 {
				targets = order.spare()
			}
			for k, p := range known {
				if p.place+len(p.targets) > most {
					return errNoRoom
				}
				s.setTargets(p.place, p.targets)
				if k > 0 {
					order.spares.Put(&p.targets)
				}
			}
			return nil
		}
	})
	if errors.Is(err, errNoRoom) {
		return listTwice(crew, shape, float64(most), start)
	}
	accumulate(s.start)
	return s, err
}

// listTwice asks for each source's targets twice, to count and to place them, and so needs no memory but the result's.
func listTwice(crew Crew, shape Shape, expected float64, start func() func(j int) []int32) (*Synapses, error) {
	pass := func(take func(j int, targets []int32)) error {
		return crew.Each(shape.Sources, expected+8*float64(shape.Sources), func() func(lo, hi int) error {
			targetsOf := start()
			return func(lo, hi int) error {
				for j := lo; j < hi; j++ {
					take(j, targetsOf(j))
				}
				return nil
			}
		})
	}
	counts := make([]int, shape.Sources+1)
	if err := pass(func(j int, targets []int32) { counts[j+1] = len(targets) }); err != nil {
		return nil, err
	}
	s := newListed(shape, counts)
	return s, pass(func(j int, targets []int32) { s.setTargets(s.start[j], targets) })
}

// List returns the same synapses, each with a number and an index of its own. They must have no weights yet.
func (s *Synapses) List(crew Crew) (*Synapses, error) {
	return listTwice(crew, s.Shape, float64(s.Len()), func() func(j int) []int32 {
		var targets []int32
		return func(j int) []int32 {
			lo, hi := s.Range(j)
			targets = s.AppendTargets(targets[:0], lo, hi, 0)
			return slices.DeleteFunc(targets, func(i int32) bool { return s.NoSelf && int(i) == j })
		}
	})
}
