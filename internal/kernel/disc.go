package kernel

import "sync"

// DiscBatch is the most generators that a Disc takes at a time.
const DiscBatch = 512

// A Disc finds, for each of many SplitMix64 generators, its first point inside the unit circle. Two words make a point,
// and each becomes an odd multiple of 2^-52 between -1 and 1. The zero value is ready, and serves one goroutine.
type Disc struct {
	first, again tries
	waiting      []int32 // the generator of each lane of again
}

// tries has a point for each lane.
type tries struct {
	frame       *Frame
	state, x, r []float64
}

// tryKernel emits the lanes whose point lies outside.
var tryKernel = sync.OnceValue(func() *Kernel {
	g := NewGraph()
	state := g.Load(0)
	x, y := g.signed(g.word(state, 1)), g.signed(g.word(state, 2))
	r := g.Add(g.Mul(x, x), g.Mul(y, y))
	g.Store(0, g.addInt(state, g.bits(2*Golden%(1<<64))))
	g.Store(1, x)
	g.Store(2, r)
	g.Emit(g.LessEq(g.Const(1), r))
	return mustCompile(g, fastest())
})

func (g *Graph) signed(word Value) Value {
	return g.plus(g.plus(g.Or(g.shr(word, 12), g.Const(2)), -3), 0x1p-52)
}

func newTries() tries {
	t := tries{frame: tryKernel().NewFrame(), state: Column(DiscBatch), x: Column(DiscBatch), r: Column(DiscBatch)}
	for k, column := range [][]float64{t.state, t.x, t.r} {
		t.frame.Bind(k, column)
	}
	return t
}

// Draw advances some generators, which are given as Words. It returns the x of each point and the square of its radius, until the next call.
func (d *Disc) Draw(states []float64) (x, r []float64) {
	if d.waiting == nil {
		*d = Disc{first: newTries(), again: newTries(), waiting: make([]int32, DiscBatch)}
	}
	first, again := d.first, d.again
	copy(first.state, states)
	waiting := d.waiting[:copy(d.waiting, first.frame.Run(len(states)))]
	for len(waiting) > 0 {
		for at, k := range waiting {
			again.state[at] = first.state[k]
		}
		outside := again.frame.Run(len(waiting))
		for at, k := range waiting {
			first.state[k] = again.state[at]
			first.x[k] = again.x[at]
			first.r[k] = again.r[at]
		}
		for next, at := range outside {
			waiting[next] = waiting[at]
		}
		waiting = waiting[:len(outside)]
	}
	copy(states, first.state)
	return first.x[:len(states)], first.r[:len(states)]
}
