// Package tablefile writes tables as Parquet and as Arrow IPC.
//
// Equal rows give equal bytes, however they were cut into batches: rows are
// regrouped into chunks whose size depends on the fields alone, every NaN gets
// one bit pattern, and a file holds no clock time or host name.
package tablefile

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v17/arrow"

	"linger/internal/table"
)

// Keys of the metadata that name units.
const (
	UnitKey  = "unit"  // of a field
	UnitsKey = "units" // of a file: a JSON object from column to unit, which DuckDB can see
)

const (
	chunkRows  = 1 << 16 // a column of a chunk fits the second-level cache
	chunkCells = 1 << 22 // bounds the memory of a very wide table at 32 MB
)

var canonicalNaN = math.Float64frombits(0x7ff8_0000_0000_0000)

// A column is one field of a chunk, in the unit of the file.
type column struct {
	values []float64
	nulls  int
}

// An encoder lays chunks out in one file format.
type encoder interface {
	chunk([]column) error
	finish() error
}

// A Writer streams rows into a file. After an error it only repeats that error.
type Writer struct {
	fields  []table.Field
	columns []column
	held    int // rows in columns
	size    int // rows in a full chunk
	sink    *sink
	encoder encoder
}

// NewParquet starts a Parquet file with zstd pages.
func NewParquet(to io.Writer, fields []table.Field) *Writer {
	return start(to, fields, newParquet)
}

// NewArrow starts an uncompressed Arrow IPC file, which readers can map into memory.
func NewArrow(to io.Writer, fields []table.Field) *Writer {
	return start(to, fields, newIPC)
}

func start(to io.Writer, fields []table.Field, open func(*sink, []table.Field) (encoder, error)) *Writer {
	w := &Writer{
		fields:  fields,
		columns: make([]column, len(fields)),
		size:    max(1, min(chunkRows, chunkCells/max(1, len(fields)))),
		sink:    &sink{to: to},
	}
	var err error
	w.encoder, err = open(w.sink, fields)
	w.sink.fail(err)
	return w
}

// Write adds rows, given in SI. It does not keep the batch.
func (w *Writer) Write(b table.Batch) error {
	for done := 0; done < b.Rows() && w.sink.err == nil; {
		n := min(b.Rows()-done, w.size-w.held)
		for k, f := range w.fields {
			w.sink.fail(w.columns[k].add(f, b[k][done:done+n]))
		}
		done += n
		w.held += n
		if w.held == w.size {
			w.flush()
		}
	}
	return w.sink.err
}

// Close writes the last rows and the footer. It leaves the io.Writer open.
func (w *Writer) Close() error {
	w.flush()
	if w.sink.err == nil {
		w.sink.fail(w.encoder.finish())
	}
	return w.sink.err
}

func (w *Writer) flush() {
	if w.held == 0 || w.sink.err != nil {
		return
	}
	w.sink.fail(w.encoder.chunk(w.columns))
	for k := range w.columns {
		w.columns[k] = column{values: w.columns[k].values[:0]}
	}
	w.held = 0
}

// add appends SI values in the field's unit.
func (c *column) add(f table.Field, si []float64) error {
	from := len(c.values)
	c.values = append(c.values, si...)
	out := c.values[from:]
	if decades, rest := f.Unit.Decades(); decades != 0 || rest != 1 {
		if f.Exact || f.Kind == table.Int {
			fromSIExactly(f, out)
		} else {
			f.Unit.ScaleFromSI(out, out)
		}
	}
	if f.Kind == table.Int {
		for k, x := range out {
			if float64(int32(x)) == x {
				continue
			}
			if !math.IsNaN(x) {
				return fmt.Errorf("column %s holds %v, which is not a 32-bit whole number", f.Name, x)
			}
			out[k] = table.Null
			c.nulls++
		}
		return nil
	}
	for k, x := range out {
		switch {
		case !math.IsNaN(x):
		case f.Kind == table.Float && !table.IsNull(si[k]):
			out[k] = canonicalNaN
		default:
			out[k] = table.Null
			c.nulls++
		}
	}
	return nil
}

// fromSIExactly converts in decimal, which is slow, so once for each run of equal values.
func fromSIExactly(f table.Field, values []float64) {
	var last uint64
	converted := 0.0
	for k, x := range values {
		if bits := math.Float64bits(x); bits != last {
			last = bits
			converted = f.Unit.FromSI(x)
		}
		values[k] = converted
	}
}

// TypeOf returns the type that a kind of column has in a file.
func TypeOf(kind table.Kind) arrow.DataType {
	switch kind {
	case table.Int:
		return arrow.PrimitiveTypes.Int32
	case table.Bool:
		return arrow.FixedWidthTypes.Boolean
	case table.Text:
		return arrow.BinaryTypes.String
	default:
		return arrow.PrimitiveTypes.Float64
	}
}

func arrowSchema(fields []table.Field) (*arrow.Schema, error) {
	out := make([]arrow.Field, len(fields))
	units := map[string]string{}
	for k, f := range fields {
		out[k] = arrow.Field{Name: f.Name, Type: TypeOf(f.Kind), Nullable: true}
		if name := f.Unit.String(); name != "" {
			out[k].Metadata = arrow.NewMetadata([]string{UnitKey}, []string{name})
			units[f.Name] = name
		}
	}
	text, err := json.Marshal(units) // sorts the keys
	meta := arrow.NewMetadata([]string{UnitsKey}, []string{string(text)})
	return arrow.NewSchema(out, &meta), err
}

// A sink keeps the first error and hides it from Arrow, which drops some write
// errors and panics on others.
type sink struct {
	to  io.Writer
	at  int64
	err error
}

func (s *sink) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *sink) put(p []byte) {
	if s.err == nil {
		_, s.err = s.to.Write(p)
	}
	s.at += int64(len(p))
}

func (s *sink) Write(p []byte) (int, error) {
	s.put(p)
	return len(p), nil
}

// Tell gives Arrow's Parquet writer the position.
func (s *sink) Tell() int64 { return s.at }

// Seek gives Arrow's IPC writer the position; it never asks to move.
func (s *sink) Seek(int64, int) (int64, error) { return s.at, nil }
