package runner

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"linger/outputs"
	"linger/runner/internal/execute"
	"linger/runner/internal/human"
	"linger/runner/internal/plan"
	"linger/runner/internal/search"
	"linger/runner/internal/slurm"
	"linger/schema"
)

// Task computes one task of a Slurm array, in the folder that Run froze for it.
// Of the options it reads Models and Note alone. Only cli.Main has reason to call it.
func Task(ctx context.Context, options Options, folder string, task int) error {
	return slurm.Serve(ctx, folder, task, func(t slurm.Task) error {
		c, err := newCommand(Options{Models: options.Models, Note: options.Note, Cache: t.Cache, Backend: t.Backend, Jobs: t.Cores})
		if err != nil {
			return err
		}
		if t.Memory > 0 {
			c.setMemory(min(t.Memory, c.collector.most))
		}
		defer c.collector.steer()()
		c.note("task %d has %s", task, human.Plural(c.Jobs, "worker"))
		return c.computeShare(ctx, folder, t)
	})
}

func (c *command) computeShare(ctx context.Context, folder string, t slurm.Task) error {
	doc, err := schema.Load(filepath.Join(folder, outputs.ExperimentFile), c.schemaOptions())
	if err != nil {
		return err
	}
	if t.HalfStep {
		doc = halved(doc)
	}
	e, err := c.check(ctx, doc, time.Now())
	if err != nil {
		return err
	}
	defer e.fail(context.Canceled)
	k := slices.IndexFunc(e.plan.Runs, func(r *plan.Run) bool { return r.Name.Text == t.Run })
	if k < 0 {
		return fmt.Errorf("the experiment in %s has no run %q", folder, t.Run)
	}
	r := e.plan.Runs[k]
	// The store stays open until the process ends. Trimming it is for the command that waits.
	if err := c.store.Open(ctx); err != nil {
		return err
	}
	sweep, err := e.sweepFromStore(r)
	if err != nil {
		return err
	}
	// The states that this task reads are verified then, and the others need not be.
	if err := e.attachFromStore(r.Parent, execute.Listed); err != nil {
		return err
	}
	reuse := execute.Verified
	if t.Force {
		reuse = execute.Nothing
	}
	c.pool = execute.NewPool(c.Jobs, c.memory)
	defer c.pool.Close()
	b, err := e.settle(sweep, func(b *plan.Batch, s *plan.Search) (*search.Work, error) { return e.searchShare(b, s, t, reuse) })
	if b == nil {
		return err
	}
	if b.Key() != t.Key {
		return errOtherTrials
	}
	e.start(r, execute.SurveySpans(b, c.store, reuse, t.Spans))
	c.pool.Close()
	return context.Cause(e.ctx)
}

var errOtherTrials = errors.New("the experiment gives other trials here than where it was submitted\n" +
	"  hint: if it reads a fit, a spectrum, modes or fixed points, submit from a machine with the nodes' kind of CPU")

// searchShare does a task's points and returns nil, if the task is one of this search. Or else the search came before it.
func (e *experiment) searchShare(b *plan.Batch, s *plan.Search, t slurm.Task, reuse execute.Reuse) (*search.Work, error) {
	work, err := e.surveySearch(b, s, reuse)
	if err != nil {
		return nil, err
	}
	if work.Key() != t.Key {
		return e.recall(b, s)
	}
	others := func(point int) bool {
		_, own := slices.BinarySearchFunc(t.Spans, point, func(span plan.Span, point int) int { return span.Point - point })
		return !own
	}
	return nil, e.seek(b.Run, work, slices.DeleteFunc(work.Missing(), others))
}

// recall takes a whole search from the store.
func (e *experiment) recall(b *plan.Batch, s *plan.Search) (*search.Work, error) {
	work, err := e.surveySearch(b, s, execute.Verified)
	if err == nil && len(work.Missing()) > 0 {
		return nil, fmt.Errorf("the cache lacks the results of search %s, or %w", s.Name.Text, errOtherTrials)
	}
	return work, err
}

// sweepFromStore resolves a run whose forerunners are all in the store.
func (e *experiment) sweepFromStore(r *plan.Run) (*plan.Batch, error) {
	for _, needed := range r.Needs {
		if err := e.attachFromStore(needed, execute.Verified); err != nil {
			return nil, err
		}
	}
	if r.Parent != nil {
		if _, err := e.batchFromStore(r.Parent); err != nil {
			return nil, err
		}
	}
	return e.plan.Resolve(r)
}

// batchFromStore also takes its searches from there.
func (e *experiment) batchFromStore(r *plan.Run) (*plan.Batch, error) {
	sweep, err := e.sweepFromStore(r)
	if err != nil {
		return nil, err
	}
	return e.settle(sweep, e.recall)
}

// attachFromStore makes the store the source of a forerunner's rows, if there is such a run.
func (e *experiment) attachFromStore(r *plan.Run, reuse execute.Reuse) error {
	if r == nil || e.runs[r].work != nil {
		return nil
	}
	b, err := e.batchFromStore(r)
	if err != nil {
		return err
	}
	work := execute.Survey(b, e.store, reuse)
	if work.Estimate.Trials > 0 {
		return fmt.Errorf("the cache has lost trials of the run %s, which this one needs", r.Name.Text)
	}
	e.attach(r, work)
	return nil
}
