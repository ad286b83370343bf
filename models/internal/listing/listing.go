// Package listing checks the tables that list a model's synapses or spikes, and finds their keys.
package listing

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// A Checker adds what it finds to a model.
type Checker struct {
	Model  *ir.Model
	Tables sim.Tables // may be nil
}

// Columns checks that a table has some columns, and returns all its fields.
func (c Checker) Columns(name spec.Name, wanted ...table.Field) ([]table.Field, error) {
	if c.Tables == nil {
		return nil, diag.Errorf(name.Pos, "there is no table %s", name.Text)
	}
	fields, err := c.Tables.Fields(name)
	if err != nil {
		return nil, err
	}
	c.Model.Inputs.AddTable(name.Text)
	for _, want := range wanted {
		k := table.Index(fields, want.Name)
		if k < 0 {
			return nil, diag.Errorf(name.Pos, "table %s needs a column %s", name.Text, want.Name).Suggest(want.Name, table.Names(fields))
		}
		column := expr.Node{Pos: name.Pos, Unit: fields[k].Unit, Kind: fields[k].Kind}
		if err := column.Fits(want.Unit, "column "+want.Name+" of table "+name.Text); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

// keyTable finds the keys of a table. isContent says which columns cannot be keys.
func (c Checker) keyTable(name spec.Name, fields []table.Field, isContent func(column int) bool) *ir.Table {
	t := &ir.Table{Name: ir.Name(name)}
	for column, f := range fields {
		axis := slices.IndexFunc(c.Model.Values, func(v ir.Value) bool { return v.Axis && v.Name == f.Name && v.Unit.Matches(f.Unit) })
		switch {
		case isContent(column):
		case axis >= 0:
			c.Model.Values[axis].Read = true
			c.Model.Values[axis].Shapes = true
			t.Axes = append(t.Axes, ir.TableAxis{Column: column, Value: axis})
		case f.Name == "point" || f.Name == "trial" || f.Name == "t":
			t.Origins = append(t.Origins, column)
		case f.Key:
			t.Labels = append(t.Labels, column)
		}
	}
	return t
}

// Spikes checks the table that has a population's spikes.
func (c Checker) Spikes(of *ir.Group, name spec.Name) (*ir.Table, error) {
	fields, err := c.Columns(name, table.Field{Name: "t", Unit: unit.Second})
	if err == nil {
		err = c.checkUnitColumn(of, name, fields, "unit")
	}
	if err == nil && table.Index(fields, "trial") >= 0 {
		_, err = c.Columns(name, table.Field{Name: "trial"})
	}
	if err != nil {
		return nil, err
	}
	isContent := func(column int) bool { return slices.Contains([]string{"t", "unit", "trial"}, fields[column].Name) }
	return c.keyTable(name, fields, isContent), nil
}

// Keys finds the keys of a link's table. A column of data that the synapses read is none.
func (c Checker) Keys(l *ir.Link, name spec.Name, fields []table.Field) *ir.Table {
	read := map[int]bool{}
	formulas := []*expr.Node{l.Stored, l.Delay}
	for _, s := range l.Settled {
		formulas = append(formulas, s.Formula)
	}
	for _, n := range l.WithConstants(c.Model.Refs, formulas...) {
		for _, r := range ir.RefsOf(c.Model.Refs, n) {
			read[r.Column] = read[r.Column] || r.Role == ir.TableColumn
		}
	}
	recorded := table.Index(fields, "point") >= 0
	return c.keyTable(name, fields, func(column int) bool {
		f := fields[column]
		isTarget := f.Name == "target" && f.Kind == table.Text
		isData := read[column] && !f.Key && !recorded
		return f.Name == "i" || f.Name == "j" || isTarget || isData
	})
}

// Ignored lists weight and delay if the table has such a column and the projection no such key.
// A recorded table has delays even if there were none, so they do not count.
func Ignored(p *spec.Projection, fields []table.Field) (names []string) {
	has := func(name string) bool { return table.Index(fields, name) >= 0 }
	if has("weight") && !p.Weight.Given() {
		names = append(names, "weight")
	}
	if has("delay") && !p.Delay.Given() && !has("point") {
		names = append(names, "delay")
	}
	return names
}
