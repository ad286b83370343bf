// Package colors reads colours as CSS writes them.
package colors

import (
	"encoding/hex"
	"image/color"
	"strings"

	"golang.org/x/image/colornames"
)

// Names lists the colours that have a name.
func Names() []string { return colornames.Names }

// Parse reads a name such as black, or #rgb, #rrggbb or #rrggbbaa.
func Parse(text string) (c color.NRGBA, ok bool) {
	digits, isHex := strings.CutPrefix(text, "#")
	if !isHex {
		named, ok := colornames.Map[strings.ToLower(text)]
		return color.NRGBA(named), ok
	}
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	if len(digits) == 6 {
		digits += "ff"
	}
	channels, err := hex.DecodeString(digits)
	if err != nil || len(channels) != 4 {
		return c, false
	}
	return color.NRGBA{R: channels[0], G: channels[1], B: channels[2], A: channels[3]}, true
}
