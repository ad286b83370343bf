package observe

import (
	"fmt"
	"slices"
	"sort"

	"linger/internal/sim"
	"linger/models/internal/step"
)

// checkpoint passes on the rows so far, and all that is needed to make the rest.
func (r *Recorder) checkpoint() error {
	if err := r.flush(); err != nil {
		return err
	}
	return r.keeper.Checkpoint(r.batch.Done(), r.keep)
}

// keep gives the keeper the state of each trial, with the windows that are open.
func (r *Recorder) keep() error {
	for trial := range r.batch.Trials {
		state := r.batch.Save(trial)
		for _, rec := range r.records {
			if s, counts := rec.sampler.(*valueSampler); counts && len(s.openings) > 0 {
				state.Parts[rec.partName()] = s.saveOpenings(trial)
			}
		}
		if err := state.Write(func(numbers []float64) error { return r.keeper.Keep(trial, numbers) }); err != nil {
			return err
		}
	}
	return nil
}

func (rec *recording) partName() string { return fmt.Sprint("windows of record ", rec.out.number) }

// Resume returns a recorder for a batch that has taken up some states.
// Those of a checkpoint were saved after the samples of their step.
func Resume(b *step.Batch, sink sim.Sink, states []step.State) *Recorder {
	r := Start(b, sink)
	if b.Trials[0].From.Continues {
		return r
	}
	for _, rec := range r.records {
		schedule := rec.out.schedule
		rec.taken = sort.Search(schedule.Samples, func(k int) bool { return schedule.Step(k) > b.Now() })
		if rec.taken > 0 {
			rec.last = schedule.Step(rec.taken - 1)
		}
		if s, isValues := rec.sampler.(*valueSampler); isValues {
			s.opened = rec.taken
			s.reopen(rec.partName(), states)
		}
		rec.out.end(slices.DeleteFunc(slices.Clone(rec.out.running()), func(trial int) bool { return !b.Ended(trial) }))
	}
	return r
}

// saveOpenings returns a trial's counts, by opening and then by population.
func (s *valueSampler) saveOpenings(trial int) (saved []float64) {
	for _, o := range s.openings {
		for k := range o.counts {
			saved = append(saved, s.countsOf(o, k, trial)...)
		}
	}
	return saved
}

func (s *valueSampler) countsOf(o opening, counted, trial int) []float64 {
	size := s.out.batch.Network.Sizes[s.out.record.Counted[counted].Group.Domain]
	return o.counts[counted][trial*size:][:size]
}

// reopen opens the windows that were open, and gives them the counts that they had.
func (s *valueSampler) reopen(part string, states []step.State) {
	s.prepare()
	for _, trial := range s.out.kept {
		saved := states[trial].Parts[part]
		for _, o := range s.openings {
			for k := range o.counts {
				saved = saved[copy(s.countsOf(o, k, trial), saved):]
			}
		}
	}
}
