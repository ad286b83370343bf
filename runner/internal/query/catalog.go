// Package query computes analyses, and whatever else asks about an experiment's tables.
//
// A runner drives a Catalog in this order:
//
//  1. New, with a Supplier of the recorded tables and data tables.
//  2. While it checks a run, the Catalog is the sim.Tables of the run's expressions and of
//     its model. Behind then lists the tables that must be complete before that run.
//  3. Once all runs are checked: CheckTables, a Draft for each other question, and
//     CheckValues. They find every mistake that needs no rows.
//  4. It runs the runs. As it reads a recorded table to write its file, it may
//     pass the same batches to a Feed, which saves the queries a second reading.
//  5. Fields and Scan for each analysis that is kept, and the Result of each Job.
//
// Steps 1 to 3 belong to one goroutine; the rest is safe for concurrent use.
// Rows are computed when something first asks for them, so analyses need no
// ordering: a run that reads one only has to wait for what Behind lists.
//
// Aggregates fold row by row, so no result depends on how batches are cut.
package query

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/stream"
)

// A Supplier has the tables that no query computes: recorded tables and data tables.
type Supplier interface {
	// Describe is called when a table's fields are first needed, so it may check the
	// table's run then. If that run is already being checked, it reads its own results, which is a mistake.
	Describe(name string) (Source, error)
	// Scan passes all rows, in SI and in order of point, trial, time and unit,
	// in batches of any size, and returns yield's first error. It may be called
	// any number of times, also while another call is under way.
	Scan(ctx context.Context, name string, yield func(table.Batch) error) error
}

// A Source describes a recorded table or a data table.
type Source struct {
	// Fields of a recorded table start with point, the axes, trial and the
	// draws. All of them but the draws have Key set.
	Fields []table.Field
	// Run is nil for a data table. The tables of one run share one pointer.
	Run *Run
}

// A Run is the sweep behind recorded tables.
type Run struct {
	Name  string
	Axes  []Axis
	Draws []string
	// Parameters are the names that have one value at each point: the model's
	// and the experiment's parameters, the axes' columns, and trials.
	Parameters []table.Field
	Points     Points
}

// Points has the values of a run's sweep. Checking asks for them, to find mistakes
// early. While they wait for another run, any error will do, and they are asked for again later.
type Points interface {
	// Values returns a parameter in SI: one value a point, or one for all points.
	Values(name string) ([]float64, error)
	// Repeats counts, for each point, the earlier rows of an axis that equal its own. It returns nil if all differ.
	Repeats(axis string) ([]float64, error)
	// Stimuli lists the times at which a stimulus is on in one trial. A trial that the run lacks has none.
	Stimuli(point, trial int) ([]sim.Interval, error)
}

// An Axis is a dimension of a sweep. It has one column, of its own name,
// unless it is {rows: TABLE}.
type Axis struct {
	Name    string
	Columns []string
	Rows    string // that table
}

// maxHeld bounds the numbers that one query keeps in memory: 400 MB of them.
const maxHeld = 50_000_000

// A Catalog is the tables of one experiment.
type Catalog struct {
	pos                   diag.Pos // of the experiment
	supplier              Supplier
	notes                 *diag.Notes
	repeats               bool // it serves many candidates, and keeps its buffers for them
	limits                stream.Limits
	maxJoined, maxWritten float64

	entries   map[string]*entry
	names     []string // in the order of the file, analyses last
	resolving []string
	runs      []*Run
	tableOf   map[*Run]string // one of each run's tables

	mu         sync.Mutex
	jobs       []*Job
	memos      []memo
	reductions map[string]*Job
	parameters []*parameter   // a parameter's node has its place here, from 1, as its Slot
	early      []func() error // checks that need parameters' values but no rows
}

type entry struct {
	analysis *spec.Analysis
	discard  bool
	frame    *frame
	failed   bool
	load     lazy[*table.Table]
}

// New returns the catalog of an experiment. ctx stops all later work.
func New(ctx context.Context, e *spec.Experiment, supplier Supplier, notes *diag.Notes) *Catalog {
	c := &Catalog{
		pos: e.Pos, supplier: supplier, notes: notes,
		limits: stream.Limits{Context: ctx, Numbers: maxHeld}, maxJoined: maxJoined, maxWritten: maxWritten,
		entries: map[string]*entry{}, reductions: map[string]*Job{}, tableOf: map[*Run]string{},
	}
	add := func(name string, e *entry) {
		if c.entries[name] == nil {
			c.entries[name] = e
			c.names = append(c.names, name)
		}
	}
	for _, d := range e.Tables {
		add(d.Name.Text, &entry{discard: true})
	}
	for _, run := range e.Runs {
		for _, r := range run.Records {
			add(r.Name.Text, &entry{discard: r.Discard})
		}
		for _, s := range run.Search {
			add(s.Name.Text, &entry{})
		}
	}
	for k, a := range e.Analyses {
		add(a.Name.Text, &entry{analysis: &e.Analyses[k], discard: a.Discard})
	}
	return c
}

