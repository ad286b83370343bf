package spec

import (
	"cmp"

	"linger/internal/diag"
)

// An Experiment is a whole file, with `extends`, `quick` and the command
// line's overrides already merged in.
type Experiment struct {
	Pos                        diag.Pos
	Title, Source, Description string
	Tables                     []Data
	// Runs has one run with an empty name if the file has no `runs`. Otherwise
	// each is the top level with that run's overrides merged in.
	Runs     []Run
	Analyses []Analysis // those of the top level and of every run
	Checks   []Check    // likewise
	Figure   *Figure    // nil if absent

	// HalfStep says that this is the file at half its time steps. Those of the protocols have been halved, and those of an axis have not.
	HalfStep bool

	// Sources are the files that it was read from.
	Sources []*diag.File
	// Notes say what the overrides did that may not have been meant.
	Notes []string
}

// Data is a table that an experiment reads: a file, or inline columns.
type Data struct {
	Name    Name
	File    Name   // as written
	Content []byte // the file's bytes
	Columns []DataColumn
	Units   []Binding // column -> unit
}

// A DataColumn is an inline column: quantities, or words.
type DataColumn struct {
	Name   Name
	Values []Expr
}

// A Run is one sweep of one model.
type Run struct {
	Name    Name
	Trials  Expr
	Sweep   []Axis
	Records []Record
	// Continue names the run from whose final states this one's trials start, if any.
	Continue Name
	// Own has the positions of the parameters that it sets itself, and does not take from the top level.
	Own    []diag.Pos
	Search []Search
	// CommonNoise gives trial k the same draws at every point.
	CommonNoise bool
	// MarkDiverged (on_divergence: mark) lets a run go on when a trial's state
	// stops being finite. Recorded tables then have a bool column, diverged.
	MarkDiverged bool

	// Protocols holds what to simulate for each combination of cases, the last
	// axis fastest. The cases' overrides are merged in the order of the axes.
	Protocols []*Protocol
	// Protocol picks one of them, given the index of the chosen case of each
	// axis that has cases. It is for users of schema.Document; linger reads Protocols.
	Protocol func(cases []int) (*Protocol, error)
}

// A Protocol is the part of a run that a case may override.
type Protocol struct {
	Pos diag.Pos
	// ModelName is the registry name or the path; empty for an inline model.
	ModelName Name
	// Model is nil where ModelName names a model written in Go.
	Model *Model
	// Parameters set the model's parameters, or define new ones that some expression must use.
	Parameters        []Parameter
	Draws             []Binding
	Stimuli           []Stimulus
	Perturbations     []Perturbation
	Initial           []Binding // the name is x or E.x
	Duration          Expr
	Until             Expr
	Dt                Expr
	Method            Name
	Tolerance         Expr
	Seed, NetworkSeed Expr
}

// An Axis is one dimension of a sweep. One of Values, From, Cases, Rows and Ranges is given.
type Axis struct {
	Name                  Name
	Values                []Expr
	From, To, Step, Count Expr
	Log                   bool
	Cases                 []Name
	Rows                  Name    // a table: each of its columns acts as an axis, and they move together
	Ranges                []Range // a box that Count points fill; its names act as those columns do
}

// A Search finds parameters anew at each point. One of Solve, Minimize and Residuals is given.
type Search struct {
	Name                       Name
	Vary                       []Range
	Solve, Minimize, Residuals Expr
	Tolerance                  Expr
}

// The kinds of stimulus.
const (
	Pulse      = "pulse"
	Step       = "step"
	Ramp       = "ramp"
	Sine       = "sine"
	Expression = "expression"
)

// A Stimulus drives an input from Start (0 if absent) until Start+Duration or
// Stop (the end if both are absent).
//
// A pulse or step is Amplitude. A ramp rises from 0 to Amplitude over Duration
// and stays there until Stop. A sine is Offset + Amplitude*sin(2*pi*Frequency*
// (t - Start) + Phase). An expression is Value, which may read t.
//
// Only a pulse has more than one Start, Duration or Amplitude: lists of one
// length, or single expressions, which may read k, from 0 to Count-1.
type Stimulus struct {
	Pos                        diag.Pos
	Input                      Name // x or E.x
	Kind                       string
	Start, Duration, Amplitude []Expr
	Count, Stop                Expr
	Frequency, Phase, Offset   Expr
	Value                      Expr
}

