package network

import (
	"math"
	"math/bits"
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
)

// A gapper connects a source to each target with one probability. It draws the gaps
// between targets, which are geometric, so its time follows the synapses and not the pairs.
type gapper struct {
	shape   Shape
	seed    uint64
	p       float64
	perLog  float64
	gaps    [256]float64
	targets []int32
}

func (g *gapper) draw(j int) []int32 {
	targets, last := g.targets[:0], g.shape.Targets-1
	stream := rng.Stream(rng.Mix(g.seed, uint64(j)))
	for i := -1; i < last && g.p > 0; {
		expected := g.p * float64(last-i)
		gaps := g.gaps[:min(len(g.gaps), kernel.Padded(int(expected+math.Sqrt(expected))+2))]
		stream.Floats(gaps)
		kernel.Log.Apply(gaps, gaps)
		for _, logged := range gaps {
			gap := logged * g.perLog
			if !(gap < math.MaxInt32) {
				gap = math.MaxInt32
			}
			i += 1 + int(gap)
			if i > last {
				break
			}
			targets = append(targets, int32(i))
		}
	}
	g.targets = targets
	if g.shape.NoSelf {
		if k, found := slices.BinarySearch(targets, int32(j)); found {
			return slices.Delete(targets, k, k+1)
		}
	}
	return targets
}

// Random connects each pair with probability p.
func Random(crew Crew, shape Shape, p float64, seed uint64) (*Synapses, error) {
	perLog := 1 / kernel.Log1p.Of(-p)
	start := func() func(j int) []int32 { return (&gapper{shape: shape, seed: seed, p: p, perLog: perLog}).draw }
	expected := p * float64(shape.Sources) * float64(shape.Targets)
	return listOnce(crew, shape, int(expected+8*math.Sqrt(expected))+16, start)
}

// Chances returns the probabilities of a source's synapses onto each target.
type Chances func(j int) ([]float64, error)

