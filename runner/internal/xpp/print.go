package xpp

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/expr"
)

// How tightly a written formula holds together, in linger's language.
const (
	disjunction = iota
	conjunction
	negation
	comparison
	addition
	product
	sign
	power
	atom
)

var spellings = map[string]struct {
	text  string
	binds int
}{
	"|": {" or ", disjunction}, "&": {" and ", conjunction},
	"+": {" + ", addition}, "-": {" - ", addition}, "*": {"*", product}, "/": {"/", product}, "^": {"^", power},
}

// taken has the names that linger or YAML gives a meaning, or that a translation calls.
var taken = strings.Fields(`t dt pi inf and or not i N point trial trials unit seed network_seed diverged
	null Null NULL true True TRUE false False FALSE floor uniform`)

// A printer writes formulas, and gives each thing a name that nothing else has.
type printer struct {
	unit     timeUnit
	used     map[string]bool
	names    map[*symbol]string
	helpers  map[string]string // the name of each helper that was asked for
	white    bool              // whether wiener names are linger's noise
	timeText func() *node      // what stands for t
}

func newPrinter(m *model, unit timeUnit) *printer {
	p := &printer{unit: unit, used: map[string]bool{}, names: map[*symbol]string{}, helpers: map[string]string{}}
	for _, name := range taken {
		p.used[name] = true
	}
	var later []*symbol
	for _, s := range m.symbols {
		isCalled := s.kind == function || s.delayed
		switch {
		case s.kind == auxiliary, s.accidental && !s.read:
		case p.used[s.name], isCalled && expr.IsBuiltIn(s.name), isCalled && isAggregate(s.name):
			later = append(later, s)
		default:
			p.names[s] = p.fresh(s.name)
		}
	}
	for _, s := range m.symbols {
		for _, name := range s.arguments {
			p.used[name] = true
		}
	}
	for _, s := range later {
		p.names[s] = p.fresh(s.name + "_")
	}
	return p
}

func isAggregate(name string) bool {
	return slices.Contains([]string{"mean", "var", "std", "rate", "interp"}, name)
}

var notInName = regexp.MustCompile(`\W+`)

// fresh returns an unused name that is like a text.
func (p *printer) fresh(text string) string {
	name := text
	if !isName.MatchString(name) {
		name = strings.Trim(notInName.ReplaceAllString(text, "_"), "_")
	}
	if !isName.MatchString(name) {
		name = "_" + name
	}
	stem := strings.TrimSuffix(name, "_")
	for k := 2; p.used[name]; k++ {
		name = stem + "_" + strconv.Itoa(k)
	}
	p.used[name] = true
	return name
}

// helper returns the name of something that the translation adds.
func (p *printer) helper(name string) string {
	if p.helpers[name] == "" {
		p.helpers[name] = p.fresh(name)
	}
	return p.helpers[name]
}

func (p *printer) argument(name string) string {
	switch {
	case name == "t":
		return p.helper("t_")
	case slices.Contains(taken, name):
		return p.helper(name + "_")
	}
	return name
}

func digits(x float64) string {
	if size := math.Abs(x); size == 0 || size >= 1e-4 && size < 1e9 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// verbatim returns a node that is written as some text.
func verbatim(text string) *node { return &node{form: literal, text: text} }

func isCondition(n *node) bool {
	return n.form == operator && (slices.Contains(comparisons, n.text) || n.text == "&" || n.text == "|" || n.text == "not")
}

// asCondition makes any value but 0 true.
func asCondition(n *node) *node {
	if isCondition(n) {
		return n
	}
	return apply("!=", n, number(0))
}

func (p *printer) text(n *node) string {
	var b strings.Builder
	p.write(&b, n, disjunction)
	return b.String()
}

// write puts a formula in parentheses if it holds together less than it must.
func (p *printer) write(b *strings.Builder, n *node, must int) {
	if n.form == clock {
		n = p.timeText()
	} else if n.is(wiener) && p.white {
		n = apply("*", verbatim(p.names[n.symbol]), verbatim("sqrt("+p.unit.times(1)+")"))
	}
	if binds(n) < must {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch n.form {
	case literal:
		b.WriteString(cmp.Or(n.text, digits(n.value)))
	case named:
		b.WriteString(p.names[n.symbol])
	case argument:
		b.WriteString(p.argument(n.text))
	case called:
		p.call(b, n)
	default:
		p.operator(b, n)
	}
}

func binds(n *node) int {
	switch {
	case n.form == literal && math.Signbit(n.value), n.form == operator && n.text == "-" && len(n.operands) == 1:
		return sign
	case n.form != operator:
		return atom
	case n.text == "not":
		return negation
	case slices.Contains(comparisons, n.text):
		return comparison
	}
	return spellings[n.text].binds
}

func (p *printer) operator(b *strings.Builder, n *node) {
	own := binds(n)
	left, right := n.operands[0], n.operands[len(n.operands)-1]
	switch own {
	case sign:
		b.WriteByte('-')
		p.write(b, left, power)
		return
	case negation:
		b.WriteString("not ")
		p.write(b, asCondition(left), atom)
		return
	case disjunction, conjunction:
		left = asCondition(left)
		right = asCondition(right)
	}
	if n.byZero {
		right = &node{form: called, text: p.helper("nonzero"), operands: []*node{right}}
	}
	leftMust, rightMust := own, own+1
	if own == comparison || own == power {
		leftMust++
	}
	if own == product && n.text == "*" && right.is(wiener) {
		rightMust = product
	}
	if own >= addition && binds(right) == sign {
		rightMust = atom
	}
	p.write(b, left, leftMust)
	b.WriteString(cmp.Or(spellings[n.text].text, " "+n.text+" "))
	p.write(b, right, rightMust)
}

func (p *printer) call(b *strings.Builder, n *node) {
	name := cmp.Or(p.names[n.symbol], builtIns[n.text].spelling, n.text)
	operands := n.operands
	switch {
	case n.calls("delay"):
		name = p.names[operands[0].symbol]
		operands = []*node{apply("-", verbatim("t"), p.duration(operands[1]))}
	case n.calls("if"):
		operands = []*node{asCondition(operands[0]), operands[1], operands[2]}
	case n.calls("ran"):
		operands = []*node{number(0), operands[0]}
	case n.calls("heav"):
		name = p.helper("heav")
	}
	b.WriteString(name + "(")
	for k, operand := range operands {
		if k > 0 {
			b.WriteString(", ")
		}
		p.write(b, operand, disjunction)
	}
	b.WriteByte(')')
}

// duration gives a length of the model's time its unit.
func (p *printer) duration(n *node) *node {
	if n.form == literal {
		return verbatim(p.unit.times(n.value))
	}
	return apply("*", n, verbatim(p.unit.times(1)))
}
