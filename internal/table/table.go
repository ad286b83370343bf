// Package table holds batches of columns.
//
// Every column is a []float64 in SI units, so that one evaluator serves them
// all: whole numbers are exact, a bool is 0 or 1, and text is a number that
// stands for it (see Intern). A Field says how to write the column out.
package table

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"linger/internal/unit"
)

// Kind is the type that a column has in a file.
type Kind uint8

// The kinds of column. Int is written as int32.
const (
	Float Kind = iota
	Int
	Bool
	Text
)

// A Field describes a column.
type Field struct {
	Name string
	Kind Kind
	// Unit is what the column is written and drawn in.
	Unit unit.Unit
	// Key marks a column that says which row this is (point, an axis, trial,
	// t, unit, a group) and not what was measured. Joins match on keys.
	Key bool
	// Exact marks values that a person typed, such as an axis. They leave SI
	// by Unit.FromSI, so that 0.3 ms is written as 0.3.
	Exact bool
	// Parameter marks a column that holds the parameter of its name, and so hides nothing.
	Parameter bool
	// Label is the column's title in a figure, without its unit; Name if empty.
	Label string
	// Bin is the width of the bins whose lower edges the column holds, as an expression; or empty.
	Bin string
	// Header is the column's name in a user's file, where that is no word and
	// so differs from Name. Written tables and seeds keep to it.
	Header string
}

// Written returns the name that the column has in files.
func (f Field) Written() string { return cmp.Or(f.Header, f.Name) }

// A Batch is some rows: one slice a field, all of one length. Whoever
// receives a Batch may read it until the call returns, and may not change it.
type Batch [][]float64

// Rows returns the number of rows.
func (b Batch) Rows() int {
	if len(b) == 0 {
		return 0
	}
	return len(b[0])
}

// Repeats counts, for each row, the earlier rows that equal it. It returns nil if all rows differ.
func (b Batch) Repeats() []int32 {
	seen := make(map[string]int32, b.Rows())
	repeats := make([]int32, b.Rows())
	var key []byte
	for row := range repeats {
		key = key[:0]
		for _, column := range b {
			x := column[row]
			if x == 0 {
				x = 0 // not -0
			}
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
		}
		repeats[row] = seen[string(key)]
		seen[string(key)]++
	}
	if len(seen) == len(repeats) {
		return nil
	}
	return repeats
}

// A Table is rows held in memory.
type Table struct {
	Fields  []Field
	Columns Batch
	// Notes say how a user's file was read, where another reading was possible.
	Notes []string
}

// New returns a table with no rows.
func New(fields []Field) *Table { return &Table{Fields: fields, Columns: make(Batch, len(fields))} }

// Append copies rows to the end of the table.
func (t *Table) Append(b Batch) {
	for k := range t.Columns {
		t.Columns[k] = append(t.Columns[k], b[k]...)
	}
}

// Index returns the place of the named field, or -1.
func Index(fields []Field, name string) int {
	return slices.IndexFunc(fields, func(f Field) bool { return f.Name == name })
}

// Names lists the names of fields.
func Names(fields []Field) []string {
	names := make([]string, len(fields))
	for k, f := range fields {
		names[k] = f.Name
	}
	return names
}

const nullBits = 0x7ff8_0000_6e75_6c6c

// Null is a missing value of any kind. It is a NaN that no arithmetic makes,
// so test for it with IsNull before converting units.
var Null = math.Float64frombits(nullBits)

// IsNull reports whether x is Null.
func IsNull(x float64) bool { return math.Float64bits(x) == nullBits }

var texts = struct {
	sync.RWMutex
	codes map[string]float64
	list  []string
}{codes: map[string]float64{}}

// Intern returns the number that stands for a text in this process. Equal
// texts get equal numbers; their order means nothing, and they are never stored.
func Intern(text string) float64 {
	texts.Lock()
	defer texts.Unlock()
	code, ok := texts.codes[text]
	if !ok {
		code = float64(len(texts.list))
		texts.codes[text] = code
		texts.list = append(texts.list, text)
	}
	return code
}

// TextOf undoes Intern. It returns "" for Null.
func TextOf(code float64) string {
	if math.IsNaN(code) {
		return ""
	}
	texts.RLock()
	defer texts.RUnlock()
	return texts.list[int(code)]
}

// IsWhole reports whether a text is digits alone, perhaps after a minus sign.
func IsWhole(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// LosesDigits reports whether a text is a whole number too long for a column to
// keep. Such numbers are labels, of cells for instance, and must be read as text.
func LosesDigits(text string) bool {
	const alwaysKept = 15
	if len(text) <= alwaysKept || !IsWhole(text) {
		return false
	}
	x, _ := strconv.ParseFloat(text, 64) // out of range gives an infinity, which differs
	return strings.TrimLeft(strconv.FormatFloat(x, 'f', -1, 64), "-0") != strings.TrimLeft(text, "-0")
}

// Describe says what kind of value the column holds, for messages: "text", "a voltage".
func (f Field) Describe() string {
	if f.Kind == Text {
		return "text"
	}
	return f.Unit.Describe()
}
