package sym

import (
	"fmt"
	"strconv"
	"strings"
)

var (
	signs = map[Op]string{Add: "+", Sub: "-", Mul: "*", Div: "/", Less: "<", LessEq: "<=", Equal: "==", And: "and", Or: "or"}
	calls = map[Op]string{Lift: "each", Given: "given", Neg: "-", FMA: "fma", Not: "not", Select: "if"}
)

// A Printer writes expressions. It gives a line of its own to each node that they
// share, and numbers those in the order of reading, so the text shows form alone.
type Printer struct {
	text   strings.Builder
	uses   map[*Node]int
	labels map[*Node]string
}

// NewPrinter returns a printer for some roots.
func NewPrinter(roots ...*Node) *Printer {
	p := &Printer{uses: map[*Node]int{}, labels: map[*Node]string{}}
	for _, root := range roots {
		p.uses[root]++
	}
	Walk(func(n *Node) {
		for _, arg := range n.Args {
			p.uses[arg]++
		}
	}, roots...)
	return p
}

// Line writes a line of some words and an expression.
func (p *Printer) Line(words string, n *Node) {
	text := p.expression(n) // first, since it may write lines itself
	fmt.Fprintln(&p.text, words, text)
}

func (p *Printer) String() string { return p.text.String() }

func (p *Printer) expression(n *Node) string {
	if label, ok := p.labels[n]; ok {
		return label
	}
	args := make([]string, len(n.Args))
	for k, arg := range n.Args {
		args[k] = p.expression(arg)
	}
	text := n.format(args)
	if p.uses[n] < 2 || len(args) == 0 {
		return text
	}
	p.labels[n] = fmt.Sprintf("%%%d", len(p.labels)+1)
	fmt.Fprintln(&p.text, p.labels[n], "=", text)
	return p.labels[n]
}

func (n *Node) format(args []string) string {
	name := n.Name
	switch n.Op {
	case Const:
		return strconv.FormatFloat(n.Value, 'g', -1, 64)
	case Leaf:
		return name
	case Couple:
		link, weighted := n.Link()
		name = fmt.Sprint("through_link_", link)
		if weighted {
			name += "_weighted"
		}
	case Func, Draw:
		name = n.Call.Name
	}
	if sign, ok := signs[n.Op]; ok {
		return fmt.Sprintf("(%s %s %s)", args[0], sign, args[1])
	}
	if call, ok := calls[n.Op]; ok {
		name = call
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

// Brief writes the top of n, and dots for what lies deeper.
func (n *Node) Brief(depth int) string {
	if depth == 0 && len(n.Args) > 0 {
		return "..."
	}
	args := make([]string, len(n.Args))
	for k, arg := range n.Args {
		args[k] = arg.Brief(depth - 1)
	}
	return n.format(args)
}
