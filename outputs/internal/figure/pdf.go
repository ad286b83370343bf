package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"regexp"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// Without this, the objects of a PDF follow the order of a Go map. vgpdf hides its own document's setting.
func init() { fpdf.SetDefaultCatalogSort(true) }

// pdfCanvas draws text as outlines, since vgpdf garbles all but ASCII.
type pdfCanvas struct {
	*vgpdf.Canvas
	widths map[int]bool // of the images so far
}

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
	padded, size := c.padded(img), r.Size()
	size.X *= vg.Length(padded.Bounds().Dx()) / vg.Length(img.Bounds().Dx())
	c.Canvas.DrawImage(vg.Rectangle{Max: size}, padded)
}

// padded adds clear pixels until no other image is as wide, since fpdf orders images by their width alone.
func (c pdfCanvas) padded(img image.Image) image.Image {
	bounds := img.Bounds()
	for c.widths[bounds.Dx()] {
		bounds.Max.X++
	}
	c.widths[bounds.Dx()] = true
	wider := image.NewNRGBA(bounds)
	draw.Draw(wider, img.Bounds(), img, image.Point{}, draw.Src)
	return wider
}

var pdfDates = regexp.MustCompile(`/(CreationDate|ModDate) \(D:\d+\)`)

// pdf gives equal scenes equal bytes. Spaces take the place of the dates, so that all offsets hold.
func (s *scene) pdf() ([]byte, error) {
	c := vgpdf.New(s.size())
	s.paint(pdfCanvas{c, map[int]bool{}})
	var out bytes.Buffer
	_, err := c.WriteTo(&out)
	blank := func(date []byte) []byte { return bytes.Repeat([]byte(" "), len(date)) }
	return pdfDates.ReplaceAllFunc(out.Bytes(), blank), err
}
