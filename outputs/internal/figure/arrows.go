package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

const arrowWidth = 0.6

type arrow struct{ tail, tip vg.Point }

func norm2(v vg.Point) float64 { return math.Hypot(float64(v.X), float64(v.Y)) }

// speed turns the rate at which a value changes, in SI, into shares of the axis.
func (a *axis) speed(value, rate float64) float64 {
	if a.Log {
		return rate / (value * math.Ln10) / (a.to - a.from)
	}
	return rate / a.field.Unit.ToSI(1) / (a.to - a.from)
}

// drawArrows centres an arrow on each row, along the path that a point would take on the page.
// Lengths go with the square root of the speed, so that slow flow still shows its direction.
func (l *layer) drawArrows(s *scene, f frame, all []series) {
	type flow struct{ at, velocity vg.Point }
	x, y := l.role("x").values, l.role("y").values
	dx, dy := l.role("dx").values, l.role("dy").values
	flows := make([][]flow, len(all))
	count, fastest := 0, 0.0
	for k, one := range all {
		for _, row := range one.rows {
			at := f.at(l.x[row], l.y[row])
			velocity := pt(f.x.speed(x[row], dx[row])*f.width(), -f.y.speed(y[row], dy[row])*f.height())
			if speed := norm2(velocity); f.holds(at) && speed > 1e-150 && speed < 1e150 {
				flows[k] = append(flows[k], flow{at, velocity})
				fastest = max(fastest, speed)
				count++
			}
		}
	}
	longest := min(24, 0.95*min(f.width(), f.height())/math.Sqrt(float64(count)))
	for k, one := range all {
		var arrows []arrow
		for _, here := range flows[k] {
			speed := norm2(here.velocity)
			length := longest * max(0.25, math.Sqrt(speed/fastest))
			half := here.velocity.Scale(vg.Length(length / speed / 2))
			if shaft := f.clip([]vg.Point{here.at.Sub(half), here.at.Add(half)}); len(shaft) > 0 {
				arrows = append(arrows, arrow{shaft[0][0], shaft[0][len(shaft[0])-1]})
			}
		}
		s.arrows(one.color, l.widthOr(s, arrowWidth), arrows)
	}
}

func (s *scene) arrows(c color.NRGBA, width float64, arrows []arrow) {
	var shafts, heads [][]vg.Point
	for _, a := range arrows {
		along := a.tip.Sub(a.tail)
		length := norm2(along)
		if length == 0 {
			continue
		}
		head := along.Scale(vg.Length(min(0.7, (1.8+2.5*width)/length)))
		neck := a.tip.Sub(head)
		side := vg.Point{X: -head.Y, Y: head.X}.Scale(0.38)
		shafts = append(shafts, []vg.Point{a.tail, neck})
		heads = append(heads, []vg.Point{a.tip, neck.Add(side), neck.Sub(side)})
	}
	s.stroke(pen{color: c, width: width}, shafts...)
	s.fill(c, heads...)
}
