// Package ir is a model that has been checked against a protocol.
//
// It is plain data. It depends on no value, and nothing changes it after
// package check has returned it, so all setups and workers share one.
//
// It holds two kinds of expression. A *sym.Node is computed by the programs of
// the Plan, or has a column there. An *expr.Node is evaluated by Go before a
// trial starts, and its slots are places in Refs.
package ir

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/unit"
	"linger/models/internal/action"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// A Name is a name as a file wrote it.
type Name struct {
	Text string
	Pos  diag.Pos
}

// A Model is all that is known before any value is.
type Model struct {
	Pos diag.Pos // of its equations

	Values  []Value
	Groups  []*Group // by domain: the trial, the populations, and then the synapses that have variables
	Links   []*Link
	Events  []*Event
	Windows []*Window
	Delays  *past.Delays // nil if it has none
	Records []*Record
	Refs    []Ref
	// Inputs is what it reads from the experiment's tables.
	Inputs sim.Inputs

	// Dt may be left to a sweep axis. Without Duration no time passes.
	Dt, Duration *expr.Node
	Clock        Clock

	Plan     *machine.Plan
	Programs Programs
	Adaptive *Adaptive // nil if the method's step is dt
	// Alive is 1 for a trial that until has not ended, and nil without until.
	Alive *sym.Node
	// ClampDue is 1 for the trials that the clamp program is to act on.
	ClampDue *sym.Node
	// ClampsAtCut says that the clamps are to act on the state that another run left.
	ClampsAtCut bool
	// CallsGo says that Go computes some function, which reads whole columns.
	CallsGo bool

	MarkDiverged bool
	// Notices holds the words of each Notice.
	Notices  []string
	Diverged Notice
	// Always apply to every trial.
	Always []Notice
}

// A Value is a number that the runner supplies for each trial.
type Value struct {
	sim.Value
	Leaf *sym.Node
	Read bool
	// Shapes says that the trials of a batch must share it.
	Shapes bool
}

// A Clock is the leaves that tell the time.
type Clock struct {
	Start, Middle, End *sym.Node // of the step in hand
	Step               *sym.Node // its number
	Dt                 *sym.Node
}

// Programs are those of the Plan that concern all groups.
type Programs struct {
	Start machine.ProgramID // gives the state its initial values
	Step  machine.ProgramID // integrates, and emits the units that may fire
	// Tidy drops negligible values, and Inspect emits the lanes that are not finite.
	Tidy, Inspect machine.ProgramID
	// These may be NoProgram. Until emits the trials that end.
	Clamp, Until machine.ProgramID
}

// NoProgram stands for a program that a model has no need of.
const NoProgram machine.ProgramID = -1

// A Notice is a place in Model.Notices: something valid that may not be what the author meant.
type Notice int

// NoNotice stands for one that cannot apply.
const NoNotice Notice = -1

// A Side is a set of the ends of a synapse.
type Side uint8

// The sides.
const (
	Pre Side = 1 << iota
	Post
	Synapse // neither end alone
)

// A Role marks a name that no node stands for.
type Role uint8

// The roles.
const (
	Plain Role = iota
	PulseIndex
	Distance
	Weight
	TableColumn
	Own // one of a link's Settled
)

// A Ref is what a slot of an expression stands for.
type Ref struct {
	Node   *sym.Node // if it is Plain
	Side   Side
	Role   Role
	Column int // of a connection table, or the place among Settled
}

// RefsOf lists what an expression reads.
func RefsOf(refs []Ref, n *expr.Node) []Ref {
	var read []Ref
	n.Walk(func(m *expr.Node) {
		if m.Op == expr.Var {
			read = append(read, refs[m.Slot])
		}
	})
	return read
}

// A Group is the variables of a trial, of each unit of a population, or of each synapse of a link.
type Group struct {
	Name   string // empty for the trial's
	Domain sym.Domain
	Size   *expr.Node // of a population
	Link   *Link      // whose synapses it is, if any
	// Named says that some table gives its units names.
	Named bool
	// Index and Count are the leaves i and N. Synapses have no Index.
	Index, Count *sym.Node

	State, Noise []*Variable

	// Silenced has the fractions that perturbations silence. Rank is then each
	// unit's place in the order of silencing, and Silent says that it is silenced now.
	Silenced     []*expr.Node
	Rank, Silent *sym.Node

	// Growth, if not nil, keeps each unit's largest exponent of growth in one step.
	Growth  *sym.Node
	TooFast Notice

	Firing *Firing // nil if its units do not spike
}

