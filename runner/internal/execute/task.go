package execute

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/store"
)

// A pace counts the progress of one piece of work in estimated seconds.
type pace struct {
	cores             *cores
	advance           func(trials int, seconds float64)
	seconds, reported float64
}

func (p *pace) Progress(fraction float64) {
	p.advance(0, (fraction-p.reported)*p.seconds)
	p.reported = fraction
}

func (p *pace) Cores() int { return p.cores.each() }

// A sink passes the rows and states of a batch to a chunk. It is a sim.Keeper.
type sink struct {
	pace
	journey
	trials   []sim.Trial
	segments []int // of each trial

	due, securing bool // a checkpoint
}

func (s *sink) Rows(record, trial int, rows table.Batch) error {
	return s.writer.Add(record, s.segments[trial], s.trials[trial].Number, rows)
}

func (s *sink) Notice(trial, notice int) error {
	return s.Rows(s.task.work.noticeRecord(), trial, table.Batch{{float64(notice)}})
}

// Progress also looks at the time. Batches that share a task are short, and have no checkpoints.
func (s *sink) Progress(fraction float64) {
	s.pace.Progress(fraction)
	s.due = len(s.task.batches) == 1 && time.Now().After(s.next)
}

func (s *sink) Due() bool { return s.due }

func (s *sink) Checkpoint(done float64, keep func() error) error {
	s.due = false
	s.securing = true
	err := s.secure(done, keep)
	s.securing = false
	return err
}

func (s *sink) Keep(trial int, state []float64) error {
	if !s.securing {
		if err := s.gather(); err != nil {
			return err
		}
	}
	return s.Rows(s.task.work.stateRecord(), trial, table.Batch{state})
}

func (t *Task) startChunk(writer *store.Writer) error {
	return writer.Start(t.work.store, t.batches[0].Variant.Key, t.work.chunkFields(), t.segments)
}

// run computes the task's chunk. It reports its progress in trials and in estimated seconds.
func (t *Task) run(ctx context.Context, writer *store.Writer, cores *cores, advance func(trials int, seconds float64)) (err error) {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if t.work.generation != nil {
		return t.try(ctx, cores, advance)
	}
	if err := t.startChunk(writer); err != nil {
		return err
	}
	segment := 0
	var s *sink
	for _, b := range t.batches {
		s = &sink{pace: b.pace(cores, advance), journey: journey{task: t, writer: writer}}
		for _, span := range b.spans {
			for range span.To - span.From {
				s.segments = append(s.segments, segment)
			}
			segment++
		}
		if err := t.guard(b, func() error { return t.runBatch(ctx, b, s) }); err != nil {
			writer.Abandon()
			return err
		}
		s.Progress(1)
		b.finish()
		advance(b.trials, 0)
	}
	if _, err := writer.Finish(); err != nil {
		return err
	}
	s.dropCheckpoint()
	return nil
}

func (b batch) pace(cores *cores, advance func(trials int, seconds float64)) pace {
	return pace{cores: cores, advance: advance, seconds: float64(b.trials) * b.Size.Seconds}
}

// guard runs a batch. A model's bug should cost one experiment, and not the others of a night's work.
func (t *Task) guard(b batch, run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model crashed at %s: %v\n%s", t.work.run.Where(b.spans[0].Point), cause, debug.Stack())
		}
	}()
	return run()
}

// ready prepares a batch's program, and returns its trials.
func (t *Task) ready(ctx context.Context, b batch, running pace) ([]sim.Trial, error) {
	t.prepare(ctx, b.prepared, &pace{cores: running.cores, advance: running.advance, seconds: b.Size.Preparing})
	if b.err != nil {
		return nil, b.err
	}
	return b.Variant.Trials(b.spans)
}

func (t *Task) runBatch(ctx context.Context, b batch, s *sink) (err error) {
	if s.trials, err = t.ready(ctx, b, s.pace); err != nil {
		return err
	}
	if resumed := b.from != nil && s.resume(b.from, s.trials); !resumed {
		if err := t.work.inherit(b, s.trials); err != nil {
			return err
		}
	}
	s.next = time.Now().Add(LegTime)
	if err := t.work.simulate(ctx, b, s.trials, s); err != nil {
		return err
	}
	return s.gather()
}

// simulate runs a batch's program, and says which trial an error is about.
func (w *Work) simulate(ctx context.Context, b batch, trials []sim.Trial, into sim.Sink) error {
	defer addTime(&w.simulating, time.Now())
	err := b.program.Run(ctx, trials, into)
	run := w.run
	where := func(trial int) string {
		spans := b.spans
		for place := trial; place >= spans[0].To-spans[0].From; spans = spans[1:] {
			place -= spans[0].To - spans[0].From
		}
		return fmt.Sprintf("trial %d at %s", trials[trial].Number, run.Where(spans[0].Point))
	}
	var cut *sim.Discontinued
	if errors.As(err, &cut) {
		return diag.Errorf(run.Continue.Pos, "a trial of run %s cannot be continued, because %s", run.Continue.Text, cut.Cause).Note("%s would continue it", where(cut.Trial))
	}
	var diverged *sim.Diverged
	if !errors.As(err, &diverged) {
		return err
	}
	err = fmt.Errorf("%w, in %s", diverged, where(diverged.Trial))
	if diverged.Dt > 0 {
		err = fmt.Errorf("%w\n  hint: if the model is stable, try a dt below %s, and go on until halving it changes little", err, unit.Second.Format(diverged.Dt))
	}
	return fmt.Errorf("%w\n  hint: to go on past such trials and mark them, add on_divergence: mark", err)
}

// prepare makes a setup's program, or leaves its core to the worker that is making it.
func (t *Task) prepare(ctx context.Context, p *prepared, pace *pace) {
	idle := &pace.cores.idle
	idle.Add(1)
	defer idle.Add(-1)
	p.once.Do(func() {
		idle.Add(-1)
		defer idle.Add(1)
		defer addTime(&t.work.preparing, time.Now())
		setup := p.Setup.Setup
		setup.Pace = pace
		setup.TrialCores = pace.cores.among(len(t.work.Tasks))
		p.err = errors.New("the model crashed while it was being prepared")
		p.program, p.err = p.Variant.Design.Prepare(ctx, setup)
		pace.Progress(1)
	})
}

func addTime(total *atomic.Int64, since time.Time) { total.Add(int64(time.Since(since))) }

// Seconds returns how long this process's workers have spent on the run, added up.
func (w *Work) Seconds() (preparing, simulating float64) {
	seconds := func(total *atomic.Int64) float64 {
		return time.Duration(total.Load()).Round(time.Microsecond).Seconds()
	}
	return seconds(&w.preparing), seconds(&w.simulating)
}
