package xpp

import (
	"regexp"
	"strconv"
	"strings"

	"linger/internal/diag"
)

// A line is one statement, or a comment.
type line struct {
	pos     diag.Pos
	text    string
	comment bool
	ofArray bool
}

var (
	blockStart = regexp.MustCompile(`^%\s*\[(\d+)\.\.(\d+)\]`)
	indexRange = regexp.MustCompile(`\[(\d+)\.\.(\d+)\]`)
	subscript  = regexp.MustCompile(`\[([^\[\]]*)\]`)
	offset     = regexp.MustCompile(`^j([-+*])(\d{1,6})$`)
	whole      = regexp.MustCompile(`^\d{1,6}$`)
	endOfFile  = regexp.MustCompile(`^[dD][^=]*$`)
)

// plainText drops a byte order mark, and gives a file whose lines end in CR alone the usual ends.
func plainText(text string) string {
	text = strings.TrimPrefix(text, "\ufeff")
	if strings.Contains(text, "\n") {
		return text
	}
	return strings.ReplaceAll(text, "\r", "\n")
}

// statements returns the lines up to the end of the model, with those that continue joined.
func statements(file *diag.File) []line {
	var all []line
	continues := false
	for k, raw := range strings.Split(file.Text, "\n") {
		text := strings.TrimSpace(raw)
		switch {
		case continues:
			all[len(all)-1].text += strings.TrimRight(raw, " \t\r")
		case text == "":
			continue
		default:
			isComment := strings.ContainsAny(text[:1], `#"%`) && !strings.HasPrefix(text, "#include") && !blockStart.MatchString(text)
			all = append(all, line{pos: diag.Pos{File: file, Line: k + 1}, text: text, comment: isComment})
		}
		last := &all[len(all)-1]
		if last.comment {
			continue
		}
		last.text, continues = strings.CutSuffix(last.text, `\`)
		if !continues && endOfFile.MatchString(last.text) {
			return all[:len(all)-1]
		}
	}
	return all
}

// An expansion writes out arrays.
type expansion struct {
	lines []line
	bytes int
}

// expand replaces each line or block that has a range by one for each index.
func expand(lines []line) ([]line, error) {
	var e expansion
	for k := 0; k < len(lines); k++ {
		l := lines[k]
		var err error
		switch bounds := indexRange.FindStringSubmatch(l.text); {
		case l.comment:
			e.lines = append(e.lines, l)
		case blockStart.MatchString(l.text):
			end := k + 1
			for end < len(lines) && !strings.HasPrefix(lines[end].text, "%") {
				end++
			}
			if end == len(lines) || blockStart.MatchString(lines[end].text) {
				return nil, refuse(l.pos, "this block of an array has no closing %%")
			}
			err = e.repeat(l.pos, blockStart.FindStringSubmatch(l.text), lines[k+1:end])
			k = end
		case bounds != nil:
			l.text = strings.Replace(l.text, bounds[0], "[j]", 1)
			err = e.repeat(l.pos, bounds, []line{l})
		default:
			err = e.add(l, 0)
		}
		if err != nil {
			return nil, err
		}
	}
	return e.lines, nil
}

func (e *expansion) repeat(pos diag.Pos, bounds []string, body []line) error {
	if !whole.MatchString(bounds[1]) || !whole.MatchString(bounds[2]) {
		return refuse(pos, "the range %s is too large", bounds[0])
	}
	first, _ := strconv.Atoi(bounds[1])
	last, _ := strconv.Atoi(bounds[2])
	if last < first {
		return refuse(pos, "the range %s runs backwards", bounds[0])
	}
	if (last-first+1)*len(body) > mostLines {
		return refuse(pos, "arrays expand to more than %d lines", mostLines).Hint("write a large array as a population")
	}
	for j := first; j <= last; j++ {
		for _, l := range body {
			l.ofArray = true
			if l.comment {
				if j == first {
					e.lines = append(e.lines, l)
				}
			} else if err := e.add(l, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// add appends a line, with each subscript replaced by its digits.
func (e *expansion) add(l line, j int) error {
	var err error
	l.text = subscript.ReplaceAllStringFunc(l.text, func(brackets string) string {
		index, ok := indexOf(strings.Trim(brackets, "[]"), j, l.ofArray)
		if !ok && strings.Contains(strings.ToLower(l.text), "int"+brackets) {
			err = refuse(l.pos, "an integral (a Volterra equation)")
		} else if !ok && !hasRemark(l.text, brackets) {
			err = refuse(l.pos, "the subscript %s", brackets).Hint("XPPAUT reads [3], and in an array [j], [j+1], [j-1] and [j*2]")
		}
		return strconv.Itoa(index)
	})
	e.lines = append(e.lines, l)
	e.bytes += len(l.text)
	if err == nil && (len(e.lines) > mostLines || e.bytes > mostBytes) {
		return refuse(l.pos, "the file expands to more than %d lines or %d MiB", mostLines, mostBytes>>20).Hint("write a large array as a population")
	}
	return err
}

// hasRemark reports whether some words stand only after a #.
func hasRemark(text, words string) bool {
	before, _, _ := strings.Cut(text, "#")
	return !strings.Contains(before, words)
}

func indexOf(text string, j int, ofArray bool) (int, bool) {
	if whole.MatchString(text) {
		index, _ := strconv.Atoi(text)
		return index, true
	}
	parts := offset.FindStringSubmatch(text)
	if parts == nil {
		return j, ofArray && text == "j"
	}
	k, _ := strconv.Atoi(parts[2])
	return map[string]int{"+": j + k, "-": j - k, "*": j * k}[parts[1]], ofArray
}
