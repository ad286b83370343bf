package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"regexp"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A painter puts shapes on one of gonum's canvases, whose y runs upward.
type painter struct {
	vg.Canvas
	height float64
}

func (s *scene) paint(c vg.Canvas) {
	p := painter{c, s.height}
	fill{white, [][]vg.Point{box{0, 0, s.width, s.height}.corners()}}.paint(p)
	for _, shape := range s.shapes {
		shape.paint(p)
	}
}

// at flips a point, and rounds it to keep the files short.
func (p painter) at(q vg.Point) vg.Point {
	return pt(math.Round(float64(q.X)*100)/100, math.Round((p.height-float64(q.Y))*100)/100)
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
	p.SetLineWidth(vg.Length(s.width))
	p.SetLineDash(s.dashes, 0)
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
	for _, r := range l.runs {
		face := font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(r.size)}, Face: fonts()[r.bold]}
		if r.bold {
			face.Font.Weight = xfont.WeightBold
		}
		p.FillString(face, pt(r.x, r.rise), r.text)
	}
}

func (i picture) paint(p painter) {
	p.SetColor(white) // PDF would apply the last colour's opacity
	p.DrawImage(vg.Rectangle{Min: p.at(pt(i.left, i.bottom)), Max: p.at(pt(i.right, i.top))}, i.image)
}

func fillOutline(c vg.Canvas, face font.Face, at vg.Point, text string) {
	path := style{float64(face.Font.Size), face.Font.Weight == xfont.WeightBold}.outline(text)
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
	c := vgsvg.New(vg.Length(s.width), vg.Length(s.height))
	s.paint(c)
	var out bytes.Buffer
	_, err := c.WriteTo(&out)
	text := svgFamily.ReplaceAllLiteral(out.Bytes(), []byte(`style="font-family:Arial,'Liberation Sans',Helvetica,sans-serif`))
	return bytes.ReplaceAll(text, []byte(`href="data:image/jpg;`), []byte(`href="data:image/png;`)), err
}

// pdfCanvas draws text as outlines, since vgpdf garbles all but ASCII.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	fillOutline(c, face, at, text)
}

// SetColor hands over the channels as they are: vgpdf does not undo the multiplication by alpha.
func (c pdfCanvas) SetColor(to color.Color) {
	straight, _ := color.NRGBAModel.Convert(to).(color.NRGBA)
	c.Canvas.SetColor(color.RGBA(straight))
}

// DrawImage turns the image over, since vgpdf draws it upside down.
func (c pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: r.Min.X, Y: r.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(vg.Rectangle{Max: r.Size()}, img)
}

func (s *scene) pdf() ([]byte, error) {
	c := vgpdf.New(vg.Length(s.width), vg.Length(s.height))
	s.paint(pdfCanvas{c})
	var out bytes.Buffer
	_, err := c.WriteTo(&out)
	return out.Bytes(), err
}

// pngCanvas avoids the slow paths of vgimg.
type pngCanvas struct{ *vgimg.Canvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	fillOutline(c, face, at, text)
}

// DrawImage copies the pixels, which already have the canvas's size.
func (c pngCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	_, height := c.Size()
	corner := image.Pt(pixels(float64(r.Min.X)), pixels(float64(height-r.Max.Y)))
	draw.Draw(c.Image(), img.Bounds().Add(corner), img, image.Point{}, draw.Over)
}

// Stroke takes a path in pieces: the rasteriser is quadratic in the times that it crosses a row.
func (c pngCanvas) Stroke(path vg.Path) {
	const piece = 64
	from := 0
	for k, part := range path {
		if part.Type == vg.MoveComp && k-from >= piece {
			c.Canvas.Stroke(path[from:k])
			from = k
		}
	}
	c.Canvas.Stroke(path[from:])
}

func (s *scene) png() ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(s.width), vg.Length(s.height)), vgimg.UseDPI(72*resolution))
	s.paint(pngCanvas{c})
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(&out, c.Image())
	return out.Bytes(), err
}
