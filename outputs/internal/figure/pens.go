package figure

import "image/color"

// The usual widths of a line and of a dot.
const (
	lineWidth = 1.2
	dotWidth  = 4.4
)

// dashPatterns are the lengths of strokes and gaps, in the order that dash hands them out.
var dashPatterns = [][]float64{nil, {4.5, 3}, {1, 2.4}, {5, 2, 1, 2}, {9, 3}, {5, 2, 1, 2, 1, 2}}

var styleDashes = map[string][]float64{"dashed": dashPatterns[1], "dotted": dashPatterns[2]}

func dashesOfClass(class int) []float64 { return dashPatterns[class%len(dashPatterns)] }

func (l *layer) dashesOf(row int) []float64 {
	if l.dash != nil {
		return dashesOfClass(int(l.dash[row]))
	}
	return styleDashes[l.Style]
}

// widthOr returns the width that the file gives the layer's marks, or else the usual one.
func (l *layer) widthOr(s *scene, usual float64) float64 {
	if l.Width == 0 {
		return usual
	}
	return l.Width / s.scale
}

// linePen stretches the dashes of a wide line, which would look like blocks.
func linePen(c color.NRGBA, width float64, dashes []float64) pen {
	p := pen{color: c, width: width}
	for _, length := range dashes {
		p.dashes = append(p.dashes, length*max(1, width/lineWidth))
	}
	return p
}
