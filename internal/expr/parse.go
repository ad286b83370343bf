// Package expr is the one expression language: its syntax, the check of its
// units, and an evaluator over columns.
//
// Parse gives Syntax. Check resolves names through a Scope, checks dimensions
// and gives a Node, whose numbers are in SI. What a name, a table or an
// aggregate means is the scope's business, so equations, parameters and
// queries share everything else.
package expr

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/unit"
)

// Form is the kind of a piece of Syntax.
type Form uint8

// The forms of syntax.
const (
	Quantity   Form = iota // Value, in SI, and Unit
	Quoted                 // "Name"
	Word                   // Name
	Member                 // Owner.Name
	Filter                 // Args[0][Args[1]]
	Call                   // Name(Args...)
	Operator               // the sign Name on one or two Args
	MemberCall             // Owner.Name(Args...)
)

// Syntax is a parsed expression whose names mean nothing yet.
type Syntax struct {
	Form        Form
	Pos         diag.Pos
	Owner, Name string
	Args        []*Syntax
	Value       float64
	Unit        unit.Unit
}

// Walk calls visit on s and on everything in it, outermost first.
func (s *Syntax) Walk(visit func(*Syntax)) {
	visit(s)
	for _, arg := range s.Args {
		arg.Walk(visit)
	}
}

// String writes s in a form that is equal for equal expressions.
func (s *Syntax) String() string {
	args := make([]string, len(s.Args))
	for k, arg := range s.Args {
		args[k] = arg.String()
	}
	switch s.Form {
	case Quantity:
		return s.Unit.Format(s.Value)
	case Quoted:
		return strconv.Quote(s.Name)
	case Word:
		return s.Name
	case Member:
		return s.Owner + "." + s.Name
	case Filter:
		return args[0] + "[" + args[1] + "]"
	case MemberCall:
		return s.Owner + "." + s.Name + "(" + strings.Join(args, ", ") + ")"
	case Call:
		return s.Name + "(" + strings.Join(args, ", ") + ")"
	}
	if len(args) == 1 {
		return "(" + s.Name + " " + args[0] + ")"
	}
	return "(" + args[0] + " " + s.Name + " " + args[1] + ")"
}

// maxDepth bounds nesting, so that no file can exhaust the stack.
const maxDepth = 100

type parser struct {
	tokens []token
	at     int
	depth  int
	hidden func(name string, pos diag.Pos) bool
	err    *diag.Error // the first one; after it the parser sees only the end
}

// Parse reads an expression with no scope at hand, to find the names in it.
// Every name that might not be a unit is a Word.
func Parse(src spec.Expr) (*Syntax, error) {
	return parse(src, func(string, diag.Pos) bool { return true })
}

