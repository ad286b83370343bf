package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"

	"linger/outputs/internal/typeset"
)

// A scene is shapes in the order of painting, with y downward from the top.
// Its lengths are in units that follow the size of the text.
type scene struct {
	width, height float64
	scale         float64 // the points in a unit
	dpi           int     // of the PNG, and of pictures within the other formats
	shapes        []shape
}

// resolution is the pixels in a unit.
func (s *scene) resolution() float64 { return float64(s.dpi) / 72 * s.scale }

// A shape is a stroke, a fill, a label or a picture.
type shape interface{ paint(painter) }

// A pen is how lines are drawn.
type pen struct {
	color  color.NRGBA
	width  float64
	dashes []float64
}

type stroke struct {
	pen
	lines [][]vg.Point
}

type fill struct {
	color    color.NRGBA
	polygons [][]vg.Point
}

// A label is a line of text from the start of its baseline; an upright one reads upward.
type label struct {
	typeset.Line
	x, y    float64
	upright bool
}

type picture struct {
	box
	image      *image.NRGBA
	resolution float64
}

// A box is a rectangle.
type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

func (b box) corners() []vg.Point {
	return []vg.Point{pt(b.left, b.top), pt(b.right, b.top), pt(b.right, b.bottom), pt(b.left, b.bottom)}
}

func (b box) holds(p vg.Point) bool {
	const slack = 1e-6
	x, y := float64(p.X), float64(p.Y)
	return x >= b.left-slack && x <= b.right+slack && y >= b.top-slack && y <= b.bottom+slack
}

// snap moves a box's edges onto whole pixels, so that a picture in it stays sharp.
func (s *scene) snap(b box) box {
	snap := func(x float64) float64 { return float64(s.pixels(x)) / s.resolution() }
	return box{snap(b.left), snap(b.top), snap(b.right), snap(b.bottom)}
}

func (s *scene) pixels(length float64) int { return int(math.Round(length * s.resolution())) }

// picture adds a transparent picture that fills a box, and returns it to be drawn on.
func (s *scene) picture(b box) picture {
	p := picture{b, image.NewNRGBA(image.Rect(0, 0, s.pixels(b.width()), s.pixels(b.height()))), s.resolution()}
	s.shapes = append(s.shapes, p)
	return p
}

func (s *scene) stroke(p pen, lines ...[]vg.Point) {
	if len(lines) > 0 {
		s.shapes = append(s.shapes, stroke{p, lines})
	}
}

func (s *scene) fill(c color.NRGBA, polygons ...[]vg.Point) {
	if len(polygons) > 0 {
		s.shapes = append(s.shapes, fill{c, polygons})
	}
}

func segment(x0, y0, x1, y1 float64) []vg.Point { return []vg.Point{pt(x0, y0), pt(x1, y1)} }

// How much of a text's width lies before its anchor.
const (
	alignLeft   = 0
	alignCentre = 0.5
	alignRight  = 1
)

// text adds a line whose digits are centred on the height y.
func (s *scene) text(l typeset.Line, x, y, align float64) {
	s.shapes = append(s.shapes, label{l, x - align*l.Width, y + 0.35*l.Size, false})
}

// uprightText is text turned to read upward.
func (s *scene) uprightText(l typeset.Line, x, y, align float64) {
	s.shapes = append(s.shapes, label{l, x + 0.35*l.Size, y + align*l.Width, true})
}

func (s *scene) paragraph(p typeset.Paragraph, x, top, align float64) {
	for k, l := range p {
		s.text(l, x, top+(float64(k)+0.5)*l.Size*typeset.Leading, align)
	}
}

func (s *scene) uprightParagraph(p typeset.Paragraph, left, middle float64) {
	for k, l := range p {
		s.uprightText(l, left+(float64(k)+0.5)*l.Size*typeset.Leading, middle, alignCentre)
	}
}
