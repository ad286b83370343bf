package network

import (
	"math"
	"math/bits"

	"linger/internal/kernel"
)

// A ring holds weights that depend on distance alone. The larger population
// has one unit at each of its places, and the smaller one at every few.
type ring struct {
	places   int
	row      []float64 // by places from source to target, twice over, so that each rotation is a slice
	spectrum []complex128
	twiddles []complex128
}

// fftFrom is the size of ring from which a sum by FFT beats the matrix product.
const fftFrom = 400

// Ring returns the shape whose first source has every distance that s has. It
// exists if one size divides the other.
func (s Shape) Ring() (Shape, bool) {
	places := max(s.Sources, s.Targets)
	return Shape{Sources: places, Targets: places}, places%min(s.Sources, s.Targets) == 0
}

// SetRing gives all-to-all synapses the weights of the first source of their Ring.
func (s *Synapses) SetRing(weights []float64) {
	r := &ring{places: len(weights), row: kernel.Column(2*len(weights) + kernel.Block)}
	s.ring = r
	copy(r.row, weights)
	if s.NoSelf {
		r.row[0] = 0
	}
	copy(r.row[r.places:], r.row[:r.places])
	if r.places < fftFrom {
		return
	}
	// Other sizes than powers of two are padded until the ends cannot meet.
	n := r.places
	if bits.OnesCount(uint(n)) > 1 {
		n = 1 << bits.Len(uint(2*n))
	}
	r.spectrum, r.twiddles = make([]complex128, n), make([]complex128, n)
	for half := 1; half < n; half *= 2 {
		for k := range half {
			angle := -math.Pi * float64(k) / float64(half)
			r.twiddles[half+k] = complex(kernel.Scalar("cos", angle), kernel.Scalar("sin", angle))
		}
	}
	for d := 1 - r.places; d < r.places; d++ {
		r.spectrum[(d+n)%n] = complex(r.row[d+r.places]/float64(n), 0)
	}
	r.forward(r.spectrum)
}

// from returns the weights from source j onto each place.
func (r *ring) from(j, sources int) []float64 { return r.row[r.places-j*(r.places/sources):] }

// Weight returns the stored weight of a synapse from j to i, or 1 if there is none.
func (s *Synapses) Weight(synapse, i, j int) float64 {
	switch {
	case s.ring != nil:
		return s.ring.from(j, s.Sources)[i*(s.ring.places/s.Targets)]
	case s.Weights != nil:
		return s.Weights[synapse]
	}
	return 1
}

// times multiplies without fusing, which Go would do on some CPUs only. That
// is also why this FFT is not gonum's.
func times(a, b complex128) complex128 {
	return complex(float64(real(a)*real(b))-float64(imag(a)*imag(b)), float64(real(a)*imag(b))+float64(imag(a)*real(b)))
}

// forward is the FFT by decimation in frequency. It leaves x in bit-reversed
// order, which is the order that backward takes.
func (r *ring) forward(x []complex128) {
	for half := len(x) / 2; half >= 1; half /= 2 {
		w := r.twiddles[half : 2*half]
		for rest := x; len(rest) > 0; rest = rest[2*half:] {
			a, b := rest[:len(w)], rest[half:][:len(w)]
			for k := range w {
				a[k], b[k] = a[k]+b[k], times(a[k]-b[k], w[k])
			}
		}
	}
}

// backward undoes forward, but for a factor of len(x).
func (r *ring) backward(x []complex128) {
	for half := 1; half < len(x); half *= 2 {
		w := r.twiddles[half : 2*half]
		for rest := x; len(rest) > 0; rest = rest[2*half:] {
			a, b := rest[:len(w)], rest[half:][:len(w)]
			for k := range w {
				turned := times(b[k], complex(real(w[k]), -imag(w[k])))
				a[k], b[k] = a[k]+turned, a[k]-turned
			}
		}
	}
}

func (r *ring) convolve(dst, src []float64, work []complex128) {
	clear(work)
	for j, x := range src {
		work[j*(r.places/len(src))] = complex(x, 0)
	}
	r.forward(work)
	for k, w := range r.spectrum {
		work[k] = times(work[k], w)
	}
	r.backward(work)
	for i := range dst {
		dst[i] = real(work[i*(r.places/len(dst))])
	}
}
