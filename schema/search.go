package schema

import "linger/internal/spec"

var search = object([]key[spec.Search]{
	field("vary", parameterRanges, func(s *spec.Search) *[]spec.Range { return &s.Vary }, "Parameter: [low, high]. Its own value, if inside, is the first guess."),
	field("solve", expression, func(s *spec.Search) *spec.Expr { return &s.Solve }, "A == B: finds the one parameter at which the two sides meet."),
	field("minimize", expression, func(s *spec.Search) *spec.Expr { return &s.Minimize }, "A number whose least value within the ranges is wanted."),
	field("residuals", expression, func(s *spec.Search) *spec.Expr { return &s.Residuals }, "A column whose sum of squares is to be least. Adds the standard errors."),
	field("tolerance", expression, func(s *spec.Search) *spec.Expr { return &s.Tolerance }, "The share of its range within which each value is to be found, where fewer digits will do."),
}, func(d *decoder, n *node, s *spec.Search) {
	d.needs(n, "a search", "vary")
	goal := d.oneOf(n, "a search", searchGoals...)
	switch {
	case goal == "" && len(n.without("vary", "tolerance").entries) == 0:
		d.Addf(n.pos, "a search needs one of solve, minimize and residuals")
	case goal == "solve" && len(s.Vary) > 1:
		d.fail(s.Vary[1].Name.Pos, "for several, use minimize or residuals", "solve finds one parameter, not %d", len(s.Vary))
	}
})

var searchGoals = []string{"solve", "minimize", "residuals"}

// maxRanges bounds the dimensions of a box, past which no number of points fills it.
const maxRanges = 100

var parameterRanges = form[[]spec.Range]{func(d *decoder, n *node) []spec.Range {
	what := d.key.Text
	all := ranges.read(d, n)
	for _, r := range all {
		checkName(d, r.Name)
	}
	if n.kind == mapNode && (len(all) == 0 || len(all) > maxRanges) {
		d.Addf(n.pos, "%s needs from 1 to %d ranges, such as w: [0, 1]", what, maxRanges)
	}
	return all
}, ranges.shape}
