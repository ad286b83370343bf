package network

import "linger/internal/kernel"

// A fourier convolves real sequences of length rows*columns by Bailey's
// four-step FFT. Each short transform is one kernel, whose lanes run across
// the other side of the matrix. It is not gonum's FFT, which is scalar and
// whose bits depend on the CPU.
type fourier struct {
	rows, columns int
	kept          int // the frequencies along a column that real input needs
	twiddles      [][]float64

	// down and up transform the columns. across transforms the rows, and filter
	// also multiplies by a spectrum and transforms back.
	down, across, filter, up *kernel.Kernel
}

// smooth reports whether n has only small prime factors.
func smooth(n int) bool {
	for _, p := range []int{2, 3, 5, 7} {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

func (k *Kernels) fourier(n int) (*fourier, error) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if f := k.fouriers[n]; f != nil {
		return f, nil
	}
	f := &fourier{columns: 1}
	for c := 1; c*c <= n; c++ {
		if n%c == 0 {
			f.columns = c
		}
	}
	f.rows = n / f.columns
	f.kept = f.rows/2 + 1
	f.twiddles = matrix(2*f.columns, f.kept)
	for c := range f.columns {
		for r := range f.kept {
			f.twiddles[2*c][r], f.twiddles[2*c+1][r] = root(c*r, n)
		}
	}
	for to, g := range map[**kernel.Kernel]butterflies{&f.down: f.downward(), &f.across: f.sideways(false), &f.filter: f.sideways(true), &f.up: f.upward()} {
		var err error
		if *to, err = kernel.Compile(g.Graph, k.backend); err != nil {
			return nil, err
		}
	}
	k.fouriers[n] = f
	return f, nil
}

func (f *fourier) downward() butterflies {
	g := butterflies{kernel.NewGraph()}
	x := make([]number, f.rows)
	for r := range x {
		x[r] = number{re: g.Load(2*f.kept + r), real: true}
	}
	for r, y := range g.transform(x)[:f.kept] {
		g.store(2*r, y)
	}
	return g
}

func (f *fourier) sideways(filter bool) butterflies {
	g := butterflies{kernel.NewGraph()}
	x := make([]number, f.columns)
	twiddle := func(c int) number { return g.load(2 * (f.columns + c)) }
	for c := range x {
		x[c] = g.times(g.load(2*c), twiddle(c))
	}
	x = g.transform(x)
	if filter {
		for c := range x {
			x[c] = g.times(x[c], g.load(2*(2*f.columns+c)))
		}
		x = g.inverse(x)
		for c := range x {
			x[c] = g.times(x[c], g.conj(twiddle(c)))
		}
	}
	for c, y := range x {
		g.store(2*c, y)
	}
	return g
}

func (f *fourier) upward() butterflies {
	g := butterflies{kernel.NewGraph()}
	x := make([]number, f.rows)
	for r := range x {
		if r < f.kept {
			x[r] = g.load(2 * r)
		} else {
			x[r] = g.conj(x[f.rows-r])
		}
	}
	for r, y := range g.inverse(x) {
		g.Store(2*f.kept+r, y.re)
	}
	return g
}

// matrix returns padded rows that lie one after another; the first can be extended over all.
func matrix(rows, columns int) [][]float64 {
	all := kernel.Column(rows * kernel.Padded(columns))
	out := make([][]float64, rows)
	for r := range out {
		out[r] = all[r*kernel.Padded(columns):][:columns]
	}
	return out
}

func whole(m [][]float64) []float64 { return m[0][:cap(m[0])] }

// A convolver is one goroutine's memory for a fourier.
type convolver struct {
	*fourier
	in, out           []float64 // by place
	wide, tall        [][]float64
	first, side, last *kernel.Frame
}

// place returns where element k of a sequence stands.
func (f *fourier) place(k int) int { return k/f.columns*kernel.Padded(f.columns) + k%f.columns }

func frame(k *kernel.Kernel, matrices ...[][]float64) *kernel.Frame {
	f, column := k.NewFrame(), 0
	for _, m := range matrices {
		for _, row := range m {
			f.Bind(column, row)
			column++
		}
	}
	return f
}

func (f *fourier) convolver(side *kernel.Kernel, spectrum [][]float64) *convolver {
	in := matrix(f.rows, f.columns)
	out := matrix(f.rows, f.columns)
	c := &convolver{fourier: f, in: whole(in), out: whole(out), wide: matrix(2*f.kept, f.columns), tall: matrix(2*f.columns, f.kept)}
	c.first = frame(f.down, c.wide, in)
	c.side = frame(side, c.tall, f.twiddles, spectrum)
	c.last = frame(f.up, c.wide, out)
	return c
}

// spectrum transforms the sequence that weight gives.
func (f *fourier) spectrum(weight func(k int) float64) [][]float64 {
	c, n := f.convolver(f.across, nil), f.rows*f.columns
	for k := range n {
		c.in[f.place(k)] = weight(k) / float64(n)
	}
	c.forward()
	return c.tall
}

func (c *convolver) forward() {
	c.first.Run(c.columns)
	transpose(c.tall, c.wide)
	c.side.Run(c.kept)
}

// convolve takes in to out.
func (c *convolver) convolve() {
	c.forward()
	transpose(c.wide, c.tall)
	c.last.Run(c.columns)
}

// transpose turns a complex matrix, whose rows hold real and imaginary parts in turn.
func transpose(dst, src [][]float64) {
	from, stride := whole(src), kernel.Padded(len(src[0]))
	for r := 0; r < len(dst); r += 2 {
		re, at := dst[r], r/2
		im := dst[r+1][:len(re)]
		for k := range re {
			re[k] = from[at]
			im[k] = from[at+stride]
			at += 2 * stride
		}
	}
}
