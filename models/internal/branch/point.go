package branch

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A curve is the equations of a branch near one of its points, by which they fix whatever is free, such as the phase of a cycle.
type curve interface {
	// newton linearises the equations at u, with one more that keeps a step at right angles to normal.
	newton(u, normal []float64) linear
	// weights has the weight of each unknown's square in a length.
	weights() []float64
	limits() []limit
	// haste is what the tangent at the end of a step may be off by.
	haste() float64
	// examine gives a point its modes, and reports whether it could.
	examine(p *point) bool
	// rebase returns the same point on the curve that suits the next step, or nil.
	rebase(p *point) *point
	// turn returns the angle by which a step has turned, as far as that should shorten steps.
	turn(from, to *point) float64
	// name says what lies between two close points that differ.
	name(before, after *point) Bifurcation
	// place gives the parameters, states and period of a point.
	place(p *point) Place
}

// linear is what one factorisation gives. The product of its tangent and the normal is 1.
type linear struct {
	step, tangent []float64
	det           determinant
	residual      float64
	// slack is the part of the residual that no step can remove.
	slack float64
}

// A limit is the values of an unknown at which a branch ends.
type limit struct {
	index     int
	low, high float64
}

// A point is a solution on a curve.
type point struct {
	on         curve
	u, tangent []float64
	det        determinant // whose sign changes where another branch crosses
	spectrum
	bifurcation Bifurcation
	crossed     int // how many modes cross there
}

// A spectrum says how small changes of a fixed point or a cycle develop.
type spectrum struct {
	// modes are eigenvalues, or the logarithms of Floquet multipliers, by falling real part.
	modes []complex128
	noise float64 // a real part below it says nothing
	// neutral says that a further mode never grows or decays.
	neutral bool
	// flips says that an odd number of multipliers are below -1. It shows one that passes both -1 and 1 within a step.
	flips bool
}

// growing counts the modes that grow.
func (s spectrum) growing() int {
	if k := slices.IndexFunc(s.modes, func(m complex128) bool { return real(m) <= s.noise }); k >= 0 {
		return k
	}
	return len(s.modes)
}

// drop leaves out the mode that is nearest to a value.
func (s *spectrum) drop(value complex128) {
	nearest := 0
	for k, m := range s.modes {
		if cmplx.Abs(m-value) < cmplx.Abs(s.modes[nearest]-value) {
			nearest = k
		}
	}
	s.modes = slices.Delete(s.modes, nearest, min(nearest+1, len(s.modes)))
}

func (s spectrum) stability() string {
	switch {
	case s.growing() > 0 && real(s.modes[len(s.modes)-1]) < -s.noise:
		return "saddle"
	case s.growing() > 0:
		return "unstable"
	case s.neutral || len(s.modes) > 0 && real(s.modes[0]) >= -s.noise:
		return "marginal"
	}
	return "stable"
}

// differs reports whether a bifurcation lies between two points of one curve.
func (p *point) differs(other *point) bool {
	return p.growing() != other.growing() || p.det.negative != other.det.negative || p.flips != other.flips
}

// critical returns the place among the modes of the first that grows at only one of two points.
func critical(a, b *point) int { return min(a.growing(), b.growing()) }

func crossed(a, b *point) int { return max(a.growing(), b.growing()) - critical(a, b) }

func (p *point) reversed() *point {
	back := *p
	back.tangent = scaled(-1, p.tangent)
	back.det.negative = !p.det.negative
	return &back
}

// dual returns the vector whose plain product with another is their weighted one.
func dual(c curve, v []float64) []float64 {
	return floats.MulTo(make([]float64, len(v)), c.weights(), v)
}

func length(c curve, v []float64) float64 { return math.Sqrt(floats.Dot(dual(c, v), v)) }

func distance(c curve, a, b []float64) float64 { return length(c, difference(a, b)) }

// correct returns the point of a curve in the plane through a guess, with its tangent on the side of the plane's normal, or nil.
func correct(c curve, guess, normal []float64) *point { return approach(c, guess, normal, tolerance) }

// tolerance bounds the last of Newton's steps, or else the one that would come next.
const tolerance = 1e-8

// approach is correct, but spares the last step if it can be foreseen. The tangent may then be off by as much as hasty.
func approach(c curve, guess, normal []float64, hasty float64) *point {
	const (
		iterations = 10
		rounding   = 1e-15
	)
	u := slices.Clone(guess)
	last := math.Inf(1)
	for k := range iterations {
		l := c.newton(u, normal)
		size, magnitude := largest(l.step), max(1, largest(u))
		exact := l.residual <= rounding*magnitude
		diverges := !(size < 2*last) || k > 2 && size > last
		if !finite(l.tangent) || diverges && !exact {
			return nil
		}
		if !exact {
			floats.Add(u, l.step)
		}
		next := size * size * size / (last * last)
		if exact || size < tolerance*magnitude || k > 0 && size < hasty && next < tolerance {
			speed := length(c, l.tangent)
			if l.slack > tolerance*magnitude || !(speed > 0) {
				return nil
			}
			return &point{on: c, u: u, tangent: scaled(1/speed, l.tangent), det: l.det, bifurcation: None}
		}
		last = size
	}
	return nil
}

// examined passes on a point that has got its modes, or else nil.
func examined(p *point) *point {
	if p == nil || !p.on.examine(p) {
		return nil
	}
	return p
}

// carried returns a point on another curve, where it is about u. It keeps its modes, so no bifurcation falls between the two.
func (p *point) carried(c curve, u, tangent []float64) *point {
	same := approach(c, u, dual(c, tangent), c.haste())
	if same != nil {
		same.spectrum = p.spectrum
	}
	return same
}
