package network

import (
	"math"

	"linger/internal/kernel"
)

// A number is a complex value in a kernel. A real one has no im.
type number struct {
	re, im kernel.Value
	real   bool
}

// butterflies writes Fourier transforms into a graph, as straight-line code.
type butterflies struct{ *kernel.Graph }

// root returns exp(-2 pi i k/n), with the same bits on every CPU.
func root(k, n int) (re, im float64) {
	k %= n
	if 4*k%n == 0 {
		return []float64{1, 0, -1, 0}[4*k/n], []float64{0, -1, 0, 1}[4*k/n]
	}
	angle := -2 * math.Pi * float64(k) / float64(n)
	return kernel.Cos.Of(angle), kernel.Sin.Of(angle)
}

func (g butterflies) load(column int) number {
	return number{re: g.Load(column), im: g.Load(column + 1)}
}

func (g butterflies) store(column int, x number) {
	g.Store(column, x.re)
	if x.real {
		x.im = g.Const(0)
	}
	g.Store(column+1, x.im)
}

func (g butterflies) conj(x number) number {
	if !x.real {
		x.im = g.Neg(x.im)
	}
	return x
}

func (g butterflies) times(a, b number) number {
	return number{re: g.FMA(a.re, b.re, g.Neg(g.Mul(a.im, b.im))), im: g.FMA(a.re, b.im, g.Mul(a.im, b.re))}
}

// plus returns sum + factor*x, in one operation or none.
func (g butterflies) plus(sum kernel.Value, factor float64, x kernel.Value) kernel.Value {
	switch factor {
	case 0:
		return sum
	case 1:
		return g.Add(sum, x)
	case -1:
		return g.Sub(sum, x)
	}
	return g.FMA(g.Const(factor), x, sum)
}

// turned returns sum + x*root(k, n).
func (g butterflies) turned(sum, x number, k, n int) number {
	re, im := root(k, n)
	sum.re = g.plus(sum.re, re, x.re)
	if x.real && im == 0 {
		return sum
	}
	if sum.real {
		sum.im = g.Const(0)
		sum.real = false
	}
	sum.im = g.plus(sum.im, im, x.re)
	if !x.real {
		sum.re = g.plus(sum.re, -im, x.im)
		sum.im = g.plus(sum.im, re, x.im)
	}
	return sum
}

// transform is the discrete Fourier transform, by Cooley and Tukey's decimation in time.
func (g butterflies) transform(x []number) []number {
	n, radix := len(x), 2
	if n == 1 {
		return x
	}
	for n%radix != 0 {
		radix++
	}
	out := make([]number, n)
	for phase := range radix {
		var part []number
		for k := phase; k < n; k += radix {
			part = append(part, x[k])
		}
		part = g.transform(part)
		for k := range out {
			if phase == 0 {
				out[k] = part[k%len(part)]
			} else {
				out[k] = g.turned(out[k], part[k%len(part)], phase*k, n)
			}
		}
	}
	return out
}

// inverse undoes transform, but for a factor of len(x).
func (g butterflies) inverse(x []number) []number {
	forward, out := g.transform(x), make([]number, len(x))
	for k := range out {
		out[k] = forward[(len(x)-k)%len(x)]
	}
	return out
}
