package expr

import (
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
)

// maxPower bounds the power of a quantity with a unit.
const maxPower = 64

func checkOperator(s *Syntax, args []*Node) (*Node, error) {
	n := &Node{Pos: s.Pos, Args: args}
	a, b := args[0], args[len(args)-1]
	if equality := s.Name == "==" || s.Name == "!="; !equality {
		if err := numeric(s.Name, args); err != nil {
			return nil, err
		}
	}
	var err error
	switch s.Name {
	case "+":
		n.Op = Add
		err = n.agree("add %[2]s to %[1]s", a, b)
	case "-":
		n.Op = Sub
		err = n.agree("subtract %[2]s from %[1]s", a, b)
		if len(args) == 1 {
			n.Op = Neg
		}
	case "*", "/":
		return withoutAngle(product(n, s.Name == "/"), s, a, b), nil
	case "^":
		return raise(n)
	case "and", "or", "not":
		n.Op = map[string]Op{"and": And, "or": Or, "not": Not}[s.Name]
		n.Kind = table.Bool
		for _, arg := range args {
			if err := arg.Fits(unit.None, "a condition"); err != nil {
				return nil, err
			}
		}
	default:
		return compare(n, s.Name)
	}
	return n, err
}

func numeric(what string, args []*Node) error {
	for _, arg := range args {
		if arg.Kind == table.Text {
			return diag.Errorf(arg.Pos, "%s needs a number, not text", what).Hint("text can only be compared, with == or !=")
		}
	}
	return nil
}

// agree gives n the unit that its operands share. action is a format for the
// two descriptions.
func (n *Node) agree(action string, operands ...*Node) error {
	first := operands[0]
	for _, other := range operands[1:] {
		switch {
		case (first.Kind == table.Text) != (other.Kind == table.Text):
			return diag.Errorf(other.Pos, "cannot "+action, first.describe(), other.describe())
		case first.AnyUnit:
			first = other
		case !other.AnyUnit && !first.Unit.Matches(other.Unit):
			return mismatch(diag.Errorf(other.start(), "cannot "+action, first.describe(), other.describe()), first, other)
		}
	}
	n.Unit = first.Unit
	n.AnyUnit = first.AnyUnit
	return nil
}

func (n *Node) describe() string {
	if n.Kind == table.Text {
		return "text"
	}
	return n.Unit.Describe()
}

// start is the position of the leftmost part of n.
func (n *Node) start() diag.Pos {
	pos := n.Pos
	for _, arg := range n.Args {
		if at := arg.start(); at.File == pos.File && at.Line == pos.Line && at.Col < pos.Col {
			pos = at
		}
	}
	return pos
}

func mismatch(err *diag.Error, operands ...*Node) error {
	for _, n := range operands {
		if n.Op == Var && n.Declared.File != nil && !n.Unit.Dimensionless() {
			err = err.Note("%s is declared in %s at %s", n.Name, n.Unit, n.Declared)
		}
		if n.Op == Const && n.Unit.Dimensionless() {
			err = err.Hint("the number needs a unit")
		}
		n.Walk(func(m *Node) {
			if m.Op == Const && m.Name == unitWord && len(m.Unit.String()) == 1 {
				err = err.Note("%s is read as a unit here, because nothing in scope has that name", m.Unit)
			}
		})
	}
	return err
}

func product(n *Node, divide bool) *Node {
	a, b := n.Args[0], n.Args[1]
	by := b.Unit
	n.Op = Mul
	n.AnyUnit = a.AnyUnit || b.AnyUnit && !divide
	if divide {
		n.Op = Div
		by = by.Pow(-1)
	}
	n.Unit = a.Unit.Mul(by)
	if a.Op == Const && b.Op == Const && b.Name == unitWord {
		return &Node{Op: Const, Pos: a.Pos, Value: by.ToSI(a.Value), Unit: n.Unit}
	}
	if a.Op != Const || b.Op != Const {
		n.Unit = n.Unit.Simplify()
	}
	return n
}

// withoutAngle makes angle/deg a number of degrees, as V/mV is one of
// millivolts, although the angle is a plain number and has no unit to cancel.
// 2/deg and 2 mV/deg stay quantities.
func withoutAngle(n *Node, s *Syntax, dividend, divisor *Node) *Node {
	if s.Name == "/" && divisor.Op == Const && divisor.Unit.HasAngle() && !isLiteral(s.Args[0]) {
		n.Unit = dividend.Unit.Div(divisor.Unit).NotPerAngle().Simplify()
	}
	return n
}

// isLiteral reports whether s is a number, perhaps with a sign, and perhaps per some units.
func isLiteral(s *Syntax) bool {
	switch {
	case s.Form != Operator:
		return s.Form == Quantity
	case s.Name == "/":
		_, isUnit := unit.Lookup(s.Args[1].Name)
		return isUnit && isLiteral(s.Args[0])
	}
	return len(s.Args) == 1 && isLiteral(s.Args[0])
}

func raise(n *Node) (*Node, error) {
	base, exponent := n.Args[0], n.Args[1]
	if err := exponent.Fits(unit.None, "an exponent"); err != nil {
		return nil, err
	}
	n.Op = Math
	n.Name = "pow"
	switch {
	case exponent.Op == Const && math.Abs(exponent.Value) <= maxPower:
		n.Unit = base.Unit.Pow(exponent.Value)
	case !base.Unit.Dimensionless():
		return nil, diag.Errorf(exponent.Pos, "the power of %s must be a plain number of at most %d", base.describe(), maxPower).
			Hint("divide by a unit first: (x/mV)^n")
	}
	if base.Op == Const && base.Name == unitWord && exponent.Op == Const {
		return &Node{Op: Const, Pos: base.Pos, Name: unitWord, Value: n.Unit.ToSI(1), Unit: n.Unit}, nil
	}
	return n, nil
}

func compare(n *Node, sign string) (*Node, error) {
	a, b := n.Args[0], n.Args[1]
	if err := n.agree("compare %s with %s", a, b); err != nil {
		return nil, err
	}
	n.Unit = unit.None
	n.AnyUnit = false
	n.Kind = table.Bool
	if strings.HasPrefix(sign, ">") {
		n.Args = []*Node{b, a}
	}
	if slack := wider(a.Slack(), b.Slack()); slack != nil {
		n.Args = append(slices.Clip(n.Args), slack)
	}
	switch sign {
	case "<", ">":
		n.Op = Less
	case "<=", ">=":
		n.Op = LessEq
	case "==":
		n.Op = Equal
	default:
		n.Op = Equal
		return &Node{Op: Not, Pos: n.Pos, Kind: table.Bool, Args: []*Node{fold(n)}}, nil
	}
	return n, nil
}
