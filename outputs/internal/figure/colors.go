package figure

import (
	"image/color"
	"math"
	"slices"

	"linger/internal/colors"
	"linger/internal/spec"
	"linger/internal/table"
)

// colorColumn returns the column that colours a layer, or nil.
func (l *layer) colorColumn() *column {
	switch {
	case l.Kind == spec.Heatmap:
		return l.role("value")
	case l.Colors.All != nil:
		return nil
	}
	return l.role("color")
}

// adoptNamedColors gives words that all name colours those colours, unless the file chooses others.
func (l *layer) adoptNamedColors() {
	c := l.colorColumn()
	if c == nil || c.Kind != table.Text || l.Colors.Values != nil {
		return
	}
	var named []spec.ValueColor
	for _, x := range c.levels() {
		meant, ok := colors.Parse(c.written(x))
		if !ok {
			return
		}
		named = append(named, spec.ValueColor{Of: spec.Name{Text: c.written(x)}, Color: meant})
	}
	if len(named) == 1 && l.Kind != spec.Heatmap { // it needs no legend
		l.Colors.All = &named[0].Color
	} else {
		l.Colors.Values = named
	}
}

// chosen returns the colour that the layer's colors gives to a value.
func (l *layer) chosen(c *column, x float64) (color.NRGBA, bool) {
	for _, choice := range l.Colors.Values {
		if c.isMeantBy(choice.Of.Text, x) {
			return choice.Color, true
		}
	}
	return color.NRGBA{}, false
}

// A colorKey keeps a value's colour the same in all panels of a figure.
type colorKey struct {
	// values lists, for each title of a column, its values in the layer that has most.
	values map[string][]string
	// chosen holds the first colour that the file gives to each value, by its identity.
	chosen map[string]color.NRGBA
}

func newColorKey(panels []*panel) colorKey {
	key := colorKey{map[string][]string{}, map[string]color.NRGBA{}}
	for _, p := range panels {
		for _, l := range p.layers {
			key.learn(l)
		}
	}
	return key
}

func (key colorKey) learn(l *layer) {
	c := l.colorColumn()
	if c == nil || l.Kind == spec.Heatmap {
		return
	}
	levels := c.levels()
	if len(levels) > len(key.values[c.title()]) && len(levels) <= len(distinct) {
		key.values[c.title()] = nil
		for _, x := range levels {
			key.values[c.title()] = append(key.values[c.title()], c.identity(x))
		}
	}
	for _, x := range levels {
		meant, isChosen := l.chosen(c, x)
		if !isChosen {
			continue
		}
		if _, isKnown := key.chosen[c.identity(x)]; !isKnown {
			key.chosen[c.identity(x)] = meant
		}
	}
}

// colors returns a colour for each class. A panel that shows only some of the
// values that another shows gives them the colours that they have there.
func (key colorKey) colors(classes []class) ramp {
	var identities []string
	for _, c := range classes {
		identities = append(identities, c.column.identity(c.value))
	}
	all := key.values[classes[0].column.title()]
	if slices.ContainsFunc(identities, func(identity string) bool { return !slices.Contains(all, identity) }) {
		all = identities
	}
	out := make(ramp, len(classes))
	for k, identity := range identities {
		meant, isChosen := key.chosen[identity]
		switch {
		case isChosen:
			out[k] = meant
		case len(all) > len(distinct):
			out[k] = viridis.at(0.9 * float64(k) / float64(len(all)-1))
		default:
			out[k] = distinct[slices.Index(all, identity)]
		}
	}
	return out
}

// wantsColorBar is true for a heat map's numbers, and for numbers with more values than there are colours.
func (p *panel) wantsColorBar(l *layer, c *column) bool {
	if worded(c.Field) || l.Colors.Values != nil {
		return false
	}
	return l.Kind == spec.Heatmap || !p.has(spec.Heatmap) && len(c.levels()) > len(distinct)
}

