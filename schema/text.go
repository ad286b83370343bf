package schema

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	xunicode "golang.org/x/text/encoding/unicode"
	"gopkg.in/yaml.v3"

	"linger/internal/diag"
)

// maxFileBytes bounds a YAML file. Parsing takes a hundred times the file's
// size in memory, and long lists of numbers belong in a data file.
const maxFileBytes = 1 << 20

// decodeText turns a file as an editor saved it into UTF-8 with plain line
// ends and spaces. Every character keeps its line and column.
func decodeText(name string, content []byte) (*diag.File, error) {
	file := &diag.File{Name: name}
	if len(content) > maxFileBytes {
		return nil, diag.Errorf(diag.Pos{File: file, Line: 1}, "this file is larger than the limit of %d MB", maxFileBytes>>20).
			Hint("put long lists in a CSV or Parquet file, under tables")
	}
	if bytes.HasPrefix(content, []byte{0xff, 0xfe}) || bytes.HasPrefix(content, []byte{0xfe, 0xff}) {
		if text, err := xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM).NewDecoder().Bytes(content); err == nil {
			content = text
		}
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(string(content), "\ufeff"))
	file.Text = strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, text)
	pos := diag.Pos{File: file, Line: 1, Col: 1}
	for k, r := range text {
		switch {
		case r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[k:], "\ufffd"):
			return nil, diag.Errorf(pos, "this file is not text in UTF-8").Hint("save it with the encoding UTF-8")
		case unicode.IsControl(r) && !unicode.IsSpace(r):
			return nil, diag.Errorf(pos, "a file cannot hold the control character %U", r)
		case r == '\n':
			pos.Line++
			pos.Col = 0
		}
		pos.Col++
	}
	return file, nil
}

var (
	version12     = regexp.MustCompile(`(?m)^(%YAML[ \t]+1\.)2\b`)
	tabbedComment = regexp.MustCompile(`(?m)^ *\t[ \t]*(#|$)`)
	escape        = regexp.MustCompile(`\\.`)
)

// hiddenBackslash stands for the backslash of \/ while the parser runs. It is
// a character that Unicode keeps for such internal use.
const hiddenBackslash = "\ufdd0"

// documents parses every YAML document of a text that is not empty. The parser
// knows YAML 1.1, so if it fails it gets a second text, without what 1.2 added:
// its %YAML line, JSON's \/, and tabs on a line without content. All keeps its place.
func documents(text string) ([]*yaml.Node, error) {
	found, err := documents11(text)
	if err == nil {
		return found, nil
	}
	older := version12.ReplaceAllString(text, "${1}1")
	older = tabbedComment.ReplaceAllStringFunc(older, func(s string) string {
		if !strings.HasSuffix(s, "#") {
			return ""
		}
		return strings.ReplaceAll(s, "\t", " ")
	})
	older = escape.ReplaceAllStringFunc(older, func(s string) string { return strings.Replace(s, `\/`, hiddenBackslash+"/", 1) })
	if older == text {
		return nil, err
	}
	found, err = documents11(older)
	for _, y := range found {
		restoreBackslashes(y)
	}
	return found, err
}

func restoreBackslashes(y *yaml.Node) {
	backslash := `\`
	if y.Style&yaml.DoubleQuotedStyle != 0 { // where it is an escape
		backslash = ""
	}
	y.Value = strings.ReplaceAll(y.Value, hiddenBackslash, backslash)
	for _, inner := range y.Content {
		restoreBackslashes(inner)
	}
}

func documents11(text string) ([]*yaml.Node, error) {
	var found []*yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return found, nil
		case err != nil:
			return nil, err
		case document.Content[0].ShortTag() != "!!null":
			found = append(found, document.Content[0])
		}
	}
}

var (
	yamlPrefix   = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	filterInFlow = regexp.MustCompile(`[{\[].*[\pL\d_]\[`)
)

// syntaxError places and explains a parser's error. The parser often names the
// line where the enclosing block began, so the line is found again: it is the
// last of the shortest beginning of the file that fails in the same way.
func syntaxError(file *diag.File, err error) *diag.Error {
	const maxSearched = 64 << 10 // the search parses the file a dozen times
	lines := strings.SplitAfter(file.Text, "\n")
	problem := yamlPrefix.ReplaceAllString(err.Error(), "")
	at := 0
	if len(file.Text) <= maxSearched {
		at = sort.Search(len(lines)-1, func(k int) bool {
			_, other := documents(strings.Join(lines[:k+1], ""))
			return other != nil && other.Error() == err.Error()
		})
	} else if m := yamlPrefix.FindStringSubmatch(err.Error()); m != nil {
		number, _ := strconv.Atoi(m[1])
		at = min(max(number, 1), len(lines)) - 1
	}
	line := lines[at]
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	pos := diag.Pos{File: file, Line: at + 1, Col: len(indent) + 1}
	if tab := strings.IndexByte(indent, '\t'); tab >= 0 {
		pos.Col = tab + 1
		return diag.Errorf(pos, "this line is indented with a tab").Hint("YAML is indented with spaces")
	}
	e := diag.Errorf(pos, "this is not valid YAML: %s", problem)
	switch {
	case strings.HasPrefix(line, "```"):
		return e.Hint("remove the ``` lines, which belong to the page that this was copied from")
	case filterInFlow.MatchString(line):
		return e.Hint("inside { } or [ ], an expression with [ ] needs quotes around it")
	case strings.Contains(problem, "expected ','"):
		return e.Hint("close each { and [, and put quotes around a value that holds a colon or a bracket")
	case strings.Contains(problem, "mapping values"):
		return e.Hint("check the indentation, and put quotes around a text that holds a colon")
	case strings.Contains(problem, "expected key"), strings.Contains(problem, "expected '-'"):
		return e.Hint("line up the keys of one block; a value that starts with a quote or a bracket must end with it")
	case strings.Contains(problem, "expected ':'"):
		return e.Hint("write key: value, with a space after the colon")
	}
	return e
}
