// Package rng derives seeds from names and numbers, and draws from them.
//
// A seed is built from what a draw belongs to, never from its place in a
// sequence, so adding a trial, a point or a projection changes no other draw.
package rng

import (
	"math"
	"math/bits"

	"linger/internal/kernel"
)

// Mix returns the seed of the part of seed that has a number.
func Mix(seed, number uint64) uint64 { return Parts(seed).Of(number) }

// A Whole is a seed that is ready to give those of many parts.
type Whole uint64

// Parts does the half of Mix that does not depend on the number.
func Parts(seed uint64) Whole { return Whole(kernel.Scramble(seed + kernel.Golden)) }

// Of does the other half.
func (w Whole) Of(number uint64) uint64 { return kernel.Scramble(uint64(w) + spread(number)) }

func spread(number uint64) uint64 { return (number + 1) * 0xd1342543de82ef95 }

// Each is Of for some numbers.
func (w Whole) Each(seeds []uint64, numbers []int32) {
	for k, number := range numbers[:len(seeds)] {
		seeds[k] = uint64(w) + spread(uint64(number))
	}
	kernel.Scrambled.Apply(kernel.Words(seeds), kernel.Words(seeds))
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

// Start gives each of some streams the seed of one numbered part of a key.
func Start(streams []Stream, keys []uint64, number uint64) {
	for filled := copy(streams, []Stream{Stream(spread(number))}); filled < len(streams); filled *= 2 {
		copy(streams[filled:], streams[:filled])
	}
	kernel.Spawned.Apply(kernel.Words(streams), kernel.Words(keys), kernel.Words(streams))
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return kernel.SplitMix((*uint64)(s)) }

// Float returns a number strictly between 0 and 1.
func (s *Stream) Float() float64 { return float64((float64(int64(s.Uint64()>>12)) + 0.5) * 0x1p-52) }

// Floats fills dst with the next Floats.
func (s *Stream) Floats(dst []float64) {
	state := uint64(*s)
	for k := range dst {
		dst[k] = math.Float64frombits(state)
		state += kernel.Golden
	}
	kernel.Fraction.Apply(dst, dst)
	*s = Stream(state)
}

// Below returns a whole number from 0 to n-1.
func (s *Stream) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Normal returns a standard normal number, by Marsaglia's polar method.
func (s *Stream) Normal() float64 {
	for {
		x := float64(2*s.Float()) - 1
		y := float64(2*s.Float()) - 1
		if r := float64(x*x) + float64(y*y); r < 1 {
			return kernel.Polar.Of(x, r)
		}
	}
}

// Batch is the most streams that Normals takes at a time.
const Batch = kernel.DiscBatch

// Normals draws from many streams faster than Normal does from each. It serves one goroutine.
type Normals struct{ disc kernel.Disc }

// Draw sets each of dst to the Normal of a stream.
func (n *Normals) Draw(dst []float64, streams []Stream) {
	x, r := n.disc.Draw(kernel.Words(streams))
	kernel.Polar.Apply(x[:kernel.Padded(len(x))], x[:cap(x)], r[:cap(r)])
	copy(dst, x)
}
