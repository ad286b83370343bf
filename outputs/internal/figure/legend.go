package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"linger/internal/spec"
)

// An entry is one key of a legend.
type entry struct {
	text        string
	color       color.NRGBA
	kind, style string // of the mark; no kind means no mark
}

// colorColumn returns the column that colours a layer, or nil.
func (l *layer) colorColumn() *column {
	if l.Kind == spec.Heatmap {
		return role(l.data, "value")
	}
	return role(l.data, "color")
}

// chooseColors gives numbers with many values the colour bar, and all else
// colours of their own in the legend.
func (p *panel) chooseColors(scale spec.Scale, key colorKey) {
	var plain, classed []*layer
	for _, l := range p.layers {
		switch c := l.colorColumn(); {
		case c == nil:
			plain = append(plain, l)
		case !worded(c.Field) && (l.Kind == spec.Heatmap || !p.has(spec.Heatmap) && len(c.levels()) > len(distinct)):
			if p.colorBar == nil {
				p.colorBar = newAxis(scale)
			}
			p.colorBar.adopt(c.Field)
			l.shade = p.colorBar.placesOf(c.values)
			p.colorBar.cover(l.shade...)
		default:
			classed = append(classed, l)
		}
	}
	var firstUse []*layer // of each class
	for _, l := range classed {
		c := l.colorColumn()
		if p.colorBar != nil && !p.has(spec.Heatmap) && !worded(c.Field) && c.title() == p.colorBar.names[0] {
			l.shade = p.colorBar.placesOf(c.values)
			p.colorBar.cover(l.shade...)
			continue
		}
		l.class = p.classes.assign(c, c.format)
		for len(firstUse) < len(p.classes.names) {
			firstUse = append(firstUse, l)
		}
		if p.colorBar == nil {
			p.legendTitle = cmp.Or(p.legendTitle, scale.Label)
		}
		p.legendTitle = cmp.Or(p.legendTitle, c.Label)
	}
	p.settleColorBar()
	if len(firstUse) > 0 {
		p.classColors = key.colors(firstUse[0].colorColumn().title(), p.classes.names)
	}

	const mostEntries = 20
	n := len(firstUse)
	for k, l := range firstUse[:min(n, mostEntries)] {
		p.legend = append(p.legend, entry{p.classes.names[k], p.classColors[k], l.Kind, ""})
		if l.Label == "" {
			p.legend[k].style = l.Style
		}
	}
	if n > mostEntries {
		p.legend = append(p.legend, entry{text: fmt.Sprintf("and %d more", n-mostEntries)})
	}
	p.nameLayers(plain)
}

// nameLayers colours the layers that have no colour column, and adds each
// layer that has a name to the legend.
func (p *panel) nameLayers(plain []*layer) {
	free := distinct
	switch n := len(p.classes.names); {
	case p.has(spec.Heatmap):
		free = ramp{ink, distinct[1], distinct[4], grey}
	case p.colorBar != nil, n > 0 && n < 7:
		free = slices.Concat(ramp{ink}, distinct[1:6], ramp{grey})
		free = slices.DeleteFunc(free, func(c color.NRGBA) bool { return slices.Contains(p.classColors, c) })
	case n > 0:
		free = ramp{rgb(0x555555), rgb(0x882255)}
	}
	for _, l := range p.layers {
		name := l.Label
		if k := slices.Index(plain, l); k < 0 {
			l.color = rgb(0x555555)
		} else {
			l.color = free[k%len(free)]
			if y := role(l.data, "y"); y != nil && len(p.y.names) > 1 && !p.has(spec.Heatmap) {
				name = cmp.Or(name, y.title())
			}
		}
		if name != "" && l.Kind != spec.Heatmap {
			p.legend = append(p.legend, entry{name, l.color, l.Kind, l.Style})
		}
	}
}

func (p *panel) settleColorBar() {
	bar := p.colorBar
	if bar == nil {
		return
	}
	bar.settle(0, false)
	p.ramp = viridis
	// A slight undershoot, as of a noisy rate, is no reason to centre on zero.
	straddles := !bar.Log && min(-bar.from, bar.to) > 0.05*max(-bar.from, bar.to)
	switch {
	case !p.has(spec.Heatmap):
		p.ramp = viridis[:len(viridis)-1] // its yellow is lost on white
	case straddles:
		p.ramp = diverging
	}
}

// shadeColor returns the colour of a place on the colour bar. The diverging
// ramp has its middle at zero, and the same slope on both sides.
func (p *panel) shadeColor(place float64) color.NRGBA {
	bar := p.colorBar
	switch {
	case math.IsNaN(place):
		return grey
	case &p.ramp[0] == &diverging[0]:
		return p.ramp.at(0.5 + 0.5*min(max(place, bar.from), bar.to)/max(-bar.from, bar.to))
	}
	return p.ramp.at(bar.fraction(place))
}

func (p *panel) colorOf(l *layer, row int) color.NRGBA {
	switch {
	case l.shade != nil:
		return p.shadeColor(l.shade[row])
	case l.class != nil && l.class[row] >= 0:
		return p.classColors[l.class[row]]
	}
	return l.color
}

// drawLegend flows the entries into rows of some width, and returns their height.
func (p *panel) drawLegend(s *scene, left, top, width float64) float64 {
	const key, gap, rowHeight = 15, 9, 11
	if len(p.legend) == 0 {
		return 0
	}
	entries := p.legend
	if p.legendTitle != "" && len(p.classes.names) > 0 {
		entries = append([]entry{{text: p.legendTitle + ":"}}, entries...)
	}
	x, y := 0.0, top+rowHeight/2.0
	for _, e := range entries {
		indent := key + 3.0
		if e.kind == "" {
			indent = 0
		}
		text := tickStyle.shorten(e.text, width-indent)
		if x > 0 && x+indent+text.width > width {
			x, y = 0, y+rowHeight
		}
		switch at := left + x; e.kind {
		case "":
		case spec.Line:
			s.stroke(linePen(e.color, e.style), segment(at, y, at+key, y))
		case spec.Scatter:
			s.dots(e.color, e.style, 2.2, pt(at+key-4, y))
		case spec.Raster:
			s.stroke(pen{color: e.color, width: 1.5}, segment(at+key-3, y-3.5, at+key-3, y+3.5))
		default:
			s.fill(e.color, box{at + 4, y - 3.5, at + key, y + 3.5}.corners())
		}
		s.text(text, left+x+indent, y, alignLeft)
		x += indent + text.width + gap
	}
	return y + rowHeight/2.0 - top + 2
}
