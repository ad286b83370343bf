package ir

import (
	"linger/internal/expr"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// Adaptive is what serves a method that chooses its steps.
//
// Each trial then has its own time, in the clock's Start and Step. The step program tries one substep in each
// trial that has not crossed dt yet, and emits those that need another or have an outcome.
type Adaptive struct {
	Tolerance *expr.Node // nil for the default

	// Leaves of the trial. Elapsed is how much of dt has been crossed.
	Elapsed, Outcome *sym.Node
	// Kept are the leaves that one step leaves to the next.
	Kept []*sym.Node
	// Rearm follows the lines of the crossings, in the trials whose outcome is Crossed.
	Rearm machine.ProgramID
}

// The outcomes of a substep, besides 0.
const (
	Crossed = 1 + iota // some condition has just become true
	Stalled            // the error is too large, and the substep cannot be shorter
)
