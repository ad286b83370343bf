package runner

import (
	"context"

	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
)

// A run is a sweep on its way to its tables.
type run struct {
	work   *execute.Work
	farmed int            // the trials that a cluster computed
	bench  *execute.Bench // nil unless it has searched
	// tried counts the trials of its searches' candidates that were computed, and recalled the others.
	tried, recalled int
	doubts          []string        // its searches' notes
	complete        chan struct{}   // closed once its tables have been read through
	stopped         <-chan struct{} // its experiment has ended
}

func (e *experiment) await(event chan struct{}) error {
	select {
	case <-event:
		return nil
	case <-e.ctx.Done():
		return context.Cause(e.ctx)
	}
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

// canStart reports whether a batch is there and waits for nothing: no parent, no cluster, and no run with the same trials.
func (e *experiment) canStart(b *plan.Batch) bool {
	return b != nil && b.Parent == nil && e.executor == nil && e.claim(b) == e.runs[b.Run]
}

// submit hands the pool what the store lacks of a batch, which after a cluster is nothing.
func (e *experiment) submit(b *plan.Batch) (err error) {
	r := b.Run
	reuse := execute.Verified
	first := e.claim(b)
	if first != e.runs[r] {
		if err := e.awaitTwin(first); err != nil {
			return err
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
	e.start(r, work)
	e.attach(r, work)
	return nil
}

// awaitTwin waits until a run with the same trials has left them in the store, or has given up.
func (e *experiment) awaitTwin(twin *run) error {
	if twin.stopped != e.ctx.Done() { // it is another experiment's
		defer e.stopwatch.Wait()()
	}
	select {
	case <-twin.complete:
	case <-twin.stopped:
	case <-e.ctx.Done():
	}
	return context.Cause(e.ctx)
}

// attach makes some work the source of a run's rows.
func (e *experiment) attach(r *plan.Run, work *execute.Work) {
	e.runs[r].work = work
	e.plan.Supply(r, work)
	if bench := e.runs[r].bench; bench != nil {
		bench.Credit(work)
	}
}

// findWork surveys a batch, and refuses one whose missing trials do not fit.
func (e *experiment) findWork(b *plan.Batch, reuse execute.Reuse) (work *execute.Work, err error) {
	err = e.files.looks.use(e.ctx, func() error {
		work = execute.Survey(b, e.store, reuse)
		return e.fits(b, work.Estimate)
	})
	return work, err
}

// start hands some work of a run to the pool.
func (e *experiment) start(r *plan.Run, work *execute.Work) {
	if r.Parent != nil {
		work.Continue(e.runs[r.Parent].work)
	}
	e.collector.expect(e.peakMemory(work.Estimate))
	work.Cut(e.Jobs, e.memory)
	e.pool.Submit(e.ctx, work.Tasks, e.stopwatch, e.fail)
}

// resolve returns a run's batch, once the runs that it needs or continues are complete, and its searches done.
func (e *experiment) resolve(r *plan.Run) (*plan.Batch, error) {
	if r.Parent != nil {
		if err := e.await(e.runs[r.Parent].complete); err != nil {
			return nil, err
		}
	}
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
	if err != nil {
		return nil, err
	}
	return e.settle(b, e.find)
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
	if err := e.writeRecords(r); err != nil {
		return err
	}
	if err := e.writeSearches(r); err != nil {
		return err
	}
	notices, err := e.runs[r].work.Notices(e.ctx)
	if err != nil {
		return err
	}
	e.plan.Notes.Add(notices...)
	e.runs[r].work.Retire()
	close(e.runs[r].complete)
	return nil
}
