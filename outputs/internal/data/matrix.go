package data

import (
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
)

// ReadConnections is Read for a table of synapses. Unless that has the columns i and j, it is a
// matrix, which needs no header and keeps the labels of its rows, as a first column of text.
func ReadConnections(name string, content []byte) (*table.Table, error) {
	if isParquet(name, content) || isNpy(name, content) || len(content) > maxBytes {
		return Read(name, content)
	}
	list, listErr := Read(name, content)
	if listErr == nil && isEdgeList(table.Names(list.Fields)) {
		return list, nil
	}
	g, found := findGrid(name, content)
	if !found || isEdgeList(g.header) {
		return list, listErr
	}
	t, err := g.read()
	if err != nil && listErr == nil {
		return list, nil // the model says what it lacks
	}
	return t, err
}

func isEdgeList(names []string) bool {
	return slices.Contains(names, "i") && slices.Contains(names, "j")
}

// A grid is a matrix in a text file.
type grid struct {
	reader   *csvReader
	header   []string // nil if it has none; else as wide as a row
	labelled bool     // its first column
}

func findGrid(name string, content []byte) (g grid, found bool) {
	text, err := decode(content)
	if err != nil {
		return g, false
	}
	b := bodyOf(&diag.File{Name: name, Text: text}, leadingComments(text))
	separator, sample := b.firstSeparator()
	if len(sample) == 0 {
		return g, false
	}
	first, below := sample[0], sample[1:]
	width := first.width()
	for _, r := range below {
		width = max(width, r.width())
	}
	top := record{line: first.line - 1}
	if isHeader(first, below, width) {
		top.line = first.line
		g.header = append(make([]string, width-first.width()), first.cells[:first.width()]...)
	} else {
		below = sample
	}
	g.labelled = g.header != nil && (g.header[0] == "" || repeatsLabels(first, below)) || slices.ContainsFunc(below, startsWithLabel)
	for k := range width {
		top.cells = append(top.cells, strconv.Itoa(k))
	}
	if g.labelled {
		top.cells[0] = "" // which the reader passes over
	}
	g.reader = &csvReader{body: b, layout: layout{separator: separator, header: top}}
	return g, true
}

// firstSeparator returns the first that gives the rows several cells, with a sample of those.
func (b body) firstSeparator() (rune, []record) {
	for _, separator := range "\t;|, " {
		if sample, _ := b.sample(separator); len(sample) > 0 && sample[len(sample)-1].width() > 1 {
			return separator, sample
		}
	}
	sample, _ := b.sample(',') // reading will meet any error again
	return ',', sample
}

func isLabel(cell string) bool {
	return isWord(cell) && !strings.EqualFold(cell, "true") && !strings.EqualFold(cell, "false")
}

func startsWithLabel(r record) bool { return isLabel(r.cells[0]) }

// repeatsLabels reports whether a row, after its first cell, has the first cells of the rows below.
func repeatsLabels(first record, below []record) bool {
	rest := first.cells[1:first.width()]
	shared := min(len(rest), len(below))
	return shared > 0 && slices.EqualFunc(rest[:shared], below[:shared], func(cell string, r record) bool { return cell == r.cells[0] })
}

// isHeader reports whether the first row can only be one. A row of 0, 1, 2 may be, and is left to whoever knows the matrix's size.
func isHeader(first record, below []record, width int) bool {
	corner, rest := first.cells[0], first.cells[1:first.width()]
	labelled := slices.ContainsFunc(below, startsWithLabel)
	switch {
	case len(below) == 0:
		return false
	case corner == "", slices.ContainsFunc(rest, isLabel):
		return true
	case len(first.cells) == width-1: // as R writes it
		return isLabel(corner) || labelled
	}
	return isLabel(corner) && (repeatsLabels(first, below) || !labelled)
}

func (g grid) read() (*table.Table, error) {
	t, err := g.reader.read()
	if err != nil {
		return nil, err
	}
	if g.header != nil {
		if err := g.nameFields(t.Fields); err != nil {
			return nil, err
		}
	}
	for k := 0; g.header == nil && k < len(t.Fields); k++ {
		t.Fields[k].Name = strconv.Itoa(k)
	}
	if g.labelled {
		labels, err := g.labels(t.Columns.Rows())
		if err != nil {
			return nil, err
		}
		t.Fields = slices.Insert(t.Fields, 0, table.Field{Name: "row label", Kind: table.Text})
		t.Columns = slices.Insert(t.Columns, 0, labels)
	}
	nameColumns(t.Fields)
	return t, nil
}

// nameFields takes what stands in brackets for a unit only if all columns have the same.
func (g grid) nameFields(fields []table.Field) error {
	at, names := g.reader.at(g.reader.header.line), g.header[len(g.header)-len(fields):]
	var parsed table.Table
	for k, name := range names {
		if name == "" || slices.Contains(names[:k], name) {
			return diag.Errorf(at, "each column of a matrix needs a name of its own, but column %d has %q", k+1, name)
		}
		fields[k].Name = name
		if len(parsed.Fields) == k {
			_ = addField(at, &parsed, name) // if it fails, the header has no unit
		}
	}
	differs := func(f table.Field) bool { return f.Unit.String() != parsed.Fields[0].Unit.String() }
	if len(parsed.Fields) < len(fields) || slices.ContainsFunc(parsed.Fields, differs) {
		return nil
	}
	for k, f := range parsed.Fields {
		fields[k].Name = f.Name
		fields[k].Unit = f.Unit
	}
	return nil
}

func (g grid) labels(rows int) (labels []float64, err error) {
	err = g.reader.rows(func(row record) error {
		labels = append(labels, table.Intern(strings.Clone(row.cells[0])))
		return nil
	})
	return labels[:min(rows, len(labels))], err
}