// A Variable is a state variable or a noise source.
type Variable struct {
	Name   string // x, or E.x
	Short  string // x
	Domain sym.Domain
	Unit   unit.Unit
	Leaf   *sym.Node
	// Moves says that each step advances it by a differential equation.
	Moves bool
	// Pending, if not nil, collects what spikes add to a variable that may be held.
	Pending *sym.Node
	// Clamped has a condition for each clamp on it.
	Clamped []*sym.Node
}

// Inbox returns the leaf that takes what spikes add to v.
func (v *Variable) Inbox() *sym.Node {
	if v.Pending != nil {
		return v.Pending
	}
	return v.Leaf
}

// Moving lists the state variables that have an equation.
func (g *Group) Moving() []*Variable {
	return slices.DeleteFunc(slices.Clone(g.State), func(v *Variable) bool { return !v.Moves })
}

// Firing is how a population's units fire. It has one of Threshold, Poisson, Table and Train.
type Firing struct {
	Threshold *Threshold
	Poisson   *Poisson
	Table     *SpikeTable
	Train     *Train

	// Reset is nil if a spike changes nothing. With a threshold, its extra values
	// are whether the condition still holds, and the refractory period.
	Reset *action.Action
	// Flush adds the pending input of held variables. It may be NoProgram.
	Flush machine.ProgramID
}

// A Threshold fires the units that the step program emits, unless they have only just fired.
type Threshold struct {
	Gate       *sym.Node  // the first step at which a unit may fire again
	Refractory *expr.Node // nil if there is no such period
	Stuck      Notice
	Due        *sym.Node // under an adaptive method, the leaf that is set where a unit fires
}

// A Poisson unit fires when the integral of its rate has used up Wait, an exponential draw.
type Poisson struct {
	Wait *sym.Node
	// FollowsState says that the rate reads the state, and so can run away.
	FollowsState bool
}

// A SpikeTable has the columns t and unit, and perhaps trial.
type SpikeTable struct {
	Table    *Table
	Unlisted Notice
}

// A Table lists synapses or spikes, perhaps for several points of a sweep.
// A point gets the rows that agree with it on the axes, as in a join.
type Table struct {
	Name Name
	Axes []TableAxis
	// Origins are the columns that tell one recording from another, and Labels any other keys.
	Origins, Labels []int
}

// A TableAxis is a column that has the name of an axis.
type TableAxis struct {
	Column int
	Value  int // its place in Model.Values
}

// A Window is the times at which a stimulus or a perturbation is on. They may
// differ between the trials of a batch.
type Window struct {
	Pos    diag.Pos
	What   string // for messages: "a pulse on E.cue"
	Stream uint64 // of its draws

	// A list has one expression for each pulse, or one for all. Any may be absent.
	Starts, Durations, Amplitudes []*expr.Node
	Stop, Count                   *expr.Node
	// MustAct marks a perturbation, which may not fall outside the trial.
	MustAct bool
	// Earlier and Later say that such a run of the same trial has it too. Missed applies if it ends before this run begins.
	Earlier, Later bool
	Missed         Notice

	// Level is the sum of the amplitudes that are on, or else 1 while it is on.
	Level *sym.Node
	// Onset is the time at which it came on, and Rise a ramp's duration. Either may be nil.
	Onset, Rise *sym.Node
}

// Populations returns the groups of units.
func (m *Model) Populations() []*Group {
	return slices.DeleteFunc(slices.Clone(m.Groups[1:]), func(g *Group) bool { return g.Link != nil })
}

// Simulated reports whether time passes in a trial.
func (m *Model) Simulated() bool { return m.Duration != nil }

// Outline returns what the runner must know.
func (m *Model) Outline() sim.Outline {
	o := sim.Outline{Inputs: m.Inputs, Notices: m.Notices, Diverged: int(m.Diverged)}
	for _, v := range m.Values {
		o.Reads = append(o.Reads, v.Read)
		o.Shapes = append(o.Shapes, v.Shapes)
	}
	for _, r := range m.Records {
		o.Fields = append(o.Fields, r.Fields)
	}
	return o
}
