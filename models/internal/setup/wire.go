package setup

import (
	"slices"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/past"
	"linger/models/internal/plastic"
)

// Wiring is a link's synapses in one setup.
type Wiring struct {
	*network.Synapses
	Delay     int                      // in steps; the longest, if they differ
	InDegrees []int                    // by target, if the link has on_post
	Incoming  func() *network.Incoming // likewise; a backlog never asks for it
	Delayed   *past.Synapses           // if its sums have a delay for each synapse
	Bundle    *Bundle                  // if it is in one; the synapses are then its first slice
	// Keep is the steps for which a spike is kept. It is the same with bundles and without, so that a saved state fits both.
	Keep    int
	Repeats bool // some pair has several synapses

	origins origins // if the link has something to settle
}

// origins say where the synapses of a table came from.
type origins struct {
	table     *table.Table
	tableRows []int   // by synapse
	contacts  []int32 // likewise, or nil: how many earlier synapses join the same pair
}

func (s *Settings) shape(l *ir.Link) network.Shape {
	return network.Shape{Sources: s.Sizes[l.From.Domain], Targets: s.Sizes[l.To.Domain], NoSelf: l.Connect.NoSelf}
}

func (s *Settings) degree(l *ir.Link) int {
	most := s.Sizes[l.From.Domain]
	if l.Connect.NoSelf {
		most--
	}
	return s.Whole(l.Connect.InDegree, "in_degree", 0, most)
}

func isProbability(p float64) bool { return 0 <= p && p <= 1 }

func (s *Settings) chance(l *ir.Link) float64 {
	p := s.Number(l.Connect.Probability)
	if !isProbability(p) {
		s.Fail(l.Connect.Probability.Pos, "a probability must be from 0 to 1, but is %g", p)
		return 0
	}
	return p
}

// uniformDelay returns the delay in steps, if all synapses have one.
func (s *Settings) uniformDelay(l *ir.Link) (int, bool) {
	switch {
	case l.Delay == nil:
		return 0, true
	case !s.simple(l.Delay):
		return 0, false
	}
	return s.steps(l.Delay, "the delay of "+l.Name.Text), true
}

// listed reports whether each synapse needs an index.
func (s *Settings) listed(l *ir.Link) bool {
	_, uniform := s.uniformDelay(l)
	regular := l.Connect.AllToAll() || l.Connect.OneToOne && !l.Connect.NoSelf
	return !regular || !uniform || l.OnSpike != nil || l.OnPost != nil || l.Variables != nil
}

// isRing reports whether the stored weights are one row, turned round.
func (s *Settings) isRing(l *ir.Link) bool {
	_, divides := s.shape(l).Ring()
	if !divides || !l.Connect.AllToAll() || s.listed(l) || l.Stored.Has(expr.Draw) {
		return false
	}
	ofAnEnd := func(r ir.Ref) bool { return r.Side != 0 && r.Role != ir.Distance }
	return !slices.ContainsFunc(ir.RefsOf(s.Model.Refs, l.Stored), ofAnEnd)
}

// A wirer builds one link's synapses.
type wirer struct {
	link      *ir.Link
	crew      network.Crew
	settings  *Settings
	constants *machine.Machine
	trial     int // of constants
	seed      uint64
	mixed     bool // its delays differ

	synapses *network.Synapses // once they have their weights
	origins
}

func (w *wirer) wire() (*Wiring, error) {
	synapses, err := w.connect()
	if err != nil {
		return nil, err
	}
	out := &Wiring{Synapses: synapses, Repeats: w.contacts != nil}
	if err := w.describe(out); err != nil {
		return nil, err
	}
	if len(w.link.Settled) > 0 {
		out.origins = w.origins
	}
	if w.link.OnPost != nil {
		out.InDegrees = synapses.InDegrees()
		out.Incoming = sync.OnceValue(func() *network.Incoming { return synapses.Incoming(out.InDegrees) })
		if !plastic.Waits(w.link, float64(synapses.Len()), w.mixed) {
			out.Incoming()
		}
	}
	return out, w.settings.err
}

func (w *wirer) connect() (*network.Synapses, error) {
	s, l, c := w.settings, w.link, w.link.Connect
	shape := s.shape(l)
	seed := rng.Named(w.seed, "connect")
	switch {
	case c.InDegree != nil:
		return network.InDegree(w.crew, shape, s.degree(l), seed)
	case c.Probability != nil && c.Symmetric:
		return w.connectBothWays(shape, seed)
	case c.Probability != nil && s.simple(c.Probability):
		return network.Random(w.crew, shape, s.chance(l), seed)
	case c.Probability != nil:
		return network.Varied(w.crew, shape, seed, func() network.Chances { return w.chances(shape) })
	case c.Table != nil:
		return w.fromTable(shape)
	}
	synapses := &network.Synapses{Shape: shape}
	if c.OneToOne {
		synapses.Pattern = network.OneToOne
	}
	if s.listed(l) {
		return synapses.List(w.crew)
	}
	return synapses, nil
}

func (w *wirer) chances(shape network.Shape) network.Chances {
	probability := w.formula(w.link.Connect.Probability, "probability", shape)
	targets := network.EveryUnit(shape.Targets)
	return func(j int) ([]float64, error) {
		row, err := probability.at(j, targets, 0)
		for i, p := range row {
			if !isProbability(p) {
				return nil, diag.Errorf(probability.node.Pos, "a probability must be from 0 to 1, but is %g for i = %d and j = %d", p, i, j)
			}
		}
		return row, err
	}
}

func (w *wirer) fromTable(shape network.Shape) (*network.Synapses, error) {
	e, err := w.settings.edges(w.link)
	if err != nil {
		return nil, err
	}
	synapses, places := network.Pairs(shape, e.i, e.j)
	for k, place := range places {
		places[k] = e.rows[place]
	}
	w.table = e.table
	w.tableRows = places
	w.contacts = synapses.Contacts()
	return synapses, nil
}

// describe gives the synapses their weights and delays, in one pass.
func (w *wirer) describe(out *Wiring) error {
	synapses, stored := out.Synapses, w.link.Stored
	delay, uniform := w.settings.uniformDelay(w.link)
	out.Delay = delay
	switch {
	case stored == nil && uniform:
		return nil
	case stored != nil && w.settings.isRing(w.link):
		return w.weighRing(synapses)
	case stored != nil:
		synapses.Weights = network.NewWeights(synapses.Len())
	}
	if !uniform {
		synapses.Mix()
	}
	var exact []float64
	if w.link.SumsApart {
		exact = make([]float64, synapses.Len())
	}
	err := w.crew.Each(synapses.Sources, float64(synapses.Len()), func() func(lo, hi int) error {
		d := &describer{part: w.part(synapses), exact: exact}
		if w.mixed {
			d.sorter = synapses.Sorter()
		}
		return eachSource(d.describe)
	})
	if w.link.SumsApart {
		out.Delayed = past.NewSynapses(synapses, exact)
	}
	if !uniform {
		out.Delay = synapses.LongestDelay()
	}
	return err
}

func (w *wirer) weighRing(synapses *network.Synapses) error {
	places, _ := synapses.Ring()
	row, err := w.formula(w.link.Stored, "weight", places).at(0, network.EveryUnit(places.Targets), 0)
	if err == nil {
		synapses.SetRing(row)
	}
	return err
}
