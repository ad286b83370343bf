package setup

import (
	"context"
	"sync"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A Network is a prepared setup. Workers share it, and only read it.
type Network struct {
	Model   *ir.Model
	Backend kernel.Backend
	Clock   Clock
	Sizes   []int // by domain
	// A trial goes from the step Origin to the step Total. Saved says that another run continues it.
	Origin, Total int
	Saved         bool
	// Horizon is the longest delay that must be told from longer ones. No later run asks for the spikes up to the step Forgets.
	Horizon, Forgets int
	// Loads has, by domain, the estimated seconds of one trial's step, with what the synapses bring to it.
	Loads []float64

	Schedules []*Schedule    // by record
	Wirings   []*Wiring      // by link; nil for private trains
	Given     []*GivenSpikes // by domain; nil unless a table gives its spikes

	design   *Design
	settings *Settings
	seed     uint64
	kernels  *network.Kernels
	ranks    [][]float64 // by domain
}

// Prepare builds a setup's network.
func (d *Design) Prepare(ctx context.Context, setup sim.Setup) (*Network, error) {
	s, err := d.Settle(setup)
	if err != nil {
		return nil, err
	}
	m := d.Model
	n := &Network{
		Model: m, Backend: setup.Backend, Clock: s.Clock, Total: s.Total, Sizes: s.Sizes,
		Origin: s.Cut.Origin, Saved: s.Cut.Saved, Horizon: s.horizon(), Forgets: s.forgets(),
		Given:  make([]*GivenSpikes, len(m.Groups)),
		design: d, settings: s, seed: setup.NetworkSeed, ranks: make([][]float64, len(m.Groups)),
	}
	for _, r := range m.Records {
		n.Schedules = append(n.Schedules, s.Schedule(r))
	}
	for _, g := range m.Groups {
		if g.Rank != nil {
			n.ranks[g.Domain] = shuffle(s.Sizes[g.Domain], rng.Named(n.seed, "silence", g.Name))
		}
		if g.Firing == nil || g.Firing.Table == nil {
			continue
		}
		if n.Given[g.Domain], err = s.loadSpikes(g); err != nil {
			return nil, err
		}
	}
	n.Loads = s.loads()
	if len(m.Links) > 0 {
		if err := n.wire(ctx, setup.Pace); err != nil {
			return nil, err
		}
	}
	return n, s.err
}

// Settings returns settings for one trial's values.
func (n *Network) Settings(trial sim.Trial) *Settings { return n.settings.With(trial.Values) }

func (n *Network) wire(ctx context.Context, pace sim.Pace) error {
	s := n.settings
	constants, err := n.start([]sim.Trial{{Values: s.values}})
	if err != nil {
		return err
	}
	// Synapses read constants, and a constant never reads a sum through synapses.
	constants.Couple = func(int, bool, []float64, []float64) {}
	if err := constants.Update(sym.Fixed); err != nil {
		return err
	}
	if n.kernels, err = kernelsFor(n.Backend); err != nil {
		return err
	}
	n.Wirings = make([]*Wiring, len(n.Model.Links))
	starts := []float64{0}
	for k, l := range n.Model.Links {
		starts = append(starts, starts[k]+s.linkCost(l).preparing)
	}
	if s.err != nil {
		return s.err
	}
	progress := meter{pace: pace, total: starts[len(n.Model.Links)]}
	for k, l := range n.Model.Links {
		if l.From == nil {
			continue
		}
		crew := progress.crew(ctx, starts[k], starts[k+1]-starts[k])
		w := wirer{link: l, crew: crew, settings: s, constants: constants, seed: rng.Mix(n.seed, l.Stream)}
		if n.Wirings[k], err = w.wire(); err != nil {
			return err
		}
		if l.Sums == 0 {
			continue
		}
		if err := n.Wirings[k].PrepareSums(n.kernels); err != nil {
			return err
		}
	}
	return nil
}

var networkKernels = struct {
	sync.Mutex
	compiled map[kernel.Backend]*network.Kernels
}{compiled: map[kernel.Backend]*network.Kernels{}}

func kernelsFor(backend kernel.Backend) (*network.Kernels, error) {
	networkKernels.Lock()
	defer networkKernels.Unlock()
	if known := networkKernels.compiled[backend]; known != nil {
		return known, nil
	}
	k, err := network.Compile(backend)
	if err == nil {
		networkKernels.compiled[backend] = k
	}
	return k, err
}

// Machine starts a machine for some trials, connects it to the synapses, and computes what is fixed.
func (n *Network) Machine(trials []sim.Trial) (*machine.Machine, error) {
	m, err := n.start(trials)
	if err != nil {
		return nil, err
	}
	transmitters := n.Transmitters()
	m.Couple = func(link int, weighted bool, dst, src []float64) {
		transmitters[link].Sum(dst, team.Span{Hi: len(dst)}, src, weighted)
	}
	return m, m.Update(sym.Fixed)
}

// Transmitters returns new ones, by link.
func (n *Network) Transmitters() []*network.Transmitter {
	transmitters := make([]*network.Transmitter, len(n.Wirings))
	for k, w := range n.Wirings {
		if w != nil {
			transmitters[k] = w.Transmitter(n.kernels)
		}
	}
	return transmitters
}

// start makes a machine and fills its fixed leaves.
func (n *Network) start(trials []sim.Trial) (*machine.Machine, error) {
	code, err := n.design.Code(n.Backend, trials)
	if err != nil {
		return nil, err
	}
	batch := machine.Batch{NetworkSeed: n.seed, Sizes: n.Sizes}
	for _, t := range trials {
		batch.Seeds = append(batch.Seeds, t.Seed)
	}
	m := code.Start(batch)
	machine.Fill(m.Column(n.Model.Clock.Dt), n.Clock.Dt)
	for k, v := range n.Model.Values {
		for b, t := range trials {
			m.Column(v.Leaf)[b] = t.Values[k]
		}
	}
	for _, g := range n.Model.Groups {
		size := n.Sizes[g.Domain]
		machine.Fill(m.Column(g.Count), float64(size))
		for lane := range m.Column(g.Index) {
			m.Column(g.Index)[lane] = float64(lane % size)
		}
		for b := 0; g.Rank != nil && b < len(trials); b++ {
			copy(m.Of(g.Rank, b), n.ranks[g.Domain])
		}
	}
	return m, nil
}

// shuffle returns the numbers below n in random order (Fisher and Yates).
func shuffle(n int, seed uint64) []float64 {
	out := make([]float64, n)
	stream := rng.Stream(seed)
	for k := range out {
		at := stream.Below(k + 1)
		out[k] = out[at]
		out[at] = float64(k)
	}
	return out
}
