package setup

import (
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/sym"
)

// maxStepped is the most synapses that a kernel can step.
const maxStepped = 2e9

// sizeSynapses gives the groups of synapses about their sizes. Wiring makes those exact.
func (s *Settings) sizeSynapses() {
	for _, l := range s.Model.Links {
		if l.Variables == nil || s.err != nil {
			continue
		}
		g, count := l.Variables.Group, s.CountSynapses(l)
		if count > maxStepped && (l.Sums > 0 || len(g.Moving()) > 0) {
			s.Fail(l.Name.Pos, "projection %s would compute %.3g synapses at each step; the limit is %.0g", l.Name.Text, count, maxStepped)
		}
		s.Sizes[g.Domain] = int(min(count, maxSynapses))
	}
}

// settleSynapses gives the synapses their constants and initial values, once all else that is fixed is known.
func (n *Network) settleSynapses(m *machine.Machine) error {
	settled := false
	for _, l := range n.Model.Links {
		if l.Variables == nil {
			continue
		}
		settled = true
		for _, leaf := range l.Columns() {
			network.Enlarge(m.Column(leaf))
		}
		for trial := range m.Seeds {
			if err := n.settleLink(m, l, trial); err != nil {
				return err
			}
		}
	}
	if !settled {
		return nil
	}
	return m.Update(sym.Fixed)
}

func (n *Network) settleLink(m *machine.Machine, l *ir.Link, trial int) error {
	wiring := n.Wirings[l.Number]
	if leaf := l.Variables.Stored; leaf != nil {
		copy(m.Of(leaf, trial), wiring.Weights)
	}
	w := &wirer{
		link: l, settings: n.settings, constants: m, trial: trial, synapses: wiring.Synapses, origins: wiring.origins,
		seed: rng.Mix(n.seed, l.Stream),
	}
	own := formulas{}
	var targets []int32
	for j := range wiring.Sources {
		lo, hi := wiring.Range(j)
		targets = wiring.AppendTargets(targets[:0], lo, hi, 0)
		for k, s := range l.Settled {
			row, err := own.of(w, k, wiring.Shape).once(j, targets, lo)
			if err != nil {
				return err
			}
			copy(m.Of(s.Leaf, trial)[lo:hi], row)
		}
	}
	return nil
}

// formulas has those of a link's Settled that have been needed, by their places. It serves one goroutine.
type formulas map[int]*formula

func (all formulas) of(w *wirer, place int, shape network.Shape) *formula {
	if known := all[place]; known != nil {
		return known
	}
	s := w.link.Settled[place]
	f := w.formula(s.Formula, "constant "+s.Name, shape)
	if s.Initial {
		f.what = "initial value of " + s.Name
		f.seed = rng.Parts(rng.Named(rng.Mix(w.constants.Seeds[w.trial], w.link.Stream), "initial", s.Name))
	}
	f.own = all
	f.j = -1
	all[place] = f
	return f
}

// once is at, for a formula that may be asked for the same source again.
func (f *formula) once(j int, targets []int32, lo int) ([]float64, error) {
	if f.j != j {
		f.row, f.err = f.at(j, targets, lo)
	}
	return f.row, f.err
}
