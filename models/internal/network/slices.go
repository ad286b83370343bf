package network

import "linger/models/internal/team"

// Bundled is the listed synapses of one link among several of the same sources, whose targets lie in one row: a sheet.
type Bundled struct {
	*Synapses
	Offset int         // of its targets in the sheet
	Shares []team.Span // its targets in each slice
}

// A Slice is the synapses of several links onto one core's targets, with delays of their own.
type Slice struct {
	*Synapses
	Offset int // in the sheet, of the target with the number 0
}

// Slices makes room for the synapses of some links, which are in the order of their offsets. A Packer fills it.
func Slices(links []Bundled, weighted bool) (all []Slice) {
	for slice := range links[0].Shares {
		var window team.Span
		counts := make([]int, links[0].Sources+1)
		for _, l := range links {
			share := l.Shares[slice]
			if share.Empty() {
				continue
			}
			if window.Empty() {
				window.Lo = l.Offset + share.Lo
			}
			window.Hi = l.Offset + share.Hi
			for j := range l.Sources {
				own := l.Onto(j, share)
				counts[j+1] += own.Hi - own.Lo
			}
		}
		s := newListed(Shape{Sources: links[0].Sources, Targets: window.Hi - window.Lo}, counts)
		if weighted {
			s.Weights = NewWeights(s.Len())
		}
		s.Mix()
		all = append(all, Slice{s, window.Lo})
	}
	return all
}

// A Packer puts the synapses of one source after another into their slices. It serves one goroutine, and several may work on different sources.
type Packer struct {
	links   []Bundled
	slices  []Slice
	sorters []*Sorter // by slice
	rows    []row     // by link: those of the source in hand
	packed  row       // and in the slice in hand
	targets []int32   // likewise
}

// A row has the delays of some synapses, and their weights if they have any.
type row struct {
	delays  []int32
	weights []float64
}

// NewPacker returns one.
func NewPacker(links []Bundled, slices []Slice) *Packer {
	p := &Packer{links: links, slices: slices, rows: make([]row, len(links))}
	for _, s := range slices {
		p.sorters = append(p.sorters, s.Sorter())
	}
	return p
}

// Describe lends it the delays and any weights of the next source's synapses in one link.
func (p *Packer) Describe(link int, delays []int32, weights []float64) {
	p.rows[link] = row{delays, weights}
}

// Pack stores a source whose synapses have been described in all links.
func (p *Packer) Pack(j int) {
	for k, slice := range p.slices {
		targets, packed := p.targets[:0], row{p.packed.delays[:0], p.packed.weights[:0]}
		for link, l := range p.links {
			first, _ := l.Range(j)
			own := l.Onto(j, l.Shares[k])
			targets = l.AppendTargets(targets, own.Lo, own.Hi, int32(l.Offset-slice.Offset))
			packed.delays = append(packed.delays, p.rows[link].delays[own.Lo-first:own.Hi-first]...)
			if slice.Weights != nil {
				packed.weights = append(packed.weights, p.rows[link].weights[own.Lo-first:own.Hi-first]...)
			}
		}
		p.sorters[k].Sort(j, targets, packed.delays, packed.weights)
		p.targets = targets
		p.packed = packed
	}
}
