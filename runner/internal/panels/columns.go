package panels

import (
	"math"
	"slices"

	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// columnOf returns the values of a role, or nil.
func columnOf(t *table.Table, role string) []float64 {
	if k := table.Index(t.Fields, role); k >= 0 {
		return t.Columns[k]
	}
	return nil
}

// levelsOf lists a column's distinct values in order.
func levelsOf(column []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(column), math.IsNaN))))
}

// seriesOf lists the rows of each line of a layer.
func seriesOf(t *table.Table) (series [][]int) {
	keys := table.Batch{make([]float64, t.Columns.Rows())}
	for k, f := range t.Fields {
		if (role{name: f.Name}).makesSeries() {
			keys = append(keys, t.Columns[k])
		}
	}
	index := batch.NewIndex(len(keys))
	for row := range t.Columns.Rows() {
		id := index.ID(keys, row)
		series = batch.Grown(series, index.Count())
		series[id] = append(series[id], row)
	}
	return series
}

// withColumn returns a copy of a table in which a column is added or replaced.
func withColumn(t *table.Table, f table.Field, values []float64) *table.Table {
	out := withoutColumn(t, f.Name)
	out.Fields = append(out.Fields, f)
	out.Columns = append(out.Columns, values)
	return out
}

func withoutColumn(t *table.Table, name string) *table.Table {
	out := new(table.Table)
	for k, f := range t.Fields {
		if f.Name != name {
			out.Fields = append(out.Fields, f)
			out.Columns = append(out.Columns, t.Columns[k])
		}
	}
	return out
}
