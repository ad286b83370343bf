package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/outputs"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/schema"
)

// A failure is a task's own error, which it leaves for the command that waits.
type failure struct {
	Task     int
	Message  string
	BadInput bool
}

const failureFile = "failure.json"

// Task computes one task of a Slurm array, in the folder that Run froze for it.
// Of the options it reads Models alone. Only cli.Main has reason to call it.
func Task(ctx context.Context, options Options, folder string, task int) error {
	err := computeShare(ctx, options, folder, task)
	if err == nil || ctx.Err() != nil { // one that was stopped will be tried again
		return err
	}
	content, _ := json.Marshal(failure{task, err.Error(), BadInput(err)}) // it cannot fail
	part := filepath.Join(folder, strconv.Itoa(task)+".part")
	return errors.Join(err, os.WriteFile(part, content, 0o666), os.Rename(part, filepath.Join(folder, failureFile)))
}

// taskError returns the error that a task left in a folder, if any.
func taskError(folder string) error {
	var f failure
	if content, err := os.ReadFile(filepath.Join(folder, failureFile)); folder == "" || err != nil || json.Unmarshal(content, &f) != nil {
		return nil
	}
	if f.BadInput {
		return diag.Errorf(diag.Pos{}, "task %d: %s", f.Task, f.Message)
	}
	return fmt.Errorf("task %d: %s", f.Task, f.Message)
}

func computeShare(ctx context.Context, options Options, folder string, task int) error {
	var o order
	content, err := os.ReadFile(filepath.Join(folder, orderFile))
	if err = cmp.Or(err, json.Unmarshal(content, &o)); err != nil {
		return err
	}
	if task < 0 || task >= len(o.Shares) {
		return fmt.Errorf("this array has no task %d", task)
	}
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")) // it is unset without -c
	c, err := newCommand(Options{Models: options.Models, Cache: o.Cache, Backend: o.Backend, Jobs: max(cores, 1)})
	if err != nil {
		return err
	}
	doc, err := schema.Load(filepath.Join(folder, outputs.ExperimentFile), c.schemaOptions())
	if err != nil {
		return err
	}
	e, err := c.check(ctx, doc)
	if err != nil {
		return err
	}
	defer e.fail(context.Canceled)
	r := e.plan.Runs[slices.IndexFunc(e.plan.Runs, func(r *plan.Run) bool { return r.Name.Text == o.Run })]
	// The store stays open until the process ends. Trimming it is for the command that waits.
	if err := cmp.Or(c.store.Open(ctx), e.resolveFromStore(r)); err != nil {
		return err
	}
	reuse := execute.Verified
	if o.Force {
		reuse = execute.Nothing
	}
	work := execute.SurveySpans(r, c.store, reuse, o.Shares[task])
	work.Cut(c.Jobs, c.memory)
	pool := execute.NewPool(c.Jobs, c.memory)
	pool.Submit(e.ctx, work.Tasks, e.fail)
	pool.Close()
	return context.Cause(e.ctx)
}

// resolveFromStore resolves a run whose forerunners are all in the store.
func (e *experiment) resolveFromStore(r *plan.Run) error {
	if r.Resolved() {
		return nil
	}
	for _, needed := range r.Needs {
		if e.runs[needed].work != nil {
			continue
		}
		if err := e.resolveFromStore(needed); err != nil {
			return err
		}
		work := execute.Survey(needed, e.store, execute.Verified)
		if work.Estimate.Trials > 0 {
			return fmt.Errorf("the cache has lost trials of the run %s, which this one reads", needed.Name.Text)
		}
		e.runs[needed].work = work
		close(e.runs[needed].cut)
	}
	return r.Resolve()
}
