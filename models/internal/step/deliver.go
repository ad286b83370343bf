package step

import (
	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/setup"
)

// A carrier takes the spikes of one link to their targets.
type carrier struct {
	batch        *Batch
	link         *ir.Link
	wiring       *setup.Wiring
	transmitter  *network.Transmitter
	source, post *firer

	queue   []parcels   // by step of arrival, round and round; nil if no spike travels
	weights [][]float64 // by trial, if plastic

	lanes, others []int32 // buffers
}

// parcels are spikes that arrive in one step, in the order in which they left.
type parcels struct {
	lanes  []int32
	values [][]float64 // what the source sent with each
	spans  [][2]int    // the synapses that each reaches, where delays differ
}

func (b *Batch) newCarrier(l *ir.Link, transmitter *network.Transmitter) *carrier {
	w := b.Network.Wirings[l.Number]
	c := &carrier{batch: b, link: l, wiring: w, transmitter: transmitter, source: b.firer(l.From), post: b.firer(l.To)}
	if l.Carries() {
		c.queue = make([]parcels, min(w.Delay, b.Network.Total+1)+1)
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
	for _, c := range b.carriers {
		if c.queue != nil {
			c.send()
			c.fetch()
		}
	}
	arrived := false
	for _, c := range b.carriers {
		if c.queue != nil && c.arrive(c.after(0)) {
			arrived = true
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
	p := &c.queue[0]
	if n := len(c.queue); n > 1 {
		p = &c.queue[(c.batch.now+min(delay, n-1))%n]
	}
	if p.values == nil {
		p.values = make([][]float64, c.link.SentCount)
	}
	return p
}

func (c *carrier) send() {
	fired := c.source.fired
	if len(fired) == 0 {
		return
	}
	var values [][]float64
	if c.link.SentCount > 0 {
		values = c.batch.Machine.Gatherer(c.link.Sent).Run(fired)
	}
	if c.wiring.Delays != nil {
		c.sendByDelay(fired, values)
		return
	}
	p := c.after(c.wiring.Delay)
	p.lanes = append(p.lanes, fired...)
	for k, column := range values {
		p.values[k] = append(p.values[k], column[:len(fired)]...)
	}
}

// sendByDelay makes a parcel for each run of a source's synapses that share a delay.
func (c *carrier) sendByDelay(fired []int32, values [][]float64) {
	delays := c.wiring.Delays
	for at, lane := range fired {
		for lo, end := c.wiring.Range(int(lane) % c.wiring.Sources); lo < end; {
			hi := lo + 1
			for hi < end && delays[hi] == delays[lo] {
				hi++
			}
			p := c.after(int(delays[lo]))
			p.lanes = append(p.lanes, lane)
			p.spans = append(p.spans, [2]int{lo, hi})
			for k, column := range values {
				p.values[k] = append(p.values[k], column[at])
			}
			lo = hi
		}
	}
}

func (c *carrier) fetch() {
	for _, lane := range c.after(0).lanes {
		if int(lane) < c.wiring.Sources { // the first trial; networks that share a batch are small
			c.transmitter.Fetch(int(lane))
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
	if c.wiring.Delays != nil {
		return trial, j, p.spans[at][0], p.spans[at][1]
	}
	lo, hi = c.wiring.Range(j)
	return trial, j, lo, hi
}

// inbox is the column that takes what spikes add to v.
func (c *carrier) inbox(v *ir.Variable) []float64 {
	if v.Pending != nil {
		return c.batch.Machine.Column(v.Pending)
	}
	return c.batch.Machine.Column(v.Leaf)
}

// arrive delivers and empties p, and reports whether it held anything.
func (c *carrier) arrive(p *parcels) bool {
	if len(p.lanes) == 0 {
		return false
	}
	for k, a := range c.link.Additions {
		c.add(p, a, p.values[k])
	}
	if c.link.OnSpike != nil {
		c.applyRule(p)
	}
	p.lanes = p.lanes[:0]
	p.spans = p.spans[:0]
	for k := range p.values {
		p.values[k] = p.values[k][:0]
	}
	return true
}

func (c *carrier) add(p *parcels, a ir.Addition, amounts []float64) {
	dst, targets := c.inbox(a.To), c.wiring.Targets
	if c.wiring.Pattern == network.All && !a.Weighted {
		c.broadcast(dst, p.lanes, amounts)
		return
	}
	for at, amount := range amounts {
		trial, j, lo, hi := c.route(p, at)
		c.transmitter.Send(dst[trial*targets:][:targets], j, lo, hi, amount, a.Weighted)
	}
}

// broadcast adds each trial's spikes to all its targets at once.
func (c *carrier) broadcast(dst []float64, lanes []int32, amounts []float64) {
	sources, targets := c.wiring.Sources, c.wiring.Targets
	for len(lanes) > 0 {
		trial := int(lanes[0]) / sources
		first := int32(trial * sources)
		c.lanes = c.lanes[:0]
		for _, lane := range lanes {
			if int(lane-first) >= sources {
				break
			}
			c.lanes = append(c.lanes, lane-first)
		}
		n := len(c.lanes)
		c.transmitter.SendAll(dst[trial*targets:][:targets], c.lanes, amounts[:n])
		lanes = lanes[n:]
		amounts = amounts[n:]
	}
}
