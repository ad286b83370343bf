package ir

import (
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A Link is a projection onto one population.
type Link struct {
	Name     Name
	Number   int    // its place in Model.Links
	From, To *Group // From is nil for private trains
	Stream   uint64 // of its draws
	// Shared says that the projection has other targets too.
	Shared bool

	Connect Connect
	// A weight is Scale, which is the same for all of a source's synapses and
	// may differ between trials, times Stored, which is nil if nothing is left.
	Scale      *sym.Node
	Stored     *expr.Node
	WeightUnit unit.Unit
	// Plastic says that a line assigns the weight, so each trial has weights of its own.
	Plastic bool
	Delay   *expr.Node // nil for none

	// Sums counts the sums that the programs take through it.
	Sums int
	// Their delay need not be whole. It is SumsDelay where all of a source's synapses share it, and
	// Delay is then nil unless spikes need it. SumsApart says that each synapse has its own, which is Delay.
	SumsDelay *sym.Node
	SumsApart bool

	// Most lines of on_spike add, to every target of a spike, one amount that its
	// source decides, perhaps times the stored weight. They become Additions, and
	// Sent gives their amounts. Any others make the whole of on_spike a rule,
	// which is evaluated for each synapse, and Sent gives what it reads of the source.
	Additions       []Addition
	OnSpike, OnPost *Rule
	Sent            machine.GatherID
	SentCount       int
	// Pairing applies when OnPost runs although the link has a delay.
	Pairing Notice

	Private *Trains // where From is nil
}

// Carries reports whether spikes travel along the link.
func (l *Link) Carries() bool { return l.From != nil && (len(l.Additions) > 0 || l.OnSpike != nil) }

// Connect says which pairs have a synapse: all of them, unless a field says otherwise.
type Connect struct {
	Pos                   diag.Pos
	OneToOne              bool
	Probability, InDegree *expr.Node
	Table                 *Table
	Matrix                *Matrix // nil unless Table is one
	// Symmetric says that each pair is joined both ways, and shares its draws.
	Symmetric bool
	// NoSelf says that source and target are one population, in which no unit reaches itself.
	NoSelf bool
}

// A Matrix is the columns of a table that has a row for each target.
type Matrix struct {
	Labels  int   // of the rows, or -1
	Entries []int // one for each source
}

// EntryColumn is the Column of a Ref to a matrix's entry.
const EntryColumn = 0

// AllToAll reports whether every source reaches every target, but for NoSelf.
func (c Connect) AllToAll() bool {
	return !c.OneToOne && c.Probability == nil && c.InDegree == nil && c.Table == nil
}

// An Addition adds what the source sent to a variable of each target.
type Addition struct {
	To       *Variable
	Amount   *sym.Node
	Weighted bool // times the stored weight
}

// A Rule computes, for some synapses, the new weight and then a change for each of Targets.
type Rule struct {
	// Gather is given the weight, and then the values that Source computes.
	Gather  machine.GatherID
	Source  machine.GatherID
	Sources int // how many those are
	Targets []*Variable
	// ReadsChanges says that it reads one of Targets, so that the order of synapses matters.
	ReadsChanges bool
}

// Trains are private Poisson trains, whose events the step program adds.
type Trains struct {
	// Expected and Events are the mean and the actual number of events in a step.
	Expected, Events *sym.Node
	// Expectation computes Expected, unless it is NoProgram: then that changes only at events.
	Expectation machine.ProgramID
}
