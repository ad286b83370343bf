package engine

import (
	"context"
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/sym"
)

// A run is one batch of trials under way.
type run struct {
	*program
	m      *machine.Machine
	trials []sim.Trial
	sink   sim.Sink
	now    int // the step that the state is at

	transmitters []*network.Transmitter // by link
	timeline
	normals  []normals
	trains   []train
	firers   []*firer
	carriers []*carrier // by link; nil where no spike travels
	samplers []*sampler
	probe    *probe // made when a record first needs it

	clocks          [4][]float64 // the lanes of t, tHalf, tNext and stepIndex that are read
	ended, diverged []bool
	running         int
	noticed         [][]bool // by trial and notice
}

type normals struct {
	*kernel.Normals
	leaf *sym.Node
}

// A train draws the events of a link's private Poisson trains.
type train struct {
	*kernel.Poissons
	*link
}

// tidyEvery is how many steps pass between two looks for NaN.
const tidyEvery = 64

func (p *program) Run(ctx context.Context, trials []sim.Trial, sink sim.Sink) error {
	r, err := p.begin(trials, sink)
	if err != nil {
		return err
	}
	total := p.settled.total
	pollEvery := 1 + int(1e-3/(p.stepCost(p.settled, len(trials))*float64(len(trials))))
	for nextLook, nextPoll := 0, 0; ; r.now++ {
		r.setClock(r.now)
		if r.now >= nextLook {
			if nextLook, err = r.look(ctx); err != nil {
				return err
			}
		}
		if r.until != none {
			if err := r.endEarly(ctx); err != nil {
				return err
			}
		}
		if r.now == total || r.running == 0 {
			return r.finish()
		}
		// The time of a step with spikes cannot be foreseen.
		if (r.now == nextPoll || len(r.firers) > 0) && ctx.Err() != nil {
			return ctx.Err()
		}
		if r.now == nextPoll {
			nextPoll += pollEvery
			sink.Progress(float64(r.now) / float64(total))
		}
		if err := r.advance(); err != nil {
			return err
		}
	}
}

func (p *program) begin(trials []sim.Trial, sink sim.Sink) (*run, error) {
	m, err := p.machine(trials)
	if err != nil {
		return nil, err
	}
	r := &run{program: p, m: m, trials: trials, sink: sink, running: len(trials), ended: make([]bool, len(trials)), diverged: make([]bool, len(trials))}
	r.noticed = make([][]bool, len(trials))
	r.transmitters = p.couple(m)
	if err := m.Update(sym.Fixed); err != nil {
		return nil, err
	}
	if err := r.listEvents(); err != nil {
		return nil, err
	}
	for k, leaf := range []*sym.Node{p.t, p.tHalf, p.tNext, p.stepIndex} {
		if r.clocks[k] = m.Column(leaf); !p.calls {
			r.clocks[k] = r.clocks[k][:1]
		}
	}
	if p.alive != nil {
		machine.Fill(m.Column(p.alive), 1)
	}
	r.startNoise()
	r.startSpikes()
	for k, record := range p.records {
		if s := r.newSampler(k, record); len(s.kept) > 0 {
			r.samplers = append(r.samplers, s)
		}
	}
	return r, nil
}

// couple connects a machine to the synapses.
func (p *program) couple(m *machine.Machine) []*network.Transmitter {
	transmitters := make([]*network.Transmitter, len(p.wirings))
	for k, w := range p.wirings {
		if w != nil {
			transmitters[k] = w.Transmitter(p.kernels)
		}
	}
	m.Couple = func(link int, weighted bool, dst, src []float64) { transmitters[link].Sum(dst, src, weighted) }
	return transmitters
}

func (r *run) startNoise() {
	if r.settled.total == 0 {
		return
	}
	for _, gr := range r.groups {
		for _, v := range gr.ofKind(noise) {
			seeds := r.m.Keys(gr.domain, sym.TrialSeed, rng.Named(0, "noise", v.fullName()))
			r.normals = append(r.normals, normals{kernel.NewNormals(r.setup.Backend, seeds), v.node})
		}
	}
	for _, l := range r.links {
		if l.from == nil {
			r.trains = append(r.trains, train{kernel.NewPoissons(r.setup.Backend, r.m.Keys(l.to.domain, sym.TrialSeed, l.stream)), l})
		}
	}
}

func (r *run) setClock(step int) {
	n, c := float64(step), r.settled.clock
	machine.Fill(r.clocks[0], c.time(n))
	machine.Fill(r.clocks[1], c.time(n+0.5))
	machine.Fill(r.clocks[2], c.time(n+1))
	machine.Fill(r.clocks[3], n)
}

