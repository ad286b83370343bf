package figure

import (
	"math"
	"slices"

	"linger/internal/spec"
)

// A grid gives each distinct place a cell that reaches halfway to its neighbours.
type grid struct {
	cell  map[float64]int
	edges []float64
}

func newGrid(places []float64) grid {
	centres := (&column{values: places}).levels()
	g := grid{cell: make(map[float64]int, len(centres))}
	for k, x := range centres {
		g.cell[x] = k
	}
	switch n := len(centres); n {
	case 0:
	case 1:
		g.edges = []float64{centres[0] - 0.5, centres[0] + 0.5}
	default:
		g.edges = []float64{centres[0] - (centres[1]-centres[0])/2}
		for k := 1; k < n; k++ {
			g.edges = append(g.edges, (centres[k-1]+centres[k])/2)
		}
		g.edges = append(g.edges, centres[n-1]+(centres[n-1]-centres[n-2])/2)
	}
	return g
}

// narrowest returns the least distance between two places, or 1 if there are not two.
func (g grid) narrowest() float64 {
	if len(g.cell) < 2 {
		return 1
	}
	centres := make([]float64, len(g.cell))
	for x, k := range g.cell {
		centres[k] = x
	}
	least := math.Inf(1)
	for k := 1; k < len(centres); k++ {
		least = min(least, centres[k]-centres[k-1])
	}
	return least
}

// onPixels lays the cells on n pixels. It returns the pixel at which each cell
// starts, and for each pixel the start of the cell that covers it; -1 is none.
func (g grid) onPixels(a *axis, n int) (start, owner []int) {
	start = make([]int, len(g.cell))
	owner = make([]int, n)
	for k := range owner {
		owner[k] = -1
	}
	for k := range start {
		one := a.fraction(g.edges[k]) * float64(n)
		other := a.fraction(g.edges[k+1]) * float64(n)
		from, to := min(one, other), max(one, other)
		start[k] = -1
		if to <= 0 || from >= float64(n) {
			continue
		}
		start[k] = min(int(math.Round(max(from, 0))), n-1)
		for pixel := start[k]; pixel < int(math.Round(min(to, float64(n)))); pixel++ {
			owner[pixel] = start[k]
		}
	}
	return start, owner
}

// hasMissingCells reports whether some cell of a heat map has no value.
func (l *layer) hasMissingCells() bool {
	values := l.role("value").values
	for _, all := range l.series {
		filled := map[[2]float64]bool{}
		for _, one := range all {
			for _, row := range one.rows {
				hasTone := l.tone == nil || !math.IsNaN(l.tone[row])
				if hasTone && !math.IsNaN(l.x[row]+l.y[row]+values[row]) {
					filled[[2]float64{l.x[row], l.y[row]}] = true
				}
			}
		}
		if len(all) > 0 && len(filled) < len(l.xEdges.cell)*len(l.yEdges.cell) {
			return true
		}
	}
	return false
}

// drawHeatmap shows the mean of the rows that share a cell or a pixel. A cell
// without a value is grey.
func (p *panel) drawHeatmap(s *scene, f frame, l *layer, all []series) {
	if len(all) == 0 {
		return
	}
	if slices.IndexFunc(p.layers, func(o *layer) bool { return o.Kind == spec.Heatmap }) == slices.Index(p.layers, l) {
		s.fill(masked, f.corners())
	}
	img := s.picture(f.box).image
	width, height := img.Rect.Dx(), img.Rect.Dy()
	xStart, xOwner := l.xEdges.onPixels(f.x, width)
	yStart, yOwner := l.yEdges.onPixels(f.y, height)
	sums := make([]float64, width*height)
	counts := make([]int32, width*height)
	for _, row := range all[0].rows {
		if math.IsNaN(l.x[row] + l.y[row]) {
			continue
		}
		x, y := xStart[l.xEdges.cell[l.x[row]]], yStart[l.yEdges.cell[l.y[row]]]
		switch at := y*width + x; {
		case x < 0 || y < 0:
		case l.tone != nil && !math.IsNaN(l.tone[row]):
			sums[at] += l.tone[row]
			counts[at]++
		case l.class != nil && l.class[row] >= 0:
			sums[at] = float64(l.class[row])
			counts[at] = 1
		}
	}
	for y, top := range yOwner {
		for x, left := range xOwner {
			switch at := top*width + left; {
			case top < 0 || left < 0 || counts[at] == 0:
			case left < x:
				img.SetNRGBA(x, height-1-y, img.NRGBAAt(left, height-1-y))
			case l.tone != nil:
				img.SetNRGBA(x, height-1-y, p.toneColor(sums[at]/float64(counts[at])))
			default:
				img.SetNRGBA(x, height-1-y, l.classColors[int(sums[at])])
			}
		}
	}
}
