package engine

import (
	"fmt"
	"math"
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A firer finds and resets the units of one population that fire in a step.
type firer struct {
	*group
	fired  []int32   // lanes, in order; a lane stands once for each of its spikes
	counts []float64 // each lane's spikes so far, if a record counts them

	// spent is, for a unit whose condition has held ever since its last spike, the
	// next step. If the condition fails there, it falls behind and means nothing.
	spent     []int
	streams   []rng.Stream   // of Poisson units
	remaining [][]givenSpike // by trial
	nextGiven int            // the first step of those
	bursts    []int32        // by lane, while a step's spikes are counted
	lanes     []int32
	again     []int32
	draws     []float64
}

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
	if !finite(spikes) {
		return "the rate of " + name + " is NaN or infinite"
	}
	return fmt.Sprintf("the rate of %s has run away, to %.2g spikes in one step,", name, spikes)
}

func (r *run) startSpikes() {
	for _, gr := range r.groups {
		if !gr.spiking() {
			continue
		}
		f := &firer{group: gr}
		r.firers = append(r.firers, f)
		if given := r.given[gr.domain]; given != nil {
			f.startReplay(r, given)
		}
		if gr.threshold != nil {
			f.spent = slices.Repeat([]int{-1}, r.m.Lanes(gr.domain))
		}
		if gr.intensity == nil {
			continue
		}
		for _, seed := range r.m.Keys(gr.domain, sym.TrialSeed, rng.Named(0, "poisson", gr.name)) {
			f.streams = append(f.streams, rng.Stream(seed))
		}
		f.bursts = make([]int32, len(f.streams))
		f.extendWaits(r.m.Column(gr.wait), everyUnit(len(f.streams)))
	}
	r.carriers = make([]*carrier, len(r.links))
	for k, l := range r.links {
		if l.from != nil && len(l.OnSpike)+len(l.OnPost) > 0 {
			r.carriers[k] = r.newCarrier(l)
		}
	}
}

func (r *run) firer(gr *group) *firer {
	if k := slices.IndexFunc(r.firers, func(f *firer) bool { return f.group == gr }); k >= 0 {
		return r.firers[k]
	}
	return nil
}

// spike ends a step: it finds the units that fire, delivers, and resets.
func (r *run) spike() error {
	for _, f := range r.firers {
		switch f.fired = f.fired[:0]; {
		case f.threshold != nil:
			f.cross(r)
		case f.intensity != nil:
			if err := f.expire(r); err != nil {
				return err
			}
		default:
			f.replay(r)
		}
		if f.counts != nil {
			for _, lane := range f.fired {
				f.counts[lane]++
			}
		}
	}
	if err := r.deliver(); err != nil {
		return err
	}
	for _, f := range r.firers {
		if len(f.fired) > 0 && (f.threshold != nil || len(f.resets) > 0) {
			f.resetAll(r)
		}
	}
	for _, s := range r.samplers {
		if s.spikes != nil && len(s.spikes.fired) > 0 {
			if err := s.addSpikes(); err != nil {
				return err
			}
		}
	}
	if r.clamp != none {
		machine.Fill(r.m.Column(r.clampDue), 1)
	}
	return r.applyClamps()
}

// cross picks, of the units whose condition holds, those that fire.
func (f *firer) cross(r *run) {
	gate, now := r.m.Column(f.gate), float64(r.now)
	for _, lane := range r.m.Emitted(r.step, f.domain) {
		switch {
		case f.spent[lane] == r.now:
			f.spent[lane]++
			if f.stuckNotice != noNotice && gate[lane] == now {
				r.notice(int(lane)/r.m.Sizes[f.domain], f.stuckNotice)
			}
		case gate[lane] <= now:
			f.fired = append(f.fired, lane)
		}
	}
}

