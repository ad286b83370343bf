package ir

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/action"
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
	Delay      *expr.Node // nil for none

	// Settled has what Go computes for each synapse: its constants and initial values.
	Settled   []Settled
	Variables *Variables // nil if the synapses need no columns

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
	// MayWait says that nothing sees what OnPost does before the synapse's next spike, and that all which it reads and may change is among its Feeds.
	MayWait bool
	// Show gives the weight, and then the other Shown, for a record. It is nil if they all follow from Scale and Stored.
	Show      *Rule
	Shown     []table.Field
	Sent      machine.GatherID
	SentCount int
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

// Settled is a constant of each synapse, or the initial value of one of its variables.
type Settled struct {
	Name    string
	Formula *expr.Node
	Leaf    *sym.Node
	// Initial says that its draws follow the trial's seed, and not the network's.
	Initial bool
}

// Variables are the columns of a link's synapses.
type Variables struct {
	Group *Group
	// Stored, if not nil, is a leaf that takes the stored weights.
	Stored *sym.Node
	Lazy   *Lazy // nil if no variable is advanced at events
}

// Lazy is what serves the variables that are advanced only at events, by the exact solutions of their equations.
type Lazy struct {
	// Last has, for each synapse, the step at which its variables hold.
	Last *sym.Node
	// CatchUp advances them to the present.
	CatchUp *Rule
	// Their coefficients are made of these, and of some constants of the synapse.
	Coefficients []Coefficient
	Constants    []*sym.Node
}

// A Coefficient is a value of the trial, a source or a target that may change at an event.
// InForce is a leaf that keeps the value by which the variables are to be advanced.
type Coefficient struct{ Present, InForce *sym.Node }

// A Rule computes something for some synapses, whose targets are the lanes of its action.
type Rule struct {
	// Action is given the Feeds, the stored weight if it is Weighted, and then the values that Source computes.
	// It gives a new value for each of Sets, a change for each of Targets, and then anything that is shown.
	Action   *action.Action
	Feeds    []Feed
	Weighted bool
	Source   machine.GatherID
	Sources  int // how many those are
	Sets     []*sym.Node
	Targets  []*Variable
	// ReadsChanges says that it reads one of Targets, so that the order of synapses matters.
	ReadsChanges bool
}

// A Feed is a column that a rule reads as it is at that moment. One of the trial counts as the target's.
type Feed struct {
	Column *sym.Node
	Side   Side
}

// Trains are private Poisson trains, whose events the step program adds.
type Trains struct {
	// Expected and Events are the mean and the actual number of events in a step.
	Expected, Events *sym.Node
	// Expectation computes Expected, unless it is NoProgram: then that changes only at events.
	Expectation machine.ProgramID
}

// Columns lists the leaves that rules read and write synapse by synapse.
func (l *Link) Columns() []*sym.Node {
	var leaves []*sym.Node
	for _, s := range l.Settled {
		leaves = append(leaves, s.Leaf)
	}
	if l.Variables != nil && l.Variables.Lazy != nil {
		leaves = append(leaves, l.Variables.Lazy.Last)
	}
	return leaves
}

// WithConstants lists those of some expressions that are there, and the formulas of the Settled that they read.
func (l *Link) WithConstants(refs []Ref, formulas ...*expr.Node) []*expr.Node {
	formulas = slices.DeleteFunc(formulas, func(n *expr.Node) bool { return n == nil })
	for k := 0; k < len(formulas); k++ {
		for _, r := range RefsOf(refs, formulas[k]) {
			if r.Role == Own && !slices.Contains(formulas, l.Settled[r.Column].Formula) {
				formulas = append(formulas, l.Settled[r.Column].Formula)
			}
		}
	}
	return formulas
}
