package past

import (
	"math"
	"slices"

	"linger/models/internal/machine"
	"linger/models/internal/network"
)

// The slack within which a delay counts as a whole number of steps: one part that is absolute, and one relative.
const wholeSlack, wholeSlackPerStep = 1e-9, 1e-14

// InSteps converts a delay as a kernel does.
func InSteps(delay, dt float64) float64 {
	steps := delay / dt
	if whole := math.Round(steps); math.Abs(steps-whole) <= wholeSlack+float64(wholeSlackPerStep*whole) {
		return whole
	}
	return steps
}

// Synapses are those of a link with their delays. Trials share them.
type Synapses struct {
	all *network.Synapses
	// Delays has one for each synapse, in steps that need not be whole.
	Delays  []float64
	Longest float64

	short []shortSynapse
}

// A shortSynapse has a delay of less than a step.
type shortSynapse struct {
	number         int
	source, target int32
}

// NewSynapses keeps the delays.
func NewSynapses(all *network.Synapses, delays []float64) *Synapses {
	s := &Synapses{all: all, Delays: delays}
	var targets []int32
	for j := range all.Sources {
		lo, hi := all.Range(j)
		targets = all.AppendTargets(targets[:0], lo, hi, 0)
		for k, delay := range delays[lo:hi] {
			s.Longest = max(s.Longest, delay)
			if delay < 1 {
				s.short = append(s.short, shortSynapse{lo + k, int32(j), targets[k]})
			}
		}
	}
	return s
}

// SumWithinStep serves the machine's Couple for the numbers that no link has.
func (m *Memory) SumWithinStep(number int, dst, src []float64) {
	clear(dst)
	for _, t := range m.delays.Taps {
		if t.fan == nil || number < t.fan.first || number >= t.fan.first+shortSums {
			continue
		}
		s := m.synapses[t.fan.Link]
		for _, synapse := range s.short {
			share := shareOf(number-t.fan.first, s.Delays[synapse.number])
			if t.fan.Weighted {
				share *= s.all.Weights[synapse.number]
			}
			dst[synapse.target] += float64(share * src[synapse.source])
		}
	}
}

// A summer fills the leaves of a fan.
type summer struct {
	*fan
	synapses *Synapses
	rings    []ring
	readers  []reader
	// values has the readers' columns by moment, with a spare one where the moment is not read.
	values [moments][]float64
	// onlyStart says that the later moments are not read, and slopes that some reader is of a slope.
	onlyStart, slopes bool

	targets []int32 // a buffer
}

func (m *Memory) newSummer(t *Tap, readers []reader) *summer {
	s := &summer{fan: t.fan, synapses: m.synapses[t.fan.Link], rings: m.rings[t.History], readers: readers, onlyStart: true}
	s.slopes = slices.ContainsFunc(readers, func(r reader) bool { return r.slope })
	for moment, leaf := range t.values {
		s.values[moment] = m.machine.Column(leaf)
		switch {
		case s.values[moment] == nil:
			s.values[moment] = make([]float64, m.machine.Lanes(t.Domain))
		case moment != start:
			s.onlyStart = false
		}
	}
	return s
}

// fill adds the past of each source to its targets, in the order of the synapses.
func (s *summer) fill(m *machine.Machine) {
	for _, r := range s.readers {
		clear(r.column)
	}
	all := s.synapses.all
	for trial := range s.rings {
		for j, gain := range m.Of(s.gain, trial) {
			lo, hi := all.Range(j)
			s.targets = all.AppendTargets(s.targets[:0], lo, hi, int32(trial*all.Targets))
			s.send(&s.rings[trial], j, lo, gain)
		}
	}
}

// send serves the synapses of one source, which start at lo.
func (s *summer) send(r *ring, j, lo int, gain float64) {
	first, halfway, last := s.values[start], s.values[middle], s.values[end]
	for k, lane := range s.targets {
		delay, weight := s.synapses.Delays[lo+k], gain
		if s.Weighted {
			weight *= s.synapses.all.Weights[lo+k]
		}
		if delay < 1 || s.slopes {
			s.sendOne(r, j, lane, delay, weight)
			continue
		}
		// This is locate, for all moments at once.
		whole := int(delay)
		part := delay - float64(whole)
		near, beyond := r.ago(whole)+j, 0
		far := near
		if part > 0 {
			beyond = 1
			far = r.ago(whole+1) + j
		}
		first[lane] += float64(weight * r.cubics[far].at(float64(beyond)-part))
		if s.onlyStart {
			continue
		}
		beyond = int(2 * part)
		halfway[lane] += float64(weight * r.cubics[near+beyond*(far-near)].at(float64(beyond)+0.5-part))
		last[lane] += float64(weight * r.cubics[near].at(1-part))
	}
}

func (s *summer) sendOne(r *ring, j int, lane int32, delay, weight float64) {
	if delay == 0 { // the step sums these itself
		return
	}
	for k := range s.readers {
		reader := &s.readers[k]
		steps, x := reader.locate(delay)
		reader.column[lane] += float64(weight * reader.value(&r.cubics[r.ago(steps)+j], x, delay))
	}
}
