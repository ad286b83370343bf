package schema

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"linger/internal/spec"
)

// statementKeys are the keys whose value is lines of statements.
var statementKeys = []string{"equations", "reset", "do", "on_spike", "on_post"}

// uncomment cuts a line at a # that is not in quotes.
func uncomment(line string) string {
	var quote rune
	for k, r := range line {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote == 0 && r == '#':
			return line[:k]
		}
	}
	return line
}

// physical returns the lines of a scalar that hold more than a comment.
func physical(n *node) []spec.Expr {
	var lines []spec.Expr
	pos := n.pos
	for line := range strings.Lines(n.raw) {
		text := strings.TrimLeftFunc(line, unicode.IsSpace)
		pos.Col += len(line) - len(text)
		text = strings.TrimSpace(uncomment(text))
		if text != "" {
			lines = append(lines, spec.Expr{Text: text, Pos: pos})
		}
		pos.Line++
		pos.Col = 1
	}
	return lines
}

// join appends a line so that its characters keep their places.
func join(whole, next spec.Expr) spec.Expr {
	if !whole.Given() {
		return next
	}
	breaks := next.Pos.Line - whole.Pos.Line - strings.Count(whole.Text, "\n")
	whole.Text += strings.Repeat("\n", breaks) + strings.Repeat(" ", next.Pos.Col-1) + next.Text
	return whole
}

var assigns = regexp.MustCompile(`(^|[^=<>!])=([^=]|$)`)

// statements cuts a scalar, or a list of them, into statements. A line with no
// = of its own goes on from the one before if it is indented further, or if a
// bracket or an operator at the break says so.
func statements(n *node) []spec.Expr {
	const signs = "+-−*/^,<>="
	var all []spec.Expr
	for _, item := range each(n) {
		first := len(all)
		for _, line := range physical(item) {
			if len(all) > first && !assigns.MatchString(line.Text) {
				last := &all[len(all)-1]
				if line.Pos.Col > last.Pos.Col || unclosed(last.Text) ||
					strings.TrimRight(last.Text, signs) != last.Text || strings.TrimLeft(line.Text, signs) != line.Text {
					*last = join(*last, line)
					continue
				}
			}
			all = append(all, line)
		}
		for k := first; item.escaped && k < len(all); k++ {
			all[k] = onOneLine(all[k], item)
		}
	}
	return all
}

// onOneLine places a statement of a quoted scalar, in which each break is written as \n.
func onOneLine(statement spec.Expr, n *node) spec.Expr {
	before := strings.Split(n.raw, "\n")[:statement.Pos.Line-n.pos.Line]
	if len(before) > 0 {
		statement.Pos.Col += n.pos.Col - 1 + utf8.RuneCountInString(strings.Join(before, `\n`)) + len(`\n`)
	}
	statement.Pos.Line = n.pos.Line
	statement.Text = strings.ReplaceAll(statement.Text, "\n", "  ")
	return statement
}
