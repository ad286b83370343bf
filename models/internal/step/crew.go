package step

import (
	"cmp"
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/plastic"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A crew is the cores of a batch. Each owns some spans of the populations: it draws their noise, steps them, adds what
// reaches them in the order in which one core would, and resets them. So no result depends on how many there are.
type crew struct {
	batch   *Batch
	team    *team.Team
	gauge   team.Gauge
	spans   [][]team.Span // by member and domain
	members []*member

	// The team's jobs, made once.
	drawNormals, drawTrains, arrive, answer, sum func(member int)

	summing summing
	errors  []error // by member: the first that it has met
}

// A member has what one core needs to itself.
type member struct {
	links           *setup.Links
	onSpike, onPost []*plastic.Ruler // by link
	clerks          []*plastic.Clerk // likewise
	resetters       []resetter
	inboxes         []team.Span    // by domain: the targets that it delivers to
	slices          team.Span      // those of each bundle that it delivers
	couriers        []*courier     // in the order of the links
	flushes         []machine.Part // of its targets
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
	c := &b.crew
	switch cores := c.gauge.Allows(c.team.Size(), offered); {
	case cores != c.team.Size():
		b.workOffBacklogs()
		c.team.Close()
		c.team = team.New(cores)
		b.share()
	case cores > 1 && !b.hasFixedTargets() && c.team.Rebalance():
		b.workOffBacklogs()
		b.share()
	}
}

// hasFixedTargets reports whether the way that some synapses lie decides which core delivers them.
func (b *Batch) hasFixedTargets() bool {
	return slices.ContainsFunc(b.carriers, func(c *carrier) bool { return c.wiring.Bundle != nil || c.wiring.Unsorted })
}

// share divides the work among the team. Call it between two steps, with no backlog.
func (b *Batch) share() {
	c := &b.crew
	c.spans = b.Network.Deal(len(b.Trials), c.team.Shares())
	for len(c.members) < c.team.Size() {
		c.members = append(c.members, nil)
		c.errors = append(c.errors, nil)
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
	b.shareDelivery(0)
	c.team.Do(func(member int) {
		if member > 0 { // it makes what it needs, which so lies far from all that other cores write
			b.shareDelivery(member)
		}
	})
	c.team.Restart()
}

func (b *Batch) newMember(number int) *member {
	links := len(b.model.Links)
	m := &member{links: b.Network.Links(), onSpike: make([]*plastic.Ruler, links), onPost: make([]*plastic.Ruler, links), clerks: make([]*plastic.Clerk, links)}
	for _, c := range b.carriers {
		m.onSpike[c.link.Number] = c.newRuler(c.link.OnSpike, number)
		m.onPost[c.link.Number] = c.newRuler(c.link.OnPost, number)
		m.clerks[c.link.Number] = c.backlog.Clerk(m.onPost[c.link.Number])
	}
	m.resetters = b.newResetters()
	return m
}

func (c *crew) fail(member int, err error) { c.errors[member] = cmp.Or(c.errors[member], err) }

// failure returns a mistake that some member has met in a rule or a reset.
func (c *crew) failure() error { return cmp.Or(c.errors...) }

// disband stops the helpers, once the batch has taken its last step.
func (b *Batch) disband() { b.crew.team.Close() }

// shareDelivery gives a member its targets: its own units, unless the synapses onto them lie otherwise.
func (b *Batch) shareDelivery(member int) {
	if b.crew.members[member] == nil {
		b.crew.members[member] = b.newMember(member)
	}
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
	m.couriers = b.newCouriers(member)
	m.flushes = nil
	for _, f := range b.firers {
		if flush := f.group.Firing.Flush; flush != ir.NoProgram {
			m.flushes = append(m.flushes, b.Machine.Part(flush, m.inboxes[f.group.Domain]))
		}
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
