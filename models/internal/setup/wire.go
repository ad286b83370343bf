package setup

import (
	"context"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
)

// Wiring is a link's synapses in one setup.
type Wiring struct {
	*network.Synapses
	Delay    int               // in steps; the longest, if they differ
	Incoming *network.Incoming // if the link has on_post
	Repeats  bool              // some pair has several synapses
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
	return !regular || !uniform || l.OnSpike != nil || l.OnPost != nil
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
	ctx       context.Context
	settings  *Settings
	constants *machine.Machine // of one trial
	seed      uint64

	table     *table.Table
	tableRows []int   // by synapse
	contacts  []int32 // likewise, or nil: how many earlier synapses join the same pair

	// Buffers, since garbage beside a large network would double the heap.
	keys    []uint64
	columns map[int][]float64 // by slot
}

func (w *wirer) wire() (*Wiring, error) {
	synapses, err := w.connect()
	if err != nil {
		return nil, err
	}
	out := &Wiring{Synapses: synapses, Repeats: w.contacts != nil}
	if err := w.weigh(synapses); err != nil {
		return nil, err
	}
	if out.Delay, err = w.delay(synapses); err != nil {
		return nil, err
	}
	if w.link.OnPost != nil {
		out.Incoming = synapses.Incoming()
	}
	return out, w.settings.err
}

func (w *wirer) connect() (*network.Synapses, error) {
	s, l, c := w.settings, w.link, w.link.Connect
	shape := s.shape(l)
	seed := rng.Named(w.seed, "connect")
	switch {
	case c.InDegree != nil:
		return network.InDegree(w.ctx, shape, s.degree(l), seed)
	case c.Probability != nil && s.simple(c.Probability):
		return network.Random(w.ctx, shape, s.chance(l), seed)
	case c.Probability != nil:
		targets := network.EveryUnit(shape.Targets)
		return network.Varied(shape, s.CountSynapses(l), seed, func(j int) ([]float64, error) { return w.chances(shape, j, targets) })
	case c.Table != nil:
		return w.fromTable(shape)
	}
	synapses := &network.Synapses{Shape: shape}
	if c.OneToOne {
		synapses.Pattern = network.OneToOne
	}
	if s.listed(l) {
		return synapses.List(), nil
	}
	return synapses, nil
}

func (w *wirer) chances(shape network.Shape, j int, targets []int32) ([]float64, error) {
	probability := w.link.Connect.Probability
	row, err := w.evaluate(probability, "probability", shape, j, targets, 0)
	for i, p := range row {
		if !isProbability(p) {
			return nil, diag.Errorf(probability.Pos, "a probability must be from 0 to 1, but is %g for i = %d and j = %d", p, i, j)
		}
	}
	return row, err
}

func (w *wirer) fromTable(shape network.Shape) (*network.Synapses, error) {
	rows, err := w.settings.connections(w.link)
	if err != nil {
		return nil, err
	}
	i, err := rows.units("i", shape.Targets)
	if err != nil {
		return nil, err
	}
	j, err := rows.units("j", shape.Sources)
	if err != nil {
		return nil, err
	}
	synapses, places := network.Pairs(shape, i, j)
	for k, place := range places {
		places[k] = rows.numbers[place]
	}
	w.table = rows.table
	w.tableRows = places
	w.contacts = synapses.Contacts()
	return synapses, nil
}

func (w *wirer) weigh(synapses *network.Synapses) error {
	stored := w.link.Stored
	if stored == nil {
		return nil
	}
	if w.settings.isRing(w.link) {
		places, _ := synapses.Ring()
		row, err := w.evaluate(stored, "weight", places, 0, network.EveryUnit(places.Targets), 0)
		if err == nil {
			synapses.SetRing(row)
		}
		return err
	}
	synapses.Weights = kernel.Column(synapses.Len() + kernel.Block)
	return w.eachSource(synapses, stored, "weight", func(j, lo int, row []float64) {
		copy(synapses.Weights[lo:], row)
		if synapses.Pattern == network.All && synapses.NoSelf {
			synapses.Weights[lo+j] = 0
		}
	})
}

