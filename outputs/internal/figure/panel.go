package figure

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"linger/internal/spec"
	"linger/internal/table"
)

// maxFacets bounds a panel; past it the title says how many are left out.
const maxFacets = 48

// A panel is layers with their places worked out, and the scales that they share.
type panel struct {
	spec.Panel
	layers []*layer
	x, y   *axis

	letter       string
	facetLetters []string
	facets       []string // their titles; one empty title where there are none
	facetClasses classes

	colorBar     *axis // nil unless colour is continuous
	ramp         ramp
	colorClasses classes // of discrete colours
	classColors  ramp
	dashClasses  classes
	legend       []section

	geometry
}

// A layer holds a place on each axis for each row.
type layer struct {
	spec.Layer
	data            *table.Table
	labels          []spec.Label
	x, y, low, high []float64
	tone            []float64   // places on the colour bar
	class, dash     []int32     // of colour, and of dashes
	color           color.NRGBA // of rows that have neither tone nor class
	classColors     ramp        // the panel's, but for those that the layer chooses
	series          [][]series  // of each facet
	xEdges, yEdges  grid        // of a heat map
	bins            []float64   // edges, of a histogram
	barWidth        float64
}

// A series is the rows of one colour, facet, dash and group.
type series struct {
	rows    []int32
	class   int
	color   color.NRGBA
	dashes  []float64
	heights []float64 // of a histogram
}

var needed = map[string][]string{
	spec.Line: {"x", "y"}, spec.Scatter: {"x", "y"}, spec.Raster: {"x", "y"}, spec.Bar: {"x", "y"},
	spec.Heatmap: {"x", "y", "value"}, spec.Histogram: {"x"}, spec.Arrows: {"x", "y", "dx", "dy"},
}

func newPanel(from spec.Panel, tables []*table.Table) (*panel, error) {
	if len(tables) != len(from.Layers) || slices.Contains(tables, nil) {
		return nil, errors.New("a layer has no data")
	}
	p := &panel{Panel: from, x: newAxis(from.X), y: newAxis(from.Y)}
	for k, t := range tables {
		l := &layer{Layer: from.Layers[k], data: t, labels: from.Labels}
		l.Kind = cmp.Or(l.Kind, spec.Line)
		if needed[l.Kind] == nil {
			return nil, fmt.Errorf("unknown kind %q", l.Kind)
		}
		for _, name := range needed[l.Kind] {
			if l.role(name) == nil {
				return nil, fmt.Errorf("a %s needs %s", l.Kind, name)
			}
		}
		l.adoptNamedColors()
		p.layers = append(p.layers, l)
	}
	return p, nil
}

// settle works out all that does not depend on the panel's size.
func (p *panel) settle(key colorKey) {
	p.placeRows()
	p.chooseColors(key)
	p.splitSeries()
	p.settleAxes()
	p.legend = p.sections()
}

func (p *panel) has(kinds ...string) bool {
	return slices.ContainsFunc(p.layers, func(l *layer) bool { return slices.Contains(kinds, l.Kind) })
}

func (p *panel) placeRows() {
	const fewBars = 12
	for _, l := range p.layers {
		x := l.role("x")
		p.x.adopt(x)
		switch {
		case l.Kind != spec.Histogram:
			p.y.adopt(l.role("y"))
		case l.Density:
			p.y.adopt(&column{Field: p.x.densityField()})
		default:
			p.y.adopt(&column{Field: table.Field{Name: "count", Kind: table.Int}})
		}
		if len(p.layers) == 1 && l.Kind == spec.Bar && len(p.x.Marks)+len(p.x.Limits) == 0 && len(x.levels()) <= fewBars {
			p.x.useCategories()
		}
	}
	for _, l := range p.layers {
		l.x = p.x.places(l.role("x"))
		if l.Kind == spec.Histogram {
			continue
		}
		l.y = p.y.places(l.role("y"))
		if low, high := l.role("low"), l.role("high"); low != nil && high != nil {
			l.low = p.y.placesOf(low.values)
			l.high = p.y.placesOf(high.values)
		}
	}
}

