package execute

import (
	"math/rand/v2"
	"slices"
	"testing"

	"linger/internal/sim"
	"linger/runner/internal/plan"
	"linger/runner/internal/store"
)

func TestCoverTakesEachTrialFromTheFirstSegmentThatHasIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var segments []*store.Segment
		for range random.IntN(6) {
			from := random.IntN(30)
			segments = append(segments, &store.Segment{From: from, To: from + 1 + random.IntN(12)})
		}
		trials, next := 1+random.IntN(30), 0
		for _, p := range cover(plan.Span{To: trials}, segments, Listed) {
			if p.from != next || p.to <= p.from {
				t.Fatalf("a piece from %d to %d follows trial %d", p.from, p.to, next)
			}
			for ; next < p.to; next++ {
				if want := slices.IndexFunc(segments, func(s *store.Segment) bool { return s.From <= next && next < s.To }); slices.Index(segments, p.segment) != want {
					t.Fatalf("trial %d is not from segment %d", next, want)
				}
			}
		}
		if next != trials {
			t.Fatalf("%d of %d trials are covered", next, trials)
		}
	}
}

func TestBatchSize(t *testing.T) {
	size := sim.Size{Batch: 192, Step: 16, TrialBytes: 1000}
	for _, c := range []struct {
		why             string
		trials, workers int
		alone           bool
		memory          int64
		want            int
	}{
		{"many trials fill their batches", 100_000, 2, true, 1e9, 192},
		{"few are shared among the workers", 128, 4, true, 1e9, 32},
		{"but not where other setups keep them busy", 128, 4, false, 1e9, 128},
		{"nor below a vector", 9, 4, true, 1e9, 16},
		{"memory bounds a batch", 1000, 2, true, 20_000, 10},
		{"a trial always runs", 1000, 2, true, 10, 1},
	} {
		if got := batchSize(size, c.trials, c.workers, c.alone, c.memory); got != c.want {
			t.Errorf("%s: got %d, want %d", c.why, got, c.want)
		}
	}
}
