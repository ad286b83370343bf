package runner

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"linger/runner/internal/execute"
	"linger/runner/internal/human"
	"linger/runner/internal/plan"
	"linger/runner/internal/slurm"
)

// Slurm has the trials computed by job arrays. The cache must be on a file
// system that the nodes share, and the program's main must be cli.Main.
type Slurm struct {
	// Tasks is the number of tasks of each run; if 0, about one for each minute of work, up to 100.
	Tasks int
	// Sbatch holds options that are passed on unchanged, such as --time=30.
	Sbatch []string
}

const (
	// maxIdleRounds is how many arrays in a row may finish no trial.
	maxIdleRounds = 3
	// maxSilence is how long squeue may fail, as it does while the controller restarts.
	maxSilence = 15 * time.Minute
)

// A farming is one run on a cluster. It goes in rounds: each shares what the
// store lacks among new tasks, so a lost task needs no record to be retried.
type farming struct {
	*experiment
	run *plan.Run
	job slurm.Job
	// home holds a folder for each round.
	home string
}

// farm fills the store with a resolved run's trials, and returns how many were missing.
func (e *experiment) farm(r *plan.Run) (int, error) {
	cache, err := filepath.Abs(e.Cache)
	if err != nil {
		return 0, err
	}
	name := fmt.Sprintf("linger-%.8x", sha256.Sum256(fmt.Append(nil, cache, r.Key())))
	f := &farming{e, r, slurm.Job{Name: name, Options: e.Slurm.Sbatch}, filepath.Join(cache, jobsFolder, name)}
	missing, err := f.rounds()
	if err == nil {
		return missing, os.RemoveAll(f.home)
	}
	if _, absent := os.Stat(f.home); absent != nil || errors.Is(err, errSilent) {
		return 0, err
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(e.ctx), time.Minute)
	defer stop()
	if cancelling := f.job.Cancel(ctx); cancelling != nil {
		e.note("the tasks named %s may still be queued: %v", name, cancelling)
	}
	return 0, err
}

func (f *farming) rounds() (missing int, err error) {
	reuse := execute.Verified
	if f.Force {
		reuse = execute.Nothing
	}
	work := execute.Survey(f.run, f.store, reuse)
	missing = work.Estimate.Trials
	if _, err := os.Stat(f.home); err == nil {
		f.note("waiting for any tasks named %s that an earlier command left in the queue", f.job.Name)
		if err := f.wait(execute.Estimate{}, 1); err != nil {
			return 0, err
		}
		work = execute.Survey(f.run, f.store, reuse)
	}
	for idle := 0; work.Estimate.Trials > 0; reuse = execute.Verified {
		if idle == maxIdleRounds {
			return 0, fmt.Errorf("%d arrays in a row ended without finishing a trial; the logs are in %s%s\n  hint: give the tasks more time or memory, as in --sbatch=--time=60",
				idle, f.job.Folder, lastWords(f.job.Folder))
		}
		before := work.Estimate.Trials
		if err := f.round(work, reuse == execute.Nothing); err != nil {
			return 0, err
		}
		if work, idle = execute.Survey(f.run, f.store, execute.Verified), idle+1; work.Estimate.Trials < before {
			idle = 0
		}
	}
	return missing, nil
}

func (f *farming) round(work *execute.Work, force bool) error {
	if err := f.fits(f.run, work.Estimate); err != nil {
		return err
	}
	shares := work.Share(cmp.Or(f.Slurm.Tasks, int(min(math.Ceil(work.Estimate.Seconds/60), 100))))
	program, err := f.freezeProgram(filepath.Dir(f.home))
	if err != nil {
		return err
	}
	cache := filepath.Dir(filepath.Dir(f.home))
	if f.job.Folder, err = freeze(f.home, f.doc, order{f.run.Name.Text, cache, f.Backend, force, shares}); err != nil {
		return err
	}
	f.job.Command = []string{program, "task", f.job.Folder}
	ids, err := f.job.Submit(f.ctx, len(shares))
	if err != nil {
		return err
	}
	f.note("submitted %s in %s: job %s", human.Plural(work.Estimate.Trials, "trial"), human.Plural(len(shares), "task"), strings.Join(ids, ", "))
	return f.wait(work.Estimate, len(shares))
}

var errSilent = errors.New("Slurm does not answer; the same command picks up the tasks when it does")

// wait returns when the job has left the queue, or one of its tasks reports a mistake.
func (f *farming) wait(size execute.Estimate, tasks int) error {
	f.pool.Count(execute.Progress{Trials: size.Trials, Seconds: size.Seconds})
	counted, answered := 0, time.Now()
	for pause := 250 * time.Millisecond; ; pause = min(pause*5/4, 20*time.Second) {
		reasons, err := f.job.Queued(f.ctx)
		if stop := cmp.Or(context.Cause(f.ctx), taskError(f.job.Folder)); stop != nil {
			return stop
		}
		if err == nil {
			ended := max(tasks-len(reasons), 0)
			f.pool.Count(execute.Progress{TrialsDone: size.Trials*ended/tasks - size.Trials*counted/tasks, SecondsDone: size.Seconds * float64(ended-counted) / float64(tasks)})
			counted, answered = ended, time.Now()
		}
		switch k := slices.IndexFunc(reasons, slurm.Hopeless); {
		case err == nil && len(reasons) == 0:
			return nil
		case k >= 0:
			return fmt.Errorf("the tasks can never start: Slurm gives the reason %s\n  hint: check what --sbatch asks for", reasons[k])
		case time.Since(answered) > maxSilence:
			return errors.Join(errSilent, err)
		}
		select {
		case <-time.After(pause):
		case <-f.ctx.Done():
			return context.Cause(f.ctx)
		}
	}
}

// lastWords returns the end of a log in a folder, for a message.
func lastWords(folder string) string {
	entries, _ := os.ReadDir(folder) // the message does without
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".log" {
			continue
		}
		if log, _ := os.ReadFile(filepath.Join(folder, e.Name())); len(log) > 0 {
			return fmt.Sprintf("\n  %s ends: %s", e.Name(), strings.TrimSpace(string(log[max(0, len(log)-600):])))
		}
	}
	return ""
}
