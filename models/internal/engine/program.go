package engine

import (
	"context"
	"math"
	"slices"
	"sync"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/sym"
)

// A program is a prepared setup. Workers share it, and only read it.
type program struct {
	*design
	setup     sim.Setup
	settled   *settings
	schedules []schedule // by record
	wirings   []*wiring  // by link; nil for private trains
	kernels   *network.Kernels
	ranks     [][]float64    // by domain
	given     []*givenSpikes // by domain
}

// code returns the machine code for batches in which some values vary. nil means batches of one trial.
func (d *design) code(backend kernel.Backend, varying []bool) (*machine.Code, error) {
	key := []byte(backend)
	var varies func(*sym.Node) bool
	if varying != nil {
		same := map[*sym.Node]bool{d.t: true, d.tHalf: true, d.tNext: true, d.stepIndex: true, d.dt: true}
		for _, gr := range d.groups {
			same[gr.index], same[gr.size], same[gr.rank] = true, true, true
		}
		key = append(key, ':')
		for k, v := range d.values {
			same[v.leaf] = !varying[k] || !v.read
			key = append(key, map[bool]byte{true: '=', false: '~'}[same[v.leaf]])
		}
		varies = func(leaf *sym.Node) bool { return !same[leaf] }
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if code := d.codes[string(key)]; code != nil {
		return code, nil
	}
	code, err := d.plan.Compile(backend, varies)
	if d.codes == nil {
		d.codes = map[string]*machine.Code{}
	}
	d.codes[string(key)] = code
	return code, err
}

// networkKernels holds a *network.Kernels for each back end.
var networkKernels sync.Map

func kernelsFor(backend kernel.Backend) (*network.Kernels, error) {
	if known, ok := networkKernels.Load(backend); ok {
		if k, ok := known.(*network.Kernels); ok {
			return k, nil
		}
	}
	k, err := network.Compile(backend)
	if err == nil {
		networkKernels.Store(backend, k)
	}
	return k, err
}

func (d *design) Prepare(ctx context.Context, setup sim.Setup) (sim.Program, error) {
	s, err := d.settle(setup, nil)
	if err != nil {
		return nil, err
	}
	p := &program{design: d, setup: setup, settled: s, ranks: make([][]float64, len(d.groups)), given: make([]*givenSpikes, len(d.groups))}
	for _, r := range d.records {
		p.schedules = append(p.schedules, r.schedule(s))
	}
	for _, gr := range d.groups[1:] {
		if gr.rank != nil {
			p.ranks[gr.domain] = shuffle(s.sizes[gr.domain], rng.Named(setup.NetworkSeed, "silence", gr.name))
		}
		if gr.pop.Spikes.Text != "" {
			if p.given[gr.domain], err = gr.loadSpikes(s); err != nil {
				return nil, err
			}
		}
	}
	if len(d.links) > 0 {
		if err := p.wire(ctx); err != nil {
			return nil, err
		}
	}
	return p, s.err
}

func (p *program) wire(ctx context.Context) error {
	m, err := p.machine([]sim.Trial{{Values: p.setup.Values}})
	if err != nil {
		return err
	}
	// Synapses read constants, and a constant never reads a sum through synapses.
	m.Couple = func(int, bool, []float64, []float64) {}
	if err := m.Update(sym.Fixed); err != nil {
		return err
	}
	if p.kernels, err = kernelsFor(p.setup.Backend); err != nil {
		return err
	}
	p.wirings = make([]*wiring, len(p.links))
	for k, l := range p.links {
		if l.estimate(p.settled); p.settled.err != nil {
			return p.settled.err
		}
		if l.from == nil {
			continue
		}
		w := wirer{link: l, ctx: ctx, s: p.settled, m: m, seed: rng.Mix(p.setup.NetworkSeed, l.stream), columns: map[int][]float64{}}
		if p.wirings[k], err = w.wire(); err != nil {
			return err
		}
		if len(l.Sum) > 0 {
			if err := p.wirings[k].PrepareSums(p.kernels); err != nil {
				return err
			}
		}
	}
	return nil
}

// machine starts a machine for some trials, and fills its fixed leaves.
func (p *program) machine(trials []sim.Trial) (*machine.Machine, error) {
	var varying []bool
	if len(trials) > 1 {
		for k, x := range trials[0].Values {
			varying = append(varying, slices.ContainsFunc(trials, func(t sim.Trial) bool { return math.Float64bits(t.Values[k]) != math.Float64bits(x) }))
		}
		varying = append(varying, false) // not nil, even with no values
	}
	code, err := p.code(p.setup.Backend, varying)
	if err != nil {
		return nil, err
	}
	batch := machine.Batch{NetworkSeed: p.setup.NetworkSeed, Sizes: p.settled.sizes}
	for _, t := range trials {
		batch.Seeds = append(batch.Seeds, t.Seed)
	}
	m := code.Start(batch)
	machine.Fill(m.Column(p.dt), p.settled.dt)
	for k, v := range p.values {
		for b, t := range trials {
			m.Column(v.leaf)[b] = t.Values[k]
		}
	}
	for _, gr := range p.groups {
		size := p.settled.sizes[gr.domain]
		machine.Fill(m.Column(gr.size), float64(size))
		for lane := range m.Column(gr.index) {
			m.Column(gr.index)[lane] = float64(lane % size)
		}
		for b := 0; gr.rank != nil && b < len(trials); b++ {
			copy(m.Of(gr.rank, b), p.ranks[gr.domain])
		}
	}
	return m, nil
}

// shuffle returns the numbers below n in random order (Fisher and Yates).
func shuffle(n int, seed uint64) []float64 {
	out, stream := make([]float64, n), rng.Stream(seed)
	for k := range out {
		at := stream.Below(k + 1)
		out[k], out[at] = out[at], float64(k)
	}
	return out
}
