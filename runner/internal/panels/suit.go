package panels

import (
	"slices"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// suit changes a default layer whose rows turn out not to suit its kind, and returns its table.
func suit(l *spec.Layer, rows query.Rows, t *table.Table) *table.Table {
	if l.Kind == spec.Heatmap {
		if lines := asLines(t); lines != nil {
			l.Kind = spec.Line
			t = lines
		}
	}
	isAxis := rows.IsAxis(t.Fields[table.Index(t.Fields, "x")].Label)
	if l.Kind == spec.Line && isAxis && turnsBack(t) {
		l.Kind = spec.Scatter
	}
	return t
}

// asLines redraws a heat map that is one cell thick, or that holds a few neurons. It returns nil for others.
func asLines(t *table.Table) *table.Table {
	const fewUnits = 4
	renamed := func(t *table.Table, from, to string) *table.Table {
		k := table.Index(t.Fields, from)
		f := t.Fields[k]
		f.Name = to
		return withColumn(withoutColumn(t, from), f, t.Columns[k])
	}
	rows, columns := len(levelsOf(columnOf(t, "y"))), len(levelsOf(columnOf(t, "x")))
	isUnit := t.Fields[table.Index(t.Fields, "y")].Label == "unit"
	switch {
	case rows == 1 || isUnit && rows <= fewUnits && columns > 1:
		t = renamed(t, "y", "color")
	case columns == 1:
		t = renamed(renamed(t, "x", "color"), "y", "x")
	default:
		return nil
	}
	return renamed(t, "value", "y")
}

// turnsBack reports whether x goes both up and down along some line.
func turnsBack(t *table.Table) bool {
	x := columnOf(t, "x")
	return slices.ContainsFunc(seriesOf(t), func(rows []int) bool {
		rises, falls := false, false
		for k := 1; k < len(rows); k++ {
			rises = rises || x[rows[k]] > x[rows[k-1]]
			falls = falls || x[rows[k]] < x[rows[k-1]]
		}
		return rises && falls
	})
}
