package kernel

import (
	"math"
	"math/bits"
	"sync"
)

// The columns of a kernel that draws random numbers.
const (
	columnA = iota
	columnB
	columnC
	stateColumns
)

// streams holds one SFC64 generator a lane (Doty-Humphrey, PractRand). All lanes
// draw in step, so they share the counter, as uniform 0.
type streams struct {
	state   [stateColumns][]float64
	counter uint64
}

// warmUp is how many words a new generator drops.
const warmUp = 12

func newStreams(seeds []uint64) streams {
	s := streams{counter: warmUp}
	for i := range s.state {
		s.state[i] = Column(len(seeds))
	}
	for lane, seed := range seeds {
		a := SplitMix(&seed)
		b := SplitMix(&seed)
		c := SplitMix(&seed)
		for counter := range uint64(warmUp) {
			a, b, c = b^b>>11, c+c<<3, bits.RotateLeft64(c, 24)+a+b+counter
		}
		for i, word := range [stateColumns]uint64{a, b, c} {
			s.state[i][lane] = math.Float64frombits(word)
		}
	}
	return s
}

// run runs a frame of s whose graph draws the given number of words.
func (s *streams) run(f *Frame, words uint64) []int32 {
	f.SetUniform(0, math.Float64frombits(s.counter))
	s.counter += words
	return f.Run(len(s.state[0]))
}

// frame returns a frame of k that draws from s, with more columns after the state.
func (s *streams) frame(k *Kernel, more ...[]float64) *Frame {
	f := k.NewFrame()
	for i, column := range append(s.state[:], more...) {
		f.Bind(i, column)
	}
	return f
}

// draw returns the next n words of each lane's generator. A graph draws once.
func (g *Graph) draw(n int) []Value {
	a := g.Load(columnA)
	b := g.Load(columnB)
	c := g.Load(columnC)
	counter := g.Uniform(0)
	words := make([]Value, n)
	for i := range words {
		words[i] = g.addInt(g.addInt(a, b), counter)
		a, b, c = g.Xor(b, g.shr(b, 11)), g.addInt(c, g.shl(c, 3)), g.addInt(g.Or(g.shl(c, 24), g.shr(c, 40)), words[i])
		counter = g.addInt(counter, g.bits(1))
	}
	for column, v := range [stateColumns]Value{a, b, c} {
		g.Store(column, v)
	}
	return words
}

// oneToTwo makes a word's top 52 bits a uniform number in [1, 2).
func (g *Graph) oneToTwo(word Value) Value { return g.Or(g.shr(word, 12), g.Const(1)) }

// A sharedKernel is compiled once for each back end that asks for it.
type sharedKernel struct {
	build    func(*Graph)
	mutex    sync.Mutex
	compiled map[Backend]*Kernel
}

func (s *sharedKernel) on(b Backend) *Kernel {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.compiled == nil {
		s.compiled = map[Backend]*Kernel{}
	}
	if s.compiled[b] == nil {
		g := NewGraph()
		s.build(g)
		s.compiled[b] = mustCompile(g, b)
	}
	return s.compiled[b]
}

// part returns the generators of some lanes. They share memory with s, and have a counter of their own.
func (s *streams) part(lo, hi int) streams {
	part := streams{counter: s.counter}
	for i, column := range s.state {
		part.state[i] = column[lo:hi]
	}
	return part
}
