// Package runner runs experiments, from their files to their results folders.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/internal/kernel"
	"linger/outputs"
	"linger/registry"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/slurm"
	"linger/runner/internal/store"
	"linger/schema"
)

// Options say what to run experiments with. Only Models is required.
type Options struct {
	Models *registry.Registry
	// Experiments holds the built-in experiments, as PAPER/NAME.yaml.
	Experiments fs.FS
	// Input is the text of the experiment that is named "-". Its paths start from the working directory.
	Input []byte

	// Out is the folder of all results: "results" if empty. Cache is Out/.cache if empty.
	Out, Cache string
	// Set holds overrides as NAME=VALUE, where NAME is a parameter, a sweep
	// axis, duration, dt, method, trials, seed or network_seed. RUN.NAME sets it for one run.
	Set []string
	// Quick applies each file's quick overrides.
	Quick bool
	// Force computes every trial again.
	Force bool
	// Refine also runs at half the time step, and says in the manifest how each check moves.
	Refine   bool
	NoFigure bool
	// Format is that of the tables: Parquet if empty.
	Format outputs.Format
	// Backend is auto (if empty), portable, avx2, avx512 or neon. All give the same bits.
	Backend string
	// Jobs is the number of workers: one for each core if 0.
	Jobs int
	// Slurm, if not nil, sends the trials to a cluster.
	Slurm *Slurm

	// Note, Progress and Done may be nil. They are called by one goroutine at a time.

	// Note takes a message that is no error.
	Note func(text string)
	// Progress is called several times a second while trials run, with a fraction from 0 to 1.
	Progress func(fraction float64, trialsDone, trials int)
	// Done takes each experiment's result as soon as there is one.
	Done func(Result)
}

// A Result is the outcome of one experiment.
type Result struct {
	// Name is that of its folder within Options.Out.
	Name string
	// Err says why there are no new results. BadInput tells its kind.
	Err      error
	Folder   string
	Manifest *outputs.Manifest
	// UpToDate says that the folder already held these results.
	UpToDate bool
	// Computed and Reused count trials.
	Computed, Reused int
}

// Holds reports whether the experiment ran, and every check passed that is not marked as differing: with Refine, at both steps.
func (r Result) Holds() bool {
	fails := func(c outputs.Check) bool {
		return c.Differs == "" && (!c.Passed || c.Refined != nil && !c.Refined.Passed)
	}
	return r.Err == nil && !slices.ContainsFunc(r.Manifest.Checks, fails)
}

// BadInput reports whether an error is a mistake in a file or an option, and not a failure of the run.
func BadInput(err error) bool { return diag.Is(err) }

// A command is what the experiments of one call share.
type command struct {
	Options
	out, cache string // Out and Cache, anchored
	backend    kernel.Backend
	collector  collector
	memory     int64 // for the workers
	files      fileBudget
	concluding slots // one for each worker, so that no experiment's time is that of all the figures at once
	store      *store.Store
	pool       *execute.Pool
	executor   executor   // nil if the pool computes all trials
	calls      sync.Mutex // held while a function of Options runs

	// moving is shared by the folders that are being published, each of which is away for
	// a moment. Whoever reads the user's paths excludes them, as a path may lead through one.
	moving sync.RWMutex

	claiming sync.Mutex
	claims   map[plan.Key]*run
}

func (c *command) note(format string, args ...any) {
	c.calls.Lock()
	defer c.calls.Unlock()
	if c.Note != nil {
		c.Note(fmt.Sprintf(format, args...))
	}
}

func (o Options) withDefaults() Options {
	o.Out = cmp.Or(o.Out, "results")
	o.Cache = cmp.Or(o.Cache, filepath.Join(o.Out, ".cache"))
	o.Format = cmp.Or(o.Format, outputs.Parquet)
	o.Jobs = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	return o
}

func newCommand(o Options) (*command, error) {
	o = o.withDefaults()
	const maxJobs = 4096
	switch {
	case o.Models == nil:
		return nil, errors.New("the options have no registry of models")
	case o.Jobs < 1 || o.Jobs > maxJobs:
		return nil, diag.Errorf(diag.Pos{}, "the number of jobs must be from 1 to %d, not %d", maxJobs, o.Jobs)
	case o.Slurm != nil && o.Slurm.Tasks < 0:
		return nil, diag.Errorf(diag.Pos{}, "the number of tasks must be at least 1, not %d", o.Slurm.Tasks)
	case o.Format != outputs.Parquet && o.Format != outputs.Arrow:
		return nil, diag.Errorf(diag.Pos{}, "unknown format %q", o.Format).Hint("choose parquet or arrow")
	}
	backend, note, err := kernel.Choose(o.Backend)
	if err != nil {
		return nil, diag.Errorf(diag.Pos{}, "%v", err)
	}
	if note == "" && backend == kernel.Portable && o.Backend != string(kernel.Portable) {
		note = "this CPU has no vector back end; using portable, which is slower and gives the same results"
	}
	if note != "" && o.Note != nil {
		o.Note(note)
	}
	c := &command{Options: o, out: anchored(o.Out), cache: anchored(o.Cache), backend: backend, claims: map[plan.Key]*run{}}
	c.store = store.At(c.cache)
	c.files = newFileBudget(execute.OpenFiles())
	c.Jobs = min(c.Jobs, c.files.workers)
	c.concluding = newSlots(c.Jobs)
	c.setMemory(execute.Memory())
	return c, nil
}

