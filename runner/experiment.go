package runner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"linger/internal/sim"
	"linger/internal/table"
	"linger/outputs"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/schema"
)

// An experiment is a file on its way to a results folder.
type experiment struct {
	*command
	doc       *schema.Document
	plan      *plan.Experiment
	folder    *outputs.Folder // nil if it writes nothing
	refined   *experiment     // itself at half the step, if that has run
	runs      map[*plan.Run]*run
	stopwatch *execute.Stopwatch

	ctx  context.Context
	fail context.CancelCauseFunc
}

// check plans an experiment, whose time counts from when it was started. The caller must call its fail when it is done with it.
func (c *command) check(ctx context.Context, doc *schema.Document, started time.Time) (*experiment, error) {
	e := &experiment{command: c, doc: doc, runs: map[*plan.Run]*run{}, stopwatch: execute.NewStopwatch(started)}
	e.ctx, e.fail = context.WithCancelCause(ctx)
	var err error
	e.plan, err = plan.New(e.ctx, doc.Experiment, c.Models, c.backend)
	if err != nil {
		e.fail(err)
		return nil, err
	}
	for _, r := range e.plan.Runs {
		e.runs[r] = &run{complete: make(chan struct{}), stopped: e.ctx.Done()}
	}
	return e, nil
}

// run runs one experiment. It calls queued once the pool has all the tasks that can start.
func (c *command) run(ctx context.Context, t target, queued func()) Result {
	started := time.Now()
	doc, origin, err := c.load(t)
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return Result{Err: err}
	}
	manifest := &outputs.Manifest{
		LingerVersion: Version(), NumericsVersion: sim.Numerics, Fingerprint: c.fingerprint(doc), Quick: c.Quick && doc.HasQuick,
		Title: doc.Experiment.Title, Source: doc.Experiment.Source, Description: doc.Experiment.Description,
		Overrides: c.Set, Origin: origin, Backend: string(c.backend), Started: started,
	}
	if r, ok := c.upToDate(ctx, t.name, manifest.Fingerprint); ok {
		return r
	}
	e, err := c.check(ctx, doc, started)
	if err != nil {
		return Result{Err: err}
	}
	defer e.fail(context.Canceled)
	if err := e.checkFit(); err != nil {
		return Result{Err: err}
	}
	e.folder, err = outputs.Begin(ctx, c.out, t.name)
	if err != nil {
		return Result{Err: err}
	}
	err = e.produce(manifest, queued)
	if err := cmp.Or(err, e.folder.Close()); err != nil {
		e.tellDoubts(t.name)
		return Result{Err: err}
	}
	e.noteReplacedData()
	for _, written := range manifest.Tables {
		if written.Rows == 0 && written.Name != "checks" {
			c.note("table %s of %s has no rows", written.Name, t.name)
		}
	}
	result := Result{Manifest: manifest}
	e.countTrials(&result)
	return result
}

func (e *experiment) countTrials(result *Result) {
	for r, state := range e.runs {
		computed := state.work.Estimate.Trials + state.farmed
		result.Computed += computed + state.tried
		result.Reused += e.plan.Batch(r).AllTrials() - computed + state.recalled
	}
	if e.refined != nil {
		e.refined.countTrials(result)
	}
}

func (c *command) load(t target) (doc *schema.Document, origin string, err error) {
	c.moving.Lock()
	defer c.moving.Unlock()
	doc, err = c.read(t)
	return doc, c.origin(t), err
}

// upToDate returns the results that are there, if they are whole and have this fingerprint.
func (c *command) upToDate(ctx context.Context, name, fingerprint string) (Result, bool) {
	if m, err := outputs.ReadManifest(c.folderOf(name)); c.Force || err != nil || m.Fingerprint != fingerprint {
		return Result{}, false
	}
	folder, err := outputs.Begin(ctx, c.out, name)
	if err != nil {
		return Result{Err: err}, true
	}
	m := folder.Existing()
	return Result{Err: folder.Close(), Manifest: m, UpToDate: true}, m != nil && m.Fingerprint == fingerprint
}

// compute completes all runs.
func (e *experiment) compute(queued func()) error {
	if err := e.store.Open(e.ctx); err != nil {
		return err
	}
	for _, r := range e.plan.Runs {
		if b := e.plan.Batch(r); e.canStart(b) {
			if err := e.submit(b); err != nil {
				return err
			}
		}
	}
	queued()
	var running sync.WaitGroup
	for _, r := range e.plan.Runs {
		running.Go(func() {
			if err := e.complete(r); err != nil {
				e.fail(err)
			}
		})
	}
	running.Wait()
	return context.Cause(e.ctx)
}

// produce fills the folder and publishes it.
func (e *experiment) produce(manifest *outputs.Manifest, queued func()) error {
	if err := e.checkNames(); err != nil {
		return err
	}
	if err := e.compute(queued); err != nil {
		return err
	}
	resume := e.stopwatch.Wait()
	err := e.concluding.use(e.ctx, func() error {
		resume()
		return e.conclude(manifest)
	})
	if err != nil {
		return err
	}
	if e.Refine {
		if err := e.refine(manifest.Checks); err != nil {
			return fmt.Errorf("at half the step: %w", err)
		}
	}
	for _, r := range e.plan.Runs {
		described := e.plan.Batch(r).Describe()
		described.PrepareSeconds, described.SimulateSeconds = e.runs[r].work.Seconds()
		manifest.Runs = append(manifest.Runs, described)
	}
	manifest.Notes = append(manifest.Notes, e.plan.Notes.Sorted()...)
	manifest.Seconds = e.stopwatch.Elapsed().Round(time.Millisecond).Seconds()
	e.moving.RLock()
	defer e.moving.RUnlock()
	return e.folder.Publish(manifest)
}

// conclude writes what follows from the recorded tables.
func (e *experiment) conclude(manifest *outputs.Manifest) (err error) {
	doc, catalog := e.doc, e.plan.Catalog
	for _, a := range e.plan.Spec.Analyses {
		if a.Discard {
			continue
		}
		fields, err := catalog.Fields(a.Name)
		if err == nil {
			err = e.writeTable(a.Name.Text, fields, false, func(write func(table.Batch) error) error { return catalog.Scan(a.Name.Text, write) })
		}
		if err != nil {
			return err
		}
	}
	manifest.Checks, err = e.plan.Claims.Verdicts()
	if err != nil {
		return err
	}
	if !e.NoFigure {
		figure, layers, err := e.plan.Figure.Fill()
		if err == nil && len(figure.Panels) > 0 {
			err = e.folder.Figure(figure, layers)
		}
		if err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(doc.Files)) {
		if err := e.folder.WriteFile(name, doc.Files[name]); err != nil {
			return err
		}
	}
	return cmp.Or(e.folder.WriteFile(outputs.ExperimentFile, doc.YAML), context.Cause(e.ctx))
}