// resolve checks a table. A table's mistake is returned once, and is diag.ErrReported from then on.
func (c *Catalog) resolve(name spec.Name) (*frame, error) {
	e := c.entries[name.Text]
	switch {
	case e == nil:
		return nil, diag.Errorf(name.Pos, "there is no table %s", name.Text).Suggest(name.Text, c.names)
	case e.frame != nil:
		return e.frame, nil
	case e.failed:
		return nil, diag.ErrReported
	}
	if k := slices.Index(c.resolving, name.Text); k >= 0 {
		return nil, diag.Errorf(name.Pos, "%s depends on itself", name.Text).
			Note("%s reads %s", strings.Join(c.resolving[k:], " reads "), name.Text)
	}
	c.resolving = append(c.resolving, name.Text)
	var err error
	if e.analysis != nil {
		e.frame, err = c.analysis(e.analysis)
	} else {
		e.frame, err = c.given(name.Text)
	}
	c.resolving = c.resolving[:len(c.resolving)-1]
	e.failed = err != nil
	if err == nil {
		c.remember(e.frame.inputs, e.load.forget)
	}
	return e.frame, err
}

func (c *Catalog) given(name string) (*frame, error) {
	s, err := c.supplier.Describe(name)
	if err != nil {
		return nil, err
	}
	scan := func(yield func(table.Batch) error) error { return c.supplier.Scan(c.limits.Context, name, yield) }
	f := &frame{fields: s.Fields, scan: scan, source: name, needs: set{name: true}}
	if run := s.Run; run != nil {
		f.run = run
		f.axes = run.Axes
		f.draws = run.Draws
		f.order = []string{"point", "trial"}
		f.origins = []origin{{run: run}}
		if !slices.Contains(c.runs, run) {
			c.runs = append(c.runs, run)
			c.tableOf[run] = name
		}
	}
	f.trim()
	return f, nil
}

// CheckTables checks all tables and analyses. Its errors are from package diag.
func (c *Catalog) CheckTables() error {
	var errs diag.List
	for _, name := range c.names {
		_, err := c.resolve(spec.Name{Text: name})
		errs.Add(err)
	}
	return errs.Err()
}

// CheckValues finds the mistakes, in all that has been checked so far, that need the values of parameters but no rows.
func (c *Catalog) CheckValues() error {
	var errs diag.List
	for _, check := range c.early {
		errs.Add(check())
	}
	return errs.Err()
}

// Kept lists the tables that are written to files: in the order of the file, analyses last.
func (c *Catalog) Kept() []string {
	return slices.DeleteFunc(slices.Clone(c.names), func(name string) bool { return c.entries[name].discard })
}

// Fields describes a table, or says that there is none of that name.
func (c *Catalog) Fields(name spec.Name) ([]table.Field, error) {
	f, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	return f.fields, nil
}

// Scan passes the rows of a table, in SI, to yield.
func (c *Catalog) Scan(name string, yield func(table.Batch) error) error {
	f, err := c.resolve(spec.Name{Text: name})
	if err != nil {
		return err
	}
	return f.scan(yield)
}

// Load returns a whole table, which the caller must not change.
func (c *Catalog) Load(name string) (*table.Table, error) {
	f, err := c.resolve(spec.Name{Text: name})
	if err != nil {
		return nil, err
	}
	return c.entries[name].load.get(func() (*table.Table, error) {
		all := &keeper{table.New(f.fields), c.limits.Numbers, c.limits.TooLarge(c.pos, "the table "+name)}
		return all.rows, f.scan(all.Add)
	})
}

// A set holds names.
type set map[string]bool

func setOf(names []string) set {
	s := make(set, len(names))
	for _, name := range names {
		s[name] = true
	}
	return s
}

func (s set) add(other set) { maps.Copy(s, other) }

// inputs is what expressions read besides the rows that they are evaluated on.
type inputs struct {
	tables     set // the supplied ones, behind any analysis
	parameters []sim.RunParameter
}

func (in *inputs) add(other inputs) {
	in.tables.add(other.tables)
	for _, p := range other.parameters {
		in.addParameter(p)
	}
}

func (in *inputs) addParameter(p sim.RunParameter) {
	if !slices.Contains(in.parameters, p) {
		in.parameters = append(in.parameters, p)
	}
}
