package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"linger/internal/spec"
)

// Past these counts in one data area, a layer becomes a picture.
const (
	mostVertices = 12_000
	mostDots     = 600
	mostSpikes   = 4_000
)

// A frame is a data area with its axes.
type frame struct {
	box
	x, y       *axis
	resolution float64
}

func (f frame) across(place float64) float64 { return f.left + f.x.fraction(place)*f.width() }
func (f frame) up(place float64) float64     { return f.bottom - f.y.fraction(place)*f.height() }
func (f frame) at(x, y float64) vg.Point     { return pt(f.across(x), f.up(y)) }

// level is up, kept within the frame. What has no place, such as zero on a log axis, is at the bottom.
func (f frame) level(place float64) float64 {
	return min(max(orElse(f.up(place), f.bottom), f.top), f.bottom)
}

func (f frame) clipper() *draw.Canvas {
	return &draw.Canvas{Rectangle: vg.Rectangle{Min: pt(f.left-0.01, f.top-0.01), Max: pt(f.right+0.01, f.bottom+0.01)}}
}

// clip returns the parts of a line that are within the frame.
func (f frame) clip(points []vg.Point) [][]vg.Point {
	if !slices.ContainsFunc(points, func(q vg.Point) bool { return !f.holds(q) }) {
		return [][]vg.Point{points}
	}
	const far = 1e7 // cuts between more distant points would be lost to rounding
	for k, q := range points {
		points[k] = vg.Point{X: min(max(q.X, -far), far), Y: min(max(q.Y, -far), far)}
	}
	return slices.DeleteFunc(f.clipper().ClipLinesXY(points), func(part []vg.Point) bool { return len(part) < 2 })
}

func (p *panel) drawMarks(s *scene, f frame, facet int) {
	for _, l := range p.layers { // under all other marks
		switch l.Kind {
		case spec.Heatmap:
			p.drawHeatmap(s, f, l, l.series[facet])
		case spec.Line:
			l.drawBands(s, f, l.series[facet])
		}
	}
	p.drawShade(s, f, facet)
	slots := p.barSlots(facet)
	swell := p.swellHidden(f, facet, slots)
	for k, l := range p.layers {
		switch all := l.series[facet]; l.Kind {
		case spec.Line:
			l.drawLines(s, f, all, swell)
		case spec.Scatter, spec.Raster:
			l.drawPoints(s, f, all, slots, swell)
		case spec.Arrows:
			l.drawArrows(s, f, all)
		case spec.Bar:
			l.drawBars(s, f, all, k, slots)
		case spec.Histogram:
			l.drawHistogram(s, f, all, len(all) > 1 || len(p.layers) > 1)
		}
	}
	reference := pen{grey, 0.7, []float64{3, 2.5}}
	for _, x := range p.x.placesOf(p.x.Marks) {
		if p.x.shows(x) {
			s.stroke(reference, segment(f.across(x), f.bottom, f.across(x), f.top))
		}
	}
	for _, y := range p.y.placesOf(p.y.Marks) {
		if p.y.shows(y) {
			s.stroke(reference, segment(f.left, f.up(y), f.right, f.up(y)))
		}
	}
}

// isPlaced is false for a row with a null or a NaN, at which a line breaks.
func (l *layer) isPlaced(row int32) bool { return !math.IsNaN(l.x[row] + l.y[row]) }

// unbroken calls visit with each stretch of rows for which ok holds.
func unbroken(rows []int32, ok func(int32) bool, visit func([]int32)) {
	from := 0
	for k := 0; k <= len(rows); k++ {
		if k == len(rows) || !ok(rows[k]) {
			if k > from {
				visit(rows[from:k])
			}
			from = k + 1
		}
	}
}

// trace returns the line through some rows. Of those that follow each other
// within one column of pixels it keeps the first, lowest, highest and last, which
// draws the same line (Jugel et al. 2014, "M4").
func (f frame) trace(rows []int32, x, y []float64) []vg.Point {
	var points []vg.Point
	strip := func(k int) float64 { return math.Floor(f.across(x[rows[k]]) * f.resolution) }
	for first := 0; first < len(rows); {
		last, low, high := first, first, first
		for here := strip(first); last+1 < len(rows) && strip(last+1) == here; {
			last++
			if y[rows[last]] < y[rows[low]] {
				low = last
			} else if y[rows[last]] > y[rows[high]] {
				high = last
			}
		}
		for _, k := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			points = append(points, f.at(x[rows[k]], y[rows[k]]))
		}
		first = last + 1
	}
	return points
}

func (l *layer) drawBands(s *scene, f frame, all []series) {
	if l.low == nil {
		return
	}
	low := l.low
	if f.y.Log { // a band that reaches zero runs off the bottom
		low = slices.Clone(low)
		for k, x := range l.role("low").values {
			if x <= 0 {
				low[k] = min(f.y.from, f.y.to)
			}
		}
	}
	for _, one := range all {
		unbroken(one.rows, func(k int32) bool { return !math.IsNaN(l.x[k] + low[k] + l.high[k]) }, func(rows []int32) {
			back := f.trace(rows, l.x, low)
			slices.Reverse(back)
			if band := f.clipper().ClipPolygonXY(append(f.trace(rows, l.x, l.high), back...)); len(band) > 2 {
				s.fill(faded(one.color, 0.22), band)
			}
		})
	}
}

