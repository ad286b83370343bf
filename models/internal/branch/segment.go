package branch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A segment is one step of a branch. A position on it is measured along the tangent at its start.
type segment struct {
	from, to *point
	normal   []float64
	length   float64
}

func newSegment(from, to *point) segment {
	s := segment{from: from, to: to, normal: dual(from.on, from.tangent)}
	s.length = s.position(to.u)
	return s
}

func (s segment) position(u []float64) float64 { return floats.Dot(s.normal, difference(u, s.from.u)) }

// guess is Hermite's cubic through the ends.
func (s segment) guess(position float64) []float64 {
	t := position / s.length
	u := moved(s.from.u, t*t*(3-2*t), difference(s.to.u, s.from.u))
	floats.AddScaled(u, position*(1-t)*(1-t), s.from.tangent)
	floats.AddScaled(u, position*t*(t-1)/floats.Dot(s.normal, s.to.tangent), s.to.tangent)
	return u
}

func (s segment) at(position float64) *point { return correct(s.from.on, s.guess(position), s.normal) }

// beside is at, with its modes. It mends the guess by what that is off at a known point, if that is close.
func (s segment) beside(known *point, position float64) *point {
	guess := s.guess(position)
	if there := s.position(known.u); math.Abs(position-there) < s.length/10 {
		floats.Add(guess, difference(known.u, s.guess(there)))
	}
	return examined(correct(s.from.on, guess, s.normal))
}

// near returns the segment's point abreast of u, if u is close enough to be on it, or else nil.
func (s segment) near(u []float64) *point {
	position := s.position(u)
	if position < -1e-9 || position > s.length+1e-9 || distance(s.from.on, s.guess(position), u) > 0.1*s.length {
		return nil
	}
	return s.at(position)
}

// passes reports whether u is on the segment.
func (s segment) passes(u []float64) bool {
	p := s.near(u)
	return p != nil && distance(p.on, p.u, u) < 1e-6*max(1, largest(u))
}

// bifurcations returns those of a segment, in order. It fails if the step has leapt to another branch.
func (s segment) bifurcations(ctx context.Context) (found []*point, ok bool) {
	const most = 16
	from := s.from
	for range most {
		if !from.differs(s.to) {
			return found, true
		}
		before, after := s.narrow(ctx, from, s.to)
		if before == nil {
			return nil, false
		}
		k := critical(before, after)
		isNoise := func(p *point) bool { return math.Abs(real(p.modes[k])) <= p.noise }
		if crossed(before, after) == 0 || !isNoise(s.from) && !isNoise(s.to) {
			found = append(found, between(before, after, min(1, max(0, root(before, after, before, after)))))
		}
		from = after
	}
	return nil, false
}

// root returns how far from a to b a test function is zero, which changes sign from low to high.
func root(low, high, a, b *point) float64 {
	test := func(p *point) float64 {
		switch {
		case crossed(low, high) > 0:
			return real(p.modes[critical(low, high)]) - p.noise
		case low.flips != high.flips:
			return math.NaN()
		case p.det.negative:
			return -math.Exp(p.det.log - a.det.log)
		}
		return math.Exp(p.det.log - a.det.log)
	}
	if t := test(a) / (test(a) - test(b)); !math.IsNaN(t) {
		return t
	}
	return 0.5
}

// narrow returns two close points that differ, between two that do, or nil.
//
// At a branch point itself Newton's method fails. So it takes a pair of points astride each
// estimate, which gives the slope for the next.
func (s segment) narrow(ctx context.Context, low, high *point) (before, after *point) {
	gap := min(1e-5*max(1, s.length), s.length/100)
	a, b := low, high
	for k := 0; k < 80 && ctx.Err() == nil; k++ {
		first, last := s.position(low.u), s.position(high.u)
		isNarrow := last-first < 2.5*gap
		holdsTwo := crossed(low, high) == 0 && low.flips != high.flips
		switch {
		case !isNarrow:
		case distance(low.on, low.u, high.u) > 5*gap+1e-8:
			return nil, nil
		case holdsTwo && gap > 1e-11:
			gap /= 100
			continue
		default:
			return low, high
		}
		estimate := s.position(a.u) + root(low, high, a, b)*(s.position(b.u)-s.position(a.u))
		if !(first < estimate && estimate < last) || k > 7 && k%2 == 0 {
			estimate = (first + last) / 2
		}
		estimate = min(max(estimate, first+1.1*gap), last-1.1*gap)
		a = s.beside(b, estimate-gap)
		if a == nil {
			return nil, nil
		}
		b = s.beside(a, estimate+gap)
		switch {
		case b == nil:
			return nil, nil
		case low.differs(a):
			high = a
		case a.differs(b):
			low, high = a, b
		default:
			low = b
		}
	}
	return nil, nil
}

// between returns the bifurcation at some fraction of the way from one point to the next.
func between(before, after *point, t float64) *point {
	p := *before
	s := newSegment(before, after)
	p.u = s.guess(t * s.length)
	p.bifurcation = before.on.name(before, after)
	p.crossed = crossed(before, after)
	p.modes = slices.Clone(before.modes)
	first := critical(before, after)
	for k := first; k < first+p.crossed; k++ {
		p.modes[k] = complex(0, (1-t)*math.Abs(imag(before.modes[k]))+t*math.Abs(imag(after.modes[k])))
	}
	if p.crossed == 0 { // a mode touches zero
		p.drop(0)
		p.neutral = true
	}
	return &p
}

// edge returns the point at which an unknown has some value, between two points on either side of it, or nil.
func (s segment) edge(inside, outside *point, index int, value float64) *point {
	low, high := s.position(inside.u), s.position(outside.u)
	rises := outside.u[index] > value
	for range 50 {
		middle := (low + high) / 2
		if s.guess(middle)[index] > value == rises {
			high = middle
		} else {
			low = middle
		}
	}
	return s.from.onEdge(s.guess(low), index, value, 0.1*s.length)
}

// onEdge returns the solution near a guess in which one unknown has a value, or nil.
func (p *point) onEdge(guess []float64, index int, value, reach float64) *point {
	guess[index] = value
	end := correct(p.on, guess, scaled(math.Copysign(1, value-p.u[index]), axis(len(guess), index)))
	if end == nil || distance(p.on, end.u, guess) > reach {
		return nil
	}
	end.u[index] = value
	return examined(end)
}
