package data

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
)

// A layout is where a file's table starts and how its cells are separated.
type layout struct {
	separator rune
	header    record
	agreeing  int // records of the sample with as many cells as the header
	// aboveNumbers says that a name of the header stands above a number, which no row of data does.
	aboveNumbers bool
}

const sampleSize = 50

// sample returns the first records that are not empty, and the error that ended them, if one did.
func (b body) sample(separator rune) (sample []record, err error) {
	enough := errors.New("enough")
	err = b.records(separator, func(r record) error {
		if r.width() > 0 {
			sample = append(sample, record{r.line, slices.Clone(r.cells)})
		}
		if len(sample) == sampleSize {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return sample, err
}

// findLayout tries each separator on the first records. A comma comes after
// the others, since it may be the decimal mark in their files.
func findLayout(b body) (layout, error) {
	var best layout
	var broken error
	for _, separator := range "\t;|, " {
		sample, err := b.sample(separator)
		if separator == ',' {
			broken = err
		}
		if b.hasRowNames(separator, sample) {
			header := record{sample[0].line, append([]string{""}, sample[0].cells...)}
			return layout{separator: separator, header: header, aboveNumbers: namesNumbers(header, sample[1:])}, nil
		}
		l := layoutOf(separator, sample)
		several := l.header.width() > 1
		had := best.header.width() > 1
		if separator == ' ' && (had || !b.fitsSpaces(l, sample)) {
			continue
		}
		if several && !had || several == had && l.agreeing > best.agreeing {
			best = l
		}
	}
	switch {
	case best.header.width() < 2 && broken != nil:
		return best, broken
	case best.header.width() == 0:
		return best, diag.Errorf(diag.Pos{File: b.file}, "the file is empty")
	}
	return best, nil
}

// fitsSpaces tells a table that spaces separate from one column of text, or one whose header has a unit.
func (b body) fitsSpaces(l layout, sample []record) bool {
	if l.header.width() < 2 || l.agreeing < len(sample) {
		return false
	}
	isUnit := func(cell string) bool { return strings.IndexAny(cell, "([") == 0 }
	last := sample[len(sample)-1]
	hasValue := func(cell string) bool { return isNumber(cell) || isMissing(cell) }
	return (slices.ContainsFunc(last.cells, hasValue) || b.startsWithQuote(last)) && !slices.ContainsFunc(l.header.cells, isUnit)
}

func (b body) startsWithQuote(r record) bool {
	return strings.HasPrefix(bodyOf(b.file, r.line-1).text, `"`)
}

// hasRowNames reports whether each row starts with a name that has no header, as
// R's write.table leaves them. They must be quoted or count from 1, since a
// decimal comma or a name that was forgotten also makes a row too long.
func (b body) hasRowNames(separator rune, sample []record) bool {
	if len(sample) < 2 || sample[0].width() < len(sample[0].cells) || slices.ContainsFunc(sample[0].cells, isNumber) {
		return false
	}
	counting := separator != ','
	for k, r := range sample[1:] {
		if len(r.cells) != len(sample[0].cells)+1 {
			return false
		}
		counting = counting && r.cells[0] == strconv.Itoa(k+1)
	}
	// Below a title of one cell, a header would pass for such a row.
	titled := len(sample[0].cells) == 1 && namesNumbers(sample[1], sample[2:])
	quoted := b.startsWithQuote(sample[0]) && b.startsWithQuote(sample[1])
	return quoted && !titled || counting && len(sample[0].cells) > 1
}

// namesNumbers reports whether a row has a word above a number, and so can only be a header.
func namesNumbers(r record, below []record) bool {
	for k, cell := range r.cells {
		if isWord(cell) && numbersOverWords(below, k) > 0 {
			return true
		}
	}
	return false
}

func isWord(cell string) bool { return cell != "" && !isNumber(cell) && !isMissing(cell) }

// numbersOverWords returns by how many a column's numbers outnumber its words.
func numbersOverWords(rows []record, column int) (lead int) {
	for _, r := range rows {
		switch {
		case column >= len(r.cells):
		case isNumber(r.cells[column]):
			lead++
		case isWord(r.cells[column]):
			lead--
		}
	}
	return lead
}

// firstNumber returns the place of the first row with a number that is not one among names, or -1.
func firstNumber(sample []record) int {
	for at, r := range sample {
		for k, cell := range r.cells {
			if isNumber(cell) && numbersOverWords(sample[at:], k) > 0 {
				return at
			}
		}
	}
	return -1
}

// firstData returns the place of the first row of data that holds a number, or -1.
func firstData(sample []record) int {
	first := firstNumber(sample)
	if first < 0 {
		return first
	}
	// Notes such as "subject,12" are narrower than the header that follows.
	for k := first; k < len(sample)-1; k++ {
		asWide := func(r record) bool { return r.width() >= sample[k].width() }
		isNames := !slices.ContainsFunc(sample[k].cells, isNumber) || namesNumbers(sample[k], sample[k+1:])
		if isNames && !slices.ContainsFunc(sample[:k], asWide) {
			first = k + 1
		}
	}
	return first
}

// layoutOf finds the header: the widest row above the first that holds a
// number. Titles, comments and notes that stand apart may come before it.
func layoutOf(separator rune, sample []record) layout {
	l := layout{separator: separator}
	first := firstData(sample)
	above := sample
	if first >= 0 {
		above = sample[:max(first, 1)]
	}
	for k, r := range above {
		comment := strings.HasPrefix(l.header.firstCell(), "#")
		apart := r.line > l.header.line+1 && r.width() == l.header.width()
		title := first >= 0 && (l.header.width() == 1 || apart)
		if r.width() > l.header.width() || (comment || title) && !slices.ContainsFunc(r.cells, isMissing) {
			l.header = r
			l.aboveNumbers = namesNumbers(r, sample[k+1:])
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

// leadingComments counts the lines up to the last comment above the table.
func leadingComments(text string) (count int) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimLeftFunc(line, func(r rune) bool { return blank(r) || r == '"' })
		switch {
		case strings.HasPrefix(line, "#"), strings.HasPrefix(line, "%"), strings.HasPrefix(line, "//"):
			count = number
		case line != "":
			return count
		}
	}
	return count
}

var quoteAfterWord = regexp.MustCompile(`[\pL\d:] ?"[^,;|\t\n]`)

// titleEnds lists the numbers of lines that may be prose above the table: up to
// a blank line, or one with quotation marks among its words.
func titleEnds(text string) (counts []int) {
	const maxTitleLines = 20
	number := 0
	for line := range strings.Lines(text) {
		number++
		cells := strings.FieldsFunc(line, func(r rune) bool { return blank(r) || strings.ContainsRune(`,;|"`, r) })
		numbers := len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isNumber(cell) }))
		mayBeData := numbers > 0 && 3*numbers >= len(cells)
		if mayBeData || number > maxTitleLines {
			break
		}
		if len(cells) == 0 || quoteAfterWord.MatchString(line) {
			counts = append(counts, number)
		}
	}
	return counts
}
