package step

import (
	"slices"

	"linger/models/internal/setup"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// LeastLoad is the time of a step, in seconds, that makes one more core worth its waits. Tests lower it.
var LeastLoad = 6e-6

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
	// balanced is the step at which delivery was last shared out by its load.
	balanced int
}

// A member has what one core needs to itself.
type member struct {
	links           *setup.Links
	receivers       []receiver  // by link
	onSpike, onPost []*ruler    // likewise
	clerks          []*clerk    // likewise
	rulers          []*ruler    // those that there are
	inboxes         []team.Span // by domain: the targets that it delivers to
	sources         []int32     // a buffer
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
	return max(1, int(min(b.Network.Load/LeastLoad, float64(slices.Max(b.Network.Sizes)))))
}

// staff takes some cores, if the machine has them free.
func (b *Batch) staff(offered int) {
	size := b.crew.team.Size()
	cores := b.crew.gauge.Allows(size, offered)
	switch {
	case cores != size:
		b.share(cores)
	case cores > 1 && b.now >= b.crew.balanced+balanceEvery && b.hasRuns():
		b.shareDelivery()
	}
}

// balanceEvery is enough steps to know the rates of the populations.
const balanceEvery = 256

// share divides the work among some cores. Call it between two steps.
func (b *Batch) share(cores int) {
	b.workOffBacklogs()
	c := &b.crew
	c.team.Close()
	c.team = team.New(cores)
	c.spans = b.divide(cores, b.Network.UnitLoads, nil)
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
	b.shareDelivery()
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

// hasRuns reports whether some link's delays differ. Cutting a run of one delay in two is dear, so such a network keeps most populations whole.
func (b *Batch) hasRuns() bool {
	return slices.ContainsFunc(b.carriers, func(c *carrier) bool { return c.wiring.Mixed() })
}

// divide gives each core its spans.
func (b *Batch) divide(cores int, loads []float64, joints []int) [][]team.Span {
	lanes := make([]int, len(b.Network.Sizes))
	for domain, size := range b.Network.Sizes {
		lanes[domain] = size * len(b.Trials)
	}
	if b.hasRuns() {
		return team.Cut(lanes, loads, joints, cores)
	}
	return team.Deal(lanes, cores)
}

// joints lists the domains before which a cut goes through no bundle.
func (b *Batch) joints() []int {
	var joints []int
	for domain := range b.Network.Sizes {
		spans := func(c *carrier) bool {
			links := c.served()
			return int(links[0].To.Domain) < domain && domain <= int(links[len(links)-1].To.Domain)
		}
		if !slices.ContainsFunc(b.carriers, spans) {
			joints = append(joints, domain)
		}
	}
	return joints
}

// addLoads adds the work that the carrier has given a member to the domains of its targets, as if each unit had as much.
func (c *carrier) addLoads(loads []float64, m *member) {
	if m.receivers == nil {
		return
	}
	lanes := 0
	for _, l := range c.served() {
		lanes += c.batch.Machine.Lanes(l.To.Domain)
	}
	for _, l := range c.served() {
		own := m.inboxes[l.To.Domain]
		loads[l.To.Domain] += float64(m.receivers[c.link.Number].reached) * float64(own.Hi-own.Lo) / float64(lanes)
	}
}

// shareDelivery gives each member its targets, by the spikes that they have had since the last time.
// A population goes whole to one member if its synapses cannot be told apart by target.
func (b *Batch) shareDelivery() {
	b.workOffBacklogs()
	loads := make([]float64, len(b.Network.Sizes))
	for domain, size := range b.Network.Sizes {
		loads[domain] = float64(size)
	}
	for _, m := range b.crew.members {
		for _, c := range b.carriers {
			c.addLoads(loads, m)
		}
		m.receivers = nil
	}
	b.crew.balanced = b.now
	members := b.crew.members[:b.crew.team.Size()]
	spans := b.divide(len(members), loads, b.joints())
	for k, m := range members {
		m.inboxes = slices.Clone(spans[k])
		m.receivers = make([]receiver, len(b.model.Links))
	}
	for _, c := range b.carriers {
		if !c.wiring.Unsorted {
			continue
		}
		domain := c.link.To.Domain
		lanes := b.Machine.Lanes(domain)
		for k, m := range members {
			m.inboxes[domain] = team.Span{}
			if spans[k][domain].Has(lanes / 2) {
				m.inboxes[domain].Hi = lanes
			}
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
