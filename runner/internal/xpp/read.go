package xpp

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
)

const word = `[A-Za-z_]\w*`

var (
	isName        = regexp.MustCompile(`^` + word + `$`)
	declaration   = regexp.MustCompile(`^(\w+) +([^= \t].*)$`)
	leadingNumber = regexp.MustCompile(`^[-+]?` + decimal)
	flagParts     = regexp.MustCompile(`^([-+]?[01]) +(?:\{([^{}]*)\}|([^{}]+))\s*\{([^{}]*)\}[^{}]*$`)
	slopeOf       = regexp.MustCompile(`(?i)^(?:(` + word + `)'|d(` + word + `)/dt)$`)
	callOf        = regexp.MustCompile(`^(` + word + `)\((.*)\)$`)
)

// unsupported has the declarations that are refused, by their first letters.
var unsupported = map[string]string{
	"t": "a table", "m": "a Markov variable", "v": "a Volterra equation", "sp": "a special sum over a table",
	"so": "an algebraic condition", "e": "a compiled library", "op": "a file of options", "gr": "a group",
}

func read(file *diag.File, lines []line) (*model, error) {
	m := &model{pos: diag.Pos{File: file}, names: map[string]*symbol{}, options: defaults()}
	begun := false
	for _, l := range lines {
		if l.comment {
			m.pending = append(m.pending, strings.TrimPrefix(strings.TrimLeft(l.text, `#"%`), " "))
			continue
		}
		if !begun {
			m.heading = m.comments()
			begun = true
		}
		if err := m.statement(l); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// comments takes the comments that wait for a statement.
func (m *model) comments() []string {
	taken := m.pending
	m.pending = nil
	return taken
}

func (m *model) statement(l line) error {
	parts := declaration.FindStringSubmatch(l.text)
	switch {
	case l.text == "":
		return nil
	case l.text[0] == '@':
		return m.options.read(l)
	case l.text[0] == '#':
		return refuse(l.pos, "another file is included").Hint("paste its lines here")
	case whole.MatchString(l.text):
		return refuse(l.pos, "the old syntax, which starts with the number of equations")
	case parts != nil:
		return m.declaration(l, strings.ToLower(parts[1]), parts[2])
	}
	return m.equation(l)
}

func (m *model) declaration(l line, keyword, rest string) error {
	starts := func(letters string) bool { return strings.HasPrefix(keyword, letters) }
	for letters, feature := range unsupported {
		if starts(letters) {
			return refuse(l.pos, "a line that starts with %s declares %s", keyword, feature)
		}
	}
	switch {
	case starts("p"):
		return m.values(l, parameter, rest)
	case starts("n"):
		return m.values(l, constant, rest)
	case starts("w"):
		return m.values(l, wiener, rest)
	case starts("i"):
		return m.init(l, rest)
	case starts("au"):
		name, body, _ := strings.Cut(rest, "=")
		return m.define(l, &symbol{kind: auxiliary, name: withoutBlanks(name)}, body)
	case starts("g"):
		return m.flag(l, rest)
	case starts("on"):
		for _, name := range items(rest) {
			m.only = append(m.only, assignment{pos: l.pos, name: name})
		}
		return nil
	case starts("b"), starts("se"):
		m.pending = append(m.pending, "Left out: "+l.text)
		return nil
	}
	return refuse(l.pos, "XPPAUT has no declaration %s", keyword).Hint("on the left of an equation, write no blank")
}

func items(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == ',' })
}

// An item is name=value in a list. Its value is the leading number, or 0.
type item struct {
	name, remark string
	value        float64
}

func readItem(text string, pos diag.Pos) (item, error) {
	name, written, equated := strings.Cut(text, "=")
	if equated && (name == "" || written == "") {
		return item{}, refuse(pos, "XPPAUT reads no blank around = in a list")
	}
	value, err := leading(written, pos)
	it := item{name: name, value: value}
	if leadingNumber.FindString(written) != strings.TrimRight(written, ";\t") {
		it.remark = fmt.Sprintf("XPPAUT reads %s as %s", written, digits(value))
	}
	return it, err
}

var otherNumber = regexp.MustCompile(`(?i)^[-+]?(0x|inf|nan)`)

func leading(text string, pos diag.Pos) (float64, error) {
	value, _ := strconv.ParseFloat(leadingNumber.FindString(text), 64)
	if math.IsInf(value, 0) || otherNumber.MatchString(text) {
		return 0, refuse(pos, "the value %s is no finite decimal number", text)
	}
	return value, nil
}

