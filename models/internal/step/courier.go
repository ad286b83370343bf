package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/machine"
)

// A courier has one core's queue of the spikes on a link or a bundle, and its receivers.
// All cores' queues are alike, so that no more than the lanes that fire pass from one to another.
type courier struct {
	carrier   *carrier
	queue     queue
	sender    *machine.Gatherer // nil if nothing is sent with a spike
	receivers []receiver
}

// newCouriers returns those that a member needs, each with a copy of the first member's queue. The first member has all.
func (b *Batch) newCouriers(member int) (all []*courier) {
	for _, c := range b.carriers {
		if !c.link.Carries() || c.wiring.Bundle != nil && c.bundled == nil {
			continue
		}
		p := &courier{carrier: c, queue: queue{values: make([][]float64, c.link.SentCount)}}
		if known := b.crew.members[0].courier(c.link); known != nil {
			p.queue = known.queue.clone()
		}
		if c.link.SentCount > 0 {
			p.sender = b.Machine.Gatherer(c.link.Sent)
		}
		p.receivers = b.crew.members[member].newReceivers(p)
		if member == 0 || len(p.receivers) > 0 {
			all = append(all, p)
		}
	}
	return all
}

func (m *member) courier(l *ir.Link) *courier {
	if k := slices.IndexFunc(m.couriers, func(p *courier) bool { return p.carrier.link == l }); k >= 0 {
		return m.couriers[k]
	}
	return nil
}

// readSources computes for all cores what the spikes take from their sources, before any core changes those.
func (p *courier) readSources() {
	if c := p.carrier; len(c.source.fired) > 0 && p.sender != nil && p.sender.Gathers() {
		c.sent = p.sender.Run(c.source.fired)
	}
}

// send puts the step's spikes into the queue.
func (p *courier) send() {
	c := p.carrier
	if len(c.source.fired) == 0 {
		return
	}
	sent := c.sent
	if p.sender != nil && !p.sender.Gathers() {
		sent = p.sender.Run(c.source.fired)
	}
	p.queue.push(c.batch.now, c.source.fired, sent)
}

// isDue reports whether a spike may arrive in the step in hand.
func (p *courier) isDue() bool {
	c, q := p.carrier, &p.queue
	return q.head < len(q.steps) && (c.wiring.Mixed() || q.steps[q.head]+c.wiring.Delay <= c.batch.now)
}

// receive finds what arrives in the step in hand.
func (p *courier) receive() {
	for k := 0; k < len(p.receivers) && p.isDue(); k++ {
		p.receivers[k].receive()
	}
}

// handOver gives that to the targets, and reports whether there may have been any.
func (p *courier) handOver(m *member) bool {
	if !p.isDue() {
		return false
	}
	for k := range p.receivers {
		p.receivers[k].handOver(m)
	}
	p.queue.retire(p.carrier.batch.now - p.carrier.wiring.Keep)
	return true
}

// A saved spike is the step in which it left, its source, and then its values.
const spikeHead = 2

func (p *courier) save(trial int) []float64 {
	c, q := p.carrier, &p.queue
	var saved []float64
	for at := q.head; at < len(q.steps); at++ {
		if int(q.lanes[at])/c.wiring.Sources != trial {
			continue
		}
		saved = append(saved, float64(q.steps[at]), float64(c.sourceOf(q.lanes[at])))
		for _, column := range q.values {
			saved = append(saved, column[at])
		}
	}
	return saved
}

func (p *courier) load(trial int, saved []float64) {
	c := p.carrier
	for spike := range slices.Chunk(saved, spikeHead+c.link.SentCount) {
		p.queue.insert(int(spike[0]), int32(trial*c.wiring.Sources)+int32(spike[1]), spike[spikeHead:])
	}
}
