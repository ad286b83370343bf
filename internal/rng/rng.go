// Package rng derives seeds from names and numbers, and draws from them.
//
// A seed is built from what a draw belongs to, never from its place in a
// sequence, so adding a trial, a point or a projection changes no other draw.
package rng

import (
	"math/bits"

	"linger/internal/kernel"
)

// Mix returns the seed of the part of seed that has a number.
func Mix(seed, number uint64) uint64 { return Parts(seed).Of(number) }

// A Whole is a seed that is ready to give those of many parts.
type Whole uint64

// Parts does the half of Mix that does not depend on the number.
func Parts(seed uint64) Whole { return Whole(kernel.SplitMix(&seed)) }

// Of does the other half.
func (w Whole) Of(number uint64) uint64 {
	return kernel.Scramble(uint64(w) + (number+1)*0xd1342543de82ef95)
}

// Named returns the seed of the part of seed that a path of names leads to.
func Named(seed uint64, names ...string) uint64 {
	for _, name := range names {
		for _, b := range []byte(name) {
			seed = Mix(seed, uint64(b))
		}
		seed = Mix(seed, 256)
	}
	return seed
}

// A Stream is a SplitMix64 generator. Convert a seed to start one.
type Stream uint64

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return kernel.SplitMix((*uint64)(s)) }

// Float returns a number strictly between 0 and 1.
func (s *Stream) Float() float64 { return float64((float64(int64(s.Uint64()>>12)) + 0.5) * 0x1p-52) }

// Floats fills dst with the next Floats.
func (s *Stream) Floats(dst []float64) {
	own := *s
	for k := range dst {
		dst[k] = own.Float()
	}
	*s = own
}

// Below returns a whole number from 0 to n-1.
func (s *Stream) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// point returns the x of a point in a square, and the square of its distance from the middle.
func (s *Stream) point() (x, r float64) {
	x = float64(2*s.Float()) - 1
	y := float64(2*s.Float()) - 1
	return x, float64(x*x) + float64(y*y)
}

// Normal returns a standard normal number, by Marsaglia's polar method.
func (s *Stream) Normal() float64 {
	for {
		if x, r := s.point(); r < 1 {
			return kernel.Polar.Of(x, r)
		}
	}
}

// Batch is the most streams that Normals takes at a time.
const Batch = 256

// Normals draws from many streams faster than Normal does from each. It serves one goroutine.
type Normals struct {
	r       [Batch]float64
	waiting [Batch + 1]uint8
}

// Draw sets each of dst to the Normal of a stream.
func (n *Normals) Draw(dst []float64, streams []Stream) {
	// Rejections are listed and not branched on, since a fifth of all tries fail.
	count := len(streams)
	for k := range count {
		n.waiting[k] = uint8(k)
	}
	for count > 0 {
		tried := count
		count = 0
		for _, k := range n.waiting[:tried] {
			x, r := streams[k].point()
			dst[k] = x
			n.r[k] = r
			n.waiting[count] = k
			count += int(r) // 1 outside the circle, as r is below 2
		}
	}
	kernel.Polar.Apply(dst, dst, n.r[:])
}
