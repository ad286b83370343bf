// Package search finds a run's parameters at each point of its sweep.
//
// Each point has a method of package seek to itself, so its answer depends on no other point. The
// candidates that all of them ask for next are one batch. Answers are kept in the store, and so,
// while a point is under way, are its candidates' values: asked again, the method retraces its steps.
package search

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync"
	"time"

	"linger/runner/internal/digest"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/search/seek"
	"linger/runner/internal/store"
)

// Work is one search of a resolved run, and what the store has of it.
type Work struct {
	// Computed counts the trials of the candidates that Run has simulated.
	Computed int

	search *plan.Search
	sweep  *plan.Batch
	boxes  []plan.Box
	store  *store.Store
	folder plan.Key
	keys   []plan.Key // by point

	results []*seek.Result      // by point; nil while it is missing
	known   []map[int][]float64 // by point: the goal's numbers from an earlier command, by the candidate's number

	mu      sync.Mutex // guards what follows
	fresh   []evaluation
	settled []int // the points whose results are not in the store yet
	saved   time.Time
}

// An evaluation is the goal's numbers for one of a point's candidates.
type evaluation struct {
	point, number int
	numbers       []float64
}

// Survey finds what the store has of a search. The runs that its goal reads must be complete.
func Survey(e *plan.Experiment, sweep *plan.Batch, s *plan.Search, cache *store.Store, reuse execute.Reuse) (*Work, error) {
	boxes, err := sweep.Boxes(s)
	if err != nil {
		return nil, err
	}
	shared, keys, err := e.SearchKeys(sweep, s)
	if err != nil {
		return nil, err
	}
	w := &Work{
		search: s, sweep: sweep, boxes: boxes, store: cache, folder: digest.Of(shared, seek.Version), keys: keys,
		results: make([]*seek.Result, len(keys)), known: make([]map[int][]float64, len(keys)),
	}
	for point, p := range sweep.Points {
		if p.Failed {
			none := slices.Repeat([]float64{math.NaN()}, len(s.Parameters))
			w.results[point] = &seek.Result{Values: none, Errors: none, Objective: math.NaN()}
		}
	}
	if reuse != execute.Nothing {
		w.load(reuse)
	}
	return w, nil
}

// Key stands for the search at all points.
func (w *Work) Key() plan.Key {
	all := slices.Clone(w.folder[:])
	for _, key := range w.keys {
		all = append(all, key[:]...)
	}
	return digest.Sum(all)
}

// Missing lists the points that have no result.
func (w *Work) Missing() (points []int) {
	for point, r := range w.results {
		if r == nil {
			points = append(points, point)
		}
	}
	return points
}

// Trials counts those of all candidates behind the results.
func (w *Work) Trials() (trials int) {
	for _, r := range w.results {
		if r != nil {
			trials += r.Evaluations * w.sweep.Trials
		}
	}
	return trials
}

// Evaluations returns about how many candidates a search takes at one point.
func Evaluations(s *plan.Search) int {
	switch n := len(s.Parameters); {
	case s.Solve.Given():
		return 20
	case s.Residuals.Given():
		return 10 + 15*n
	default:
		return 250 * n * n
	}
}

// Estimate is that of searching at some points. It counts each as one trial.
func (w *Work) Estimate(points []int) (e execute.Estimate) {
	for _, point := range points {
		size := w.sweep.Points[point].Size()
		e.Trials++
		e.Begun += float64(len(w.known[point]))
		e.Seconds += size.Preparing + float64(Evaluations(w.search)*w.sweep.Trials)*size.Seconds
		e.Memory = max(e.Memory, float64(size.SharedBytes+size.TrialBytes))
		e.BatchMemory = max(e.BatchMemory, float64(size.SharedBytes)+float64(size.TrialBytes)*float64(size.Batch))
	}
	return e
}

// A seeker is the search at one point, as a coroutine that yields each generation.
type seeker struct {
	point   int
	next    func() ([][]float64, bool)
	stop    func()
	asked   int // candidates before this generation
	answers [][]float64
}

