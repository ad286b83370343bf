package step

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// LeastBacklog is the number of values in a link's synapses from which they outgrow the caches. Tests lower it.
var LeastBacklog = 1 << 20

// A backlog has the spikes of a link's targets for which on_post has not run yet, with all that it reads of that moment.
//
// The synapses onto one target lie far apart, and each would be a trip to memory. So they wait until a spike of their
// source comes to them, or until anything else looks. Each sees the same events in the same order, so no result changes.
type backlog struct {
	latest []int32 // by target: its last entry. Entries count from 1

	// By entry.
	earlier []int32 // the one before it of the same target
	targets []int32
	moments []int32 // where the first source's value stands in a snapshot

	// values has, by feed, a value for each entry, or else the snapshots of all sources.
	values [][]float64
	taken  int // how many snapshots there are
	most   int
}

// tile is how many snapshots lie side by side, so that one cache line has that many of a source's values.
const tile = 8

func (c *carrier) newBacklog() *backlog {
	w, rule := c.wiring, c.link.OnPost
	if !c.link.MayWait || w.Mixed() || len(c.batch.Trials) > 1 || w.Len()*len(rule.Sets) < LeastBacklog {
		return nil
	}
	// The snapshots take no more than a variable does.
	most := tile * min(max(1, w.Len()/w.Sources/tile), (1<<30)/w.Sources/tile)
	b := &backlog{latest: make([]int32, w.Targets), values: make([][]float64, len(rule.Feeds)), most: most}
	for k, feed := range rule.Feeds {
		if feed.Side == ir.Pre {
			b.values[k] = network.NewWeights(most * w.Sources)
		}
	}
	b.reset(rule)
	return b
}

func (b *backlog) reset(rule *ir.Rule) {
	clear(b.latest)
	b.earlier = append(b.earlier[:0], 0)
	b.targets = append(b.targets[:0], 0)
	b.moments = append(b.moments[:0], 0)
	for k, feed := range rule.Feeds {
		if feed.Side == ir.Post {
			b.values[k] = append(b.values[k][:0], 0)
		}
	}
	b.taken = 0
}

// postpone enters the targets that have fired in the step in hand.
func (c *carrier) postpone() {
	b, batch := c.backlog, c.batch
	if b.taken == b.most {
		batch.workOffBacklogs()
	}
	moment := b.taken/tile*tile*c.wiring.Sources + b.taken%tile
	b.taken++
	for _, target := range c.post.fired {
		b.earlier = append(b.earlier, b.latest[target])
		b.latest[target] = int32(len(b.targets))
		b.targets = append(b.targets, target)
		b.moments = append(b.moments, int32(moment))
	}
	for k, feed := range c.link.OnPost.Feeds {
		switch feed.Side {
		case ir.Post:
			for _, target := range c.post.fired {
				b.values[k] = append(b.values[k], batch.At(feed.Column, 0, int(target)))
			}
		case ir.Pre:
			snapshot := b.values[k][moment:]
			for j, x := range batch.Machine.Column(feed.Column) {
				snapshot[tile*j] = x
			}
		}
	}
}

// workOffBacklogs brings all synapses up to date.
func (b *Batch) workOffBacklogs() {
	waits := func(c *carrier) bool { return c.backlog != nil && c.backlog.taken > 0 }
	if !slices.ContainsFunc(b.carriers, waits) {
		return
	}
	b.crew.team.Do(func(member int) {
		m := b.crew.members[member]
		for _, c := range b.carriers {
			if targets := m.inboxes[c.link.To.Domain]; waits(c) && !targets.Empty() {
				m.clerks[c.link.Number].workOffAll(targets)
			}
		}
	})
	for _, c := range b.carriers {
		if waits(c) {
			c.backlog.reset(c.link.OnPost)
		}
	}
}

// A clerk works off a backlog for the targets of one core.
type clerk struct {
	backlog *backlog
	ruler   *ruler
	done    []int32 // by source: the last entry that its synapses have seen

	// What is due in the synapses in hand: first the latest entry of each, then the one before it of those that have one, and so on.
	synapses []int
	entries  []int32
	rounds   []int // where each of those begins
	targets  []int32
}

func (c *clerk) workOffAll(targets team.Span) {
	w := c.ruler.wiring
	for j := range w.Sources {
		c.workOff(j, w.Onto(j, targets))
	}
	clear(c.done)
}

