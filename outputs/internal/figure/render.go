package figure

import (
	"bytes"
	"math"
	"regexp"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"linger/outputs/internal/typeset"
)

// A painter puts shapes on one of gonum's canvases, whose y runs upward.
type painter struct {
	vg.Canvas
	height, scale float64
}

func (s *scene) paint(c vg.Canvas) {
	p := painter{c, s.height, s.scale}
	fill{white, [][]vg.Point{box{0, 0, s.width, s.height}.corners()}}.paint(p)
	for _, shape := range s.shapes {
		shape.paint(p)
	}
}

// size is that of the page, in points.
func (s *scene) size() (width, height vg.Length) {
	return vg.Length(s.width * s.scale), vg.Length(s.height * s.scale)
}

// length gives a length in points, rounded to keep the files short.
func (p painter) length(units float64) vg.Length {
	return vg.Length(math.Round(units*p.scale*100) / 100)
}

func (p painter) at(q vg.Point) vg.Point {
	return vg.Point{X: p.length(float64(q.X)), Y: p.length(p.height - float64(q.Y))}
}

func (s stroke) paint(p painter) {
	var path vg.Path
	for _, points := range s.lines {
		path.Move(p.at(points[0]))
		for k := 1; k < len(points); k++ {
			// The canvases offer only mitred joins, which would draw a sharp peak higher than it is.
			if k > 1 && s.dashes == nil && points[k].Sub(points[k-1]).Dot(points[k-1].Sub(points[k-2])) < 0 {
				path.Move(p.at(points[k-1]))
			}
			path.Line(p.at(points[k]))
		}
	}
	p.SetColor(s.color)
	p.SetLineWidth(p.length(s.width))
	var dashes []vg.Length
	for _, dash := range s.dashes {
		dashes = append(dashes, p.length(dash))
	}
	p.SetLineDash(dashes, 0)
	p.Stroke(path)
}

func (f fill) paint(p painter) {
	var path vg.Path
	for _, points := range f.polygons {
		path.Move(p.at(points[0]))
		for _, q := range points[1:] {
			path.Line(p.at(q))
		}
		path.Close()
	}
	p.SetColor(f.color)
	p.Fill(path)
}

func (l label) paint(p painter) {
	p.SetColor(ink)
	p.Push()
	defer p.Pop()
	p.Translate(p.at(pt(l.x, l.y)))
	if l.upright {
		p.Rotate(math.Pi / 2)
	}
	for _, r := range l.Runs {
		face := font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: p.length(r.Size)}, Face: r.Font()}
		if r.Bold {
			face.Font.Weight = xfont.WeightBold
		}
		p.FillString(face, vg.Point{X: p.length(r.X), Y: p.length(r.Rise)}, r.Text)
	}
}

func (i picture) paint(p painter) {
	p.SetColor(white) // PDF would apply the last colour's opacity
	p.DrawImage(vg.Rectangle{Min: p.at(pt(i.left, i.bottom)), Max: p.at(pt(i.right, i.top))}, i.image)
}

func fillOutline(c vg.Canvas, face font.Face, at vg.Point, text string) {
	path := typeset.Style{Size: float64(face.Font.Size), Bold: face.Font.Weight == xfont.WeightBold}.Outline(text)
	if len(path) == 0 {
		return
	}
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Fill(path)
}

var svgFamily = regexp.MustCompile(`style="font-family:[^;"]*`)

// svg keeps text as text, in whichever font of the same widths the reader has.
func (s *scene) svg() ([]byte, error) {
	c := vgsvg.New(s.size())
	s.paint(c)
	var out bytes.Buffer
	_, err := c.WriteTo(&out)
	text := svgFamily.ReplaceAllLiteral(out.Bytes(), []byte(`style="font-family:Arial,'Liberation Sans',Helvetica,'DejaVu Sans',sans-serif`))
	return bytes.ReplaceAll(text, []byte(`href="data:image/jpg;`), []byte(`href="data:image/png;`)), err
}