func parse(src spec.Expr, hidden func(string, diag.Pos) bool) (*Syntax, error) {
	tokens, err := lex(src)
	if err != nil {
		return nil, err
	}
	p := parser{tokens: tokens, hidden: hidden}
	s := p.or()
	if p.peek().kind != tokEnd {
		p.unexpected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return s, nil
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (t token) is(signs ...string) bool { return t.kind == tokSign && slices.Contains(signs, t.text) }

func (p *parser) accept(signs ...string) (token, bool) {
	t := p.peek()
	if t.is(signs...) {
		p.at++
		return t, true
	}
	return t, false
}

func (p *parser) fail(err *diag.Error) *Syntax {
	if p.err == nil {
		p.err = err
	}
	p.at = len(p.tokens)
	return &Syntax{}
}

func (p *parser) unexpected(want string) *Syntax {
	t := p.peek()
	afterNumber := p.at > 0 && p.ahead(-1).kind == tokNumber
	switch {
	case t.kind == tokEnd:
		return p.fail(diag.Errorf(t.pos, "the expression ends where %s should follow", want))
	case t.is(",") && afterNumber && p.ahead(1).kind == tokNumber:
		return p.fail(diag.Errorf(t.pos, "a number cannot hold a comma").
			Hint("write decimals with a point (0.5), and thousands as 10000 or 10_000"))
	case t.is("="):
		return p.fail(diag.Errorf(t.pos, "an expression cannot hold =").Hint("compare with =="))
	case t.text == "%":
		return p.fail(diag.Errorf(t.pos, "%% is a percentage, and follows a number").Hint("for a remainder write mod(a, b)"))
	}
	err := diag.Errorf(t.pos, "found %q where %s should be", t.text, want)
	if t.kind == tokName || t.is("(") || t.kind == tokNumber && !afterNumber {
		return p.fail(err.Hint("write a product with *"))
	}
	return p.fail(err)
}

func operator(t token, args ...*Syntax) *Syntax {
	return &Syntax{Form: Operator, Pos: t.pos, Name: t.text, Args: args}
}

func (p *parser) chain(operand func() *Syntax, signs ...string) *Syntax {
	s := operand()
	for t, ok := p.accept(signs...); ok; t, ok = p.accept(signs...) {
		s = operator(t, s, operand())
	}
	return s
}

func (p *parser) nested(inner func() *Syntax) *Syntax {
	p.depth++
	if p.depth > maxDepth {
		return p.fail(diag.Errorf(p.peek().pos, "the expression is nested more than %d deep", maxDepth))
	}
	s := inner()
	p.depth--
	return s
}

func (p *parser) or() *Syntax      { return p.chain(p.and, "or") }
func (p *parser) and() *Syntax     { return p.chain(p.not, "and") }
func (p *parser) sum() *Syntax     { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Syntax { return p.chain(p.signed, "*", "/") }

func (p *parser) not() *Syntax {
	if t, ok := p.accept("not"); ok {
		return operator(t, p.nested(p.not))
	}
	return p.comparison()
}

// comparison reads a < b < c as a < b and b < c.
func (p *parser) comparison() *Syntax {
	const maxShared = 200 // the middle is checked twice, which must not compound
	var all *Syntax
	left, length := p.sum(), 0
	for {
		t, ok := p.accept("<", "<=", ">", ">=", "==", "!=")
		switch {
		case !ok && all == nil:
			return left
		case !ok:
			return all
		}
		length = 0
		if all != nil {
			left.Walk(func(*Syntax) { length++ })
		}
		if length > maxShared {
			return p.fail(diag.Errorf(t.pos, "the middle of this chain of comparisons is too long").Hint("join two comparisons with and"))
		}
		right := p.sum()
		if link := operator(t, left, right); all == nil {
			all = link
		} else {
			all = operator(token{pos: t.pos, text: "and"}, all, link)
		}
		left = right
	}
}

func (p *parser) signed() *Syntax {
	t, ok := p.accept("-", "+")
	switch {
	case !ok:
		return p.power()
	case t.text == "+":
		return p.nested(p.signed)
	}
	return operator(t, p.nested(p.signed))
}

func (p *parser) power() *Syntax {
	s := p.operand()
	for t, ok := p.accept("["); ok; t, ok = p.accept("[") {
		s = &Syntax{Form: Filter, Pos: s.Pos, Args: []*Syntax{s, p.nested(p.or)}}
		p.close(t, "]")
	}
	if t, ok := p.accept("^"); ok {
		return operator(t, s, p.nested(p.signed))
	}
	return s
}

func (p *parser) close(open token, sign string) {
	if _, ok := p.accept(sign); ok {
		return
	}
	if p.peek().kind != tokEnd {
		p.unexpected(sign)
		return
	}
	p.fail(diag.Errorf(open.pos, "this %s is never closed", open.text).
		Hint("inside { } or [ ], YAML splits a value at its commas: put the expression in quotes"))
}

func (p *parser) operand() *Syntax {
	t := p.peek()
	switch {
	case t.kind == tokNumber:
		return p.quantity()
	case t.kind == tokText:
		p.at++
		return &Syntax{Form: Quoted, Pos: t.pos, Name: t.text}
	case t.is("("):
		p.at++
		s := p.nested(p.or)
		p.close(t, ")")
		return s
	case t.kind != tokName || t.text == "%":
		return p.unexpected("a value")
	}
	p.at++
	s := &Syntax{Form: Word, Pos: t.pos, Name: t.text}
	if p.peek().is(".") && p.ahead(1).kind == tokName {
		s.Form = Member
		s.Owner = t.text
		s.Name = p.ahead(1).text
		p.at += 2
	}
	if open, ok := p.accept("("); ok {
		s.Form = map[Form]Form{Word: Call, Member: MemberCall}[s.Form]
		for more := !p.peek().is(")"); more; _, more = p.accept(",") {
			s.Args = append(s.Args, p.nested(p.or))
		}
		p.close(open, ")")
	}
	return s
}

// quantity reads a number and its unit. The unit goes on through each * and /
// that has no space beside it and leads to a unit that no name hides.
func (p *parser) quantity() *Syntax {
	t := p.peek()
	p.at++
	value, err := strconv.ParseFloat(t.text, 64)
	if err != nil {
		return p.fail(diag.Errorf(t.pos, "%q is not a number that a float can hold", t.text))
	}
	s := &Syntax{Form: Quantity, Pos: t.pos, Value: value}
	name := p.peek()
	if name.kind != tokName {
		return s
	}
	if _, ok := unit.Lookup(name.text); !ok {
		return p.fail(diag.Errorf(name.pos, "%s follows a number, but is not a unit", name.text).
			Suggest(name.text, unit.Names()).Hint("for a product, write %s*%s", t.text, name.text))
	}
	for u := p.unitPower(); ; u = p.unitPower() {
		if sign := p.ahead(0); sign.is("^") {
			return p.fail(diag.Errorf(sign.pos, "the power of a unit must be a number"))
		}
		s.Value = u.ToSI(s.Value)
		s.Unit = s.Unit.Mul(u)
		if !p.unitGoesOn() {
			break
		}
		p.at++
	}
	if s.Unit.String() == "percent" {
		s.Unit = unit.None
	}
	return s
}

func (p *parser) unitGoesOn() bool {
	sign, name := p.peek(), p.ahead(1)
	if !sign.is("*", "/") || sign.spaced || name.kind != tokName || name.spaced || p.ahead(2).is("(", ".") {
		return false
	}
	_, ok := unit.Lookup(name.text)
	return ok && !p.hidden(name.text, name.pos)
}

// unitPower reads a unit's name and its power, inverted if a / led to it.
func (p *parser) unitPower() unit.Unit {
	u, _ := unit.Lookup(p.peek().text)
	if p.ahead(-1).is("/") {
		u = u.Pow(-1)
	}
	p.at++
	t, ok := p.accept("^")
	if !ok {
		return u
	}
	sign := 1.0
	if _, ok := p.accept("-"); ok {
		sign = -1
	}
	exponent := p.peek()
	power, err := strconv.ParseFloat(exponent.text, 64)
	if exponent.is("(") {
		var n *Node
		if n, err = (&Scope{}).Node(p.operand()); err == nil && n.Op == Const {
			power = n.Value
		}
	} else {
		p.at++
	}
	if err != nil || exponent.kind == tokName || !(math.Abs(power) <= maxPower) {
		p.fail(diag.Errorf(t.pos, "the power of a unit must be a number of at most %d", maxPower))
		return unit.None
	}
	return u.Pow(sign * power)
}
