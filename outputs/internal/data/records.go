package data

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"

	"linger/internal/diag"
)

// decode returns a file's text with plain line ends. Without a byte-order
// mark, zero bytes give UTF-16 away, and what is not UTF-8 is Windows-1252.
func decode(content []byte) (string, error) {
	var from encoding.Encoding
	head := content[:min(len(content), 2)]
	switch {
	case string(head) == "\xff\xfe", bytes.IndexByte(head, 0) == 1:
		from = utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case string(head) == "\xfe\xff", bytes.IndexByte(head, 0) == 0:
		from = utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case !utf8.Valid(content):
		from = charmap.Windows1252
	}
	if from != nil {
		var err error
		if content, err = from.NewDecoder().Bytes(content); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(content, 0) >= 0 {
		return "", errors.New("it has zero bytes in it")
	}
	text := strings.TrimSuffix(strings.TrimLeft(string(content), "\ufeff"), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

// A record is a line of cells, at least one of which is not empty.
type record struct {
	line  int
	cells []string
}

// width counts the cells up to the last that is not empty.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

func blank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// records calls visit with each record, whose cells it reuses, until visit
// returns an error.
func records(file *diag.File, separator rune, visit func(record) error) error {
	r := csv.NewReader(strings.NewReader(file.Text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for {
		cells, err := r.Read()
		var syntax *csv.ParseError
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, &syntax):
			return diag.Errorf(diag.Pos{File: file, Line: syntax.StartLine}, "a quotation mark in this row is not closed or is out of place").
				Hint(`put the whole cell in quotes, and write "" for a quote inside it`)
		case err != nil:
			return err
		}
		for k, cell := range cells {
			cells[k] = strings.TrimFunc(cell, blank)
		}
		if separator == ' ' && cells[0] == "#" { // as NumPy starts a header
			cells = cells[1:]
		}
		line, _ := r.FieldPos(0)
		if rec := (record{line, cells}); rec.width() > 0 {
			if err := visit(rec); err != nil {
				return err
			}
		}
	}
}

// A layout is where a file's table starts and how its cells are separated.
type layout struct {
	separator rune
	header    record
	agreeing  int // records of the sample with as many cells as the header
}

// findLayout tries each separator on the first records. A comma comes after
// the others, since it may be the decimal mark in their files.
func findLayout(file *diag.File) (layout, error) {
	const sampleSize = 50
	enough := errors.New("enough")
	var best layout
	var broken error
	for _, separator := range "\t;|, " {
		var sample []record
		err := records(file, separator, func(r record) error {
			if sample = append(sample, record{r.line, slices.Clone(r.cells)}); len(sample) == sampleSize {
				return enough
			}
			return nil
		})
		if separator == ',' && !errors.Is(err, enough) {
			broken = err
		}
		l := layoutOf(separator, sample)
		several, had := l.header.width() > 1, best.header.width() > 1
		switch {
		case separator == ' ' && (had || !several || l.agreeing < len(sample) || !slices.ContainsFunc(sample[len(sample)-1].cells, isNumber)):
		case separator == ' ' && slices.ContainsFunc(l.header.cells, func(c string) bool { return strings.IndexAny(c, "([") == 0 }):
		case several && !had, several == had && l.agreeing > best.agreeing:
			best = l
		}
	}
	switch {
	case best.header.width() < 2 && broken != nil:
		return best, broken
	case best.header.width() == 0:
		return best, diag.Errorf(diag.Pos{File: file}, "the file is empty")
	}
	return best, nil
}

// layoutOf finds the header: the widest row above the first that holds a
// number. Titles, comments and notes that stand apart may come before it.
func layoutOf(separator rune, sample []record) layout {
	l := layout{separator: separator}
	if len(sample) == 0 {
		return l
	}
	first := slices.IndexFunc(sample, func(r record) bool { return slices.ContainsFunc(r.cells, isNumber) })
	// Notes such as "subject,12" are narrower than the header that follows.
	for k := first + 1; first >= 0 && k < len(sample)-1; k++ {
		wider := func(r record) bool { return r.width() >= sample[k].width() }
		if !slices.ContainsFunc(sample[k].cells, isNumber) && !slices.ContainsFunc(sample[:k], wider) {
			first = k + 1
		}
	}
	above := sample
	if first >= 0 {
		above = sample[:max(first, 1)]
	}
	for _, r := range above {
		comment := strings.HasPrefix(l.header.firstCell(), "#")
		apart := r.line > l.header.line+1 && r.width() == l.header.width()
		title := first >= 0 && (l.header.width() == 1 || apart)
		if r.width() > l.header.width() || (comment || title) && !slices.ContainsFunc(r.cells, isMissing) {
			l.header = r
		}
	}
	for _, r := range sample {
		if r.line >= l.header.line && len(r.cells) >= l.header.width() && r.width() <= l.header.width() {
			l.agreeing++
		}
	}
	return l
}

func (r record) firstCell() string {
	if len(r.cells) == 0 {
		return ""
	}
	return r.cells[0]
}
