// Package plan checks an experiment against its models, and works out what to
// simulate: points, trials, their values, their seeds and their keys.
//
// A run is planned in two steps. Checking finds the mistakes that need no value,
// and gives a Run, which never changes and says what it reads. Resolving computes
// the values and gives a Batch; it must wait if they come from a table that another
// run makes. A Batch gives further ones for other values of parameters, with no new check.
package plan

import (
	"cmp"
	"context"
	"slices"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/claims"
	"linger/runner/internal/implied"
	"linger/runner/internal/panels"
	"linger/runner/internal/query"
)

// Models leads from a protocol to its model.
type Models = implied.Models

// An Experiment is a checked file. It supplies its Catalog with the values and rows of its runs, as they come.
type Experiment struct {
	Spec    *spec.Experiment
	Runs    []*Run
	Catalog *query.Catalog
	Claims  claims.List
	Figure  *panels.Figure
	Notes   diag.Notes

	ctx      context.Context
	models   Models
	usage    usage
	data     map[string]*table.Table
	progress map[*Run]*progress
}

// New checks an experiment, and resolves the runs that need no other. Its
// errors are from package diag. ctx stops the queries of its catalog.
func New(ctx context.Context, s *spec.Experiment, models Models, backend kernel.Backend) (*Experiment, error) {
	own := *s
	own.Runs = slices.Clone(s.Runs)
	e := &Experiment{Spec: &own, ctx: ctx, models: models, usage: newUsage(s), data: map[string]*table.Table{}, progress: map[*Run]*progress{}}
	e.Notes.Add(s.Notes...)
	for k := range own.Runs {
		r := &Run{Run: &own.Runs[k], backend: backend, halfStep: s.HalfStep}
		e.Runs = append(e.Runs, r)
		e.progress[r] = new(progress)
	}
	e.linkRuns()
	if err := implied.AddRecords(e.Spec, models, &e.Notes); err != nil {
		return nil, err
	}
	var errs diag.List
	e.Catalog = query.New(ctx, e.Spec, supplier{e}, &e.Notes)
	for _, r := range e.Runs {
		errs.Add(e.check(r))
	}
	if len(errs.Errors) == 0 {
		e.checkGoals(&errs)
	}
	if len(errs.Errors) == 0 {
		e.usage.addRuns(e.Runs)
		e.usage.addReadByOthers(e.Runs)
		errs.Add(e.usage.unused())
	}
	for _, r := range e.Runs {
		if len(errs.Errors) == 0 && e.progress[r].state == checked && !r.waits() {
			_, err := e.Resolve(r)
			errs.Add(err)
		}
	}
	e.checkQueries(&errs)
	if err := errs.Err(); err != nil {
		return nil, err
	}
	return e, nil
}

// check checks a run once: in its turn, or when an earlier one reads its tables.
func (e *Experiment) check(r *Run) error {
	p := e.progress[r]
	if p.state != unchecked {
		return p.err
	}
	p.state = checking
	p.err = e.checkRun(r)
	p.state = checked
	if p.err != nil {
		p.state = failed
	}
	return p.err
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

// maker returns the run that makes a table, and the table's place among its records and then its searches.
func (e *Experiment) maker(name string) (*Run, int) {
	for _, r := range e.Runs {
		if k := slices.IndexFunc(r.Records, func(record spec.Record) bool { return record.Name.Text == name }); k >= 0 {
			return r, k
		}
		if k := slices.IndexFunc(r.Search, func(s spec.Search) bool { return s.Name.Text == name }); k >= 0 {
			return r, len(r.Records) + k
		}
	}
	return nil, -1
}

// reported returns the errors of a list that is known to stand for a failure.
func reported(errs *diag.List) error { return cmp.Or(errs.Err(), diag.ErrReported) }
