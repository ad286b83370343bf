package figure

import (
	"cmp"
	"math"
	"slices"

	"linger/internal/spec"
	"linger/outputs/internal/typeset"
)

// A page puts the panels on a grid in reading order. A panel takes one slot
// for each facet, and the data areas of a row or a column line up.
type page struct {
	spec.Figure
	panels []*panel

	scene         scene // its size and scale, without shapes
	margin        float64
	title, source typeset.Paragraph
	columns       int
	rows          [][]*panel
}

const (
	rowGap     = 10
	mostAcross = 12
)

func newPage(fig spec.Figure, panels []*panel) *page {
	g := &page{Figure: fig, panels: panels}
	if g.Width > 0 {
		g.fitSize()
	} else {
		g.chooseSize()
	}
	return g
}

// chooseSize gives the panels a size that reads well on a screen, and lets the page follow.
func (g *page) chooseSize() {
	const screenDPI = 180
	g.arrange(cmp.Or(g.Columns, g.usualColumns()))
	slot, height := 230.0, 140.0
	switch g.columns {
	case 1:
		slot, height = 400, 210
	case 2:
		slot, height = 280, 160
	}
	// Large text takes from the data areas up to a point, and then the page grows.
	scale := cmp.Or(g.FontSize, typeset.Body.Size) / typeset.Body.Size
	shrink := min(scale, 1.5)
	g.margin = 10
	g.scene = scene{width: float64(g.columns)*slot/shrink + 2*g.margin, scale: scale, dpi: screenDPI}
	g.scene.height = math.Ceil(g.measure(height/shrink)/2) * 2
}

// askedFontSize is that of a page with a size.
func (g *page) askedFontSize() float64 { return cmp.Or(g.FontSize, 8) }

// fitSize fills a page of a given size. Where the text leaves no room for data, all is made smaller.
func (g *page) fitSize() {
	const printDPI, smallest = 300, 0.01
	g.margin = 4
	choices := []int{g.Columns}
	if g.Columns == 0 {
		choices = g.roomiestColumns()
	}
	for scale := g.askedFontSize() / typeset.Body.Size; ; scale *= 0.93 {
		g.scene = scene{width: g.Width / scale, height: g.Height / scale, scale: scale, dpi: printDPI}
		for _, columns := range choices {
			g.arrange(columns)
			if g.fill() || scale < smallest {
				return
			}
		}
	}
}

// fill makes the data areas as high as the page allows, and reports whether they are large enough to read.
func (g *page) fill() bool {
	const leastHeight, leastWidth = 28, 30
	height := g.scene.height / float64(g.areaRows())
	for height >= leastHeight {
		// Text wraps anew at each height, so one step may not be enough.
		excess := g.measure(height) - g.scene.height
		if excess <= 0 {
			break
		}
		height -= max(0.25, excess/float64(g.areaRows())/2)
	}
	for _, p := range g.panels {
		if p.areaWidth < leastWidth {
			return false
		}
	}
	return height >= leastHeight
}

// slots counts the data areas of all panels, and of the one with most.
func (g *page) slots() (all, most int) {
	for _, p := range g.panels {
		all += len(p.facets)
		most = max(most, len(p.facets))
	}
	return all, most
}

func (g *page) usualColumns() int {
	switch slots, most := g.slots(); {
	case most == 5:
		return 5
	case most == 4 && slots > 4, most == 8, slots > 12 && most != 3:
		return 4
	case most < 3 && slots == 4, most == 4, most == 2 && slots <= 8:
		return 2
	}
	return 3
}

// roomiestColumns returns the three numbers that leave room for the largest slots of a pleasant shape, the best first.
func (g *page) roomiestColumns() (choices []int) {
	const shape = 1.15 // width over height
	room := map[int]float64{}
	for columns := 1; columns <= mostAcross; columns++ {
		g.arrange(columns)
		room[columns] = min(g.Width/float64(g.columns)/shape, g.Height/float64(max(1, g.areaRows())))
		choices = append(choices, columns)
	}
	slices.SortStableFunc(choices, func(a, b int) int { return cmp.Compare(room[b], room[a]) })
	return choices[:3]
}

// arrange gives each panel its row and its slots.
func (g *page) arrange(columns int) {
	slots, _ := g.slots()
	g.columns = max(1, min(columns, slots, mostAcross))
	g.rows = nil
	next := g.columns
	for _, p := range g.panels {
		p.across = min(len(p.facets), g.columns)
		if next+p.across > g.columns {
			g.rows = append(g.rows, nil)
			next = 0
		}
		p.column = next
		g.rows[len(g.rows)-1] = append(g.rows[len(g.rows)-1], p)
		next += p.across
	}
}

// areaRows counts the data areas that lie one under another.
func (g *page) areaRows() (count int) {
	for _, row := range g.rows {
		most := 0
		for _, p := range row {
			most = max(most, p.facetRows())
		}
		count += most
	}
	return count
}

func (g *page) innerWidth() float64 { return g.scene.width - 2*g.margin }
func (g *page) slotWidth() float64  { return g.innerWidth() / float64(g.columns) }

// headHeight is the room that the title and the source take.
func (g *page) headHeight() float64 {
	if height := g.title.Height() + g.source.Height(); height > 0 {
		return height + 7
	}
	return 0
}

// measure lays the page out with data areas of some height, and returns the height of it all.
func (g *page) measure(areaHeight float64) float64 {
	if !g.Untitled {
		g.title = typeset.Strong.Wrap(g.Title, g.innerWidth(), 4)
		g.source = typeset.Body.Wrap(g.Source, g.innerWidth(), 4)
	}
	for _, p := range g.panels {
		p.width = float64(p.across) * g.slotWidth()
		p.height = areaHeight
		p.measureSides()
	}
	g.alignColumns()
	height := 2*g.margin + g.headHeight() - rowGap
	for _, row := range g.rows {
		top := 0.0
		for _, p := range row {
			p.measureEnds()
			top = max(top, p.top)
		}
		for _, p := range row {
			p.top = top
		}
		height += heightOf(row) + rowGap
	}
	return height
}

// alignColumns lines up the left edges of data areas, but not with one whose long labels would waste the others' room.
func (g *page) alignColumns() {
	const mostWasted = 22
	lefts := make([]float64, len(g.panels))
	for k, p := range g.panels {
		for _, other := range g.panels {
			if other.column == p.column && other.left <= p.left+mostWasted {
				lefts[k] = max(lefts[k], other.left)
			}
		}
	}
	for k, p := range g.panels {
		p.left = lefts[k]
	}
}

func heightOf(row []*panel) (height float64) {
	for _, p := range row {
		height = max(height, p.wholeHeight())
	}
	return height
}

func (g *page) draw() *scene {
	s := g.scene
	s.paragraph(g.title, g.margin, g.margin, alignLeft)
	s.paragraph(g.source, g.margin, g.margin+g.title.Height(), alignLeft)
	y := g.margin + g.headHeight()
	for _, row := range g.rows {
		for _, p := range row {
			p.draw(&s, g.margin+float64(p.column)*g.slotWidth(), y)
		}
		y += heightOf(row) + rowGap
	}
	return &s
}
