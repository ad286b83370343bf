package slurm

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// A queued is one of the user's tasks that waits or runs.
type queued struct {
	cluster, id, job string
	state, reason    string
	partitions       []string
}

// array returns the array that a task belongs to.
func (t queued) array() array {
	id, _, _ := strings.Cut(t.id, "_")
	return array{id, t.cluster}
}

// A poller looks at the queue for all the jobs of a command at once.
type poller struct {
	commands *commands
	ctx      context.Context
	stop     context.CancelFunc

	mu   sync.Mutex
	next *poll // nil unless a job is waiting
}

// A poll is one call of squeue for each cluster.
type poll struct {
	due     time.Time
	timer   *time.Timer
	answers map[string]answer // by cluster
	done    chan struct{}
}

type answer struct {
	tasks []queued
	err   error
}

func newPoller(c *commands) *poller {
	ctx, stop := context.WithCancel(context.Background())
	return &poller{commands: c, ctx: ctx, stop: stop}
}

// look returns all the user's tasks on some clusters, as they are after a
// pause, or sooner if another job asks sooner. It never gives an earlier state.
func (p *poller) look(ctx context.Context, clusters []string, pause time.Duration) (tasks []queued, err error) {
	next := p.join(clusters, pause)
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case <-next.done:
	}
	for _, cluster := range clusters {
		a := next.answers[cluster]
		if a.err != nil {
			return nil, a.err
		}
		tasks = append(tasks, a.tasks...)
	}
	return tasks, nil
}

func (p *poller) join(clusters []string, pause time.Duration) *poll {
	p.mu.Lock()
	defer p.mu.Unlock()
	due := time.Now().Add(pause)
	switch {
	case p.next == nil:
		p.next = &poll{due: due, timer: time.AfterFunc(pause, p.ask), answers: map[string]answer{}, done: make(chan struct{})}
	case due.Before(p.next.due) && p.next.timer.Stop():
		p.next.due = due
		p.next.timer.Reset(pause)
	}
	for _, cluster := range clusters {
		p.next.answers[cluster] = answer{}
	}
	return p.next
}

func (p *poller) ask() {
	p.mu.Lock()
	current := p.next
	p.next = nil
	p.mu.Unlock()
	for _, cluster := range slices.Sorted(maps.Keys(current.answers)) {
		out, err := p.commands.ask(p.ctx, cluster, "squeue", thisUser(), "--all", "--noheader", "--array", "--format=%i|%T|%P|%r|%j")
		current.answers[cluster] = answer{readQueue(cluster, out), err}
	}
	close(current.done)
}

func readQueue(cluster, out string) (tasks []queued) {
	for line := range strings.Lines(out) {
		f := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(f) == 5 { // and not a heading such as "CLUSTER: name"
			tasks = append(tasks, queued{cluster: cluster, id: f[0], state: f[1], partitions: strings.Split(f[2], ","), reason: f[3], job: f[4]})
		}
	}
	return tasks
}
