package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/network"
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

	queue   *queue    // nil if no spike travels
	sheet   []float64 // what a bundle adds to
	backlog *backlog  // nil if on_post runs at once
	// former has, by trial, the constants that a saved state had where they differ from this run's.
	former map[int]map[*sym.Node][]float64
}

func (b *Batch) newCarrier(l *ir.Link) *carrier {
	w := b.Network.Wirings[l.Number]
	c := &carrier{batch: b, link: l, wiring: w, source: b.firer(l.From), post: b.firer(l.To), former: map[int]map[*sym.Node][]float64{}}
	if l.Carries() {
		c.queue = &queue{values: make([][]float64, l.SentCount)}
	}
	c.backlog = c.newBacklog()
	return c
}

// deliver sends off the step's spikes, before any of them changes a source, and then hands over those that arrive.
func (b *Batch) deliver() error {
	arrived := false
	for _, c := range b.carriers {
		c.send()
		arrived = arrived || c.isDue()
	}
	if arrived {
		b.crew.team.Do(b.crew.arrive)
		for _, c := range b.carriers {
			if c.queue != nil {
				c.queue.retire(b.now - c.wiring.Keep)
			}
		}
	}
	for _, f := range b.firers {
		if flush := f.group.Firing.Flush; arrived && flush != ir.NoProgram {
			if err := b.Machine.Run(flush); err != nil {
				return err
			}
		}
	}
	b.answerAll()
	return b.ruleError()
}

// send puts the step's spikes into the queue.
func (c *carrier) send() {
	if c.queue == nil || len(c.source.fired) == 0 {
		return
	}
	var sent [][]float64
	if c.link.SentCount > 0 {
		sent = c.batch.Machine.Gatherer(c.link.Sent).Run(c.source.fired)
	}
	c.queue.push(c.batch.now, c.source.fired, sent)
}

// isDue reports whether a spike may arrive in the step in hand.
func (c *carrier) isDue() bool {
	q := c.queue
	if q == nil || q.head == len(q.steps) {
		return false
	}
	if bundle := c.wiring.Bundle; bundle != nil {
		return c.link == bundle.Lead
	}
	return c.wiring.Mixed() || q.steps[q.head]+c.wiring.Delay <= c.batch.now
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

// served lists the links that it delivers for.
func (c *carrier) served() []*ir.Link {
	if bundle := c.wiring.Bundle; bundle != nil {
		return bundle.Links
	}
	return c.batch.model.Links[c.link.Number:][:1]
}

// arrive hands over what reaches one member's targets in this step.
func (b *Batch) arrive(member int) {
	m := b.crew.members[member]
	for _, c := range b.carriers {
		if !c.isDue() || !slices.ContainsFunc(c.served(), m.receives) {
			continue
		}
		p := c.receive(&m.receivers[c.link.Number])
		if len(p.lanes) == 0 {
			continue
		}
		for k, a := range c.link.Additions {
			c.add(m, p, a, p.values[k])
		}
		if c.link.OnSpike != nil {
			c.applyOnSpike(m, p)
		}
	}
}

func (m *member) receives(l *ir.Link) bool { return !m.inboxes[l.To.Domain].Empty() }

// add makes one addition, for each stretch of parcels that belong to one trial.
func (c *carrier) add(m *member, p *parcels, a ir.Addition, amounts []float64) {
	w, transmitter := c.wiring, m.links.Transmitter(c.link.Number)
	targets := m.inboxes[c.link.To.Domain]
	targets.Hi = min(targets.Hi, w.Targets) // several trials have one member
	for lo, hi := 0, 0; lo < len(p.lanes); lo = hi {
		var trial int
		trial, hi = c.stretch(p.lanes, lo)
		if w.Bundle != nil {
			c.addBundle(m, trial, p.spans[lo:hi], amounts[lo:hi])
			continue
		}
		dst := c.inbox(a.To)[trial*w.Targets:][:w.Targets]
		if w.Pattern != network.All || a.Weighted {
			transmitter.Send(dst, targets, p.spans[lo:hi], amounts[lo:hi], a.Weighted)
			continue
		}
		m.sources = m.sources[:0]
		for _, lane := range p.lanes[lo:hi] {
			m.sources = append(m.sources, lane-int32(trial*w.Sources))
		}
		transmitter.SendAll(dst, targets, m.sources, amounts[lo:hi])
	}
}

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
	if c.queue != nil {
		all = append(all, part{"spikes in " + linkName(c.link), c.saveQueue, c.loadQueue})
	}
	return all
}