// look does what is due between two steps, and returns the next step at which anything is.
func (r *run) look(ctx context.Context) (next int, err error) {
	if r.now == 0 || r.nextEvent() == r.now {
		if err := r.switchWindows(); err != nil {
			return 0, err
		}
	}
	// Where a trial happens to end changes no value.
	if r.now%tidyEvery == 0 {
		if err := r.m.Run(r.tidy); err != nil {
			return 0, err
		}
	}
	if r.now%tidyEvery == 0 || r.now == r.settled.total || r.MarkDiverged {
		if err := r.findDiverged(); err != nil {
			return 0, err
		}
	}
	next = min(r.nextEvent(), r.now-r.now%tidyEvery+tidyEvery, r.settled.total)
	for _, s := range r.samplers {
		due, err := s.look(ctx)
		if err != nil {
			return 0, err
		}
		next = min(next, due)
	}
	return next, nil
}

// advance takes one step.
func (r *run) advance() error {
	for _, n := range r.normals {
		r.m.Replace(n.leaf, n.Next())
	}
	for _, t := range r.trains {
		if t.expectation != none {
			if err := r.m.Run(t.expectation); err != nil {
				return err
			}
			if err := r.setMeans(t); err != nil {
				return err
			}
		}
		r.m.Replace(t.events, t.Next())
	}
	if err := r.m.Run(r.step); err != nil || len(r.firers) == 0 {
		return err
	}
	copy(r.clocks[0], r.clocks[2])
	return r.spike()
}

func (r *run) setMeans(t train) error {
	means := r.m.Column(t.expected)
	t.SetMeans(means)
	for lane, mean := range means {
		if !(mean < maxBurst) {
			if err := r.diverge(lane/r.m.Sizes[t.to.domain], runaway(t.Name.Text, mean)); err != nil {
				return err
			}
		}
	}
	return nil
}

// applyClamps acts on the trials that are due, so that one trial's events leave the others as they are.
func (r *run) applyClamps() error {
	if r.clamp == none {
		return nil
	}
	err := r.m.Run(r.clamp)
	clear(r.m.Column(r.clampDue))
	return err
}

func (r *run) findDiverged() error {
	if err := r.m.Run(r.inspect); err != nil {
		return err
	}
	for _, gr := range r.groups {
		for _, lane := range r.m.Emitted(r.inspect, gr.domain) {
			if err := r.checkFinite(int(lane) / r.m.Sizes[gr.domain]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) checkFinite(trial int) error {
	if r.ended[trial] || r.diverged[trial] {
		return nil
	}
	for _, gr := range r.groups {
		for _, v := range gr.vars {
			if v.kind == state && slices.ContainsFunc(r.m.Of(v.node, trial), func(x float64) bool { return !finite(x) }) {
				return r.diverge(trial, v.fullName()+" is NaN or infinite")
			}
		}
	}
	return nil
}

func (r *run) diverge(trial int, cause string) error {
	if r.ended[trial] {
		return nil
	}
	r.diverged[trial] = true
	if r.MarkDiverged {
		r.notice(trial, r.divergedNotice)
		return nil
	}
	return &sim.Diverged{Trial: trial, Cause: cause, Time: r.settled.time(float64(r.now)), Dt: r.settled.dt}
}

// endEarly ends the trials in which until holds. Their lanes run on, unobserved.
func (r *run) endEarly(ctx context.Context) error {
	if err := r.m.Run(r.until); err != nil {
		return err
	}
	ending := r.m.Emitted(r.until, sym.Trial)
	if len(ending) == 0 {
		return nil
	}
	for _, trial := range ending {
		if err := r.checkFinite(int(trial)); err != nil {
			return err
		}
	}
	for _, s := range r.samplers {
		if err := s.end(ctx, ending); err != nil {
			return err
		}
	}
	for _, trial := range ending {
		r.noticeGrowth(int(trial))
		r.ended[trial], r.m.Column(r.alive)[trial] = true, 0
	}
	r.running -= len(ending)
	return nil
}

func (r *run) finish() error {
	for _, s := range r.samplers {
		if err := s.flush(); err != nil {
			return err
		}
	}
	r.sink.Progress(1)
	return r.passNotices()
}

// at returns one unit's value of a node that has a column, whether or not units differ in it.
func (r *run) at(n *sym.Node, trial, unit int) float64 {
	if n.Domain == sym.Trial {
		unit = 0
	}
	return r.m.Of(n, trial)[unit]
}
