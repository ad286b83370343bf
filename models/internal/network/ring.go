package network

import "linger/internal/kernel"

// A ring holds weights that depend on distance alone. The larger population
// has one unit at each of its places, and the smaller one at every few.
type ring struct {
	places int
	row    []float64 // by places from source to target, twice over, so that each rotation is a slice

	// For sums by FFT: the row's spectrum, and where each source and target stands in the transform.
	fourier          *fourier
	spectrum         [][]float64
	sources, targets []int32
}

// fftFrom is the size of ring from which a sum by FFT beats the matrix product.
const fftFrom = 64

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
}

// PrepareSums readies a large ring for sums by FFT.
func (s *Synapses) PrepareSums(k *Kernels) (err error) {
	r := s.ring
	if r == nil || r.places < fftFrom {
		return nil
	}
	n := r.places
	for least := 2 * n; !smooth(n); { // padded until the ends cannot meet
		n = max(n+1, least)
	}
	if r.fourier, err = k.fourier(n); err != nil {
		return err
	}
	r.spectrum = r.fourier.spectrum(func(k int) float64 {
		switch {
		case k < r.places:
			return r.row[k]
		case k > n-r.places:
			return r.row[k-n+r.places]
		}
		return 0
	})
	spread := func(units int) []int32 {
		places := make([]int32, units)
		for k := range places {
			places[k] = int32(r.fourier.place(k * (r.places / units)))
		}
		return places
	}
	r.sources = spread(s.Sources)
	r.targets = spread(s.Targets)
	return nil
}

func (r *ring) sum(dst, src []float64, c *convolver) {
	for j, place := range r.sources {
		c.in[place] = src[j]
	}
	c.convolve()
	for i, place := range r.targets {
		dst[i] = c.out[place]
	}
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
