package engine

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
	"linger/models/internal/machine"
	"linger/models/internal/network"
)

// wiring is a link's synapses in one setup.
type wiring struct {
	*network.Synapses
	delay    int // in steps; the longest, if they differ
	incoming *network.Incoming
	repeats  bool // some pair has several synapses
}

func (l *link) shape(s *settings) network.Shape {
	return network.Shape{Sources: s.sizes[l.from.domain], Targets: s.sizes[l.to.domain], NoSelf: l.noSelf()}
}

func (l *link) degree(s *settings) int {
	most := s.sizes[l.from.domain]
	if l.noSelf() {
		most--
	}
	return s.whole(l.inDegree, "in_degree", 0, most)
}

func (l *link) chance(s *settings) float64 {
	p := s.number(l.probability)
	if !(0 <= p && p <= 1) {
		s.fail(l.probability.Pos, "a probability must be from 0 to 1, but is %g", p)
		return 0
	}
	return p
}

// uniformDelay returns the delay in steps, if all synapses have one.
func (l *link) uniformDelay(s *settings) (int, bool) {
	switch {
	case l.delay == nil:
		return 0, true
	case !s.simple(l.delay):
		return 0, false
	}
	return s.steps(l.delay, "the delay of "+l.Name.Text, false), true
}

// listed reports whether each synapse needs an index.
func (l *link) listed(s *settings) bool {
	_, uniform := l.uniformDelay(s)
	return !l.allToAll() && !l.Connect.OneToOne || l.Connect.OneToOne && l.noSelf() || !uniform || l.onSpike != nil || l.onPost != nil
}

// isRing reports whether the stored weights are one row, turned round.
func (l *link) isRing(s *settings) bool {
	_, divides := l.shape(s).Ring()
	return divides && l.allToAll() && !l.listed(s) && !l.stored.Has(expr.Draw) &&
		!slices.ContainsFunc(s.d.refsOf(l.stored), func(r ref) bool { return r.side != 0 && r.role != distance })
}

// A wirer builds one link's synapses.
type wirer struct {
	*link
	ctx       context.Context
	s         *settings
	m         *machine.Machine // of one trial, for the constants
	seed      uint64
	table     *table.Table
	tableRows []int   // by synapse
	contacts  []int32 // likewise, or nil: how many earlier synapses join the same pair

	// Buffers, since garbage beside a large network would double the heap.
	keys    []uint64
	columns map[int][]float64 // by slot
}

func (w *wirer) wire() (*wiring, error) {
	synapses, err := w.connect()
	if err != nil {
		return nil, err
	}
	out := &wiring{Synapses: synapses, repeats: w.contacts != nil}
	switch {
	case w.stored == nil:
	case w.isRing(w.s):
		places, _ := synapses.Ring()
		row, err := w.evaluate(w.stored, "weight", places, 0, everyUnit(places.Targets), 0)
		if err != nil {
			return nil, err
		}
		synapses.SetRing(row)
	default:
		weights := kernel.Column(synapses.Len() + kernel.Block)
		err := w.eachSource(synapses, w.stored, "weight", func(j, lo int, row []float64) {
			if copy(weights[lo:], row); synapses.Pattern == network.All && synapses.NoSelf {
				weights[lo+j] = 0
			}
		})
		if synapses.Weights = weights; err != nil {
			return nil, err
		}
	}
	var uniform bool
	if out.delay, uniform = w.uniformDelay(w.s); !uniform {
		delays := make([]int32, synapses.Len())
		err := w.eachSource(synapses, w.delay, "delay", func(_, lo int, row []float64) {
			for k, t := range row {
				steps := w.s.round(t, w.delay.Pos, "a delay")
				if steps > math.MaxInt32 {
					w.s.fail(w.delay.Pos, "a delay is %d steps of dt; where delays differ, the limit is %d", steps, math.MaxInt32)
				}
				delays[lo+k], out.delay = int32(steps), max(out.delay, steps)
			}
		})
		if err != nil {
			return nil, err
		}
		synapses.SetDelays(delays)
	}
	if w.onPost != nil {
		out.incoming = synapses.Incoming()
	}
	return out, w.s.err
}

