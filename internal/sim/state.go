package sim

import "linger/internal/diag"

// A Part says how a protocol stands to the other runs that its trials go through.
type Part struct {
	Continues bool
	// Earlier and Later have the positions of its stimuli and perturbations that
	// such a run has too. Those need not act within this part.
	Earlier, Later []diag.Pos
}

// A Cut is where a setup's trials meet those of other runs.
type Cut struct {
	Origin int // the step that they start from
	// Saved says that another run continues them. Reach is then how many seconds of spikes its windows may need.
	Saved bool
	Reach float64
}

// A Continuable is a Design whose trials can be saved and taken up again.
type Continuable interface {
	// Fixtures lists what a continuation may not change. It reads all of the setup's Values.
	Fixtures(Setup) ([]Fixture, error)
	// Reach bounds, in seconds, how far before its first step a record counts
	// spikes. A value that is not known yet is NaN, and may make the bound infinite.
	Reach(values []float64) float64
}

// A Fixture must have one Value in two runs if both list it.
type Fixture struct {
	What  string // "the size of E"
	Value string
	// Shown is the Value as a user reads it. It may be empty, as may Pos and Hint.
	Shown string
	Pos   diag.Pos
	Hint  string
}

// A Start is the state that a trial goes on from. The trials of a batch all start at one step, and in one way.
type Start struct {
	// State is what a Keeper was given, or nil for the initial state. Run drops it once it has been read.
	State []float64
	// Continues says that it is the end of another run's trial, and not a checkpoint of this one.
	Continues bool
	// OwnNoise says that the noise follows this trial's seed, and does not go on.
	OwnNoise bool
}

// A Keeper is a Sink that also takes states.
type Keeper interface {
	// Keep appends to the state of trials[trial], in the order of the trials. Outside
	// a checkpoint that is its final state, and comes after all rows and notices.
	Keep(trial int, state []float64) error
	// Due reports whether it is time for a checkpoint. It costs nothing.
	Due() bool
	// Checkpoint secures the rows so far, and the states that keep passes to Keep.
	// Afterwards, rows begin again with the first trial. done is the fraction of the work.
	Checkpoint(done float64, keep func() error) error
}

// Discontinued is the error of a trial that cannot go on from another's state.
type Discontinued struct {
	Trial int    // the index in the batch
	Cause string // "until ended it"
}

func (d *Discontinued) Error() string { return d.Cause }
