package slurm

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/runner/internal/plan"
)

// An order tells the tasks of a round what to compute.
type order struct {
	Run             string
	Key             plan.Key
	Cache, Backend  string
	Force, HalfStep bool
	Shares          [][]plan.Span // by task
}

// A Task is one share of a run, and what Slurm has given it to work with.
type Task struct {
	Run             string
	Key             plan.Key
	Cache, Backend  string
	Force, HalfStep bool
	Spans           []plan.Span
	Cores           int
	Memory          int64 // in bytes, or 0 if Slurm sets no limit
}

// An outcome is how a task has ended. The task leaves a receipt, a file named
// NUMBER.OUTCOME that holds its error, if any. One that is killed leaves none.
type outcome string

const (
	done     outcome = "done"
	stopped  outcome = "stopped" // by a signal, so it will be tried again
	failed   outcome = "failed"
	mistaken outcome = "mistaken" // it failed for bad input
)

// Serve is a task's side of an array. It calls compute with the task's share of the order in a folder.
func Serve(ctx context.Context, folder string, number int, compute func(Task) error) error {
	task, err := readTask(folder, number)
	if err == nil {
		err = compute(task)
	}
	how, message := done, ""
	if err != nil {
		how = outcomeOf(ctx, err)
		message = err.Error()
	}
	return errors.Join(err, disk.Within(folder, func(root *os.Root) error {
		return writeWhole(root, fmt.Sprintf("%d.%s", number, how), 0o666, strings.NewReader(message))
	}))
}

func outcomeOf(ctx context.Context, err error) outcome {
	switch {
	case ctx.Err() != nil:
		return stopped
	case diag.Is(err):
		return mistaken
	}
	return failed
}

func readTask(folder string, number int) (Task, error) {
	content, err := os.ReadFile(filepath.Join(folder, orderFile))
	if err != nil {
		return Task{}, err
	}
	var o order
	if err := json.Unmarshal(content, &o); err != nil {
		return Task{}, fmt.Errorf("%s is damaged: %w", orderFile, err)
	}
	if number < 0 || number >= len(o.Shares) {
		return Task{}, fmt.Errorf("this array has no task %d", number)
	}
	// Only -c sets SLURM_CPUS_PER_TASK, and a whole node has more than it asks for.
	cores := cmp.Or(setting("SLURM_CPUS_ON_NODE"), setting("SLURM_CPUS_PER_TASK"), 1)
	megabytes := cmp.Or(setting("SLURM_MEM_PER_NODE"), cores*setting("SLURM_MEM_PER_CPU"))
	return Task{o.Run, o.Key, o.Cache, o.Backend, o.Force, o.HalfStep, o.Shares[number], cores, int64(megabytes) << 20}, nil
}

// setting returns a count from the environment, or 0.
func setting(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name))
	return max(n, 0)
}

// readReceipts finds how tasks have ended, and returns the error of one that has failed.
func (r *round) readReceipts() error {
	if r.folder == "" {
		return nil
	}
	r.files.Lock()
	defer r.files.Unlock()
	folder := os.DirFS(filepath.Join(r.Cache, r.folder))
	entries, _ := fs.ReadDir(folder, ".") // the next look may do better
	r.receipts = map[int]outcome{}
	for _, e := range entries {
		number, how, _ := strings.Cut(e.Name(), ".")
		task, err := strconv.Atoi(number)
		if err != nil {
			continue
		}
		switch outcome(how) {
		case done:
			r.receipts[task] = done
		case stopped: // a task that Slurm has requeued may be done as well
			r.receipts[task] = cmp.Or(r.receipts[task], stopped)
		case failed, mistaken:
			message, err := fs.ReadFile(folder, e.Name())
			return cmp.Or(err, taskError(task, outcome(how), message))
		}
	}
	return nil
}

func taskError(task int, how outcome, message []byte) error {
	if how == mistaken {
		return diag.Errorf(diag.Pos{}, "task %d: %s", task, message)
	}
	return fmt.Errorf("task %d: %s", task, message)
}
