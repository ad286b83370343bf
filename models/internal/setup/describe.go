package setup

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/network"
)

// A describer gives sources the weights and delays of their synapses. It serves one goroutine.
type describer struct {
	synapses      *network.Synapses
	clock         Clock
	weight, delay *formula // nil if the synapses have none of their own
	sorter        *network.Sorter

	targets, steps []int32 // buffers
}

func (w *wirer) describer(synapses *network.Synapses) *describer {
	d := &describer{synapses: synapses, clock: w.settings.Clock}
	if synapses.Weights != nil {
		d.weight = w.formula(w.link.Stored, "weight", synapses.Shape)
	}
	if synapses.Mixed() {
		d.delay = w.formula(w.link.Delay, "delay", synapses.Shape)
		d.sorter = synapses.Sorter()
	}
	return d
}

func (d *describer) describeAll(first, end int) error {
	for j := first; j < end; j++ {
		if err := d.describe(j); err != nil {
			return err
		}
	}
	return nil
}

func (d *describer) describe(j int) (err error) {
	s := d.synapses
	lo, hi := s.Range(j)
	d.targets = s.AppendTargets(d.targets[:0], lo, hi, 0)
	var weights []float64
	if d.weight != nil {
		if weights, err = d.weight.at(j, d.targets, lo); err != nil {
			return err
		}
	}
	if d.delay == nil {
		copy(s.Weights[lo:hi], weights)
		if s.Pattern == network.All && s.NoSelf {
			s.Weights[lo+j] = 0
		}
		return nil
	}
	delays, err := d.delay.at(j, d.targets, lo)
	if err != nil {
		return err
	}
	if err := d.round(delays); err != nil {
		return err
	}
	d.sorter.Sort(j, d.targets, d.steps, weights)
	return nil
}

// round turns delays into steps.
func (d *describer) round(delays []float64) error {
	d.steps = slices.Grow(d.steps[:0], len(delays))[:len(delays)]
	out, clock, pos := d.steps, d.clock, d.delay.node.Pos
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

	// The synapses in hand.
	j, lo   int
	targets []int32
}

func (w *wirer) formula(n *expr.Node, what string, shape network.Shape) *formula {
	f := &formula{
		wirer: w, node: n, what: what, shape: shape,
		draws: n.Has(expr.Draw), seed: rng.Parts(rng.Named(w.seed, what)), columns: map[int][]float64{},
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
	source := rng.Parts(f.seed.Of(uint64(f.j)))
	for k, i := range f.targets {
		keys[k] = source.Of(uint64(i))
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
		constant = w.constants.Column(r.Node)
	}
	switch {
	case len(constant) == 1:
		return constant
	case r.Side == ir.Pre:
		return constant[f.j : f.j+1]
	}
	out := f.columns[slot][:0]
	for k, i := range f.targets {
		switch r.Role {
		case ir.Distance:
			out = append(out, f.shape.Distance(int(i), f.j))
		case ir.TableColumn:
			out = append(out, w.table.Columns[r.Column][w.tableRows[f.lo+k]])
		default:
			out = append(out, constant[i])
		}
	}
	f.columns[slot] = out
	return out
}
