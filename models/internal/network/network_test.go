package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"linger/internal/kernel"
)

func targetsOf(s *Synapses, j int) []int32 {
	lo, hi := s.Range(j)
	return s.AppendTargets(nil, lo, hi, 0)
}

func TestRandomWiringHasItsProbability(t *testing.T) {
	for _, shape := range []Shape{{Sources: 500, Targets: 500, NoSelf: true}, {Sources: 4, Targets: 70_000}} {
		s, err := Random(t.Context(), shape, 0.1, 7)
		if err != nil {
			t.Fatal(err)
		}
		want := 0.1 * float64(shape.Sources) * float64(shape.Targets)
		if math.Abs(float64(s.Len())-want) > 4*math.Sqrt(want) {
			t.Errorf("%+v has %d synapses, want about %.0f", shape, s.Len(), want)
		}
		for j := range shape.Sources {
			targets := targetsOf(s, j)
			rising := slices.IsSorted(targets) && len(slices.Compact(slices.Clone(targets))) == len(targets)
			if !rising || shape.NoSelf && slices.Contains(targets, int32(j)) || int(slices.Max(targets)) < shape.Targets*3/4 {
				t.Fatalf("source %d of %+v has the targets %v", j, shape, targets)
			}
		}
	}
}

func TestEachTargetHasItsInDegree(t *testing.T) {
	s, err := InDegree(t.Context(), Shape{Sources: 30, Targets: 30, NoSelf: true}, 29, 7)
	if err != nil {
		t.Fatal(err)
	}
	in := s.Incoming()
	for i := range 30 {
		others := slices.Delete(EveryUnit(30), i, i+1)
		if got := in.Sources[in.Start[i]:in.Start[i+1]]; !slices.Equal(got, others) {
			t.Fatalf("target %d has the sources %v, want all others", i, got)
		}
	}
}

func TestDelaysTakeTheirSynapsesAlong(t *testing.T) {
	s, rows := Pairs(Shape{Sources: 2, Targets: 9}, []float64{5, 8, 7, 5, 6}, []float64{0, 1, 0, 0, 0})
	if contacts := s.Contacts(); !slices.Equal(rows, []int{0, 2, 3, 4, 1}) || !slices.Equal(contacts, []int32{0, 0, 1, 0, 0}) {
		t.Fatalf("the rows are %v and the contacts %v", rows, contacts)
	}
	s.Weights = []float64{50, 70, 51, 60, 80}
	s.SetDelays([]int32{3, 1, 3, 2, 0})
	if !slices.Equal(targetsOf(s, 0), []int32{7, 6, 5, 5}) || !slices.Equal(s.Weights, []float64{70, 60, 50, 51, 80}) {
		t.Errorf("the targets are %v, with the weights %v", targetsOf(s, 0), s.Weights)
	}
}

func TestARingSumsAsItsMatrixDoes(t *testing.T) {
	kernels, err := Compile(kernel.Available()[0])
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		x := kernel.Column(n)
		for k := range x {
			x[k] = r.NormFloat64()
		}
		return x
	}
	for _, shape := range []Shape{{12, 12, false}, {128, 128, true}, {101, 101, false}, {300, 100, false}, {40, 120, false}} {
		s := &Synapses{Shape: shape}
		places, _ := shape.Ring()
		s.SetRing(random(places.Targets))
		if err := s.PrepareSums(kernels); err != nil {
			t.Fatal(err)
		}
		src := random(shape.Sources)
		got := kernel.Column(shape.Targets)
		s.Transmitter(kernels).Sum(got, src, true)
		for i := range got {
			want := 0.0
			for j, x := range src {
				want += s.Weight(0, i, j) * x
			}
			if !(math.Abs(got[i]-want) < 1e-11) {
				t.Fatalf("target %d of %+v gets %v, want %v", i, shape, got[i], want)
			}
		}
	}
}
