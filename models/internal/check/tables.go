package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// columns checks that a table has some columns, and returns all its fields.
func (c *checker) columns(name spec.Name, wanted ...table.Field) ([]table.Field, error) {
	if c.request.Tables == nil {
		return nil, diag.Errorf(name.Pos, "there is no table %s", name.Text)
	}
	fields, err := c.request.Tables.Fields(name)
	if err != nil {
		return nil, err
	}
	c.out.Inputs.AddTable(name.Text)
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
func (c *checker) keyTable(name spec.Name, fields []table.Field, isContent func(column int) bool) *ir.Table {
	t := &ir.Table{Name: ir.Name(name)}
	for column, f := range fields {
		axis := slices.IndexFunc(c.out.Values, func(v ir.Value) bool { return v.Axis && v.Name == f.Name && v.Unit.Matches(f.Unit) })
		switch {
		case isContent(column):
		case axis >= 0:
			c.out.Values[axis].Read = true
			c.out.Values[axis].Shapes = true
			t.Axes = append(t.Axes, ir.TableAxis{Column: column, Value: axis})
		case f.Name == "point" || f.Name == "trial" || f.Name == "t":
			t.Origins = append(t.Origins, column)
		case f.Key:
			t.Labels = append(t.Labels, column)
		}
	}
	return t
}

func (gr *group) checkSpikeTable(name spec.Name) (*ir.Table, error) {
	c := gr.c
	fields, err := c.columns(name, table.Field{Name: "t", Unit: unit.Second})
	if err == nil {
		err = gr.checkUnitColumn(name, fields, "unit")
	}
	if err == nil && table.Index(fields, "trial") >= 0 {
		_, err = c.columns(name, table.Field{Name: "trial"})
	}
	if err != nil {
		return nil, err
	}
	isContent := func(column int) bool { return slices.Contains([]string{"t", "unit", "trial"}, fields[column].Name) }
	return c.keyTable(name, fields, isContent), nil
}

// keyConnections finds the keys of a link's table. A column of data that the weight or delay reads is none.
func (l *link) keyConnections(fields []table.Field) *ir.Table {
	read := map[int]bool{}
	for _, n := range []*expr.Node{l.out.Stored, l.out.Delay} {
		if n == nil {
			continue
		}
		for _, r := range l.c.refsOf(n) {
			read[r.Column] = read[r.Column] || r.Role == ir.TableColumn
		}
	}
	recorded := table.Index(fields, "point") >= 0
	return l.c.keyTable(l.spec.Connect.Table, fields, func(column int) bool {
		f := fields[column]
		isTarget := f.Name == "target" && f.Kind == table.Text
		isData := read[column] && !f.Key && !recorded
		return f.Name == "i" || f.Name == "j" || isTarget || isData
	})
}

// ignoredColumns lists weight and delay if the table has such a column and the projection no such key.
// A recorded table has delays even if there were none, so they do not count.
func (l *link) ignoredColumns(fields []table.Field) (names []string) {
	has := func(name string) bool { return table.Index(fields, name) >= 0 }
	if has("weight") && !l.spec.Weight.Given() {
		names = append(names, "weight")
	}
	if has("delay") && !l.spec.Delay.Given() && !has("point") {
		names = append(names, "delay")
	}
	return names
}
