package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// These marks go straight into a picture's pixels, where there are too many
// of them for a general rasteriser.

func (p picture) pixel(q vg.Point) (x, y float64) {
	return (float64(q.X) - p.left) * p.resolution, (float64(q.Y) - p.top) * p.resolution
}

// blend lays a colour over a pixel, of which it covers some part.
func (p picture) blend(x, y int, c color.NRGBA, cover float64) {
	if cover <= 0 || !image.Pt(x, y).In(p.image.Rect) {
		return
	}
	pixel := p.image.Pix[p.image.PixOffset(x, y):][:4]
	over := float64(c.A) / 255 * min(cover, 1)
	total := over + float64(pixel[3])/255*(1-over)
	share := over / total
	for k, channel := range [3]uint8{c.R, c.G, c.B} {
		pixel[k] = uint8(float64(channel)*share + float64(pixel[k])*(1-share) + 0.5)
	}
	pixel[3] = uint8(255*total + 0.5)
}

func (p picture) disc(centre vg.Point, radius float64, c color.NRGBA) {
	cx, cy := p.pixel(centre)
	r := radius * p.resolution
	for y := int(cy - r); y <= int(cy+r); y++ {
		for x := int(cx - r); x <= int(cx+r); x++ {
			dx, dy := float64(x)+0.5-cx, float64(y)+0.5-cy
			p.blend(x, y, c, r+0.5-math.Sqrt(dx*dx+dy*dy))
		}
	}
}

// dash is an upright mark, one pixel wide.
func (p picture) dash(centre vg.Point, halfHeight float64, c color.NRGBA) {
	cx, cy := p.pixel(centre)
	top, bottom := cy-halfHeight*p.resolution, cy+halfHeight*p.resolution
	for y := math.Floor(top); y < bottom; y++ {
		p.blend(int(cx), int(y), c, min(y+1, bottom)-max(y, top))
	}
}

// line is one pixel wide and smoothed, after Wu (1991).
func (p picture) line(points []vg.Point, c color.NRGBA) {
	for k := 1; k < len(points); k++ {
		u0, v0 := p.pixel(points[k-1])
		u1, v1 := p.pixel(points[k])
		steep := math.Abs(v1-v0) > math.Abs(u1-u0)
		if steep {
			u0, v0 = v0, u0
			u1, v1 = v1, u1
		}
		if u0 > u1 {
			u0, u1 = u1, u0
			v0, v1 = v1, v0
		}
		for u := math.Ceil(u0 - 0.5); u+0.5 < u1; u++ {
			v := v0 + (v1-v0)*(u+0.5-u0)/(u1-u0) - 0.5
			near := math.Floor(v)
			for side, cover := range [2]float64{1 - (v - near), v - near} {
				if steep {
					p.blend(int(near)+side, int(u), c, cover)
				} else {
					p.blend(int(u), int(near)+side, c, cover)
				}
			}
		}
	}
}