// A Perturbation changes a circuit: for the whole trial, or from Start until Stop.
type Perturbation struct {
	Pos               diag.Pos
	Scale, Shift, Set []Binding // parameter -> value, applied in the order set, scale, shift
	Clamp             []Binding // state variable (x or E.x) -> value
	Silence           []Binding // population -> fraction
	Start, Stop       Expr
}

// Timed reports whether the perturbation acts on a part of the trial only.
func (p Perturbation) Timed() bool { return p.Start.Given() || p.Stop.Given() }

// RecordKind is the key that says what a Record records. Values need none.
type RecordKind string

// The kinds of record that the runner makes or draws by itself.
const (
	Values      RecordKind = ""
	Spikes      RecordKind = "spikes"
	Synapses    RecordKind = "synapses"
	Modes       RecordKind = "modes"
	FixedPoints RecordKind = "fixed_points"
	Nullclines  RecordKind = "nullclines"
	Branches    RecordKind = "branches"
)

// Key returns the kind's key in a file.
func (k RecordKind) Key() string { return cmp.Or(string(k), "values") }

// A Record is a table that a run makes.
type Record struct {
	Name    Name
	Kind    RecordKind
	Discard bool // keep: false

	// Values are the columns. In a list, x is named x, and E.x is named x too
	// unless that is ambiguous; then it is E_x. Other kinds may have values
	// as well: fixed points, nullclines and branches, as further columns.
	Values []Binding
	Of     Name // spikes: POPULATION, synapses: PROJECTION

	Every       Expr   // beside At, it is only the window of rate(E) and E.spikes
	At          []Expr // the text "end" is the end of the trial
	Start, Stop Expr
	Units       Selection
	Trials      Selection

	// modes: {count, vectors, readout}; `modes: true` takes the defaults.
	Count   Expr // how many of the slowest modes; all if absent
	Vectors bool // a row for each component of each mode's eigenvectors
	Readout Expr // adds the column diffusion

	// fixed_points: {x: [low, high], ..., count}, and nullclines: {x: [low, high], y: [low, high], count}.
	// Count is the number of starting points, or grid lines, along each range.
	Ranges []Range

	// branches: {vary, cycles}, beside the keys of fixed_points, whose ranges it may lack.
	Vary   []Range // one parameter or two
	Cycles bool
}

// A Range bounds a state variable or a parameter.
type Range struct {
	Name      Name
	Low, High Expr
}

// An Analysis is a named query.
type Analysis struct {
	Name    Name
	Discard bool // keep: false
	Query   Query
}

// A Query makes a table from tables.
type Query struct {
	Pos  diag.Pos
	From []Name // joined on the key columns that they share
	// Stack (stack: [a, b], in place of from) puts the tables' rows one after
	// another, with their shared columns and a text key, table.
	Stack    bool
	Where    Expr
	By       []Binding // a plain column has its own name as the expression
	Across   []Name
	Compute  []Binding
	Having   Expr
	Fit      *Fit
	Spectrum *Spectrum
}

// A Fit finds, for each group, the parameters that bring Formula nearest to Y
// by least squares: fit: {y, formula, parameters: {name: first guess}}.
type Fit struct {
	Pos        diag.Pos
	Y, Formula Expr
	Parameters []Binding
}

// A Spectrum is the power spectral density of Of, sampled evenly in Over (t if
// absent), for each group: spectrum: {of, over}, or spectrum: EXPRESSION.
type Spectrum struct {
	Pos      diag.Pos
	Of, Over Expr
}

// A Check is a claim. It has Low and High (between), one of them (above,
// below: strict), or Near and Within.
type Check struct {
	Pos          diag.Pos
	Claim        string
	Kind         string // one of verdict.Kinds, or empty
	Value        Expr
	Low, High    Expr
	Near, Within Expr
	Differs      string
}
