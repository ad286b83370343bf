package network

import (
	"context"
	"math"

	"linger/internal/kernel"
	"linger/internal/rng"
)

// Random connects each pair with probability p. It draws the gaps between
// targets, which are geometric, so its time follows the synapses and not the pairs.
func Random(ctx context.Context, shape Shape, p float64, seed uint64) (*Synapses, error) {
	mean := p * float64(shape.Sources) * float64(shape.Targets)
	s := newListed(shape, int(mean+6*math.Sqrt(mean)))
	perLog := 1 / kernel.Log1p.Of(-p)
	gaps := make([]float64, min(256, 8+int(p*float64(shape.Targets))))
	var targets []int32
	for j := range shape.Sources {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		targets = targets[:0]
		stream := rng.Stream(rng.Mix(seed, uint64(j)))
		for i := -1; i < shape.Targets && p > 0; {
			for k := range gaps {
				gaps[k] = stream.Float()
			}
			kernel.Log.Apply(gaps, gaps)
			for _, logged := range gaps {
				gap := logged * perLog
				if !(gap < math.MaxInt32) {
					gap = math.MaxInt32
				}
				i += 1 + int(gap)
				if i >= shape.Targets {
					break
				}
				if i != j || !shape.NoSelf {
					targets = append(targets, int32(i))
				}
			}
		}
		s.addSource(targets)
	}
	return s, nil
}

// Varied connects source j to each target with the probabilities that row gives.
// It makes room for the expected number, since a list that grows needs twice its size.
func Varied(shape Shape, expected float64, seed uint64, row func(j int) ([]float64, error)) (*Synapses, error) {
	s := newListed(shape, int(1.1*expected))
	var targets []int32
	for j := range shape.Sources {
		chances, err := row(j)
		if err != nil {
			return nil, err
		}
		targets = targets[:0]
		stream := rng.Stream(rng.Mix(seed, uint64(j)))
		for i, p := range chances {
			if stream.Float() < p && (i != j || !shape.NoSelf) {
				targets = append(targets, int32(i))
			}
		}
		s.addSource(targets)
	}
	return s, nil
}

// InDegree gives each target that many different sources, by Floyd's sampling
// (Bentley 1987). It draws them twice, to count and to place, and so needs no
// memory but the result's.
func InDegree(ctx context.Context, shape Shape, degree int, seed uint64) (*Synapses, error) {
	s := sized(shape, degree*shape.Targets)
	pool := shape.Sources
	if shape.NoSelf {
		pool--
	}
	chosenBy := make([]int32, pool)
	sources := make([]int32, degree)
	draw := func(i int) []int32 {
		stream := rng.Stream(rng.Mix(seed, uint64(i)))
		for k := range sources {
			last := pool - degree + k
			j := stream.Below(last + 1)
			if chosenBy[j] == int32(i+1) {
				j = last
			}
			chosenBy[j] = int32(i + 1)
			if shape.NoSelf && j >= i {
				j++
			}
			sources[k] = int32(j)
		}
		return sources
	}
	for i := 0; i < shape.Targets && ctx.Err() == nil; i++ {
		for _, j := range draw(i) {
			s.start[j+1]++
		}
	}
	clear(chosenBy)
	next := runningTotals(s.start)
	for i := 0; i < shape.Targets && ctx.Err() == nil; i++ {
		for _, j := range draw(i) {
			s.setTarget(next[j], int32(i))
			next[j]++
		}
	}
	return s, ctx.Err()
}

// sized returns room for a known number of synapses.
func sized(shape Shape, count int) *Synapses {
	s := newListed(shape, count)
	s.start = s.start[:shape.Sources+1]
	s.narrow = s.narrow[:cap(s.narrow)]
	s.wide = s.wide[:cap(s.wide)]
	return s
}

// Pairs connects source j[row] to target i[row], which must be in range. It
// also returns the row of each synapse.
func Pairs(shape Shape, i, j []float64) (*Synapses, []int) {
	var kept []int
	for row := range i {
		if !shape.NoSelf || i[row] != j[row] {
			kept = append(kept, row)
		}
	}
	s := sized(shape, len(kept))
	rows := make([]int, len(kept))
	for _, row := range kept {
		s.start[int(j[row])+1]++
	}
	next := runningTotals(s.start)
	for _, row := range kept {
		k := next[int(j[row])]
		s.setTarget(k, int32(i[row]))
		rows[k] = row
		next[int(j[row])]++
	}
	return s, rows
}

// Contacts returns, for each listed synapse, how many before it join the same
// pair. It returns nil if no pair has several.
func (s *Synapses) Contacts() []int32 {
	var contacts, targets []int32
	seen := make([]int32, s.Targets)
	for j := range s.Sources {
		lo, hi := s.Range(j)
		targets = s.AppendTargets(targets[:0], lo, hi, 0)
		for k, i := range targets {
			if seen[i] > 0 && contacts == nil {
				contacts = make([]int32, s.Len())
			}
			if contacts != nil {
				contacts[lo+k] = seen[i]
			}
			seen[i]++
		}
		for _, i := range targets {
			seen[i] = 0
		}
	}
	return contacts
}
