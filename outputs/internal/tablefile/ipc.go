package tablefile

import (
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"linger/internal/table"
)

// An ipcFile writes each chunk as one record batch.
type ipcFile struct {
	file    *ipc.FileWriter
	builder *array.RecordBuilder
}

func newIPC(to *sink, fields []table.Field) (encoder, error) {
	schema, err := arrowSchema(fields)
	if err != nil {
		return nil, err
	}
	file, err := ipc.NewFileWriter(to, ipc.WithSchema(schema))
	return &ipcFile{file, array.NewRecordBuilder(memory.DefaultAllocator, schema)}, err
}

func (f *ipcFile) chunk(columns []column) error {
	for k, c := range columns {
		f.builder.Field(k).Reserve(len(c.values))
		switch b := f.builder.Field(k).(type) {
		case *array.Float64Builder:
			if c.nulls == 0 {
				b.AppendValues(c.values, nil)
			} else {
				appendEach(b, c, b.UnsafeAppend)
			}
		case *array.Int32Builder:
			appendEach(b, c, func(x float64) { b.UnsafeAppend(int32(x)) })
		case *array.BooleanBuilder:
			appendEach(b, c, func(x float64) { b.UnsafeAppend(x != 0) })
		case *array.StringBuilder:
			appendEach(b, c, func(x float64) { b.Append(table.TextOf(x)) })
		}
	}
	record := f.builder.NewRecord()
	defer record.Release()
	return f.file.Write(record)
}

func appendEach(b array.Builder, c column, add func(float64)) {
	for _, x := range c.values {
		if table.IsNull(x) {
			b.AppendNull()
		} else {
			add(x)
		}
	}
}

func (f *ipcFile) finish() error { return f.file.Close() }
