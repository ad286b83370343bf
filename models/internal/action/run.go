package action

import (
	"math"
	"slices"

	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A Runner runs an action on one machine.
type Runner struct {
	action  *Action
	machine *machine.Machine
	// counts reports whether a trial's values still mean something.
	counts func(trial int) bool

	// Buffers.
	made [][]float64 // by call
	args [][]float64
	keys []uint64
}

// Start returns a runner. A draw that cannot be made is an error only in a trial that counts.
func (a *Action) Start(m *machine.Machine, counts func(trial int) bool) *Runner {
	return &Runner{action: a, machine: m, counts: counts, made: make([][]float64, len(a.calls))}
}

// Run runs the lines for some lanes, which must differ. If the lines draw, occurrences says how often each has run them before.
// It returns the extra values, which are valid until the next call.
func (r *Runner) Run(lanes []int32, occurrences []uint64) ([][]float64, error) {
	a, m := r.action, r.machine
	for _, id := range a.before {
		if err := m.Run(id); err != nil {
			return nil, err
		}
	}
	for k, c := range a.calls {
		r.args = r.args[:0]
		for _, column := range r.gather(c.arguments, lanes) {
			r.args = append(r.args, column[:len(lanes)])
		}
		r.made[k] = slices.Grow(r.made[k][:0], len(lanes))[:len(lanes)]
		if err := r.call(c.node, r.made[k], lanes, occurrences); err != nil {
			return nil, err
		}
	}
	out := r.gather(a.results, lanes)
	for k, leaf := range a.Sets {
		column := m.Column(leaf)
		for at, lane := range lanes {
			column[lane] = out[k][at]
		}
	}
	return out[len(a.Sets):], nil
}

func (r *Runner) gather(id machine.GatherID, lanes []int32) [][]float64 {
	g := r.machine.Gatherer(id)
	for k, column := range g.Given(len(lanes)) {
		copy(column, r.made[k])
	}
	return g.Run(lanes)
}

func (r *Runner) call(n *sym.Node, dst []float64, lanes []int32, occurrences []uint64) error {
	if n.Op == sym.Func {
		return n.Call.Fn(dst, r.args)
	}
	size := r.machine.Sizes[r.action.Domain]
	r.keys = r.keys[:0]
	for at, lane := range lanes {
		stream := rng.Mix(r.machine.Seeds[int(lane)/size], n.Tag)
		r.keys = append(r.keys, rng.Mix(rng.Mix(stream, uint64(int(lane)%size)), occurrences[at]))
	}
	if expr.Sample(n.Call, dst, r.keys, r.args) == nil {
		return nil
	}
	for at, lane := range lanes {
		if err := r.drawOne(n, dst, at); err != nil && r.counts(int(lane)/size) {
			return err
		}
	}
	return nil
}

// drawOne makes one draw, or gives NaN. An argument that is not finite is no error: the trial is diverging, and will be found to.
func (r *Runner) drawOne(n *sym.Node, dst []float64, at int) error {
	args := make([][]float64, len(r.args))
	finite := true
	for k, column := range r.args {
		args[k] = column[at : at+1]
		finite = finite && math.Abs(column[at]) <= math.MaxFloat64
	}
	err := expr.Sample(n.Call, dst[at:at+1], r.keys[at:at+1], args)
	if err != nil {
		dst[at] = math.NaN()
	}
	if !finite {
		return nil
	}
	return err
}
