package step

import (
	"linger/models/internal/ir"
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

	queue   *queue     // nil if no spike travels
	sheet   []float64  // in a bundle: from the link's first target on
	bundled []*carrier // those that a bundle's lead delivers for
	backlog *backlog   // nil if on_post runs at once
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
