package figure

import (
	"cmp"
	"math"
	"slices"

	"linger/internal/spec"
)

// A stretch is a part of a data area's width.
type stretch struct{ left, right float64 }

// isIn reports whether a span of a layer belongs to a facet.
func (p *panel) isIn(facet int, l *layer, span spec.Span) bool {
	c := l.role("facet")
	if span.Everywhere || c == nil {
		return true
	}
	k, isShown := p.facetClasses.index[c.identity(span.Facet)]
	return isShown && k == facet
}

// stretches lists the distinct shaded parts of a facet. The briefest are widened until they show.
func (p *panel) stretches(f frame, facet int) []stretch {
	const narrowest = 0.6
	var all []stretch
	for _, l := range p.layers {
		for _, span := range l.Shaded {
			if !p.isIn(facet, l, span) {
				continue
			}
			ends := p.x.placesOf([]float64{span.Start, span.Stop})
			if p.x.Log && span.Start <= 0 {
				ends[0] = min(p.x.from, p.x.to)
			}
			one, other := f.within(ends[0]), f.within(ends[1])
			if math.IsNaN(one+other) || one == other {
				continue
			}
			left := min(one, other, f.right-narrowest)
			all = append(all, stretch{left, max(one, other, left+narrowest)})
		}
	}
	slices.SortFunc(all, func(a, b stretch) int { return cmp.Or(cmp.Compare(a.left, b.left), cmp.Compare(a.right, b.right)) })
	return slices.Compact(all)
}

// drawShade darkens the stretches, and more so where several overlap. Over a
// heat map, whose colours it would falsify, it draws a bar along the top.
func (p *panel) drawShade(s *scene, f frame, facet int) {
	type edge struct {
		x    float64
		step int
	}
	var edges []edge
	for _, part := range p.stretches(f, facet) {
		edges = append(edges, edge{part.left, 1}, edge{part.right, -1})
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.x, b.x) })
	opacities := []float64{0.12, 0.2, 0.27}
	top, bottom := f.top, f.bottom
	if p.has(spec.Heatmap) {
		opacities = []float64{0.6, 0.8, 1}
		top = f.top - 3
		bottom = f.top
	}
	depth := 0
	for k, e := range edges {
		depth += e.step
		if depth > 0 && edges[k+1].x > e.x {
			s.fill(faded(ink, opacities[min(depth, len(opacities))-1]), box{e.x, top, edges[k+1].x, bottom}.corners())
		}
	}
}
