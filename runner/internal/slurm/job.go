package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
)

const (
	// maxIdleRounds is how many rounds in a row may finish no trial and reach no checkpoint.
	maxIdleRounds = 3
	// maxSilence is how long Slurm's commands may fail, as they do while the controller restarts.
	maxSilence = 15 * time.Minute
	// maxLag is how long the nodes' files may take to be seen here. NFS caches what it knows of a folder for a minute.
	maxLag = 70 * time.Second
)

var errSilent = errors.New("no answer from Slurm; the same command picks up the tasks when there is one")

// A job is one run on a cluster. It goes in rounds: each shares what the cache
// lacks among new tasks, so a lost task needs no record to be retried.
type job struct {
	*Executor
	run  Run
	name string
	// home, within the cache, holds a folder for each round.
	home string
	// clusters are those that may have tasks of this name.
	clusters []string
	// mayBeQueued says that this command or an earlier one has called sbatch.
	mayBeQueued bool
}

func (j *job) fill(ctx context.Context, reuse execute.Reuse) (computed int, err error) {
	missing, err := j.run.Survey(reuse)
	if err != nil {
		return 0, err
	}
	computed = missing.Trials
	if j.recall() {
		j.Note(fmt.Sprintf("waiting for any tasks named %s that an earlier command left in the queue", j.name))
		if err := (&round{job: j}).watch(ctx); err != nil {
			return 0, err
		}
		missing, err = j.run.Survey(reuse)
		if err != nil {
			return 0, err
		}
	}
	if reuse == execute.Nothing {
		missing, err = j.renew(ctx, missing)
		if err != nil {
			return 0, err
		}
	}
	return computed, j.complete(ctx, missing)
}

func (j *job) share(missing Missing) [][]plan.Span {
	const most = 100
	return missing.Share(cmp.Or(j.Tasks, int(max(1, min(math.Ceil(missing.Seconds/60), most)))))
}

// renew computes all trials again, and returns what is missing after that. The cache
// cannot tell an old trial from a new one, so here a task's receipt says that it is done.
func (j *job) renew(ctx context.Context, all Missing) (Missing, error) {
	missing, err := j.run.Survey(execute.Verified)
	if err != nil || missing.Trials == j.run.Trials {
		return missing, err // there is nothing old to be taken for new
	}
	shares := j.share(all)
	for idle := 0; len(shares) > 0; {
		r, err := j.play(ctx, shares, all.Estimate, true)
		if err != nil {
			return Missing{}, err
		}
		if err := r.awaitFiles(ctx, func() (bool, error) { return len(r.receipts) > 0, nil }); err != nil {
			return Missing{}, err
		}
		idle++
		if len(r.undone()) < len(shares) {
			idle = 0
		}
		if idle == maxIdleRounds {
			return Missing{}, r.stalled("task")
		}
		shares = r.undone()
	}
	return j.run.Survey(execute.Verified)
}

// complete plays rounds until nothing is missing.
func (j *job) complete(ctx context.Context, missing Missing) error {
	for idle := 0; missing.Trials > 0; {
		before := missing.Trials
		begun := missing.Begun
		r, err := j.play(ctx, j.share(missing), missing.Estimate, false)
		if err != nil {
			return err
		}
		err = r.awaitFiles(ctx, func() (bool, error) {
			var err error
			missing, err = j.run.Survey(execute.Verified)
			// Tasks that leave no trace at all were killed, or their files are late. Waiting once tells which.
			leftTrace := missing.Trials < before || missing.Begun > begun || len(r.receipts) > 0 || idle > 0
			return leftTrace && missing.Trials <= trialsOf(r.undone()), err
		})
		if err != nil {
			return err
		}
		idle++
		if missing.Trials < before || missing.Begun > begun {
			idle = 0
		}
		if idle == maxIdleRounds {
			return r.stalled("trial")
		}
	}
	return nil
}

func trialsOf(shares [][]plan.Span) (trials int) {
	for _, span := range slices.Concat(shares...) {
		trials += span.To - span.From
	}
	return trials
}

// abandon cancels the tasks of a job that has failed.
func (j *job) abandon(ctx context.Context, cause error) {
	if !j.mayBeQueued || errors.Is(cause, errSilent) {
		return
	}
	for _, cluster := range j.clusters {
		if _, err := j.commands.ask(context.WithoutCancel(ctx), cluster, "scancel", thisUser(), "--name="+j.name); err != nil {
			j.Note(fmt.Sprintf("the tasks named %s may still be queued: %v", j.name, err))
		}
	}
}

// pauseAfter returns the pause between two looks at what began at some time:
// squeue(1) asks programs to keep their calls to a minimum.
func pauseAfter(began time.Time) time.Duration {
	return min(max(time.Since(began)/4, time.Second), 30*time.Second)
}