// expire fires the Poisson units whose wait is over, as often as their next waits allow.
func (f *firer) expire(r *run) error {
	wait := r.m.Column(f.wait)
	due, err := f.withinBounds(r, r.m.Emitted(r.step, f.domain))
	if err != nil {
		return err
	}
	f.lanes = append(f.lanes[:0], due...)
	for len(f.lanes) > 0 {
		for _, lane := range f.lanes {
			f.bursts[lane]++
		}
		f.extendWaits(wait, f.lanes)
		f.lanes = slices.DeleteFunc(f.lanes, func(lane int32) bool { return wait[lane] > 0 })
	}
	for _, lane := range due {
		for range f.bursts[lane] {
			f.fired = append(f.fired, lane)
		}
		f.bursts[lane] = 0
	}
	return nil
}

// withinBounds drops the lanes of each trial whose rate has run away.
func (f *firer) withinBounds(r *run, lanes []int32) ([]int32, error) {
	wait, size := r.m.Column(f.wait), r.m.Sizes[f.domain]
	f.again = f.again[:0]
	for len(lanes) > 0 {
		trial := int(lanes[0]) / size
		count, _ := slices.BinarySearch(lanes, int32((trial+1)*size))
		total, most := 0.0, 0.0
		for _, lane := range lanes[:count] {
			total -= wait[lane]
			most = max(most, -wait[lane])
		}
		if most < f.burstLimit && total < maxVolley+maxVolleyPerUnit*float64(size) {
			f.again = append(f.again, lanes[:count]...)
		} else {
			machine.Fill(r.m.Of(f.wait, trial), infinity)
			if err := r.diverge(trial, runaway(f.name, total)); err != nil {
				return nil, err
			}
		}
		lanes = lanes[count:]
	}
	return f.again, nil
}

func (f *firer) extendWaits(wait []float64, lanes []int32) {
	f.draws = f.draws[:0]
	for _, lane := range lanes {
		f.draws = append(f.draws, f.streams[lane].Float())
	}
	kernel.Apply("log", f.draws, f.draws)
	for k, lane := range lanes {
		wait[lane] -= f.draws[k]
	}
}

func (f *firer) startReplay(r *run, given *givenSpikes) {
	for b, trial := range r.trials {
		spikes, listed := given.of(trial.Number)
		if !listed {
			r.notice(b, f.unlistedNotice)
		}
		f.remaining = append(f.remaining, spikes)
	}
}

// replay fires the units that a table names.
func (f *firer) replay(r *run) {
	if r.now+1 < f.nextGiven {
		return
	}
	f.nextGiven = math.MaxInt
	for b, spikes := range f.remaining {
		for ; len(spikes) > 0 && spikes[0].step == r.now+1; spikes = spikes[1:] {
			if r.at(f.silent, b, spikes[0].unit) == 0 {
				f.fired = append(f.fired, int32(b*r.m.Sizes[f.domain]+spikes[0].unit))
			}
		}
		f.remaining[b] = spikes
		if len(spikes) > 0 {
			f.nextGiven = min(f.nextGiven, spikes[0].step)
		}
	}
}

// resetAll resets each unit once for each of its spikes.
func (f *firer) resetAll(r *run) {
	if f.threshold != nil {
		f.resetOnce(r, f.fired)
		return
	}
	for rest := f.fired; len(rest) > 0; rest = f.again {
		f.lanes, f.again = f.lanes[:0], f.again[:0]
		for _, lane := range rest {
			if n := len(f.lanes); n > 0 && f.lanes[n-1] == lane {
				f.again = append(f.again, lane)
			} else {
				f.lanes = append(f.lanes, lane)
			}
		}
		f.resetOnce(r, f.lanes)
	}
}

func (f *firer) resetOnce(r *run, lanes []int32) {
	out := r.m.Gatherer(f.reset).Run(lanes)
	for k, v := range f.resets {
		column := r.m.Column(v.node)
		for at, lane := range lanes {
			column[lane] = out[k][at]
		}
	}
	if f.threshold == nil {
		return
	}
	gate, above, period := r.m.Column(f.gate), out[len(f.resets)], out[len(f.resets)+1]
	for at, lane := range lanes {
		gate[lane] = float64(r.now + 1)
		if period[at] > 0 {
			gate[lane] += r.settled.nearest(period[at])
		}
		if above[at] != 0 {
			f.spent[lane] = r.now + 1
		}
	}
}
