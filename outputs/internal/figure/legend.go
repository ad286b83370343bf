package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"linger/internal/spec"
	"linger/outputs/internal/typeset"
)

// A section is a part of a legend that starts a row: the values of one column, or the names of layers.
type section struct {
	title   string
	entries []entry
}

// An entry is one key of a legend.
type entry struct {
	text   string
	layer  *layer // whose marks it stands for; nil for text alone
	color  color.NRGBA
	style  string
	dashes []float64
}

func (p *panel) sections() []section {
	all := slices.Concat(p.colorSections(), p.dashSections(), []section{{entries: p.layerEntries()}})
	return slices.DeleteFunc(all, func(s section) bool { return len(s.entries) == 0 })
}

// legendTitle leaves out a title that says nothing: that of several ys, of a stack's tables, or of a formula that picks words.
func (c *column) legendTitle() string {
	saysNothing := c.Label == "" || c.Label == "table" || strings.HasPrefix(c.Label, `"`)
	picksWords := worded(c.Field) && strings.ContainsAny(c.name(), "([")
	if (saysNothing || picksWords) && c.title() == c.name() {
		return ""
	}
	return c.title()
}

// byColumn sorts the entries of some classes into a section for each column.
func byColumn(classes []class, entryOf func(k int) entry) (sections []section) {
	const mostEntries = 20
	for k, c := range classes[:min(len(classes), mostEntries)] {
		title := c.column.legendTitle()
		at := slices.IndexFunc(sections, func(s section) bool { return s.title == title })
		if at < 0 {
			at = len(sections)
			sections = append(sections, section{title: title})
		}
		sections[at].entries = append(sections[at].entries, entryOf(k))
	}
	if more := len(classes) - mostEntries; more > 0 {
		last := &sections[len(sections)-1]
		last.entries = append(last.entries, entry{text: fmt.Sprintf("and %d more", more)})
	}
	return sections
}

// dashesFollowColor reports whether one column picks both, so that one key serves for the two.
func (l *layer) dashesFollowColor() bool {
	return l.class != nil && l.dash != nil && l.colorColumn().name() == l.role("dash").name()
}

func (p *panel) colorSections() []section {
	sections := byColumn(p.colorClasses.all, func(k int) entry {
		c := p.colorClasses.all[k]
		e := entry{text: c.column.format(c.value), layer: c.layer, color: c.layer.classColors[k]}
		if c.layer.dashesFollowColor() {
			e.dashes = dashesOfClass(p.dashClasses.index[c.column.identity(c.value)])
		} else if c.layer.Label == "" { // otherwise the layer's own key shows its style
			e.style = c.layer.Style
			e.dashes = styleDashes[e.style]
		}
		return e
	})
	if len(sections) > 0 && p.colorBar == nil {
		sections[0].title = cmp.Or(p.Color.Label, sections[0].title)
	}
	return sections
}

func (p *panel) dashSections() []section {
	hasOwnKey := func(l *layer) bool { return l.dash != nil && !l.dashesFollowColor() }
	if !slices.ContainsFunc(p.layers, hasOwnKey) {
		return nil
	}
	return byColumn(p.dashClasses.all, func(k int) entry {
		c := p.dashClasses.all[k]
		return entry{text: c.column.format(c.value), layer: c.layer, color: c.layer.color, dashes: dashesOfClass(k)}
	})
}

// layerEntries names the layers that have a label, or that show another y than the rest, and the grey of heat maps.
func (p *panel) layerEntries() (entries []entry) {
	ysDiffer := len(p.y.names) > 1 && !p.has(spec.Heatmap)
	for _, l := range p.layers {
		name := l.Label
		if y := l.role("y"); ysDiffer && y != nil && l.colorColumn() == nil && l.Kind != spec.Arrows {
			name = cmp.Or(name, y.title())
		}
		isTwin := func(e entry) bool {
			return e.text == name && e.color == l.color && e.style == l.Style && e.layer.Kind == l.Kind
		}
		if name != "" && l.Kind != spec.Heatmap && !slices.ContainsFunc(entries, isTwin) {
			entries = append(entries, entry{name, l, l.color, l.Style, styleDashes[l.Style]})
		}
	}
	// Later heat maps lie on the first, and show it where they have no value.
	first := slices.IndexFunc(p.layers, func(l *layer) bool { return l.Kind == spec.Heatmap })
	if first >= 0 && p.layers[first].hasMissingCells() {
		entries = append(entries, entry{text: cmp.Or(p.Missing, "no value"), layer: p.layers[first], color: masked})
	}
	return entries
}

const (
	keyWidth  = 15
	keyIndent = keyWidth + 3
	rowHeight = 11
)

// drawLegend flows the entries into rows of some width, and returns their height.
func (p *panel) drawLegend(s *scene, left, top, width float64) float64 {
	if len(p.legend) == 0 {
		return 0
	}
	y := top
	for _, part := range p.legend {
		y += part.draw(s, left, y, width)
	}
	return y - top + 2
}

func (part section) draw(s *scene, left, top, width float64) (height float64) {
	const gap = 8
	entries := part.entries
	if part.title != "" {
		entries = append([]entry{{text: part.title + ":"}}, entries...)
	}
	x, y := 0.0, 0.0
	for _, e := range entries {
		indent := 0.0
		if e.layer != nil {
			indent = keyIndent
		}
		text := typeset.Body.Wrap(e.text, width-indent, 3)
		if x > 0 && x+indent+text.Width() > width {
			x = 0
			y = height
		}
		if e.layer != nil {
			e.drawKey(s, left+x, top+y+rowHeight/2.0)
		}
		s.paragraph(text, left+x+indent, top+y, alignLeft)
		x += indent + text.Width() + gap
		height = max(height, y+rowHeight, y+text.Height())
	}
	return height
}

func (e entry) drawKey(s *scene, left, y float64) {
	right := left + keyWidth
	width := func(usual float64) float64 { return min(e.layer.widthOr(s, usual), rowHeight-3) }
	switch e.layer.Kind {
	case spec.Line:
		s.stroke(linePen(e.color, width(lineWidth), e.dashes), segment(left, y, right, y))
	case spec.Scatter:
		s.dots(e.color, e.style, width(dotWidth)/2, pt(right-4, y))
	case spec.Raster:
		s.stroke(pen{color: e.color, width: 1.5}, segment(right-3, y-3.5, right-3, y+3.5))
	case spec.Arrows:
		s.arrows(e.color, width(arrowWidth), []arrow{{pt(left+3, y), pt(right, y)}})
	default:
		s.fill(e.color, box{left + 4, y - 3.5, right, y + 3.5}.corners())
	}
}

func (p *panel) legendHeight() float64 { return p.drawLegend(&scene{scale: 1}, 0, 0, p.headWidth()) }
