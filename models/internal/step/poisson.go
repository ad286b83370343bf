package step

import (
	"fmt"
	"math"
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
)

// Bounds on the Poisson spikes of one step, beyond which a rate has run away.
// Each spike takes time and memory, so they also bound those.
const (
	maxBurst         = 1e6 // of a unit
	maxFeedbackBurst = 1e4 // of a unit whose rate follows the state
	maxVolley        = 2e6 // of a population,
	maxVolleyPerUnit = 100 // and this many more for each of its units
)

// runaway describes a rate that asks for too many spikes in a step.
func runaway(name string, spikes float64) string {
	if !setup.Finite(spikes) {
		return "the rate of " + name + " is NaN or infinite"
	}
	return fmt.Sprintf("the rate of %s has run away, to %.2g spikes in one step,", name, spikes)
}

// A poisson fires the units whose wait is over, as often as their next waits allow.
type poisson struct {
	batch      *Batch
	group      *ir.Group
	burstLimit float64
	wait       []float64    // by lane; the step program counts it down
	streams    []rng.Stream // likewise

	// Buffers.
	bursts           []int32 // by lane
	expired, waiting []int32
	draws            []float64
}

func (b *Batch) newPoisson(g *ir.Group) *poisson {
	p := &poisson{batch: b, group: g, burstLimit: maxBurst, wait: b.Machine.Column(g.Firing.Poisson.Wait)}
	if g.Firing.Poisson.FollowsState {
		p.burstLimit = maxFeedbackBurst
	}
	for _, seed := range b.Machine.Keys(g.Domain, sym.TrialSeed, rng.Named(0, "poisson", g.Name)) {
		p.streams = append(p.streams, rng.Stream(seed))
	}
	p.bursts = make([]int32, len(p.streams))
	p.extendWaits(network.EveryUnit(len(p.streams)))
	return p
}

func (p *poisson) due(fired []int32) ([]int32, error) {
	if err := p.findExpired(); err != nil {
		return fired, err
	}
	p.waiting = append(p.waiting[:0], p.expired...)
	for len(p.waiting) > 0 {
		for _, lane := range p.waiting {
			p.bursts[lane]++
		}
		p.extendWaits(p.waiting)
		p.waiting = slices.DeleteFunc(p.waiting, func(lane int32) bool { return p.wait[lane] > 0 })
	}
	for _, lane := range p.expired {
		for range p.bursts[lane] {
			fired = append(fired, lane)
		}
		p.bursts[lane] = 0
	}
	return fired, nil
}

// findExpired lists the lanes whose wait is over, but for the trials whose rate has run away.
func (p *poisson) findExpired() error {
	b, size := p.batch, p.batch.Network.Sizes[p.group.Domain]
	lanes := b.Machine.Emitted(b.model.Programs.Step, p.group.Domain)
	p.expired = p.expired[:0]
	for len(lanes) > 0 {
		trial := int(lanes[0]) / size
		count, _ := slices.BinarySearch(lanes, int32((trial+1)*size))
		var total, most float64
		for _, lane := range lanes[:count] {
			total -= p.wait[lane]
			most = max(most, -p.wait[lane])
		}
		if most < p.burstLimit && total < maxVolley+maxVolleyPerUnit*float64(size) {
			p.expired = append(p.expired, lanes[:count]...)
		} else {
			machine.Fill(p.wait[trial*size:][:size], math.Inf(1))
			if err := b.diverge(trial, runaway(p.group.Name, total)); err != nil {
				return err
			}
		}
		lanes = lanes[count:]
	}
	return nil
}

func (p *poisson) extendWaits(lanes []int32) {
	p.draws = p.draws[:0]
	for _, lane := range lanes {
		p.draws = append(p.draws, p.streams[lane].Float())
	}
	kernel.Log.Apply(p.draws, p.draws)
	for k, lane := range lanes {
		p.wait[lane] -= p.draws[k]
	}
}

func (*poisson) afterReset([]int32, [][]float64) {}
