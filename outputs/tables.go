package outputs

import (
	"fmt"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/outputs/internal/data"
	"linger/outputs/internal/tablefile"
)

// A Format is a kind of table file, and its extension.
type Format string

// The formats of tables.
const (
	Parquet Format = "parquet"
	Arrow   Format = "arrow"
)

// A TableWriter streams rows into one file of a Folder, for one goroutine at a
// time. The file's bytes do not depend on how the rows are cut into batches.
type TableWriter struct {
	folder *Folder
	staged *stagedFile
	writer *tablefile.Writer
	entry  Table
}

// Table starts the file NAME.parquet or NAME.arrow.
func (f *Folder) Table(name string, fields []table.Field, format Format) (*TableWriter, error) {
	start := tablefile.NewParquet
	switch {
	case format == Arrow:
		start = tablefile.NewArrow
	case format != Parquet:
		return nil, diag.Errorf(diag.Pos{}, "unknown format %q", format).Suggest(string(format), []string{string(Parquet), string(Arrow)})
	}
	if strings.Contains(name, "/") {
		return nil, diag.Errorf(diag.Pos{}, "the name of the table %q has a slash in it", name)
	}
	staged, err := f.create(name + "." + string(format))
	if err != nil {
		return nil, err
	}
	fields = slices.Clone(fields)
	for k, field := range fields {
		fields[k].Name = field.Written()
	}
	w := &TableWriter{folder: f, staged: staged, writer: start(staged, fields), entry: Table{Name: name}}
	for _, field := range fields {
		w.entry.Columns = append(w.entry.Columns, Column{field.Name, tablefile.TypeOf(field.Kind).Name(), field.Unit.String()})
	}
	return w, nil
}

// Write adds rows, given in SI. It does not keep the batch.
func (w *TableWriter) Write(b table.Batch) error {
	w.entry.Rows += int64(b.Rows())
	return w.explain(w.writer.Write(b))
}

// Close finishes the file and enters it in the manifest, with its rows and its
// SHA-256. After a failed run it is enough to close the Folder.
func (w *TableWriter) Close() error {
	err := w.writer.Close()
	if err == nil {
		w.entry.File, err = w.folder.seal(w.staged)
	}
	if err != nil {
		return w.explain(err)
	}
	w.folder.mu.Lock()
	defer w.folder.mu.Unlock()
	w.folder.tables = append(w.folder.tables, w.entry)
	return nil
}

func (w *TableWriter) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the table %s: %w", w.entry.Name, err)
}

func (f *Folder) writeChecks(checks []Check) error {
	rows := table.New([]table.Field{
		{Name: "claim", Kind: table.Text}, {Name: "value"}, {Name: "low"}, {Name: "high"},
		{Name: "unit", Kind: table.Text}, {Name: "passed", Kind: table.Bool}, {Name: "differs", Kind: table.Text}, {Name: "kind", Kind: table.Text},
	})
	bound := func(n Number) float64 {
		if n.finite() {
			return float64(n)
		}
		return table.Null
	}
	optional := func(text string) float64 {
		if text == "" {
			return table.Null
		}
		return table.Intern(text)
	}
	for _, c := range checks {
		passed := 0.0
		if c.Passed {
			passed = 1
		}
		rows.Append(table.Batch{
			{table.Intern(c.Claim)}, {float64(c.Value)}, {bound(c.Low)}, {bound(c.High)},
			{table.Intern(c.Unit)}, {passed}, {optional(c.Differs)}, {optional(c.Kind)},
		})
	}
	w, err := f.Table("checks", rows.Fields, Parquet)
	if err != nil {
		return err
	}
	if err := w.Write(rows.Columns); err != nil {
		return err
	}
	return w.Close()
}

// ReadData reads the content of a CSV, Parquet or .npy file; name is for messages.
//
// Numbers are as the file has them, NOT in SI. A field's Unit is set where the
// file names one: in a header such as "t (ms)" or "t [ms]", or in Parquet
// metadata. A column is Float, Bool or Text, or Int for Parquet's int32; an
// empty cell is table.Null. Dates, and whole numbers too long for a float64,
// are Text. A name that is no word becomes one, and stays as the Header. What cannot be read for certain gives a diag error.
func ReadData(name string, content []byte) (*table.Table, error) { return data.Read(name, content) }

// ReadConnections is ReadData for a table that a projection connects by. Unless it has the
// columns i and j it is a matrix, which needs no header, and keeps its rows' labels as a first column.
func ReadConnections(name string, content []byte) (*table.Table, error) {
	return data.ReadConnections(name, content)
}
