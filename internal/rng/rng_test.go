package rng

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestABatchDrawsWhatEachStreamWould(t *testing.T) {
	var normals Normals
	var all []float64
	for seed := range uint64(40) {
		streams, got := make([]Stream, Batch), make([]float64, Batch)
		for k := range streams {
			streams[k] = Stream(Mix(seed, uint64(k)))
		}
		normals.Draw(got, streams)
		for k := range streams {
			alone := Stream(Mix(seed, uint64(k)))
			if want := alone.Normal(); got[k] != want || streams[k] != alone {
				t.Fatalf("stream %d of seed %d gives %v in a batch, and %v alone", k, seed, got[k], want)
			}
		}
		all = append(all, got...)
	}
	// Four standard errors of 10,240 draws.
	if mean, variance := stat.MeanVariance(all, nil); math.Abs(mean) > 0.04 || math.Abs(variance-1) > 0.056 {
		t.Errorf("the mean is %v and the variance %v", mean, variance)
	}
}

func TestSeedsAndFloatsInBulkAreThoseOfOneAtATime(t *testing.T) {
	numbers := []int32{0, 1, 2, 3, 5, 8, 13, 21, 34, 55, math.MaxInt32}
	keys, streams, floats := make([]uint64, len(numbers)), make([]Stream, len(numbers)), make([]float64, len(numbers))
	Parts(7).Each(keys, numbers)
	Start(streams, keys, 9)
	bulk, single := Stream(11), Stream(11)
	bulk.Floats(floats)
	for k, number := range numbers {
		key := Mix(7, uint64(number))
		if keys[k] != key || streams[k] != Stream(Mix(key, 9)) || floats[k] != single.Float() {
			t.Errorf("element %d differs", k)
		}
	}
	if bulk != single {
		t.Error("the streams have come apart")
	}
}
