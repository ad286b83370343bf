package listing

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/ir"
)

// Connections returns the columns that a link's table gives each synapse, or nil without a table.
func (c Checker) Connections(l *ir.Link, name spec.Name) ([]table.Field, error) {
	if name.Text == "" {
		return nil, nil
	}
	fields, err := c.Columns(name)
	if err != nil {
		return nil, err
	}
	i, j := table.Index(fields, "i"), table.Index(fields, "j")
	if i < 0 || j < 0 {
		return c.checkMatrix(l, name, fields)
	}
	if named := fields[i].Kind == table.Text; l.From == l.To && named != (fields[j].Kind == table.Text) {
		return nil, diag.Errorf(name.Pos, "table %s has names in one of i and j and numbers in the other, though both are units of %s", name.Text, l.To.Name)
	}
	if err := c.checkUnitColumn(l.To, name, fields, "i"); err != nil {
		return nil, err
	}
	return fields, c.checkUnitColumn(l.From, name, fields, "j")
}

// checkUnitColumn checks a column that numbers or names a group's units.
func (c Checker) checkUnitColumn(of *ir.Group, name spec.Name, fields []table.Field, column string) error {
	if k := table.Index(fields, column); k >= 0 && fields[k].Kind == table.Text {
		of.Named = true
		return nil
	}
	_, err := c.Columns(name, table.Field{Name: column})
	return err
}

// listColumns are those that give away a list of synapses.
var listColumns = []string{"weight", "delay", "source", "target", "pre", "post", "from", "to"}

func (c Checker) checkMatrix(l *ir.Link, name spec.Name, fields []table.Field) ([]table.Field, error) {
	neither := func(format string, args ...any) error {
		return diag.Errorf(name.Pos, "table %s is neither a list of synapses, with the columns i (target) and j (source), nor a matrix", name.Text).
			Note(format, args...).Hint("an analysis can name the columns of a list: {from: %s, compute: {i: ..., j: ...}}", name.Text)
	}
	m := &ir.Matrix{Labels: -1}
	for column, f := range fields {
		switch {
		case f.Kind == table.Text && !f.Key && m.Labels < 0:
			m.Labels = column
		case f.Key:
		case f.Kind == table.Text:
			return nil, neither("its column %s holds text", f.Written())
		case slices.Contains(listColumns, f.Name):
			return nil, neither("it has a column %s", f.Name)
		case m.Entries != nil && !f.Unit.Matches(fields[m.Entries[0]].Unit):
			return nil, neither("its column %s is %s, and %s is %s", f.Written(), f.Describe(), fields[m.Entries[0]].Written(), fields[m.Entries[0]].Describe())
		default:
			m.Entries = append(m.Entries, column)
		}
	}
	if m.Entries == nil {
		return nil, neither("it has no column of numbers")
	}
	l.Connect.Matrix = m
	l.Connect.Table = c.keyTable(name, fields, func(column int) bool { return !fields[column].Key })
	return []table.Field{ir.EntryColumn: {Name: "entry", Unit: fields[m.Entries[0]].Unit}}, nil
}
