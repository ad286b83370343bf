package expr

import (
	"math"

	"linger/internal/rng"
)

// boundedNormal is normal(mean, sd, low, high).
func boundedNormal() distribution {
	const needs = "a finite mean and standard deviation, the latter 0 or more, and bounds that it can fall between, the lower first"
	return distribution{sampling: sampling{4, 4, sameUnit, needs, canFallWithin, nil}, settle: normalWithin}
}

func canFallWithin(a []float64) bool {
	mean, sd, low, high := a[0], a[1], a[2], a[3]
	finite := math.Abs(mean)+sd <= math.MaxFloat64 && low <= math.MaxFloat64 && high >= -math.MaxFloat64
	reaches := sd > 0 || sd == 0 && low <= mean && mean <= high
	return finite && reaches && low <= high
}

// normalWithin keeps the draw of normal(mean, sd) if that is inside. Its further tries follow
// Robert (1995), so that a third or more of them succeed, however far out the bounds lie.
func normalWithin(r *rng.Stream, first float64, a []float64) float64 {
	mean, sd, low, high := a[0], a[1], a[2], a[3]
	x := mean + float64(sd*first)
	switch {
	case low <= x && x <= high, low == high:
	case mean <= low:
		x = low + float64(sd*inTail(r, (low-mean)/sd, (high-low)/sd))
	case high <= mean:
		x = high - float64(sd*inTail(r, (mean-high)/sd, (high-low)/sd))
	default:
		x = mean + float64(sd*aroundZero(r, (low-mean)/sd, (high-mean)/sd))
	}
	return max(low, min(x, high))
}

// accepts is true with the probability exp(-cost).
func accepts(r *rng.Stream, cost float64) bool { return log(r.Float()) <= -cost }

// inTail returns how far beyond edge a standard normal number lies, given that it is within width of it.
func inTail(r *rng.Stream, edge, width float64) float64 {
	peak := 2 / (edge + math.Sqrt(float64(edge*edge)+4))
	rate := edge + peak
	narrow := width*rate < 1
	for narrow {
		if beyond := float64(width * r.Float()); accepts(r, beyond*(edge+float64(beyond/2))) {
			return beyond
		}
	}
	for {
		beyond := -log(r.Float()) / rate
		if off := beyond - peak; beyond <= width && accepts(r, off*off/2) {
			return beyond
		}
	}
}

// aroundZero returns a standard normal number between a negative bound and a positive one.
func aroundZero(r *rng.Stream, low, high float64) float64 {
	narrow := high-low < 2
	for narrow {
		if z := low + float64((high-low)*r.Float()); accepts(r, z*z/2) {
			return z
		}
	}
	for {
		if z := r.Normal(); low <= z && z <= high {
			return z
		}
	}
}