// values declares a list. XPPAUT takes the words of a comment there for more items.
func (m *model) values(l line, k kind, list string) error {
	_, comment, commented := strings.Cut(list, "#")
	if commented {
		m.pending = append(m.pending, strings.TrimSpace(comment))
	}
	inComment := false
	for _, text := range items(list) {
		it, err := readItem(text, l.pos)
		if err != nil {
			return err
		}
		inComment = inComment || text[0] == '#'
		s := &symbol{kind: k, name: it.name, value: it.value, remark: it.remark, accidental: inComment || !isName.MatchString(it.name)}
		if err := m.declare(l, s); err != nil {
			if inComment {
				return err.Note("XPPAUT reads on after # in a list").Hint("give the comment a line of its own")
			}
			return err
		}
		inComment = inComment || strings.Contains(text, "#")
	}
	return nil
}

func (m *model) declare(l line, s *symbol) *diag.Error {
	s.pos = l.pos
	s.order = len(m.symbols)
	if !s.accidental {
		s.comments = m.comments()
	}
	m.symbols = append(m.symbols, s)
	if s.kind == auxiliary {
		return nil
	}
	key := strings.ToLower(s.name)
	if first := m.names[key]; first != nil {
		return refuse(l.pos, "%s is declared twice", s.name).Note("it is also on line %d", first.pos.Line)
	}
	if isXPPAUTs(key) {
		return refuse(l.pos, "%s is one of XPPAUT's own names", s.name)
	}
	m.names[key] = s
	return nil
}

func (m *model) define(l line, s *symbol, body string) (err error) {
	if s.body, err = parse(body, l.pos); err != nil {
		return err
	}
	if err := m.declare(l, s); err != nil {
		return err
	}
	return nil
}

func (m *model) init(l line, list string) error {
	for _, text := range items(list) {
		it, err := readItem(text, l.pos)
		if err != nil {
			return err
		}
		m.initials = append(m.initials, assignment{pos: l.pos, name: it.name, value: number(it.value), remark: it.remark})
	}
	return nil
}

// start reads x(0)=formula. The formula gives the past, but only an array starts from it.
func (m *model) start(l line, name, text string) error {
	it, err := readItem(name+"="+withoutBlanks(text), l.pos)
	if err != nil {
		return err
	}
	a := assignment{pos: l.pos, name: name, value: number(it.value), remark: it.remark, ofArray: l.ofArray}
	a.history, err = parse(text, l.pos)
	if l.ofArray {
		a.value = a.history
		a.remark = ""
	}
	m.initials = append(m.initials, a)
	return err
}

func (m *model) equation(l line) error {
	left, right, equated := strings.Cut(l.text, "=")
	left = strings.TrimSpace(left)
	slope := slopeOf.FindStringSubmatch(left)
	call := callOf.FindStringSubmatch(withoutBlanks(left))
	switch {
	case !equated:
	case left == "0":
		return refuse(l.pos, "an algebraic condition")
	case isName.MatchString(left):
		return m.define(l, &symbol{kind: formula, name: left}, right)
	case strings.HasPrefix(left, "!") && isName.MatchString(left[1:]):
		return m.define(l, &symbol{kind: derived, name: left[1:]}, right)
	case slope != nil:
		return m.define(l, &symbol{kind: variable, name: slope[1] + slope[2]}, right)
	case call == nil:
	case call[2] == "0":
		return m.start(l, call[1], right)
	case strings.EqualFold(call[2], "t+1"):
		m.options.isMap = true
		return m.define(l, &symbol{kind: variable, name: call[1]}, right)
	default:
		arguments := strings.Split(call[2], ",")
		if !slices.ContainsFunc(arguments, func(a string) bool { return !isName.MatchString(a) }) {
			return m.define(l, &symbol{kind: function, name: call[1], arguments: arguments}, right)
		}
	}
	return refuse(l.pos, "this is no equation or declaration")
}

func (m *model) flag(l line, text string) (err error) {
	parts := flagParts.FindStringSubmatch(text)
	if parts == nil {
		return refuse(l.pos, "a flag has the form global 1 condition {x=...;y=...}")
	}
	f := &flag{pos: l.pos, comments: m.comments()}
	f.direction, _ = strconv.Atoi(parts[1])
	if f.condition, err = parse(parts[2]+parts[3], l.pos); err != nil {
		return err
	}
	for each := range strings.SplitSeq(parts[4], ";") {
		name, right, _ := strings.Cut(each, "=")
		value, err := parse(right, l.pos)
		if err != nil {
			return err
		}
		f.assignments = append(f.assignments, assignment{pos: l.pos, name: withoutBlanks(name), value: value})
	}
	m.flags = append(m.flags, f)
	return nil
}
