package kernel

import (
	"fmt"
	"math"
	"sync"
)

// A Function is built from exact operations, so it has the same bits on every CPU.
// Each is declared beside its recipe.
//
// Results are within about two units in the last place, with these limits:
//   - exp is 0 below -708.05, so it never makes a slow subnormal number;
//   - exprel overflows where exp does;
//   - sin, cos and tan are NaN beyond 2^46, where neighbouring arguments are
//     about a degree apart;
//   - mod, which has the sign of its divisor, is NaN for quotients beyond 2^53.
//
// round takes halves away from zero. min and max are NaN if either argument is.
type Function struct {
	// It has one of the two builders.
	unary  func(*Graph, Value) Value
	binary func(*Graph, Value, Value) Value

	once   sync.Once
	kernel *Kernel
	idle   sync.Pool // of *evaluator
}

func ofOne(build func(*Graph, Value) Value) *Function        { return &Function{unary: build} }
func ofTwo(build func(*Graph, Value, Value) Value) *Function { return &Function{binary: build} }

// Arity returns the number of its arguments.
func (f *Function) Arity() int {
	if f.unary != nil {
		return 1
	}
	return 2
}

func (f *Function) expect(arguments int) {
	if arguments != f.Arity() {
		panic(fmt.Sprintf("kernel: a function of %d arguments was given %d", f.Arity(), arguments))
	}
}

// Call is a function of args.
func (g *Graph) Call(f *Function, args ...Value) Value {
	f.expect(len(args))
	if f.unary != nil {
		return f.unary(g, args[0])
	}
	return f.binary(g, args[0], args[1])
}

// poly is the polynomial with coefficients c, lowest power first.
func (g *Graph) poly(x Value, c []float64) Value {
	sum := g.Const(c[len(c)-1])
	for i := len(c) - 2; i >= 0; i-- {
		sum = g.FMA(sum, x, g.Const(c[i]))
	}
	return sum
}

// splitPoly is scale times poly, by even and odd powers, in half the latency.
func (g *Graph) splitPoly(x Value, c []float64, scale float64) Value {
	var halves [2][]float64
	for i, coefficient := range c {
		halves[i%2] = append(halves[i%2], scale*coefficient)
	}
	square := g.Mul(x, x)
	return g.FMA(g.poly(square, halves[1]), x, g.poly(square, halves[0]))
}

// atMost and atLeast clamp x, and let NaN through.
func (g *Graph) atMost(x Value, limit float64) Value  { return g.binary(opMin, g.Const(limit), x) }
func (g *Graph) atLeast(x Value, limit float64) Value { return g.binary(opMax, g.Const(limit), x) }

func (g *Graph) below(x Value, limit float64) Value { return g.Less(x, g.Const(limit)) }
func (g *Graph) above(x Value, limit float64) Value { return g.Less(g.Const(limit), x) }
func (g *Graph) equals(x Value, c float64) Value    { return g.Equal(x, g.Const(c)) }
func (g *Graph) times(x Value, c float64) Value     { return g.Mul(x, g.Const(c)) }
func (g *Graph) plus(x Value, c float64) Value      { return g.Add(x, g.Const(c)) }
func (g *Graph) signOf(x Value) Value               { return g.And(x, g.bits(signBit)) }

// withSign gives a magnitude the sign of x.
func (g *Graph) withSign(magnitude, x Value) Value { return g.Or(magnitude, g.signOf(x)) }

// nanUnless is x where ok holds; all ones is a NaN.
func (g *Graph) nanUnless(ok, x Value) Value { return g.Or(x, g.Not(ok)) }

func (g *Graph) ceil(x Value) Value { return g.Neg(g.Floor(g.Neg(x))) }

func (g *Graph) round(x Value) Value {
	return g.withSign(g.Floor(g.plus(g.Abs(x), math.Nextafter(0.5, 0))), x)
}

func (g *Graph) sign(x Value) Value {
	return g.Select(g.above(g.Abs(x), 0), g.withSign(g.Const(1), x), x)
}

func (g *Graph) min(a, b Value) Value { return g.extreme(opMin, a, b) }
func (g *Graph) max(a, b Value) Value { return g.extreme(opMax, a, b) }

// extreme makes up for opMin and opMax passing on a NaN only from their second
// operand. The check folds away for a constant b, as in max(x, 0).
func (g *Graph) extreme(o op, a, b Value) Value {
	return g.nanUnless(g.Equal(b, b), g.binary(o, b, a))
}

func (g *Graph) mod(a, b Value) Value {
	remainder := func(q Value) Value { return g.Select(g.equals(q, 0), a, g.FMA(g.Neg(q), b, a)) }
	q := g.Floor(g.Div(a, b))
	// The quotient may have been rounded up to a whole number.
	over := g.below(g.Xor(remainder(q), g.signOf(b)), 0)
	r := remainder(g.Sub(q, g.And(over, g.Const(1))))
	return g.nanUnless(g.LessEq(g.Abs(q), g.Const(0x1p53)), g.withSign(g.Abs(r), b))
}

// The functions that take an instruction or a few.
var (
	Sqrt  = ofOne((*Graph).Sqrt)
	Abs   = ofOne((*Graph).Abs)
	Floor = ofOne((*Graph).Floor)
	Ceil  = ofOne((*Graph).ceil)
	Round = ofOne((*Graph).round)
	Sign  = ofOne((*Graph).sign)
	Min   = ofTwo((*Graph).min)
	Max   = ofTwo((*Graph).max)
	Mod   = ofTwo((*Graph).mod)
)