// delay gives the synapses their delays if those differ, and returns the longest.
func (w *wirer) delay(synapses *network.Synapses) (int, error) {
	s, delay := w.settings, w.link.Delay
	longest, uniform := s.uniformDelay(w.link)
	if uniform {
		return longest, nil
	}
	delays := make([]int32, synapses.Len())
	err := w.eachSource(synapses, delay, "delay", func(_, lo int, row []float64) {
		for k, t := range row {
			steps := s.round(t, delay.Pos, "a delay")
			delays[lo+k] = int32(steps)
			longest = max(longest, steps)
		}
	})
	switch {
	case err != nil:
		return 0, err
	case longest > math.MaxInt32:
		return 0, diag.Errorf(delay.Pos, "a delay is %d steps of dt; where delays differ, the limit is %d", longest, math.MaxInt32)
	}
	synapses.SetDelays(delays)
	return longest, nil
}

// eachSource evaluates n for the synapses of one source after another.
func (w *wirer) eachSource(synapses *network.Synapses, n *expr.Node, what string, take func(j, lo int, row []float64)) error {
	var targets []int32
	for j := range synapses.Sources {
		lo, hi := synapses.Range(j)
		targets = synapses.AppendTargets(targets[:0], lo, hi, 0)
		row, err := w.evaluate(n, what, synapses.Shape, j, targets, lo)
		if err != nil {
			return err
		}
		take(j, lo, row)
	}
	return nil
}

// evaluate returns n for the synapses from j onto some targets. Those of a table are numbered from lo.
func (w *wirer) evaluate(n *expr.Node, what string, shape network.Shape, j int, targets []int32, lo int) ([]float64, error) {
	if err := w.ctx.Err(); err != nil {
		return nil, err
	}
	env := expr.Env{Rows: len(targets), Var: func(slot int) []float64 { return w.column(slot, shape, j, targets, lo) }}
	if n.Has(expr.Draw) {
		env.Keys = w.drawKeys(rng.Mix(rng.Named(w.seed, what), uint64(j)), targets, lo)
	}
	row, err := w.settings.evaluator.Eval(n, env)
	for k, x := range row {
		absent := shape.NoSelf && int(targets[k]) == j
		if !absent && !Finite(x) {
			return nil, diag.Errorf(n.Pos, "the %s is %s for i = %d and j = %d", what, unit.None.Format(x), targets[k], j)
		}
	}
	return row, err
}

// drawKeys returns a seed for each synapse of a source, given the source's own.
func (w *wirer) drawKeys(seed uint64, targets []int32, lo int) []uint64 {
	w.keys = w.keys[:0]
	for k, i := range targets {
		key := rng.Mix(seed, uint64(i))
		if w.contacts != nil && w.contacts[lo+k] > 0 {
			key = rng.Mix(rng.Named(key, "contact"), uint64(w.contacts[lo+k]))
		}
		w.keys = append(w.keys, key)
	}
	return w.keys
}

// column returns what a slot stands for at some synapses of a source.
func (w *wirer) column(slot int, shape network.Shape, j int, targets []int32, lo int) []float64 {
	r := w.settings.Model.Refs[slot]
	var constant []float64
	if r.Node != nil {
		constant = w.constants.Column(r.Node)
	}
	switch {
	case len(constant) == 1:
		return constant
	case r.Side == ir.Pre:
		return constant[j : j+1]
	}
	out := w.columns[slot][:0]
	for k, i := range targets {
		switch r.Role {
		case ir.Distance:
			out = append(out, shape.Distance(int(i), j))
		case ir.TableColumn:
			out = append(out, w.table.Columns[r.Column][w.tableRows[lo+k]])
		default:
			out = append(out, constant[i])
		}
	}
	w.columns[slot] = out
	return out
}
