package kernel

import "math"

// Normals draws standard normal numbers, one stream a lane. It is not safe for
// concurrent use.
type Normals struct {
	backend Backend
	streams streams
	frame   *Frame
	pair    [2][]float64
	next    int
}

// boxMuller makes two normals from two words (Box and Muller, 1958). The
// radius has 52 random bits, so it reaches 8.49, and the polynomials are good
// to about 1e-11.
var boxMuller = sharedKernel{build: func(g *Graph) {
	words := g.draw(2)
	m, e := g.splitNormal(g.Sub(g.Const(2), g.oneToTwo(words[0])))
	s := g.Div(g.plus(m, -1), g.plus(m, 1))
	radius := g.Sqrt(g.FMA(s, g.poly(g.Mul(s, s), noiseLog), g.times(e, -2*math.Ln2)))
	// Doubling an angle within 45 degrees of zero covers half of the circle,
	// and a random sign the other half.
	radius = g.Xor(radius, g.shl(words[1], 63))
	a := g.plus(g.oneToTwo(words[1]), -1.5)
	z := g.Mul(a, a)
	sin := g.Mul(a, g.poly(z, noiseSin))
	cos := g.poly(z, noiseCos) // both times sqrt(2)
	g.Store(stateColumns, g.Mul(radius, g.FMA(g.Neg(sin), sin, g.Const(1))))
	g.Store(stateColumns+1, g.Mul(radius, g.Mul(sin, cos)))
}}

// NewNormals returns one stream a seed. A stream depends on its seed alone.
func NewNormals(b Backend, seeds []uint64) *Normals {
	n := &Normals{backend: b, streams: newStreams(seeds), pair: [2][]float64{Column(len(seeds)), Column(len(seeds))}}
	n.frame = n.streams.frame(boxMuller.on(b), n.pair[:]...)
	return n
}

// Next returns the next number of each lane. The slice is padded like a
// [Column] and valid until the next call, which may return other memory.
func (n *Normals) Next() []float64 {
	out := n.pair[n.next]
	if n.next == 0 {
		n.streams.run(n.frame, 2)
	}
	n.next ^= 1
	return out
}

// State returns the columns that hold each lane's generator and its spare number. They may be written.
func (n *Normals) State() [][]float64 { return append(n.streams.state[:], n.pair[1]) }

// Seek makes the next number the one after some others, given the State that followed those.
func (n *Normals) Seek(drawn int) {
	n.next = drawn % 2
	n.streams.counter = warmUp + uint64(drawn+n.next)
}

// Part returns the streams of some lanes, from a multiple of Block. They draw into
// the same memory, so that parts can draw at once, and Column then has all their numbers.
func (n *Normals) Part(lo, hi int) *Normals {
	part := &Normals{backend: n.backend, streams: n.streams.part(lo, hi), pair: [2][]float64{n.pair[0][lo:hi], n.pair[1][lo:hi]}, next: n.next}
	part.frame = part.streams.frame(boxMuller.on(n.backend), part.pair[:]...)
	return part
}

// Column returns where the number after some others is drawn into.
func (n *Normals) Column(drawn int) []float64 { return n.pair[drawn%2] }
