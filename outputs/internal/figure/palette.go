package figure

import "image/color"

var (
	white = rgb(0xffffff)
	ink   = rgb(0x1a1a1a)
	grey  = rgb(0x808080)
	slate = rgb(0x555555)
	// masked is for cells without a value, since white would pass for zero.
	masked = rgb(0xcccccc)
)

// distinct are the colours of Okabe and Ito (2008), which people with any
// common colour blindness can tell apart, with grey for their pale yellow.
var distinct = ramp{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xe69f00), rgb(0xcc79a7), rgb(0x56b4e9), rgb(0x000000), rgb(0x999999)}

// A ramp is evenly spaced colours.
type ramp []color.NRGBA

var (
	// viridis is by van der Walt and Smith (2015).
	viridis = ramp{
		rgb(0x440154), rgb(0x482475), rgb(0x414487), rgb(0x355f8d), rgb(0x2a788e), rgb(0x21918c),
		rgb(0x22a884), rgb(0x44bf70), rgb(0x7ad151), rgb(0xbddf26), rgb(0xfde725),
	}
	// diverging is Brewer's red-blue scheme, reversed.
	diverging = ramp{
		rgb(0x2166ac), rgb(0x4393c3), rgb(0x92c5de), rgb(0xd1e5f0), rgb(0xf7f7f7),
		rgb(0xfddbc7), rgb(0xf4a582), rgb(0xd6604d), rgb(0xb2182b),
	}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A) * opacity)
	return c
}

// at returns the colour at a fraction of the way along, or the nearer end's.
func (r ramp) at(fraction float64) color.NRGBA {
	x := min(max(fraction, 0), 1) * float64(len(r)-1)
	k := min(int(x), len(r)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*(x-float64(k)) + 0.5) }
	return color.NRGBA{R: mix(r[k].R, r[k+1].R), G: mix(r[k].G, r[k+1].G), B: mix(r[k].B, r[k+1].B), A: 255}
}
