// Package seek finds roots, minima and least squares within ranges, from values alone.
//
// Each method asks for its candidates in generations, so that they can be simulated together. What it asks
// depends only on the answers so far, and is the same on every CPU: products are rounded by mul
// before they are added, and logarithms are the kernel's. Every loop has a bound.
package seek

import (
	"cmp"
	"math"

	"linger/internal/kernel"
	"linger/internal/rng"
)

// Version rises when a method asks for other candidates than before. It is part of a search's key.
const Version = 1

// A Range has a Low below its High.
type Range struct{ Low, High float64 }

// A Problem is one search at one point.
type Problem struct {
	Ranges []Range
	// Guess has a value for each range. One that lies outside counts as the middle.
	Guess []float64
	// Tolerance is the share of its range within which a value is to be found, or 0 for as near as rounding makes useful.
	Tolerance float64
	// Evaluate returns the goal's numbers for each candidate, or nil for one that has none.
	Evaluate func(candidates [][]float64) [][]float64
}

// A Result has NaN as its numbers if there is no answer.
type Result struct {
	Values    []float64
	Errors    []float64 // standard errors, of least squares alone
	Objective float64
	// Evaluations counts the candidates, and Void those of them that gave no usable value.
	Evaluations, Void int
	// Doubts is empty if the search converged.
	Doubts []Doubt
}

// A Doubt is a reason not to trust a result, or why there is none.
type Doubt struct {
	Kind      Kind
	Parameter int
	At        float64 // a value of that parameter
}

// A Kind of doubt.
type Kind int

// The first three leave no answer.
const (
	NoValue      Kind = iota // no candidate gave one
	NoRoot                   // the sides are nearest At
	Pole                     // they pass each other only there
	Edge                     // the best value lies on the edge of its range
	Undetermined             // other values do as well
	Unfinished               // the bound on the work was reached
)

// mul keeps the compiler from fusing a product with a sum, as it would on some CPUs only.
func mul(a, b float64) float64 { return float64(a * b) }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func clamp(u float64) float64 { return max(0, min(u, 1)) }

// isWide reports whether a range spans so many sizes that it is searched by ratios.
func (r Range) isWide() bool {
	const ratio = 100
	return r.Low > 0 && r.High >= mul(ratio, r.Low) || r.High < 0 && r.Low <= mul(ratio, r.High)
}

// A scale leads from the numbers between 0 and 1, in which the methods work, to a range.
type scale struct {
	Range
	span float64 // the logarithm of High over Low, or 0 if it is linear
}

func newScale(r Range) scale {
	if r.isWide() {
		return scale{r, kernel.Log.Of(r.High / r.Low)}
	}
	return scale{Range: r}
}

func (s scale) value(u float64) float64 {
	switch {
	case u <= 0:
		return s.Low
	case u >= 1:
		return s.High
	case s.span != 0:
		return max(s.Low, min(mul(s.Low, kernel.Exp.Of(mul(u, s.span))), s.High))
	}
	return min(s.Low+mul(u, s.High-s.Low), s.High)
}

// place undoes value.
func (s scale) place(x float64) float64 {
	switch {
	case !(s.Low <= x && x <= s.High):
		return 0.5
	case s.span != 0:
		return clamp(kernel.Log.Of(x/s.Low) / s.span)
	}
	return (x - s.Low) / (s.High - s.Low)
}

// slope is the change of the value with u.
func (s scale) slope(u float64) float64 {
	if s.span != 0 {
		return mul(s.value(u), s.span)
	}
	return s.High - s.Low
}

// size is the share of the range that the value at u makes up, from least to 1. A small value in a large range is found to its own digits.
func (s scale) size(u, least float64) float64 {
	if s.span != 0 {
		return 1
	}
	return max(least, min(math.Abs(s.value(u))/(s.High-s.Low), 1))
}

// A search is a problem under way, in the unit cube.
type search struct {
	Problem
	scales []scale
	result Result
}

func newSearch(p Problem) *search {
	s := &search{Problem: p}
	for _, r := range p.Ranges {
		s.scales = append(s.scales, newScale(r))
	}
	return s
}

func (s *search) values(u []float64) []float64 {
	x := make([]float64, len(u))
	for k, scale := range s.scales {
		x[k] = scale.value(u[k])
	}
	return x
}

func (s *search) guess() []float64 {
	u := make([]float64, len(s.scales))
	for k, scale := range s.scales {
		u[k] = scale.place(s.Guess[k])
	}
	return u
}

// ask evaluates one generation.
func (s *search) ask(places [][]float64) [][]float64 {
	if len(places) == 0 {
		return nil
	}
	candidates := make([][]float64, len(places))
	for k, u := range places {
		candidates[k] = s.values(u)
	}
	s.result.Evaluations += len(places)
	return s.Evaluate(candidates)
}

// scatter returns some points of a sequence that fills the cube.
func (s *search) scatter(from, count int) [][]float64 {
	sequence := rng.NewHalton(len(s.scales))
	places := make([][]float64, count)
	for k := range places {
		places[k] = make([]float64, len(s.scales))
		for dimension := range s.scales {
			places[k][dimension] = sequence.At(from+k, dimension)
		}
	}
	return places
}

// near returns the distance within which a parameter counts as found at u, given the method's own tolerance.
func (s *search) near(parameter int, u, otherwise float64) float64 {
	const smallest = 1e-6
	return cmp.Or(s.Tolerance, mul(otherwise, s.scales[parameter].size(u, smallest)))
}

func (s *search) doubt(kind Kind, parameter int, u float64) {
	s.result.Doubts = append(s.result.Doubts, Doubt{kind, parameter, s.scales[parameter].value(u)})
}

// fail ends a search without an answer.
func (s *search) fail(kind Kind, u float64) Result {
	s.doubt(kind, 0, u)
	for range s.scales {
		s.result.Values = append(s.result.Values, math.NaN())
		s.result.Errors = append(s.result.Errors, math.NaN())
	}
	s.result.Objective = math.NaN()
	return s.result
}

func (s *search) answer(u []float64, objective float64) Result {
	s.result.Values = s.values(u)
	s.result.Objective = objective
	return s.result
}

// judge doubts a parameter that is not determined, or else lies on an edge.
func (s *search) judge(parameter int, u float64, determined bool) {
	switch {
	case !determined:
		s.doubt(Undetermined, parameter, u)
	case u == 0 || u == 1:
		s.doubt(Edge, parameter, u)
	}
}
