package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// A Periodogram keeps its transform from one group to the next.
type Periodogram struct {
	fft          *fourier.FFT
	coefficients []complex128
}

// Density returns the one-sided power spectral density of y less its mean. Where
// x starts again, as in a new trial, the parts' spectra are averaged (Bartlett
// 1948). It returns nil unless the parts are evenly spaced and equally long.
func (p *Periodogram) Density(y, x []float64) (frequency, power []float64) {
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
