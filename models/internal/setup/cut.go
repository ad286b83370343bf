package setup

import (
	"math"
	"slices"

	"linger/internal/expr"
	"linger/models/internal/ir"
)

// Steps returns how many steps this part of a trial takes.
func (s *Settings) Steps() int { return s.Total - s.Cut.Origin }

// forgets returns the last step whose spikes no later run can ask for.
func (s *Settings) forgets() int {
	if !s.Cut.Saved {
		return s.Total
	}
	const slack = 3 // both ends of a window are rounded, and so is its length
	return int(max(0, float64(s.Total)-slack-s.Clock.Nearest(s.Cut.Reach)))
}

// recentSpikes estimates how many a trial keeps for the windows of later runs.
func (s *Settings) recentSpikes() (spikes float64) {
	for _, g := range s.Model.Groups {
		if g.Firing != nil {
			spikes += float64(s.Sizes[g.Domain]) * AssumedRate * s.Clock.At(s.Total-s.forgets())
		}
	}
	return spikes
}

// stateBytes estimates a trial's saved state, apart from what its links hold.
func (s *Settings) stateBytes() float64 {
	const (
		perNoise  = 4 // a generator and its spare number
		perFiring = 3 // a count, and a gate or a wait with what goes with it
		perPart   = 6 // its name and length
	)
	numbers := s.recentSpikes()
	for _, g := range s.Model.Groups {
		size := float64(s.Sizes[g.Domain])
		columns := len(g.State) + perNoise*len(g.Noise)
		if g.Firing != nil {
			columns += perFiring
		}
		numbers += float64(columns) * (size + perPart)
	}
	for _, l := range s.Model.Links {
		if l.From == nil {
			numbers += perNoise * float64(s.Sizes[l.To.Domain])
		}
		if l.Variables != nil && l.Variables.Lazy != nil {
			lazy := l.Variables.Lazy
			numbers += float64(1+len(lazy.Constants)) * float64(s.Sizes[lazy.Last.Domain])
		}
	}
	return 8 * numbers
}

// Reach implements sim.Continuable.
func (d *Design) Reach(values []float64) float64 {
	s := &Settings{Model: d.Model, Clock: Clock{Dt: math.NaN()}, design: d, values: values}
	reach := 0.0
	for _, r := range d.Model.Records {
		switch {
		case len(r.Counted) == 0 || !d.Model.Simulated():
		case r.Every != nil:
			reach = max(reach, s.bound(r.Every))
		case !r.Listed():
			reach = max(reach, s.bound(d.Model.Duration)/defaultSamples)
		case r.Start != nil && s.bound(r.Start) != 0:
			return math.Inf(1)
		}
	}
	return reach
}

// bound evaluates a time, or returns infinity if it reads anything but known values.
func (s *Settings) bound(n *expr.Node) float64 {
	unknown := func(r ir.Ref) bool {
		k := slices.IndexFunc(s.Model.Values, func(v ir.Value) bool { return v.Leaf == r.Node })
		return k < 0 || math.IsNaN(s.values[k])
	}
	if n.Has(expr.Func) || slices.ContainsFunc(ir.RefsOf(s.Model.Refs, n), unknown) {
		return math.Inf(1)
	}
	if x := s.Number(n); x >= 0 {
		return x
	}
	return math.Inf(1)
}

// clockGoesOn explains a time that lies before the cut.
func (s *Settings) clockGoesOn() string {
	return "the clock goes on from the run that this one continues, so it runs from " + s.Clock.describe(s.Cut.Origin) + " to " + s.Clock.describe(s.Total)
}
