package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/setup"
	"linger/models/internal/team"
)

// A carrier takes the spikes of one link to their targets.
type carrier struct {
	batch        *Batch
	link         *ir.Link
	wiring       *setup.Wiring
	source, post *firer
	owner        int // the member of the crew that has the middle target

	queue   []parcels   // by step of arrival, round and round; nil if no spike travels
	weights [][]float64 // by trial, if plastic

	sent          [][]float64 // what the source sends with the step's spikes
	lanes, others []int32     // buffers
}

// parcels are spikes that arrive in one step, in the order in which they left.
type parcels struct {
	lanes  []int32
	values [][]float64 // what the source sent with each
	spans  []team.Span // the synapses that each reaches
}

func (b *Batch) newCarrier(l *ir.Link) *carrier {
	w := b.Network.Wirings[l.Number]
	c := &carrier{batch: b, link: l, wiring: w, source: b.firer(l.From), post: b.firer(l.To)}
	if l.Carries() {
		c.queue = make([]parcels, min(w.Delay, b.Network.Horizon)+1)
	}
	for trial := 0; l.Plastic && trial < len(b.Trials); trial++ {
		weights := make([]float64, w.Len())
		for j := range w.Sources {
			lo, hi := w.Range(j)
			for k := lo; k < hi; k++ {
				weights[k] = b.At(l.Scale, trial, j) * w.Weight(k, 0, j)
			}
		}
		c.weights = append(c.weights, weights)
	}
	return c
}

// Weights returns a trial's present weights of a plastic link, by synapse.
func (b *Batch) Weights(l *ir.Link, trial int) []float64 {
	for _, c := range b.carriers {
		if c.link == l {
			return c.weights[trial]
		}
	}
	return nil
}

// deliver sends off the step's spikes, before any of them changes a source, and then hands over those that arrive.
func (b *Batch) deliver() error {
	b.send()
	arrived := slices.ContainsFunc(b.carriers, func(c *carrier) bool { return c.queue != nil && len(c.after(0).lanes) > 0 })
	if arrived {
		b.crew.team.Do(b.crew.arrive)
		for _, c := range b.carriers {
			if c.queue != nil {
				c.after(0).empty()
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
	for _, c := range b.carriers {
		if c.link.OnPost != nil {
			c.answer()
		}
	}
	return nil
}

// after returns the parcels that arrive some steps from now. The last place takes all that arrive after the trial.
func (c *carrier) after(delay int) *parcels {
	if len(c.queue) == 1 {
		return &c.queue[0]
	}
	return c.ahead(c.batch.now%len(c.queue), delay)
}

// ahead is after, given the place of this step.
func (c *carrier) ahead(head, delay int) *parcels {
	place := head + min(delay, len(c.queue)-1)
	if place >= len(c.queue) {
		place -= len(c.queue)
	}
	return &c.queue[place]
}

// add appends a parcel, whose values stand at one place of some columns.
func (p *parcels) add(lane int32, span team.Span, values [][]float64, at int) {
	if len(p.values) < len(values) {
		p.values = make([][]float64, len(values))
	}
	p.lanes = append(p.lanes, lane)
	p.spans = append(p.spans, span)
	for k, column := range values {
		p.values[k] = append(p.values[k], column[at])
	}
}

func (p *parcels) empty() {
	p.lanes = p.lanes[:0]
	p.spans = p.spans[:0]
	for k := range p.values {
		p.values[k] = p.values[k][:0]
	}
}

// send puts the step's spikes into the queues. Where delays differ that is much work, which the team does.
func (b *Batch) send() {
	mixed := false
	for _, c := range b.carriers {
		if c.queue == nil || len(c.source.fired) == 0 {
			continue
		}
		if c.link.SentCount > 0 {
			c.sent = b.Machine.Gatherer(c.link.Sent).Run(c.source.fired)
		}
		if c.wiring.Mixed() {
			mixed = true
		} else {
			c.postWhole()
		}
	}
	if mixed {
		b.crew.team.Do(b.crew.post)
	}
}

func (b *Batch) post(member int) {
	for _, c := range b.carriers {
		if c.owner == member && c.queue != nil && c.wiring.Mixed() {
			c.postRuns()
		}
	}
}

// sourceOf returns the unit of a lane.
func (c *carrier) sourceOf(lane int32) int {
	if int(lane) < c.wiring.Sources {
		return int(lane)
	}
	return int(lane) % c.wiring.Sources
}

// postWhole makes a parcel for each spike.
func (c *carrier) postWhole() {
	p := c.after(c.wiring.Delay)
	for at, lane := range c.source.fired {
		lo, hi := c.wiring.Range(c.sourceOf(lane))
		p.add(lane, team.Span{Lo: lo, Hi: hi}, c.sent, at)
	}
}

// postRuns makes a parcel for each run of a source's synapses that share a delay.
func (c *carrier) postRuns() {
	head := c.batch.now % len(c.queue)
	for at, lane := range c.source.fired {
		j := c.sourceOf(lane)
		lo, _ := c.wiring.Range(j)
		for _, run := range c.wiring.Runs(j) {
			hi := lo + int(run.Count)
			c.ahead(head, int(run.Delay)).add(lane, team.Span{Lo: lo, Hi: hi}, c.sent, at)
			lo = hi
		}
	}
}

// route returns the trial and source of a parcel, and the synapses that it reaches.
func (c *carrier) route(p *parcels, at int) (trial, j, lo, hi int) {
	j = int(p.lanes[at])
	if sources := c.wiring.Sources; j >= sources {
		trial = j / sources
		j %= sources
	}
	return trial, j, p.spans[at].Lo, p.spans[at].Hi
}

// inbox is the column that takes what spikes add to v.
func (c *carrier) inbox(v *ir.Variable) []float64 {
	if v.Pending != nil {
		return c.batch.Machine.Column(v.Pending)
	}
	return c.batch.Machine.Column(v.Leaf)
}

// arrive hands over what reaches one member's targets in this step.
func (b *Batch) arrive(member int) {
	m := b.crew.members[member]
	for _, c := range b.carriers {
		if c.queue == nil || m.inboxes[c.link.To.Domain].Empty() {
			continue
		}
		p := c.after(0)
		if len(p.lanes) == 0 {
			continue
		}
		for k, a := range c.link.Additions {
			c.add(m, p, a, p.values[k])
		}
		if c.link.OnSpike != nil {
			c.applyRule(p)
		}
	}
}

// add makes one addition, for each stretch of parcels that belong to one trial.
func (c *carrier) add(m *member, p *parcels, a ir.Addition, amounts []float64) {
	w, transmitter := c.wiring, m.transmitters[c.link.Number]
	targets := m.inboxes[c.link.To.Domain]
	targets.Hi = min(targets.Hi, w.Targets) // several trials have one member
	for lo, hi := 0, 0; lo < len(p.lanes); lo = hi {
		var trial int
		trial, hi = c.stretch(p.lanes, lo)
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
