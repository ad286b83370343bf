package schema

import (
	"slices"

	"linger/internal/spec"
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

var layerKeys = slices.Concat(within(queryKeys, func(l *spec.Layer) *spec.Query { return &l.Query }), []key[spec.Layer]{
	field("kind", option(spec.Line, spec.Scatter, spec.Raster, spec.Heatmap, spec.Histogram, spec.Bar), func(l *spec.Layer) *string { return &l.Kind }, "The kind of mark; line if absent."),
	field("x", expression, func(l *spec.Layer) *spec.Expr { return &l.X }, "What the horizontal axis shows."),
	field("y", expressions, func(l *spec.Layer) *[]spec.Expr { return &l.Y }, "What the vertical axis shows. Each of a list gets a colour."),
	field("color", expression, func(l *spec.Layer) *spec.Expr { return &l.Color }, "What colour shows."),
	field("facet", expression, func(l *spec.Layer) *spec.Expr { return &l.Facet }, "Repeats the panel for each of its values."),
	field("group", expression, func(l *spec.Layer) *spec.Expr { return &l.Group }, "Separates lines of one colour, such as trials."),
	{"band", "[low, high]: a band around a line, or error bars.", pair.shape, func(d *decoder, n *node, l *spec.Layer) {
		bounds := pair.read(d, n)
		l.Low = bounds[0]
		l.High = bounds[1]
	}},
	field("value", expression, func(l *spec.Layer) *spec.Expr { return &l.Value }, "What colours a heat map's cells; the same as color there."),
	field("label", prose, func(l *spec.Layer) *string { return &l.Label }, "The layer's name in the legend."),
	field("style", option("solid", "dashed", "dotted", "filled", "open"), func(l *spec.Layer) *string { return &l.Style }, "solid, dashed or dotted for a line; filled or open for points."),
	field("bins", count(10_000), func(l *spec.Layer) *int { return &l.Bins }, "The number of a histogram's bins."),
	field("density", boolean, func(l *spec.Layer) *bool { return &l.Density }, "Scales a histogram to an area of 1."),
})

var layer = object(layerKeys, func(d *decoder, n *node, l *spec.Layer) {
	checkQuery(d, n, &l.Query, "a plot")
	if l.Kind == "" {
		l.Kind = spec.Line
	}
	what := "a plot of kind " + l.Kind
	if l.Kind != spec.Heatmap {
		d.refuse(n, what, "value")
	} else if d.oneOf(n, what, "color", "value") == "color" {
		l.Value = l.Color
		l.Color = spec.Expr{}
	}
	if l.Kind != spec.Histogram {
		d.refuse(n, what, "bins", "density")
	}
})

func scaleKeys(role, what string, scale func(*spec.Panel) *spec.Scale) []key[spec.Panel] {
	keys := []key[spec.Scale]{
		field(role+"_label", prose, func(s *spec.Scale) *string { return &s.Label }, "The title of "+what+". The unit is added."),
		field(role+"_log", boolean, func(s *spec.Scale) *bool { return &s.Log }, "Makes "+what+" logarithmic."),
		field(role+"_range", pair, func(s *spec.Scale) *[]spec.Expr { return &s.Range }, "[low, high]: the limits of "+what+"."),
	}
	if role != "color" {
		keys = append(keys, field(role+"_lines", expressions, func(s *spec.Scale) *[]spec.Expr { return &s.Lines }, "Values on "+what+" to mark with dashed lines."))
	}
	return within(keys, scale)
}

// sharedLayerKeys lets a panel hold the keys of its one layer, or those that its layers share.
func sharedLayerKeys() (keys []key[spec.Panel]) {
	for _, k := range layerKeys {
		keys = append(keys, elsewhere[spec.Panel](k.name, k.shape, k.doc))
	}
	return keys
}

var panel = object(slices.Concat(sharedLayerKeys(), []key[spec.Panel]{
	field("title", prose, func(p *spec.Panel) *string { return &p.Title }, "The panel's title."),
	elsewhere[spec.Panel]("layers", listOf(layer).shape, "Several plots on shared axes. Each inherits the keys that the panel itself has."),
},
	scaleKeys("x", "the horizontal axis", func(p *spec.Panel) *spec.Scale { return &p.X }),
	scaleKeys("y", "the vertical axis", func(p *spec.Panel) *spec.Scale { return &p.Y }),
	scaleKeys("color", "the colour scale", func(p *spec.Panel) *spec.Scale { return &p.Color }),
), func(d *decoder, n *node, p *spec.Panel) {
	p.Pos = n.pos
	names := keyNames(layerKeys)
	shared := n.filter(func(key string) bool { return slices.Contains(names, key) })
	layers := n.get("layers")
	if layers == nil || len(each(layers)) == 0 {
		p.Layers = []spec.Layer{layer.read(d, shared)}
		return
	}
	d.key = n.entries[n.find("layers")].key
	for _, own := range each(layers) {
		merged := *merge(withoutRivals(shared, own, []string{"from", "stack"}), own)
		merged.pos = own.pos
		p.Layers = append(p.Layers, layer.read(d, &merged))
	}
})

var figure = object([]key[spec.Figure]{
	field("panels", listOf(panel), func(f *spec.Figure) *[]spec.Panel { return &f.Panels }, "The panels, lettered in order."),
	field("title", prose, func(f *spec.Figure) *string { return &f.Title }, "The figure's title; the experiment's if absent."),
	field("columns", count(20), func(f *spec.Figure) *int { return &f.Columns }, "The number of panels side by side."),
}, func(d *decoder, n *node, _ *spec.Figure) { d.needs(n, "a figure", "panels") })
