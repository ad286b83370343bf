package data

import (
	"fmt"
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
type survey struct {
	number, word, truth, missing cell
	// Among the numbers: one too long to keep, and one that is not whole.
	long, fraction cell
	numbers, words int
}

// A csvReader goes through a file twice: to learn what each column holds and
// which decimal mark is in use, and then to convert.
type csvReader struct {
	body
	layout
	surveys []survey
	// point and comma prove a decimal mark; grouped, like 1,234 or 1.234, does not.
	point, comma, groupedPoint, groupedComma cell
	// empty lists the lines that have separators alone. Those past lastLine are no rows.
	empty    []int
	lastLine int
}

// readCSV leaves out what stands above the table, whose commas and quotation marks mean nothing.
func readCSV(name string, content []byte) (*table.Table, error) {
	text, err := decode(content)
	file := &diag.File{Name: name, Text: text}
	if err != nil {
		return nil, diag.Errorf(diag.Pos{File: file}, "this is not a text file: %v", err).Hint("save it as CSV in UTF-8")
	}
	comments := leadingComments(text)
	r, err := newCSVReader(bodyOf(file, comments))
	if comments > 0 && (err != nil || !r.aboveNumbers) {
		// The last comment may be the header, as NumPy writes it, or start with a column such as % correct.
		other, otherErr := newCSVReader(bodyOf(file, comments-1))
		if err != nil || otherErr == nil && other.header.line == comments {
			r, err = other, otherErr
		}
	}
	var t *table.Table
	if err == nil {
		t, err = r.read()
	}
	if err == nil {
		return t, nil
	}
	for _, title := range titleEnds(text) {
		if t := readBelow(file, title); t != nil {
			return t, nil
		}
	}
	return nil, err
}

// readBelow returns the table that starts for certain below some lines, or nil.
func readBelow(file *diag.File, skipped int) *table.Table {
	r, err := newCSVReader(bodyOf(file, skipped))
	if err != nil || !r.aboveNumbers || slices.ContainsFunc(r.header.cells, isNumber) {
		return nil
	}
	t, err := r.read()
	if err != nil {
		return nil
	}
	return t
}

// newCSVReader finds the header.
func newCSVReader(b body) (*csvReader, error) {
	l, err := findLayout(b)
	if err != nil {
		return nil, err
	}
	r := &csvReader{body: b, layout: l}
	if slices.ContainsFunc(l.header.cells, isNumber) && !l.aboveNumbers {
		return nil, diag.Errorf(r.at(l.header.line), "the first row has numbers where the names of the columns belong").
			Hint("add a row of names above the data, such as t (ms),rate (Hz)")
	}
	return r, nil
}

func (r *csvReader) read() (*table.Table, error) {
	if err := r.survey(); err != nil {
		return nil, err
	}
	if err := r.checkDecimalMark(); err != nil {
		return nil, err
	}
	t := &table.Table{Notes: r.notes()}
	places, err := r.addFields(t)
	if err != nil {
		return nil, err
	}
	return t, r.rows(func(row record) error {
		if row.line > r.lastLine {
			return nil
		}
		for k, place := range places {
			t.Columns[k] = append(t.Columns[k], r.surveys[place].convert(t.Fields[k].Kind, row.cells[place]))
		}
		return nil
	})
}

// addFields returns the place of each field among the cells.
func (r *csvReader) addFields(t *table.Table) (places []int, err error) {
	at := r.at(r.header.line)
	for k, name := range r.header.cells[:r.header.width()] {
		s := r.surveys[k]
		if k == 0 {
			name = strings.TrimLeft(name, "# ") // as NumPy writes a header
		}
		if name == "" {
			if k > 0 && s != (survey{missing: s.missing}) {
				return nil, diag.Errorf(at, "column %d has values but no name", k+1)
			}
			continue // a margin, or the row labels of pandas and R
		}
		if err := addField(at, t, name); err != nil {
			return nil, err
		}
		field := &t.Fields[len(places)]
		if field.Kind, err = r.kind(name, s); err != nil {
			return nil, err
		}
		if s.long.line > 0 && s.fraction.line == 0 && field.Unit.String() == "" {
			field.Kind = table.Text
		}
		places = append(places, k)
	}
	if len(places) == 0 {
		return nil, diag.Errorf(at, "no column has a name")
	}
	return places, nil
}

// notes says what became of lines of empty cells, which are missing values to pandas and blank to a spreadsheet.
func (r *csvReader) notes() (notes []string) {
	kept, _ := slices.BinarySearch(r.empty, r.lastLine)
	if kept > 0 {
		notes = append(notes, fmt.Sprintf("%s: lines of empty cells count as rows of missing values (%d, the first on line %d)", r.file.Name, kept, r.empty[0]))
	}
	if kept < len(r.empty) {
		notes = append(notes, fmt.Sprintf("%s: the empty cells from line %d to the end are left out; to keep such a row, write NA in it", r.file.Name, r.empty[kept]))
	}
	return notes
}

func (r *csvReader) at(line int) diag.Pos { return diag.Pos{File: r.file, Line: line} }

func (r *csvReader) rows(visit func(record) error) error {
	return r.records(r.separator, func(row record) error {
		isBlank := row.width() == 0 && len(row.cells) < r.header.width()
		if row.line <= r.header.line || isBlank {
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
		if row.width() == 0 && len(row.cells) > 1 {
			r.empty = append(r.empty, row.line)
		} else {
			r.lastLine = row.line
		}
		for k, text := range row.cells[:width] {
			r.surveyCell(&r.surveys[k], row.line, text)
		}
		return checkSize(r.at(row.line), rows, width)
	})
	if err == nil && r.lastLine == 0 {
		return diag.Errorf(r.at(r.header.line), "there are no rows under this header")
	}
	return err
}

func (r *csvReader) surveyCell(s *survey, line int, text string) {
	switch {
	case text == "":
	case isNumber(text):
		s.numbers++
		s.number.keepFirst(line, text)
		r.noteDecimalMark(line, text)
		if !table.IsWhole(text) {
			s.fraction.keepFirst(line, text)
		} else if table.LosesDigits(text) {
			s.long.keepFirst(line, text)
		}
	case isMissing(text):
		s.missing.keepFirst(line, text)
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		s.truth.keepFirst(line, text)
	default:
		s.words++
		s.word.keepFirst(line, text)
	}
}

var (
	grouped    = regexp.MustCompile(`^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$`)
	dottedDate = regexp.MustCompile(`^(\d\d?\.\d\d?\.\d\d(\d\d)?|\d{4}\.\d\d?\.\d\d?)( [\d:.]+)?$`)
	// dressed is a number with digit groups, a unit, a percent or currency sign, or accountants' brackets.
	dressed = regexp.MustCompile(`^[-+−–('$€£=]*\s?\d[\d.,'’_\s\x{a0}\x{202f}]*(%|\)|-|€|[\s\x{a0}]\S+)?$`)
)

func (r *csvReader) noteDecimalMark(line int, text string) {
	proof, doubt := &r.point, &r.groupedPoint
	if strings.Contains(text, ",") {
		proof = &r.comma
		doubt = &r.groupedComma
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
	isDressed := dressed.MatchString(s.word.text) && !dottedDate.MatchString(s.word.text)
	switch {
	case s.words > s.numbers && !isDressed: // names, of which some may be numbers, as area 46 is
		return table.Text, nil
	case s.number.line > 0 && other.line > 0, isDressed:
		e := diag.Errorf(r.at(other.line), "%q in the column %s is not a plain number", other.text, name)
		if s.number.line > 0 {
			e = e.Note("line %d has the number %s there", s.number.line, s.number.text)
		}
		return 0, e.Hint("put a unit in the header, as in t (ms); leave out thousands separators, notes and totals; leave a missing value empty")
	case s.truth.line > 0:
		return table.Bool, nil
	}
	return table.Float, nil
}

func (s *survey) convert(kind table.Kind, text string) float64 {
	switch {
	case text == "", isMissing(text) && s.word.line == 0: // among words, NA may be one
		return table.Null
	case kind == table.Text:
		return table.Intern(strings.Clone(text))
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
