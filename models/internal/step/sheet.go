package step

import (
	"linger/internal/kernel"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
	"linger/models/internal/team"
)

// A sheetKey names the inboxes of one variable in all populations of a block.
type sheetKey struct {
	block    *setup.Block
	variable string
}

// laySheets moves the inboxes that a bundle adds to into one row, where a batch has one trial. Call it before any has a value.
func (b *Batch) laySheets() {
	sheets := map[sheetKey][]float64{}
	for _, c := range b.carriers {
		bundle := c.wiring.Bundle
		if bundle == nil {
			continue
		}
		to := c.link.Additions[0].To
		key := sheetKey{bundle.Block, to.Short}
		if sheets[key] == nil {
			sheets[key] = kernel.Column(bundle.Block.Lanes)
		}
		c.sheet = sheets[key]
		if len(b.Trials) == 1 {
			b.Machine.Replace(to.Inbox(), c.inSheet(c.link))
		}
	}
}

// inSheet returns the part of the sheet that belongs to the target of one of the bundle's links.
func (c *carrier) inSheet(l *ir.Link) []float64 {
	size := c.batch.Network.Sizes[l.To.Domain]
	return c.sheet[c.wiring.Bundle.Block.Offsets[l.To]:][:size:kernel.Padded(size)]
}

// addBundle delivers a bundle's parcels of one trial to a member's targets.
func (c *carrier) addBundle(m *member, trial int, spans []team.Span, amounts []float64) {
	b, bundle := c.batch, c.wiring.Bundle
	send := func(targets team.Span) {
		m.links.Transmitter(c.link.Number).Send(c.sheet, targets, spans, amounts, c.link.Additions[0].Weighted)
	}
	whole := true
	for _, l := range bundle.Links {
		whole = whole && m.inboxes[l.To.Domain] == team.Span{Hi: b.Machine.Lanes(l.To.Domain)}
	}
	if !whole {
		for _, l := range bundle.Links {
			if own, offset := m.inboxes[l.To.Domain], bundle.Block.Offsets[l.To]; !own.Empty() {
				send(team.Span{Lo: offset + own.Lo, Hi: offset + own.Hi})
			}
		}
		return
	}
	for k := 0; len(b.Trials) > 1 && k < len(bundle.Links); k++ {
		l := bundle.Links[k]
		copy(c.inSheet(l), b.Machine.Of(l.Additions[0].To.Inbox(), trial))
	}
	send(team.Span{Hi: len(c.sheet)})
	for k := 0; len(b.Trials) > 1 && k < len(bundle.Links); k++ {
		l := bundle.Links[k]
		copy(b.Machine.Of(l.Additions[0].To.Inbox(), trial), c.inSheet(l))
	}
}
