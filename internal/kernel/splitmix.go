package kernel

import "unsafe"

// Golden is what SplitMix adds to its state.
const Golden = 0x9e3779b97f4a7c15

// The factors of Scramble.
const (
	firstFactor  = 0xbf58476d1ce4e5b9
	secondFactor = 0x94d049bb133111eb
)

// SplitMix steps a SplitMix64 generator (Steele, Lea and Flood, 2014).
func SplitMix(state *uint64) uint64 {
	*state += Golden
	return Scramble(*state)
}

// Scramble is the finaliser of SplitMix64.
func Scramble(z uint64) uint64 {
	z = (z ^ z>>30) * firstFactor
	z = (z ^ z>>27) * secondFactor
	return z ^ z>>31
}

// Words views whole numbers as the lanes of a column.
func Words[T ~uint64](words []T) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(words))), len(words))
}

// These take Words.
var (
	// Scrambled is Scramble.
	Scrambled = ofOne((*Graph).scramble)
	// Spawned is Scramble of the sum of y and the next word of the generator x.
	Spawned = ofTwo(func(g *Graph, x, y Value) Value { return g.scramble(g.addInt(g.word(x, 1), y)) })
	// Fraction makes a generator's next word an odd multiple of 2^-53 between 0 and 1.
	Fraction = ofOne(func(g *Graph, x Value) Value { return g.plus(g.oneToTwo(g.word(x, 1)), 0x1p-53-1) })
)

// word returns the nth word of a SplitMix64 generator.
func (g *Graph) word(state Value, n uint64) Value {
	return g.scramble(g.addInt(state, g.bits(n*Golden)))
}

func (g *Graph) scramble(z Value) Value {
	z = g.timesWord(g.Xor(z, g.shr(z, 30)), firstFactor)
	z = g.timesWord(g.Xor(z, g.shr(z, 27)), secondFactor)
	return g.Xor(z, g.shr(z, 31))
}

// timesWord multiplies modulo 2^64, from halves.
func (g *Graph) timesWord(z Value, factor uint64) Value {
	across := g.addInt(g.timesHalf(g.shr(z, 32), uint32(factor)), g.timesHalf(z, uint32(factor>>32)))
	return g.addInt(g.timesHalf(z, uint32(factor)), g.shl(across, 32))
}

func (g *Graph) timesHalf(z Value, factor uint32) Value {
	return g.binary(opMulHalf, z, g.bits(uint64(factor)))
}