// workOff runs on_post in a source's synapses onto the clerk's targets.
func (c *clerk) workOff(j int, synapses team.Span) {
	last := int32(len(c.backlog.targets) - 1)
	if c.done[j] == last {
		return
	}
	c.listDue(j, synapses)
	c.done[j] = last
	for k := len(c.rounds) - 1; k > 0; k-- {
		lo, hi := c.rounds[k-1], c.rounds[k]
		c.ruler.addPostponed(j, c.synapses[lo:hi], c.entries[lo:hi], c.backlog)
		c.ruler.flush()
	}
}

// stint is how many synapses are looked at between two requests for the memory that they will need.
const stint = 64

// listDue lists the entries that a source's synapses have not seen.
func (c *clerk) listDue(j int, span team.Span) {
	b, done := c.backlog, c.done[j]
	c.targets = c.ruler.wiring.AppendTargets(c.targets[:0], span.Lo, span.Hi, 0)
	synapses, entries := resized(c.synapses, len(c.targets)), resized(c.entries, len(c.targets))
	count := 0
	for lo := span.Lo; lo < span.Hi; lo += stint {
		hi := min(lo+stint, span.Hi)
		c.fetch(j, team.Span{Lo: lo, Hi: hi}, span)
		count += latestAfter(synapses[count:], entries[count:], lo, c.targets[lo-span.Lo:hi-span.Lo], b.latest, done)
	}
	c.rounds = append(c.rounds[:0], 0)
	for first := 0; first < count; {
		end := count
		c.rounds = append(c.rounds, end)
		synapses = slices.Grow(synapses[:end], end-first)[:2*end-first]
		entries = slices.Grow(entries[:end], end-first)[:2*end-first]
		count += earlierAfter(synapses[first:], entries[first:], b.earlier, done)
		first = end
	}
	c.synapses = synapses
	c.entries = entries
}

// fetch asks for the variables of some of a source's synapses, and for a like share of its snapshots.
func (c *clerk) fetch(j int, some, all team.Span) {
	b, stride := c.backlog, tile*c.ruler.wiring.Sources
	for k, feed := range c.ruler.rule.Feeds {
		switch feed.Side {
		case ir.Synapse:
			team.Fetch(c.ruler.machine.Column(feed.Column)[some.Lo:some.Hi])
		case ir.Pre:
			first := int(b.moments[c.done[j]+1]) / stride
			tiles := (b.taken+tile-1)/tile - first
			place := func(synapse int) int { return (first + tiles*(synapse-all.Lo)/(all.Hi-all.Lo)) * stride }
			if lo, hi := place(some.Lo), place(some.Hi); lo < hi {
				team.FetchEvery(b.values[k][lo+tile*j:hi], stride)
			}
		}
	}
}

// latestAfter lists those of some synapses, from a first one on, whose target has an entry after one.
// Each is written, and then counted or not, since a branch could not be foreseen.
//
//go:noinline
func latestAfter(synapses []int, entries []int32, first int, targets, latest []int32, done int32) (count int) {
	entries = entries[:len(synapses)]
	for k, target := range targets {
		entry := latest[target]
		synapses[count] = first + k
		entries[count] = entry
		count += int(uint32(done-entry) >> 31)
	}
	return count
}

// earlierAfter does the same for the entries before those in the first half of the lists, and writes to the second.
//
//go:noinline
func earlierAfter(synapses []int, entries, earlier []int32, done int32) int {
	half := len(synapses) / 2
	entries = entries[:len(synapses)]
	end := half
	for k, later := range entries[:half] {
		entry := earlier[later]
		synapses[end] = synapses[k]
		entries[end] = entry
		end += int(uint32(done-entry) >> 31)
	}
	return end - half
}

// addPostponed adds some synapses of a source, each with an entry of a backlog.
func (r *ruler) addPostponed(j int, synapses []int, entries []int32, b *backlog) {
	for len(synapses) > 0 {
		count := r.room(len(synapses))
		first := len(r.targets)
		r.targets = r.targets[:first+count]
		if r.runner.ReadsLanes() {
			network.Pick(r.targets[first:], b.targets, entries[:count])
		}
		r.pieces = append(r.pieces, piece{list: synapses[:count]})
		for k, feed := range r.rule.Feeds {
			switch dst := r.given[k][first:][:count]; feed.Side {
			case ir.Post:
				network.Pick(dst, b.values[k], entries[:count])
			case ir.Pre:
				r.lanes = resized(r.lanes, count)
				network.Pick(r.lanes, b.moments, entries[:count])
				network.Pick(dst, b.values[k][tile*j:], r.lanes)
			default:
				network.Pick(dst, r.machine.Column(feed.Column), synapses[:count])
			}
		}
		if r.rule.Weighted {
			network.Pick(r.given[len(r.rule.Feeds)][first:], r.wiring.Weights, synapses[:count])
		}
		synapses = synapses[count:]
		entries = entries[count:]
	}
}
