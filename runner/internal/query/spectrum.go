package query

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// afterSpectrum finishes a query that has a spectrum. Its compute and having read the spectrum's rows.
func (c *Catalog) afterSpectrum(b *builder, q spec.Query) (*program, error) {
	over := q.Spectrum.Over
	if !over.Given() {
		over = spec.Expr{Text: "t", Pos: q.Spectrum.Pos}
	}
	st := &step{fold: func() fold { return new(holder) }}
	for _, src := range []spec.Expr{q.Spectrum.Of, over} {
		n, err := b.check(src)
		if err != nil {
			return nil, err
		}
		st.args = append(st.args, n)
	}
	if err := numeric("a spectrum", st.args...); err != nil {
		return nil, err
	}
	b.addStep(st)
	b.spectrum = st
	b.grouped = true
	b.outputKeys()
	frequency := st.args[1].Unit.Pow(-1)
	if frequency.Matches(unit.Hertz) {
		frequency = unit.Hertz
	}
	rest := spec.Query{Pos: q.Pos, Compute: q.Compute, Having: q.Having, Fit: q.Fit}
	for _, f := range b.fields {
		name := spec.Name{Text: f.Name, Pos: q.Pos}
		if f.Key {
			rest.By = append(rest.By, spec.Binding{Name: name, Value: spec.Expr(name)})
		}
	}
	for _, f := range []table.Field{{Name: "frequency", Unit: frequency, Key: true}, {Name: "power", Unit: st.args[0].Unit.Pow(2).Div(frequency)}} {
		if err := b.free(spec.Name{Text: f.Name, Pos: q.Spectrum.Pos}); err != nil {
			return nil, err
		}
		b.fields = append(b.fields, f)
	}
	if len(q.Compute) == 0 && !q.Having.Given() && q.Fit == nil {
		return b.program, nil
	}
	return c.query(rest, b.frame(), b.what)
}

func (s *stream) emitSpectra() {
	rowsOf := s.folds[slices.Index(s.steps, s.spectrum)].(*holder).split()
	keys := s.evalAll(&s.groups, s.outputs...)
	out := make(table.Batch, len(keys)+2)
	var p periodogram
	for _, g := range s.groupOrder() {
		rows := rowsOf(int(g))
		if s.err != nil || rows.Rows() < 2 {
			continue
		}
		frequency, power := p.density(rows[0], rows[1])
		if frequency == nil {
			s.err = diag.Errorf(s.pos, "%s needs evenly spaced samples, as many in each trial, for its spectrum", s.what).
				Hint("add unit to by, or bin the samples in an earlier analysis")
			return
		}
		for k, key := range keys {
			out[k] = sized(out[k], len(power))
			for row := range power {
				out[k][row] = key[g]
			}
		}
		out[len(keys)] = frequency
		out[len(keys)+1] = power
		s.err = cmp.Or(s.yield(out), s.catalog.ctx.Err())
	}
}

// A periodogram keeps its transform from one group to the next.
type periodogram struct {
	fft          *fourier.FFT
	coefficients []complex128
}

// density returns the one-sided power spectral density of y less its mean. Where
// x starts again, as in a new trial, the parts' spectra are averaged (Bartlett
// 1948). It returns nil unless the parts are evenly spaced and equally long.
func (p *periodogram) density(y, x []float64) (frequency, power []float64) {
	n := 1
	for n < len(x) && x[n] > x[n-1] {
		n++
	}
	if n < 2 || len(x)%n != 0 {
		return nil, nil
	}
	dx := (x[n-1] - x[0]) / float64(n-1)
	for k := 1; k < len(x); k++ {
		if k%n != 0 && !(math.Abs(x[k]-x[k-1]-dx) <= 1e-6*dx) {
			return nil, nil
		}
	}
	if p.fft == nil || p.fft.Len() != n {
		p.fft = fourier.NewFFT(n)
		p.coefficients = nil
	}
	frequency = make([]float64, n/2+1)
	power = make([]float64, n/2+1)
	for part := range slices.Chunk(y, n) {
		p.coefficients = p.fft.Coefficients(p.coefficients, part)
		for k, c := range p.coefficients {
			power[k] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	power[0] = 0
	for k := range power {
		frequency[k] = float64(k) / (float64(n) * dx)
		power[k] *= dx / float64(len(y))
		if 2*k != n {
			power[k] *= 2
		}
	}
	return frequency, power
}
