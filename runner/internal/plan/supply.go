package plan

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/listed"
	"linger/runner/internal/query"
)

// Records has the rows of a batch's trials.
type Records interface {
	// Scan passes on one record's rows, in order of point, trial, time and unit.
	Scan(ctx context.Context, record int, yield func(table.Batch) error) error
}

// progress is how far a run of an experiment has come. It is the run's query.Points.
type progress struct {
	state        state
	err          error                 // of its check
	sweep, batch atomic.Pointer[Batch] // before and after its searches
	found        atomic.Pointer[map[string]*table.Table]
	records      atomic.Pointer[Records]
}

var (
	errUnresolved = errors.New("this run waits for the results of another")
	errNotRun     = errors.New("no trial has run yet")
)

func (p *progress) Values(name string) ([]float64, error) {
	if b := p.batch.Load(); b != nil {
		return b.values(name), nil
	}
	if b := p.sweep.Load(); b != nil && (name == "trials" || slices.Contains(b.axisColumns(), name)) { // no search changes these
		return b.values(name), nil
	}
	return nil, errUnresolved
}

func (p *progress) Repeats(axis string) ([]float64, error) {
	if b := p.batch.Load(); b != nil {
		return b.Repeats(axis), nil
	}
	return nil, errUnresolved
}

func (p *progress) Stimuli(point, trial int) ([]sim.Interval, error) {
	if b := p.batch.Load(); b != nil {
		return b.stimuli(point, trial)
	}
	return nil, errUnresolved
}

// Batch returns the batch whose trials make a run's tables, or nil before Resolve, or for a run with searches before Settle.
func (e *Experiment) Batch(r *Run) *Batch { return e.progress[r].batch.Load() }

// Sweep returns what Resolve has, or nil.
func (e *Experiment) Sweep(r *Run) *Batch { return e.progress[r].sweep.Load() }

// Settle takes the batch with the values that a run's searches have found, and their tables by name.
func (e *Experiment) Settle(b *Batch, found map[string]*table.Table) {
	e.progress[b.Run].found.Store(&found)
	e.progress[b.Run].batch.Store(b)
}

// Resolve returns a run's sweep with the values that the file gives. The runs that r and its parents need must be complete, and their records supplied.
func (e *Experiment) Resolve(r *Run) (*Batch, error) {
	if b := e.Sweep(r); b != nil {
		return b, nil
	}
	var parent *Batch
	if r.Parent != nil {
		if _, err := e.Resolve(r.Parent); err != nil {
			return nil, err
		}
		parent = e.Batch(r.Parent)
	}
	b, err := r.resolve(e.Catalog, parent)
	if err != nil {
		return nil, err
	}
	e.Notes.Add(b.poolingNotes()...)
	e.progress[r].sweep.Store(b)
	if len(r.Searches) == 0 {
		e.Settle(b, nil)
	}
	return b, nil
}

// Supply says where queries find the rows of a run's batch.
func (e *Experiment) Supply(r *Run, records Records) { e.progress[r].records.Store(&records) }

// A supplier is an experiment as a query.Supplier.
type supplier struct{ *Experiment }

func (s supplier) Describe(name string) (query.Source, error) {
	r, record := s.maker(name)
	if r == nil {
		return s.describeData(name)
	}
	if s.progress[r].state == checking {
		return query.Source{}, diag.Errorf(r.tableName(record).Pos, "the run that records %s needs %s before it can start", name, name).
			Hint("a run may read data, and the tables of other runs that do not read its own")
	}
	if err := s.check(r); err != nil {
		return query.Source{}, err
	}
	if record < len(r.Records) {
		return query.Source{Fields: r.Fields[record], Run: r.sweep}, nil
	}
	search := r.Searches[record-len(r.Records)]
	err := s.checkGoal(r, search)
	return query.Source{Fields: search.Fields, Run: r.sweep}, err
}

// tableName takes a place from maker.
func (r *Run) tableName(place int) spec.Name {
	if place < len(r.Records) {
		return r.Records[place].Name
	}
	return r.Search[place-len(r.Records)].Name
}

func (s supplier) describeData(name string) (query.Source, error) {
	if t := s.data[name]; t != nil {
		return query.Source{Fields: t.Fields}, nil
	}
	k := slices.IndexFunc(s.Spec.Tables, func(d spec.Data) bool { return d.Name.Text == name })
	t, err := listed.Table(s.Spec.Tables[k], s.Spec.Runs)
	if err != nil {
		return query.Source{}, err
	}
	s.Notes.Add(t.Notes...)
	s.data[name] = t
	return query.Source{Fields: t.Fields}, nil
}

func (s supplier) Scan(ctx context.Context, name string, yield func(table.Batch) error) error {
	r, record := s.maker(name)
	if r == nil {
		return yield(s.data[name].Columns)
	}
	if found := s.progress[r].found.Load(); found != nil && record >= len(r.Records) {
		return yield((*found)[name].Columns)
	}
	records := s.progress[r].records.Load()
	if records == nil {
		return errNotRun
	}
	return (*records).Scan(ctx, record, yield)
}
