package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
	"linger/internal/table"
)

// A slot is a colour of a layer; a layer of -1 stands for any.
type slot struct{ layer, class int }

// slots lists the bars that stand side by side at each x.
type slots map[float64][]slot

func (p *panel) barSlots(facet int) slots {
	all := slots{}
	for k, l := range p.layers {
		if l.Kind != spec.Bar && (l.Kind != spec.Scatter || p.x.category == nil || p.has(spec.Bar, spec.Line)) {
			continue
		}
		for _, one := range l.series[facet] {
			here := slot{k, one.class}
			if l.Kind == spec.Scatter {
				here.layer = -1
			}
			for _, row := range one.rows {
				if x := l.x[row]; !math.IsNaN(x) && !slices.Contains(all[x], here) {
					all[x] = append(all[x], here)
				}
			}
		}
	}
	return all
}

// place returns the middle and the width of a slot's share of the room around x.
func (s slots) place(x float64, of slot, room float64) (middle, width float64) {
	here := s[x]
	k := slices.IndexFunc(here, func(o slot) bool { return o.class == of.class && (of.layer < 0 || o.layer == of.layer) })
	if k < 0 {
		return x, room
	}
	width = room / float64(len(here))
	return x - room/2 + (float64(k)+0.5)*width, width
}

// base is the height on which bars stand.
func (f frame) base() float64 {
	if f.y.Log {
		return f.bottom
	}
	return f.level(0)
}

func (f frame) within(x float64) float64 { return min(max(f.across(x), f.left), f.right) }

func (l *layer) drawBars(s *scene, f frame, all []series, index int, slots slots) {
	var lines [][]vg.Point
	for _, one := range all {
		var bars [][]vg.Point
		for _, row := range one.rows {
			if math.IsNaN(l.x[row] + l.y[row]) {
				continue
			}
			x, width := slots.place(l.x[row], slot{index, one.class}, l.barWidth)
			bar := box{f.within(x - 0.47*width), f.level(l.y[row]), f.within(x + 0.47*width), f.base()}
			bars = append(bars, bar.corners())
			if f.x.shows(x) {
				lines = append(lines, l.errorBar(f, f.across(x), row, min(3, math.Abs(bar.width())/4))...)
			}
		}
		s.fill(one.color, bars...)
	}
	s.stroke(axisPen, append(lines, segment(f.left, f.base(), f.right, f.base()))...)
}

// densityField describes the height of a histogram of area 1 over this axis.
func (a *axis) densityField() table.Field {
	switch {
	case a.category != nil:
		return table.Field{Name: "fraction"}
	case a.Log:
		return table.Field{Name: "density per decade"}
	}
	return table.Field{Name: "density", Unit: a.field.Unit.Pow(-1)}
}

// binEdges spaces bins evenly over the data, or over the limits of the axis.
func (l *layer) binEdges(on *axis) []float64 {
	const mostBins = 2000
	span := newAxis(on.Scale)
	span.field = on.field
	span.Marks = nil
	span.cover(l.x...)
	if span.least > span.most {
		return nil
	}
	span.settle(0, false)
	from, to := min(span.from, span.to), max(span.from, span.to)
	bins := float64(min(l.Bins, mostBins))
	if bins <= 0 { // Rice's rule, for a series of average size
		count := 0
		for _, all := range l.series {
			count += len(all)
		}
		bins = math.Ceil(min(80, max(5, 2*math.Cbrt(float64(len(l.x))/float64(max(1, count))))))
	}
	width := (to - from) / bins
	whole := !on.Log && !slices.ContainsFunc(l.x, func(x float64) bool { return x-math.Floor(x) > 0 })
	switch {
	case on.category != nil:
		from = -0.5
		width = 1
		bins = float64(len(on.categories))
	case whole && l.Bins <= 0: // every bin gets as many whole numbers as the others
		from = math.Ceil(from) - 0.5
		width = max(1, math.Round(width))
		bins = max(1, math.Ceil((to-from)/width))
	}
	edges := make([]float64, int(bins)+1)
	for k := range edges {
		edges[k] = from + float64(k)*width
	}
	return edges
}

// countBins gives each series its heights, as places on the y axis.
func (p *panel) countBins(l *layer) {
	l.bins = l.binEdges(p.x)
	if l.bins == nil {
		return
	}
	n := len(l.bins) - 1
	width := (l.bins[n] - l.bins[0]) / float64(n)
	p.x.cover(l.bins...)
	for _, all := range l.series {
		for k, one := range all {
			heights, total := make([]float64, n), 0.0
			for _, row := range one.rows {
				if at := (l.x[row] - l.bins[0]) / width; at > -1e-9 && at < float64(n)+1e-9 {
					heights[min(int(at+1e-9), n-1)]++
				}
				if !math.IsNaN(l.x[row]) {
					total++
				}
			}
			if l.Density {
				scale := p.x.densityField().Unit.ToSI(1) / (total * width)
				for bin := range heights {
					heights[bin] *= scale
				}
			}
			all[k].heights = p.y.placesOf(heights)
			p.y.cover(all[k].heights...)
		}
	}
}

func (l *layer) drawHistogram(s *scene, f frame, all []series, overlaid bool) {
	if l.bins == nil {
		return
	}
	opacity := 0.75
	if overlaid {
		opacity = 0.35
	}
	for _, one := range all {
		outline := []vg.Point{pt(f.within(l.bins[0]), f.base())}
		for k, height := range one.heights {
			outline = append(outline, pt(f.within(l.bins[k]), f.level(height)), pt(f.within(l.bins[k+1]), f.level(height)))
		}
		outline = append(outline, pt(f.within(l.bins[len(l.bins)-1]), f.base()))
		s.fill(faded(one.color, opacity), outline)
		s.stroke(pen{color: one.color, width: l.widthOr(s, 0.7)}, outline)
	}
}
