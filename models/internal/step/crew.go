package step

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/models/internal/network"
	"linger/models/internal/team"
)

// LeastLoad is the time of a step, in seconds, that makes one more core worth its waits. Tests lower it.
var LeastLoad = 6e-6

// A crew is the cores of a batch. Each owns a span of every population: it draws their noise, steps them, and
// adds what reaches them, in the order in which one core would. So no result depends on how many there are.
type crew struct {
	team    *team.Team
	gauge   team.Gauge
	spans   [][]team.Span // by member and domain
	members []*member

	// The team's jobs, made once.
	drawNormals, drawTrains, post, arrive, sum func(member int)

	summing summing
}

// A member has what one core needs to itself.
type member struct {
	transmitters []*network.Transmitter // by link
	inboxes      []team.Span            // by domain: the targets that it delivers to
	sources      []int32                // a buffer
}

// summing is the sum in hand.
type summing struct {
	link     int
	weighted bool
	dst, src []float64
}

// usefulCores is the most that would speed the batch up. Batches of several trials are small.
func (b *Batch) usefulCores() int {
	if len(b.Trials) > 1 {
		return 1
	}
	return max(1, int(min(floats.Sum(b.Network.Loads)/LeastLoad, float64(slices.Max(b.Network.Sizes)))))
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
	c := &b.crew
	c.team.Close()
	c.team = team.New(cores)
	c.spans = b.divide(cores)
	for len(c.members) < cores {
		c.members = append(c.members, &member{transmitters: b.Network.Transmitters()})
	}
	c.drawNormals = b.drawNormals
	c.drawTrains = b.drawTrains
	c.post = b.post
	c.arrive = b.arrive
	c.sum = b.sumPart
	b.Machine.Share(c.team, c.spans)
	b.Machine.Couple = b.sum
	b.shareNoise()
	b.shareDelivery()
}

// disband stops the helpers. The batch goes on working without them.
func (b *Batch) disband() {
	if b.crew.team != nil {
		b.share(1)
	}
}

// divide gives each core its spans. Cutting runs of one delay in two is dear, so a network that has them keeps most populations whole.
func (b *Batch) divide(cores int) [][]team.Span {
	lanes := make([]int, len(b.Network.Sizes))
	for domain, size := range b.Network.Sizes {
		lanes[domain] = size * len(b.Trials)
	}
	if slices.ContainsFunc(b.carriers, func(c *carrier) bool { return c.wiring.Mixed() }) {
		return team.Cut(lanes, b.Network.Loads, cores)
	}
	return team.Deal(lanes, cores)
}

// shareDelivery gives a population whole to one member if its synapses cannot be told apart by target.
func (b *Batch) shareDelivery() {
	members := b.crew.members[:b.crew.team.Size()]
	for k, m := range members {
		m.inboxes = slices.Clone(b.crew.spans[k])
	}
	for _, c := range b.carriers {
		domain := c.link.To.Domain
		c.owner = 0
		for !b.crew.spans[c.owner][domain].Has(b.Machine.Lanes(domain) / 2) {
			c.owner++
		}
		if c.link.OnSpike == nil && !c.wiring.Unsorted {
			continue
		}
		for _, m := range members {
			m.inboxes[domain] = team.Span{}
		}
		members[c.owner].inboxes[domain].Hi = b.Machine.Lanes(domain)
	}
}

func (b *Batch) sum(link int, weighted bool, dst, src []float64) {
	c := &b.crew
	if t := c.members[0].transmitters[link]; c.team == nil || t.SumsWhole() {
		t.Sum(dst, team.Span{Hi: len(dst)}, src, weighted)
		return
	}
	c.summing = summing{link, weighted, dst, src}
	c.team.Do(c.sum)
}

func (b *Batch) sumPart(member int) {
	c, s := &b.crew, b.crew.summing
	if span := c.spans[member][b.model.Links[s.link].To.Domain]; !span.Empty() {
		c.members[member].transmitters[s.link].Sum(s.dst, span, s.src, s.weighted)
	}
}
