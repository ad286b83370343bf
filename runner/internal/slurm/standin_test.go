package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
)

// A standIn is Slurm's commands and the cache, for the states that a cluster
// of one node cannot reach. It runs in the virtual time of package synctest.
type standIn struct {
	*testing.T
	cache string

	// The test may set these before it fills.
	config, cluster string
	partitions      string
	submitLimit     int           // tasks in the queue; 0 is none
	lag             time.Duration // until a task's files are seen
	// reason says why a task of some age waits. If it is empty, the task runs.
	reason func(t *fakeTask, age time.Duration) string
	// fate says how a task ends: "" for a kill.
	fate func(t *fakeTask) outcome
	// trouble may fail a call, before or after it has taken effect.
	trouble func(program string, call int) (before, after error)

	mu       sync.Mutex
	calls    map[string]int
	tasks    []*fakeTask
	arrays   []string         // each --array
	computed map[string][]int // how often each trial of each run was
	notes    []string
}

type fakeTask struct {
	id, job, cluster, folder string
	number, serial           int
	submitted                time.Time
	reason                   string
	left, cancelled          bool
}

const (
	trials   = 12
	taskTime = 10 * time.Second
)

func newStandIn(t *testing.T) *standIn {
	return &standIn{
		T: t, cache: t.TempDir(), config: "MaxArraySize = 1001", partitions: "all",
		reason:  func(*fakeTask, time.Duration) string { return "" },
		fate:    func(*fakeTask) outcome { return done },
		trouble: func(string, int) (error, error) { return nil, nil },
		calls:   map[string]int{}, computed: map[string][]int{},
	}
}

// fill has some runs computed by one command, in six tasks each.
func (s *standIn) fill(ctx context.Context, runs int, reuse execute.Reuse, sbatch ...string) error {
	note := func(text string) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.notes = append(s.notes, text)
	}
	x := newExecutor(Config{Cache: s.cache, Tasks: 6, Sbatch: sbatch, Note: note, Count: func(execute.Progress) {}}, s.run)
	defer x.Close()
	x.program = func() (string, error) { return "linger", nil }
	errs := make([]error, runs)
	var filling sync.WaitGroup
	for k := range runs {
		name := strconv.Itoa(k)
		survey := func(reuse execute.Reuse) (Missing, error) { return s.survey(name, reuse), nil }
		filling.Go(func() {
			_, errs[k] = x.Fill(ctx, Run{Name: name, Key: plan.Key{byte(k)}, Trials: trials, Files: map[string][]byte{}, Survey: survey}, reuse)
		})
	}
	filling.Wait()
	return errors.Join(errs...)
}

func (s *standIn) survey(run string, reuse execute.Reuse) Missing {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.computed[run] == nil {
		s.computed[run] = make([]int, trials)
	}
	var spans []plan.Span
	for trial, times := range s.computed[run] {
		if times == 0 || reuse == execute.Nothing {
			spans = append(spans, plan.Span{From: trial, To: trial + 1})
		}
	}
	share := func(tasks int) [][]plan.Span { return slices.Collect(slices.Chunk(spans, (len(spans)+tasks-1)/tasks)) }
	return Missing{execute.Estimate{Trials: len(spans), Seconds: 1}, share}
}

func (s *standIn) run(_ context.Context, _, program string, args ...string) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls[program]++
	before, after := s.trouble(program, s.calls[program])
	if before != nil {
		return "", before
	}
	cluster := lastValue(args, "", "-M", "--clusters")
	switch program {
	case "scontrol":
		return s.config, nil
	case "sbatch":
		reply, err := s.sbatch(args)
		return reply, errors.Join(err, after)
	case "scancel":
		for _, t := range s.queue(cluster) {
			t.cancelled = slices.Contains(args, t.id) || slices.Contains(args, "--name="+t.job)
		}
		return "", nil
	}
	lines := []string{"CLUSTER: " + cluster}
	for _, t := range s.queue(cluster) {
		state, reason := "PENDING", t.reason
		if reason == "" {
			state = "RUNNING"
			reason = "None"
		}
		lines = append(lines, strings.Join([]string{t.id, state, s.partitions, reason, t.job}, "|"))
	}
	return strings.Join(lines, "\n"), nil
}