// setMemory takes the bytes that the process may use.
func (c *command) setMemory(bytes int64) {
	c.collector.most = bytes
	c.memory = bytes / 5 * 3 // the rest is for the tables, the queries and garbage
}

// start returns the command for some options, and the experiments that its arguments name.
func start(o Options, arguments []string) (*command, []target, error) {
	c, err := newCommand(o)
	if err != nil {
		return nil, nil, err
	}
	targets, err := c.targets(arguments)
	return c, targets, err
}

func (c *command) schemaOptions() schema.Options {
	return schema.Options{Experiments: c.Experiments, Models: c.Models.Files(), GoModels: c.Models.GoModels(), Quick: c.Quick, Set: c.Set}
}

// Run runs experiments on one pool of workers, and then writes the report,
// Out/index.html. An experiment is a built-in name (PAPER/NAME), a paper
// (PAPER), a YAML file, or a folder of them.
//
// One that fails does not stop the others: its Result holds the error. Run's own
// error concerns the options, the names, the cache or the report.
func Run(ctx context.Context, options Options, experiments ...string) ([]Result, error) {
	c, targets, err := start(options, experiments)
	if err != nil {
		return nil, err
	}
	c.pool = execute.NewPool(c.Jobs, c.memory)
	c.executor, err = c.newExecutor()
	if err != nil {
		c.pool.Close()
		return nil, err
	}
	if c.executor != nil {
		defer c.executor.Close()
	}
	defer c.collector.steer()()
	var told sync.Map
	ctx = disk.WithNotes(ctx, func(text string) {
		_, repeated := told.LoadOrStore(text, true)
		if !repeated {
			c.note("%s", text)
		}
	})
	stop := c.watch()
	results := c.runAll(ctx, targets)
	c.pool.Close()
	stop()
	err = c.store.Close(store.Cap)
	if err != nil {
		err = fmt.Errorf("cannot trim the cache: %w", err)
	}
	return results, errors.Join(err, c.report(ctx, results))
}

// report writes the report, unless the command has neither made results nor failed to replace any.
func (c *command) report(ctx context.Context, results []Result) error {
	attempt := outputs.Attempt{Outcomes: map[string]error{}, Quick: c.Quick, Overrides: c.Set}
	concernsResults := false
	for _, r := range results {
		if isInterrupted := ctx.Err() != nil && errors.Is(r.Err, context.Cause(ctx)); isInterrupted {
			continue
		}
		attempt.Outcomes[r.Name] = r.Err
		_, err := outputs.ReadManifest(c.folderOf(r.Name))
		concernsResults = concernsResults || r.Err == nil || err == nil
	}
	if !concernsResults {
		return nil
	}
	ctx = context.WithoutCancel(ctx)
	recordErr := outputs.RecordAttempt(ctx, c.out, attempt)
	_, err := outputs.WriteReport(ctx, c.out)
	return cmp.Or(err, recordErr)
}

func (c *command) runAll(ctx context.Context, targets []target) []Result {
	results := make([]Result, len(targets))
	var running sync.WaitGroup
	for k, t := range targets {
		// The next experiment waits until this one's tasks are queued, so results come in order.
		queued := make(chan struct{})
		running.Go(func() {
			release := sync.OnceFunc(func() { close(queued) })
			defer release()
			var r Result
			r.Err = c.files.experiments.use(ctx, func() error {
				r = c.run(ctx, t, release)
				return r.Err
			})
			results[k] = c.finish(ctx, t, r)
		})
		<-queued
	}
	running.Wait()
	return results
}

// finish completes an experiment's result, and passes it on.
func (c *command) finish(ctx context.Context, t target, r Result) Result {
	r.Name = t.name
	if r.Err == nil {
		r.Folder = filepath.Join(c.Out, filepath.FromSlash(t.name))
	} else if ctx.Err() != nil {
		r.Err = context.Cause(ctx)
	}
	c.tell(r)
	c.calls.Lock()
	defer c.calls.Unlock()
	if c.Done != nil {
		c.Done(r)
	}
	return r
}

// watch reports the pool's progress until stop is called.
func (c *command) watch() (stop func()) {
	if c.Progress == nil {
		return func() {}
	}
	return every(200*time.Millisecond, func() {
		if p := c.pool.Progress(); p.Seconds > 0 {
			c.calls.Lock()
			defer c.calls.Unlock()
			c.Progress(max(0, min(1, p.SecondsDone/p.Seconds)), p.TrialsDone, p.Trials)
		}
	})
}

// Clean empties the cache that the options name, and returns the bytes that it freed.
func Clean(options Options) (int64, error) {
	return store.At(anchored(options.withDefaults().Cache)).Empty(slurm.Clean)
}
