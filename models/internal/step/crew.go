package step

import (
	"slices"

	"linger/models/internal/setup"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A crew is the cores of a batch. Each owns a span of every population: it draws their noise, steps them, and
// adds what reaches them, in the order in which one core would. So no result depends on how many there are.
type crew struct {
	batch   *Batch
	team    *team.Team
	gauge   team.Gauge
	spans   [][]team.Span // by member and domain
	members []*member

	// The team's jobs, made once.
	drawNormals, drawTrains, arrive, answer, sum func(member int)

	summing summing
}

// A member has what one core needs to itself.
type member struct {
	links           *setup.Links
	onSpike, onPost []*ruler    // by link
	clerks          []*clerk    // likewise
	rulers          []*ruler    // those that there are
	inboxes         []team.Span // by domain: the targets that it delivers to
	slices          team.Span   // those of each bundle that it delivers
	receivers       []*receiver // in the order of the links
}

// summing is the sum or crossing in hand.
type summing struct {
	link     int
	way      sym.Way // empty for a sum
	weighted bool
	dst, src []float64
}

// usefulCores is the most that would speed the batch up. Batches of several trials are small.
func (b *Batch) usefulCores() int {
	if len(b.Trials) > 1 {
		return 1
	}
	return b.Network.Cores
}

// staff takes some cores, if the machine has them free.
func (b *Batch) staff(offered int) {
	size := b.crew.team.Size()
	if cores := b.crew.gauge.Allows(size, offered); cores != size {
		b.share(cores)
	}
}

// share divides the work among some cores. Call it between two steps.
func (b *Batch) share(cores int) {
	b.workOffBacklogs()
	c := &b.crew
	c.team.Close()
	c.team = team.New(cores)
	lanes := make([]int, len(b.Network.Sizes))
	for domain, size := range b.Network.Sizes {
		lanes[domain] = size * len(b.Trials)
	}
	c.spans = team.Deal(lanes, cores)
	for len(c.members) < cores {
		c.members = append(c.members, b.newMember())
	}
	c.drawNormals = b.drawNormals
	c.drawTrains = b.drawTrains
	c.arrive = b.arrive
	c.answer = b.answer
	c.sum = b.sumPart
	b.Machine.Share(c.team, c.spans)
	c.batch = b
	b.Machine.Links = c
	b.shareNoise()
	c.team.Do(b.shareDelivery)
}

func (b *Batch) newMember() *member {
	links := len(b.model.Links)
	m := &member{links: b.Network.Links(), onSpike: make([]*ruler, links), onPost: make([]*ruler, links), clerks: make([]*clerk, links)}
	for _, c := range b.carriers {
		m.onSpike[c.link.Number] = c.newRuler(c.link.OnSpike)
		m.onPost[c.link.Number] = c.newRuler(c.link.OnPost)
		if c.backlog != nil {
			m.clerks[c.link.Number] = &clerk{backlog: c.backlog, ruler: m.onPost[c.link.Number], done: make([]int32, c.wiring.Sources)}
		}
	}
	m.rulers = slices.DeleteFunc(slices.Concat(m.onSpike, m.onPost), func(r *ruler) bool { return r == nil })
	return m
}

// disband stops the helpers, once the batch has taken its last step.
func (b *Batch) disband() { b.crew.team.Close() }

// shareDelivery gives a member its targets: its own units, unless the synapses onto them lie otherwise.
func (b *Batch) shareDelivery(member int) {
	m, members, all := b.crew.members[member], b.crew.team.Size(), b.Network.Slices
	m.inboxes = slices.Clone(b.crew.spans[member])
	m.slices = team.Span{Lo: (member*len(all) + members - 1) / members, Hi: ((member+1)*len(all) + members - 1) / members}
	for _, c := range b.carriers {
		domain := c.link.To.Domain
		lanes := b.Machine.Lanes(domain)
		switch {
		case members == 1 || c.wiring.Bundle == nil && !c.wiring.Unsorted:
		case c.wiring.Unsorted && b.crew.spans[member][domain].Has(lanes/2):
			m.inboxes[domain] = team.Span{Hi: lanes}
		case c.wiring.Unsorted || m.slices.Empty():
			m.inboxes[domain] = team.Span{}
		default:
			m.inboxes[domain] = team.Span{Lo: all[m.slices.Lo][domain].Lo, Hi: all[m.slices.Hi-1][domain].Hi}
		}
	}
	m.receivers = nil
	for _, c := range b.carriers {
		m.addReceivers(c)
	}
}

// Couple shares a sum out by its targets.
func (c *crew) Couple(link int, weighted bool, dst, src []float64) {
	if link >= len(c.batch.model.Links) {
		c.batch.memory.SumWithinStep(link, dst, src)
		return
	}
	if links := c.members[0].links; c.team == nil || links.Transmitter(link).SumsWhole() {
		links.Couple(link, weighted, dst, src)
		return
	}
	c.summing = summing{link: link, weighted: weighted, dst: dst, src: src}
	c.team.Do(c.sum)
}

// Cross shares the synapses out by their sources, and a sum over them by its targets.
func (c *crew) Cross(link int, way sym.Way, dst, src []float64) {
	if links := c.members[0].links; c.team == nil || way == sym.OntoTarget && links.Transmitter(link).SumsWhole() {
		links.Cross(link, way, dst, src)
		return
	}
	c.summing = summing{link: link, way: way, dst: dst, src: src}
	c.team.Do(c.sum)
}

func (b *Batch) sumPart(member int) {
	c, s := &b.crew, b.crew.summing
	l, links := b.model.Links[s.link], c.members[member].links
	switch targets := c.spans[member][l.To.Domain]; {
	case s.way != "":
		links.CrossPart(s.link, s.way, s.dst, s.src, c.spans[member][l.From.Domain], targets)
	case !targets.Empty():
		links.Transmitter(s.link).Sum(s.dst, targets, s.src, s.weighted)
	}
}