// splitSeries sorts each layer's rows into facets and series. A layer without
// a facet of its own shows in all of them.
func (p *panel) splitSeries() {
	facetOf := make([][]int32, len(p.layers))
	for k, l := range p.layers {
		if c := l.role("facet"); c != nil {
			facetOf[k] = p.facetClasses.assign(l, c)
		}
		if c := l.role("dash"); c != nil {
			l.dash = p.dashClasses.assign(l, c)
		}
	}
	for _, facet := range p.facetClasses.all {
		p.facets = append(p.facets, facet.column.heading(facet.value))
	}
	if len(p.facets) == 0 {
		p.facets = []string{""}
	} else if n := len(p.facets); n > maxFacets {
		p.facets = p.facets[:maxFacets]
		p.Title = fmt.Sprintf("%s (the first %d of %d facets)", p.Title, maxFacets, n)
	}
	for k, l := range p.layers {
		p.split(l, facetOf[k])
	}
}

// A seriesKey is what the rows of a series share. A class of -1 stands for no value.
type seriesKey struct {
	facet, class, dash int32
	tone, group        uint64
}

func (k seriesKey) isDrawn() bool {
	return k.facet >= 0 && k.facet < maxFacets && k.class >= 0 && k.dash >= 0
}

func (p *panel) split(l *layer, facetOf []int32) {
	l.series = make([][]series, len(p.facets))
	group, index := l.role("group"), map[seriesKey]int{}
	last, at := seriesKey{facet: -1}, 0
	for row := range l.x {
		k := p.looksOf(l, row)
		if facetOf != nil {
			k.facet = facetOf[row]
		}
		if group != nil && l.Kind == spec.Line {
			k.group = math.Float64bits(group.values[row])
		}
		if !k.isDrawn() {
			continue
		}
		if k != last {
			var known bool
			at, known = index[k]
			if !known {
				at = len(l.series[k.facet])
				index[k] = at
				l.series[k.facet] = append(l.series[k.facet], series{class: int(k.class), color: p.colorOf(l, row), dashes: l.dashesOf(row)})
			}
			last = k
		}
		s := &l.series[k.facet][at]
		s.rows = append(s.rows, int32(row))
	}
	if facetOf == nil {
		for f := range l.series {
			l.series[f] = l.series[0]
		}
	}
}

// looksOf returns the part of a row's key that decides its colour and dashes.
func (p *panel) looksOf(l *layer, row int) (k seriesKey) {
	if l.Kind == spec.Heatmap {
		return k
	}
	if l.class != nil {
		k.class = l.class[row]
	}
	if l.dash != nil {
		k.dash = l.dash[row]
	}
	if l.tone != nil {
		k.tone = math.Float64bits(l.tone[row])
		if l.Kind != spec.Line { // points need no more series than the eye has colours
			k.tone = math.Float64bits(math.Round(64 * p.colorBar.fraction(l.tone[row])))
		}
	}
	return k
}

func (p *panel) settleAxes() {
	for _, l := range p.layers {
		switch l.Kind {
		case spec.Histogram:
			p.countBins(l)
			continue
		case spec.Heatmap:
			l.xEdges = newGrid(l.x)
			l.yEdges = newGrid(l.y)
			p.x.cover(l.xEdges.edges...)
			p.y.cover(l.yEdges.edges...)
			continue
		case spec.Bar:
			l.barWidth = 0.8 * newGrid(l.x).narrowest()
			if p.x.category != nil {
				l.barWidth = 0.8
			}
		}
		// Where the file limits x, y follows what can be seen.
		isCutOff := p.x.beyondLimits()
		for row, x := range l.x {
			if math.IsNaN(x) || math.IsNaN(l.y[row]) || isCutOff(x) {
				continue
			}
			p.x.cover(x-l.barWidth/2, x+l.barWidth/2)
			p.y.cover(l.y[row])
			if l.low != nil {
				p.y.cover(l.low[row], l.high[row])
			}
		}
	}
	standing := p.has(spec.Bar, spec.Histogram)
	if standing && !p.y.Log {
		p.y.cover(0)
	} else if standing && p.y.least <= p.y.most {
		p.y.cover(p.y.least - 0.3)
	}
	xSpare, ySpare := 0.0, 0.05
	switch {
	case p.has(spec.Heatmap):
		ySpare = 0
	case p.has(spec.Arrows):
		xSpare = 0.08
		ySpare = 0.08
	case standing || p.has(spec.Scatter):
		xSpare = 0.04
	case p.has(spec.Raster):
		xSpare = 0.01
		ySpare = 0.01
		p.y.cover(p.y.least-p.y.halfRow(), p.y.most+p.y.halfRow())
	}
	p.x.settle(xSpare, false)
	p.y.settle(ySpare, standing)
}

// halfRow is the room that a raster's first and last rows need.
func (a *axis) halfRow() float64 {
	if a.field.Kind == table.Int && !a.Log && a.least <= a.most {
		return 0.5
	}
	return math.NaN()
}
