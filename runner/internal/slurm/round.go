package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"linger/runner/internal/execute"
	"linger/runner/internal/human"
	"linger/runner/internal/plan"
)

// maxRefusals is how long sbatch may say that the queue is full while the user has nothing in it.
const maxRefusals = 5 * time.Minute

// A round is one task for each of some shares, from their submission until they
// have left the queue. One without shares waits for an earlier command's tasks.
type round struct {
	*job
	shares  [][]plan.Span
	size    execute.Estimate
	folder  string // within the cache
	command []string

	sent    int // tasks
	arrays  []array
	refusal *postponed // why the rest have not been sent

	tasks    []queued // at the last look
	receipts map[int]outcome
	counted  int // tasks that the progress has as ended
}

// play has some shares of all trials computed, and returns when their tasks have left the queue.
func (j *job) play(ctx context.Context, shares [][]plan.Span, all execute.Estimate, force bool) (*round, error) {
	program, err := j.program()
	if err != nil {
		return nil, err
	}
	folder, err := j.freeze(order{Run: j.run.Name, Key: j.run.Key, Cache: j.Cache, Backend: j.Backend, Force: force, HalfStep: j.run.HalfStep, Shares: shares})
	if err != nil {
		return nil, err
	}
	r := &round{job: j, shares: shares, folder: folder, command: []string{program, "task", filepath.Join(j.Cache, folder)}}
	r.size.Trials = trialsOf(shares)
	r.size.Seconds = all.Seconds * float64(r.size.Trials) / float64(all.Trials)
	j.Count(execute.Progress{Trials: r.size.Trials, Seconds: r.size.Seconds})
	return r, r.watch(ctx)
}

// watch submits the tasks as there is room, and returns when all have left the queue.
func (r *round) watch(ctx context.Context) error {
	var despair despair
	began := time.Now()
	answered := began
	hopeful := began // when the queue last gave reason to think that there will be room
	for {
		sent := r.sent
		if err := r.send(ctx); err != nil {
			return err
		}
		all, silence := r.poller.look(ctx, r.clusters, pauseAfter(began))
		if err := cmp.Or(context.Cause(ctx), r.readReceipts()); err != nil {
			return err
		}
		if silence != nil {
			if time.Since(answered) > maxSilence {
				return errors.Join(errSilent, silence)
			}
			continue
		}
		answered = time.Now()
		if len(all) > 0 || r.sent > sent {
			hopeful = answered
		}
		r.observe(ctx, all)
		switch {
		case len(r.tasks) == 0 && r.sent == len(r.shares):
			return nil
		case despair.isFinal(r.tasks):
			return fmt.Errorf("the tasks can never start: Slurm gives the reason %s\n  hint: check what --sbatch asks for", r.tasks[0].reason)
		case r.refusal != nil && r.refusal.kind == queueFull && time.Since(hopeful) > maxRefusals:
			return fmt.Errorf("%w\n  hint: check what --sbatch asks for, and the limits of your account", r.refusal)
		case r.refusal != nil && time.Since(hopeful) > maxSilence:
			return errors.Join(errSilent, r.refusal)
		}
	}
}

// send submits as many tasks as Slurm takes.
func (r *round) send(ctx context.Context) error {
	first := r.sent
	known := len(r.arrays)
	for r.sent < len(r.shares) && !r.mustWait(r.sent > first) {
		r.mayBeQueued = true
		a, count, err := r.sbatch.submit(ctx, request{r.name, filepath.Join(r.Cache, r.folder), r.command, r.sent, len(r.shares) - r.sent})
		if errors.As(err, &r.refusal) {
			break
		}
		if err != nil {
			return err
		}
		r.accept(a, count)
	}
	if r.sent > first {
		r.announce(first, r.arrays[known:])
	}
	return nil
}

// mustWait is true until a look at the queue has settled a doubt. And Slurm
// throttles each array by itself, so those of a throttled run take turns.
func (r *round) mustWait(justSent bool) bool {
	inDoubt := r.refusal != nil && r.refusal.tasks > 0
	hasTasks := justSent || len(r.tasks) > 0
	return inDoubt || r.sbatch.options.throttle > 0 && hasTasks
}

