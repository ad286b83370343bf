package tablefile

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"linger/internal/table"
)

// SchemaKey is where Arrow's readers look for the Arrow schema in a Parquet file.
const SchemaKey = "ARROW:schema"

const magic = "PAR1"

// A parquetFile writes each chunk as a row group with one plain page a column.
//
// Arrow writes the page headers and the footer, but the pages are filled here:
// its column writers encode a definition level for every value and make a new
// zstd encoder for every page. There are no dictionaries, whose overflow makes
// the footer follow map order, and no statistics, with which DuckDB skips NaNs.
type parquetFile struct {
	sink         *sink
	fields       []table.Field
	footer       *metadata.FileMetaDataBuilder
	page, packed []byte
}

func newParquet(to *sink, fields []table.Field) (encoder, error) {
	nodes := make(schema.FieldList, len(fields))
	for k, f := range fields {
		var logical schema.LogicalType = schema.NoLogicalType{}
		physical := parquet.Types.Double
		switch f.Kind {
		case table.Int:
			physical = parquet.Types.Int32
		case table.Bool:
			physical = parquet.Types.Boolean
		case table.Text:
			physical = parquet.Types.ByteArray
			logical = schema.StringLogicalType{}
		}
		node, err := schema.NewPrimitiveNodeLogical(f.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)
		if err != nil {
			return nil, err
		}
		nodes[k] = node
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
	if err != nil {
		return nil, err
	}
	pairs, err := fileMetadata(fields)
	if err != nil {
		return nil, err
	}
	properties := parquet.NewWriterProperties(
		parquet.WithCompression(compress.Codecs.Zstd),
		parquet.WithDictionaryDefault(false),
		parquet.WithStats(false),
	)
	to.put([]byte(magic))
	return &parquetFile{sink: to, fields: fields, footer: metadata.NewFileMetadataBuilder(schema.NewSchema(root), properties, pairs)}, nil
}

func fileMetadata(fields []table.Field) (metadata.KeyValueMetadata, error) {
	stored, err := arrowSchema(fields)
	if err != nil {
		return nil, err
	}
	var message bytes.Buffer
	if err := ipc.NewWriter(&message, ipc.WithSchema(stored)).Close(); err != nil {
		return nil, err
	}
	units, _ := stored.Metadata().GetValue(UnitsKey)
	pairs := metadata.NewKeyValueMetadata()
	err = errors.Join(pairs.Append(UnitsKey, units), pairs.Append(SchemaKey, base64.StdEncoding.EncodeToString(message.Bytes())))
	return pairs, err
}

func (p *parquetFile) chunk(columns []column) error {
	rows := len(columns[0].values)
	group := p.footer.AppendRowGroup()
	var size int64
	for k, c := range columns {
		p.page = appendValues(appendLevels(p.page[:0], c), p.fields[k].Kind, c)
		p.packed = appendZstd(p.packed[:0], p.page)
		pages, err := file.NewPageWriter(p.sink, compress.Codecs.Zstd, compress.DefaultCompressionLevel,
			group.NextColumnChunk(), -1, -1, memory.DefaultAllocator, false, nil, nil)
		if err != nil {
			return err
		}
		n, err := pages.WriteDataPage(file.NewDataPageV1(memory.NewBufferBytes(p.packed), int32(rows),
			parquet.Encodings.Plain, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(p.page))))
		if err := errors.Join(err, pages.Close(false, false)); err != nil {
			return err
		}
		size += n + int64(len(p.page)-len(p.packed))
	}
	group.SetNumRows(rows)
	return group.Finish(size, 0) // the ordinal serves encryption alone
}

func (p *parquetFile) finish() error {
	footer, err := p.footer.Finish()
	if err != nil {
		return err
	}
	n, err := footer.WriteTo(p.sink, nil)
	p.sink.put(append(binary.LittleEndian.AppendUint32(nil, uint32(n)), magic...))
	return err
}

// appendLevels says which rows have a value, in Parquet's RLE/bit-packing
// hybrid: one run if all do, or else one bit a row.
func appendLevels(page []byte, c column) []byte {
	start := len(page)
	page = append(page, 0, 0, 0, 0)
	if n := uint64(len(c.values)); c.nulls == 0 {
		page = append(binary.AppendUvarint(page, n<<1), 1)
	} else {
		page = binary.AppendUvarint(page, (n+7)/8<<1|1)
		page = appendBits(page, c.values, func(x float64) bool { return !table.IsNull(x) })
	}
	binary.LittleEndian.PutUint32(page[start:], uint32(len(page)-start-4))
	return page
}

func appendBits(page []byte, values []float64, set func(float64) bool) []byte {
	for k, x := range values {
		if k%8 == 0 {
			page = append(page, 0)
		}
		if set(x) {
			page[len(page)-1] |= 1 << (k % 8)
		}
	}
	return page
}

// appendValues adds the values that are not null, in the plain encoding. It
// spoils the column.
func appendValues(page []byte, kind table.Kind, c column) []byte {
	values := c.values
	if c.nulls > 0 {
		values = slices.DeleteFunc(values, table.IsNull)
	}
	page = slices.Grow(page, 8*len(values))
	switch kind {
	case table.Float:
		for _, x := range values {
			page = binary.LittleEndian.AppendUint64(page, math.Float64bits(x))
		}
	case table.Int:
		for _, x := range values {
			page = binary.LittleEndian.AppendUint32(page, uint32(int32(x)))
		}
	case table.Bool:
		page = appendBits(page, values, func(x float64) bool { return x != 0 })
	case table.Text:
		code, text := -1.0, ""
		for _, x := range values {
			if x != code {
				code = x
				text = table.TextOf(x)
			}
			page = append(binary.LittleEndian.AppendUint32(page, uint32(len(text))), text...)
		}
	}
	return page
}
