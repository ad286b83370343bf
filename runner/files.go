package runner

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// A fileBudget shares out the files that a process may have open, so that any
// number of experiments, runs and records fits under any ulimit -n.
type fileBudget struct {
	workers int
	// A table may wait for workers, and an experiment for all the rest; a look at the cache waits for nothing.
	experiments, tables, looks slots
}

func newFileBudget(limit int) fileBudget {
	// Each is the most that it holds at once.
	const (
		process    = 20 // the standard streams, Go's own, the cache's lock, and one of Slurm's commands
		experiment = 8  // its lock, its folder and stage, and an analysis that is being written
		table      = 3  // its file, a chunk, and a folder on the way
		worker     = 3
		look       = 3
	)
	share := (limit - process) / 4
	return fileBudget{
		workers:     max(1, share/worker),
		experiments: newSlots(share / experiment),
		tables:      newSlots(share / table),
		looks:       newSlots(share / look),
	}
}

// slots let a number of goroutines do something at once, in the order in which they ask.
type slots struct{ free *semaphore.Weighted }

func newSlots(count int) slots { return slots{semaphore.NewWeighted(int64(max(1, count)))} }

func (s slots) use(ctx context.Context, do func() error) error {
	if s.free.Acquire(ctx, 1) != nil {
		return context.Cause(ctx)
	}
	defer s.free.Release(1)
	return do()
}
