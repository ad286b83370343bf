package figure

import (
	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
	"linger/outputs/internal/typeset"
)

// geometry is where a panel's parts go.
type geometry struct {
	column, across int     // the first slot, and the facets in a row
	width, height  float64 // of the whole panel, and of one data area

	left, right, top, bottom float64 // around the data areas
	areaWidth, gap           float64 // of one data area, and between two

	xTicks, yTicks, barTicks []tick
	turned                   bool
	heading                  typeset.Paragraph
	xTitle, yTitle, barTitle typeset.Paragraph
	facetTitles              []typeset.Paragraph
	facetHeight              float64
}

const (
	tickLength = 3
	tickRoom   = tickLength + 2 // from an axis to its labels
	barGap     = 8
	barWidth   = 8
	letterGap  = 5 // after a letter
	gutter     = 8 // kept clear before the next panel
)

var axisPen = pen{color: ink, width: 0.6}

// measureSides finds the room that is needed left and right of the data.
func (p *panel) measureSides() {
	p.yTicks, _ = p.y.ticks(p.height, false)
	p.yTitle = typeset.Body.Wrap(p.y.title(), p.height, 3)
	labels, _ := extent(p.yTicks)
	p.left = max(typeset.Strong.Set(p.letter).Width+letterGap, p.yTitle.Height()+3+labels+tickRoom)
	p.right = gutter
	if p.colorBar != nil {
		p.barTicks, _ = p.colorBar.ticks(p.height, false)
		p.barTitle = typeset.Body.Wrap(p.colorBar.title(), p.height, 3)
		labels, _ := extent(p.barTicks)
		p.right += barGap + barWidth + tickRoom + labels + 3 + p.barTitle.Height()
	}
}

// measureEnds divides the width, and finds the room that is needed above and below the data.
func (p *panel) measureEnds() {
	sides := p.right
	overhang := 6.0 // of a tick's label past the end of the axis
	for {
		p.gap = 2*overhang + 4
		p.right = max(sides, gutter+overhang)
		p.areaWidth = max(20, (p.width-p.left-p.right-p.gap*float64(p.across-1))/float64(p.across))
		p.xTicks, p.turned = p.x.ticks(p.areaWidth, true)
		needed := 0.0
		for _, t := range p.xTicks {
			if f := p.x.fraction(t.place); !p.turned {
				needed = max(needed, t.label.Width()/2-min(f, 1-f)*p.areaWidth)
			}
		}
		if needed <= overhang {
			break
		}
		overhang = needed + 1
	}
	width, height := extent(p.xTicks)
	if p.turned {
		height = width
	}
	p.xTitle = typeset.Body.Wrap(p.x.title(), p.areaWidth, 3)
	p.bottom = tickRoom + height + 1 + p.xTitle.Height()

	p.measureFacetTitles()
	p.heading = typeset.Body.Wrap(p.Title, p.headWidth(), 4)
	p.top = p.heading.Height() + 2 + p.legendHeight() + p.facetHeight + 3
	if p.letter != "" {
		p.top = max(p.top, typeset.Strong.Size*typeset.Leading+5)
	}
}

func (p *panel) measureFacetTitles() {
	p.facetTitles = nil
	p.facetHeight = 0
	for k, name := range p.facets {
		title := typeset.Body.Wrap(name, p.areaWidth-p.facetIndent(k), 3)
		p.facetTitles = append(p.facetTitles, title)
		p.facetHeight = max(p.facetHeight, title.Height())
	}
	if p.facetLetters != nil {
		p.facetHeight = max(p.facetHeight, typeset.Strong.Size*typeset.Leading)
	}
}

// facetIndent is the room that a facet's letter takes.
func (p *panel) facetIndent(facet int) float64 {
	if facet >= len(p.facetLetters) {
		return 0
	}
	return typeset.Strong.Set(p.facetLetters[facet]).Width + letterGap
}

func (p *panel) drawFacetTitle(s *scene, facet int, area box) {
	if facet < len(p.facetLetters) {
		letter := typeset.Paragraph{typeset.Strong.Set(p.facetLetters[facet])}
		s.paragraph(letter, area.left, area.top-1.5-letter.Height(), alignLeft)
	}
	title := p.facetTitles[facet]
	middle := max(area.width()/2, p.facetIndent(facet)+title.Width()/2)
	s.paragraph(title, area.left+middle, area.top-2-title.Height(), alignCentre)
}

// facetRows counts the data areas that lie one under another.
func (p *panel) facetRows() int { return (len(p.facets) + p.across - 1) / p.across }

