// Package method declares the ways to integrate differential equations.
//
// A method is written once, over any kind of value. The engine gives it
// expressions, and so gets a whole step as one graph; tests give it numbers.
// The schema takes its list of names from here.
package method

import (
	"maps"
	"slices"
)

// Default is the method of a model that names none.
const Default = "rk4"

// A Moment is a time within a step.
type Moment uint8

// The moments at which a method may ask for the drift, besides the start.
const (
	Middle Moment = iota
	End
)

// A System is differential equations without their noise, and arithmetic on their values.
// Its slices have one value for each variable, and a method must not change them.
type System[V any] interface {
	Dt() V
	// State and Drift are those at the start of the step.
	State() []V
	Drift() []V
	DriftAt(when Moment, state []V) []V
	// OwnSlope is the derivative of a variable's drift by that variable. It is false if the drift does not read it.
	OwnSlope(variable int) (V, bool)

	Const(x float64) V
	Add(a, b V) V
	Mul(a, b V) V
	Div(a, b V) V
	Math(function string, args ...V) V
}

// A Step is what a method makes of a system.
type Step[V any] struct {
	State []V
	// Variance has, for the variables whose noise differs from an Euler step's, the ratio of the variances.
	Variance map[int]V
	// Growth has the exponents of the variables that were taken to grow or decay exponentially.
	Growth map[int]V
	// First and Last are the slopes at the two ends of the step, for a method whose order a straight line between them would not keep.
	First, Last []V
}

// A Method takes one step.
type Method[V any] func(System[V]) Step[V]

// All returns the methods by name.
func All[V any]() map[string]Method[V] {
	return map[string]Method[V]{
		"euler":             euler[V],
		"exponential_euler": exponentialEuler[V],
		"rk2":               midpoint[V],
		"rk4":               kutta[V],
	}
}

// Names lists the methods, sorted.
func Names() []string { return append([]string{Adaptive}, slices.Sorted(maps.Keys(All[float64]()))...) }

// along returns the state after going for h along some slopes.
func along[V any](s System[V], h V, slopes []V) []V {
	next := make([]V, len(slopes))
	for k, x := range s.State() {
		next[k] = s.Add(x, s.Mul(h, slopes[k]))
	}
	return next
}

func euler[V any](s System[V]) Step[V] { return Step[V]{State: along(s, s.Dt(), s.Drift())} }

// midpoint is the explicit midpoint rule.
func midpoint[V any](s System[V]) Step[V] {
	half := s.Mul(s.Dt(), s.Const(0.5))
	return Step[V]{State: along(s, s.Dt(), s.DriftAt(Middle, along(s, half, s.Drift())))}
}

// kutta is the classical method of Kutta (1901).
func kutta[V any](s System[V]) Step[V] {
	half := s.Mul(s.Dt(), s.Const(0.5))
	k1 := s.Drift()
	k2 := s.DriftAt(Middle, along(s, half, k1))
	k3 := s.DriftAt(Middle, along(s, half, k2))
	k4 := s.DriftAt(End, along(s, s.Dt(), k3))
	two := s.Const(2)
	sum := make([]V, len(k1))
	for k := range sum {
		sum[k] = s.Add(s.Add(s.Add(k1[k], s.Mul(two, k2[k])), s.Mul(two, k3[k])), k4[k])
	}
	return Step[V]{State: along(s, s.Div(s.Dt(), s.Const(6)), sum), First: k1, Last: k4}
}

// exponentialEuler lets each variable follow the exact solution of its equation,
// linearised in that variable alone (Rush and Larsen 1978). Its noise has the
// variance that this solution gives it (Gillespie 1996): exprel(2z) of an Euler step's.
func exponentialEuler[V any](s System[V]) Step[V] {
	step := Step[V]{Variance: map[int]V{}, Growth: map[int]V{}}
	for k, x := range s.State() {
		h := s.Dt()
		if slope, reads := s.OwnSlope(k); reads {
			z := s.Mul(slope, h)
			share := s.Math("exprel", z)
			h = s.Mul(h, share)
			step.Growth[k] = z
			step.Variance[k] = s.Mul(share, s.Add(s.Const(1), s.Mul(s.Mul(s.Const(0.5), z), share)))
		}
		step.State = append(step.State, s.Add(x, s.Mul(h, s.Drift()[k])))
	}
	return step
}
