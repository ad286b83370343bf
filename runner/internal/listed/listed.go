// Package listed reads the values that a file lists: its data tables, and the values of an axis.
package listed

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/outputs"
)

// Table returns a table that the file gives, in SI.
func Table(d spec.Data, runs []spec.Run) (*table.Table, error) {
	t := new(table.Table)
	var errs diag.List
	if d.File.Text != "" {
		read := outputs.ReadData
		if connects(d.Name.Text, runs) {
			read = outputs.ReadConnections
		}
		var err error
		if t, err = read(d.File.Text, d.Content); err != nil {
			return nil, err
		}
		for k, f := range t.Fields {
			toSI(t.Columns[k], f.Unit)
		}
	}
	for _, c := range d.Columns {
		field, nodes, err := Column(c.Name.Text, quoteLongNumbers(c.Values), &expr.Scope{})
		errs.Add(err)
		values := make([]float64, len(nodes))
		for k, n := range nodes {
			values[k] = n.Value
		}
		t.Fields = append(t.Fields, field)
		t.Columns = append(t.Columns, values)
	}
	for _, b := range d.Units {
		errs.Add(giveUnit(t, d.Name.Text, b))
	}
	return t, errs.Err()
}

// connects reports whether some projection connects by a table.
func connects(table string, runs []spec.Run) bool {
	byTable := func(p spec.Projection) bool { return p.Connect.Table.Text == table }
	has := func(p *spec.Protocol) bool {
		return p.Model != nil && slices.ContainsFunc(p.Model.Projections, byTable)
	}
	return slices.ContainsFunc(runs, func(r spec.Run) bool { return slices.ContainsFunc(r.Protocols, has) })
}

// quoteLongNumbers makes labels of a column of whole numbers, if some are too long to keep, as a file's are.
func quoteLongNumbers(values []spec.Expr) []spec.Expr {
	tooLong := func(v spec.Expr) bool { return table.LosesDigits(v.Text) }
	other := func(v spec.Expr) bool { return !table.IsWhole(v.Text) }
	if !slices.ContainsFunc(values, tooLong) || slices.ContainsFunc(values, other) {
		return values
	}
	quoted := slices.Clone(values)
	for k, v := range values {
		quoted[k].Text = strconv.Quote(v.Text)
	}
	return quoted
}

// giveUnit applies one entry of a table's units.
func giveUnit(t *table.Table, name string, b spec.Binding) error {
	u, err := expr.ParseUnit(b.Value)
	if err != nil {
		return err
	}
	k := slices.IndexFunc(t.Fields, func(f table.Field) bool { return f.Name == b.Name.Text || f.Header == b.Name.Text })
	if k < 0 {
		return diag.Errorf(b.Name.Pos, "table %s has no column %s", name, b.Name.Text).Suggest(b.Name.Text, table.Names(t.Fields))
	}
	f := &t.Fields[k]
	switch {
	case f.Kind == table.Text && !asNumbers(t.Columns[k]):
		return diag.Errorf(b.Name.Pos, "column %s holds text, so it cannot have a unit", b.Name.Text)
	case f.Unit.String() == "":
		f.Unit = u
		f.Kind = table.Float
		toSI(t.Columns[k], u)
	case f.Unit.String() != u.String():
		return diag.Errorf(b.Value.Pos, "column %s is already in %s", b.Name.Text, f.Unit)
	}
	return nil
}

// asNumbers converts labels that are whole numbers, and reports whether all were.
func asNumbers(labels []float64) bool {
	for k, code := range labels {
		if table.IsNull(code) {
			continue
		}
		x, err := strconv.ParseFloat(table.TextOf(code), 64)
		if err != nil || !table.IsWhole(table.TextOf(code)) {
			return false
		}
		labels[k] = x
	}
	return true
}

func toSI(column []float64, u unit.Unit) {
	if u.ToSI(1) == 1 {
		return
	}
	for k, x := range column {
		if !table.IsNull(x) {
			column[k] = u.ToSI(x)
		}
	}
}

var label = regexp.MustCompile(`^\pL[\pL\d_ -]*$`)

// areLabels reports whether some values are all words that mean nothing else.
func areLabels(values []spec.Expr, scope *expr.Scope) bool {
	known := []string{"pi", "π", "inf", "nan", "true", "false"}
	if scope.Names != nil {
		known = append(known, scope.Names()...)
	}
	return len(values) > 0 && !slices.ContainsFunc(values, func(v spec.Expr) bool {
		if !label.MatchString(v.Text) {
			return true
		}
		meant := false
		if s, err := expr.Parse(v); err == nil {
			s.Walk(func(s *expr.Syntax) { meant = meant || s.Form == expr.Word && slices.Contains(known, s.Name) })
		}
		return meant
	})
}

// Column checks values that a person listed: quantities of one kind, or labels.
func Column(name string, values []spec.Expr, scope *expr.Scope) (table.Field, []*expr.Node, error) {
	field := table.Field{Name: name, Exact: true}
	var nodes []*expr.Node
	if areLabels(values, scope) {
		field.Kind = table.Text
		for _, v := range values {
			nodes = append(nodes, &expr.Node{Op: expr.Const, Pos: v.Pos, Kind: table.Text, Value: table.Intern(v.Text)})
		}
		return field, nodes, nil
	}
	var errs diag.List
	for _, v := range values {
		if n, err := scope.Check(v); !errs.Add(err) {
			nodes = append(nodes, n)
		}
	}
	if len(nodes) < len(values) {
		return field, nil, cmp.Or(errs.Err(), diag.ErrReported)
	}
	// A number without its unit is the likelier slip, so a value with one sets the standard.
	if k := slices.IndexFunc(nodes, func(n *expr.Node) bool { return n.Unit.String() != "" }); k >= 0 {
		field.Unit = nodes[k].Unit
	}
	for _, kind := range []table.Kind{table.Bool, table.Text} {
		if len(nodes) > 0 && !slices.ContainsFunc(nodes, func(n *expr.Node) bool { return n.Kind != kind }) {
			field.Kind = kind
			return field, nodes, nil
		}
	}
	for _, n := range nodes {
		if err := n.Fits(field.Unit, "each value of "+name); err != nil {
			return field, nil, err
		}
	}
	return field, nodes, nil
}
