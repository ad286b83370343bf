package engine

import (
	"linger/models/internal/machine"
	"linger/models/internal/network"
)

// A carrier takes the spikes of one link to their targets.
type carrier struct {
	*link
	*wiring
	r            *run
	transmitter  *network.Transmitter
	source, post *firer
	queue        []parcels   // by step of arrival, round and round
	weights      [][]float64 // by trial, if plastic

	lanes, others []int32
}

// parcels are spikes that arrive in one step, in the order in which they left.
type parcels struct {
	lanes  []int32
	values [][]float64 // what the source sent with each
	spans  [][2]int    // the synapses that each reaches, where delays differ
}

func (r *run) newCarrier(l *link) *carrier {
	w := r.wirings[l.number]
	c := &carrier{link: l, wiring: w, r: r, transmitter: r.transmitters[l.number], source: r.firer(l.from), post: r.firer(l.to)}
	if len(l.OnSpike) > 0 {
		c.queue = make([]parcels, min(w.delay, r.settled.total+1)+1)
	}
	for b := 0; l.plastic && b < len(r.trials); b++ {
		weights := make([]float64, w.Len())
		for j := range w.Sources {
			lo, hi := w.Range(j)
			for k := lo; k < hi; k++ {
				weights[k] = r.at(l.scale, b, j) * w.Weight(k, 0, j)
			}
		}
		c.weights = append(c.weights, weights)
	}
	return c
}

// deliver sends off the step's spikes, before any of them changes a source, and then hands over those that arrive.
func (r *run) deliver() error {
	for _, c := range r.carriers {
		if c != nil && c.queue != nil && len(c.source.fired) > 0 {
			c.send()
		}
	}
	for _, c := range r.carriers {
		if c != nil && c.queue != nil {
			c.fetch()
		}
	}
	arrived := false
	for _, c := range r.carriers {
		if c != nil && c.queue != nil {
			arrived = c.arrive(c.after(0)) || arrived
		}
	}
	for _, f := range r.firers {
		if arrived && f.flush != none {
			if err := r.m.Run(f.flush); err != nil {
				return err
			}
		}
	}
	for _, c := range r.carriers {
		if c != nil && c.onPost != nil {
			c.answer()
		}
	}
	return nil
}

func (c *carrier) after(delay int) *parcels {
	p := &c.queue[0]
	if n := len(c.queue); n > 1 {
		p = &c.queue[(c.r.now+min(delay, n-1))%n]
	}
	if p.values == nil {
		p.values = make([][]float64, c.sentCount)
	}
	return p
}

func (c *carrier) send() {
	fired := c.source.fired
	var values [][]float64
	if c.sentCount > 0 {
		values = c.r.m.Gatherer(c.sent).Run(fired)
	}
	if c.Delays == nil {
		p := c.after(c.wiring.delay)
		p.lanes = append(p.lanes, fired...)
		for k, column := range values {
			p.values[k] = append(p.values[k], column[:len(fired)]...)
		}
		return
	}
	for at, lane := range fired {
		for lo, end := c.Range(int(lane) % c.Sources); lo < end; {
			hi := lo + 1
			for hi < end && c.Delays[hi] == c.Delays[lo] {
				hi++
			}
			p := c.after(int(c.Delays[lo]))
			p.lanes, p.spans = append(p.lanes, lane), append(p.spans, [2]int{lo, hi})
			for k, column := range values {
				p.values[k] = append(p.values[k], column[at])
			}
			lo = hi
		}
	}
}

func (c *carrier) fetch() {
	for _, lane := range c.after(0).lanes {
		if int(lane) < c.Sources { // the first trial; networks that share a batch are small
			c.transmitter.Fetch(int(lane))
		}
	}
}

// route returns the trial and source of a parcel, and the synapses that it reaches.
func (c *carrier) route(p *parcels, at int) (trial, j, lo, hi int) {
	if j = int(p.lanes[at]); j >= c.Sources {
		trial, j = j/c.Sources, j%c.Sources
	}
	if c.Delays != nil {
		return trial, j, p.spans[at][0], p.spans[at][1]
	}
	lo, hi = c.Range(j)
	return trial, j, lo, hi
}

