package execute

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"linger/runner/internal/store"
)

// A Pool runs the tasks of all runs of a command, in the order in which they
// come, and starts one only while its memory fits.
type Pool struct {
	group  errgroup.Group
	memory int64
	cores  cores

	mu       sync.Mutex
	changed  sync.Cond
	queue    []queued
	running  int
	used     int64
	closed   bool
	progress Progress
}

// cores shares out the workers that have nothing to do among those that have.
type cores struct {
	workers, usable int
	idle            atomic.Int64
}

func (c *cores) each() int { return c.among(c.workers - int(c.idle.Load())) }

// among is the share of each of some tasks that run at once.
func (c *cores) among(tasks int) int { return max(1, c.usable/max(1, tasks)) }

type queued struct {
	*Task
	ctx   context.Context
	fail  func(error)
	watch *Stopwatch
}

// Progress counts the work that a pool has been given, and how much of it is done.
type Progress struct {
	Trials, TrialsDone   int
	Seconds, SecondsDone float64 // as estimated, so only their ratio means anything
}

// NewPool starts workers that share some memory. The caller must Close the pool.
func NewPool(workers int, memory int64) *Pool {
	p := &Pool{memory: memory}
	p.cores.workers = workers
	p.cores.usable = min(workers, runtime.GOMAXPROCS(0))
	p.changed.L = &p.mu
	for range workers {
		p.group.Go(func() error {
			p.serve()
			return nil // a task's error belongs to its experiment
		})
	}
	return p
}

// Submit queues tasks. The first that fails calls fail, which should cancel ctx.
func (p *Pool) Submit(ctx context.Context, tasks []*Task, watch *Stopwatch, fail func(error)) {
	watch.count(len(tasks), 0)
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range tasks {
		p.queue = append(p.queue, queued{t, ctx, fail, watch})
		for _, b := range t.batches {
			p.progress.Trials += b.trials
			p.progress.Seconds += b.seconds()
		}
	}
	p.changed.Broadcast()
}

// Count adds to the progress, also for work that is done elsewhere.
func (p *Pool) Count(more Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.progress = Progress{
		p.progress.Trials + more.Trials, p.progress.TrialsDone + more.TrialsDone,
		p.progress.Seconds + more.Seconds, p.progress.SecondsDone + more.SecondsDone,
	}
}

// Progress returns the state of all that has been submitted.
func (p *Pool) Progress() Progress {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.progress
}

// Close waits for the tasks that are queued, and stops the workers.
func (p *Pool) Close() {
	p.mu.Lock()
	p.closed = true
	p.changed.Broadcast()
	p.mu.Unlock()
	_ = p.group.Wait() // workers return no error
}

func (p *Pool) serve() {
	var writer store.Writer
	for q, ok := p.take(); ok; q, ok = p.take() {
		q.watch.count(-1, 1)
		var done Progress
		q.err = q.run(q.ctx, &writer, &p.cores, func(trials int, seconds float64) {
			done.TrialsDone += trials
			done.SecondsDone += seconds
			p.Count(Progress{TrialsDone: trials, SecondsDone: seconds})
		})
		if q.err != nil {
			q.fail(q.err)
		}
		q.watch.count(0, -1)
		p.release(q.Task, done)
		close(q.done)
	}
}

// own is the memory that a task needs besides its programs.
func (t *Task) own() (bytes int64) {
	for _, b := range t.batches {
		bytes = max(bytes, int64(b.trials)*b.Size.TrialBytes)
	}
	return bytes
}

// need is the memory that starting a task would add.
func (t *Task) need() int64 {
	bytes := t.own()
	for k, b := range t.batches {
		if !b.admitted && (k == 0 || b.prepared != t.batches[k-1].prepared) {
			bytes += b.Size.SharedBytes
		}
	}
	return bytes
}

func (p *Pool) take() (queued, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.queue) == 0 || p.running > 0 && p.used+p.queue[0].need() > p.memory {
		if len(p.queue) == 0 && p.closed {
			return queued{}, false
		}
		p.cores.idle.Add(1)
		p.changed.Wait()
		p.cores.idle.Add(-1)
	}
	q := p.queue[0]
	p.queue[0] = queued{}
	p.queue = p.queue[1:]
	p.running++
	p.used += q.need()
	for _, b := range q.batches {
		b.admitted = true
	}
	return q, true
}

func (p *Pool) release(t *Task, done Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.running--
	p.used -= t.own()
	for _, b := range t.batches {
		b.left--
		if b.left == 0 {
			p.used -= b.Size.SharedBytes
			b.program = nil
		}
		if t.err != nil { // it will never be done
			p.progress.Trials -= b.trials
			p.progress.Seconds -= b.seconds()
		}
	}
	if t.err != nil {
		p.progress.TrialsDone -= done.TrialsDone
		p.progress.SecondsDone -= done.SecondsDone
	}
	p.changed.Broadcast()
}
