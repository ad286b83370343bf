package runner

import (
	"linger/internal/table"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/search"
	"linger/runner/internal/slurm"
)

// settle takes a run's sweep through its searches, and makes the batch of the values found the run's own.
// find returns a search with a result at each point, or nil to stop there.
func (e *experiment) settle(b *plan.Batch, find func(*plan.Batch, *plan.Search) (*search.Work, error)) (*plan.Batch, error) {
	tables := map[string]*table.Table{}
	for _, s := range b.Searches {
		work, err := find(b, s)
		if work == nil || err != nil {
			return nil, err
		}
		b, tables[s.Name.Text], err = work.Found()
		if err != nil {
			return nil, err
		}
	}
	e.plan.Settle(b, tables)
	return b, nil
}

func (e *experiment) surveySearch(b *plan.Batch, s *plan.Search, reuse execute.Reuse) (work *search.Work, err error) {
	err = e.files.looks.use(e.ctx, func() (err error) {
		work, err = search.Survey(e.plan, b, s, e.store, reuse)
		return err
	})
	return work, err
}

// find completes a search: from the store, on a cluster, or on the pool.
func (e *experiment) find(b *plan.Batch, s *plan.Search) (*search.Work, error) {
	reuse := execute.Verified
	if e.Force {
		reuse = execute.Nothing
	}
	work, err := e.surveySearch(b, s, reuse)
	if err != nil {
		return nil, err
	}
	cached := work.Trials()
	if e.executor == nil {
		err = e.seek(b.Run, work, work.Missing())
		cached = work.Trials() - work.Computed
	} else {
		work, err = e.farmSearch(b, s, work.Key(), reuse)
	}
	if err != nil {
		return nil, err
	}
	state := e.runs[b.Run]
	state.recalled += cached
	state.tried += work.Trials() - cached
	state.doubts = append(state.doubts, work.Notes()...)
	e.plan.Notes.Add(state.doubts...)
	work.Retire()
	return work, nil
}

// tellDoubts gives the notes of searches after a failure, of which they may be the cause.
func (e *experiment) tellDoubts(name string) {
	for _, r := range e.plan.Runs {
		for _, text := range e.runs[r].doubts {
			e.note("%s: %s", name, text)
		}
	}
}

// seek has the pool search at some points.
func (e *experiment) seek(r *plan.Run, work *search.Work, points []int) error {
	state := e.runs[r]
	if state.bench == nil {
		state.bench = &execute.Bench{Pool: e.pool, Watch: e.stopwatch, Workers: e.Jobs}
	}
	if r.Parent != nil {
		state.bench.Parent = e.runs[r.Parent].work
	}
	e.collector.expect(baseMemory + min(float64(e.Jobs)*work.Estimate(points).BatchMemory, float64(e.memory)))
	defer state.bench.Clear()
	return work.Run(e.ctx, state.bench, points)
}

// farmSearch has the executor search, each point within one task.
func (e *experiment) farmSearch(b *plan.Batch, s *plan.Search, key plan.Key, reuse execute.Reuse) (*search.Work, error) {
	survey := func(reuse execute.Reuse) (slurm.Missing, error) {
		work, err := e.surveySearch(b, s, reuse)
		if err != nil {
			return slurm.Missing{}, err
		}
		points := work.Missing()
		return slurm.Missing{Estimate: work.Estimate(points), Share: func(tasks int) [][]plan.Span { return sharePoints(points, tasks) }}, nil
	}
	run := slurm.Run{Name: b.Name.Text, Key: key, Trials: len(b.Points), Item: "point", Files: e.frozenFiles(), HalfStep: e.plan.Spec.HalfStep, Survey: survey}
	if _, err := e.executor.Fill(e.ctx, run, reuse); err != nil {
		return nil, err
	}
	work, err := e.surveySearch(b, s, execute.Verified)
	if err != nil {
		return nil, err
	}
	return work, e.seek(b.Run, work, work.Missing()) // which is none, unless the cache has just been damaged
}

func sharePoints(points []int, tasks int) [][]plan.Span {
	shares := make([][]plan.Span, min(tasks, len(points)))
	for k, point := range points {
		task := k * len(shares) / len(points)
		shares[task] = append(shares[task], plan.Span{Point: point, To: 1})
	}
	return shares
}

// writeSearches writes the tables of a run's searches.
func (e *experiment) writeSearches(r *plan.Run) error {
	for _, s := range r.Searches {
		scan := func(write func(table.Batch) error) error { return e.plan.Catalog.Scan(s.Name.Text, write) }
		if err := e.writeTable(s.Name.Text, s.Fields, false, scan); err != nil {
			return err
		}
		s.Review()
	}
	return nil
}