// inbox is the column that takes what spikes add to v.
func (c *carrier) inbox(v *variable) []float64 {
	if v.pending != nil {
		return c.r.m.Column(v.pending)
	}
	return c.r.m.Column(v.node)
}

// arrive delivers and empties p, and reports whether it held anything.
func (c *carrier) arrive(p *parcels) bool {
	if len(p.lanes) == 0 {
		return false
	}
	for k, a := range c.additions {
		if dst := c.inbox(a.to); c.Pattern == network.All && !a.weighted {
			c.broadcast(dst, p.lanes, p.values[k])
		} else {
			for at, amount := range p.values[k] {
				trial, j, lo, hi := c.route(p, at)
				c.transmitter.Send(dst[trial*c.Targets:][:c.Targets], j, lo, hi, amount, a.weighted)
			}
		}
	}
	for at := 0; c.onSpike != nil && at < len(p.lanes); at++ {
		trial, _, lo, hi := c.route(p, at)
		if !c.repeats || !c.onSpike.readsChanges {
			c.applyRule(p, at, trial, lo, hi)
			continue
		}
		for synapse := lo; synapse < hi; synapse++ {
			c.applyRule(p, at, trial, synapse, synapse+1)
		}
	}
	p.lanes, p.spans = p.lanes[:0], p.spans[:0]
	for k := range p.values {
		p.values[k] = p.values[k][:0]
	}
	return true
}

// broadcast adds each trial's spikes to all its targets at once.
func (c *carrier) broadcast(dst []float64, lanes []int32, amounts []float64) {
	for len(lanes) > 0 {
		trial := int(lanes[0]) / c.Sources
		first := int32(trial * c.Sources)
		c.lanes = c.lanes[:0]
		for _, lane := range lanes {
			if int(lane-first) >= c.Sources {
				break
			}
			c.lanes = append(c.lanes, lane-first)
		}
		n := len(c.lanes)
		c.transmitter.SendAll(dst[trial*c.Targets:][:c.Targets], c.lanes, amounts[:n])
		lanes, amounts = lanes[n:], amounts[n:]
	}
}

// applyRule runs on_spike for some synapses of one parcel, all from the same state.
func (c *carrier) applyRule(p *parcels, at, trial, lo, hi int) {
	if lo == hi {
		return
	}
	c.lanes = c.AppendTargets(c.lanes[:0], lo, hi, int32(trial*c.Targets))
	g := c.r.m.Gatherer(c.onSpike.gather)
	given := g.Given(hi - lo)
	switch {
	case c.plastic:
		copy(given[0], c.weights[trial][lo:hi])
	case c.Weights != nil:
		copy(given[0], c.Weights[lo:hi])
	}
	for k, column := range p.values {
		machine.Fill(given[1+k][:hi-lo], column[at])
	}
	out := g.Run(c.lanes)
	if c.plastic {
		copy(c.weights[trial][lo:hi], out[0])
	}
	for k, v := range c.onSpike.targets {
		dst := c.inbox(v)
		for synapse, lane := range c.lanes {
			dst[lane] += out[1+k][synapse]
		}
	}
}

// answer runs on_post for the synapses onto each target that fired.
func (c *carrier) answer() {
	for _, lane := range c.post.fired {
		trial, i := int(lane)/c.Targets, int(lane)%c.Targets
		lo, hi := c.incoming.Start[i], c.incoming.Start[i+1]
		if lo == hi {
			continue
		}
		if c.wiring.delay > 0 {
			c.r.notice(trial, c.pairingNotice)
		}
		g := c.r.m.Gatherer(c.onPost.gather)
		given, weights := g.Given(hi-lo), c.weights[trial]
		c.lanes, c.others = c.lanes[:0], c.others[:0]
		for k, j := range c.incoming.Sources[lo:hi] {
			c.lanes, c.others = append(c.lanes, lane), append(c.others, int32(trial*c.Sources)+j)
			given[0][k] = weights[c.incoming.Synapses[lo+k]]
		}
		if len(c.onPost.sources) > 0 {
			for k, column := range c.r.m.Gatherer(c.onPost.source).Run(c.others) {
				copy(given[1+k], column[:hi-lo])
			}
		}
		changed := g.Run(c.lanes)[0]
		for k, synapse := range c.incoming.Synapses[lo:hi] {
			weights[synapse] = changed[k]
		}
	}
}
