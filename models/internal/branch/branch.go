// Package branch follows the fixed points and cycles of a vector field as its parameters vary.
//
// Every branch is a curve G(u) = 0 with one unknown more than equations, which a walk follows by Keller's
// pseudo-arclength steps. The defining systems are those of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.
// It works through gonum and package math, whose last bits depend on the kind of CPU.
package branch

import "context"

// A System is dx/dt as a function of the state and the varied parameters.
type System interface {
	// Evaluate takes any number of states, one after another, and gives their drifts in the same way. Unless
	// jacobians is nil, it gets a matrix for each, by rows, with a column for each coordinate and then for each parameter.
	Evaluate(drifts, jacobians, states, parameters []float64)
}

// An Interval rises from Low to High.
type Interval struct{ Low, High float64 }

// at is exact at both ends.
func (i Interval) at(fraction float64) float64 { return i.Low*(1-fraction) + i.High*fraction }

func (i Interval) width() float64 { return i.High - i.Low }

// A Variable is some coordinates in a row that have one meaning.
type Variable struct {
	Units int
	Size  float64   // a guess at its magnitude
	Range *Interval // in which to seek fixed points, or nil
}

// A Problem says what to follow.
type Problem struct {
	System    System
	Variables []Variable
	// The search starts from State, which belongs to the parameters Present, and from Count values along each variable's range.
	State, Present []float64
	Count          int
	Ranges         []Interval // of one parameter, or two
	Cycles         bool
}

// A Bifurcation is the name of one in a table.
type Bifurcation string

// The bifurcations.
const (
	None           Bifurcation = "none"
	Fold           Bifurcation = "fold"
	Hopf           Bifurcation = "hopf"
	BranchPoint    Bifurcation = "branch_point"
	PeriodDoubling Bifurcation = "period_doubling"
	Torus          Bifurcation = "torus"
)

// A Place is a fixed point or a cycle on a branch.
type Place struct {
	Branch      int
	Parameters  []float64
	Stability   string
	Bifurcation Bifurcation
	Period      float64 // 0 if it has none
	// States has one state, or those of a cycle at Phases, which rise from 0 to below 1.
	States, Phases []float64
}

// Trouble is a set of reasons for which a diagram may lack something.
type Trouble uint8

// The troubles.
const (
	Empty      Trouble = 1 << iota // nothing was found to follow
	Lost                           // no step was short enough
	Unbounded                      // the state grew without bound
	Homoclinic                     // the period did
	Exhausted                      // the limit of steps or of branches was reached
	Degenerate                     // several modes crossed at once
)

// Trace passes on the places of all branches, in order.
func Trace(ctx context.Context, p Problem, emit func(Place)) Trouble {
	t := &tracer{ctx: ctx, emit: emit}
	f, starts := survey(ctx, p)
	if len(p.Ranges) == 1 {
		t.diagram(f, starts[0], p.Cycles)
	} else {
		t.plane(f, starts)
	}
	if t.branches == 0 {
		t.trouble |= Empty
	}
	return t.trouble
}

// maxBranches is far more than a figure can show. A network of equal units can have exponentially many.
const maxBranches = 200

// A tracer is one call of Trace under way.
type tracer struct {
	ctx      context.Context
	emit     func(Place)
	branches int
	trouble  Trouble
}

// mayAdd reports whether there is time and room for a branch beside some others.
func (t *tracer) mayAdd(others int) bool {
	if others >= maxBranches {
		t.trouble |= Exhausted
	}
	return others < maxBranches && t.ctx.Err() == nil
}

func (t *tracer) report(points []*point) {
	for _, p := range points {
		place := p.on.place(p)
		place.Branch = t.branches
		place.Stability = p.stability()
		place.Bifurcation = p.bifurcation
		t.emit(place)
	}
	t.branches++
}
