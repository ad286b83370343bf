package kernel

import "math"

// Three numbers whose sum is pi/2 to about 160 bits.
const (
	halfPi1 = 0x1.921fb54442d18p0
	halfPi2 = 0x1.1a62633145c07p-54
	halfPi3 = -0x1.f1976b7ed8fbcp-110
)

// reduceAngle takes the nearest multiple of pi/2 from x, and returns the sine
// and cosine of what is left. The multiple is in the low bits of quadrant.
func (g *Graph) reduceAngle(x Value) (sin, cos, quadrant Value) {
	quadrant = g.FMA(x, g.Const(2/math.Pi), g.Const(rounder))
	k := g.plus(quadrant, -rounder)
	exact := g.FMA(k, g.Const(-halfPi1), x)
	product, rest := g.twoProduct(k, g.Const(-halfPi2))
	r, low := g.twoSum(exact, product)
	low = g.FMA(k, g.Const(-halfPi3), g.Add(low, rest))
	z := g.Mul(r, r)
	cosine := g.poly(z, cosTail)
	cos = g.plus(g.FMA(z, cosine, g.Neg(g.Mul(r, low))), 1)
	sin = g.Add(r, g.FMA(g.Mul(r, z), g.poly(z, sinTail), g.Mul(low, cos)))
	return sin, cos, quadrant
}

// isOdd is the mask of an integer's lowest bit.
func (g *Graph) isOdd(n Value) Value { return g.below(g.Or(g.shl(n, 63), g.Const(1)), 0) }

func (g *Graph) ifResolved(x, y Value) Value {
	return g.nanUnless(g.LessEq(g.Abs(x), g.Const(0x1p46)), y)
}

// turnedSin is the sine of x plus some quarter turns.
func (g *Graph) turnedSin(x Value, quarters uint64) Value {
	sin, cos, quadrant := g.reduceAngle(x)
	quadrant = g.addInt(quadrant, g.bits(quarters))
	return g.ifResolved(x, g.Xor(g.Select(g.isOdd(quadrant), cos, sin), g.signOf(g.shl(quadrant, 62))))
}

func (g *Graph) sin(x Value) Value { return g.Select(g.isTiny(x), x, g.turnedSin(x, 0)) }
func (g *Graph) cos(x Value) Value { return g.turnedSin(x, 1) }

func (g *Graph) tan(x Value) Value {
	sin, cos, quadrant := g.reduceAngle(x)
	odd := g.isOdd(quadrant)
	ratio := g.Div(g.Select(odd, g.Neg(cos), sin), g.Select(odd, sin, cos))
	return g.Select(g.isTiny(x), x, g.ifResolved(x, ratio))
}

// atan2 finds the angle from the nearest axis or diagonal.
func (g *Graph) atan2(y, x Value) Value {
	ax, ay, one := g.Abs(x), g.Abs(y), g.Const(1)
	steep := g.Less(ax, ay)
	small := g.Select(steep, ax, ay)
	large := g.Select(steep, ay, ax)
	infinite := g.And(g.equals(ax, math.Inf(1)), g.equals(ay, math.Inf(1)))
	scale := g.Select(g.above(large, 0x1p1000), g.Const(0.25), one) // keeps the sum finite
	small = g.Select(infinite, one, g.Mul(small, scale))
	large = g.Select(g.Or(infinite, g.equals(large, 0)), one, g.Mul(large, scale))

	diagonal := g.Less(large, g.Add(small, small))
	t := g.Div(g.Sub(small, g.And(diagonal, large)), g.Add(large, g.And(diagonal, small)))
	z := g.Mul(t, t)
	angle := g.FMA(g.Mul(t, z), g.poly(z, atanTail), t)

	// The result is quarters*pi/2 + angle.
	quarters := g.And(diagonal, g.Const(0.5))
	reflect := func(where Value, about float64) {
		quarters = g.Select(where, g.Sub(g.Const(about), quarters), quarters)
		angle = g.Xor(angle, g.signOf(where))
	}
	reflect(steep, 1)
	reflect(g.below(g.withSign(one, x), 0), 2)
	return g.withSign(g.FMA(quarters, g.Const(halfPi1), g.FMA(quarters, g.Const(halfPi2), angle)), y)
}

// otherLeg is sqrt(1 - x^2).
func (g *Graph) otherLeg(x Value) Value { return g.Sqrt(g.FMA(g.Neg(x), x, g.Const(1))) }

func (g *Graph) atan(x Value) Value { return g.atan2(x, g.Const(1)) }
func (g *Graph) asin(x Value) Value { return g.atan2(x, g.otherLeg(x)) }
func (g *Graph) acos(x Value) Value { return g.atan2(g.otherLeg(x), x) }

// The functions whose recipes stand above.
var (
	Sin   = ofOne((*Graph).sin)
	Cos   = ofOne((*Graph).cos)
	Tan   = ofOne((*Graph).tan)
	Asin  = ofOne((*Graph).asin)
	Acos  = ofOne((*Graph).acos)
	Atan  = ofOne((*Graph).atan)
	Atan2 = ofTwo((*Graph).atan2)
)