// Varied connects each pair with a probability of its own. Each core calls start once.
// It keeps a bit for each pair, or the targets if those take less, until it knows where they go.
func Varied(crew Crew, shape Shape, seed uint64, start func() Chances) (*Synapses, error) {
	chosen := make([]choice, shape.Sources)
	counts := make([]int, shape.Sources+1)
	err := crew.Each(shape.Sources, float64(shape.Sources)*float64(shape.Targets), func() func(lo, hi int) error {
		chancesOf := start()
		var targets []int32
		return func(lo, hi int) error {
			for j := lo; j < hi; j++ {
				chances, err := chancesOf(j)
				if err != nil {
					return err
				}
				targets = drawTargets(targets[:0], shape, seed, j, chances)
				chosen[j] = choose(targets, shape.Targets)
				counts[j+1] = len(targets)
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	s := newListed(shape, counts)
	return s, crew.Each(shape.Sources, float64(s.Len()), func() func(lo, hi int) error {
		var targets []int32
		return func(lo, hi int) error {
			for j := lo; j < hi; j++ {
				targets = chosen[j].appendTo(targets[:0])
				s.setTargets(s.start[j], targets)
			}
			return nil
		}
	})
}

func drawTargets(targets []int32, shape Shape, seed uint64, j int, chances []float64) []int32 {
	stream := rng.Stream(rng.Mix(seed, uint64(j)))
	for i, p := range chances {
		if stream.Float() < p && (i != j || !shape.NoSelf) {
			targets = append(targets, int32(i))
		}
	}
	return targets
}

// A choice is some targets, as a list or as bits.
type choice struct {
	list []int32
	bits []uint32
}

func choose(targets []int32, all int) choice {
	words := (all + 31) / 32
	if len(targets) <= words {
		return choice{list: slices.Clone(targets)}
	}
	c := choice{bits: make([]uint32, words)}
	for _, i := range targets {
		c.bits[i/32] |= 1 << (i % 32)
	}
	return c
}

func (c choice) appendTo(targets []int32) []int32 {
	for k, word := range c.bits {
		for ; word != 0; word &= word - 1 {
			targets = append(targets, int32(32*k+bits.TrailingZeros32(word)))
		}
	}
	return append(targets, c.list...)
}

// A picker gives a target some different sources, by Floyd's sampling (Bentley 1987).
type picker struct {
	noSelf   bool
	seed     uint64
	chosenBy []int32 // by source: one more than the last target that has it
	sources  []int32
}

func newPicker(shape Shape, degree int, seed uint64) *picker {
	pool := shape.Sources
	if shape.NoSelf {
		pool--
	}
	return &picker{noSelf: shape.NoSelf, seed: seed, chosenBy: make([]int32, pool), sources: make([]int32, degree)}
}

func (p *picker) draw(i int) []int32 {
	stream := rng.Stream(rng.Mix(p.seed, uint64(i)))
	for k := range p.sources {
		last := len(p.chosenBy) - len(p.sources) + k
		j := stream.Below(last + 1)
		if p.chosenBy[j] == int32(i+1) {
			j = last
		}
		p.chosenBy[j] = int32(i + 1)
		if p.noSelf && j >= i {
			j++
		}
		p.sources[k] = int32(j)
	}
	return p.sources
}

// InDegree gives each target that many different sources. Each core takes a band
// of targets, and draws it twice: to count each source's synapses, and to place them.
func InDegree(crew Crew, shape Shape, degree int, seed uint64) (*Synapses, error) {
	bands := max(1, min(crew.Cores, degree*shape.Targets/pieceWork))
	next := make([][]int, bands) // by band and source: first a count, then a place
	pass := func(take func(band []int, i int, sources []int32)) error {
		return crew.Each(bands, math.Inf(1), func() func(band, _ int) error {
			return func(band, _ int) error {
				p := newPicker(shape, degree, seed)
				for i := band * shape.Targets / bands; i < (band+1)*shape.Targets/bands && crew.Context.Err() == nil; i++ {
					take(next[band], i, p.draw(i))
				}
				return crew.Context.Err()
			}
		})
	}
	for band := range next {
		next[band] = make([]int, shape.Sources)
	}
	err := pass(func(counts []int, _ int, sources []int32) {
		for _, j := range sources {
			counts[j]++
		}
	})
	if err != nil {
		return nil, err
	}
	counts, placed := make([]int, shape.Sources+1), 0
	for j := range shape.Sources {
		for _, band := range next {
			count := band[j]
			band[j] = placed
			counts[j+1] += count
			placed += count
		}
	}
	s := newListed(shape, counts)
	return s, pass(func(places []int, i int, sources []int32) {
		for _, j := range sources {
			s.setTarget(places[j], int32(i))
			places[j]++
		}
	})
}

// Pairs connects source j[row] to target i[row], which must be in range. It
// also returns the row of each synapse.
func Pairs(shape Shape, i, j []float64) (*Synapses, []int) {
	counts := make([]int, shape.Sources+1)
	var kept []int
	for row := range i {
		if !shape.NoSelf || i[row] != j[row] {
			kept = append(kept, row)
			counts[int(j[row])+1]++
		}
	}
	s := newListed(shape, counts)
	rows, next := make([]int, len(kept)), slices.Clone(s.start)
	for _, row := range kept {
		source := int(j[row])
		k := next[source]
		s.setTarget(k, int32(i[row]))
		rows[k] = row
		s.Unsorted = s.Unsorted || k > s.start[source] && i[rows[k-1]] > i[row]
		next[source]++
	}
	return s, rows
}

// Contacts returns, for each listed synapse, how many before it join the same
// pair. It returns nil if no pair has several.
func (s *Synapses) Contacts() []int32 {
	var contacts []int32
	seen := make([]int32, s.Targets)
	s.eachRow(func(_, first int, targets []int32) {
		for k, i := range targets {
			if seen[i] > 0 && contacts == nil {
				contacts = make([]int32, s.Len())
			}
			if contacts != nil {
				contacts[first+k] = seen[i]
			}
			seen[i]++
		}
		for _, i := range targets {
			seen[i] = 0
		}
	})
	return contacts
}
