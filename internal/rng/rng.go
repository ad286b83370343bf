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
func Mix(seed, number uint64) uint64 {
	return kernel.Scramble(kernel.SplitMix(&seed) + (number+1)*0xd1342543de82ef95)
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

// Below returns a whole number from 0 to n-1.
func (s *Stream) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Normal returns a standard normal number, by Marsaglia's polar method.
func (s *Stream) Normal() float64 {
	for {
		x, y := float64(2*s.Float())-1, float64(2*s.Float())-1
		if r := float64(x*x) + float64(y*y); r < 1 {
			return x * math.Sqrt(-2*kernel.Log.Of(r)/r)
		}
	}
}
