package step

import (
	"linger/models/internal/ir"
	"linger/models/internal/lane"
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// parcels are the spikes that arrive in one step, in the order in which they left.
type parcels struct {
	lanes  []int32
	values [][]float64 // what the source sent with each
	spans  []team.Span // the synapses that each reaches
}

// A receiver hands over the spikes of one link, or of one slice of a bundle, to the targets of one core.
type receiver struct {
	parcels
	carrier     *carrier
	queue       *queue
	synapses    *network.Synapses
	offset      int // of a slice in its sheet
	transmitter *network.Transmitter
	targets     team.Span
	partial     bool // some of the synapses reach other targets

	flights flights // where delays differ
	places  []int   // in the queue, of each parcel
	sources []int32 // a buffer
}

// newReceivers returns those that the member needs for a courier.
func (m *member) newReceivers(p *courier) (all []receiver) {
	c, w := p.carrier, p.carrier.wiring
	switch targets := m.inboxes[c.link.To.Domain]; {
	case w.Bundle != nil:
		for _, slice := range w.Bundle.Slices[m.slices.Lo:m.slices.Hi] {
			if slice.Len() > 0 {
				all = append(all, receiver{carrier: c, queue: &p.queue, synapses: slice.Synapses, offset: slice.Offset})
			}
		}
	case !targets.Empty():
		targets.Hi = min(targets.Hi, w.Targets) // several trials have one member
		parts := []team.Span{targets}
		if seam, rest := targets.Seam(); !seam.Empty() && !rest.Empty() && w.Pattern == network.Listed && !w.Mixed() && c.link.OnSpike == nil {
			parts = []team.Span{rest, seam} // so the seam changes hands once, and not at each spike
		}
		for _, part := range parts {
			all = append(all, receiver{
				carrier: c, queue: &p.queue, synapses: w.Synapses, transmitter: c.batch.Network.Transmitter(c.link.Number),
				targets: part, partial: part.Hi-part.Lo < w.Targets,
			})
		}
	}
	return all
}

// handOver gives the parcels to their targets.
func (r *receiver) handOver(m *member) {
	if len(r.lanes) == 0 {
		return
	}
	for k, a := range r.carrier.link.Additions {
		r.add(a, r.values[k])
	}
	if r.carrier.link.OnSpike != nil {
		r.carrier.applyOnSpike(m, &r.parcels)
	}
}

// receive finds what arrives in the step in hand.
func (r *receiver) receive() {
	if r.synapses.Mixed() {
		r.receiveRuns()
	} else {
		r.receiveWhole()
	}
}

// receiveWhole makes a parcel of each spike that left one delay ago.
func (r *receiver) receiveWhole() {
	c, q := r.carrier, r.queue
	end := q.through(c.batch.now - c.wiring.Delay)
	r.lanes = q.lanes[q.head:end]
	r.values = resized(r.values, len(q.values))
	for k, column := range q.values {
		r.values[k] = column[q.head:end]
	}
	r.spans = resized(r.spans, len(r.lanes))
	if r.partial {
		rows := r.transmitter.Rows(r.targets)
		for at, j := range r.lanes {
			r.spans[at] = rows[j]
		}
		return
	}
	for at, source := range r.lanes {
		r.spans[at].Lo, r.spans[at].Hi = r.synapses.Range(c.sourceOf(source))
	}
}

// receiveRuns makes a parcel of each run that is due.
func (r *receiver) receiveRuns() {
	c, q, f := r.carrier, r.queue, &r.flights
	f.advance(c.batch.now)
	for at := max(q.head, f.seen-q.dropped); at < len(q.steps); at++ {
		j := c.sourceOf(q.lanes[at])
		first, _ := r.synapses.Range(j)
		f.board(q.dropped+at, first, course{q.steps[at], r.synapses.Runs(j)})
	}
	f.seen = q.dropped + len(q.steps)
	f.launch(c.batch.now)
	r.spans, r.places = f.land(r.spans, r.places, c.batch.now, q.dropped)
	for k := 0; r.partial && k < len(r.spans); k++ {
		r.synapses.FetchTargets(r.spans[k])
	}
	for k := 0; r.partial && k < len(r.spans); k++ {
		r.spans[k] = r.synapses.Within(r.spans[k], r.targets)
	}
	r.lanes = picked(r.lanes, q.lanes, r.places)
	r.values = resized(r.values, len(q.values))
	for k, column := range q.values {
		r.values[k] = picked(r.values[k], column, r.places)
	}
}

// picked returns the elements at some places, in a buffer.
func picked[T float64 | int32](buffer, all []T, places []int) []T {
	buffer = resized(buffer, len(places))
	lane.Pick(buffer, all, places)
	return buffer
}

// add makes one addition, for each stretch of parcels that belong to one trial.
func (r *receiver) add(a ir.Addition, amounts []float64) {
	c, w := r.carrier, r.synapses
	for lo, hi := 0, 0; lo < len(r.lanes); lo = hi {
		var trial int
		trial, hi = c.stretch(r.lanes, lo)
		if c.bundled != nil {
			r.addBundle(trial, r.spans[lo:hi], amounts[lo:hi])
			continue
		}
		dst := c.inbox(a.To)[trial*w.Targets:][:w.Targets]
		if w.Pattern != network.All || a.Weighted {
			r.transmitter.Send(dst, r.targets, r.spans[lo:hi], amounts[lo:hi], a.Weighted)
			continue
		}
		r.sources = r.sources[:0]
		for _, source := range r.lanes[lo:hi] {
			r.sources = append(r.sources, source-int32(trial*w.Sources))
		}
		r.transmitter.SendAll(dst, r.targets, r.sources, amounts[lo:hi])
	}
}