func everyUnit(n int) []int32 {
	units := make([]int32, n)
	for i := range units {
		units[i] = int32(i)
	}
	return units
}

func (w *wirer) connect() (*network.Synapses, error) {
	shape, seed := w.shape(w.s), rng.Named(w.seed, "connect")
	switch {
	case w.inDegree != nil:
		return network.InDegree(w.ctx, shape, w.degree(w.s), seed)
	case w.probability != nil && w.s.simple(w.probability):
		return network.Random(w.ctx, shape, w.chance(w.s), seed)
	case w.probability != nil:
		targets := everyUnit(shape.Targets)
		return network.Varied(shape, w.countSynapses(w.s), seed, func(j int) ([]float64, error) {
			row, err := w.evaluate(w.probability, "probability", shape, j, targets, 0)
			if k := slices.IndexFunc(row, func(p float64) bool { return !(0 <= p && p <= 1) }); k >= 0 {
				return nil, diag.Errorf(w.probability.Pos, "a probability must be from 0 to 1, but is %g for i = %d and j = %d", row[k], k, j)
			}
			return row, err
		})
	case w.Connect.Table.Text != "":
		return w.fromTable(shape)
	}
	synapses := &network.Synapses{Shape: shape}
	if w.Connect.OneToOne {
		synapses.Pattern = network.OneToOne
	}
	if w.listed(w.s) {
		return synapses.List(), nil
	}
	return synapses, nil
}

func (w *wirer) fromTable(shape network.Shape) (synapses *network.Synapses, err error) {
	name := w.Connect.Table
	if w.table, err = w.link.table.load(); err != nil {
		return nil, err
	}
	rows, err := w.connections(w.s)
	if err != nil {
		return nil, err
	}
	i, err := unitColumn(w.table, rows, name, "i", shape.Targets)
	if err != nil {
		return nil, err
	}
	j, err := unitColumn(w.table, rows, name, "j", shape.Sources)
	if err != nil {
		return nil, err
	}
	synapses, w.tableRows = network.Pairs(shape, i, j)
	for k, row := range w.tableRows {
		w.tableRows[k] = rows[row]
	}
	w.contacts = synapses.Contacts()
	return synapses, nil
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
	env := expr.Env{Rows: len(targets)}
	if n.Has(expr.Draw) {
		seed := rng.Mix(rng.Named(w.seed, what), uint64(j))
		w.keys = slices.Grow(w.keys[:0], len(targets))[:len(targets)]
		env.Keys = w.keys
		for k, i := range targets {
			env.Keys[k] = rng.Mix(seed, uint64(i))
			if w.contacts != nil && w.contacts[lo+k] > 0 {
				env.Keys[k] = rng.Mix(rng.Named(env.Keys[k], "contact"), uint64(w.contacts[lo+k]))
			}
		}
	}
	env.Var = func(slot int) []float64 {
		r := w.to.refs[slot]
		if r.node != nil {
			if column := w.m.Column(r.node); len(column) == 1 {
				return column
			} else if r.side == pre {
				return column[j : j+1]
			}
		}
		out := resize(w.columns[slot], len(targets))
		w.columns[slot] = out
		for k, i := range targets {
			switch r.role {
			case distance:
				out[k] = shape.Distance(int(i), j)
			case tableColumn:
				out[k] = w.table.Columns[r.column][w.tableRows[lo+k]]
			default:
				out[k] = w.m.Column(r.node)[i]
			}
		}
		return out
	}
	row, err := w.s.evaluator.Eval(n, env)
	for k, x := range row {
		if self := shape.NoSelf && int(targets[k]) == j; !self && !finite(x) {
			return nil, diag.Errorf(n.Pos, "the %s is %s for i = %d and j = %d", what, unit.None.Format(x), targets[k], j)
		}
	}
	return row, err
}

func finite(x float64) bool { return math.Abs(x) < infinity }
