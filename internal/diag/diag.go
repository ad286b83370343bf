// Package diag holds errors in users' files, as data, and renders them.
//
// An error from this package means bad input: the command line exits with 2.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// A File is a named text that positions point into.
type File struct {
	Name string
	Text string
}

// StandardInput is the name of the File that holds it.
const StandardInput = "<stdin>"

// Pos is a place in a file. Line and Col count from 1, and Col counts
// characters. The zero value is nowhere.
type Pos struct {
	File      *File
	Line, Col int
}

func (p Pos) String() string {
	switch {
	case p.File == nil:
		return ""
	case p.Line == 0:
		return p.File.Name
	}
	return fmt.Sprintf("%s:%d:%d", p.File.Name, p.Line, max(p.Col, 1))
}

// An Error is one mistake.
type Error struct {
	Pos     Pos
	Message string
	Notes   []string
	Hints   []string
}

// Errorf returns an error at a position.
func Errorf(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// Note adds a fact that explains the error.
func (e *Error) Note(format string, args ...any) *Error {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
	return e
}

// Hint adds something to try.
func (e *Error) Hint(format string, args ...any) *Error {
	e.Hints = append(e.Hints, fmt.Sprintf(format, args...))
	return e
}

// Suggest adds a hint with the valid name nearest to got, or else with the
// valid names, where they are few.
func (e *Error) Suggest(got string, valid []string) *Error {
	if name, ok := Nearest(got, valid); ok {
		return e.Hint("did you mean %s?", name)
	}
	if len(valid) > 0 && len(valid) <= 24 {
		return e.Hint("choose from %s", strings.Join(slices.Compact(slices.Sorted(slices.Values(valid))), ", "))
	}
	return e
}

// Nearest returns the valid name that got is most likely a slip for.
func Nearest(got string, valid []string) (string, bool) {
	const longest = 100 // the distance is quadratic in the length
	if len(got) > longest {
		return "", false
	}
	letters := func(s string) string { return string(slices.Sorted(slices.Values([]rune(s)))) }
	best, least := "", len(got)/3+2
	lower := strings.ToLower(got)
	for _, name := range slices.Sorted(slices.Values(valid)) {
		if len(name) > longest || name == got {
			continue
		}
		d := levenshtein.ComputeDistance(lower, strings.ToLower(name))
		if d == 2 && letters(got) == letters(name) {
			d = 1 // two letters swapped
		}
		if d < least && d < max(len(got), len(name)) {
			best, least = name, d
		}
	}
	return best, best != ""
}

// Error renders the place, the message, the source line and the advice.
func (e *Error) Error() string {
	var b strings.Builder
	if where := e.Pos.String(); where != "" {
		b.WriteString(where + ": ")
	}
	b.WriteString(e.Message)
	b.WriteString(e.Pos.excerpt())
	for _, note := range e.Notes {
		b.WriteString("\n  note: " + note)
	}
	for _, hint := range e.Hints {
		b.WriteString("\n  hint: " + hint)
	}
	return strings.Map(printable, b.String())
}

// printable keeps a file's control characters from reaching the terminal.
func printable(r rune) rune {
	if r != '\n' && unicode.IsControl(r) {
		return ' '
	}
	return r
}

// excerpt returns the source line with a caret under the column.
func (p Pos) excerpt() string {
	const width = 120
	if p.File == nil {
		return ""
	}
	number := 0
	for text := range strings.Lines(p.File.Text) {
		number++
		if number != p.Line {
			continue
		}
		line := []rune(strings.TrimRight(text, "\r\n"))
		col := min(max(p.Col, 1)-1, len(line))
		from := max(0, min(col-width/2, len(line)-width))
		margin := fmt.Sprintf("  %d", p.Line)
		return fmt.Sprintf("\n%s | %s\n%*s | %*s^", margin, string(line[from:min(len(line), from+width)]), len(margin), "", col-from, "")
	}
	return ""
}

// A List collects errors, so that a user sees all of them at once.
type List struct{ Errors []*Error }

// maxErrors bounds a List: past it, more messages bury the first.
const maxErrors = 50

// ErrReported stands for a mistake whose message is already in a List. Add
// drops it, so one mistake gives one message.
var ErrReported = errors.New("an earlier error")

// Add collects err and reports whether there was one. It flattens lists and
// drops repeats.
func (l *List) Add(err error) bool {
	var list *List
	var one *Error
	switch {
	case err == nil:
		return false
	case errors.Is(err, ErrReported):
	case errors.As(err, &list):
		for _, e := range list.Errors {
			l.Add(e)
		}
	case errors.As(err, &one):
		same := func(e *Error) bool { return e.Pos.String() == one.Pos.String() && e.Message == one.Message }
		if len(l.Errors) < maxErrors && !slices.ContainsFunc(l.Errors, same) {
			l.Errors = append(l.Errors, one)
		}
	default:
		l.Add(&Error{Message: err.Error()})
	}
	return true
}

// Addf collects a new error, and returns it for notes and hints.
func (l *List) Addf(pos Pos, format string, args ...any) *Error {
	e := Errorf(pos, format, args...)
	l.Add(e)
	return e
}

// Err returns the list as an error, in the order of the source, or nil if it is empty.
func (l *List) Err() error {
	if len(l.Errors) == 0 {
		return nil
	}
	name := func(e *Error) string { return Pos{File: e.Pos.File}.String() }
	return &List{slices.SortedStableFunc(slices.Values(l.Errors), func(a, b *Error) int {
		return cmp.Or(cmp.Compare(name(a), name(b)), a.Pos.Line-b.Pos.Line, a.Pos.Col-b.Pos.Col)
	})}
}

func (l *List) Error() string {
	texts := make([]string, len(l.Errors))
	for k, e := range l.Errors {
		texts[k] = e.Error()
	}
	return strings.Join(texts, "\n")
}

// Is reports whether err is, or wraps, a mistake in the user's input.
func Is(err error) bool {
	var list *List
	var one *Error
	return errors.As(err, &list) || errors.As(err, &one)
}
