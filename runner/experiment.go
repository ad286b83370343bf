package runner

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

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
	doc    *schema.Document
	plan   *plan.Experiment
	folder *outputs.Folder
	runs   map[*plan.Run]*run

	ctx  context.Context
	fail context.CancelCauseFunc
}

// A run is a sweep on its way to its tables.
type run struct {
	work     *execute.Work
	farmed   int             // the trials that a cluster computed
	complete chan struct{}   // closed once its tables have been read through
	stopped  <-chan struct{} // its experiment has ended
}

// check plans an experiment. The caller must call its fail when it is done with it.
func (c *command) check(ctx context.Context, doc *schema.Document) (*experiment, error) {
	e := &experiment{command: c, doc: doc, runs: map[*plan.Run]*run{}}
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

func (e *experiment) await(event chan struct{}) error {
	select {
	case <-event:
		return nil
	case <-e.ctx.Done():
		return context.Cause(e.ctx)
	}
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
		Origin: origin, Backend: string(c.backend), Started: started,
	}
	if r, ok := c.upToDate(ctx, t.name, manifest.Fingerprint); ok {
		return r
	}
	e, err := c.check(ctx, doc)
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
		return Result{Err: err}
	}
	e.noteReplacedData()
	for _, written := range manifest.Tables {
		if written.Rows == 0 && written.Name != "checks" {
			c.note("table %s of %s has no rows", written.Name, t.name)
		}
	}
	result := Result{Manifest: manifest}
	for r, state := range e.runs {
		computed := state.work.Estimate.Trials + state.farmed
		result.Computed += computed
		result.Reused += e.plan.Batch(r).AllTrials() - computed
	}
	return result
}

func (c *command) load(t target) (doc *schema.Document, origin string, err error) {
	c.moving.Lock()
	defer c.moving.Unlock()
	doc, err = schema.Load(t.reference, c.schemaOptions())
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

// produce fills the folder and publishes it.
func (e *experiment) produce(manifest *outputs.Manifest, queued func()) error {
	if err := e.checkNames(); err != nil {
		return err
	}
	if err := e.store.Open(e.ctx); err != nil {
		return err
	}
	for _, r := range e.plan.Runs {
		if b := e.plan.Batch(r); b != nil && e.executor == nil && e.claim(b) == e.runs[r] {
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
	if err := context.Cause(e.ctx); err != nil {
		return err
	}
	if err := e.conclude(manifest); err != nil {
		return err
	}
	for _, r := range e.plan.Runs {
		described := e.plan.Batch(r).Describe()
		described.PrepareSeconds, described.SimulateSeconds = e.runs[r].work.Seconds()
		manifest.Runs = append(manifest.Runs, described)
	}
	manifest.Notes = append(manifest.Notes, e.plan.Notes.Sorted()...)
	manifest.Seconds = time.Since(manifest.Started).Round(time.Millisecond).Seconds()
	e.moving.RLock()
	defer e.moving.RUnlock()
	return e.folder.Publish(manifest)
}

// claim returns the first run of this command that has the same trials as a batch.
func (e *experiment) claim(b *plan.Batch) *run {
	key := b.Key()
	e.claiming.Lock()
	defer e.claiming.Unlock()
	if e.claims[key] == nil {
		e.claims[key] = e.runs[b.Run]
	}
	return e.claims[key]
}

// submit hands the pool what the store lacks of a batch, which after a cluster is nothing.
func (e *experiment) submit(b *plan.Batch) (err error) {
	r := b.Run
	reuse := execute.Verified
	first := e.claim(b)
	if first != e.runs[r] {
		select {
		case <-first.complete:
		case <-first.stopped:
		case <-e.ctx.Done():
			return context.Cause(e.ctx)
		}
	}
	if e.Force && first == e.runs[r] {
		reuse = execute.Nothing
	}
	if e.executor != nil {
		e.runs[r].farmed, err = e.farm(b, reuse)
		if err != nil {
			return err
		}
		reuse = execute.Verified
	}
	work, err := e.findWork(b, reuse)
	if err != nil {
		return err
	}
	e.start(work)
	e.attach(r, work)
	return nil
}

// attach makes some work the source of a run's rows.
func (e *experiment) attach(r *plan.Run, work *execute.Work) {
	e.runs[r].work = work
	e.plan.Supply(r, work)
}

// findWork surveys a batch, and refuses one whose missing trials do not fit.
func (e *experiment) findWork(b *plan.Batch, reuse execute.Reuse) (work *execute.Work, err error) {
	err = e.files.looks.use(e.ctx, func() error {
		work = execute.Survey(b, e.store, reuse)
		return e.fits(b, work.Estimate)
	})
	return work, err
}

// start hands some work to the pool.
func (e *experiment) start(work *execute.Work) {
	e.collector.expect(e.peakMemory(work.Estimate))
	work.Cut(e.Jobs, e.memory)
	e.pool.Submit(e.ctx, work.Tasks, e.fail)
}

// resolve returns a run's batch, once the runs that it needs are complete.
func (e *experiment) resolve(r *plan.Run) (*plan.Batch, error) {
	b := e.plan.Batch(r)
	if b != nil {
		return b, nil
	}
	for _, needed := range r.Needs {
		if err := e.await(e.runs[needed].complete); err != nil {
			return nil, err
		}
	}
	err := e.files.looks.use(e.ctx, func() (err error) {
		b, err = e.plan.Resolve(r)
		return err
	})
	return b, err
}

// complete starts a run once it can, and writes its tables while its trials run.
func (e *experiment) complete(r *plan.Run) error {
	b, err := e.resolve(r)
	if err != nil {
		return err
	}
	if e.runs[r].work == nil {
		if err := e.submit(b); err != nil {
			return err
		}
	}
	var group errgroup.Group
	for k := range r.Records {
		group.Go(func() error {
			err := e.files.tables.use(e.ctx, func() error { return e.writeRecord(r, k) })
			if err != nil {
				e.fail(err)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	notices, err := e.runs[r].work.Notices(e.ctx)
	if err != nil {
		return err
	}
	e.plan.Notes.Add(notices...)
	close(e.runs[r].complete)
	return nil
}

// writeRecord passes a record's rows to its table, and to the queries that can take them on the way.
func (e *experiment) writeRecord(r *plan.Run, k int) error {
	record := r.Records[k]
	feed := e.plan.Catalog.Feed(record.Name.Text)
	err := e.writeTable(record.Name.Text, r.Fields[k], record.Discard, func(write func(table.Batch) error) error {
		return e.runs[r].work.Scan(e.ctx, k, func(rows table.Batch) error {
			feed.Add(rows)
			return write(rows)
		})
	})
	if err == nil {
		feed.Finish()
	}
	return err
}

func (e *experiment) writeTable(name string, fields []table.Field, discard bool, scan func(func(table.Batch) error) error) error {
	if discard {
		return scan(func(table.Batch) error { return nil })
	}
	w, err := e.folder.Table(name, fields, e.Format)
	if err != nil {
		return err
	}
	if err := scan(w.Write); err != nil {
		return err
	}
	return w.Close()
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
