package spec

import "linger/internal/diag"

// A Model is a set of equations, with its `extends` already merged in.
type Model struct {
	Pos                        diag.Pos
	Title, Source, Description string
	Parameters                 []Parameter
	Group                      // what exists once a trial
	Populations                []Population
	Projections                []Projection
	Method                     Name
	Tolerance                  Expr
	Dt                         Expr
}

// A Group is variables and their equations: of a trial, or of each unit or synapse.
type Group struct {
	Constants []Binding
	Inputs    []Binding // the value is a unit
	State     []Binding
	Noise     []Name
	Equations []Expr // one a line, without comments
	Events    []Event
}

// An Event is lines that run When a condition becomes true, or Every so often.
type Event struct {
	Name        Name
	When, Every Expr
	Do          []Expr
}

// A Train is the spikes of each unit: one At each time, or Count of them.
type Train struct {
	Count Expr
	At    []Expr
}

// A Population is units that share equations. At most one of Spike, Poisson,
// Spikes and Train is given.
type Population struct {
	Name Name
	Size Expr
	Group
	Spike      Expr
	Poisson    Expr
	Spikes     Name // a table with the columns t and unit
	Train      Train
	Reset      []Expr
	Refractory Expr
	Hold       []Name
}

// Fires reports whether the units spike.
func (p *Population) Fires() bool {
	return p.Spike.Given() || p.Poisson.Given() || p.Spikes.Text != "" || len(p.Train.At) > 0
}

// A Projection connects a source to one or more populations.
type Projection struct {
	Name    Name
	From    Name // a population, unless Poisson is given
	Poisson Expr // from: {poisson: RATE}
	To      []Name
	Connect Connect
	Weight  Expr
	Delay   Expr
	Group   // what exists once a synapse; it has no inputs
	OnSpike []Expr
	OnPost  []Expr
	Sum     []Binding
}

// Connect says which pairs have a synapse: all of them, unless a field says otherwise.
type Connect struct {
	Pos         diag.Pos
	OneToOne    bool
	Probability Expr
	InDegree    Expr
	Table       Name
	NoSelf      bool // self: false
	Symmetric   bool
}
