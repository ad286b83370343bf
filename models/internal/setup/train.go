package setup

import (
	"cmp"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
)

// maxTrainSpikes bounds the spikes of one population's trains, since each trial of a batch lists them.
const maxTrainSpikes = 100_000_000

// givenSpikeBytes is the size of a GivenSpike.
const givenSpikeBytes = 24

// A lister lists the trains of one population in one trial.
type lister struct {
	network *Network
	machine *machine.Machine
	train   *ir.Train
	trial   int
	seed    uint64

	// The spikes in hand.
	units  []int
	number []float64 // the k of each

	evaluator expr.Evaluator
	spikes    []GivenSpike
}

// Train lists the spikes that a population's trains have within one trial of a machine, in order of step and unit.
func (n *Network) Train(g *ir.Group, m *machine.Machine, trial int) ([]GivenSpike, error) {
	const atOnce = 4096
	train := g.Firing.Train
	l := lister{network: n, machine: m, train: train, trial: trial, seed: rng.Mix(m.Seeds[trial], train.Stream)}
	counts, err := l.counts(n.Sizes[g.Domain])
	if err != nil {
		return nil, err
	}
	for place, at := range train.At {
		for unit, count := range counts {
			for k := range count {
				l.add(unit, place+k)
				if len(l.units) < atOnce {
					continue
				}
				if err := l.list(at); err != nil {
					return nil, err
				}
			}
		}
		if err := l.list(at); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(l.spikes, func(a, b GivenSpike) int { return cmp.Or(a.Step-b.Step, a.Unit-b.Unit) })
	return l.spikes, nil
}

func (l *lister) add(unit, k int) {
	l.units = append(l.units, unit)
	l.number = append(l.number, float64(k))
}

func (l *lister) empty() {
	l.units = l.units[:0]
	l.number = l.number[:0]
}

// counts returns how many spikes each unit has at each of the times.
func (l *lister) counts(size int) ([]int, error) {
	counts, count := slices.Repeat([]int{1}, size), l.train.Count
	if count == nil {
		return counts, nil
	}
	for unit := range size {
		l.add(unit, 0)
	}
	defer l.empty()
	values, err := l.evaluate(count, "count")
	total := 0.0
	for unit, x := range values {
		near := math.Round(x)
		total += near
		switch {
		case !(near >= 0 && math.Abs(x-near) <= 1e-12*near):
			return nil, diag.Errorf(count.Pos, "count must be a whole number of 0 or more, but is %g for i = %d", x, unit)
		case total > maxTrainSpikes:
			return nil, tooManySpikes(count)
		}
		counts[unit] = int(near)
	}
	return counts, err
}

func tooManySpikes(count *expr.Node) error {
	return diag.Errorf(count.Pos, "these trains have more than %.0g spikes in all, which is the limit", float64(maxTrainSpikes))
}

// list gives the spikes in hand their steps. A spike is stamped at the end of a step, so one at t = 0 goes to the first.
func (l *lister) list(at *expr.Node) error {
	defer l.empty()
	times, err := l.evaluate(at, "at")
	for row, t := range times {
		if !(t >= 0) {
			return diag.Errorf(at.Pos, "a spike must be at 0 s or later, but is at %s for i = %d and k = %g", unit.Second.Format(t), l.units[row], l.number[row]).
				Hint("to keep a draw inside the trial, bound it: normal(mean, sd, 0 s, inf)")
		}
		if step := max(1, l.network.Clock.Nearest(t)); step <= maxSteps {
			l.spikes = append(l.spikes, GivenSpike{Step: int(step), Unit: l.units[row]})
		}
	}
	return err
}

// evaluate returns a value for each spike in hand.
func (l *lister) evaluate(n *expr.Node, what string) ([]float64, error) {
	env := expr.Env{Rows: len(l.units), Var: l.column}
	if n.Has(expr.Draw) {
		seed := rng.Named(l.seed, what)
		for row, unit := range l.units {
			env.Keys = append(env.Keys, rng.Mix(rng.Mix(seed, uint64(unit)), uint64(l.number[row])))
		}
	}
	return l.evaluator.Eval(n, env)
}

func (l *lister) column(slot int) []float64 {
	r := l.network.Model.Refs[slot]
	if r.Role == ir.PulseIndex {
		return l.number
	}
	values := l.machine.Of(r.Node, l.trial)
	if len(values) == 1 {
		return values
	}
	column := make([]float64, len(l.units))
	for row, unit := range l.units {
		column[row] = values[unit]
	}
	return column
}

// trainSpikes estimates how many spikes a population's trains have in a trial.
func (s *Settings) trainSpikes(g *ir.Group) float64 {
	train, size := g.Firing.Train, float64(s.Sizes[g.Domain])
	switch {
	case train.Count == nil:
		return size * float64(len(train.At))
	case !s.simple(train.Count):
		return size * s.Clock.At(s.Total) * AssumedRate
	}
	total := size * float64(s.Whole(train.Count, "count", 0, maxTrainSpikes))
	if total > maxTrainSpikes {
		s.keep(tooManySpikes(train.Count))
	}
	return total
}

// scriptedBytes is the memory that a trial's trains and events take besides their columns.
func (s *Settings) scriptedBytes() float64 {
	const laneBytes = 64 // for its count, its spent condition, and its place in a gather
	bytes := 0.0
	for _, g := range s.Model.Groups {
		if g.Firing != nil && g.Firing.Train != nil {
			bytes += s.trainSpikes(g) * givenSpikeBytes
		}
	}
	for _, e := range s.Model.Events {
		bytes += laneBytes * float64(s.Sizes[e.Domain])
	}
	return bytes
}
