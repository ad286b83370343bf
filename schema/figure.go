package schema

import (
	"slices"

	"linger/internal/spec"
)

var layerKeys = slices.Concat(within(queryKeys, func(l *spec.Layer) *spec.Query { return &l.Query }), []key[spec.Layer]{
	field("kind", option(spec.Line, spec.Scatter, spec.Raster, spec.Heatmap, spec.Histogram, spec.Bar, spec.Arrows), func(l *spec.Layer) *string { return &l.Kind }, "The kind of mark; line if absent."),
	field("x", expression, func(l *spec.Layer) *spec.Expr { return &l.X }, "What the horizontal axis shows."),
	field("y", expressions, func(l *spec.Layer) *[]spec.Expr { return &l.Y }, "What the vertical axis shows. Each of a list gets a colour."),
	field("color", expression, func(l *spec.Layer) *spec.Expr { return &l.Color }, "What colour shows."),
	field("facet", expression, func(l *spec.Layer) *spec.Expr { return &l.Facet }, "Repeats the panel for each of its values."),
	field("group", expression, func(l *spec.Layer) *spec.Expr { return &l.Group }, "Separates lines of one colour, such as trials."),
	field("dash", expression, func(l *spec.Layer) *spec.Expr { return &l.Dash }, "What the dashes of lines show."),
	field("dx", expression, func(l *spec.Layer) *spec.Expr { return &l.DX }, "The rate at which x changes, for arrows."),
	field("dy", expression, func(l *spec.Layer) *spec.Expr { return &l.DY }, "The rate at which y changes, for arrows."),
	{"band", "[low, high]: a band around a line, or error bars.", pair.shape, func(d *decoder, n *node, l *spec.Layer) {
		bounds := pair.read(d, n)
		l.Low = bounds[0]
		l.High = bounds[1]
	}},
	field("value", expression, func(l *spec.Layer) *spec.Expr { return &l.Value }, "What colours a heat map's cells; the same as color there."),
	field("colors", layerColors, func(l *spec.Layer) *spec.Colors { return &l.Colors }, `One colour for the layer, or value: colour. A colour is a CSS name, or "#rrggbb".`),
	field("width", points(0.1, 20), func(l *spec.Layer) *float64 { return &l.Width }, "The width of a line or a dot, in points."),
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
	if l.Kind != spec.Line {
		d.refuse(n, what, "dash")
	}
	if l.Kind == spec.Arrows {
		d.needs(n, what, "dx", "dy")
		d.refuse(n, what, "band")
	} else {
		d.refuse(n, what, "dx", "dy")
	}
	if l.Kind == spec.Heatmap || l.Kind == spec.Bar {
		d.refuse(n, what, "width")
	}
	if l.Kind == spec.Heatmap && l.Colors.All != nil {
		d.fail(n.get("colors").pos, "write value: colour for each value", "a heat map cannot have just one colour")
	}
	isColored := l.Color.Given() || l.Value.Given() || len(l.Y) > 1
	if len(l.Colors.Values) > 0 && !isColored {
		d.fail(n.get("colors").pos, "name the column under color", "colors has values, but nothing colours this plot")
	}
})

func scaleKeys(role, what string, scale func(*spec.Panel) *spec.Scale) []key[spec.Panel] {
	keys := []key[spec.Scale]{
		field(role+"_label", prose, func(s *spec.Scale) *string { return &s.Label }, "The title of "+what+". The unit is added."),
		field(role+"_log", boolean, func(s *spec.Scale) *bool { return &s.Log }, "Makes "+what+" logarithmic."),
		field(role+"_unit", expression, func(s *spec.Scale) *spec.Expr { return &s.Unit }, "The unit of "+what+", such as ms or deg."),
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
	field("letter", listOf(panelLetter), func(p *spec.Panel) *[]string { return &p.Letters }, "In place of A, B, C. A list gives one to each facet."),
	field("shade", shade, func(p *spec.Panel) *spec.Shade { return &p.Shade }, "stimuli marks when they are on; or a list of [start, stop]."),
	field("labels", labels, func(p *spec.Panel) *[]spec.Label { return &p.Labels }, labelsDoc),
	field("missing_label", prose, func(p *spec.Panel) *string { return &p.Missing }, "What the grey cells of a heat map stand for."),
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
	field("title", prose, func(f *spec.Figure) *string { return &f.Title }, `The figure's title; the experiment's if absent. "" leaves out the title and the source.`),
	field("columns", count(20), func(f *spec.Figure) *int { return &f.Columns }, "The number of panels side by side."),
	{"size", "[width, height], such as [180 mm, 120 mm]; in mm, cm, in or pt.", pair.shape, readSize},
	field("font_size", points(4, 48), func(f *spec.Figure) *float64 { return &f.FontSize }, "The size of the text, in points."),
	field("labels", labels, func(f *spec.Figure) *[]spec.Label { return &f.Labels }, labelsDoc),
}, func(d *decoder, n *node, f *spec.Figure) {
	d.needs(n, "a figure", "panels")
	f.Untitled = n.get("title") != nil && f.Title == ""
})
