package data

import (
	"bytes"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"linger/internal/table"
)

var arrowKinds = map[arrow.Type]table.Kind{arrow.INT32: table.Int, arrow.BOOL: table.Bool, arrow.STRING: table.Text}

// ReadArrow returns the table in an Arrow file that linger wrote, without its units.
func ReadArrow(name string, content []byte) (t *table.Table, err error) {
	defer func() {
		if cause := recover(); cause != nil { // how Arrow reports most damage
			err = fmt.Errorf("%s: %v", name, cause)
		}
	}()
	file, err := ipc.NewFileReader(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	var fields []table.Field
	for _, f := range file.Schema().Fields() {
		fields = append(fields, table.Field{Name: f.Name, Kind: arrowKinds[f.Type.ID()]})
	}
	t = table.New(fields)
	for k := range file.NumRecords() {
		record, err := file.Record(k)
		if err != nil {
			return nil, err
		}
		for at, column := range record.Columns() {
			for row := range column.Len() {
				t.Columns[at] = append(t.Columns[at], arrowValue(column, row))
			}
		}
	}
	return t, file.Close()
}

func arrowValue(column arrow.Array, row int) float64 {
	if column.IsNull(row) {
		return table.Null
	}
	switch c := column.(type) {
	case *array.Float64:
		return c.Value(row)
	case *array.Int32:
		return float64(c.Value(row))
	case *array.String:
		return table.Intern(c.Value(row))
	case *array.Boolean:
		if c.Value(row) {
			return 1
		}
		return 0
	}
	return table.Null
}
