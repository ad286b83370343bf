package data

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
)

// A cell is a text and the line that it is on; the zero value is none.
type cell struct {
	line int
	text string
}

func (c *cell) keepFirst(line int, text string) {
	if c.line == 0 {
		*c = cell{line, text}
	}
}

// A survey holds the first cell of each sort in a column.
type survey struct{ number, word, truth, missing cell }

// A csvReader goes through a file twice: to learn what each column holds and
// which decimal mark is in use, and then to convert.
type csvReader struct {
	file *diag.File
	layout
	surveys []survey
	// point and comma prove a decimal mark; grouped, like 1,234 or 1.234, does not.
	point, comma, groupedPoint, groupedComma cell
}

func readCSV(name string, content []byte) (*table.Table, error) {
	text, err := decode(content)
	r := &csvReader{file: &diag.File{Name: name, Text: text}}
	if err != nil {
		return nil, diag.Errorf(r.at(0), "this is not a text file: %v", err).Hint("save it as CSV in UTF-8")
	}
	if r.layout, err = findLayout(r.file); err != nil {
		return nil, err
	}
	names := r.header.cells[:r.header.width()]
	if slices.ContainsFunc(names, isNumber) {
		return nil, diag.Errorf(r.at(r.header.line), "the first row has numbers where the names of the columns belong").
			Hint("add a row of names above the data, such as t (ms),rate (Hz)")
	}
	if err := r.survey(); err != nil {
		return nil, err
	}
	if err := r.checkDecimalMark(); err != nil {
		return nil, err
	}
	t := &table.Table{}
	var places []int
	for k, name := range names {
		s := r.surveys[k]
		if k == 0 {
			name = strings.TrimLeft(name, "# ") // as NumPy writes a header
		}
		if name == "" {
			if k > 0 && s != (survey{missing: s.missing}) {
				return nil, diag.Errorf(r.at(r.header.line), "column %d has values but no name", k+1)
			}
			continue // a margin, or the row labels of pandas and R
		}
		if err := addField(r.at(r.header.line), t, name); err != nil {
			return nil, err
		}
		if t.Fields[len(places)].Kind, err = r.kind(name, s); err != nil {
			return nil, err
		}
		places = append(places, k)
	}
	if len(places) == 0 {
		return nil, diag.Errorf(r.at(r.header.line), "no column has a name")
	}
	return t, r.rows(func(row record) error {
		for k, place := range places {
			t.Columns[k] = append(t.Columns[k], convert(t.Fields[k].Kind, row.cells[place]))
		}
		return nil
	})
}

func (r *csvReader) at(line int) diag.Pos { return diag.Pos{File: r.file, Line: line} }

func (r *csvReader) rows(visit func(record) error) error {
	return records(r.file, r.separator, func(row record) error {
		if row.line <= r.header.line {
			return nil
		}
		return visit(row)
	})
}

func (r *csvReader) survey() error {
	width, rows := r.header.width(), int64(0)
	r.surveys = make([]survey, width)
	err := r.rows(func(row record) error {
		rows++
		if len(row.cells) < width || row.width() > width {
			e := diag.Errorf(r.at(row.line), "this row has %d cells, but the header on line %d has %d", len(row.cells), r.header.line, width)
			if r.separator == ',' && row.width() > width {
				return e.Hint("write decimals with a point, and put quotes around text with a comma in it")
			}
			return e.Hint("remove notes and totals, and keep the separator of an empty cell")
		}
		for k, text := range row.cells[:width] {
			switch s := &r.surveys[k]; {
			case text == "":
			case isNumber(text):
				s.number.keepFirst(row.line, text)
				r.noteDecimalMark(row.line, text)
			case isMissing(text):
				s.missing.keepFirst(row.line, text)
			case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
				s.truth.keepFirst(row.line, text)
			default:
				s.word.keepFirst(row.line, text)
			}
		}
		return checkSize(r.at(row.line), rows, width)
	})
	if err == nil && rows == 0 {
		return diag.Errorf(r.at(r.header.line), "there are no rows under this header")
	}
	return err
}

var (
	grouped = regexp.MustCompile(`^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$`)
	// dressed is a number with digit groups, a unit, a percent or currency sign, or accountants' brackets.
	dressed = regexp.MustCompile(`^[-+−–('$€£=]*\s?\d[\d.,'’_\s\x{a0}\x{202f}]*(%|\)|-|€|[\s\x{a0}]\S+)?$`)
)

func (r *csvReader) noteDecimalMark(line int, text string) {
	proof, doubt := &r.point, &r.groupedPoint
	if strings.Contains(text, ",") {
		proof, doubt = &r.comma, &r.groupedComma
	} else if !strings.Contains(text, ".") {
		return
	}
	if proof.line == 0 {
		if grouped.MatchString(text) {
			proof = doubt
		}
		proof.keepFirst(line, text)
	}
}

func (r *csvReader) checkDecimalMark() error {
	unsure := func(c cell) error {
		return diag.Errorf(r.at(c.line), "cannot tell whether %s is a decimal or has a thousands separator", c.text).
			Hint("save the file with decimal points, commas between cells, and no thousands separators")
	}
	switch {
	case r.point.line > 0 && r.comma.line > 0:
		return diag.Errorf(r.at(r.comma.line), "%s has a decimal comma, but %s on line %d has a decimal point", r.comma.text, r.point.text, r.point.line).
			Hint("use one of them throughout")
	case r.groupedComma.line > 0 && r.comma.line == 0:
		return unsure(r.groupedComma)
	case r.groupedPoint.line > 0 && (r.comma.line > 0 || r.point.line == 0 && r.separator == ';'):
		return unsure(r.groupedPoint)
	}
	return nil
}

func (r *csvReader) kind(name string, s survey) (table.Kind, error) {
	other := s.word
	other.keepFirst(s.truth.line, s.truth.text)
	switch {
	case s.number.line > 0 && other.line > 0, dressed.MatchString(s.word.text):
		e := diag.Errorf(r.at(other.line), "%q in the column %s is not a plain number", other.text, name)
		if s.number.line > 0 {
			e = e.Note("line %d has the number %s there", s.number.line, s.number.text)
		}
		return 0, e.Hint("put a unit in the header, as in t (ms); leave out thousands separators, notes and totals; leave a missing value empty")
	case s.word.line > 0:
		return table.Text, nil
	case s.truth.line > 0:
		return table.Bool, nil
	}
	return table.Float, nil
}

func convert(kind table.Kind, text string) float64 {
	switch {
	case text == "":
		return table.Null
	case kind == table.Text:
		return table.Intern(strings.Clone(text))
	case isMissing(text):
		return table.Null
	case kind == table.Bool:
		return truth(strings.EqualFold(text, "true"))
	}
	x, _ := number(text)
	return x
}

func isMissing(text string) bool {
	switch text {
	case "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "NaN", "nan":
		return true
	}
	return false
}

func isNumber(text string) bool {
	_, ok := number(text)
	return ok
}

var numberSpellings = strings.NewReplacer(",", ".", "−", "-", "–", "-")

// number reads a decimal number with either decimal mark.
func number(text string) (float64, bool) {
	if strings.ContainsAny(text, "xX_") { // Go's own spellings
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		x, err = strconv.ParseFloat(numberSpellings.Replace(text), 64)
	}
	return x, err == nil && !math.IsNaN(x)
}
