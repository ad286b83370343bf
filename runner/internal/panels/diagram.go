package panels

import (
	"fmt"
	"image/color"
	"slices"

	"linger/internal/spec"
	"linger/internal/table"
)

// diagrams draws a table of branches: each value against the varied parameter, or the curves in the plane of two.
func (s subject) diagrams() []automatic {
	vary := s.record.Vary
	if len(vary) == 2 {
		return []automatic{s.picture(spec.Layer{Kind: spec.Line, X: text(vary[0].Name.Text), Y: []spec.Expr{text(vary[1].Name.Text)}, Color: text("bifurcation")})}
	}
	var panels []automatic
	for _, value := range s.values {
		if table.Index(s.Fields(), value+"_max") >= 0 {
			panels = append(panels, s.diagram(vary[0].Name.Text, value))
		}
	}
	return panels
}

// diagram draws what is stable solid, and the rest dashed. A marginal row belongs to both, so that the lines meet at a bifurcation.
func (s subject) diagram(parameter, value string) automatic {
	a := s.picture(spec.Layer{Kind: spec.Line, X: text(parameter)})
	base := a.Layer
	only := func(condition string) spec.Layer {
		l := base
		l.Query.Where = text(base.Query.Where.Text + " and " + condition)
		return l
	}
	var layers []spec.Layer
	lines := func(kind, column, words string, shade color.NRGBA) {
		solid := only(fmt.Sprintf("kind == %q", kind))
		solid.Colors.All = &shade
		solid.Width = 1.2
		dashed := solid
		solid.Y = []spec.Expr{text(column + `[stability == "stable" or stability == "marginal"]`)}
		solid.Label = "stable" + words
		dashed.Y = []spec.Expr{text(column + `[stability != "stable"]`)}
		dashed.Label = "unstable" + words
		dashed.Style = "dashed"
		layers = append(layers, solid, dashed)
	}
	lines("fixed_point", value, "", color.NRGBA{A: 255})
	marked := []string{fmt.Sprintf(`if(kind == "cycle", %s_max, %[1]s)`, value)}
	if s.record.Cycles {
		grey := color.NRGBA{R: 140, G: 140, B: 140, A: 255}
		lines("cycle", value+"_max", " cycle", grey)
		lines("cycle", value+"_min", " cycle", grey)
		marked = append(marked, value+"_min")
	}
	for _, y := range marked {
		marks := only(`bifurcation != "none"`)
		marks.Kind = spec.Scatter
		marks.Y = []spec.Expr{text(y)}
		marks.Color = text("bifurcation")
		marks.Width = 5
		layers = append(layers, marks)
	}
	a.Layer = layers[0]
	a.over = slices.Clone(layers[1:])
	a.yLabel = value
	return a
}
