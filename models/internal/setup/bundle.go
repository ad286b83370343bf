package setup

import (
	"slices"

	"linger/internal/kernel"
	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// A Bundle is links of one source whose synapses are stored together, onto a sheet: all populations, numbered as one row.
//
// Where delays differ, a spike reaches a few synapses of each projection in each step, and fetching them takes
// as long as fetching many. Looking among them for one core's targets takes longer still, so each core has a slice.
// Bundling changes no result: each target gets what it would, in that order.
type Bundle struct {
	Links  []*ir.Link // by their targets' domains
	Lead   *ir.Link   // the first in the file, which delivers for all
	Slices []Slice
}

// A Slice is the synapses of a bundle onto one core's targets.
type Slice struct {
	*network.Synapses
	Offset int // in the sheet, of the target with the number 0
}

// maxSlices is where the slices' runs have become too short to gain.
const maxSlices = 16

// SheetOffset returns where a domain starts, if all populations lie side by side, each from a multiple of kernel.Block.
// That of the number of domains is their end.
func (s *Settings) SheetOffset(domain int) (lanes int) {
	for _, g := range s.Model.Populations() {
		if int(g.Domain) < domain {
			lanes += kernel.Padded(s.Sizes[g.Domain])
		}
	}
	return lanes
}

// window returns the part of the sheet that has some targets of each of a bundle's links.
func (s *Settings) window(b *Bundle, targets []team.Span) (all team.Span) {
	for k, l := range b.Links {
		if own, offset := targets[k], s.SheetOffset(int(l.To.Domain)); !own.Empty() {
			if all.Empty() {
				all.Lo = offset + own.Lo
			}
			all.Hi = offset + own.Hi
		}
	}
	return all
}

// bundledIndexBytes is the most that the index of one of a bundle's synapses takes.
func (s *Settings) bundledIndexBytes(b *Bundle) int {
	var targets []team.Span
	for _, l := range b.Links {
		targets = append(targets, team.Span{Hi: s.Sizes[l.To.Domain]})
	}
	window := s.window(b, targets)
	return network.Shape{Targets: window.Hi - window.Lo}.IndexBytes()
}

// mayBundle reports whether a link only adds to one variable, after delays that differ, and nothing else looks at its synapses.
// A table's synapses may be in any order, and then one core has all of their targets.
func (s *Settings) mayBundle(l *ir.Link) bool {
	if len(l.Additions) != 1 || l.OnPost != nil || l.Sums > 0 || l.Variables != nil {
		return false
	}
	_, uniform := s.uniformDelay(l)
	recorded := slices.ContainsFunc(s.Model.Records, func(r *ir.Record) bool { return slices.Contains(r.Links, l) })
	tabled := slices.ContainsFunc(s.Model.Links, func(other *ir.Link) bool { return other.To == l.To && other.Connect.Table != nil })
	return !uniform && !recorded && !tabled && l.Additions[0].Weighted == (l.Stored != nil)
}

// takes reports whether a later link can be delivered at the place of the bundle's lead.
func (b *Bundle) takes(l *ir.Link, all []*ir.Link) bool {
	own, other := b.Lead.Additions[0], l.Additions[0]
	alike := own.Amount == other.Amount && own.Weighted == other.Weighted && own.To.Short == other.To.Short
	overtakes := slices.ContainsFunc(all[b.Lead.Number:l.Number], func(earlier *ir.Link) bool { return earlier.To == l.To })
	return l.From == b.Lead.From && alike && !overtakes
}

// bundles returns that of each link, or nil. A small network has none, since its batches have several trials.
func (s *Settings) bundles() []*Bundle {
	links := s.Model.Links
	byLink := make([]*Bundle, len(links))
	if slices.Max(s.Sizes) < batchLanes {
		return byLink
	}
	var all []*Bundle
	for _, l := range links {
		if !s.mayBundle(l) {
			continue
		}
		k := slices.IndexFunc(all, func(b *Bundle) bool { return b.takes(l, links) })
		if k < 0 {
			k = len(all)
			all = append(all, &Bundle{Lead: l})
		}
		b := all[k]
		b.Links = append(b.Links, l)
		slices.SortFunc(b.Links, func(x, y *ir.Link) int { return int(x.To.Domain - y.To.Domain) })
		byLink[l.Number] = b
	}
	return byLink
}

// wireBundle connects each of a bundle's links, and then stores their synapses together.
func (n *Network) wireBundle(b *Bundle, wirerOf func(*ir.Link) *wirer, crew network.Crew) (*Wiring, error) {
	s := n.settings
	wirers := make([]*wirer, len(b.Links))
	parts := make([]*network.Synapses, len(b.Links))
	for k, l := range b.Links {
		var err error
		wirers[k] = wirerOf(l)
		if parts[k], err = wirers[k].connect(); err != nil {
			return nil, err
		}
	}
	count := 0
	for _, spans := range n.Slices {
		targets := b.targetsAmong(spans)
		window := s.window(b, targets)
		slice := Slice{network.RoomFor(parts, targets, window.Hi-window.Lo), window.Lo}
		if b.Lead.Stored != nil {
			slice.Weights = network.NewWeights(slice.Len())
		}
		slice.Mix()
		b.Slices = append(b.Slices, slice)
		count += slice.Len()
	}
	err := crew.Each(parts[0].Sources, float64(count), func() func(lo, hi int) error {
		p := &packer{slices: b.Slices}
		for k, w := range wirers {
			p.parts = append(p.parts, w.part(parts[k]))
			p.offsets = append(p.offsets, s.SheetOffset(int(w.link.To.Domain)))
		}
		for k, slice := range b.Slices {
			p.sorters = append(p.sorters, slice.Sorter())
			p.spans = append(p.spans, b.targetsAmong(n.Slices[k]))
		}
		return eachSource(p.pack)
	})
	out := &Wiring{Synapses: b.Slices[0].Synapses, Bundle: b}
	for _, slice := range b.Slices {
		out.Delay = max(out.Delay, slice.LongestDelay())
	}
	return out, err
}

// targetsAmong returns each link's, of some spans by domain.
func (b *Bundle) targetsAmong(spans []team.Span) (targets []team.Span) {
	for _, l := range b.Links {
		targets = append(targets, spans[l.To.Domain])
	}
	return targets
}

// A packer puts the synapses of a bundle's links into its slices. It serves one goroutine.
type packer struct {
	parts   []*part
	offsets []int // by part: of its targets in the sheet
	slices  []Slice
	sorters []*network.Sorter // by slice
	spans   [][]team.Span     // by slice and part: the targets

	// Of the source and the slice in hand.
	targets, steps []int32
	weights        []float64
}

func (p *packer) pack(j int) error {
	for _, part := range p.parts {
		if err := part.evaluate(j); err != nil {
			return err
		}
	}
	for slice, sorter := range p.sorters {
		p.targets = p.targets[:0]
		p.steps = p.steps[:0]
		p.weights = p.weights[:0]
		for k, part := range p.parts {
			first, _ := part.synapses.Range(j)
			own := part.synapses.Onto(j, p.spans[slice][k])
			p.targets = part.synapses.AppendTargets(p.targets, own.Lo, own.Hi, int32(p.offsets[k]-p.slices[slice].Offset))
			p.steps = append(p.steps, part.steps[own.Lo-first:own.Hi-first]...)
			if part.weight != nil {
				p.weights = append(p.weights, part.weights[own.Lo-first:own.Hi-first]...)
			}
		}
		sorter.Sort(j, p.targets, p.steps, p.weights)
	}
	return nil
}
