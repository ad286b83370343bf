package ir

import (
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A Kind is what the checker must know of a kind of record.
type Kind interface {
	Needs() Needs
	// Fields returns a record's columns between t and diverged, or what is wrong with it.
	// The record is complete but for its Fields and its linear programs.
	Fields(m *Model, r *Record) ([]table.Field, error)
}

// Needs says which parts of a Record a kind uses.
type Needs struct {
	Sampling Sampling
	Subject  Subject
	// Linear asks for the Jacobian, and Shown for some of its variables as the first values.
	Linear bool
	Shown  Shown
}

// Sampling is when a kind of record makes its rows.
type Sampling uint8

// The kinds of sampling.
const (
	Snapshots Sampling = iota // at the given times, or else at the end
	Series                    // at the given times, or else all along; its values may count spikes
	AtSpikes                  // whenever its population fires
)

// A Subject is what the key of a kind of record names.
type Subject uint8

// The subjects.
const (
	NoSubject Subject = iota
	SpikingPopulation
	Projection
)

// Shown is a choice among the top-level variables that have an equation.
type Shown uint8

// The choices.
const (
	NoVariables Shown = iota
	RangedVariables
	AllVariables
)

// A Record is a table that a run makes.
type Record struct {
	Name   Name
	Kind   string // its key
	Needs  Needs
	Fields []table.Field

	// Any of these may be absent. At leaves out the end.
	Every, Start, Stop *expr.Node
	At                 []*expr.Node
	AtColumns          []Column // each of whose times is one more
	AtEnd              bool
	Units, Trials      Selection

	// Of has the units or spikes that the rows are. It is the trial's group if there are none.
	Of    *Group
	Links []*Link

	// Observe computes Values, and is NoProgram if there are none.
	Observe machine.ProgramID
	Values  []Observed
	Nodes   []*sym.Node // of those, as the model has them
	// Counted has the spikes in the window before a sample, and Window its length.
	Counted []Counted
	Window  *sym.Node

	Linear *Linear
}

// Listed reports whether a record's samples are at listed times.
func (r *Record) Listed() bool { return len(r.At)+len(r.AtColumns) > 0 || r.AtEnd }

// A Column is one of a table's, by its place.
type Column struct {
	Table Name
	Place int
}

// A Selection is a list of numbers, or a range. It is all numbers if it is empty.
type Selection struct {
	List           []*expr.Node
	From, To, Step *expr.Node
}

// Observed is one of a record's values.
type Observed struct {
	Field table.Field
	Leaf  *sym.Node
	// Fragile says that it means nothing once the trial has diverged.
	Fragile bool
}

// Counted is the leaf that takes a population's spike counts.
type Counted struct {
	Group *Group
	Leaf  *sym.Node
}

// Linear is the equations without noise and spikes, with the inputs of the moment.
type Linear struct {
	Count   *expr.Node // nil if absent
	Vectors bool
	Ranges  []Range

	Variables []*Variable // those that have an equation
	// Each program leaves one value for each of Variables in Results: the drift,
	// its change along Directions, or the noise terms. Spread needs a Readout.
	Drift, Tangent, Spread machine.ProgramID
	Directions, Results    []*sym.Node

	Readout *Readout // nil if absent
	Varying *Varying // likewise
}

// A Range bounds a variable.
type Range struct {
	Variable  *Variable
	Low, High *expr.Node
}

// A Readout is a function of the state. The tangent program leaves its change in Slope.
type Readout struct {
	Unit  unit.Unit
	Slope *sym.Node
}
