package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/draw"
	"image/png"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// pngCanvas avoids the slow paths of vgimg.
type pngCanvas struct{ *vgimg.Canvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	fillOutline(c, face, at, text)
}

// DrawImage copies the pixels, which already have the canvas's size.
func (c pngCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	_, height := c.Size()
	pixels := func(length vg.Length) int { return int(math.Round(length.Dots(c.DPI()))) }
	corner := image.Pt(pixels(r.Min.X), pixels(height-r.Max.Y))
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
	c := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(s.dpi))
	s.paint(pngCanvas{c})
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if err := encoder.Encode(&out, c.Image()); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes(), s.dpi), nil
}

// withResolution adds the chunk that tells how large a PNG is in print.
func withResolution(file []byte, dpi int) []byte {
	const afterHeader, inMetres = 33, 1
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(float64(dpi)/0.0254)))
	chunk := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-len("pHYs")))
	sum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk))
	return slices.Concat(file[:afterHeader], length, chunk, sum, file[afterHeader:])
}
