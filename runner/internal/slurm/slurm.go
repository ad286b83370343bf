// Package slurm has a run's trials computed by job arrays, whose tasks put
// them into the cache.
//
// A job is known by its name and not by an id, so a later process finds it
// again. Whether a task succeeded is not Slurm's to say: a cancelled one may
// leave no record, or report an exit code of 0. The cache alone tells.
package slurm

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"sync"

	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
)

// Config is what the jobs of one command share.
type Config struct {
	// Cache is the absolute path of a cache that is open.
	Cache string
	// Build identifies the running program, and Backend is the one that was asked for.
	Build, Backend string
	// Tasks is the number of tasks of each run; if 0, about one for each minute of work, up to 100.
	Tasks  int
	Sbatch []string

	// Note and Count may be called by several goroutines at once.
	Note  func(text string)
	Count func(execute.Progress)
}

// A Run is trials for a cluster to compute.
type Run struct {
	Name   string
	Key    plan.Key
	Trials int
	// Item is what a trial stands for in messages, if not a trial.
	Item string
	// Files are the experiment and its data, by their paths with forward slashes.
	Files map[string][]byte
	// HalfStep says that the run is the files' at half their time step.
	HalfStep bool
	// Survey finds what the cache lacks.
	Survey func(execute.Reuse) (Missing, error)
}

// Missing is the trials of a run that are still to be computed.
type Missing struct {
	execute.Estimate
	// Share divides them among at most this many tasks.
	Share func(tasks int) [][]plan.Span
}

// An Executor fills a cache. It may do so for several runs at once, and asks Slurm for them all together.
type Executor struct {
	Config
	commands *commands
	poller   *poller
	sbatch   *submitter
	program  func() (string, error) // returns the path of the frozen one
	// files is held while the jobs folder is used, so that many jobs need no more open files than one.
	files sync.Mutex
	told  sync.Map // the notes that tell has given
}

// New returns an executor, which the caller must Close.
func New(config Config) *Executor { return newExecutor(config, runProgram) }

func newExecutor(config Config, run runner) *Executor {
	x := &Executor{Config: config, commands: &commands{run: run}}
	x.poller = newPoller(x.commands)
	x.sbatch = &submitter{commands: x.commands, options: readOptions(config.Sbatch), tell: x.tell}
	x.program = sync.OnceValues(x.freezeProgram)
	return x
}

// Close stops the watch on the queue.
func (x *Executor) Close() { x.poller.stop() }

// tell gives a note once for the whole command.
func (x *Executor) tell(text string) {
	_, repeated := x.told.LoadOrStore(text, true)
	if !repeated {
		x.Note(text)
	}
}

// Fill puts a run's trials into the cache, and returns how many it had to
// compute. After an error it cancels the tasks, unless Slurm does not answer.
func (x *Executor) Fill(ctx context.Context, run Run, reuse execute.Reuse) (int, error) {
	name := fmt.Sprintf("linger-%.8x", sha256.Sum256(fmt.Append(nil, x.Cache, run.Key)))
	j := &job{Executor: x, run: run, name: name, home: filepath.Join(jobsFolder, name), clusters: x.sbatch.options.clusters}
	computed, err := j.fill(ctx, reuse)
	if err != nil {
		j.abandon(ctx, err)
		return 0, err
	}
	j.removeHome()
	return computed, nil
}
