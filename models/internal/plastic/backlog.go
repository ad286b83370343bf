package plastic

import (
	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/sym"
)

// LeastBacklog is the number of values in a link's synapses from which they outgrow the caches. Tests lower it.
var LeastBacklog = 1 << 20

// A Backlog has the spikes of a link's targets for which on_post has not run yet, with all that it reads of that moment.
//
// The synapses onto one target lie far apart, and each would be a trip to memory. So they wait until a spike of their
// source comes to them, or until anything else looks. Each sees the same events in the same order, so no result changes.
type Backlog struct {
	site   Site
	latest []int32 // by target: its last entry. Entries count from 1

	// By entry.
	earlier []int32 // the one before it of the same target
	targets []int32
	moments []int32 // where the first source's value stands in a snapshot

	// values has, by feed, a value for each entry, or else the snapshots of all sources.
	values [][]float64
	taken  int // how many steps have made entries, and so how many snapshots there are
	most   int // of those, if there are snapshots
	stride int // from one tile to the next: an odd number of cache lines, or a source's would all compete for one place in the cache
}

// tile is how many snapshots lie side by side, so that one cache line has that many of a source's values.
const tile = 8

// Waits reports whether a link has a backlog in a batch of one trial, given how many synapses it has and whether their delays differ.
func Waits(l *ir.Link, synapses float64, mixed bool) bool {
	return l.MayWait && !mixed && synapses*float64(len(l.OnPost.Sets)) >= float64(LeastBacklog)
}

// Backlog returns one, or nil if on_post had better run at once.
func (s Site) Backlog() *Backlog {
	w, rule := s.Synapses, s.Link.OnPost
	if !Waits(s.Link, float64(w.Len()), w.Mixed()) || len(s.Machine.Seeds) > 1 {
		return nil
	}
	b := &Backlog{site: s, stride: tile * (w.Sources | 1), latest: make([]int32, w.Targets), values: make([][]float64, len(rule.Feeds))}
	for k, feed := range rule.Feeds {
		if feed.Side == ir.Pre { // the snapshots take no more than a variable does
			b.most = tile * min(max(1, w.Len()/w.Sources/tile), (1<<30)/w.Sources/tile)
			b.values[k] = network.NewWeights(b.most / tile * b.stride)
		}
	}
	b.Reset()
	return b
}

// Empty reports whether all synapses are up to date. So are those without a backlog.
func (b *Backlog) Empty() bool { return b == nil || b.taken == 0 }

// Full reports whether it must be worked off before anything is added.
func (b *Backlog) Full() bool {
	const synapsesPerEntry, mostEntries = 32, 1 << 20
	return b.most > 0 && b.taken == b.most || len(b.targets) > min(mostEntries, b.site.Synapses.Len()/synapsesPerEntry)
}

// Reset empties it, once clerks have worked it off for all targets.
func (b *Backlog) Reset() {
	clear(b.latest)
	b.earlier = append(b.earlier[:0], 0)
	b.targets = append(b.targets[:0], 0)
	b.moments = append(b.moments[:0], 0)
	for k, feed := range b.site.Link.OnPost.Feeds {
		if feed.Side == ir.Post {
			b.values[k] = append(b.values[k][:0], 0)
		}
	}
	b.taken = 0
}

// Add enters the targets that have fired in the step in hand.
func (b *Backlog) Add(fired []int32) {
	moment := b.taken/tile*b.stride + b.taken%tile
	b.taken++
	for _, target := range fired {
		b.earlier = append(b.earlier, b.latest[target])
		b.latest[target] = int32(len(b.targets))
		b.targets = append(b.targets, target)
		b.moments = append(b.moments, int32(moment))
	}
	for k, feed := range b.site.Link.OnPost.Feeds {
		switch column := b.site.Machine.Column(feed.Column); feed.Side {
		case ir.Post:
			for _, target := range fired {
				if feed.Column.Domain == sym.Trial {
					target = 0
				}
				b.values[k] = append(b.values[k], column[target])
			}
		case ir.Pre:
			snapshot := b.values[k][moment:]
			for j, x := range column {
				snapshot[tile*j] = x
			}
		}
	}
}
