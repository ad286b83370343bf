package kernel

import (
	"math"
	"unsafe"
)

type op uint8

const (
	opConst op = iota
	opLoad
	opUniform
	opAdd
	opSub
	opMul
	opDiv
	opFMA
	opSqrt
	opFloor
	opMin // a if a < b, else b
	opMax // a if a > b, else b
	opLess
	opLessEq
	opEqual
	opAnd
	opAndNot // ^a & b
	opOr
	opXor
	opSelect
	opAddInt
	opSubInt
	opMulHalf // the low 32 bits of a times those of b, which must be the same in all lanes
	opShl
	opShr
	opCount
)

var opNames = [opCount]string{
	"const", "load", "uniform", "add", "sub", "mul", "div", "fma", "sqrt", "floor", "min", "max",
	"less", "lesseq", "equal", "and", "andnot", "or", "xor", "select", "addint", "subint", "mulhalf", "shl", "shr",
}

// The signs of an opFMA.
const (
	negateProduct = 1 << iota
	negateAddend
)

const (
	signBit = 1 << 63
	allOnes = 1<<64 - 1
)

// commutes reports whether the first two operands may change places.
func (o op) commutes() bool {
	switch o {
	case opAdd, opMul, opFMA, opEqual, opAnd, opOr, opXor, opAddInt:
		return true
	}
	return false
}

// asBits views the same memory as integers.
func asBits(x []float64) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}

func maskOf(b bool) uint64 {
	if b {
		return allOnes
	}
	return 0
}

// evaluate defines the operations. Every operand, used or not, is at least as
// long as d, and may be d itself.
func evaluate(o op, imm uint64, d, a, b, c []float64) {
	a = a[:len(d)]
	b = b[:len(d)]
	c = c[:len(d)]
	switch o {
	case opAdd:
		for i := range d {
			d[i] = a[i] + b[i]
		}
	case opSub:
		for i := range d {
			d[i] = a[i] - b[i]
		}
	case opMul:
		for i := range d {
			d[i] = a[i] * b[i]
		}
	case opDiv:
		for i := range d {
			d[i] = a[i] / b[i]
		}
	case opFMA:
		// Flipping bits keeps the compiler from choosing a negated
		// instruction, which on some CPUs gives zero the other sign.
		product, addend := imm&negateProduct<<63, imm&negateAddend<<62
		for i := range d {
			d[i] = math.FMA(flip(a[i], product), b[i], flip(c[i], addend))
		}
	case opSqrt:
		for i := range d {
			d[i] = math.Sqrt(a[i])
		}
	case opFloor:
		for i := range d {
			d[i] = math.Floor(a[i])
		}
	case opMin, opMax, opLess, opLessEq, opEqual:
		compare(o, asBits(d), a, b)
	default:
		evaluateBits(o, imm, asBits(d), asBits(a), asBits(b), asBits(c))
	}
}

func flip(x float64, bits uint64) float64 { return math.Float64frombits(math.Float64bits(x) ^ bits) }

func blend(mask, a, b uint64) uint64 { return a&mask | b&^mask }

func compare(o op, d []uint64, a, b []float64) {
	a = a[:len(d)]
	b = b[:len(d)]
	switch o {
	case opMin:
		for i := range d {
			d[i] = blend(maskOf(a[i] < b[i]), math.Float64bits(a[i]), math.Float64bits(b[i]))
		}
	case opMax:
		for i := range d {
			d[i] = blend(maskOf(a[i] > b[i]), math.Float64bits(a[i]), math.Float64bits(b[i]))
		}
	case opLess:
		for i := range d {
			d[i] = maskOf(a[i] < b[i])
		}
	case opLessEq:
		for i := range d {
			d[i] = maskOf(a[i] <= b[i])
		}
	case opEqual:
		for i := range d {
			d[i] = maskOf(a[i] == b[i])
		}
	}
}

func evaluateBits(o op, imm uint64, d, a, b, c []uint64) {
	a = a[:len(d)]
	b = b[:len(d)]
	c = c[:len(d)]
	switch o {
	case opAnd:
		for i := range d {
			d[i] = a[i] & b[i]
		}
	case opAndNot:
		for i := range d {
			d[i] = b[i] &^ a[i]
		}
	case opOr:
		for i := range d {
			d[i] = a[i] | b[i]
		}
	case opXor:
		for i := range d {
			d[i] = a[i] ^ b[i]
		}
	case opSelect:
		for i := range d {
			d[i] = blend(a[i], b[i], c[i])
		}
	case opAddInt:
		for i := range d {
			d[i] = a[i] + b[i]
		}
	case opSubInt:
		for i := range d {
			d[i] = a[i] - b[i]
		}
	case opMulHalf:
		for i := range d {
			d[i] = uint64(uint32(a[i])) * uint64(uint32(b[i]))
		}
	case opShl:
		for i := range d {
			d[i] = a[i] << (imm & 63)
		}
	case opShr:
		for i := range d {
			d[i] = a[i] >> (imm & 63)
		}
	}
}
