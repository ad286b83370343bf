package data

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"math"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"

	"linger/outputs/internal/tablefile"
)

// storedUnits finds units in a Parquet file's metadata and in its Arrow schema, where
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
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(*text, "="))
	if err != nil {
		return units
	}
	for _, f := range schemaFields(message) {
		if u := unitOfField(f); u != "" {
			units[f.text(fieldName)] = u
		}
	}
	return units
}

// Arrow's own reader gives up on a whole schema for one type that it does not
// know, so the little that is needed is read here. These are the slots of
// Message.fbs and Schema.fbs of the Arrow format.
const (
	messageHeader = 2
	schemaColumns = 1
	fieldName     = 0
	fieldTypeID   = 2
	fieldType     = 3
	fieldMetadata = 6
	pairKey       = 0
	pairValue     = 1
	durationUnit  = 0

	durationTypeID = 18
)

func schemaFields(message []byte) []flatTable {
	if binary.LittleEndian.Uint32(message) == 0xffffffff { // the mark that Arrow 0.15 added
		message = message[4:]
	}
	root := flatTable{buffer: message[4:]} // after the length
	return root.follow(0).table(messageHeader).tables(schemaColumns)
}

func unitOfField(f flatTable) string {
	for _, pair := range f.tables(fieldMetadata) {
		if pair.text(pairKey) == tablefile.UnitKey {
			return pair.text(pairValue)
		}
	}
	if f.small(fieldTypeID, 0) != durationTypeID {
		return ""
	}
	const milliseconds = 1
	return [...]string{"s", "ms", "us", "ns"}[f.table(fieldType).small(durationUnit, milliseconds)]
}

// A flatTable is a table of FlatBuffers. Damage makes its methods panic, as it does Arrow's.
type flatTable struct {
	buffer []byte
	at     int
}

func (t flatTable) number(at int) int { return int(int32(binary.LittleEndian.Uint32(t.buffer[at:]))) }

func (t flatTable) follow(at int) flatTable { return flatTable{t.buffer, at + t.number(at)} }

// place returns where a slot's value is, or 0 if it has none.
func (t flatTable) place(slot int) int {
	slots := t.buffer[t.at-t.number(t.at):]
	entry := 4 + 2*slot
	if entry >= int(binary.LittleEndian.Uint16(slots)) || binary.LittleEndian.Uint16(slots[entry:]) == 0 {
		return 0
	}
	return t.at + int(binary.LittleEndian.Uint16(slots[entry:]))
}

// small reads a number below 256.
func (t flatTable) small(slot int, otherwise byte) byte {
	if at := t.place(slot); at != 0 {
		return t.buffer[at]
	}
	return otherwise
}

func (t flatTable) table(slot int) flatTable { return t.follow(t.place(slot)) }

func (t flatTable) text(slot int) string {
	if t.place(slot) == 0 {
		return ""
	}
	start := t.table(slot).at
	return string(t.buffer[start+4:][:t.number(start)])
}

func (t flatTable) tables(slot int) (all []flatTable) {
	if t.place(slot) == 0 {
		return nil
	}
	start := t.table(slot).at
	for k := range t.number(start) {
		all = append(all, t.follow(start+4+4*k))
	}
	return all
}

// A rangeIndex is an evenly spaced index of pandas, which it stores in its metadata alone.
type rangeIndex struct {
	Kind, Name        string
	Start, Stop, Step int64
}

// storedIndex returns such an index, if it has a name and still fits the rows.
func storedIndex(pairs metadata.KeyValueMetadata, rows int64) (rangeIndex, bool) {
	var pandas struct {
		Indexes []json.RawMessage `json:"index_columns"`
	}
	text := pairs.FindValue("pandas")
	if text == nil || json.Unmarshal([]byte(*text), &pandas) != nil || len(pandas.Indexes) != 1 {
		return rangeIndex{}, false
	}
	var index rangeIndex
	if json.Unmarshal(pandas.Indexes[0], &index) != nil || index.Kind != "range" || index.Name == "" || index.Step == 0 {
		return rangeIndex{}, false
	}
	return index, math.Ceil(float64(index.Stop-index.Start)/float64(index.Step)) == float64(rows)
}
