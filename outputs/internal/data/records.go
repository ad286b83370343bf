package data

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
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

// A record is a line of cells. All may be empty, if it has a separator or quotes.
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

// A body is a file less its first lines.
type body struct {
	file    *diag.File
	skipped int
	text    string
}

func bodyOf(file *diag.File, skipped int) body {
	b := body{file, skipped, file.Text}
	for range skipped {
		_, b.text, _ = strings.Cut(b.text, "\n")
	}
	return b
}

// records calls visit with each record, whose cells it reuses, until visit
// returns an error.
func (b body) records(separator rune, visit func(record) error) error {
	r := csv.NewReader(strings.NewReader(b.text))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.ReuseRecord = true
	r.TrimLeadingSpace = separator != '\t'
	for {
		cells, err := r.Read()
		var syntax *csv.ParseError
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, &syntax):
			return diag.Errorf(diag.Pos{File: b.file, Line: b.skipped + syntax.StartLine}, "a quotation mark in this row is not closed or is out of place").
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
		rec := record{b.skipped + line, cells}
		quoted := strings.HasSuffix(strings.TrimSuffix(b.text[:r.InputOffset()], "\n"), `"`)
		isBlankLine := rec.width() == 0 && !quoted && (len(cells) <= 1 || separator == ' ')
		if isBlankLine {
			continue
		}
		if err := visit(rec); err != nil {
			return err
		}
	}
}
