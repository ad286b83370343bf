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
	Slices []network.Slice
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

// sheetParts returns where the targets of each of a bundle's links lie in the sheet.
func (s *Settings) sheetParts(b *Bundle) (all []team.Span) {
	for _, l := range b.Links {
		offset := s.SheetOffset(int(l.To.Domain))
		all = append(all, team.Span{Lo: offset, Hi: offset + s.Sizes[l.To.Domain]})
	}
	return all
}

// bundledIndexBytes is the most that the index of one of a bundle's synapses takes.
func (s *Settings) bundledIndexBytes(b *Bundle) int {
	parts := s.sheetParts(b)
	return network.Shape{Targets: parts[len(parts)-1].Hi - parts[0].Lo}.IndexBytes()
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
	var wirers []*wirer
	var links []network.Bundled
	count := 0
	for k, inSheet := range n.settings.sheetParts(b) {
		w := wirerOf(b.Links[k])
		synapses, err := w.connect()
		if err != nil {
			return nil, err
		}
		link := network.Bundled{Synapses: synapses, Offset: inSheet.Lo}
		for _, spans := range n.Slices {
			link.Shares = append(link.Shares, spans[w.link.To.Domain])
		}
		wirers = append(wirers, w)
		links = append(links, link)
		count += synapses.Len()
	}
	b.Slices = network.Slices(links, b.Lead.Stored != nil)
	err := crew.Each(links[0].Sources, float64(count), func() func(lo, hi int) error {
		packer := network.NewPacker(links, b.Slices)
		var parts []*part
		for k, w := range wirers {
			parts = append(parts, w.part(links[k].Synapses))
		}
		return eachSource(func(j int) error {
			for k, p := range parts {
				if err := p.evaluate(j); err != nil {
					return err
				}
				packer.Describe(k, p.steps, p.weights)
			}
			packer.Pack(j)
			return nil
		})
	})
	out := &Wiring{Synapses: b.Slices[0].Synapses, Bundle: b}
	for _, slice := range b.Slices {
		out.Delay = max(out.Delay, slice.LongestDelay())
	}
	return out, err
}