func (l *layer) drawLines(s *scene, f frame, all []series, swell swelling) {
	strokes := make([]stroke, len(all))
	lone := make([][]vg.Point, len(all)) // points between two gaps
	looks, vertices := map[look]bool{}, 0
	for k, one := range all {
		looks[l.lookOf(one)] = true
		unbroken(one.rows, l.isPlaced, func(rows []int32) {
			points := f.trace(rows, l.x, l.y)
			vertices += len(points)
			if len(points) > 1 {
				strokes[k].lines = append(strokes[k].lines, f.clip(points)...)
			} else if f.holds(points[0]) {
				lone[k] = append(lone[k], points[0])
				vertices += dotSides
			}
		})
	}
	width, opacity := lineWidth, 1.0
	if alike := float64(len(all)) / float64(max(1, len(looks))); alike > 3 {
		width = 0.6
		opacity = min(0.8, max(0.12, 2.5/math.Sqrt(alike)))
	} else if len(all) > 12 || vertices > 1000*len(all) {
		width = 0.8
	}
	isCrowd := vertices > mostVertices && (len(all) > len(distinct) || vertices > 4*mostVertices)
	if isCrowd && l.dash == nil && l.Width == 0 { // a picture's lines are all alike
		canvas := s.picture(f.box)
		for k, one := range all {
			for _, points := range strokes[k].lines {
				canvas.line(points, faded(one.color, opacity))
			}
			for _, q := range lone[k] {
				canvas.disc(q, 0.6, one.color)
			}
		}
		return
	}
	for k, one := range all {
		extra := swell[l.lookOf(one)]
		p := linePen(faded(one.color, opacity), l.widthOr(s, width), one.dashes)
		p.width += extra
		s.stroke(p, strokes[k].lines...)
		s.dots(one.color, "", max(1.3, p.width/2+0.7), lone[k]...)
	}
}

const dotSides = 16

func (s *scene) dots(c color.NRGBA, style string, radius float64, centres ...vg.Point) {
	rings := make([][]vg.Point, len(centres))
	for k, centre := range centres {
		for side := range dotSides + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(side) / dotSides)
			rings[k] = append(rings[k], centre.Add(pt(radius*cos, radius*sin)))
		}
	}
	if style == "open" {
		s.stroke(pen{color: c, width: 0.8}, rings...)
	} else {
		s.fill(c, rings...)
	}
}

// centre is where a row's point lies.
func (l *layer) centre(f frame, slots slots, one series, row int32) vg.Point {
	x, _ := slots.place(l.x[row], slot{-1, one.class}, 0.8)
	return f.at(x, l.y[row])
}

func (l *layer) drawPoints(s *scene, f frame, all []series, slots slots, swell swelling) {
	n := 0
	for _, one := range all {
		for _, row := range one.rows {
			if f.holds(l.centre(f, slots, one, row)) {
				n++
			}
		}
	}
	radius := l.widthOr(s, min(dotWidth, max(1.2, 44/math.Sqrt(float64(n))))) / 2
	half := min(4, max(0.5, 0.4*f.height()/math.Abs(f.y.to-f.y.from))) // of a spike's height
	var canvas picture
	opacity := 1.0
	if l.Kind == spec.Raster && n > mostSpikes || l.Kind == spec.Scatter && n > mostDots {
		// Marks fade as they crowd, so that density still shows.
		canvas = s.picture(f.box)
		area := math.Pi * radius * radius
		if l.Kind == spec.Raster {
			area = 2 * half / f.resolution
		}
		opacity = min(0.85, max(0.01, 0.7*f.width()*f.height()/(float64(n)*area)))
	}
	for _, one := range all {
		var centres []vg.Point
		var lines [][]vg.Point
		for _, row := range one.rows {
			q := l.centre(f, slots, one, row)
			x, y := float64(q.X), float64(q.Y)
			switch {
			case !f.holds(q):
				continue
			case canvas.image != nil && l.Kind == spec.Raster:
				canvas.dash(q, half, faded(one.color, opacity))
			case canvas.image != nil:
				canvas.disc(q, radius, faded(one.color, opacity))
			case l.Kind == spec.Raster:
				lines = append(lines, segment(x, max(y-half, f.top), x, min(y+half, f.bottom)))
			default:
				centres = append(centres, q)
			}
			if bar := l.errorBar(f, x, row, 1.5); canvas.image == nil {
				lines = append(lines, bar...)
			} else if bar != nil {
				canvas.line(bar[0], faded(one.color, opacity/2))
			}
		}
		stem := pen{color: one.color, width: 0.7}
		if l.Kind == spec.Raster {
			stem.width = l.widthOr(s, stem.width)
		}
		s.stroke(stem, lines...)
		s.dots(one.color, l.Style, radius+swell[l.lookOf(one)]/2, centres...)
	}
}

// errorBar returns the stem of a row's error bar, and the caps that are within the frame.
func (l *layer) errorBar(f frame, x float64, row int32, halfCap float64) [][]vg.Point {
	if l.low == nil || math.IsNaN(l.high[row]) || math.IsNaN(l.low[row]) && !f.y.Log {
		return nil
	}
	lines := [][]vg.Point{segment(x, f.level(l.low[row]), x, f.level(l.high[row]))}
	for _, end := range []float64{l.low[row], l.high[row]} {
		if f.y.shows(end) {
			lines = append(lines, segment(x-halfCap, f.up(end), x+halfCap, f.up(end)))
		}
	}
	return lines
}
