package setup

import (
	"cmp"
	"math"
	"slices"

	"linger/models/internal/ir"
)

// GivenSpikes are the spikes that a table gives a population, in order of trial, step and unit.
type GivenSpikes struct {
	spikes  []GivenSpike
	byTrial bool // or else every trial has all of them
	missing bool // the table has other points, but not this one
}

// A GivenSpike is stamped at a Step.
type GivenSpike struct{ trial, Step, Unit int }

// Of returns a trial's spikes, and whether the table reaches that far.
func (g *GivenSpikes) Of(trial int) (spikes []GivenSpike, listed bool) {
	if !g.byTrial || len(g.spikes) == 0 {
		return g.spikes, !g.missing
	}
	find := func(trial int) int {
		k, _ := slices.BinarySearchFunc(g.spikes, trial, func(s GivenSpike, trial int) int { return s.trial - trial })
		return k
	}
	first := find(trial)
	return g.spikes[first:find(trial+1)], first < len(g.spikes)
}

// loadSpikes reads a population's table. A spike is stamped at the end of a
// step, so one at t = 0 goes to the first.
func (s *Settings) loadSpikes(g *ir.Group) (*GivenSpikes, error) {
	keys := g.Firing.Table.Table
	indexed, err := s.design.tables[keys].load()
	if err != nil {
		return nil, err
	}
	r := indexed.ofPoint(keys, s.values)
	if err := r.checkOneOrigin(nil, "sets of spikes"); err != nil {
		return nil, err
	}
	units, err := s.units(r, "unit", g)
	if err != nil {
		return nil, err
	}
	times := r.table.Columns[r.column("t")]
	trials := r.column("trial")
	given := &GivenSpikes{spikes: make([]GivenSpike, len(units)), byTrial: trials >= 0, missing: len(units) == 0 && len(times) > 0}
	for k, row := range r.numbers {
		if !(times[row] >= 0 && Finite(times[row])) {
			return nil, r.mistake(row, "t", "but it must be 0 s or more")
		}
		step := max(1, min(s.Clock.Nearest(times[row]), maxSteps+1))
		given.spikes[k] = GivenSpike{Step: int(step), Unit: int(units[k])}
		if trials < 0 {
			continue
		}
		trial := r.table.Columns[trials][row]
		if !isIndex(trial, math.MaxInt32) {
			return nil, r.mistake(row, "trial", "but trials are numbered 0, 1, 2 and so on")
		}
		given.spikes[k].trial = int(trial)
	}
	slices.SortFunc(given.spikes, func(a, b GivenSpike) int { return cmp.Or(a.trial-b.trial, a.Step-b.Step, a.Unit-b.Unit) })
	return given, nil
}
