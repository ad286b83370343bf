package schema

import (
	"linger/internal/spec"
	"linger/internal/verdict"
)

var fit = object([]key[spec.Fit]{
	field("y", expression, func(f *spec.Fit) *spec.Expr { return &f.Y }, "What is to be explained."),
	field("formula", expression, func(f *spec.Fit) *spec.Expr { return &f.Formula }, "An expression of columns and of the parameters."),
	field("parameters", bindings, func(f *spec.Fit) *[]spec.Binding { return &f.Parameters }, "Name: a first guess, which gives the unit."),
}, func(d *decoder, n *node, f *spec.Fit) {
	f.Pos = n.pos
	d.needs(n, "a fit", "y", "parameters")
	if n.get("formula") == nil && len(n.without("y", "parameters").entries) == 0 {
		d.fail(n.pos, "a fit adjusts a formula, and does not run the model again. "+fitModelHint, "a fit needs the key formula")
	} else {
		d.needs(n, "a fit", "formula")
	}
})

var spectrum = either(
	object([]key[spec.Spectrum]{
		field("of", expression, func(s *spec.Spectrum) *spec.Expr { return &s.Of }, "The signal."),
		field("over", expression, func(s *spec.Spectrum) *spec.Expr { return &s.Over }, "What the signal is evenly sampled in; t if absent."),
	}, func(d *decoder, n *node, s *spec.Spectrum) {
		s.Pos = n.pos
		d.needs(n, "a spectrum", "of")
	}),
	convert(expression, func(e spec.Expr) spec.Spectrum { return spec.Spectrum{Pos: e.Pos, Of: e} }),
)

func pointer[T any](t T) *T { return &t }

var queryKeys = []key[spec.Query]{
	field("from", identifiers, func(q *spec.Query) *[]spec.Name { return &q.From }, "A table, or several to join on the key columns that they share."),
	field("by", columns, func(q *spec.Query) *[]spec.Binding { return &q.By }, "What to group by besides the sweep axes: columns, or name: expression."),
	field("compute", bindings, func(q *spec.Query) *[]spec.Binding { return &q.Compute }, "Name: expression. With aggregates each group gives one row; without, each row gains columns."),
	field("stack", identifiers, func(q *spec.Query) *[]spec.Name { return &q.From }, "In place of from: tables whose rows follow one another, told apart by the column table."),
	field("where", expression, func(q *spec.Query) *spec.Expr { return &q.Where }, "The condition for a row to be read."),
	field("across", identifiers, func(q *spec.Query) *[]spec.Name { return &q.Across }, "Sweep axes to pool, which would otherwise be kept as groups."),
	field("having", expression, func(q *spec.Query) *spec.Expr { return &q.Having }, "The condition for a row of the result to be kept."),
	field("fit", convert(fit, pointer), func(q *spec.Query) **spec.Fit { return &q.Fit }, "Fits a formula to each group by least squares."),
	field("spectrum", convert(spectrum, pointer), func(q *spec.Query) **spec.Spectrum { return &q.Spectrum }, "The power spectral density of each group."),
}

func checkQuery(d *decoder, n *node, q *spec.Query, what string) {
	q.Pos, q.Stack = n.pos, d.oneOf(n, what, "from", "stack") == "stack"
	if !q.Stack {
		d.needs(n, what, "from")
	}
	for _, name := range []string{"from", "stack"} {
		if list := n.get(name); list.is(listNode) && len(list.items) == 0 {
			d.Addf(list.pos, "%s names no table", name)
		}
	}
	d.oneOf(n, what, "fit", "spectrum")
}

var analysis = object(append(within(queryKeys, func(a *spec.Analysis) *spec.Query { return &a.Query }),
	field("keep", negated, func(a *spec.Analysis) *bool { return &a.Discard }, "false feeds other queries without writing a file."),
), func(d *decoder, n *node, a *spec.Analysis) { checkQuery(d, n, &a.Query, "an analysis") })

var check = object([]key[spec.Check]{
	field("claim", prose, func(c *spec.Check) *string { return &c.Claim }, "What is claimed, in words."),
	field("kind", option(verdict.Kinds...), func(c *spec.Check) *string { return &c.Kind },
		"Who says so: the paper, a control, theory (a closed form) or a reference (another program). Summaries count a paper's own claims apart."),
	field("value", expression, func(c *spec.Check) *spec.Expr { return &c.Value }, "One number from the tables, such as mean(rates.r[t > 1 s])."),
	{"between", "[low, high], both included.", pair.shape, func(d *decoder, n *node, c *spec.Check) {
		bounds := pair.read(d, n)
		c.Low = bounds[0]
		c.High = bounds[1]
	}},
	field("above", expression, func(c *spec.Check) *spec.Expr { return &c.Low }, "The value must be greater than this."),
	field("below", expression, func(c *spec.Check) *spec.Expr { return &c.High }, "The value must be less than this."),
	field("near", expression, func(c *spec.Check) *spec.Expr { return &c.Near }, "The expected value; needs within."),
	field("within", expression, func(c *spec.Check) *spec.Expr { return &c.Within }, "The greatest distance from near."),
	field("differs", prose, func(c *spec.Check) *string { return &c.Differs }, "Why a paper's claim does not reproduce. Such a check does not set the exit status."),
}, func(d *decoder, n *node, c *spec.Check) {
	c.Pos = n.pos
	d.needs(n, "a check", "claim", "value")
	switch kind := d.oneOf(n, "a check", "between", "above", "below", "near"); kind {
	case "":
		d.Addf(n.pos, "a check needs one of between, above, below and near")
	case "near":
		d.needs(n, "a check with near", "within")
	default:
		d.refuse(n, "a check with "+kind, "within")
	}
})
