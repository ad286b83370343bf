package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"linger/internal/kernel"
	"linger/models/internal/team"
)

func crew(t *testing.T) Crew { return Crew{Context: t.Context(), Cores: 3, Did: func(float64) {}} }

func targetsOf(s *Synapses, j int) []int32 {
	lo, hi := s.Range(j)
	return s.AppendTargets(nil, lo, hi, 0)
}

func TestRandomWiringHasItsProbability(t *testing.T) {
	for _, shape := range []Shape{{Sources: 500, Targets: 500, NoSelf: true}, {Sources: 4, Targets: 70_000}} {
		s, err := Random(crew(t), shape, 0.1, 7)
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

func TestListingOnceGivesWhatListingTwiceDoes(t *testing.T) {
	shape := Shape{Sources: 3000, Targets: 1000}
	start := func() func(int) []int32 {
		return (&gapper{shape: shape, seed: 3, p: 0.1, perLog: 1 / math.Log(0.9)}).draw
	}
	want, _ := listTwice(crew(t), shape, 3e5, start)
	for _, most := range []int{0, want.Len() - 1, want.Len(), 2 * want.Len()} {
		got, err := listOnce(crew(t), shape, most, start)
		if err != nil || !slices.Equal(got.start, want.start) || !slices.Equal(got.narrow[:got.Len()], want.narrow) {
			t.Errorf("with room for %d of %d synapses they differ (%v)", most, want.Len(), err)
		}
	}
}

func TestPiecesTakeTheirPlacesInTheOrderOfTheirSources(t *testing.T) {
	order := layout{early: map[int]piece{}}
	early := order.add(2, piece{end: 5, targets: make([]int32, 3)}, nil)
	known := order.add(0, piece{end: 2, targets: make([]int32, 7)}, nil)
	if len(early) != 0 || len(known) != 2 || known[0].place != 0 || known[1].place != 7 {
		t.Errorf("got %v and then %v", early, known)
	}
}

func TestEachTargetHasItsInDegree(t *testing.T) {
	s, err := InDegree(crew(t), Shape{Sources: 30, Targets: 30, NoSelf: true}, 29, 7)
	if err != nil {
		t.Fatal(err)
	}
	in := s.Incoming(s.InDegrees())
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
	s.Weights = []float64{0, 0, 0, 0, 80}
	s.Mix()
	s.Sorter().Sort(0, targetsOf(s, 0), []int32{3, 1, 3, 2}, []float64{50, 70, 51, 60})
	if want := []Run{{1, 1}, {2, 1}, {3, 2}}; !slices.Equal(s.Runs(0), want) {
		t.Errorf("the runs are %v, want %v", s.Runs(0), want)
	}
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
		s.Transmitter(kernels).Sum(got, team.Span{Hi: len(got)}, src, true)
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

func TestScatterAddsAsItsDefinitionDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var narrow []uint16
	var wide []uint32
	var weights, amounts []float64
	var spans []team.Span
	for range 600 {
		span := team.Span{Lo: len(wide)}
		for range r.IntN(40) {
			target := r.IntN(20) // so that neighbours often share one
			narrow = append(narrow, uint16(target))
			wide = append(wide, uint32(target))
			weights = append(weights, r.NormFloat64())
		}
		span.Hi = len(wide)
		spans = append(spans, span)
		amounts = append(amounts, r.NormFloat64())
	}
	for _, weights := range [][]float64{weights, nil} {
		want, gotNarrow, gotWide := make([]float64, 20), make([]float64, 20), make([]float64, 20)
		scatter(want, wide, weights, spans, amounts)
		scatterNarrow(gotNarrow, narrow, weights, spans, amounts)
		scatterWide(gotWide, wide, weights, spans, amounts)
		if !slices.Equal(gotNarrow, want) || !slices.Equal(gotWide, want) {
			t.Errorf("got %v and %v, want %v", gotNarrow, gotWide, want)
		}
	}
}
