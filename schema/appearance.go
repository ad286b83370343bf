package schema

import (
	"image/color"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"linger/internal/colors"
	"linger/internal/diag"
	"linger/internal/spec"
)

// pointsIn holds the units of a page. They are apart from those of a model, where "in" and "pt" may be names.
var pointsIn = map[string]float64{"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "inch": 72, "pt": 1}

var lengthText = regexp.MustCompile(`^([\d.]+)\s*([a-z]*)$`)

// readLength returns a length on the page in points. A plain number is in the unit implied, which may be none.
func readLength(text, implied string) (length float64, ok bool) {
	parts := lengthText.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, false
	}
	if parts[2] == "" {
		parts[2] = implied
	}
	number, err := strconv.ParseFloat(parts[1], 64)
	factor, isUnit := pointsIn[parts[2]]
	return number * factor, err == nil && isUnit
}

// points is a length on the page, in points unless it has a unit.
func points(least, most float64) form[float64] {
	return form[float64]{func(d *decoder, n *node) float64 {
		length, ok := readLength(n.text, "pt")
		if d.expect(n, scalarNode, "a number of points") && (!ok || length < least || length > most) {
			d.Addf(n.pos, "%s must be from %g to %g points, not %s", d.key.Text, least, most, n.text)
		}
		return length
	}, scalarShape}
}

func readSize(d *decoder, n *node, f *spec.Figure) {
	if !n.is(listNode) || len(n.items) != 2 {
		d.fail(n.pos, "write, for example, [180 mm, 120 mm]", "size must be a list [width, height]")
		return
	}
	f.Width = readSide(d, n.items[0])
	f.Height = readSide(d, n.items[1])
}

func readSide(d *decoder, n *node) float64 {
	const least, most = 20, 600 // mm; the PNG of the largest has 50 million pixels
	length, ok := readLength(n.text, "")
	switch mm := length / pointsIn["mm"]; {
	case !d.expect(n, scalarNode, "two lengths"):
	case !ok:
		d.fail(n.pos, "write a number with mm, cm, in or pt", "%s is not a length on a page", n.text)
	case mm < least-1e-9 || mm > most+1e-9:
		d.Addf(n.pos, "a side of a figure must be from %d to %d mm, not %s", least, most, n.text)
	}
	return length
}

var panelLetter = form[string]{func(d *decoder, n *node) string {
	const longest = 8
	text := prose.read(d, n)
	if utf8.RuneCountInString(text) > longest {
		d.fail(n.pos, "words go in the panel's title", "a letter has at most %d characters, as S2C has 3", longest)
	}
	return text
}, scalarShape}

var colour = form[color.NRGBA]{func(d *decoder, n *node) color.NRGBA {
	c, ok := colors.Parse(n.text)
	if d.expect(n, scalarNode, `a colour, such as black or "#0072b2" with its quotes`) && !ok {
		d.Add(diag.Errorf(n.pos, `%s is neither the name of a colour nor like "#0072b2"`, n.text).Suggest(n.text, colors.Names()))
	}
	return c
}, shape{"type": "string"}}

// anyValue lets a key be any value of a column.
func anyValue(*decoder, spec.Name) {}

var valueColors = named(anyValue, convert(colour, func(c color.NRGBA) spec.ValueColor { return spec.ValueColor{Color: c} }),
	func(v *spec.ValueColor) *spec.Name { return &v.Of })

var layerColors = either(
	convert(valueColors, func(values []spec.ValueColor) spec.Colors { return spec.Colors{Values: values} }),
	convert(colour, func(c color.NRGBA) spec.Colors { return spec.Colors{All: &c} }),
)

const labelsDoc = "A value, or a column's name: the words that stand for it in legends, in the titles of facets and on axes."

var labels = named(anyValue, convert(prose, func(text string) spec.Label { return spec.Label{Text: text} }),
	func(l *spec.Label) *spec.Name { return &l.Of })

var shade = form[spec.Shade]{func(d *decoder, n *node) spec.Shade {
	s := spec.Shade{Pos: n.pos}
	switch {
	case n.is(scalarNode) && n.text == "stimuli":
		s.Stimuli = true
	case !n.is(listNode):
		d.fail(n.pos, "", "shade must be stimuli, or a list of [start, stop]")
	case len(n.items) > 0 && n.items[0].is(scalarNode):
		s.Intervals = [][]spec.Expr{interval(d, n)}
	default:
		for _, item := range n.items {
			s.Intervals = append(s.Intervals, interval(d, item))
		}
	}
	return s
}, shape{"anyOf": []shape{{"const": "stimuli"}, pair.shape, {"type": "array", "items": pair.shape}}}}

func interval(d *decoder, n *node) []spec.Expr {
	if !n.is(listNode) || len(n.items) != 2 {
		d.fail(n.pos, "", "a shaded stretch must be [start, stop]")
		return make([]spec.Expr, 2)
	}
	return expressions.read(d, n)
}
