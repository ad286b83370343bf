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
	title, letter string
	layers        []*layer
	x, y          *axis
	facets        []string // their titles; one empty title where there are none

	colorBar    *axis // nil unless colour is continuous
	ramp        ramp
	classes     classes // of discrete colours
	classColors ramp
	legendTitle string
	legend      []entry

	geometry
}

// A layer holds a place on each axis for each row.
type layer struct {
	spec.Layer
	data            *table.Table
	x, y, low, high []float64
	shade           []float64 // places on the colour bar
	class           []int32   // of colour
	color           color.NRGBA
	series          [][]series // of each facet
	xEdges, yEdges  grid       // of a heat map
	bins            []float64  // edges, of a histogram
	barWidth        float64
}

// A series is the rows of one colour, facet and group.
type series struct {
	rows    []int32
	class   int
	color   color.NRGBA
	heights []float64 // of a histogram
}

var needed = map[string][]string{
	spec.Line: {"x", "y"}, spec.Scatter: {"x", "y"}, spec.Raster: {"x", "y"}, spec.Bar: {"x", "y"},
	spec.Heatmap: {"x", "y", "value"}, spec.Histogram: {"x"},
}

func newPanel(from spec.Panel, tables []*table.Table, key colorKey) (*panel, error) {
	if len(tables) != len(from.Layers) || slices.Contains(tables, nil) {
		return nil, errors.New("a layer has no data")
	}
	p := &panel{title: from.Title, x: newAxis(from.X), y: newAxis(from.Y)}
	for k, t := range tables {
		l := &layer{Layer: from.Layers[k], data: t}
		l.Kind = cmp.Or(l.Kind, spec.Line)
		if needed[l.Kind] == nil {
			return nil, fmt.Errorf("unknown kind %q", l.Kind)
		}
		for _, name := range needed[l.Kind] {
			if role(t, name) == nil {
				return nil, fmt.Errorf("a %s needs %s", l.Kind, name)
			}
		}
		p.layers = append(p.layers, l)
	}
	p.placeRows()
	p.chooseColors(from.Color, key)
	p.splitSeries()
	p.settleAxes()
	return p, nil
}

func (p *panel) has(kinds ...string) bool {
	return slices.ContainsFunc(p.layers, func(l *layer) bool { return slices.Contains(kinds, l.Kind) })
}

func (p *panel) placeRows() {
	const fewBars = 12
	for _, l := range p.layers {
		x := role(l.data, "x")
		p.x.adopt(x.Field)
		switch {
		case l.Kind != spec.Histogram:
			p.y.adopt(role(l.data, "y").Field)
		case l.Density:
			p.y.adopt(p.x.densityField())
		default:
			p.y.adopt(table.Field{Name: "count", Kind: table.Int})
		}
		if len(p.layers) == 1 && l.Kind == spec.Bar && len(p.x.Marks)+len(p.x.Limits) == 0 && len(x.levels()) <= fewBars {
			p.x.useCategories()
		}
	}
	for _, l := range p.layers {
		l.x = p.x.places(role(l.data, "x"))
		if l.Kind == spec.Histogram {
			continue
		}
		l.y = p.y.places(role(l.data, "y"))
		if low, high := role(l.data, "low"), role(l.data, "high"); low != nil && high != nil {
			l.low, l.high = p.y.placesOf(low.values), p.y.placesOf(high.values)
		}
	}
}

// splitSeries sorts each layer's rows into facets and series. A layer without
// a facet of its own shows in all of them.
func (p *panel) splitSeries() {
	var facets classes
	facetOf := make([][]int32, len(p.layers))
	for k, l := range p.layers {
		if c := role(l.data, "facet"); c != nil {
			facetOf[k] = facets.assign(c, func(x float64) string {
				if c.Kind == table.Text {
					return c.format(x)
				}
				return c.title() + " = " + c.format(x)
			})
		}
	}
	p.facets = facets.names
	if len(p.facets) == 0 {
		p.facets = []string{""}
	} else if n := len(p.facets); n > maxFacets {
		p.facets = p.facets[:maxFacets]
		p.title = fmt.Sprintf("%s (the first %d of %d facets)", p.title, maxFacets, n)
	}
	for k, l := range p.layers {
		p.split(l, facetOf[k])
	}
}

func (p *panel) split(l *layer, facetOf []int32) {
	type key struct {
		facet, class int32
		shade, group uint64
	}
	l.series = make([][]series, len(p.facets))
	group, index := role(l.data, "group"), map[key]int{}
	last, at := key{facet: -1}, 0
	for row := range l.x {
		var k key
		if facetOf != nil {
			k.facet = facetOf[row]
		}
		if l.class != nil && l.Kind != spec.Heatmap {
			k.class = l.class[row]
		}
		if k.facet < 0 || k.facet >= maxFacets || k.class < 0 {
			continue
		}
		if l.shade != nil && l.Kind != spec.Heatmap {
			k.shade = math.Float64bits(l.shade[row])
			if l.Kind != spec.Line { // points need no more series than the eye has colours
				k.shade = math.Float64bits(math.Round(64 * p.colorBar.fraction(l.shade[row])))
			}
		}
		if group != nil && l.Kind == spec.Line {
			k.group = math.Float64bits(group.values[row])
		}
		if k != last {
			var known bool
			at, known = index[k]
			if !known {
				at = len(l.series[k.facet])
				index[k] = at
				l.series[k.facet] = append(l.series[k.facet], series{class: int(k.class), color: p.colorOf(l, row)})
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

func (p *panel) settleAxes() {
	for _, l := range p.layers {
		switch l.Kind {
		case spec.Histogram:
			p.countBins(l)
			continue
		case spec.Heatmap:
			l.xEdges, l.yEdges = newGrid(l.x), newGrid(l.y)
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
		window := append(p.x.placesOf(p.x.Limits), math.NaN(), math.NaN())
		for row, x := range l.x {
			if math.IsNaN(x) || math.IsNaN(l.y[row]) || p.x.category == nil && window[0] < window[1] && (x < window[0] || x > window[1]) {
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
	if standing && p.y.Log {
		p.y.cover(p.y.least - 0.3)
	} else if standing {
		p.y.cover(0)
	}
	xSpare, ySpare := 0.0, 0.05
	switch {
	case p.has(spec.Heatmap):
		ySpare = 0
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
