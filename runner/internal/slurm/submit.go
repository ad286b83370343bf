package slurm

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// An array is some tasks that were submitted together.
type array struct{ id, cluster string }

// A request is tasks that each run command, with their number as a last argument.
type request struct {
	job, folder  string // folder is where the tasks start, and where their logs go
	command      []string
	first, count int
}

// script takes everything as arguments, so that no name is ever read by a shell.
const script = `#!/bin/sh
task=$(($1 + SLURM_ARRAY_TASK_ID))
shift
exec "$@" "$task"
`

// A submitter submits the arrays of all the jobs of a command, as fast as the cluster takes them.
type submitter struct {
	commands *commands
	options  options
	tell     func(text string)

	mu sync.Mutex
	// largest is the cluster's limit on an array, once it is known, and room what the queue seems to have.
	largest, room int
	// refusal is the last one, of those that began at refusedSince. Nothing is tried before retry.
	refusal             *postponed
	refusedSince, retry time.Time
}

// A postponed is a refusal that may pass.
type postponed struct {
	error
	kind refusal
	// tasks is the size of the array, if that may have been queued all the same.
	tasks int
}

// submit queues the first tasks of a request, and returns how many. An error of type *postponed may pass.
func (s *submitter) submit(ctx context.Context, r request) (array, int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Now().Before(s.retry) {
		return array{}, 0, s.refusal
	}
	if err := s.learnLimit(ctx); err != nil {
		return array{}, 0, s.refused(err, 0)
	}
	for {
		r.count = min(r.count, s.room)
		reply, err := s.commands.submit(ctx, script, s.arguments(r))
		switch {
		case err == nil:
			s.room = min(s.largest, 2*s.room)
			s.refusedSince = time.Time{}
			return readReply(reply), r.count, nil
		case refusalOf(err) == queueFull && r.count > 1:
			s.room = r.count / 2 // each task counts towards the limit
		default:
			return array{}, 0, s.refused(err, r.count)
		}
	}
}

// refused puts off all submissions for a while, unless an error is final.
func (s *submitter) refused(err error, tasks int) error {
	kind := refusalOf(err)
	if kind == final {
		return err
	}
	if s.refusedSince.IsZero() {
		s.refusedSince = time.Now()
	}
	s.retry = time.Now().Add(pauseAfter(s.refusedSince))
	s.refusal = &postponed{error: err, kind: kind}
	if kind == queueFull {
		s.tell("Slurm takes no more tasks for now, so the rest are submitted as there is room")
		return s.refusal
	}
	s.tell("Slurm did not answer, so linger tries again")
	return &postponed{err, kind, tasks}
}

func (s *submitter) arguments(r request) []string {
	indices := fmt.Sprintf("--array=0-%d", r.count-1)
	if s.options.throttle > 0 {
		indices += "%" + strconv.Itoa(s.options.throttle)
	}
	defaults := []string{fmt.Sprintf("--output=%d+%%a.log", r.first), "--open-mode=append"}
	fixed := []string{"--parsable", "--job-name=" + r.job, "--chdir=" + r.folder, indices}
	return slices.Concat(defaults, s.options.args, fixed, []string{"/dev/stdin", strconv.Itoa(r.first)}, r.command)
}

var reply = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)

// readReply finds "ID" or "ID;CLUSTER" among whatever else a site's sbatch prints.
func readReply(out string) array {
	matches := reply.FindAllStringSubmatch(out, -1)
	if matches == nil {
		return array{id: strings.Join(strings.Fields(out), " ")}
	}
	last := matches[len(matches)-1]
	return array{id: last[1], cluster: last[2]}
}

var arrayLimit = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// learnLimit finds the size of array that any of the clusters takes.
func (s *submitter) learnLimit(ctx context.Context) error {
	if s.largest > 0 {
		return nil
	}
	var limits []int
	for _, cluster := range s.options.clusters {
		config, err := s.commands.ask(ctx, cluster, "scontrol", "show", "config")
		if err != nil {
			return err
		}
		for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
			limit, _ := strconv.Atoi(match[1]) // the largest int if it is absurd
			limits = append(limits, min(limit, 1<<30))
		}
	}
	if len(limits) == 0 || slices.Min(limits) < 1 {
		return errors.New("this cluster allows no job arrays (MaxArraySize)")
	}
	s.largest = slices.Min(limits)
	s.room = s.largest
	return nil
}
