package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A runner runs a program with some input, and returns what it prints. Its error holds the program's complaints.
type runner func(ctx context.Context, input, program string, args ...string) (string, error)

func runProgram(ctx context.Context, input, program string, args ...string) (string, error) {
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Stdin = strings.NewReader(input)
	command.Stderr = &complaints
	command.Env = slices.DeleteFunc(os.Environ(), couldHideTasks)
	command.WaitDelay = 10 * time.Second // a site's wrapper may leave a child that holds the pipes
	leaveProcessGroup(command)
	out, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%w\n  hint: --executor slurm needs a machine from which jobs can be submitted", err)
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return "", fmt.Errorf("%s: %w\n%s", program, err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

// couldHideTasks is true of a user's SQUEUE_STATES or SCANCEL_PARTITION.
func couldHideTasks(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_")
}

// commands runs Slurm's commands one at a time, which spares the controller.
type commands struct {
	run runner
	mu  sync.Mutex
}

// localCluster is the cluster that Slurm's commands ask unless they are told another.
const localCluster = ""

// ask runs a command on a cluster.
func (c *commands) ask(ctx context.Context, cluster, program string, args ...string) (string, error) {
	if cluster != localCluster {
		args = slices.Concat([]string{"--clusters=" + cluster}, args)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	ctx, stop := context.WithTimeout(ctx, 2*time.Minute)
	defer stop()
	return c.run(ctx, "", program, args...)
}

// submit runs sbatch to its end: one that is stopped half way could queue an array after scancel has looked.
func (c *commands) submit(ctx context.Context, script string, args []string) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := context.Cause(ctx); err != nil {
		return "", err
	}
	return c.run(context.WithoutCancel(ctx), script, "sbatch", args...)
}

func thisUser() string { return "--user=" + strconv.Itoa(os.Getuid()) }
