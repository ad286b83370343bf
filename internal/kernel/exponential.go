package kernel

import "math"

const (
	// Adding rounder rounds to a whole number, and leaves it in the low bits.
	rounder = 0x1.8p52
	bias    = 1023

	// ln2High has so few bits that its product with an exponent is exact.
	ln2High = 0x1.62e42fefp-1
	ln2Low  = math.Ln2 - ln2High
)

// reduceExp splits x into k*ln2High + r, and also returns 2^(k+shift).
func (g *Graph) reduceExp(x Value, shift float64) (k, r, scale Value) {
	offset := g.Const(rounder + bias + shift)
	t := g.FMA(x, g.Const(math.Log2E), offset)
	k = g.Sub(t, offset)
	return k, g.FMA(k, g.Const(-ln2High), x), g.shl(t, 52)
}

// scaledExp is exp(x) * 2^shift. The polynomial is doubled and the scale halved
// so that the scale does not overflow before the result does.
func (g *Graph) scaledExp(x Value, shift float64) Value {
	k, r, scale := g.reduceExp(x, shift-1)
	r = g.FMA(k, g.Const(-ln2Low), r)
	two := g.Const(2)
	return g.Mul(g.FMA(g.splitPoly(r, expShort, 2), g.Mul(r, r), g.FMA(r, two, two)), scale)
}

// At the limits of the clamp the scale has the bits of zero and of infinity.
func (g *Graph) exp(x Value) Value { return g.scaledExp(g.atLeast(g.atMost(x, 710.3), -708.4), 0) }

// expm1Normal is expm1 for an x that is neither zero nor subnormal.
func (g *Graph) expm1Normal(x Value) Value {
	k, high, half := g.reduceExp(g.atLeast(g.atMost(x, 709.9), -40), -1)
	low := g.times(k, -ln2Low)
	r := g.Add(high, low)
	tail := g.FMA(g.splitPoly(r, expLong, 1), g.Mul(r, r), low)
	sum := g.FMA(half, tail, g.FMA(half, high, g.plus(half, -0.5)))
	return g.Add(sum, sum)
}

func (g *Graph) isTiny(x Value) Value { return g.below(g.Abs(x), 0x1p-60) }

func (g *Graph) expm1(x Value) Value { return g.Select(g.isTiny(x), x, g.expm1Normal(x)) }

func (g *Graph) exprel(x Value) Value {
	return g.Select(g.isTiny(x), g.Const(1), g.Div(g.expm1Normal(x), g.atMost(x, 709.9)))
}

// expPair is exp(high + low), to little more than half a unit in the last place
// and with gradual underflow.
func (g *Graph) expPair(high, low Value) Value {
	low = g.And(g.below(g.Abs(high), 750), low)
	k, exact, _ := g.reduceExp(g.atLeast(g.atMost(high, 750), -750), 0)
	r, rest := g.twoSum(exact, g.FMA(k, g.Const(-ln2Low), low))
	square, squareLow := g.twoProduct(r, g.times(r, expLong[0]))
	head, first := g.twoSum(g.Const(1), r)
	head, second := g.twoSum(head, square)
	carry := g.FMA(rest, head, g.Add(g.Add(first, second), squareLow))
	tail := g.FMA(g.poly(r, expLong[1:]), g.Mul(g.Mul(r, r), r), carry)
	power := func(n Value) Value { return g.shl(g.plus(n, rounder+bias), 52) }
	half := g.Floor(g.times(k, 0.5))
	return g.Mul(g.Mul(g.Add(head, tail), power(half)), power(g.Sub(k, half)))
}

// twoSum returns a + b and its rounding error (Knuth, TAOCP 4.2.2).
func (g *Graph) twoSum(a, b Value) (sum, rest Value) {
	sum = g.Add(a, b)
	part := g.Sub(sum, a)
	return sum, g.Add(g.Sub(a, g.Sub(sum, part)), g.Sub(b, part))
}

// twoProduct returns a * b and its rounding error.
func (g *Graph) twoProduct(a, b Value) (product, rest Value) {
	product = g.Mul(a, b)
	return product, g.FMA(a, b, g.Neg(product))
}

func (g *Graph) halfExp(size Value) Value { return g.scaledExp(g.atMost(size, 711), -1) }

func (g *Graph) sinh(x Value) Value {
	size := g.Abs(x)
	e := g.expm1(size)
	moderate := g.times(g.Add(e, g.Div(e, g.plus(e, 1))), 0.5)
	return g.withSign(g.Select(g.below(size, 40), moderate, g.halfExp(size)), x)
}

func (g *Graph) cosh(x Value) Value {
	h := g.halfExp(g.Abs(x))
	return g.Add(h, g.Div(g.Const(0.25), h))
}

func (g *Graph) tanh(x Value) Value {
	e := g.expm1(g.times(g.atMost(g.Abs(x), 20), 2))
	return g.withSign(g.Div(e, g.plus(e, 2)), x)
}

func (g *Graph) erfNear(x Value) Value { return g.FMA(x, g.poly(g.Mul(x, x), erfTail), x) }

// erfcFar is erfc from 0.5 up, in the variable of Shepherd and Laframboise
// (1981), Math. Comp. 36:249.
func (g *Graph) erfcFar(x Value) Value {
	x = g.atMost(x, 28)
	p := g.poly(g.Div(g.plus(x, -4), g.plus(x, 4)), erfcTail)
	gauss := g.expPair(g.twoProduct(g.Neg(x), x))
	return g.Div(g.FMA(p, gauss, gauss), g.FMA(x, g.Const(2), g.Const(1)))
}

func (g *Graph) erf(x Value) Value {
	size := g.Abs(x)
	return g.Select(g.below(size, 1), g.erfNear(x), g.withSign(g.Sub(g.Const(1), g.erfcFar(size)), x))
}

func (g *Graph) erfc(x Value) Value {
	size := g.Abs(x)
	far := g.erfcFar(size)
	far = g.Select(g.below(x, 0), g.Sub(g.Const(2), far), far)
	return g.Select(g.below(size, 0.5), g.Sub(g.Const(1), g.erfNear(x)), far)
}

// The functions whose recipes stand above.
var (
	Exp    = ofOne((*Graph).exp)
	Expm1  = ofOne((*Graph).expm1)
	Exprel = ofOne((*Graph).exprel)
	Sinh   = ofOne((*Graph).sinh)
	Cosh   = ofOne((*Graph).cosh)
	Tanh   = ofOne((*Graph).tanh)
	Erf    = ofOne((*Graph).erf)
	Erfc   = ofOne((*Graph).erfc)
)
