package setup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/kernel"
	"linger/models/internal/ir"
	"linger/models/internal/network"
)

// A Bundle is links whose synapses are stored as those of one, onto all units of a block.
//
// Where delays differ, a spike reaches a few synapses of each projection in each step, and fetching
// them takes as long as fetching many. Bundling changes no result: each target gets what it would, in that order.
type Bundle struct {
	Links []*ir.Link // by their targets' domains
	Lead  *ir.Link   // the first in the file, which delivers for all
	Block *Block
}

// A Block is neighbouring populations whose units are numbered as one row, each population from a multiple of kernel.Block.
type Block struct {
	Offsets map[*ir.Group]int
	Lanes   int
}

// blockLanes is the most that 16 bits can number.
const blockLanes = math.MaxUint16 + 1

// blocks gives each population its block. There are as few as give each core one, with about equal loads.
func (s *Settings) blocks(loads []float64, cores int) map[*ir.Group]*Block {
	lanes := 0
	for _, g := range s.Model.Populations() {
		lanes += kernel.Padded(s.Sizes[g.Domain])
	}
	share := floats.Sum(loads) / float64(max(cores, (lanes+blockLanes-1)/blockLanes))
	blocks := map[*ir.Group]*Block{}
	var open *Block
	count := 0
	for _, g := range s.Model.Populations() {
		size := kernel.Padded(s.Sizes[g.Domain])
		middle := floats.Sum(loads[:g.Domain]) + loads[g.Domain]/2
		if open == nil || open.Lanes+size > blockLanes || middle > float64(count)*share {
			open = &Block{Offsets: map[*ir.Group]int{}}
			count++
		}
		open.Offsets[g] = open.Lanes
		open.Lanes += size
		blocks[g] = open
	}
	return blocks
}

// mayBundle reports whether a link only adds to one variable, after delays that differ, and nothing else looks at its synapses.
func (s *Settings) mayBundle(l *ir.Link) bool {
	if len(l.Additions) != 1 || l.OnPost != nil || l.Sums > 0 || l.Connect.Table != nil || l.Variables != nil {
		return false
	}
	_, uniform := s.uniformDelay(l)
	recorded := slices.ContainsFunc(s.Model.Records, func(r *ir.Record) bool { return slices.Contains(r.Links, l) })
	return !uniform && !recorded && l.Additions[0].Weighted == (l.Stored != nil)
}

// takes reports whether a later link can be delivered at the place of the bundle's lead.
func (b *Bundle) takes(l *ir.Link, block *Block, all []*ir.Link) bool {
	own, other := b.Lead.Additions[0], l.Additions[0]
	alike := own.Amount == other.Amount && own.Weighted == other.Weighted && own.To.Short == other.To.Short
	overtakes := slices.ContainsFunc(all[b.Lead.Number:l.Number], func(earlier *ir.Link) bool { return earlier.To == l.To })
	return l.From == b.Lead.From && block == b.Block && alike && !overtakes
}

// bundles returns, by link, those of two links or more. A small network has none, since its batches have several trials.
func (s *Settings) bundles(costs []linkCost, cores int) []*Bundle {
	links := s.Model.Links
	byLink := make([]*Bundle, len(links))
	if slices.Max(s.Sizes) < batchLanes {
		return byLink
	}
	loads := make([]float64, len(s.Sizes))
	for _, l := range links {
		loads[l.To.Domain] += costs[l.Number].preparing
	}
	blocks := s.blocks(loads, cores)
	var all []*Bundle
	for _, l := range links {
		if !s.mayBundle(l) {
			continue
		}
		k := slices.IndexFunc(all, func(b *Bundle) bool { return b.takes(l, blocks[l.To], links) })
		if k < 0 {
			all = append(all, &Bundle{Links: []*ir.Link{l}, Lead: l, Block: blocks[l.To]})
			continue
		}
		b := all[k]
		b.Links = append(b.Links, l)
		slices.SortFunc(b.Links, func(x, y *ir.Link) int { return int(x.To.Domain - y.To.Domain) })
		byLink[l.Number] = b
		byLink[b.Lead.Number] = b
	}
	return byLink
}

// wire connects each of the bundle's links, and then stores their synapses together.
func (b *Bundle) wire(wirerOf func(*ir.Link) *wirer, crew network.Crew) (*Wiring, error) {
	wirers := make([]*wirer, len(b.Links))
	parts := make([]*network.Synapses, len(b.Links))
	for k, l := range b.Links {
		var err error
		wirers[k] = wirerOf(l)
		if parts[k], err = wirers[k].connect(); err != nil {
			return nil, err
		}
	}
	all := network.RoomFor(parts, b.Block.Lanes)
	if b.Lead.Stored != nil {
		all.Weights = network.NewWeights(all.Len())
	}
	all.Mix()
	err := crew.Each(all.Sources, float64(all.Len()), func() func(lo, hi int) error {
		d := &describer{synapses: all, sorter: all.Sorter()}
		for k, w := range wirers {
			d.parts = append(d.parts, w.part(parts[k], b.Block.Offsets[w.link.To]))
		}
		return d.describeAll
	})
	return &Wiring{Synapses: all, Delay: all.LongestDelay(), Bundle: b}, err
}