// pitch is the distance from one row of facets to the next.
func (p *panel) pitch() float64 {
	pitch := p.height + p.bottom + p.facetHeight + 8
	if len(p.facets)%p.across == 0 { // only the last row has a title under it
		pitch -= p.xTitle.Height()
	}
	return pitch
}

// wholeHeight is that of the measured panel, with all its text.
func (p *panel) wholeHeight() float64 {
	return p.top + float64(p.facetRows()-1)*p.pitch() + p.height + p.bottom
}

func (p *panel) headWidth() float64 { return p.width - p.left - gutter }

// draw adds the panel with its corner at x, y.
func (p *panel) draw(s *scene, x, y float64) {
	if p.letter != "" {
		s.paragraph(typeset.Paragraph{typeset.Strong.Set(p.letter)}, x, y-1.3, alignLeft)
	}
	s.paragraph(p.heading, x+p.left, y, alignLeft)
	legend := p.legendHeight()
	p.drawLegend(s, x+p.left, y+p.top-3-p.facetHeight-legend, p.headWidth())

	for k := range p.facets {
		left := x + p.left + float64(k%p.across)*(p.areaWidth+p.gap)
		top := y + p.top + float64(k/p.across)*p.pitch()
		f := frame{s.snap(box{left, top, left + p.areaWidth, top + p.height}), p.x, p.y, s.resolution()}
		p.drawFacetTitle(s, k, f.box)
		p.drawMarks(s, f, k)
		p.drawAxes(s, f, k%p.across == 0)
		if k+p.across >= len(p.facets) {
			s.paragraph(p.xTitle, left+p.areaWidth/2, f.bottom+p.bottom-p.xTitle.Height(), alignCentre)
		}
		if k%p.across == 0 {
			labels, _ := extent(p.yTicks)
			s.uprightParagraph(p.yTitle, left-tickRoom-labels-3-p.yTitle.Height(), top+p.height/2)
		}
		if k == p.across-1 && p.colorBar != nil {
			p.drawColorBar(s, s.snap(box{f.right + barGap, f.top, f.right + barGap + barWidth, f.bottom}))
		}
	}
}

func (t tick) length() float64 {
	if t.label == nil {
		return tickLength / 2.0
	}
	return tickLength
}

func (p *panel) drawAxes(s *scene, f frame, labelY bool) {
	lines := [][]vg.Point{{pt(f.left, f.top), pt(f.left, f.bottom), pt(f.right, f.bottom)}}
	if p.has(spec.Heatmap) {
		lines[0] = append(lines[0], pt(f.right, f.top), pt(f.left, f.top))
	}
	for _, t := range p.xTicks {
		x := f.across(t.place)
		lines = append(lines, segment(x, f.bottom, x, f.bottom+t.length()))
		if !p.turned {
			s.paragraph(t.label, x, f.bottom+tickRoom, alignCentre)
			continue
		}
		for k, l := range t.label {
			s.uprightText(l, x-t.label.Height()/2+(float64(k)+0.5)*l.Size*typeset.Leading, f.bottom+tickRoom, alignRight)
		}
	}
	for _, t := range p.yTicks {
		y := f.up(t.place)
		lines = append(lines, segment(f.left, y, f.left-t.length(), y))
		if labelY {
			s.paragraph(t.label, f.left-tickRoom, y-t.label.Height()/2, alignRight)
		}
	}
	s.stroke(axisPen, lines...)
}

func (p *panel) drawColorBar(s *scene, b box) {
	bar, img := p.colorBar, s.picture(b).image
	for y, n := 0, img.Rect.Dy(); y < n; y++ {
		c := p.toneColor(bar.to - (bar.to-bar.from)*(float64(y)+0.5)/float64(n))
		for x := range img.Rect.Dx() {
			img.SetNRGBA(x, y, c)
		}
	}
	lines := [][]vg.Point{closed(b.corners())}
	for _, t := range p.barTicks {
		y := b.bottom - bar.fraction(t.place)*b.height()
		lines = append(lines, segment(b.right, y, b.right+t.length(), y))
		s.paragraph(t.label, b.right+tickRoom, y-t.label.Height()/2, alignLeft)
	}
	s.stroke(axisPen, lines...)
	labels, _ := extent(p.barTicks)
	s.uprightParagraph(p.barTitle, b.right+tickRoom+labels+3, b.top+b.height()/2)
}

func closed(polygon []vg.Point) []vg.Point { return append(polygon, polygon[0]) }
