// Package slurm submits, watches and cancels job arrays through Slurm's commands.
//
// A job is known by its name and not by an id, so a later process finds it
// again with nothing written down. Whether a task succeeded is not Slurm's to
// say: a cancelled one may leave no record, or report an exit code of 0.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Job is tasks that each run Command, with their number from 0 as a last argument.
type Job struct {
	Name    string
	Folder  string // where the tasks start, and where their logs go
	Command []string
	Options []string // for sbatch
}

// script takes everything as arguments, so that no name is ever read by a shell.
const script = `#!/bin/sh
task=$(($1 + SLURM_ARRAY_TASK_ID))
shift
exec "$@" "$task"
`

func run(ctx context.Context, input, name string, args ...string) (string, error) {
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, name, args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	// A user's SQUEUE_STATES or SCANCEL_PARTITION could hide the tasks.
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") })
	out, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w\n  hint: --executor slurm needs a machine from which jobs can be submitted", err)
	case err != nil:
		return "", fmt.Errorf("%s: %w\n%s", name, err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

// Submit queues some tasks, in as many arrays as the cluster's MaxArraySize asks for, and returns their ids.
func (j Job) Submit(ctx context.Context, tasks int) (ids []string, err error) {
	config, err := run(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return nil, err
	}
	most := 0
	if match := maxArraySize.FindStringSubmatch(config); match != nil {
		most, _ = strconv.Atoi(match[1]) // 0 if it is absurd
	}
	if most < 1 {
		return nil, errors.New("this cluster allows no job arrays (MaxArraySize)")
	}
	for first := 0; first < tasks; first += most {
		args := slices.Concat(
			[]string{fmt.Sprintf("--output=%d+%%a.log", first), "--open-mode=append"}, j.Options,
			[]string{"--parsable", "--job-name=" + j.Name, "--chdir=" + j.Folder, fmt.Sprintf("--array=0-%d", min(most, tasks-first)-1)},
			[]string{"/dev/stdin", strconv.Itoa(first)}, j.Command)
		// An sbatch that is stopped half way could queue an array after Cancel has looked.
		id, err := run(context.WithoutCancel(ctx), script, "sbatch", args...)
		if err = errors.Join(err, context.Cause(ctx)); err != nil {
			return ids, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

func (j Job) mine() []string {
	return []string{"--name=" + j.Name, "--user=" + strconv.Itoa(os.Getuid())}
}

// Queued returns, for each task that waits or runs, the reason that Slurm gives for its state.
func (j Job) Queued(ctx context.Context) ([]string, error) {
	out, err := run(ctx, "", "squeue", append(j.mine(), "--all", "--noheader", "--array", "--format=%r")...)
	if err != nil || out == "" {
		return nil, err
	}
	return strings.Split(out, "\n"), nil
}

// Hopeless reports whether a task that waits for this reason will never start.
func Hopeless(reason string) bool {
	return slices.Contains([]string{"PartitionConfig", "PartitionNodeLimit", "PartitionTimeLimit", "BadConstraints", "DependencyNeverSatisfied"}, reason)
}

// Cancel ends all the job's tasks.
func (j Job) Cancel(ctx context.Context) error {
	_, err := run(ctx, "", "scancel", j.mine()...)
	return err
}
