package observe

import (
	"context"
	"math"
	"slices"

	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/step"
)

// A Recorder is the step.Observer that makes all records of a batch.
type Recorder struct {
	batch   *step.Batch
	sink    sim.Sink
	keeper  sim.Keeper // the sink, if it takes states
	records []*recording
	began   int // the step at which the batch started
}

// A recording is one record under way.
type recording struct {
	out     *output
	sampler sampler
	taken   int // how many samples so far
	last    int // the step of the last, or -1
}

// A preparer is a sampler that must also see steps before its samples.
type preparer interface {
	// prepare sees the present state, and returns the next step that it must see.
	prepare() int
}

// Start returns a recorder for a batch that has not taken a step.
func Start(b *step.Batch, sink sim.Sink) *Recorder {
	r := &Recorder{batch: b, sink: sink, began: b.Now()}
	r.keeper, _ = sink.(sim.Keeper)
	shared := &probes{batch: b}
	for number, record := range b.Network.Model.Records {
		out := newOutput(b, number, sink, shared)
		if len(out.kept) > 0 {
			r.records = append(r.records, &recording{out: out, sampler: kinds[record.Kind].start(out), last: -1})
		}
	}
	return r
}

// Look takes the samples that are due, and then a checkpoint if that is.
func (r *Recorder) Look(ctx context.Context) (int, error) {
	next, now := math.MaxInt, r.batch.Now()
	for _, rec := range r.records {
		if p, ok := rec.sampler.(preparer); ok {
			next = min(next, p.prepare())
		}
		for schedule := rec.out.schedule; rec.taken < schedule.Samples; rec.taken++ {
			if due := schedule.Step(rec.taken); due > now {
				next = min(next, due)
				break
			}
			rec.last = now
			rec.out.time = schedule.Time(rec.taken)
			if err := rec.sampler.sample(ctx, rec.out.running(), false); err != nil {
				return 0, err
			}
		}
	}
	if r.keeper != nil && r.keeper.Due() && r.began < now && now < r.batch.Network.Total {
		return next, r.checkpoint()
	}
	return next, nil
}

// Spiked passes a step's spikes to the records that are made of them.
func (r *Recorder) Spiked() error {
	for _, rec := range r.records {
		if rec.out.record.Needs.Sampling != ir.AtSpikes {
			continue
		}
		if err := rec.sampler.sample(context.Background(), nil, false); err != nil {
			return err
		}
	}
	return nil
}

// End gives the trials that end now their last rows.
func (r *Recorder) End(ctx context.Context, trials []int32) error {
	now := r.batch.Now()
	for _, rec := range r.records {
		out := rec.out
		ending := slices.DeleteFunc(slices.Clone(out.running()), func(trial int) bool {
			_, ends := slices.BinarySearch(trials, int32(trial))
			return !ends
		})
		wanted := out.record.AtEnd && rec.last != now && out.schedule.First <= now
		if wanted {
			out.time = r.batch.Network.Clock.At(now)
			if err := rec.sampler.sample(ctx, ending, true); err != nil {
				return err
			}
		}
		out.end(ending)
	}
	return nil
}

// Progress passes on the batch's.
func (r *Recorder) Progress(fraction float64) { r.sink.Progress(fraction) }

// Cores passes on how many the sink allows.
func (r *Recorder) Cores() int { return r.sink.Cores() }

func (r *Recorder) flush() error {
	for _, rec := range r.records {
		if err := rec.out.flush(); err != nil {
			return err
		}
	}
	return nil
}

// Finish passes on the rows that still wait, the trials' notices, and their states if another run continues them.
func (r *Recorder) Finish() error {
	if err := r.flush(); err != nil {
		return err
	}
	for trial := range r.batch.Trials {
		for _, notice := range r.batch.Notices(trial) {
			if err := r.sink.Notice(trial, int(notice)); err != nil {
				return err
			}
		}
	}
	r.sink.Progress(1)
	if r.batch.Network.Saved {
		return r.keep()
	}
	return nil
}
