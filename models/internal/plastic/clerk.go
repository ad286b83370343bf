package plastic

import (
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/lane"
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// A Clerk works off a backlog for the targets of one core.
type Clerk struct {
	backlog *Backlog
	ruler   *Ruler
	done    []int32 // by source: the last entry that its synapses have seen

	// due has entries, each tagged with its synapse among those in hand: first the latest entry of each
	// synapse, then the one before it of those that have one, and so on.
	due    lane.Tagged
	rounds []int // where each of those begins

	counting, targets, found []int32 // buffers
}

// Clerk returns one with a ruler of on_post, or nil if there is no backlog.
func (b *Backlog) Clerk(r *Ruler) *Clerk {
	if b == nil {
		return nil
	}
	return &Clerk{backlog: b, ruler: r, done: make([]int32, r.wiring.Sources)}
}

// WorkOffAll serves all synapses onto some targets.
func (c *Clerk) WorkOffAll(targets team.Span) {
	w := c.ruler.wiring
	for j := range w.Sources {
		lo, hi := w.Range(min(j+1, w.Sources-1))
		w.FetchTargets(team.Span{Lo: lo, Hi: hi})
		c.WorkOff(j, w.Onto(j, targets), false)
	}
	clear(c.done)
}

// WorkOff runs on_post in a source's synapses onto the clerk's targets. fetched says that on_spike has asked for their memory.
func (c *Clerk) WorkOff(j int, synapses team.Span, fetched bool) {
	last := int32(len(c.backlog.targets) - 1)
	if c.done[j] == last {
		return
	}
	c.fetchSnapshots(j)
	if !fetched {
		c.fetch(synapses)
	}
	c.listDue(j, synapses)
	c.done[j] = last
	for k := len(c.rounds) - 1; k > 0; k-- {
		for lo, end := c.rounds[k-1], c.rounds[k]; lo < end; lo += blockSize {
			hi := min(lo+blockSize, end)
			c.apply(j, synapses, c.due.Tags[lo:hi], c.due.Keys[lo:hi])
		}
	}
}

// listDue lists the entries that a source's synapses have not seen.
func (c *Clerk) listDue(j int, span team.Span) {
	b, size := c.backlog, span.Hi-span.Lo
	if len(c.counting) < size {
		c.counting = network.EveryUnit(2 * size)
		c.found = make([]int32, 2*size)
	}
	c.targets = c.ruler.wiring.AppendTargets(c.targets[:0], span.Lo, span.Hi, 0)
	count := c.listAfter(0, b.latest, lane.Tagged{Keys: c.targets, Tags: c.counting}, c.done[j])
	c.rounds = append(c.rounds[:0], 0)
	for first := 0; first < count; first = c.rounds[len(c.rounds)-1] {
		c.rounds = append(c.rounds, count)
		count += c.listAfter(count, b.earlier, lane.Tagged{Keys: c.due.Keys[first:count], Tags: c.due.Tags[first:count]}, c.done[j])
	}
}

// listAfter looks some keys up among entries, and lists those that come after one, from a place on. It returns how many they are.
func (c *Clerk) listAfter(place int, entries []int32, from lane.Tagged, done int32) int {
	if room := place + len(from.Keys); room > len(c.due.Keys) {
		c.due.Keys = slices.Grow(c.due.Keys, 2*room)[:2*room]
		c.due.Tags = slices.Grow(c.due.Tags, 2*room)[:2*room]
	}
	found := c.found[:len(from.Keys)]
	lane.Pick(found, entries, from.Keys)
	return lane.Above(lane.Tagged{Keys: c.due.Keys[place:], Tags: c.due.Tags[place:]}, lane.Tagged{Keys: found, Tags: from.Tags}, done)
}

// fetch asks for what the rule reads of some synapses.
func (c *Clerk) fetch(synapses team.Span) {
	for _, feed := range c.ruler.rule.Feeds {
		if feed.Side == ir.Synapse {
			team.Fetch(c.ruler.machine.Column(feed.Column)[synapses.Lo:synapses.Hi])
		}
	}
}

// fetchSnapshots asks for those of a source that it has not seen.
func (c *Clerk) fetchSnapshots(j int) {
	b := c.backlog
	for k, feed := range c.ruler.rule.Feeds {
		if feed.Side == ir.Pre {
			first := int(b.moments[c.done[j]+1]) &^ (tile - 1)
			team.FetchEvery(b.values[k][first+tile*j:(b.taken+tile-1)/tile*b.stride], b.stride)
		}
	}
}

// apply runs on_post once in each of a block of synapses, which are counted from the first of a source's, for an entry each.
func (c *Clerk) apply(j int, row team.Span, synapses, entries []int32) {
	b, r := c.backlog, c.ruler
	targets := r.targets[:len(entries)]
	if r.runner.ReadsLanes() {
		lane.Pick(targets, b.targets, entries)
	}
	for k, feed := range r.rule.Feeds {
		switch feed.Side {
		case ir.Post:
			lane.Pick(r.given[k], b.values[k], entries)
		case ir.Pre:
			lane.Pick(c.found, b.moments, entries)
			lane.Pick(r.given[k], b.values[k][tile*j:], c.found[:len(entries)])
		default:
			lane.Pick(r.given[k], r.machine.Column(feed.Column)[row.Lo:row.Hi], synapses)
		}
	}
	if r.rule.Weighted {
		lane.Pick(r.given[len(r.rule.Feeds)], r.wiring.Weights[row.Lo:row.Hi], synapses)
	}
	out, _ := r.runner.Evaluate(targets, nil) // only a draw or a look-up can fail, and then a rule does not wait
	for k, column := range r.rule.Sets {
		lane.Put(r.machine.Column(column)[row.Lo:row.Hi], out[k], synapses)
	}
}
