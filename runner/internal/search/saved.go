package search

import (
	"cmp"
	"slices"
	"time"

	"linger/internal/table"
	"linger/runner/internal/digest"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/search/seek"
	"linger/runner/internal/store"
)

// In the store, a point's result is its trial 0, and in a folder beside that, each candidate is the trial of its number.
// A trial is a list of numbers, after one that tells how many there are.
var fields = []table.Field{{Name: "number"}}

// SaveTime is how long a search runs between two writes to the store. Tests lower it.
var SaveTime = 10 * time.Second

func (w *Work) candidatesFolder() plan.Key { return digest.Of(w.folder, "candidates") }

// note takes a new evaluation, and saves if that is due.
func (w *Work) note(e evaluation) error {
	const mostWaiting = 1 << 17 // bounds their memory
	w.mu.Lock()
	defer w.mu.Unlock()
	w.fresh = append(w.fresh, e)
	if time.Since(w.saved) < SaveTime && len(w.fresh) < mostWaiting {
		return nil
	}
	return w.save()
}

// save writes the results that are new, and the new evaluations of the other points.
func (w *Work) save() error {
	var results []evaluation
	for _, point := range w.settled {
		results = append(results, evaluation{point: point, numbers: encode(w.results[point])})
	}
	open := slices.DeleteFunc(w.fresh, func(e evaluation) bool { return w.results[e.point] != nil })
	err := cmp.Or(w.write(w.folder, results), w.write(w.candidatesFolder(), open))
	w.settled = nil
	w.fresh = nil
	w.saved = time.Now()
	return err
}

func (w *Work) write(folder plan.Key, all []evaluation) error {
	if len(all) == 0 {
		return nil
	}
	slices.SortFunc(all, func(a, b evaluation) int { return cmp.Or(a.point-b.point, a.number-b.number) })
	var segments []store.Segment
	places := make([]int, len(all))
	for k, e := range all {
		if k == 0 || all[k-1].point != e.point || all[k-1].number != e.number-1 {
			segments = append(segments, store.Segment{Point: w.keys[e.point], From: e.number})
		}
		places[k] = len(segments) - 1
		segments[places[k]].To = e.number + 1
	}
	var writer store.Writer
	if err := writer.Start(w.store, folder, [][]table.Field{fields}, segments); err != nil {
		return err
	}
	for k, e := range all {
		if err := writer.Add(0, places[k], e.number, table.Batch{append([]float64{float64(len(e.numbers))}, e.numbers...)}); err != nil {
			writer.Abandon()
			return err
		}
	}
	_, err := writer.Finish()
	return err
}

// load takes the results that the store has, and the evaluations of the other points.
func (w *Work) load(reuse execute.Reuse) {
	w.read(w.folder, reuse, func(point int, trials map[int][]float64) { w.results[point] = w.decode(trials[0]) })
	w.read(w.candidatesFolder(), reuse, func(point int, trials map[int][]float64) { w.known[point] = trials })
}

// read passes on what a folder has of each missing point. What cannot be read counts as missing.
func (w *Work) read(folder plan.Key, reuse execute.Reuse, take func(point int, trials map[int][]float64)) {
	missing := w.Missing()
	wanted := map[plan.Key]bool{}
	for _, point := range missing {
		wanted[w.keys[point]] = true
	}
	found := w.store.Find(folder, func(key plan.Key) bool { return wanted[key] })
	var reader store.Reader
	defer func() { _ = reader.Close() }() // it only reads
	for _, point := range missing {
		trials := map[int][]float64{}
		for _, segment := range found[w.keys[point]] {
			if reuse == execute.Verified && !segment.Chunk.Verify() {
				continue
			}
			lists := map[int][]float64{}
			_ = reader.Read(segment, 0, fields, func(trial int, rows table.Batch) error {
				lists[trial] = append(lists[trial], rows[0]...)
				return nil
			})
			for trial, list := range lists {
				if _, newer := trials[trial]; !newer && list[0] == float64(len(list)-1) {
					trials[trial] = append([]float64(nil), list[1:]...)
				}
			}
		}
		if len(trials) > 0 {
			take(point, trials)
		}
	}
}

// Retire lets the store remove the evaluations, once all points have their results.
func (w *Work) Retire() {
	own := map[plan.Key]bool{}
	for _, key := range w.keys {
		own[key] = true
	}
	w.store.Retire(w.candidatesFolder(), func(s *store.Segment) bool { return own[s.Point] })
}

func encode(r *seek.Result) []float64 {
	errors := make([]float64, len(r.Values))
	copy(errors, r.Errors)
	list := slices.Concat([]float64{r.Objective, float64(r.Evaluations), float64(r.Void)}, r.Values, errors)
	for _, d := range r.Doubts {
		list = append(list, float64(d.Kind), float64(d.Parameter), d.At)
	}
	return list
}

func (w *Work) decode(list []float64) *seek.Result {
	n := len(w.search.Parameters)
	r := &seek.Result{Objective: list[0], Evaluations: int(list[1]), Void: int(list[2]), Values: list[3:][:n], Errors: list[3+n:][:n]}
	for d := range slices.Chunk(list[3+2*n:], 3) {
		r.Doubts = append(r.Doubts, seek.Doubt{Kind: seek.Kind(d[0]), Parameter: int(d[1]), At: d[2]})
	}
	return r
}
