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
	// No later run asks for the spikes up to the step Forgets.
	Forgets int
	// Cores is the most that would speed one trial up.
	Cores int
	// Slices has the targets of each slice of a bundle, by domain.
	Slices [][]team.Span

	Schedules []*Schedule    // by record
	Wirings   []*Wiring      // by link; nil for private trains
	Given     []*GivenSpikes // by domain; nil unless a table gives its spikes

	design    *Design
	settings  *Settings
	seed      uint64
	kernels   *network.Kernels
	ranks     [][]float64 // by domain
	laneCosts []float64   // likewise
	synapses  []float64   // likewise: about how many reach it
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
		Origin: s.Cut.Origin, Saved: s.Cut.Saved, Forgets: s.forgets(),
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
	n.laneCosts = s.laneCosts()
	n.synapses = make([]float64, len(m.Groups))
	n.Cores = s.usefulCores(0)
	if len(m.Links) > 0 {
		if err := n.wire(ctx, setup.Pace, setup.TrialCores); err != nil {
			return nil, err
		}
	}
	return n, s.err
}

// Settings returns settings for one trial's values.
func (n *Network) Settings(trial sim.Trial) *Settings { return n.settings.With(trial.Values) }

// Deal divides the lanes of some trials among cores. The spans are by core and domain.
func (n *Network) Deal(trials int, shares []float64) [][]team.Span {
	rows := make([]team.Row, len(n.Sizes))
	for domain, size := range n.Sizes {
		rows[domain] = team.Row{Lanes: size * trials, Step: n.laneCosts[domain], Synapses: n.synapses[domain] / float64(max(1, size))}
	}
	return team.Deal(rows, shares)
}

// SheetOffset is that of the settings.
func (n *Network) SheetOffset(domain int) int { return n.settings.SheetOffset(domain) }

func (n *Network) wire(ctx context.Context, pace sim.Pace, trialCores int) error {
	s := n.settings
	constants, err := n.constants()
	if err != nil {
		return err
	}
	if n.kernels, err = kernelsFor(n.Backend); err != nil {
		return err
	}
	n.Wirings = make([]*Wiring, len(n.Model.Links))
	costs, progress := make([]linkCost, len(n.Wirings)), network.Meter{Pace: pace}
	running := 0.0
	for k, l := range n.Model.Links {
		costs[k] = s.linkCost(l)
		progress.Total += costs[k].preparing
		running += costs[k].running
		n.synapses[l.To.Domain] += costs[k].stored
	}
	if s.err != nil {
		return s.err
	}
	wirerOf := func(l *ir.Link) *wirer {
		_, uniform := s.uniformDelay(l)
		crew := progress.Crew(ctx, costs[l.Number].preparing)
		return &wirer{link: l, crew: crew, settings: s, constants: constants, seed: rng.Mix(n.seed, l.Stream), mixed: !uniform}
	}
	n.Cores = s.usefulCores(running)
	n.Slices = n.Deal(1, team.Even(max(1, min(trialCores, n.Cores, maxSlices))))
	bundles := s.bundles()
	for k, l := range n.Model.Links {
		if l.From == nil || n.Wirings[k] != nil {
			continue
		}
		links, seconds := []*ir.Link{l}, 0.0
		if bundles[k] != nil {
			links = bundles[k].Links
		}
		for _, each := range links {
			seconds += costs[each.Number].preparing
		}
		var wiring *Wiring
		if bundles[k] != nil {
			wiring, err = n.wireBundle(bundles[k], wirerOf, progress.Crew(ctx, seconds))
		} else {
			wiring, err = wirerOf(l).wire()
		}
		if err != nil {
			return err
		}
		progress.Finish(seconds)
		if err := n.install(wiring, links); err != nil {
			return err
		}
	}
	n.keepSpikes()
	return nil
}

// install makes some synapses those of a link, or of a bundle's links.
func (n *Network) install(w *Wiring, links []*ir.Link) error {
	for _, l := range links {
		n.Wirings[l.Number] = w
	}
	if v := links[0].Variables; v != nil {
		n.Sizes[v.Group.Domain] = w.Len()
	}
	if links[0].Sums == 0 {
		return nil
	}
	return w.PrepareSums(n.kernels)
}

// keepSpikes has all links of a population whose delays differ keep its spikes for the longest of them.
func (n *Network) keepSpikes() {
	longest := map[*ir.Group]int{}
	for k, w := range n.Wirings {
		if from := n.Model.Links[k].From; w != nil && w.Mixed() {
			longest[from] = max(longest[from], w.Delay)
		}
	}
	for k, w := range n.Wirings {
		switch {
		case w == nil:
		case w.Mixed():
			w.Keep = longest[n.Model.Links[k].From]
		default:
			w.Keep = w.Delay
		}
	}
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
	m, err := n.start(trials, n.Sizes)
	if err != nil {
		return nil, err
	}
	m.Links = n.Links()
	if err := m.Update(sym.Fixed); err != nil {
		return nil, err
	}
	return m, n.settleSynapses(m)
}

// start makes a machine and fills its fixed leaves.
func (n *Network) start(trials []sim.Trial, sizes []int) (*machine.Machine, error) {
	code, err := n.design.Code(n.Backend, trials)
	if err != nil {
		return nil, err
	}
	batch := machine.Batch{NetworkSeed: n.seed, Sizes: sizes}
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
		if g.Link != nil {
			continue
		}
		size := sizes[g.Domain]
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
