package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"linger/internal/diag"
	"linger/runner/internal/execute"
	"linger/runner/internal/human"
	"linger/runner/internal/plan"
	"linger/runner/internal/search"
	"linger/schema"
)

// An Estimate is what running an experiment would take. Sizes and times are rough.
type Estimate struct {
	Name string
	// Err is a mistake in the experiment, or says why it cannot fit.
	Err error

	Points, Trials int
	// Cached counts the trials that need not run again.
	Cached int
	Rows   float64 // of the recorded tables
	// Disk and Memory are in bytes, and Seconds is the time on the clock.
	Disk, Memory, Seconds float64
	// Waiting names the runs that are left out because they read the results of others.
	Waiting []string
}

// Plan checks experiments as Run would, and estimates their cost. It writes nothing.
func Plan(ctx context.Context, options Options, experiments ...string) ([]Estimate, error) {
	c, targets, err := start(options, experiments)
	if err != nil {
		return nil, err
	}
	estimates := make([]Estimate, len(targets))
	for k, t := range targets {
		estimates[k] = c.estimate(ctx, t)
		estimates[k].Name = t.name
	}
	return estimates, context.Cause(ctx)
}

func (c *command) estimate(ctx context.Context, t target) Estimate {
	doc, err := c.read(t)
	if err != nil {
		return Estimate{Err: err}
	}
	out := c.addEstimate(ctx, doc, Estimate{})
	if c.Refine && out.Err == nil && len(doc.Experiment.Checks) > 0 {
		both := c.addEstimate(ctx, halved(doc), out)
		both.Points = out.Points
		both.Rows = out.Rows
		both.Waiting = out.Waiting
		return both
	}
	return out
}

// addEstimate returns an estimate with that of an experiment added.
func (c *command) addEstimate(ctx context.Context, doc *schema.Document, out Estimate) Estimate {
	e, err := c.check(ctx, doc, time.Now())
	if err != nil {
		return Estimate{Err: err}
	}
	defer e.fail(context.Canceled)
	for _, r := range e.plan.Runs {
		b := e.plan.Sweep(r)
		if b == nil {
			out.Waiting = append(out.Waiting, r.Name.Text)
			continue
		}
		b, err := e.estimateSearches(b, &out)
		if err != nil {
			return Estimate{Err: err}
		}
		missing := e.survey(b)
		rows, bytes := b.TableSize()
		trials := b.AllTrials()
		out.Points += len(b.Points)
		out.Trials += trials
		out.Cached += trials - missing.Trials
		out.Rows += rows
		out.Disk += bytes + missing.Bytes
		out.Seconds += missing.Seconds/c.workersFor(missing) + rows*secondsPerRow
		out.Memory = max(out.Memory, c.peakMemory(missing))
		out.Err = errors.Join(out.Err, e.fits(b, missing))
	}
	return out
}

// Rough costs of writing a row, and of the program with its buffers.
const (
	secondsPerRow = 100e-9
	baseMemory    = 100e6
)

func (c *command) workersFor(missing execute.Estimate) float64 {
	return float64(max(1, min(c.Jobs, missing.Trials)))
}

// peakMemory estimates the memory of the process while it computes some trials.
func (c *command) peakMemory(missing execute.Estimate) float64 {
	admitted := max(missing.Memory, float64(c.memory))
	return baseMemory + min(c.workersFor(missing)*missing.BatchMemory, admitted)
}

// glance is how far to trust the store without changing it.
func (e *experiment) glance() execute.Reuse {
	if e.Force {
		return execute.Nothing
	}
	return execute.Listed
}

// survey estimates a run's missing trials.
func (e *experiment) survey(b *plan.Batch) execute.Estimate {
	return execute.Survey(b, e.store, e.glance()).Estimate
}

// estimateSearches adds the candidates of a sweep's searches, and returns it with the values that the store has for it.
func (e *experiment) estimateSearches(b *plan.Batch, out *Estimate) (*plan.Batch, error) {
	for _, s := range b.Searches {
		work, err := e.surveySearch(b, s, e.glance())
		if err != nil {
			return nil, err
		}
		missing := work.Estimate(work.Missing())
		out.Trials += work.Trials() + missing.Trials*search.Evaluations(s)*b.Trials
		out.Cached += work.Trials()
		out.Seconds += missing.Seconds / float64(e.Jobs)
		if missing.Trials > 0 {
			continue
		}
		if b, _, err = work.Found(); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// checkFit refuses, before anything is written, a run that is too large for the machine.
func (e *experiment) checkFit() error {
	for _, r := range e.plan.Runs {
		// The store needs a look only if the run would not fit without it.
		if b := e.plan.Sweep(r); b != nil && e.fits(b, execute.Survey(b, e.store, execute.Nothing).Estimate) != nil {
			if err := e.fits(b, e.survey(b)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *experiment) fits(b *plan.Batch, missing execute.Estimate) error {
	if memory := float64(e.collector.most); missing.Memory > memory && e.Slurm == nil {
		return diag.Errorf(b.Name.Pos, "one trial needs about %s of memory, and linger may use %s here", human.Bytes(missing.Memory), human.Bytes(memory)).
			Hint("use fewer units or synapses, or record less")
	}
	rows, bytes := b.TableSize()
	for _, place := range []struct {
		folder string
		bytes  float64
	}{{e.Cache, missing.Bytes}, {e.Out, bytes}} {
		if filepath.Dir(e.Cache) == filepath.Clean(e.Out) {
			place.bytes = missing.Bytes + bytes
		}
		if free, known := execute.FreeDisk(existing(place.folder)); known && place.bytes > free {
			return diag.Errorf(b.Name.Pos, "the %s rows of this run need about %s of disk, and %s has %s free", human.Count(rows), human.Bytes(place.bytes), place.folder, human.Bytes(free)).
				Hint("record less often, fewer units or fewer trials; linger clean frees the cache")
		}
	}
	return nil
}

// existing returns a folder, or the nearest above it that is there.
func existing(folder string) string {
	for {
		if _, err := os.Stat(folder); err == nil || filepath.Dir(folder) == folder {
			return folder
		}
		folder = filepath.Dir(folder)
	}
}
