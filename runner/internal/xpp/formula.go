package xpp

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
)

type form uint8

const (
	literal  form = iota
	named         // a name, or after binding a symbol
	argument      // of the function around it
	clock         // t
	called        // a function: built in, or with a symbol the model's own
	operator      // with one operand or two
)

// A node is part of a formula. Names of functions are in lower case.
type node struct {
	form     form
	text     string
	value    float64
	symbol   *symbol
	operands []*node
	byZero   bool // a division whose divisor can be 0
}

func number(x float64) *node { return &node{form: literal, value: x} }

func apply(op string, operands ...*node) *node {
	return &node{form: operator, text: op, operands: operands}
}

func (n *node) calls(names ...string) bool {
	return n.form == called && n.symbol == nil && slices.Contains(names, n.text)
}

const decimal = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`

var (
	token       = regexp.MustCompile(`^(?:` + decimal + `|[iI]'|[A-Za-z_]\w*|\*\*|[<>=!]=|[-+*/^&|<>(),])`)
	comparisons = []string{"<", "<=", ">", ">=", "==", "!="}
	// levels has the operators from loosest to tightest. Each level runs from the left.
	levels = [][]string{{"+", "-", "|"}, {"*", "/", "&"}, append([]string{"^"}, comparisons...)}
)

type parser struct {
	pos    diag.Pos
	tokens []string
	depth  int
	err    error
}

func withoutBlanks(text string) string { return strings.Join(strings.Fields(text), "") }

func parse(text string, pos diag.Pos) (*node, error) {
	p := parser{pos: pos}
	for rest := withoutBlanks(text); rest != ""; {
		next := token.FindString(rest)
		switch {
		case rest[0] == '#':
			return nil, refuse(pos, "XPPAUT reads no comment after a formula").Hint("give the comment a line of its own")
		case strings.ContainsAny(rest[:1], "{["):
			return nil, refuse(pos, "an integral (a Volterra equation)")
		case next == "":
			return nil, refuse(pos, "XPPAUT cannot read %.20q in a formula", rest)
		}
		p.tokens = append(p.tokens, strings.ReplaceAll(next, "**", "^"))
		rest = rest[len(next):]
	}
	n := p.formula()
	if len(p.tokens) > 0 {
		p.fail()
	}
	return n, p.err
}

// fail refuses the next token, and ends the parse.
func (p *parser) fail() {
	switch {
	case p.err != nil:
	case p.depth > mostDepth:
		p.err = refuse(p.pos, "the formula is too long or too deeply nested")
	case len(p.tokens) == 0:
		p.err = refuse(p.pos, "the formula ends too soon")
	case p.tokens[0] == "-":
		p.err = refuse(p.pos, "XPPAUT reads no sign after an operator").Hint("put it in parentheses, as in a*(-b)")
	default:
		p.err = refuse(p.pos, "XPPAUT does not expect %s here", p.tokens[0])
	}
	p.tokens = nil
}

func (p *parser) take(options ...string) (string, bool) {
	if len(p.tokens) == 0 || !slices.Contains(options, strings.ToLower(p.tokens[0])) {
		return "", false
	}
	taken := strings.ToLower(p.tokens[0])
	p.tokens = p.tokens[1:]
	return taken, true
}

func (p *parser) expect(text string) {
	if _, ok := p.take(text); !ok {
		p.fail()
	}
}

func (p *parser) formula() *node {
	if _, negative := p.take("-"); negative {
		return p.chain(0, p.chain(1, apply("-", p.level(2))))
	}
	return p.level(0)
}

func (p *parser) level(k int) *node {
	if k == len(levels) {
		return p.primary()
	}
	if k == 1 {
		if _, negated := p.take("not"); negated {
			return p.chain(1, apply("not", p.level(2)))
		}
	}
	return p.chain(k, p.level(k+1))
}

// chain reads the operators of a level that follow an operand.
func (p *parser) chain(k int, left *node) *node {
	defer func(outer int) { p.depth = outer }(p.depth)
	for op, ok := p.take(levels[k]...); ok; op, ok = p.take(levels[k]...) {
		p.deepen()
		left = apply(op, left, p.level(k+1))
	}
	return left
}

func (p *parser) deepen() {
	p.depth++
	if p.depth > mostDepth {
		p.fail()
	}
}

// list reads formulas in parentheses.
func (p *parser) list() []*node {
	defer func(outer int) { p.depth = outer }(p.depth)
	p.deepen()
	p.expect("(")
	var all []*node
	for more := p.err == nil; more; _, more = p.take(",") {
		all = append(all, p.formula())
	}
	p.expect(")")
	return all
}

func (p *parser) single() *node {
	inside := p.list()
	if len(inside) != 1 {
		p.tokens = []string{"a comma"}
		p.fail()
		return number(0)
	}
	return inside[0]
}

func (p *parser) primary() *node {
	if len(p.tokens) > 0 && p.tokens[0] == "(" {
		return p.single()
	}
	if len(p.tokens) == 0 || strings.ContainsAny(p.tokens[0][:1], "-+*/^&|<>=!),") || strings.EqualFold(p.tokens[0], "not") {
		p.fail()
		return number(0)
	}
	text := p.tokens[0]
	if strings.ContainsAny(text[:1], ".0123456789") {
		value, _ := strconv.ParseFloat(text, 64)
		if math.IsInf(value, 0) {
			p.fail()
			return number(0)
		}
		p.tokens = p.tokens[1:]
		return number(value)
	}
	p.tokens = p.tokens[1:]
	if len(p.tokens) == 0 || p.tokens[0] != "(" {
		return &node{form: named, text: text}
	}
	n := &node{form: called, text: strings.ToLower(text), operands: p.list()}
	for _, word := range map[string][]string{"if": {"then", "else"}, "sum": {"of"}}[n.text] {
		p.expect(word)
		n.operands = append(n.operands, p.single())
	}
	return n
}
