// Package figure draws finished tables as SVG, PNG and PDF.
//
// A figure is laid out once, as a scene of plain shapes, which gonum's canvases
// then render. Every text is measured before it is placed, and legends get room
// of their own, so nothing overlaps. Lines are thinned to what the eye can see
// and crowds of marks become one image, so a file's size does not follow its rows.
package figure

import (
	"errors"
	"fmt"
	"math"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
	"linger/internal/table"
)

// Images is a figure in each format.
type Images struct{ SVG, PNG, PDF []byte }

// Draw draws a figure. layers[p][l] holds the rows of layer l of panel p, in
// SI, with columns named by role as spec.Layer describes.
func Draw(fig spec.Figure, layers [][]*table.Table) (Images, error) {
	s, err := compose(fig, layers)
	if err != nil {
		return Images{}, err
	}
	var images Images
	var group errgroup.Group
	group.Go(func() (err error) { images.PNG, err = s.png(); return err })
	group.Go(func() (err error) { images.PDF, err = s.pdf(); return err })
	group.Go(func() (err error) { images.SVG, err = s.svg(); return err })
	err = group.Wait()
	return images, err
}

const margin = 10 // around the figure, in points as all lengths are

// compose puts the panels on a grid in reading order. A panel takes one slot
// for each facet, and the data areas of a row or a column line up.
func compose(fig spec.Figure, layers [][]*table.Table) (*scene, error) {
	if len(layers) != len(fig.Panels) {
		return nil, errors.New("the figure's panels and their data differ in number")
	}
	panels := make([]*panel, len(layers))
	key := newColorKey(layers)
	for k, p := range fig.Panels {
		var err error
		if panels[k], err = newPanel(p, layers[k], key); err != nil {
			return nil, fmt.Errorf("panel %s: %w", letter(k), err)
		}
		if len(panels) > 1 {
			panels[k].letter = letter(k)
		}
	}
	columns := gridColumns(fig.Columns, panels)
	slot, height := 230.0, 140.0
	switch columns {
	case 1:
		slot, height = 400, 210
	case 2:
		slot, height = 280, 160
	}

	var rows [][]*panel
	lefts := make([]float64, columns)
	next := columns
	for _, p := range panels {
		p.across = min(len(p.facets), columns)
		if next+p.across > columns {
			rows = append(rows, nil)
			next = 0
		}
		p.column = next
		p.width = float64(p.across) * slot
		p.height = height
		p.measureSides()
		lefts[next] = max(lefts[next], p.left)
		rows[len(rows)-1] = append(rows[len(rows)-1], p)
		next += p.across
	}

	s := &scene{width: float64(columns)*slot + 2*margin}
	y := float64(margin)
	if title := headline.wrap(fig.Title, s.width-2*margin, 4); len(title) > 0 {
		s.paragraph(title, margin, y, alignLeft)
		y += title.height() + 8
	}
	for _, row := range rows {
		top := 0.0
		for _, p := range row {
			p.left = lefts[p.column]
			p.measureEnds()
			top = max(top, p.top)
		}
		bottom := y
		for _, p := range row {
			p.top = top
			bottom = max(bottom, p.draw(s, margin+float64(p.column)*slot, y))
		}
		y = bottom + 12
	}
	s.height = math.Ceil(y/2) * 2 // a whole number of pixels
	return s, nil
}

func gridColumns(asked int, panels []*panel) int {
	const widest = 12
	slots, most := 0, 0
	for _, p := range panels {
		slots = slots + len(p.facets)
		most = max(most, len(p.facets))
	}
	switch {
	case asked > 0:
		return max(1, min(asked, slots, widest))
	case most == 5:
		return 5
	case most == 4 && slots > 4, most == 8, slots > 12 && most != 3:
		return 4
	case most < 3 && slots == 4, most == 4, most == 2 && slots <= 8:
		return 2
	}
	return max(1, min(slots, 3))
}

// letter names the panels A to Z, then AA and so on.
func letter(k int) string {
	name := string(rune('A' + k%26))
	if k >= 26 {
		return letter(k/26-1) + name
	}
	return name
}

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }
