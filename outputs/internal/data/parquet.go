package data

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
)

// A parquetReader fills a table column by column.
type parquetReader struct {
	*file.Reader
	at    diag.Pos
	units map[string]string
	table *table.Table
}

func readParquet(at diag.Pos, content []byte) (t *table.Table, err error) {
	defer func() {
		if cause := recover(); cause != nil { // how Arrow reports most damage
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !diag.Is(err) {
			t = nil
			err = diag.Errorf(at, "this is not a Parquet file, or it is damaged").Note("%v", err)
		}
	}()
	opened, err := file.NewParquetReader(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	r := parquetReader{opened, at, storedUnits(opened.MetaData().KeyValueMetadata()), new(table.Table)}
	columns := r.MetaData().Schema
	if err := checkSize(at, r.NumRows(), columns.NumColumns()); err != nil {
		return nil, err
	}
	var unusable []string
	for k := range columns.NumColumns() {
		c := columns.Column(k)
		switch kind, usable := kindOf(c); {
		case strings.HasPrefix(c.Name(), "__index_level_"): // the row labels of pandas
		case !usable:
			unusable = append(unusable, c.ColumnPath()[0])
		default:
			if err := r.addColumn(k, kind); err != nil {
				return nil, err
			}
		}
	}
	r.addIndex()
	if len(unusable) > 0 {
		names := strings.Join(slices.Compact(unusable), ", ")
		if len(r.table.Fields) == 0 {
			return nil, diag.Errorf(at, "the columns hold lists or another type that linger cannot use: %s", names).Hint("store plain numbers, text or booleans")
		}
		r.table.Notes = append(r.table.Notes, fmt.Sprintf("%s: columns of lists, or of another type that linger cannot use, are left out: %s", at.File.Name, names))
	}
	return r.table, nil
}

// addIndex adds the index of pandas, unless a column has its name.
func (r parquetReader) addIndex() {
	index, ok := storedIndex(r.MetaData().KeyValueMetadata(), r.NumRows())
	if !ok || addField(r.at, r.table, index.Name) != nil {
		return
	}
	values := make([]float64, r.NumRows())
	for row := range values {
		values[row] = float64(index.Start + int64(row)*index.Step)
	}
	r.table.Columns[len(r.table.Columns)-1] = values
}

func (r parquetReader) addColumn(k int, kind table.Kind) error {
	c := r.MetaData().Schema.Column(k)
	if err := addField(r.at, r.table, c.Name()); err != nil {
		return err
	}
	last := len(r.table.Fields) - 1
	field := &r.table.Fields[last]
	if written := r.units[c.Name()]; written != "" {
		u, ok := unit.Parse(unitSpellings.Replace(written))
		if !ok {
			return diag.Errorf(r.at, "the column %s has the unknown unit %q", c.Name(), written)
		}
		field.Unit = u
	}
	hasUnit := field.Unit.String() != ""
	field.Kind = kind
	if kind == table.Int && hasUnit { // in SI it is no longer whole
		field.Kind = table.Float
	}
	convert := &converter{logical: c.LogicalType()}
	values, err := r.readColumn(k, convert)
	if err == nil && convert.lostDigits && !hasUnit {
		field.Kind = table.Text
		convert.asLabels = true
		values, err = r.readColumn(k, convert)
	}
	r.table.Columns[last] = values
	return err
}

func (r parquetReader) readColumn(k int, convert *converter) (values []float64, err error) {
	for g := range r.NumRowGroups() {
		group := r.RowGroup(g)
		if err := r.checkSupported(group, k); err != nil {
			return nil, err
		}
		if group.NumRows() > r.NumRows()-int64(len(values)) {
			return nil, errors.New("its row counts disagree")
		}
		chunk, err := group.Column(k)
		if err != nil {
			return nil, err
		}
		part, err := convert.readChunk(chunk, group.NumRows())
		if err != nil {
			return nil, err
		}
		values = append(values, part...)
	}
	return values, nil
}

// checkSupported names what a sound file may use and Arrow's reader lacks.
func (r parquetReader) checkSupported(group *file.RowGroupReader, k int) error {
	const byteStreamSplit parquet.Encoding = 9
	chunk, err := group.MetaData().ColumnChunk(k)
	if err != nil {
		return err
	}
	name := r.MetaData().Schema.Column(k).Name()
	if _, err := compress.GetCodec(chunk.Compression()); err != nil {
		return diag.Errorf(r.at, "the column %s is compressed with %s, which linger cannot read", name, chunk.Compression()).
			Hint(`write the file again with zstd or snappy: compression="zstd" in pandas, pyarrow and polars, or (COMPRESSION zstd) in DuckDB`)
	}
	if slices.Contains(chunk.Encodings(), byteStreamSplit) {
		return diag.Errorf(r.at, "the column %s has the encoding BYTE_STREAM_SPLIT, which linger cannot read", name).
			Hint("write the file again: in pyarrow without use_byte_stream_split, or in DuckDB with (PARQUET_VERSION v1)")
	}
	return nil
}

// kindOf makes text of dates and times of day, as they are in a CSV file.
func kindOf(c *schema.Column) (kind table.Kind, usable bool) {
	if c.MaxRepetitionLevel() > 0 || len(c.ColumnPath()) > 1 {
		return 0, false
	}
	switch logical := c.LogicalType().(type) {
	case schema.StringLogicalType, schema.EnumLogicalType, schema.UUIDLogicalType, schema.DateLogicalType, *schema.TimeLogicalType, *schema.TimestampLogicalType:
		return table.Text, true
	case *schema.DecimalLogicalType, schema.NullLogicalType, schema.Float16LogicalType:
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

// A converter turns the stored values of one column into a table's.
type converter struct {
	logical schema.LogicalType
	// lostDigits says that a whole number was too long to keep. With asLabels, all become text.
	lostDigits, asLabels bool
}

func (c *converter) readChunk(chunk file.ColumnChunkReader, rows int64) ([]float64, error) {
	optional := chunk.Descriptor().MaxDefinitionLevel() > 0
	switch r := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, func(x float64) float64 { return x })
	case *file.Float32ColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, widen)
	case *file.Int32ColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, func(x int32) float64 {
			if c.isUnsigned() {
				return c.fromWhole(int64(uint32(x)))
			}
			return c.fromWhole(int64(x))
		})
	case *file.Int64ColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, c.fromWhole)
	case *file.BooleanColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, truth)
	case *file.ByteArrayColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, func(b parquet.ByteArray) float64 { return c.fromBytes(b) })
	case *file.FixedLenByteArrayColumnChunkReader:
		return readValues(r.ReadBatch, rows, optional, func(b parquet.FixedLenByteArray) float64 { return c.fromBytes(b) })
	}
	return nil, fmt.Errorf("unexpected type %s", chunk.Type())
}

// widen goes through the shortest decimal, so that the float32 of 0.1 is 0.1. A whole number stays as it is.
func widen(x float32) float64 {
	wide := float64(x)
	if wide != math.Trunc(wide) {
		wide, _ = strconv.ParseFloat(strconv.FormatFloat(wide, 'e', -1, 32), 64) // what Go writes, it reads
	}
	return wide
}

// widenHalf is widen for a float16.
func widenHalf(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	sign := 1 - 2*float64(bits>>15)
	switch {
	case exponent == 0x1f && fraction > 0:
		return math.NaN()
	case exponent == 0x1f:
		return sign * math.Inf(1)
	case exponent > 0:
		fraction += 0x400
	}
	spacing := math.Ldexp(1, max(exponent, 1)-25)
	x := fraction * spacing
	for digits := 0; digits < 5 && x != math.Trunc(x); digits++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits, 64), 64); math.Abs(short-x) < spacing/2 {
			return sign * short
		}
	}
	return sign * x
}

func (c *converter) isUnsigned() bool {
	logical, ok := c.logical.(*schema.IntLogicalType)
	return ok && !logical.IsSigned()
}

func (c *converter) fromWhole(x int64) float64 {
	switch logical := c.logical.(type) {
	case schema.DateLogicalType:
		return table.Intern(time.Unix(x*24*60*60, 0).UTC().Format(time.DateOnly))
	case *schema.TimeLogicalType:
		return table.Intern(moment(x, logical.TimeUnit()).Format("15:04:05.999999999"))
	case *schema.TimestampLogicalType:
		return table.Intern(moment(x, logical.TimeUnit()).Format("2006-01-02 15:04:05.999999999"))
	}
	const exact = 1 << 53
	switch {
	case x < 0 && c.isUnsigned():
		return c.fromDigits(strconv.FormatUint(uint64(x), 10))
	case x < -exact || x > exact || c.asLabels:
		return c.fromDigits(strconv.FormatInt(x, 10))
	}
	return unit.Shift(float64(x), c.decades())
}

func moment(count int64, of schema.TimeUnitType) time.Time {
	switch of {
	case schema.TimeUnitMillis:
		return time.UnixMilli(count).UTC()
	case schema.TimeUnitMicros:
		return time.UnixMicro(count).UTC()
	}
	return time.Unix(0, count).UTC()
}

// decades is the power of ten by which a decimal's digits are multiplied.
func (c *converter) decades() int {
	if logical, ok := c.logical.(*schema.DecimalLogicalType); ok {
		return -int(logical.Scale())
	}
	return 0
}

func (c *converter) fromDigits(digits string) float64 {
	if c.asLabels {
		return table.Intern(digits)
	}
	if c.decades() == 0 && table.LosesDigits(digits) {
		c.lostDigits = true
	}
	x, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(c.decades()), 64) // out of range gives an infinity
	return x
}

func (c *converter) fromBytes(b []byte) float64 {
	switch c.logical.(type) {
	case schema.Float16LogicalType:
		return widenHalf(binary.LittleEndian.Uint16(b))
	case schema.UUIDLogicalType:
		return table.Intern(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
	case *schema.DecimalLogicalType:
		n := new(big.Int).SetBytes(b) // big-endian two's complement
		if len(b) > 0 && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
		return c.fromDigits(n.String())
	}
	return table.Intern(string(b))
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
			out[k] = convert(values[0])
			values = values[1:]
		}
	}
	return out, nil
}
