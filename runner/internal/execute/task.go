package execute

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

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

// A sink passes the rows of a batch to a chunk.
type sink struct {
	pace
	writer   *store.Writer
	trials   []sim.Trial
	segments []int // of each trial
	notices  int   // the record that holds them
}

func (s *sink) Rows(record, trial int, rows table.Batch) error {
	return s.writer.Add(record, s.segments[trial], s.trials[trial].Number, rows)
}

func (s *sink) Notice(trial, notice int) error {
	return s.Rows(s.notices, trial, table.Batch{{float64(notice)}})
}

// run computes the task's chunk. It reports its progress in trials and in estimated seconds.
func (t *Task) run(ctx context.Context, writer *store.Writer, cores *cores, advance func(trials int, seconds float64)) (err error) {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	w := t.work
	var fields [][]table.Field
	for _, all := range w.run.Fields {
		fields = append(fields, all[w.lead():])
	}
	fields = append(fields, noticeFields)
	if err := writer.Start(w.store, t.batches[0].Variant.Key, fields, t.segments); err != nil {
		return err
	}
	segment := 0
	for _, b := range t.batches {
		s := &sink{writer: writer, notices: len(w.run.Fields)}
		s.pace = pace{cores: cores, advance: advance, seconds: float64(b.trials) * b.Size.Seconds}
		for _, span := range b.spans {
			for range span.To - span.From {
				s.segments = append(s.segments, segment)
			}
			segment++
		}
		if err := t.runBatch(ctx, b, s); err != nil {
			writer.Abandon()
			return err
		}
		s.Progress(1)
		b.finish()
		advance(b.trials, 0)
	}
	_, err = writer.Finish()
	return err
}

func (t *Task) runBatch(ctx context.Context, b batch, s *sink) (err error) {
	// A model's bug should cost one experiment, and not the others of a night's work.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model crashed at %s: %v\n%s", t.work.run.Where(b.spans[0].Point), cause, debug.Stack())
		}
	}()
	t.prepare(ctx, b.prepared, &pace{cores: s.cores, advance: s.advance, seconds: b.Size.Preparing})
	if b.err != nil {
		return b.err
	}
	if s.trials, err = b.Variant.Trials(b.spans); err != nil {
		return err
	}
	defer addTime(&t.work.simulating, time.Now())
	err = b.program.Run(ctx, s.trials, s)
	var diverged *sim.Diverged
	if !errors.As(err, &diverged) {
		return err
	}
	span := b.spans[s.segments[diverged.Trial]-s.segments[0]]
	err = fmt.Errorf("%w, in trial %d at %s", diverged, s.trials[diverged.Trial].Number, t.work.run.Where(span.Point))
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
