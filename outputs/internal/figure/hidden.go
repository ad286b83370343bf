package figure

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
)

// A look is what tells some of a panel's marks from the others.
type look struct {
	layer *layer
	color color.NRGBA
	dash  int32
}

func (l *layer) lookOf(one series) look {
	k := look{layer: l, color: one.color}
	if l.dash != nil {
		k.dash = l.dash[one.rows[0]]
	}
	return k
}

// A swelling holds the width that marks gain, so that they show around those that lie on them.
type swelling map[look]float64

// A footprint is the cells, of a unit a side, that marks of one look pass through.
type footprint struct {
	look
	dashes []float64
	cells  map[image.Point]bool
}

// swellHidden widens the lines and dots that later ones would hide. It leaves
// crowds alone, whose marks cannot be told apart in any case.
func (p *panel) swellHidden(f frame, facet int, slots slots) swelling {
	const mostSeries, rim = 24, 1.7
	swell := swelling{}
	for _, kind := range []string{spec.Line, spec.Scatter} {
		var prints []*footprint
		for _, l := range p.layers {
			if l.Kind == kind && l.tone == nil && len(l.series[facet]) <= mostSeries {
				prints = append(prints, l.footprints(f, facet, slots)...)
			}
		}
		for k, under := range slices.Backward(prints) {
			for _, over := range prints[k+1:] {
				if under.layer.Width == 0 && over.hides(under) {
					swell[under.look] = max(swell[under.look], swell[over.look]+rim)
				}
			}
		}
	}
	swell.limit(4 * rim)
	return swell
}

// limit narrows all rims alike, where so many marks coincide that the lowest would be a blot.
func (s swelling) limit(most float64) {
	widest := most
	for _, extra := range s {
		widest = max(widest, extra)
	}
	for k := range s {
		s[k] *= most / widest
	}
}

func (l *layer) footprints(f frame, facet int, slots slots) (prints []*footprint) {
	if l.Kind == spec.Scatter && len(l.x) > mostDots*len(l.series) {
		return nil
	}
	for _, one := range l.series[facet] {
		k := slices.IndexFunc(prints, func(o *footprint) bool { return o.look == l.lookOf(one) })
		if k < 0 {
			k = len(prints)
			prints = append(prints, &footprint{l.lookOf(one), one.dashes, map[image.Point]bool{}})
		}
		if l.Kind == spec.Scatter {
			for _, row := range one.rows {
				if q := l.centre(f, slots, one, row); f.holds(q) {
					prints[k].cells[cellOf(q)] = true
				}
			}
			continue
		}
		unbroken(one.rows, l.isPlaced, func(rows []int32) {
			for _, part := range f.clip(f.trace(rows, l.x, l.y)) {
				prints[k].follow(part)
			}
		})
	}
	return prints
}

func cellOf(q vg.Point) image.Point { return image.Pt(int(q.X), int(q.Y)) }

func (p *footprint) follow(points []vg.Point) {
	p.cells[cellOf(points[0])] = true
	for k := 1; k < len(points); k++ {
		along := points[k].Sub(points[k-1])
		steps := math.Ceil(norm2(along))
		for step := 1.0; step <= steps; step++ {
			p.cells[cellOf(points[k-1].Add(along.Scale(vg.Length(step/steps))))] = true
		}
	}
}

// hides reports whether nearly all of another footprint lies under this one or right beside it.
func (p *footprint) hides(under *footprint) bool {
	const nearlyAll = 0.85
	showsThrough := p.dashes != nil && !slices.Equal(p.dashes, under.dashes) || p.layer.Style == "open" && under.layer.Style != "open"
	if showsThrough || p.color == under.color || len(under.cells) == 0 {
		return false
	}
	covered := 0
	for cell := range under.cells {
		if p.cells[cell] || p.cells[cell.Add(image.Pt(0, 1))] || p.cells[cell.Sub(image.Pt(0, 1))] {
			covered++
		}
	}
	return float64(covered) >= nearlyAll*float64(len(under.cells))
}
