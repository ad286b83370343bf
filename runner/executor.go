package runner

import (
	"context"
	"maps"
	"path/filepath"

	"linger/outputs"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/slurm"
)

// Slurm has the trials computed by job arrays. The cache must be on a file
// system that the nodes share, and the program's main must be cli.Main.
type Slurm struct {
	// Tasks is the number of tasks of each run; if 0, about one for each minute of work, up to 100.
	Tasks int
	// Sbatch holds options that are passed on unchanged, such as --time=30.
	// Of --array, only a throttle counts: --array=%10.
	Sbatch []string
}

// An executor computes trials elsewhere, and puts them into the store before the pool looks there.
type executor interface {
	// Fill returns how many trials it had to compute. Several runs may call it at once.
	Fill(context.Context, slurm.Run, execute.Reuse) (int, error)
	Close()
}

// newExecutor returns nil if the pool is to compute all trials.
func (c *command) newExecutor() (executor, error) {
	if c.Slurm == nil {
		return nil, nil
	}
	cache, err := filepath.Abs(c.cache)
	if err != nil {
		return nil, err
	}
	return slurm.New(slurm.Config{
		Cache: cache, Build: build(), Backend: c.Backend, Tasks: c.Slurm.Tasks, Sbatch: c.Slurm.Sbatch,
		Note: func(text string) { c.note("%s", text) }, Count: c.pool.Count,
	}), nil
}

// frozenFiles returns what a task reads.
func (e *experiment) frozenFiles() map[string][]byte {
	files := map[string][]byte{outputs.ExperimentFile: e.doc.YAML}
	maps.Copy(files, e.doc.Files)
	return files
}

// farm has the executor compute a batch's trials, and returns how many.
func (e *experiment) farm(b *plan.Batch, reuse execute.Reuse) (int, error) {
	survey := func(reuse execute.Reuse) (slurm.Missing, error) {
		work, err := e.findWork(b, reuse)
		if err != nil {
			return slurm.Missing{}, err
		}
		return slurm.Missing{Estimate: work.Estimate, Share: work.Share}, nil
	}
	run := slurm.Run{Name: b.Name.Text, Key: b.Key(), Trials: b.AllTrials(), Files: e.frozenFiles(), HalfStep: e.plan.Spec.HalfStep, Survey: survey}
	return e.executor.Fill(e.ctx, run, reuse)
}
