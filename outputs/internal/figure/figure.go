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
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/plot/vg"

	"linger/internal/spec"
	"linger/internal/table"
)

// A Drawing is a figure in each format.
type Drawing struct {
	SVG, PNG, PDF []byte
	// Notes tell where it shows less than was asked for.
	Notes []string
}

// Draw draws a figure. layers[p][l] holds the rows of layer l of panel p, in
// SI, with columns named by role as spec.Layer describes.
func Draw(fig spec.Figure, layers [][]*table.Table) (Drawing, error) {
	s, notes, err := compose(fig, layers)
	if err != nil {
		return Drawing{}, err
	}
	d := Drawing{Notes: notes}
	var group errgroup.Group
	render := func(into *[]byte, format func() ([]byte, error)) {
		group.Go(func() (err error) {
			*into, err = format()
			return err
		})
	}
	render(&d.PNG, s.png)
	render(&d.PDF, s.pdf)
	render(&d.SVG, s.svg)
	err = group.Wait()
	return d, err
}

func compose(fig spec.Figure, layers [][]*table.Table) (s *scene, notes []string, err error) {
	panels, err := newPanels(fig, layers)
	if err != nil {
		return nil, nil, err
	}
	page := newPage(fig, panels)
	s = page.draw()
	for _, p := range panels {
		notes = append(notes, p.notes()...)
	}
	return s, slices.Concat(notes, unusedColors(panels), page.notes(), s.notes()), nil
}

func newPanels(fig spec.Figure, layers [][]*table.Table) ([]*panel, error) {
	if len(layers) != len(fig.Panels) {
		return nil, errors.New("the figure's panels and their data differ in number")
	}
	panels := make([]*panel, len(layers))
	for k, from := range fig.Panels {
		from.Labels = slices.Concat(from.Labels, fig.Labels)
		var err error
		panels[k], err = newPanel(from, layers[k])
		if err != nil {
			return nil, fmt.Errorf("panel %s: %w", letter(k), err)
		}
	}
	key := newColorKey(panels)
	for _, p := range panels {
		p.settle(key)
	}
	giveLetters(panels)
	return panels, nil
}

// giveLetters gives each panel that has none the letter of its place, or the next that no other has.
func giveLetters(panels []*panel) {
	var taken []string
	for _, p := range panels {
		taken = append(taken, p.Letters...)
	}
	next := 0
	for _, p := range panels {
		switch {
		case len(p.Letters) == 1:
			p.letter = p.Letters[0]
		case len(p.Letters) > 1:
			p.facetLetters = p.Letters
		case len(panels) > 1:
			for slices.Contains(taken, letter(next)) {
				next++
			}
			p.letter = letter(next)
		}
		next++
	}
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
