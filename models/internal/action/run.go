package action

import (
	"math"
	"slices"

	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A Runner runs an action on one machine. It serves one goroutine, and several may Evaluate at once.
type Runner struct {
	action  *Action
	machine *machine.Machine
	// counts reports whether a trial's values still mean something.
	counts func(trial int) bool

	arguments []*machine.Gatherer // by call
	results   *machine.Gatherer

	// Buffers.
	made [][]float64 // by call
	args [][]float64
	keys []uint64
}

// Start returns a runner. A draw that cannot be made is an error only in a trial that counts.
func (a *Action) Start(m *machine.Machine, counts func(trial int) bool) *Runner {
	r := &Runner{action: a, machine: m, counts: counts, results: m.Gatherer(a.results), made: make([][]float64, len(a.calls))}
	for _, c := range a.calls {
		r.arguments = append(r.arguments, m.Gatherer(c.arguments))
	}
	return r
}

// Given makes room for the most lanes of a call, and returns the columns of the leaves that the user supplies.
func (r *Runner) Given(lanes int) [][]float64 { return r.results.Given(lanes)[:r.action.given] }

// ReadsLanes reports whether it matters which lanes Evaluate is given, or only how many.
func (r *Runner) ReadsLanes() bool { return len(r.arguments) > 0 || r.results.Gathers() }

// Kernel returns what Evaluate runs, if that is all, and else nil.
func (r *Runner) Kernel() *machine.Gatherer {
	if len(r.arguments) > 0 {
		return nil
	}
	return r.results
}

// TakeSums takes them as they are now.
func (r *Runner) TakeSums() error {
	for _, id := range r.action.before {
		if err := r.machine.Run(id); err != nil {
			return err
		}
	}
	return nil
}

// Run runs the lines for some lanes, which must differ. If the lines draw, occurrences says how often each has run them before.
// It returns the extra values, which are valid until the next call.
func (r *Runner) Run(lanes []int32, occurrences []uint64) ([][]float64, error) {
	a, m := r.action, r.machine
	if err := r.TakeSums(); err != nil {
		return nil, err
	}
	out, err := r.Evaluate(lanes, occurrences)
	if err != nil {
		return nil, err
	}
	for k, leaf := range a.Sets {
		column := m.Column(leaf)
		for at, lane := range lanes {
			column[lane] = out[k][at]
		}
	}
	return out[len(a.Sets):], nil
}

// Evaluate is Run without taking the sums or storing anything. Its lanes may repeat, and it returns the values of Sets too.
func (r *Runner) Evaluate(lanes []int32, occurrences []uint64) ([][]float64, error) {
	for k, c := range r.action.calls {
		for place, column := range r.Given(len(lanes)) {
			copy(r.arguments[k].Given(len(lanes))[place], column[:len(lanes)])
		}
		r.args = r.args[:0]
		for _, column := range r.gather(r.arguments[k], lanes) {
			r.args = append(r.args, column[:len(lanes)])
		}
		r.made[k] = slices.Grow(r.made[k][:0], len(lanes))[:len(lanes)]
		if err := r.call(c.node, r.made[k], lanes, occurrences); err != nil {
			return nil, err
		}
	}
	return r.gather(r.results, lanes), nil
}

func (r *Runner) gather(g *machine.Gatherer, lanes []int32) [][]float64 {
	for k, column := range g.Given(len(lanes))[r.action.given:] {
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
