package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"linger/internal/spec"
	"linger/outputs/internal/typeset"
)

// notes tell what a panel leaves out, or cannot do as asked.
func (p *panel) notes() []string {
	notes := p.cuts()
	if letters := len(p.facetLetters); letters > 0 && letters != len(p.facets) {
		notes = append(notes, fmt.Sprintf("there are %d letters for %d facets", letters, len(p.facets)))
	}
	if values := len(p.dashClasses.all); values > len(dashPatterns) {
		notes = append(notes, fmt.Sprintf("dash has %d values, and the dashes repeat after %d", values, len(dashPatterns)))
	}
	name := "the figure"
	if letters := cmp.Or(p.letter, strings.Join(p.facetLetters, ", ")); letters != "" {
		name = "panel " + letters
	}
	for k, text := range notes {
		notes[k] = "in " + name + ", " + text
	}
	return notes
}

// A loss counts the rows that an axis does not show.
type loss struct {
	beyond      int     // its range
	least, most float64 // of their values, in SI
	notPositive int     // on a logarithmic axis
}

// add reports whether the axis loses a value.
func (lost *loss) add(a *axis, value, place float64) bool {
	switch {
	case a.Log && value <= 0:
		lost.notPositive++
	case len(a.Limits) > 0 && !math.IsNaN(place) && !a.shows(place):
		if lost.beyond == 0 {
			lost.least = value
			lost.most = value
		}
		lost.beyond++
		lost.least = min(lost.least, value)
		lost.most = max(lost.most, value)
	default:
		return false
	}
	return true
}

func (lost loss) notes(a *axis, role string, rows int) (notes []string) {
	if lost.beyond > 0 {
		const digits = 3
		c := column{Field: a.field}
		extremes := slices.Compact([]string{c.quantityText(lost.least, digits), c.quantityText(lost.most, digits)})
		notes = append(notes, fmt.Sprintf("%s_range cuts off %d of %d values, at %s", role, lost.beyond, rows, strings.Join(extremes, " to ")))
	}
	if lost.notPositive > 0 {
		notes = append(notes, fmt.Sprintf("%s_log leaves out %d of %d values, which are not above 0", role, lost.notPositive, rows))
	}
	return notes
}

// cuts tells of rows that lie off the axes.
func (p *panel) cuts() []string {
	var xLost, yLost loss
	rows := 0
	for _, l := range p.layers {
		x, y := l.role("x"), l.role("y")
		rows += len(l.x)
		for row := range l.x {
			if !xLost.add(p.x, x.values[row], l.x[row]) && l.y != nil {
				yLost.add(p.y, y.values[row], l.y[row])
			}
		}
	}
	return slices.Concat(xLost.notes(p.x, "x", rows), yLost.notes(p.y, "y", rows))
}

// unusedColors tells of keys under colors that match nothing in the whole figure, as a misspelt one does.
func unusedColors(panels []*panel) (notes []string) {
	var choices []spec.Name
	used := map[string]bool{}
	for _, p := range panels {
		for _, l := range p.layers {
			c := l.colorColumn()
			if c == nil || l.Colors.Values == nil {
				continue
			}
			levels := c.levels()
			for _, choice := range l.Colors.Values {
				choices = append(choices, choice.Of)
				if slices.ContainsFunc(levels, func(x float64) bool { return c.isMeantBy(choice.Of.Text, x) }) {
					used[choice.Of.Text] = true
				}
			}
		}
	}
	for _, key := range choices {
		if !used[key.Text] {
			used[key.Text] = true
			notes = append(notes, fmt.Sprintf("%s: colors names %s, which is not among the values that the figure shows", key.Pos, key.Text))
		}
	}
	return notes
}

func (g *page) notes() []string {
	used := g.scene.scale * typeset.Body.Size
	if g.Width == 0 || used > g.askedFontSize()-1e-9 {
		return nil
	}
	return []string{fmt.Sprintf("the figure's size leaves no room for text of %g pt, so it has %.1f pt; give it more room, or fewer panels", g.askedFontSize(), used)}
}

// notes tell of text that cannot be read in full.
func (s *scene) notes() (notes []string) {
	var lacking []rune
	for _, shape := range s.shapes {
		l, isText := shape.(label)
		if !isText {
			continue
		}
		if note := fmt.Sprintf("the figure has no room for the rest of %q", l.Line); l.Shortened && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
		for _, r := range l.String() {
			if typeset.Lacks(r) && !slices.Contains(lacking, r) {
				lacking = append(lacking, r)
			}
		}
	}
	const mostShortened = 3
	notes = notes[:min(len(notes), mostShortened)]
	if lacking != nil {
		notes = append(notes, fmt.Sprintf("the figure's fonts lack %q, so the PNG and the PDF show empty boxes; the SVG keeps the text", string(lacking)))
	}
	return notes
}
