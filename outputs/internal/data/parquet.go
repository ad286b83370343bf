package data

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/outputs/internal/tablefile"
)

func readParquet(at diag.Pos, content []byte) (t *table.Table, err error) {
	defer func() {
		if cause := recover(); cause != nil { // how Arrow reports most damage
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !diag.Is(err) {
			t, err = nil, diag.Errorf(at, "this is not a Parquet file, or it is damaged").Note("%v", err)
		}
	}()
	r, err := file.NewParquetReader(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	columns := r.MetaData().Schema
	if err := checkSize(at, r.NumRows(), columns.NumColumns()); err != nil {
		return nil, err
	}
	units := storedUnits(r.MetaData().KeyValueMetadata())
	t = &table.Table{}
	for k := range columns.NumColumns() {
		c := columns.Column(k)
		if strings.HasPrefix(c.Name(), "__index_level_") { // the row labels of pandas
			continue
		}
		if err := addField(at, t, c.Name()); err != nil {
			return nil, err
		}
		field, values := &t.Fields[len(t.Fields)-1], &t.Columns[len(t.Fields)-1]
		var ok bool
		if field.Kind, ok = kindOf(c); !ok {
			return nil, diag.Errorf(at, "the column %s holds dates, lists or another type that linger cannot use", c.Path()).
				Hint("store plain numbers, text or booleans")
		}
		if written := units[c.Name()]; written != "" {
			if field.Unit, ok = unit.Parse(unitSpellings.Replace(written)); !ok {
				return nil, diag.Errorf(at, "the column %s has the unknown unit %q", c.Name(), written)
			}
		}
		for g := range r.NumRowGroups() {
			group := r.RowGroup(g)
			chunk, err := group.Column(k)
			if err != nil {
				return nil, err
			}
			if group.NumRows() > r.NumRows()-int64(len(*values)) {
				return nil, errors.New("its row counts disagree")
			}
			part, err := readChunk(chunk, group.NumRows())
			if err != nil {
				return nil, err
			}
			*values = append(*values, part...)
		}
	}
	return t, nil
}

// storedUnits finds units in the file's metadata and in its Arrow schema, where
// a duration has one too. Other programs may use the same keys in other ways.
func storedUnits(pairs metadata.KeyValueMetadata) map[string]string {
	var units map[string]string
	if text := pairs.FindValue(tablefile.UnitsKey); text == nil || json.Unmarshal([]byte(*text), &units) != nil || units == nil {
		units = map[string]string{}
	}
	text := pairs.FindValue(tablefile.SchemaKey)
	if text == nil {
		return units
	}
	r, err := ipc.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(*text)))
	if err != nil {
		return units
	}
	defer r.Release()
	for _, f := range r.Schema().Fields() {
		if name, ok := f.Metadata.GetValue(tablefile.UnitKey); ok {
			units[f.Name] = name
		} else if duration, ok := f.Type.(*arrow.DurationType); ok {
			units[f.Name] = duration.Unit.String()
		}
	}
	return units
}

func kindOf(c *schema.Column) (kind table.Kind, ok bool) {
	if c.MaxRepetitionLevel() > 0 || len(c.ColumnPath()) > 1 {
		return 0, false
	}
	switch logical := c.LogicalType().(type) {
	case schema.StringLogicalType, schema.EnumLogicalType:
		return table.Text, true
	case *schema.DecimalLogicalType:
		return table.Float, true
	case *schema.IntLogicalType:
		if !logical.IsSigned() {
			return table.Float, true
		}
	default:
		if !logical.IsNone() {
			return 0, false
		}
	}
	switch c.PhysicalType() {
	case parquet.Types.Boolean:
		return table.Bool, true
	case parquet.Types.Int32:
		return table.Int, true
	case parquet.Types.Int64, parquet.Types.Float, parquet.Types.Double:
		return table.Float, true
	}
	return 0, false
}

func readChunk(chunk file.ColumnChunkReader, rows int64) ([]float64, error) {
	decades, unsigned, decimal := 0, false, false
	switch logical := chunk.Descriptor().LogicalType().(type) {
	case *schema.DecimalLogicalType:
		decades, decimal = -int(logical.Scale()), true
	case *schema.IntLogicalType:
		unsigned = !logical.IsSigned()
	}
	fromBytes := func(b []byte) float64 {
		if !decimal {
			return table.Intern(string(b))
		}
		n := new(big.Int).SetBytes(b) // big-endian two's complement
		if len(b) > 0 && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
		x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", n, decades), 64)
		return x
	}
	optional := chunk.Descriptor().MaxDefinitionLevel() > 0
	switch c := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(x float64) float64 { return x })
	case *file.Float32ColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(x float32) float64 { return float64(x) })
	case *file.Int32ColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(x int32) float64 {
			if unsigned {
				return float64(uint32(x))
			}
			return unit.Shift(float64(x), decades)
		})
	case *file.Int64ColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(x int64) float64 {
			if unsigned {
				return float64(uint64(x))
			}
			return unit.Shift(float64(x), decades)
		})
	case *file.BooleanColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, truth)
	case *file.ByteArrayColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(b parquet.ByteArray) float64 { return fromBytes(b) })
	case *file.FixedLenByteArrayColumnChunkReader:
		return readValues(c.ReadBatch, rows, optional, func(b parquet.FixedLenByteArray) float64 { return fromBytes(b) })
	}
	return nil, fmt.Errorf("unexpected type %s", chunk.Type())
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// readValues spreads a chunk's values over its rows, with Null in the gaps.
func readValues[T any](read func(int64, []T, []int16, []int16) (int64, int, error), rows int64, optional bool, convert func(T) float64) ([]float64, error) {
	values, levels := make([]T, rows), make([]int16, rows)
	got, _, err := read(rows, values, levels, nil)
	if err != nil {
		return nil, err
	}
	if got != rows {
		return nil, io.ErrUnexpectedEOF
	}
	out := make([]float64, rows)
	for k := range out {
		if optional && levels[k] == 0 {
			out[k] = table.Null
		} else {
			out[k], values = convert(values[0]), values[1:]
		}
	}
	return out, nil
}
