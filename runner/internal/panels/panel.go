package panels

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A place is a limit or a line of a scale.
type place struct {
	pos diag.Pos
	job *query.Job
}

// A panel is a checked spec.Panel.
type panel struct {
	spec.Panel
	layers        []*layer
	limits, marks [3][]place // of x, y and colour
	// automatic is nil for a panel that the file asks for. Any other is left out if it fails.
	automatic *automatic
}

func (p *panel) scales() [3]*spec.Scale { return [3]*spec.Scale{&p.X, &p.Y, &p.Color} }

func newPanel(c *query.Catalog, from spec.Panel) (*panel, error) {
	p := &panel{Panel: from}
	var units [3]*table.Field
	var shown []query.Rows
	for _, l := range from.Layers {
		checked, err := newLayer(c, l)
		if err != nil {
			return nil, err
		}
		p.layers = append(p.layers, checked)
		shown = append(shown, checked.rows)
		for axis, name := range []string{"x", "y", "value"} {
			k := table.Index(checked.fields, name)
			if axis == 2 && k < 0 && units[2] == nil {
				k = table.Index(checked.fields, "color")
			}
			if k < 0 {
				continue
			}
			f := &checked.fields[k]
			if units[axis] == nil || name == "value" {
				units[axis] = f
			} else if !f.Unit.Matches(units[axis].Unit) {
				return nil, diag.Errorf(l.Query.Pos, "%s is %s in this layer, but %s in an earlier one", name, f.Describe(), units[axis].Describe())
			}
		}
	}
	if err := p.checkShade(c); err != nil {
		return nil, err
	}
	for axis, scale := range p.scales() {
		if err := p.setUnit(axis, units[axis]); err != nil {
			return nil, err
		}
		for k, src := range slices.Concat(scale.Range, scale.Lines) {
			j, err := newPlace(c, src, shown, units[axis])
			if err != nil {
				return nil, err
			}
			if k < len(scale.Range) {
				p.limits[axis] = append(p.limits[axis], j)
			} else {
				p.marks[axis] = append(p.marks[axis], j)
			}
		}
	}
	return p, nil
}

// scaleRoles lists the roles that each scale shows.
var scaleRoles = [3][]string{{"x"}, {"y"}, {"value", "color"}}

// setUnit gives the columns on a scale the unit that the file asks for, if it does. shown is the first of them.
func (p *panel) setUnit(axis int, shown *table.Field) error {
	src := p.scales()[axis].Unit
	if !src.Given() {
		return nil
	}
	u, err := expr.ParseUnit(src)
	switch {
	case err != nil:
		return err
	case shown == nil:
		return diag.Errorf(src.Pos, "this scale shows no column, so it cannot be in %s", src.Text)
	case shown.Kind == table.Text || !u.Matches(shown.Unit):
		return diag.Errorf(src.Pos, "%s is %s, so it cannot be shown in %s", shown.Label, shown.Describe(), src.Text)
	}
	for _, l := range p.layers {
		for _, role := range scaleRoles[axis] {
			if f := l.field(role); f != nil && f.Kind != table.Text && f.Unit.Matches(u) {
				f.Unit = u
				f.Kind = table.Float
			}
		}
	}
	return nil
}

// newPlace checks a limit or a line of a scale that shows a field, if any.
func newPlace(c *query.Catalog, src spec.Expr, layers []query.Rows, shown *table.Field) (place, error) {
	d, err := c.Loose(src.Pos, src.Text, []spec.Expr{src}, layers...)
	if err != nil {
		return place{}, err
	}
	n, err := d.Node(0)
	if err != nil {
		return place{}, err
	}
	want := n.Unit
	if shown != nil {
		want = shown.Unit
	}
	d.OutputPresent(n)
	const maxLines = 1000
	full := diag.Errorf(src.Pos, "%s has more than %d rows", src.Text, maxLines)
	job := d.Job(func() query.Collector { return query.Keep(make([]table.Field, 1), maxLines, full) })
	return place{src.Pos, job}, n.Fits(want, "a place on this axis")
}

func (p panel) fill() (spec.Panel, []*table.Table, error) {
	var tables []*table.Table
	thinned := false
	p.Layers = slices.Clone(p.Layers)
	for k, l := range p.layers {
		t, err := l.job.Result()
		if err != nil {
			return p.Panel, nil, err
		}
		p.Layers[k].Shaded, err = l.shaded()
		if err != nil {
			return p.Panel, nil, err
		}
		if l.branches {
			t = withBranches(t)
		}
		tables = append(tables, t)
		thinned = thinned || l.thinned.Load()
	}
	if p.automatic != nil {
		tables[0] = suit(&p.Layers[0], p.layers[0].rows, tables[0])
		omitted, err := p.automatic.omitted(p.layers[0].rows)
		if err != nil {
			return p.Panel, nil, err
		}
		p.Title += omitted
	}
	if thinned {
		p.Title = strings.TrimSpace(p.Title + " (a sample of the rows)")
	}
	for axis, scale := range p.scales() {
		for k, j := range slices.Concat(p.limits[axis], p.marks[axis]) {
			t, err := j.job.Result()
			switch {
			case err != nil:
				return p.Panel, nil, err
			case k >= len(p.limits[axis]):
				scale.Marks = append(scale.Marks, t.Columns[0]...)
			case t.Columns.Rows() != 1:
				return p.Panel, nil, diag.Errorf(j.pos, "the end of a range must be one value, not %d", t.Columns.Rows())
			default:
				scale.Limits = append(scale.Limits, t.Columns[0][0])
			}
		}
	}
	return p.Panel, tables, nil
}
