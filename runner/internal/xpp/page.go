package xpp

import (
	"fmt"
	"strings"
	"unicode"

	"linger/internal/diag"
)

// A page is lines of YAML, each with the place that it was made from.
type page struct {
	lines   []string
	sources []diag.Pos
}

func (p *page) add(pos diag.Pos, format string, args ...any) {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
	p.sources = append(p.sources, pos)
}

func (p *page) comment(pos diag.Pos, comments ...string) {
	for _, text := range comments {
		p.add(pos, "%s", strings.TrimSpace("# "+harmless(text)))
	}
}

// entry adds a line for a symbol, with its comments.
func (p *page) entry(s *symbol, format string, args ...any) {
	p.comment(s.pos, s.comments...)
	p.add(s.pos, format, args...)
}

// remark adds a comment to the end of the last line.
func (p *page) remark(text string) {
	if text != "" {
		p.lines[len(p.lines)-1] += " # " + harmless(text)
	}
}

// nest adds a line and a page under it, unless that is empty.
func (p *page) nest(pos diag.Pos, head string, inner page) {
	if len(inner.lines) == 0 {
		return
	}
	p.add(pos, "%s", head)
	for k, text := range inner.lines {
		p.add(inner.sources[k], "  %s", text)
	}
}

// harmless keeps a file's text on one line, and within what YAML allows.
func harmless(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "?"))
}
