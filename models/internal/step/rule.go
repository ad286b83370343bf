package step

import "linger/models/internal/machine"

// applyRule runs on_spike for each synapse that some parcels reach.
func (c *carrier) applyRule(p *parcels) {
	inTurn := c.wiring.Repeats && c.link.OnSpike.ReadsChanges
	for at := range p.lanes {
		trial, _, lo, hi := c.route(p, at)
		switch {
		case lo == hi:
		case inTurn:
			for synapse := lo; synapse < hi; synapse++ {
				c.applyAtOnce(p, at, trial, synapse, synapse+1)
			}
		default:
			c.applyAtOnce(p, at, trial, lo, hi)
		}
	}
}

// applyAtOnce runs on_spike for some synapses of one parcel, all from the same state.
func (c *carrier) applyAtOnce(p *parcels, at, trial, lo, hi int) {
	w, rule := c.wiring, c.link.OnSpike
	c.lanes = w.AppendTargets(c.lanes[:0], lo, hi, int32(trial*w.Targets))
	g := c.batch.Machine.Gatherer(rule.Gather)
	given := g.Given(hi - lo)
	switch {
	case c.link.Plastic:
		copy(given[0], c.weights[trial][lo:hi])
	case w.Weights != nil:
		copy(given[0], w.Weights[lo:hi])
	}
	for k, column := range p.values {
		machine.Fill(given[1+k][:hi-lo], column[at])
	}
	out := g.Run(c.lanes)
	if c.link.Plastic {
		copy(c.weights[trial][lo:hi], out[0])
	}
	for k, v := range rule.Targets {
		dst := c.inbox(v)
		for synapse, lane := range c.lanes {
			dst[lane] += out[1+k][synapse]
		}
	}
}

// answer runs on_post for the synapses onto each target that fired.
func (c *carrier) answer() {
	w := c.wiring
	for _, lane := range c.post.fired {
		trial, i := int(lane)/w.Targets, int(lane)%w.Targets
		lo, hi := w.Incoming.Start[i], w.Incoming.Start[i+1]
		if lo == hi {
			continue
		}
		if w.Delay > 0 {
			c.batch.notice(trial, c.link.Pairing)
		}
		c.answerOne(lane, trial, w.Incoming.Synapses[lo:hi], w.Incoming.Sources[lo:hi])
	}
}

func (c *carrier) answerOne(target int32, trial int, synapses []int, sources []int32) {
	m, rule, weights := c.batch.Machine, c.link.OnPost, c.weights[trial]
	g := m.Gatherer(rule.Gather)
	given := g.Given(len(synapses))
	c.lanes = c.lanes[:0]
	c.others = c.others[:0]
	for k, j := range sources {
		c.lanes = append(c.lanes, target)
		c.others = append(c.others, int32(trial*c.wiring.Sources)+j)
		given[0][k] = weights[synapses[k]]
	}
	if rule.Sources > 0 {
		for k, column := range m.Gatherer(rule.Source).Run(c.others) {
			copy(given[1+k], column[:len(synapses)])
		}
	}
	changed := g.Run(c.lanes)[0]
	for k, synapse := range synapses {
		weights[synapse] = changed[k]
	}
}
