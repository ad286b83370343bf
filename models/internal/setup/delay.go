package setup

import (
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// What it takes to read one delayed value at the three moments of a step, in seconds.
const recallCost = 20e-9

// constants returns a machine of one trial, with all that is fixed and reads no sum through synapses.
func (n *Network) constants() (*machine.Machine, error) {
	unitsAlone := slices.Clone(n.Sizes)
	clear(unitsAlone[1+len(n.Model.Populations()):])
	m, err := n.start([]sim.Trial{{Values: n.settings.values}}, unitsAlone)
	if err != nil {
		return nil, err
	}
	m.Links = unwired{}
	return m, m.Update(sym.Fixed)
}

// Memory returns the empty histories of a machine.
func (n *Network) Memory(m *machine.Machine) (*past.Memory, error) {
	synapses := make([]*past.Synapses, len(n.Wirings))
	for k, w := range n.Wirings {
		if w != nil {
			synapses[k] = w.Delayed
		}
	}
	return n.Model.Delays.Start(m, n.Clock.Dt, synapses)
}

// historyBytes estimates the memory of one trial's histories. A delay that is drawn counts as it is in one trial.
func (s *Settings) historyBytes(backend kernel.Backend) float64 {
	m := s.Model
	if m.Delays == nil || s.err != nil {
		return 0
	}
	n := &Network{Model: m, Backend: backend, Clock: s.Clock, Sizes: s.Sizes, design: s.design, settings: s, seed: s.seed, ranks: make([][]float64, len(m.Groups))}
	constants, err := n.constants()
	if err != nil {
		s.keep(err)
		return 0
	}
	longest := func(link int) float64 {
		l := m.Links[link]
		return (&wirer{link: l, settings: s, constants: constants, seed: rng.Mix(s.seed, l.Stream)}).sampleDelays()
	}
	bytes := 0.0
	for _, h := range m.Delays.Histories {
		steps, err := h.Reach(constants, 0, s.Clock.Dt, longest)
		s.keep(err)
		bytes += float64(steps) * float64(s.Sizes[h.Value.Domain]) * past.StepBytes
	}
	return bytes
}

// sampleDelays returns the longest delay, in steps, of all synapses of a table, or else of a few sources onto all targets.
// It leaves mistakes for the wiring to name.
func (w *wirer) sampleDelays() float64 {
	const sources = 16
	shape := w.settings.shape(w.link)
	synapses, stride := &network.Synapses{Shape: shape}, max(1, shape.Sources/sources)
	if w.link.Connect.OneToOne {
		synapses.Pattern = network.OneToOne
	}
	if w.link.Connect.Table != nil {
		var err error
		if synapses, err = w.fromTable(shape); err != nil {
			return 0
		}
		stride = 1
	}
	delay, longest := w.formula(w.link.Delay, "delay", shape), 0.0
	var targets []int32
	for j := 0; j < shape.Sources; j += stride {
		lo, hi := synapses.Range(j)
		targets = synapses.AppendTargets(targets[:0], lo, hi, 0)
		delays, _ := delay.at(j, targets, lo)
		for _, t := range delays {
			if t > longest && Finite(t) {
				longest = t
			}
		}
	}
	return longest / w.settings.Clock.Dt
}

// recallCosts adds to each domain the time that a unit's delayed values take in a step, apart from those of each synapse.
func (s *Settings) recallCosts(costs []float64) {
	if s.Model.Delays == nil {
		return
	}
	for _, t := range s.Model.Delays.Taps {
		costs[t.Domain] += recallCost
	}
}

// keepExact converts the delays of one source, if sums need them, and stores them in the order that the sorter has given its synapses.
func (d *describer) keepExact(j int) {
	if d.exact == nil {
		return
	}
	lo, _ := d.synapses.Range(j)
	for k, delay := range d.delays {
		d.exact[lo+int(d.sorter.Places()[k])] = past.InSteps(delay, d.clock.Dt)
	}
}
