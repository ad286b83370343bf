package step

import (
	"linger/internal/kernel"
	"linger/models/internal/team"
)

// laySheets moves the inboxes that bundles add to into one row for each name, where a batch has one trial. Call it before any has a value.
func (b *Batch) laySheets() {
	sheets := map[string][]float64{}
	for _, c := range b.carriers {
		if c.wiring.Bundle == nil {
			continue
		}
		to := c.link.Additions[0].To
		if sheets[to.Short] == nil {
			sheets[to.Short] = kernel.Column(b.Network.SheetOffset(len(b.Network.Sizes)))
		}
		offset, size := b.Network.SheetOffset(int(c.link.To.Domain)), b.Network.Sizes[c.link.To.Domain]
		c.sheet = sheets[to.Short]
		c.inSheet = c.sheet[offset:][:size:kernel.Padded(size)]
		if len(b.Trials) == 1 {
			b.Machine.Replace(to.Inbox(), c.inSheet)
		}
	}
	for _, c := range b.carriers {
		if bundle := c.wiring.Bundle; bundle != nil && c.link == bundle.Lead {
			for _, l := range bundle.Links {
				c.bundled = append(c.bundled, b.carrier(l))
			}
		}
	}
}

// addBundle delivers a slice's parcels of one trial.
func (r *receiver) addBundle(trial int, spans []team.Span, amounts []float64) {
	b, bundled := r.carrier.batch, r.carrier.bundled
	inbox := func(c *carrier) []float64 { return b.Machine.Of(c.link.Additions[0].To.Inbox(), trial) }
	for k := 0; len(b.Trials) > 1 && k < len(bundled); k++ {
		copy(bundled[k].inSheet, inbox(bundled[k]))
	}
	r.synapses.Scatter(r.carrier.sheet[r.offset:], spans, amounts, r.synapses.Weights)
	for k := 0; len(b.Trials) > 1 && k < len(bundled); k++ {
		copy(inbox(bundled[k]), bundled[k].inSheet)
	}
}
