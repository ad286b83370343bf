// Package plan checks an experiment against its models, and works out what to
// simulate: points, trials, their values, their seeds and their keys.
//
// A run is planned in two steps. Checking finds the mistakes that need no
// value. Resolving computes the values, and must wait if they come from a table
// that another run makes.
package plan

import (
	"context"
	"errors"
	"slices"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/claims"
	"linger/runner/internal/panels"
	"linger/runner/internal/query"
)

// Options are what a plan needs besides the experiment.
type Options struct {
	// Model returns the model of a protocol.
	Model   func(*spec.Protocol) (sim.Model, error)
	Backend kernel.Backend
	// Scan passes on the rows of a run's record. It is called only for a run that has been resolved.
	Scan func(run *Run, record int, yield func(table.Batch) error) error
	// Note takes what is worth telling about valid input. It is safe for concurrent use, and drops repeats.
	Note func(text string)
}

// An Experiment is a checked file.
type Experiment struct {
	Spec    *spec.Experiment
	Runs    []*Run
	Catalog *query.Catalog
	Claims  claims.List
	Figure  *panels.Figure

	options Options
	usage   usage
}

// New checks an experiment, and resolves the runs that need no other. Its
// errors are from package diag. ctx stops the queries of its catalog.
func New(ctx context.Context, s *spec.Experiment, options Options) (*Experiment, error) {
	own := *s
	own.Runs = slices.Clone(s.Runs)
	e := &Experiment{Spec: &own, options: options, usage: newUsage(s)}
	for _, text := range s.Notes {
		options.Note(text)
	}
	for k := range own.Runs {
		e.Runs = append(e.Runs, &Run{Run: &own.Runs[k], experiment: e})
	}
	if err := e.addDefaultRecords(); err != nil {
		return nil, err
	}
	var errs diag.List
	e.Catalog = query.New(ctx, e.Spec, e.source, options.Note)
	for _, r := range e.Runs {
		errs.Add(r.check())
	}
	if len(errs.Errors) == 0 {
		e.usage.addReadByOthers(e.Runs)
		errs.Add(e.usage.unused())
	}
	for _, r := range e.Runs {
		if r.state == checked && len(r.Needs) == 0 && len(errs.Errors) == 0 {
			errs.Add(r.Resolve())
		}
	}
	e.checkQueries(&errs)
	if err := errs.Err(); err != nil {
		return nil, err
	}
	return e, nil
}

// checkQueries checks all that is computed from tables.
func (e *Experiment) checkQueries(errs *diag.List) {
	errs.Add(e.Catalog.CheckTables())
	var err error
	e.Claims, err = claims.Check(e.Catalog, e.Spec.Checks)
	errs.Add(err)
	e.Figure, err = panels.Check(e.Catalog, e.Spec)
	errs.Add(err)
	errs.Add(e.Catalog.CheckValues())
}

// maker returns the run that records a table, and the table's place among its records.
func (e *Experiment) maker(name string) (*Run, int) {
	for _, r := range e.Runs {
		if k := slices.IndexFunc(r.Records, func(record spec.Record) bool { return record.Name.Text == name }); k >= 0 {
			return r, k
		}
	}
	return nil, -1
}

var errUnresolved = errors.New("this run waits for the results of another")

func (e *Experiment) source(name string) (query.Source, error) {
	r, record := e.maker(name)
	if r == nil {
		k := slices.IndexFunc(e.Spec.Tables, func(d spec.Data) bool { return d.Name.Text == name })
		t, err := readData(e.Spec.Tables[k])
		if err != nil {
			return query.Source{}, err
		}
		for _, text := range t.Notes {
			e.options.Note(text)
		}
		return query.Source{Fields: t.Fields, Scan: func(yield func(table.Batch) error) error { return yield(t.Columns) }}, nil
	}
	if r.state == checking {
		return query.Source{}, diag.Errorf(r.Records[record].Name.Pos, "the run that records %s needs %s before it can start", name, name).
			Hint("a run may read data, and the tables of other runs that do not read its own")
	}
	if err := r.check(); err != nil {
		return query.Source{}, err
	}
	return query.Source{Fields: r.Fields[record], Run: r.sweep, Scan: func(yield func(table.Batch) error) error {
		if !r.Resolved() {
			return errUnresolved
		}
		return e.options.Scan(r, record, yield)
	}}, nil
}
