package setup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/network"
)

// A describer gives sources the weights and delays of their synapses. It serves one goroutine.
type describer struct {
	*part
	sorter *network.Sorter // nil if they have no delays of their own
	exact  []float64       // takes each synapse's delay in steps that need not be whole, unless it is nil
}

// A part evaluates the weights and delays of one link. It serves one goroutine.
type part struct {
	synapses      *network.Synapses
	clock         Clock
	weight, delay *formula // nil if the synapses have none of their own

	// Of the source in hand.
	targets, steps  []int32
	weights, delays []float64
}

func (w *wirer) part(synapses *network.Synapses) *part {
	p := &part{synapses: synapses, clock: w.settings.Clock}
	if w.link.Stored != nil {
		p.weight = w.formula(w.link.Stored, "weight", synapses.Shape)
	}
	if w.mixed {
		p.delay = w.formula(w.link.Delay, "delay", synapses.Shape)
	}
	return p
}

// eachSource makes a crew's job of what is done for one source.
func eachSource(do func(j int) error) func(first, end int) error {
	return func(first, end int) error {
		for j := first; j < end; j++ {
			if err := do(j); err != nil {
				return err
			}
		}
		return nil
	}
}

func (d *describer) describe(j int) error {
	if err := d.evaluate(j); err != nil {
		return err
	}
	if d.sorter != nil {
		d.sorter.Sort(j, d.targets, d.steps, d.weights)
		d.keepExact(j)
		d.reorderOrigins(j)
		return nil
	}
	s := d.synapses
	lo, hi := s.Range(j)
	copy(s.Weights[lo:hi], d.weights)
	if s.Pattern == network.All && s.NoSelf {
		s.Weights[lo+j] = 0
	}
	return nil
}

// reorderOrigins lets the rows of a table follow their synapses.
func (d *describer) reorderOrigins(j int) {
	lo, hi := d.synapses.Range(j)
	o := d.delay.wirer.origins
	if o.tableRows != nil && lo < hi {
		reorder(d.sorter, o.tableRows[lo:hi])
	}
	if o.contacts != nil && lo < hi {
		reorder(d.sorter, o.contacts[lo:hi])
	}
}

func reorder[T any](sorter *network.Sorter, row []T) {
	for k, x := range slices.Clone(row) {
		row[sorter.Places()[k]] = x
	}
}

// evaluate takes a source in hand.
func (p *part) evaluate(j int) (err error) {
	lo, hi := p.synapses.Range(j)
	p.targets = p.synapses.AppendTargets(p.targets[:0], lo, hi, 0)
	if p.weight != nil {
		if p.weights, err = p.weight.at(j, p.targets, lo); err != nil {
			return err
		}
	}
	if p.delay == nil {
		return nil
	}
	if p.delays, err = p.delay.at(j, p.targets, lo); err != nil {
		return err
	}
	p.steps = slices.Grow(p.steps[:0], len(p.delays))[:len(p.delays)]
	return p.round(p.steps, p.delays)
}

// round turns delays into steps.
func (p *part) round(out []int32, delays []float64) error {
	clock, pos := p.clock, p.delay.node.Pos
	for k, t := range delays {
		steps := clock.Nearest(t)
		switch {
		case t < 0:
			return diag.Errorf(pos, "a delay must be 0 or more, but is %s", unit.Second.Format(t))
		case steps > math.MaxInt32:
			return diag.Errorf(pos, "a delay is %.3g steps of dt; where delays differ, the limit is %d", steps, math.MaxInt32)
		}
		out[k] = int32(steps)
	}
	return nil
}

// A formula evaluates an expression for the synapses of one source at a time. It serves one
// goroutine, and keeps its buffers, since garbage beside a large network would double the heap.
type formula struct {
	wirer *wirer
	node  *expr.Node
	what  string
	shape network.Shape
	draws bool
	seed  rng.Whole

	evaluator expr.Evaluator
	env       expr.Env
	columns   map[int][]float64 // by slot
	own       formulas          // of the synapse's variables that it reads

	// The synapses in hand.
	j, lo   int
	targets []int32
	row     []float64
	err     error
}

func (w *wirer) formula(n *expr.Node, what string, shape network.Shape) *formula {
	f := &formula{
		wirer: w, node: n, what: what, shape: shape,
		draws: n.Has(expr.Draw), seed: rng.Parts(rng.Named(w.seed, what)), columns: map[int][]float64{}, own: formulas{},
	}
	f.env.Var = f.column
	return f
}

// at returns the values for the synapses from j onto some targets. Those of a table are numbered from lo.
func (f *formula) at(j int, targets []int32, lo int) ([]float64, error) {
	f.j = j
	f.lo = lo
	f.targets = targets
	f.env.Rows = len(targets)
	if f.draws {
		f.makeKeys()
	}
	row, err := f.evaluator.Eval(f.node, f.env)
	if f.err != nil {
		return nil, f.err
	}
	if Finite(floats.Sum(row)) {
		return row, err
	}
	for k, x := range row {
		if Finite(x) {
			continue
		}
		if absent := f.shape.NoSelf && int(targets[k]) == j; !absent {
			return nil, diag.Errorf(f.node.Pos, "the %s is %s for i = %d and j = %d", f.what, unit.None.Format(x), targets[k], j)
		}
	}
	return row, err
}

// makeKeys gives each synapse a seed.
func (f *formula) makeKeys() {
	keys := slices.Grow(f.env.Keys[:0], len(f.targets))[:len(f.targets)]
	if f.wirer.link.Connect.Symmetric {
		pairKeys(keys, f.seed, f.j, f.targets)
	} else {
		rng.Parts(f.seed.Of(uint64(f.j))).Each(keys, f.targets)
	}
	if contacts := f.wirer.contacts; contacts != nil {
		for k, earlier := range contacts[f.lo:][:len(keys)] {
			if earlier > 0 {
				keys[k] = rng.Mix(rng.Named(keys[k], "contact"), uint64(earlier))
			}
		}
	}
	f.env.Keys = keys
}

// column returns what a slot stands for.
func (f *formula) column(slot int) []float64 {
	w := f.wirer
	r := w.settings.Model.Refs[slot]
	var constant []float64
	if r.Node != nil {
		constant = w.constants.Of(r.Node, w.trial)
	}
	switch {
	case r.Role == ir.Own:
		return f.ownColumn(r.Column)
	case len(constant) == 1:
		return constant
	case r.Side == ir.Pre:
		return constant[f.j : f.j+1]
	}
	out, scale := f.columns[slot][:0], f.scale()
	for k, i := range f.targets {
		switch r.Role {
		case ir.Distance:
			out = append(out, f.shape.Distance(int(i), f.j))
		case ir.Weight:
			out = append(out, scale*w.synapses.Weight(f.lo+k, int(i), f.j))
		case ir.TableColumn:
			out = append(out, w.table.Columns[r.Column][w.tableRows[f.lo+k]])
		default:
			out = append(out, constant[i])
		}
	}
	f.columns[slot] = out
	return out
}

// ownColumn returns one of the link's Settled. A mistake in it becomes the formula's.
func (f *formula) ownColumn(place int) []float64 {
	row, err := f.own.of(f.wirer, place, f.shape).once(f.j, f.targets, f.lo)
	if err != nil {
		f.err = err
		return []float64{0}
	}
	return row
}

// scale returns the factor of the weights of the source in hand.
func (f *formula) scale() float64 {
	w := f.wirer
	column := w.constants.Of(w.link.Scale, w.trial)
	return column[min(f.j, len(column)-1)]
}
