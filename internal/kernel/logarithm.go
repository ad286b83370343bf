package kernel

import "math"

// splitNormal writes a positive normal x as m * 2^e, with m within a factor of
// sqrt(2) of one.
func (g *Graph) splitNormal(x Value) (m, e Value) {
	least := math.Float64bits(math.Sqrt2 / 2)
	t := g.addInt(x, g.bits(math.Float64bits(1)-least))
	e = g.plus(g.Or(g.shr(t, 52), g.Const(0x1p52)), -(0x1p52 + bias))
	return g.addInt(g.And(t, g.bits(1<<52-1)), g.bits(least)), e
}

// split is splitNormal for subnormal numbers too.
func (g *Graph) split(x Value) (m, e Value) {
	small := g.below(x, 0x1p-1022)
	m, e = g.splitNormal(g.Select(small, g.times(x, 0x1p54), x))
	return m, g.Sub(e, g.And(small, g.Const(54)))
}

// logLimits is y, a logarithm of x, put right where x is not positive and finite.
func (g *Graph) logLimits(x, y Value) Value {
	y = g.Select(g.below(x, math.Inf(1)), y, x)
	y = g.Select(g.equals(x, 0), g.Const(math.Inf(-1)), y)
	return g.Or(y, g.below(x, 0))
}

// logPlus is log(x) plus a small correction. With f = m - 1 and s = f/(m + 1),
// log(m) = 2 atanh(s), and 2s = f - s*f.
func (g *Graph) logPlus(x, correction Value) Value {
	m, e := g.split(x)
	f := g.plus(m, -1)
	s := g.Div(f, g.plus(m, 1))
	z := g.Mul(s, s)
	tail := g.FMA(s, g.FMA(z, g.poly(z, logShort), g.Neg(f)), g.FMA(e, g.Const(ln2Low), correction))
	return g.logLimits(x, g.FMA(e, g.Const(ln2High), g.Add(f, tail)))
}

func (g *Graph) log(x Value) Value { return g.logPlus(x, g.Const(0)) }

func (g *Graph) log1p(x Value) Value {
	sum, rest := g.twoSum(g.Const(1), g.atMost(x, 0x1p100))
	return g.Select(g.isTiny(x), x, g.logPlus(g.plus(x, 1), g.Div(rest, sum)))
}

// logPair is log(x) as a sum of two numbers, to about 64 bits.
func (g *Graph) logPair(x Value) (high, low Value) {
	m, e := g.split(x)
	f := g.plus(m, -1)
	d, dLow := g.twoSum(m, g.Const(1))
	s := g.Div(f, d)
	sLow := g.Div(g.FMA(g.Neg(s), dLow, g.FMA(g.Neg(s), d, f)), d)

	const twoThirds = 0x1.5555555555555p-1
	z, zLow := g.twoProduct(s, s)
	cube, cubeLow := g.twoProduct(z, s)
	cubeLow = g.FMA(zLow, s, cubeLow)
	factor, factorLow := g.twoSum(g.Const(twoThirds), g.FMA(z, g.poly(z, logLong), g.Const(2.0/3-twoThirds)))
	tail, low := g.twoProduct(cube, factor)
	low = g.FMA(cubeLow, factor, g.FMA(cube, factorLow, low))
	// The derivative of 2 atanh(s) is 2(1 + z + z^2 + ...).
	low = g.FMA(sLow, g.poly(z, []float64{2, 2, 2}), low)

	high, first := g.twoSum(g.Add(s, s), tail)
	high, second := g.twoSum(g.times(e, ln2High), high)
	return g.twoSum(high, g.FMA(e, g.Const(ln2Low), g.Add(g.Add(low, first), second)))
}

// logTimes is log(x) * (high + low), rounded well enough to be exact on powers
// of the base.
func (g *Graph) logTimes(x Value, high, low float64) Value {
	a, b := g.logPair(x)
	return g.logLimits(x, g.FMA(a, g.Const(high), g.FMA(a, g.Const(low), g.times(b, high))))
}

func (g *Graph) log2(x Value) Value {
	const high = 0x1.71547652b82fep0
	return g.logTimes(x, high, math.Log2E-high)
}

func (g *Graph) log10(x Value) Value {
	const high = 0x1.bcb7b1526e50ep-2
	return g.logTimes(x, high, math.Log10E-high)
}

// pow has the special cases of IEEE 754.
func (g *Graph) pow(x, y Value) Value {
	size, one := g.Abs(x), g.Const(1)
	high, low := g.logPair(size)
	product, rest := g.twoProduct(g.logLimits(size, high), y)
	unit := g.Or(g.equals(x, 1), g.And(g.equals(x, -1), g.Equal(y, y)))
	result := g.Select(unit, one, g.expPair(product, g.FMA(low, y, rest)))

	whole := g.Equal(g.Floor(y), y)
	odd := g.And(whole, g.Less(g.times(g.Floor(g.times(y, 0.5)), 2), y))
	result = g.Or(result, g.And(odd, g.signOf(x)))
	result = g.Or(result, g.And(g.Not(whole), g.And(g.below(x, 0), g.above(x, math.Inf(-1)))))

	// For a constant exponent these fold away everything above.
	result = g.Select(g.equals(y, 2), g.Mul(x, x), result)
	result = g.Select(g.equals(y, 1), x, result)
	return g.Select(g.equals(y, 0), one, result)
}

// The functions whose recipes stand above.
var (
	Log   = ofOne((*Graph).log)
	Log1p = ofOne((*Graph).log1p)
	Log2  = ofOne((*Graph).log2)
	Log10 = ofOne((*Graph).log10)
	Pow   = ofTwo((*Graph).pow)
)

// Polar is x*sqrt(-2*log(r)/r), which ends Marsaglia's polar method.
var Polar = ofTwo(func(g *Graph, x, r Value) Value { return g.Mul(x, g.Sqrt(g.Div(g.times(g.log(r), -2), r))) })
