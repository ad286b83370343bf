package rng

// A Halton sequence fills a unit cube evenly, however many of its points are taken (Halton 1960).
// Its digits are permuted, which keeps the higher dimensions from moving together (Braaten and Weller 1979).
type Halton struct {
	digits [][]int // by dimension: a permutation of the digits of its prime, which keeps 0
}

// NewHalton returns the sequence for a cube. Further dimensions change none of the earlier.
func NewHalton(dimensions int) Halton {
	var h Halton
	for base := 2; len(h.digits) < dimensions; base++ {
		if !isPrime(base) {
			continue
		}
		stream := Stream(base)
		digits := make([]int, base)
		for k := 1; k < base; k++ {
			at := 1 + stream.Below(k)
			digits[k] = digits[at]
			digits[at] = k
		}
		h.digits = append(h.digits, digits)
	}
	return h
}

func isPrime(n int) bool {
	for d := 2; d*d <= n; d++ {
		if n%d == 0 {
			return false
		}
	}
	return true
}

// At returns a coordinate of point k, from 0. It lies strictly between 0 and 1.
func (h Halton) At(k, dimension int) float64 {
	digits := h.digits[dimension]
	base := len(digits)
	mirrored, scale := 0, 1
	for rest := k + 1; rest > 0; rest /= base {
		mirrored = mirrored*base + digits[rest%base]
		scale *= base
	}
	return float64(mirrored) / float64(scale)
}
