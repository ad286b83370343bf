package query

import (
	"errors"
	"sync"
	"sync/atomic"

	"linger/internal/table"
	"linger/runner/internal/query/stream"
)

// A lazy is a value that is computed once. A failure is not kept, because the
// rows or parameters that were missing may be there the next time.
type lazy[T any] struct {
	mu    sync.Mutex
	value atomic.Pointer[T]
	// fleeting says that it is forgotten after each candidate.
	fleeting bool
}

func (l *lazy[T]) get(compute func() (T, error)) (T, error) {
	if v := l.value.Load(); v != nil {
		return *v, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if v := l.value.Load(); v != nil {
		return *v, nil
	}
	v, err := compute()
	if err == nil {
		l.value.Store(&v)
	}
	return v, err
}

// A Collector boils a program's rows down to a table that fits in memory.
type Collector interface {
	// Add takes the next rows, which are valid only during the call.
	Add(table.Batch) error
	Result() *table.Table
}

// Keep returns a collector of rows as they are, which fails with full past limit numbers.
func Keep(fields []table.Field, limit int, full error) Collector {
	return &keeper{table.New(fields), limit, full}
}

// A keeper collects rows as they are, and fails with full past limit numbers.
type keeper struct {
	rows  *table.Table
	limit int
	full  error
}

func (k *keeper) Add(b table.Batch) error {
	if (k.rows.Columns.Rows()+b.Rows())*len(b) > k.limit {
		return k.full
	}
	k.rows.Append(b)
	return nil
}

func (k *keeper) Result() *table.Table { return k.rows }

// A Job is a program whose result is kept.
type Job struct {
	program *program
	collect func() Collector
	result  lazy[*table.Table]
}

// newJob returns a job that a Feed may do on the way.
func (c *Catalog) newJob(p *program, collect func() Collector) *Job {
	j := c.newUnfedJob(p, collect)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.jobs = append(c.jobs, j)
	return j
}

func (c *Catalog) newUnfedJob(p *program, collect func() Collector) *Job {
	j := &Job{program: p, collect: collect}
	c.remember(p.inputs, j.result.forget)
	return j
}

// Result computes the job, unless that has been done.
func (j *Job) Result() (*table.Table, error) {
	return j.result.get(func() (*table.Table, error) {
		into := j.collect()
		if err := j.program.scan(into.Add); err != nil {
			return nil, err
		}
		return into.Result(), nil
	})
}

// maxCached bounds the numbers of an analysis that is kept in memory. A larger
// one is computed anew for each reader.
const maxCached = 2_000_000

var errUncached = errors.New("too large to keep")

// scan passes on the rows of an analysis, and keeps them if they are few.
func (j *Job) scan(yield func(table.Batch) error) error {
	if t := j.result.value.Load(); t != nil {
		if (*t).Columns.Rows() == 0 {
			return nil
		}
		return yield((*t).Columns)
	}
	if j.result.fleeting && !j.program.Grouped { // such rows are seldom read twice
		return j.program.scan(yield)
	}
	cache := j.collect()
	err := j.program.scan(func(b table.Batch) error {
		if cache != nil && cache.Add(b) != nil {
			cache = nil
		}
		return yield(b)
	})
	if err == nil && cache != nil {
		j.keep(cache.Result())
	}
	return err
}

func (j *Job) keep(t *table.Table) { j.result.value.Store(&t) }

// A Feed computes, from one pass over a table, the queries that read only that
// table. It is optional and cannot fail: whatever it leaves undone is done, or
// reported, when its result is asked for. It serves one goroutine.
type Feed struct{ parts []*fed }

type fed struct {
	job    *Job
	into   Collector
	stream *stream.Stream
}

// Feed starts a pass over a recorded table. Call it after Check.
func (c *Catalog) Feed(name string) *Feed {
	c.mu.Lock()
	defer c.mu.Unlock()
	feed := new(Feed)
	for _, j := range c.jobs {
		if p := j.program; p.in.source == name && len(p.reads.tables) == 0 && j.result.value.Load() == nil {
			into := j.collect()
			feed.parts = append(feed.parts, &fed{j, into, p.Start(nil, into.Add)})
		}
	}
	return feed
}

// Add takes the table's next rows, in SI, as Source.Scan would pass them.
func (f *Feed) Add(rows table.Batch) {
	for k, part := range f.parts {
		if part != nil && part.stream.Add(rows) != nil {
			f.parts[k] = nil
		}
	}
}

// Finish says that the table is complete. A pass that broke off is just dropped.
func (f *Feed) Finish() {
	for _, part := range f.parts {
		if part != nil && part.stream.Flush() == nil {
			part.job.keep(part.into.Result())
		}
	}
	f.parts = nil
}
