// Package sim is the contract between the runner and a model.
//
// The runner owns parameters: it resolves their expressions, the sweep, the
// draws and the perturbations of parameters that last a whole trial, and hands
// the model plain numbers. The model owns everything else in a protocol:
// times, stimuli, initial values, timed perturbations, clamps, silencing and
// records. Mistakes in a file come back as errors of package diag.
package sim

import (
	"context"
	"fmt"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// Numerics counts the changes to linger that alter a result's bits. It is part
// of every cache key and of the manifest.
const Numerics = 2

// A Model can be checked against a protocol, and then run.
type Model interface {
	// Parameters lists the model's parameters with their defaults.
	Parameters() []spec.Parameter
	// Check finds every mistake that does not depend on a value.
	Check(Request) (Design, error)
}

// A Request is one protocol of one run.
type Request struct {
	Protocol *spec.Protocol
	Records  []spec.Record
	// Values are the names that the runner gives numbers to: the model's
	// parameters, the experiment's own, sweep axes, draws, trial and trials.
	// An axis named dt is not among them: see Setup.
	Values       []Value
	Tables       Tables
	MarkDiverged bool
	Part         Part
}

// A Value is a named number that is fixed for a trial.
type Value struct {
	Name string
	Unit unit.Unit
	Kind table.Kind
	Pos  diag.Pos
	// PerTrial says that it depends on a draw or on the trial's number. A
	// model refuses such a value where the trials of a point must agree.
	PerTrial bool
	// Axis says that the sweep gives it, so that a column of its name is a key.
	Axis bool
	// Formula is how the runner computed it, or nil if it was chosen otherwise. Each slot in a formula is the Slot of a Value, or stands for dt.
	Formula *expr.Node
	Slot    int
}

// Tables gives a model the experiment's tables. Fields are known when a model
// is checked, and rows by the time that it is sized. A model lists in its
// Outline all that it gets from here.
type Tables interface {
	// Read serves the Special hook of an expr.Scope. It resolves an aggregate of a
	// table's column, and interp, to a Func node that loads its rows when it is
	// first evaluated. Names that are not the table's are looked up in outer,
	// and become the node's Args. It returns a nil node for other syntax.
	Read(s *expr.Syntax, outer *expr.Scope) (*expr.Node, Inputs, error)
	// Fields describes a table, or says that there is none of that name.
	Fields(name spec.Name) ([]table.Field, error)
	// Load returns a whole table, which the caller must not change.
	Load(name string) (*table.Table, error)
}

// A Design is a checked Request. It is safe for concurrent use.
type Design interface {
	Outline() Outline
	// Size checks a setup's values and estimates its cost, without building anything large.
	Size(Setup) (Size, error)
	// Times checks the times of one point and lists those that rounding moves.
	// Unlike the other methods it reads all of the setup's Values.
	Times(Setup) ([]Moved, error)
	// Stimuli lists the times at which a stimulus is on in the trial that has a seed, and the
	// setup's Values. It leaves out those of no amplitude, and those that last the whole trial.
	Stimuli(setup Setup, seed uint64) ([]Interval, error)
	// Prepare compiles and connects, once for all trials of a setup.
	Prepare(context.Context, Setup) (Program, error)
}

// An Outline is what the runner must know of a Design.
type Outline struct {
	// Fields holds each record's columns, without those that the runner adds in
	// front: point, the axes, trial and the draws.
	Fields [][]table.Field
	// Reads says of each Value whether anything in the request reads it.
	Reads []bool
	// Shapes says of each Value whether a batch must share it, because it
	// decides a size, a time step, a sample time or a synapse.
	Shapes []bool
	Inputs Inputs
	// Notices holds what a trial may give cause to tell the user, though it is no error.
	// Each follows the words "in 3 of 10 trials, ".
	Notices []string
	// Diverged is the notice of the trials that diverge, where that is no error.
	Diverged int
}

// A Setup is what the trials of a batch share.
type Setup struct {
	// Values follows Request.Values. Only those that shape are read.
	Values []float64
	// Dt is the value of a sweep axis named dt, or 0 to take the protocol's or the model's.
	Dt          float64
	NetworkSeed uint64
	Backend     kernel.Backend
	Cut         Cut
	// Pace serves Prepare, which takes one core without it.
	Pace Pace
	// TrialCores is how many cores each trial can expect. No result may depend on it.
	TrialCores int
}

// A Pace joins long work to the pool that it runs in. One goroutine at a time may call it.
type Pace interface {
	// Progress reports the fraction of the work that is done.
	Progress(fraction float64)
	// Cores returns how many the work may use for now, which is one at least. No result may depend on it.
	Cores() int
}

// A Size estimates the cost of a setup.
type Size struct {
	Batch       int       // how many trials to run at once for the best speed; any number gives the same rows
	Step        int       // trials that fill the vectors: a batch of fewer saves no time
	Seconds     float64   // of one core, for a trial in a full batch
	Preparing   float64   // seconds of one core, for Prepare
	TrialBytes  int64     // memory for each trial of a running batch
	SharedBytes int64     // memory of the prepared Program
	Rows        []float64 // for each record, a trial's rows; a guess for spikes
	Dt          float64   // the time step, or 0 if nothing is simulated
	End         int       // the step at which a trial ends
	StateBytes  int64     // of one trial's saved state
}

// Moved is a time that was rounded to a whole step.
type Moved struct {
	What     string
	From, To float64
}

// An Interval is a stretch of a trial, in seconds.
type Interval struct{ Start, Stop float64 }

// A Trial is values and a seed.
type Trial struct {
	Values []float64 // follows Request.Values
	Seed   uint64
	Number int // within its point, for records that keep only some trials
	From   Start
	// Tentative says that it may diverge without an error. It then gets the notice of that, and its rows mean nothing.
	Tentative bool
}

// A Program is a prepared setup. The workers share it.
type Program interface {
	// Run simulates a batch, and notices cancellation within about 10 ms.
	// A trial's rows do not depend on the rest of the batch.
	Run(ctx context.Context, trials []Trial, sink Sink) error
}

// A Sink takes the results of a batch.
type Sink interface {
	// Rows adds rows of a record for trials[trial], in SI. For each record,
	// calls come in the order of the trials and then of the rows. A trial may
	// have any number of calls, or none.
	Rows(record, trial int, rows table.Batch) error
	// Notice says that one of the Outline's Notices applies to trials[trial].
	// Calls come in the order of the trials, once for each notice at most.
	Notice(trial, notice int) error
	Pace
}

// Diverged is the error of a trial whose state is no longer finite, or whose rate has run away.
type Diverged struct {
	Trial    int    // the index in the batch
	Cause    string // "x is NaN or infinite"
	Time, Dt float64
}

func (d *Diverged) Error() string {
	return fmt.Sprintf("%s by t = %s", d.Cause, unit.Second.Format(d.Time))
}
