package figure

import (
	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
)

// geometry is where a panel's parts go.
type geometry struct {
	column, across int     // the first slot, and the facets in a row
	width, height  float64 // of the whole panel, and of one data area

	left, right, top, bottom float64 // around the data areas
	areaWidth, gap           float64 // of one data area, and between two

	xTicks, yTicks, barTicks []tick
	turned                   bool
	heading                  paragraph
	xTitle, yTitle, barTitle paragraph
	facetTitles              []paragraph
	facetHeight              float64
}

const (
	tickLength = 3
	tickRoom   = tickLength + 2 // from an axis to its labels
	barGap     = 8
	barWidth   = 8
	letterRoom = 20
	gutter     = 8 // kept clear before the next panel
)

var axisPen = pen{color: ink, width: 0.6}

// measureSides finds the room that is needed left and right of the data.
func (p *panel) measureSides() {
	p.yTicks, _ = p.y.ticks(p.height, false)
	p.yTitle = labelStyle.wrap(p.y.title(), p.height, 3)
	labels, _ := extent(p.yTicks)
	p.left = max(letterRoom, p.yTitle.height()+3+labels+tickRoom)
	p.right = gutter
	if p.colorBar != nil {
		p.barTicks, _ = p.colorBar.ticks(p.height, false)
		p.barTitle = labelStyle.wrap(p.colorBar.title(), p.height, 3)
		labels, _ := extent(p.barTicks)
		p.right += barGap + barWidth + tickRoom + labels + 3 + p.barTitle.height()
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
				needed = max(needed, t.label.width()/2-min(f, 1-f)*p.areaWidth)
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
	p.xTitle = labelStyle.wrap(p.x.title(), p.areaWidth, 3)
	p.bottom = tickRoom + height + 1 + p.xTitle.height()

	for _, name := range p.facets {
		title := labelStyle.wrap(name, p.areaWidth, 2)
		p.facetTitles, p.facetHeight = append(p.facetTitles, title), max(p.facetHeight, title.height())
	}
	p.heading = titleStyle.wrap(p.title, p.headWidth(), 4)
	p.top = p.heading.height() + 2 + p.drawLegend(&scene{}, 0, 0, p.headWidth()) + p.facetHeight + 3
	if p.letter != "" {
		p.top = max(p.top, letterStyle.size*leading+5)
	}
}

func (p *panel) headWidth() float64 { return p.width - p.left - gutter }

// draw adds the panel with its corner at x, y, and returns where it ends.
func (p *panel) draw(s *scene, x, y float64) (bottom float64) {
	if p.letter != "" {
		s.paragraph(paragraph{letterStyle.set(p.letter)}, x, y-1.5, alignLeft)
	}
	s.paragraph(p.heading, x+p.left, y, alignLeft)
	legend := p.drawLegend(&scene{}, 0, 0, p.headWidth())
	p.drawLegend(s, x+p.left, y+p.top-3-p.facetHeight-legend, p.headWidth())

	pitch := p.height + p.bottom + p.facetHeight + 8
	if len(p.facets)%p.across == 0 { // only the last row has a title under it
		pitch -= p.xTitle.height()
	}
	for k := range p.facets {
		left := x + p.left + float64(k%p.across)*(p.areaWidth+p.gap)
		top := y + p.top + float64(k/p.across)*pitch
		f := frame{box{left, top, left + p.areaWidth, top + p.height}.snapped(), p.x, p.y}
		s.paragraph(p.facetTitles[k], left+p.areaWidth/2, top-2-p.facetTitles[k].height(), alignCentre)
		p.drawMarks(s, f, k)
		p.drawAxes(s, f, k%p.across == 0)
		if k+p.across >= len(p.facets) {
			s.paragraph(p.xTitle, left+p.areaWidth/2, f.bottom+p.bottom-p.xTitle.height(), alignCentre)
		}
		if k%p.across == 0 {
			labels, _ := extent(p.yTicks)
			s.uprightParagraph(p.yTitle, left-tickRoom-labels-3-p.yTitle.height(), top+p.height/2)
		}
		if k == p.across-1 && p.colorBar != nil {
			p.drawColorBar(s, box{f.right + barGap, f.top, f.right + barGap + barWidth, f.bottom}.snapped())
		}
		bottom = f.bottom + p.bottom
	}
	return bottom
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
			s.uprightText(l, x-t.label.height()/2+(float64(k)+0.5)*l.size*leading, f.bottom+tickRoom, alignRight)
		}
	}
	for _, t := range p.yTicks {
		y := f.up(t.place)
		lines = append(lines, segment(f.left, y, f.left-t.length(), y))
		if labelY {
			s.paragraph(t.label, f.left-tickRoom, y-t.label.height()/2, alignRight)
		}
	}
	s.stroke(axisPen, lines...)
}

func (p *panel) drawColorBar(s *scene, b box) {
	bar, img := p.colorBar, s.picture(b).image
	for y, n := 0, img.Rect.Dy(); y < n; y++ {
		c := p.shadeColor(bar.to - (bar.to-bar.from)*(float64(y)+0.5)/float64(n))
		for x := range img.Rect.Dx() {
			img.SetNRGBA(x, y, c)
		}
	}
	lines := [][]vg.Point{closed(b.corners())}
	for _, t := range p.barTicks {
		y := b.bottom - bar.fraction(t.place)*b.height()
		lines = append(lines, segment(b.right, y, b.right+t.length(), y))
		s.paragraph(t.label, b.right+tickRoom, y-t.label.height()/2, alignLeft)
	}
	s.stroke(axisPen, lines...)
	labels, _ := extent(p.barTicks)
	s.uprightParagraph(p.barTitle, b.right+tickRoom+labels+3, b.top+b.height()/2)
}

func closed(polygon []vg.Point) []vg.Point { return append(polygon, polygon[0]) }
