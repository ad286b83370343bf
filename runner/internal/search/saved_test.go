package search

import (
	"math"
	"reflect"
	"testing"

	"linger/internal/spec"
	"linger/runner/internal/execute"
	"linger/runner/internal/plan"
	"linger/runner/internal/search/seek"
	"linger/runner/internal/store"
)

func TestResultsAndOpenEvaluationsComeBackFromTheStore(t *testing.T) {
	cache := store.At(t.TempDir())
	newWork := func() *Work {
		return &Work{
			search: &plan.Search{Parameters: make([]spec.Name, 2)}, store: cache, keys: []plan.Key{{1}, {2}},
			results: make([]*seek.Result, 2), known: make([]map[int][]float64, 2),
		}
	}
	found := &seek.Result{
		Values: []float64{1, 2}, Errors: []float64{3, math.Inf(1)}, Objective: 4, Evaluations: 5, Void: 1,
		Doubts: []seek.Doubt{{Kind: seek.Undetermined, Parameter: 1, At: 2}},
	}
	w := newWork()
	w.fresh = []evaluation{{1, 3, []float64{7}}, {0, 0, []float64{9}}, {1, 0, []float64{5, 6}}, {1, 1, nil}}
	w.settle(0, found)
	if err := w.save(); err != nil {
		t.Fatal(err)
	}
	again := newWork()
	again.load(execute.Verified)
	known := []map[int][]float64{nil, {0: {5, 6}, 1: nil, 3: {7}}}
	if !reflect.DeepEqual(again.results, []*seek.Result{found, nil}) || !reflect.DeepEqual(again.known, known) {
		t.Errorf("got %+v and %v", again.results[0], again.known)
	}
}