func (s *standIn) queue(cluster string) []*fakeTask {
	return slices.DeleteFunc(slices.Clone(s.tasks), func(t *fakeTask) bool { return t.left || t.cancelled || t.cluster != cluster })
}

func (s *standIn) sbatch(args []string) (string, error) {
	indices := lastValue(args, "", "-a", "--array")
	var last int
	_, _ = fmt.Sscanf(indices, "0-%d", &last)
	if s.submitLimit > 0 && len(s.queue(s.cluster))+last+1 > s.submitLimit {
		return "", errors.New("sbatch: error: QOSMaxSubmitJobPerUserLimit\n" + policyMessage)
	}
	s.arrays = append(s.arrays, indices)
	first, _ := strconv.Atoi(args[slices.Index(args, "/dev/stdin")+1])
	for k := range last + 1 {
		t := &fakeTask{
			id: fmt.Sprintf("%d_%d", len(s.arrays), k), job: lastValue(args, "", "-J", "--job-name"), cluster: s.cluster,
			folder: args[len(args)-1], number: first + k, serial: len(s.tasks), submitted: time.Now(),
		}
		t.reason = s.reason(t, 0)
		s.tasks = append(s.tasks, t)
		s.advance(t)
	}
	return strings.TrimSuffix(fmt.Sprintf("Welcome to the cluster\n%d;%s", len(s.arrays), s.cluster), ";"), nil
}

const policyMessage = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"

// later calls do with the lock held. Virtual time stops with the test, so a call may never come.
func (s *standIn) later(wait time.Duration, do func()) {
	time.AfterFunc(wait, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		do()
	})
}

func (s *standIn) advance(t *fakeTask) {
	t.reason = s.reason(t, time.Since(t.submitted))
	switch {
	case t.cancelled:
	case t.reason != "":
		s.later(time.Second, func() { s.advance(t) })
	default:
		s.later(taskTime, func() { t.left = true })
		s.later(taskTime+s.lag-time.Millisecond, func() { s.leaveFiles(t) })
	}
}

func (s *standIn) leaveFiles(t *fakeTask) {
	how := s.fate(t)
	content, err := os.ReadFile(filepath.Join(t.folder, orderFile))
	var o order
	if t.cancelled || how == "" || err != nil || json.Unmarshal(content, &o) != nil {
		return
	}
	for _, span := range o.Shares[t.number] {
		if how == done {
			s.computed[o.Run][span.From]++
		}
	}
	if err := os.WriteFile(filepath.Join(t.folder, fmt.Sprint(t.number, ".", how)), []byte("its own words"), 0o666); err != nil {
		s.Error(err)
	}
}

// finishes requires that a command succeeds, and that each trial has then been computed some times.
func (s *standIn) finishes(err error, times int) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
	for run, counts := range s.computed {
		if slices.Min(counts) != times || slices.Max(counts) != times {
			s.Errorf("the trials of run %s were computed %v times", run, counts)
		}
	}
}

// fails requires an error with some words, and that no task is left behind.
func (s *standIn) fails(err error, words string) {
	s.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		s.Errorf("got %v, want an error with %q", err, words)
	}
	if left := s.queue(s.cluster); len(left) > 0 {
		s.Errorf("%d tasks are left in the queue", len(left))
	}
}

func (s *standIn) submitted(tasks int) {
	s.Helper()
	if len(s.tasks) != tasks {
		s.Errorf("%d tasks were submitted, want %d", len(s.tasks), tasks)
	}
}

func (s *standIn) noted(words string, times int) {
	s.Helper()
	if got := strings.Count(strings.Join(s.notes, "\n"), words); got != times {
		s.Errorf("%q is said %d times, want %d: %q", words, got, times, s.notes)
	}
}
