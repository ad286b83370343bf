package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/ir"
)

// checkSymmetry refuses what has no way back.
func (l *link) checkSymmetry() error {
	connect := l.spec.Connect
	switch {
	case !connect.Symmetric:
		return nil
	case l.from != l.to:
		return diag.Errorf(connect.Pos, "only a projection from a population onto itself can be symmetric")
	case connect.InDegree.Given():
		return diag.Errorf(connect.InDegree.Pos, "in_degree cannot be symmetric, since the ways back would change it").Hint("write a probability")
	}
	l.out.Connect.Symmetric = true
	return nil
}

// checkConnections returns the columns that a link's table gives each synapse, or nil without a table.
func (l *link) checkConnections() ([]table.Field, error) {
	name := l.spec.Connect.Table
	if name.Text == "" {
		return nil, nil
	}
	fields, err := l.c.columns(name)
	if err != nil {
		return nil, err
	}
	i, j := table.Index(fields, "i"), table.Index(fields, "j")
	if i < 0 || j < 0 {
		return l.checkMatrix(fields)
	}
	if named := fields[i].Kind == table.Text; l.from == l.to && named != (fields[j].Kind == table.Text) {
		return nil, diag.Errorf(name.Pos, "table %s has names in one of i and j and numbers in the other, though both are units of %s", name.Text, l.to.out.Name)
	}
	if err := l.to.checkUnitColumn(name, fields, "i"); err != nil {
		return nil, err
	}
	return fields, l.from.checkUnitColumn(name, fields, "j")
}

// checkUnitColumn checks a column that numbers or names the group's units.
func (gr *group) checkUnitColumn(name spec.Name, fields []table.Field, column string) error {
	if k := table.Index(fields, column); k >= 0 && fields[k].Kind == table.Text {
		gr.out.Named = true
		return nil
	}
	_, err := gr.c.columns(name, table.Field{Name: column})
	return err
}

// listColumns are those that give away a list of synapses.
var listColumns = []string{"weight", "delay", "source", "target", "pre", "post", "from", "to"}

func (l *link) checkMatrix(fields []table.Field) ([]table.Field, error) {
	name := l.spec.Connect.Table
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
	l.out.Connect.Matrix = m
	l.out.Connect.Table = l.c.keyTable(name, fields, func(column int) bool { return !fields[column].Key })
	return []table.Field{ir.EntryColumn: {Name: "entry", Unit: fields[m.Entries[0]].Unit}}, nil
}

// weight returns the expression of the weight, if there is one.
func (l *link) weight() spec.Expr {
	if l.out.Connect.Matrix != nil && !l.spec.Weight.Given() {
		return spec.Expr{Text: "entry", Pos: l.spec.Connect.Table.Pos}
	}
	return l.spec.Weight
}