// sharesColorBar is true for a few numbers of the kind that another layer has many of.
func (p *panel) sharesColorBar(c *column) bool {
	return p.colorBar != nil && !p.has(spec.Heatmap) && !worded(c.Field) && c.title() == p.colorBar.names[0]
}

// chooseColors gives numbers with many values the colour bar, and all else colours of their own.
func (p *panel) chooseColors(key colorKey) {
	var plain, classed []*layer
	for _, l := range p.layers {
		switch c := l.colorColumn(); {
		case c == nil:
			plain = append(plain, l)
		case p.wantsColorBar(l, c):
			p.putOnColorBar(l, c)
		default:
			classed = append(classed, l)
		}
	}
	for _, l := range classed {
		if c := l.colorColumn(); p.sharesColorBar(c) {
			p.putOnColorBar(l, c)
		} else {
			l.class = p.colorClasses.assign(l, c)
		}
	}
	p.settleColorBar()
	if len(p.colorClasses.all) > 0 {
		p.classColors = key.colors(p.colorClasses.all)
	}
	for _, l := range classed {
		l.color = slate
		l.classColors = slices.Clone(p.classColors)
		for k, c := range p.colorClasses.all {
			if meant, ok := l.chosen(c.column, c.value); ok {
				l.classColors[k] = meant
			}
		}
	}
	p.colorPlainLayers(plain)
}

func (p *panel) putOnColorBar(l *layer, c *column) {
	if p.colorBar == nil {
		p.colorBar = newAxis(p.Color)
	}
	p.colorBar.adopt(c)
	l.color = slate
	l.tone = p.colorBar.placesOf(c.values)
	p.colorBar.cover(l.tone...)
}

// colorPlainLayers gives the layers without a colour column colours that mean nothing else in the panel.
func (p *panel) colorPlainLayers(plain []*layer) {
	free := distinct
	switch n := len(p.classColors); {
	case p.has(spec.Heatmap):
		free = ramp{ink, distinct[1], distinct[4], grey}
	case p.colorBar != nil, n > 0 && n < 7:
		free = slices.Concat(ramp{ink}, distinct[1:6], ramp{grey})
		free = slices.DeleteFunc(free, func(c color.NRGBA) bool { return slices.Contains(p.classColors, c) })
	case n > 0:
		free = ramp{slate, rgb(0x882255)}
	}
	next := 0
	for _, l := range plain {
		switch {
		case l.Colors.All != nil:
			l.color = *l.Colors.All
		case l.Kind == spec.Arrows && len(p.layers) > 1: // the flow is the background of the others
			l.color = grey
		default:
			l.color = free[next%len(free)]
			next++
		}
	}
}

func (p *panel) settleColorBar() {
	bar := p.colorBar
	if bar == nil {
		return
	}
	bar.settle(0, false)
	p.ramp = viridis
	// A slight undershoot, as of a noisy rate, is no reason to centre on zero.
	straddles := !bar.Log && min(-bar.from, bar.to) > 0.05*max(-bar.from, bar.to)
	switch {
	case !p.has(spec.Heatmap):
		p.ramp = viridis[:len(viridis)-1] // its yellow is lost on white
	case straddles:
		p.ramp = diverging
	}
}

// toneColor returns the colour of a place on the colour bar. The diverging
// ramp has its middle at zero, and the same slope on both sides.
func (p *panel) toneColor(place float64) color.NRGBA {
	bar := p.colorBar
	switch {
	case math.IsNaN(place):
		return grey
	case &p.ramp[0] == &diverging[0]:
		return p.ramp.at(0.5 + 0.5*min(max(place, bar.from), bar.to)/max(-bar.from, bar.to))
	}
	return p.ramp.at(bar.fraction(place))
}

func (p *panel) colorOf(l *layer, row int) color.NRGBA {
	switch {
	case l.tone != nil:
		return p.toneColor(l.tone[row])
	case l.class != nil && l.class[row] >= 0:
		return l.classColors[l.class[row]]
	}
	return l.color
}