func (w *Work) newSeeker(point int) *seeker {
	s, box := &seeker{point: point}, w.boxes[point]
	problem := seek.Problem{Guess: box.Guess, Tolerance: w.search.Share}
	for k, low := range box.Low {
		problem.Ranges = append(problem.Ranges, seek.Range{Low: low, High: box.High[k]})
	}
	method := seek.Minimum
	switch {
	case w.search.Solve.Given():
		method = seek.Root
	case w.search.Residuals.Given():
		method = seek.Squares
	}
	s.next, s.stop = iter.Pull(func(yield func([][]float64) bool) {
		stopped := false
		problem.Evaluate = func(candidates [][]float64) [][]float64 {
			s.asked += len(s.answers)
			s.answers = make([][]float64, len(candidates))
			stopped = stopped || !yield(candidates) // without values, a method soon ends
			return s.answers
		}
		if result := method(problem); !stopped {
			w.settle(point, &result)
		}
	})
	return s
}

func (w *Work) settle(point int, r *seek.Result) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.results[point] = r
	w.known[point] = nil
	w.settled = append(w.settled, point)
}

// pointsAtOnce fill the lanes of one worker several times, and bound the memory of a large sweep.
const pointsAtOnce = 256

// Run searches at some of the missing points, and puts what it finds into the store.
func (w *Work) Run(ctx context.Context, bench *execute.Bench, points []int) error {
	var active []*seeker
	defer func() {
		for _, s := range active {
			s.stop()
		}
	}()
	w.saved = time.Now()
	foreseen := w.Estimate(points).Seconds // which the pool has not been given yet
	bench.Pool.Count(execute.Progress{Seconds: foreseen})
	defer func() { bench.Pool.Count(execute.Progress{Seconds: -foreseen}) }()
	for len(active)+len(points) > 0 {
		for len(active) < pointsAtOnce*bench.Workers && len(points) > 0 {
			active = append(active, w.newSeeker(points[0]))
			points = points[1:]
		}
		var g generation
		active = slices.DeleteFunc(active, func(s *seeker) bool { return !w.ask(s, &g) })
		given := min(g.seconds, foreseen/4)
		foreseen -= given
		bench.Pool.Count(execute.Progress{Seconds: -given})
		if err := w.try(ctx, bench, g); err != nil {
			_ = w.save() // the first error matters more
			return err
		}
	}
	return w.save()
}

// A generation is the candidates to simulate next, and who asked for each.
type generation struct {
	candidates []plan.Candidate
	askers     []*seeker
	places     []int // in the asker's own generation
	seconds    float64
}

// ask adds a seeker's next candidates, but for those whose values are known. It reports false if the seeker has ended.
func (w *Work) ask(s *seeker, g *generation) bool {
	candidates, more := s.next()
	for place, values := range candidates {
		if numbers, known := w.known[s.point][s.asked+place]; known {
			s.answers[place] = numbers
			continue
		}
		g.candidates = append(g.candidates, plan.Candidate{Point: s.point, Values: values})
		g.askers = append(g.askers, s)
		g.places = append(g.places, place)
		g.seconds += float64(w.sweep.Trials) * w.sweep.Points[s.point].Size().Seconds
	}
	return more
}

func (w *Work) try(ctx context.Context, bench *execute.Bench, g generation) error {
	if len(g.candidates) == 0 {
		return context.Cause(ctx)
	}
	batch, err := w.sweep.Try(w.search, g.candidates)
	if err != nil {
		return err
	}
	w.Computed += batch.AllTrials()
	return bench.Try(ctx, batch, w.search.Goal.Records, func(k int, tried execute.Tried) (err error) {
		s, place := g.askers[k], g.places[k]
		if w.sweep.MarkDiverged || !tried.Diverged() {
			s.answers[place], err = w.search.Goal.Of(tried)
		}
		if err != nil {
			return batch.Locate(err, k)
		}
		return w.note(evaluation{s.point, s.asked + place, s.answers[place]})
	})
}
