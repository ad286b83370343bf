package execute

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"linger/internal/sim"
	"linger/internal/table"
	"linger/runner/internal/plan"
	"linger/runner/internal/store"
)

// A Bench runs the generations of a search on a pool, with their rows in memory.
type Bench struct {
	Pool    *Pool
	Watch   *Stopwatch
	Workers int
	Parent  *Work // whose states the candidates continue, if any

	mu       sync.Mutex
	programs map[string]kept // by the shape of their setups

	preparing, simulating atomic.Int64
}

// kept is a program that the next generation may have a use for.
type kept struct {
	program sim.Program
	bytes   int64
}

// A Verdict takes a candidate once all its trials have run. Workers call it, several at once.
type Verdict func(point int, c Tried) error

// Tried is the results of one candidate. It is a goal.Candidate.
type Tried struct {
	work  *Work
	point int
}

// A generation is the rows of the candidates that are under way.
type generation struct {
	bench   *Bench
	records []bool // that are wanted
	verdict Verdict
	shares  map[*store.Segment]*share
	left    []atomic.Int32 // by point: the pieces that have not run
}

// A share is the rows of one piece.
type share struct {
	keys     rowKeys
	rows     []table.Batch // by record
	diverged bool
}

// Try runs a batch of candidates, of whose records it keeps some, and returns when each has had its verdict.
func (b *Bench) Try(ctx context.Context, candidates *plan.Batch, records []bool, verdict Verdict) error {
	w := Survey(candidates, nil, Nothing)
	w.parent = b.Parent
	w.Cut(b.Workers, b.Pool.memory/2) // the other half is for the programs that are kept
	g := &generation{bench: b, records: records, verdict: verdict, shares: map[*store.Segment]*share{}, left: make([]atomic.Int32, len(w.pieces))}
	w.generation = g
	for point, pieces := range w.pieces {
		g.left[point].Store(int32(len(pieces)))
		for _, p := range pieces {
			g.shares[p.segment] = new(share)
		}
	}
	b.lend(w)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	b.Pool.Submit(ctx, w.Tasks, b.Watch, fail)
	for _, t := range w.Tasks {
		<-t.done
	}
	b.preparing.Add(w.preparing.Load())
	b.simulating.Add(w.simulating.Load())
	return context.Cause(ctx)
}

// Clear lets go of the programs.
func (b *Bench) Clear() { b.programs = nil }

// Credit adds the time that the bench has taken to that of some work.
func (b *Bench) Credit(w *Work) {
	w.preparing.Add(b.preparing.Load())
	w.simulating.Add(b.simulating.Load())
}

// lend gives some work the programs that it shares with the last generation, and drops the others.
func (b *Bench) lend(w *Work) {
	earlier := b.programs
	b.programs = map[string]kept{}
	for _, t := range w.Tasks {
		for _, batch := range t.batches {
			if k, found := earlier[batch.Shape]; found {
				batch.once.Do(func() { batch.program = k.program })
				b.programs[batch.Shape] = k
			}
		}
	}
}

// keep holds on to a program while there is room.
func (b *Bench) keep(p *prepared) {
	const most = 64 // more are likely the candidates' own
	b.mu.Lock()
	defer b.mu.Unlock()
	bytes := p.Size.SharedBytes
	for _, k := range b.programs {
		bytes += k.bytes
	}
	if len(b.programs) < most && (bytes <= b.Pool.memory/2 || len(b.programs) == 0) {
		b.programs[p.Shape] = kept{p.program, p.Size.SharedBytes}
	}
}

// A trialSink passes the rows of a batch of candidates to their shares.
type trialSink struct {
	pace
	work   *Work
	batch  batch
	trials []sim.Trial
	shares []*share // of each trial
}

func (s *trialSink) Rows(record, trial int, rows table.Batch) error {
	if own := s.shares[trial]; s.work.generation.records[record] {
		if own.rows[record] == nil {
			own.rows[record] = make(table.Batch, len(s.work.run.Fields[record]))
		}
		own.keys.append(own.rows[record], s.trials[trial].Number, rows)
	}
	return nil
}

func (s *trialSink) Notice(trial, notice int) error {
	own := s.shares[trial]
	own.diverged = own.diverged || s.batch.Variant.Diverges(float64(notice))
	return nil
}

// try runs a task of a generation.
func (t *Task) try(ctx context.Context, cores *cores, advance func(trials int, seconds float64)) error {
	segments := t.segments
	for _, b := range t.batches {
		s := &trialSink{work: t.work, batch: b, pace: b.pace(cores, advance)}
		if err := t.guard(b, func() error { return t.tryBatch(ctx, s, segments) }); err != nil {
			return err
		}
		segments = segments[len(b.spans):]
		s.Progress(1)
		b.finish()
		advance(b.trials, 0)
	}
	return nil
}

func (t *Task) tryBatch(ctx context.Context, s *trialSink, segments []store.Segment) (err error) {
	w, g, b := t.work, t.work.generation, s.batch
	if s.trials, err = t.ready(ctx, b, s.pace); err != nil {
		return err
	}
	g.bench.keep(b.prepared)
	for k, span := range b.spans {
		own := g.shares[&segments[k]]
		own.rows = make([]table.Batch, len(g.records))
		if own.keys, err = w.keysOf(span); err != nil {
			return err
		}
		for range span.To - span.From {
			s.shares = append(s.shares, own)
		}
	}
	if err := w.inherit(b, s.trials); err != nil {
		return err
	}
	if err := w.simulate(ctx, b, s.trials, s); err != nil {
		return err
	}
	for _, span := range b.spans {
		if g.left[span.Point].Add(-1) > 0 {
			continue
		}
		if err := g.verdict(span.Point, Tried{w, span.Point}); err != nil {
			return err
		}
		for _, p := range w.pieces[span.Point] {
			*g.shares[p.segment] = share{}
		}
	}
	return nil
}

// Diverged reports whether one of its trials has.
func (c Tried) Diverged() bool {
	return slices.ContainsFunc(c.work.pieces[c.point], func(p piece) bool { return c.work.generation.shares[p.segment].diverged })
}

// Value returns a parameter.
func (c Tried) Value(name string) float64 { return c.work.run.Value(name, c.point) }

// Repeats counts, for each point of the sweep, the earlier rows of an axis that equal its own.
func (c Tried) Repeats(axis string) []float64 { return c.work.run.Repeats(axis) }

// Scan passes on a wanted record's rows.
func (c Tried) Scan(record int, yield func(table.Batch) error) error {
	for _, p := range c.work.pieces[c.point] {
		if rows := c.work.generation.shares[p.segment].rows[record]; rows != nil {
			if err := yield(rows); err != nil {
				return err
			}
		}
	}
	return nil
}
