package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/plastic"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A carrier takes the spikes of one link to their targets.
type carrier struct {
	batch        *Batch
	link         *ir.Link
	wiring       *setup.Wiring
	source, post *firer

	// sent has what the sources of the step in hand have sent, if that depends on their state.
	sent    [][]float64
	sheet   []float64        // what its bundle adds to
	inSheet []float64        // its own targets' part of that
	bundled []*carrier       // those that a bundle's lead delivers for
	backlog *plastic.Backlog // nil if on_post runs at once
	// former has, by trial, the constants that a saved state had where they differ from this run's.
	former map[int]map[*sym.Node][]float64
}

func (b *Batch) newCarrier(l *ir.Link) *carrier {
	w := b.Network.Wirings[l.Number]
	c := &carrier{batch: b, link: l, wiring: w, source: b.firer(l.From), post: b.firer(l.To), former: map[int]map[*sym.Node][]float64{}}
	c.backlog = c.site().Backlog()
	return c
}

// deliver sends off the step's spikes, hands over those that arrive, and runs on_post and the resets.
func (b *Batch) deliver() error {
	busy := slices.ContainsFunc(b.firers, func(f *firer) bool { return len(f.fired) > 0 })
	for _, p := range b.crew.members[0].couriers {
		p.readSources()
		busy = busy || p.isDue()
	}
	if !busy {
		return nil
	}
	b.crew.team.Do(b.crew.arrive)
	if b.lateResets {
		b.answerAll()
	}
	if err := b.crew.failure(); err != nil || !b.lateResets {
		return err
	}
	return b.resetAll()
}

// arrive is one member's part of that.
func (b *Batch) arrive(member int) {
	m := b.crew.members[member]
	for k := 0; member > 0 && k < len(b.firers); k++ {
		team.Fetch(b.firers[k].fired)
	}
	for _, p := range m.couriers {
		p.send()
		p.receive()
	}
	arrived := false
	for _, p := range m.couriers {
		arrived = p.handOver(m) || arrived
	}
	for k := 0; arrived && k < len(m.flushes); k++ {
		m.flushes[k].Run()
	}
	if b.lateResets {
		return
	}
	if err := m.resetOwn(); err != nil {
		b.crew.fail(member, err)
	}
}

// sourceOf returns the unit of a lane.
func (c *carrier) sourceOf(lane int32) int {
	if int(lane) < c.wiring.Sources {
		return int(lane)
	}
	return int(lane) % c.wiring.Sources
}

// route returns the trial and source of a parcel, and the synapses that it reaches.
func (c *carrier) route(p *parcels, at int) (trial, j int, synapses team.Span) {
	j = int(p.lanes[at])
	if sources := c.wiring.Sources; j >= sources {
		trial = j / sources
		j %= sources
	}
	return trial, j, p.spans[at]
}

// inbox is the column that takes what spikes add to v.
func (c *carrier) inbox(v *ir.Variable) []float64 { return c.batch.Machine.Column(v.Inbox()) }

// stretch returns the trial of the lane at lo, and where that trial's lanes end.
func (c *carrier) stretch(lanes []int32, lo int) (trial, hi int) {
	if len(c.batch.Trials) == 1 {
		return 0, len(lanes)
	}
	trial = int(lanes[lo]) / c.wiring.Sources
	own := team.Span{Lo: trial * c.wiring.Sources, Hi: (trial + 1) * c.wiring.Sources}
	hi = lo + 1
	for hi < len(lanes) && own.Has(int(lanes[hi])) {
		hi++
	}
	return trial, hi
}

func (c *carrier) parts() []part {
	all := c.lazyParts()
	if !c.link.Carries() {
		return all
	}
	lead := c.link
	if bundle := c.wiring.Bundle; bundle != nil {
		lead = bundle.Lead
	}
	p := c.batch.crew.members[0].courier(lead)
	load := p.load
	if lead != c.link { // its spikes are those of the lead
		load = func(int, []float64) {}
	}
	all = append(all, part{"spikes in " + linkName(c.link), p.save, load})
	return all
}
