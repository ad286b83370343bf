package expr

import (
	"strings"
	"unicode"

	"linger/internal/diag"
	"linger/internal/spec"
)

type tokenKind uint8

const (
	tokEnd tokenKind = iota
	tokNumber
	tokName
	tokText
	tokSign
)

type token struct {
	kind   tokenKind
	text   string
	pos    diag.Pos
	spaced bool // white space stands before it
}

// maxLength bounds an expression. The longest that people write are a few hundred characters.
const maxLength = 20_000

// typeset maps what a PDF or a word processor makes of a sign back to the sign.
var typeset = map[rune]string{
	'−': "-", '–': "-", '‐': "-", '‑': "-", '×': "*", '·': "*", '⋅': "*", '∗': "*", '÷': "/", '∕': "/", '⁄': "/",
	'≤': "<=", '≥': ">=", '≠': "!=",
}

var closingQuote = map[rune]rune{'"': '"', '\'': '\'', '“': '”', '‘': '’'}

var superscripts = map[rune]rune{
	'⁰': '0', '¹': '1', '²': '2', '³': '3', '⁴': '4', '⁵': '5', '⁶': '6', '⁷': '7', '⁸': '8', '⁹': '9', '⁻': '-',
}

var foreignSigns = map[rune]string{
	'&': "write and", '|': "write or, or abs(x)", '!': "write not", '?': "write if(condition, a, b)",
	'{': "group with ( and )", '}': "group with ( and )", ';': "put each statement on a line of its own",
	':': "a variable's unit comes from its initial value under state",
}

type lexer struct {
	src    []rune
	at     int
	pos    diag.Pos
	tokens []token
}

func lex(src spec.Expr) ([]token, error) {
	if len(src.Text) > maxLength {
		return nil, diag.Errorf(src.Pos, "this expression is longer than the limit of %d characters", maxLength)
	}
	l := lexer{src: []rune(src.Text), pos: src.Pos}
	for {
		start := l.at
		l.take(func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
		t := token{pos: l.pos, spaced: l.at > start}
		if l.at == len(l.src) {
			return append(l.tokens, t), nil
		}
		if err := l.next(t); err != nil {
			return nil, err
		}
	}
}

func (l *lexer) peek(ahead int) rune {
	if l.at+ahead < len(l.src) {
		return l.src[l.at+ahead]
	}
	return 0
}

func (l *lexer) skip(n int) string {
	text := string(l.src[l.at : l.at+n])
	l.pos = advance(l.pos, text)
	l.at += n
	return text
}

// advance returns the position just after text, which starts at pos.
func advance(pos diag.Pos, text string) diag.Pos {
	for _, r := range text {
		pos.Col++
		if r == '\n' {
			pos.Line++
			pos.Col = 1
		}
	}
	return pos
}

func (l *lexer) take(want func(rune) bool) string {
	n := 0
	for l.at+n < len(l.src) && want(l.src[l.at+n]) {
		n++
	}
	return l.skip(n)
}

func (l *lexer) emit(t token, kind tokenKind, text string) {
	t.kind = kind
	t.text = text
	l.tokens = append(l.tokens, t)
}

func isDigit(r rune) bool     { return '0' <= r && r <= '9' }
func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isNamePart(r rune) bool  { return isNameStart(r) || isDigit(r) }

// IsName reports whether text can name a parameter, a variable or a column.
func IsName(text string) bool {
	for k, r := range text {
		if !isNamePart(r) || k == 0 && isDigit(r) {
			return false
		}
	}
	return text != "" && !isKeyword(text)
}

func isKeyword(text string) bool { return text == "and" || text == "or" || text == "not" }

func (l *lexer) next(t token) error {
	r := l.peek(0)
	pair := string([]rune{l.peek(0), l.peek(1)})
	switch {
	case isDigit(r) || r == '.' && isDigit(l.peek(1)):
		l.emit(t, tokNumber, l.number())
	case isNameStart(r):
		if name := l.take(isNamePart); isKeyword(name) {
			l.emit(t, tokSign, name)
		} else {
			l.emit(t, tokName, name)
		}
	case r == '%' || r == '°':
		l.emit(t, tokName, l.skip(1))
	case closingQuote[r] != 0:
		l.skip(1)
		text := l.take(func(c rune) bool { return c != closingQuote[r] })
		if l.at == len(l.src) {
			return diag.Errorf(t.pos, "this quote is never closed")
		}
		l.skip(1)
		l.emit(t, tokText, text)
	case superscripts[r] != 0:
		l.emit(t, tokSign, "^")
		if r == '⁻' {
			l.skip(1)
			l.emit(t, tokSign, "-")
		}
		digits := l.take(func(c rune) bool { return isDigit(superscripts[c]) })
		l.emit(t, tokNumber, strings.Map(func(c rune) rune { return superscripts[c] }, digits))
	case typeset[r] != "":
		l.skip(1)
		l.emit(t, tokSign, typeset[r])
	case pair == "//":
		return diag.Errorf(t.pos, "there is no operator //").Hint("for a whole quotient write floor(a/b); a comment starts with #")
	case pair == "**":
		l.skip(2)
		l.emit(t, tokSign, "^")
	case pair == "<=" || pair == ">=" || pair == "==" || pair == "!=":
		l.emit(t, tokSign, l.skip(2))
	case strings.ContainsRune("+-*/^()[],.<>=", r):
		l.emit(t, tokSign, l.skip(1))
	default:
		err := diag.Errorf(t.pos, "an expression cannot hold the character %q", r)
		if hint := foreignSigns[r]; hint != "" {
			return err.Hint("%s", hint)
		}
		return err
	}
	return nil
}

// number reads a decimal number, and returns it without its underscores.
func (l *lexer) number() string {
	digits := func() string {
		text := l.take(isDigit)
		for text != "" && l.peek(0) == '_' && isDigit(l.peek(1)) {
			l.skip(1)
			text += l.take(isDigit)
		}
		return text
	}
	text := digits()
	if l.peek(0) == '.' {
		text += l.skip(1) + digits()
	}
	if e, sign := l.peek(0), l.peek(1); e == 'e' || e == 'E' {
		switch {
		case isDigit(sign):
			text += l.skip(1) + digits()
		case (sign == '+' || sign == '-') && isDigit(l.peek(2)):
			text += l.skip(2) + digits()
		case typeset[sign] == "-" && isDigit(l.peek(2)):
			l.skip(2)
			text += "e-" + digits()
		}
	}
	return text
}
