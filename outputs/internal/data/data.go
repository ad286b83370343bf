// Package data reads the CSV, Parquet and .npy files that users bring.
//
// A file is read as its author meant it or refused with the cause: where two
// readings are possible, as of 1,234, neither is guessed.
package data

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
)

// Limits on a file. A table is held in memory at 8 bytes a cell, and these
// leave room for the full weight matrix of 4,000 units.
const (
	maxBytes   = 512 << 20
	maxCells   = 50_000_000
	maxColumns = 10_000
)

// Read returns the table in a file, with numbers as they are written.
func Read(name string, content []byte) (*table.Table, error) {
	t, err := read(name, content)
	if err != nil {
		return nil, err
	}
	nameColumns(t.Fields)
	return t, nil
}

func read(name string, content []byte) (*table.Table, error) {
	at := diag.Pos{File: &diag.File{Name: name}}
	starts := func(magic string) bool { return bytes.HasPrefix(content, []byte(magic)) }
	switch {
	case len(content) > maxBytes:
		return nil, diag.Errorf(at, "the file has %d MB, and the limit for data is %d MB", len(content)>>20, maxBytes>>20)
	case isParquet(name, content):
		return readParquet(at, content)
	case isNpy(name, content):
		return readNpy(at, content)
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return nil, diag.Errorf(at, "this is a workbook or an archive, not CSV or Parquet").Hint("save the sheet as CSV, or one array with numpy.save")
	case starts("\x1f\x8b"), starts("ARROW1"), starts("MATLAB "), starts("\x89HDF"):
		return nil, diag.Errorf(at, "this is a compressed or binary file, not CSV or Parquet").Hint("save the table as plain CSV or as Parquet")
	}
	return readCSV(name, content)
}

func isParquet(name string, content []byte) bool {
	return strings.HasSuffix(strings.ToLower(name), ".parquet") || bytes.HasPrefix(content, []byte("PAR1\x15"))
}

func isNpy(name string, content []byte) bool {
	return strings.HasSuffix(strings.ToLower(name), ".npy") || bytes.HasPrefix(content, []byte(npyMagic))
}

func checkSize(at diag.Pos, rows int64, columns int) error {
	switch {
	case columns > maxColumns:
		return diag.Errorf(at, "the table has %d columns, and the limit is %d", columns, maxColumns)
	case rows < 0 || rows > maxCells/int64(max(columns, 1)):
		return diag.Errorf(at, "the table has more than %d cells, which is the limit", maxCells)
	}
	return nil
}

var headerWithUnit = regexp.MustCompile(`^(.*?\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])$`)

var wideBrackets = strings.NewReplacer("（", "(", "）", ")", "［", "[", "］", "]")

var unitSpellings = strings.NewReplacer(
	"⁻¹", "^-1", "⁻²", "^-2", "²", "^2", "³", "^3", "**", "^", "·", "*", "−", "-", "µ", "u", "μ", "u", " / ", "/", " * ", "*", " ", "*",
)

// addField adds the column with the given header, which may end in a unit.
func addField(at diag.Pos, t *table.Table, header string) error {
	field := table.Field{Name: header, Exact: true}
	if m := headerWithUnit.FindStringSubmatch(wideBrackets.Replace(header)); m != nil {
		written := strings.TrimSpace(m[2] + m[3])
		u, ok := unit.Parse(strings.TrimPrefix(unitSpellings.Replace(written), "-"))
		if strings.HasPrefix(written, "/") {
			u, ok = unit.Parse("1" + unitSpellings.Replace(written))
		}
		if !ok && written != "a.u." {
			return diag.Errorf(at, "%q in the header %q is not a unit", written, header).Hint("write a unit such as t (ms), or leave out the brackets")
		}
		field.Name = m[1]
		field.Unit = u
	}
	if table.Index(t.Fields, field.Name) >= 0 {
		return diag.Errorf(at, "two columns are named %q", field.Name)
	}
	t.Fields = append(t.Fields, field)
	t.Columns = append(t.Columns, nil)
	return nil
}

// nameColumns gives each column a name that an expression can write: set size
// becomes set_size, and 46 becomes _46. A name that is a word already stays.
func nameColumns(fields []table.Field) {
	taken := map[string]bool{}
	for _, f := range fields {
		taken[f.Name] = true
	}
	for k, f := range fields {
		if expr.IsName(f.Name) {
			continue
		}
		word := strings.Join(strings.FieldsFunc(f.Name, func(r rune) bool { return !expr.IsName("_" + string(r)) }), "_")
		if !expr.IsName(word) {
			word = "_" + word
		}
		name := word
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s_%d", word, n)
		}
		taken[name] = true
		fields[k].Header = f.Name
		fields[k].Name = name
	}
}