func (r *round) accept(a array, tasks int) {
	r.arrays = append(r.arrays, a)
	r.sent += tasks
	r.refusal = nil
	r.remember(a.cluster)
}

func (r *round) announce(first int, arrays []array) {
	var ids []string
	for _, a := range arrays {
		if a.cluster == localCluster {
			ids = append(ids, a.id)
		} else {
			ids = append(ids, a.id+" on "+a.cluster)
		}
	}
	trials := trialsOf(r.shares[first:r.sent])
	r.Note(fmt.Sprintf("submitted %s in %s: job %s", human.Plural(trials, cmp.Or(r.run.Item, "trial")), human.Plural(r.sent-first, "task"), strings.Join(ids, ", ")))
}

// observe acts on a look at all the user's tasks.
func (r *round) observe(ctx context.Context, all []queued) {
	r.tasks = slices.DeleteFunc(all, func(t queued) bool { return t.job != r.name })
	r.settleDoubt()
	held := map[string][]string{} // by cluster
	for _, t := range r.tasks {
		switch {
		case t.isHeldAfterFault():
			held[t.cluster] = append(held[t.cluster], t.id)
			r.tell(fmt.Sprintf("Slurm holds tasks for the reason %q, so they are cancelled and tried again", t.reason))
		case t.deservesNote():
			r.tell(fmt.Sprintf("tasks are waiting, and Slurm gives the reason %s", t.reason))
		}
	}
	for cluster, ids := range held {
		_, _ = r.commands.ask(ctx, cluster, "scancel", ids...) // if it fails, the next look finds them again
	}
	r.countEnded(max(r.sent-len(r.tasks), r.counted))
}

// settleDoubt finds out whether an sbatch that got no answer has queued its array.
func (r *round) settleDoubt() {
	if r.refusal == nil || r.refusal.tasks == 0 {
		return
	}
	isNew := func(t queued) bool {
		return !slices.ContainsFunc(r.arrays, func(a array) bool { return a.id == t.array().id })
	}
	k := slices.IndexFunc(r.tasks, isNew)
	if k < 0 {
		r.refusal = &postponed{error: r.refusal.error, kind: r.refusal.kind}
		return
	}
	first := r.sent
	r.accept(r.tasks[k].array(), r.refusal.tasks)
	r.announce(first, r.arrays[len(r.arrays)-1:])
}

func (r *round) countEnded(ended int) {
	if ended == r.counted {
		return
	}
	trials := trialsOf(r.shares[r.counted:ended])
	r.Count(execute.Progress{TrialsDone: trials, SecondsDone: r.size.Seconds * float64(trials) / float64(r.size.Trials)})
	r.counted = ended
}

// awaitFiles returns once seen says that this machine sees what the tasks wrote, or after the longest lag.
func (r *round) awaitFiles(ctx context.Context, seen func() (bool, error)) error {
	for began := time.Now(); ; {
		r.refresh()
		if err := r.readReceipts(); err != nil {
			return err
		}
		if ok, err := seen(); ok || err != nil || time.Since(began) > maxLag {
			return err
		}
		if time.Since(began) > 5*time.Second {
			r.tell("tasks have ended without their results; waiting a minute in case the file system is slow to show them")
		}
		select {
		case <-time.After(pauseAfter(began)):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// undone returns the shares whose tasks are not known to have finished.
func (r *round) undone() (shares [][]plan.Span) {
	for task, share := range r.shares {
		if r.receipts[task] != done {
			shares = append(shares, share)
		}
	}
	return shares
}

// stalled returns the error of a job whose last round this is.
func (r *round) stalled(what string) error {
	folder := filepath.Join(r.Cache, r.folder)
	hint := "give the tasks more time or memory, as in --sbatch=--time=60"
	if len(r.undone()) == 0 {
		hint = "the tasks say that they are done, so check that the nodes share the cache with this machine"
	}
	return fmt.Errorf("%d arrays in a row ended without finishing a %s; the logs are in %s%s\n  hint: %s", maxIdleRounds, what, folder, lastWords(folder), hint)
}
