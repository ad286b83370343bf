package expr

import (
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// Op is what a Node does.
type Op uint8

// The operations. A condition is 0 or 1, and any number but 0 counts as true.
// Less, LessEq and Equal may have a third argument: the slack within which the first two count as equal.
const (
	Const Op = iota // Value
	Var             // the scope's Slot
	Add
	Sub
	Mul
	Div
	Neg
	Less
	LessEq
	Equal
	And
	Or
	Not
	IsNaN
	If
	Math // the kernel's function Name
	Draw // from the distribution Name; Slot numbers the draws of one expression
	Func // Fn, for what a scope computes itself; equal Names mean equal functions
)

// A Node is a checked expression. Nodes are immutable once returned.
type Node struct {
	Op    Op
	Pos   diag.Pos
	Name  string
	Args  []*Node
	Value float64
	Slot  int
	// Fn fills dst from args, which are as long as dst. It must be safe for concurrent use.
	Fn func(dst []float64, args [][]float64) error

	Unit unit.Unit
	Kind table.Kind
	// AnyUnit marks 0 and inf, which fit every dimension.
	AnyUnit bool
	// Declared is where a Var got its unit, for messages.
	Declared diag.Pos
	// KnownSlack is the Slack of a node whose arguments do not tell it, such as a name for t*f.
	KnownSlack *Node
}

// Walk calls visit on n and on everything in it, outermost first.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

// Has reports whether n uses an operation anywhere.
func (n *Node) Has(op Op) bool {
	found := false
	n.Walk(func(m *Node) { found = found || m.Op == op })
	return found
}

// Fits returns an error unless n is a number with the dimension of want.
// what names n for the message: "duration".
func (n *Node) Fits(want unit.Unit, what string) error {
	switch {
	case n.Kind == table.Text:
		return diag.Errorf(n.Pos, "%s must be %s, not text", what, want.Describe())
	case n.AnyUnit || n.Unit.Matches(want):
		return nil
	case n.Unit.Dimensionless():
		return diag.Errorf(n.Pos, "%s must be %s, but has no unit", what, want.Describe()).Hint("give it a unit, such as %s", want)
	}
	return diag.Errorf(n.Pos, "%s must be %s, but is %s", what, want.Describe(), n.Unit.Describe())
}

// A Scope gives names their meaning. The zero Scope knows only units and
// constants. Each hook may be nil, and returns nil, nil for what it does not know.
type Scope struct {
	// Lookup resolves a plain name, usually to a Var.
	Lookup func(name string, pos diag.Pos) (*Node, error)
	// Special gets the first look at each Member, Filter, Call and MemberCall.
	Special func(s *Syntax) (*Node, error)
	// Names lists what Lookup knows, and Functions what Special does, for hints.
	Names     func() []string
	Functions []string
	// Draws allows uniform(a, b) and the like.
	Draws bool

	drawn     int
	unitsOnly bool // the expression is a unit, which may stand alone
}

// Parse reads an expression in which the scope's names hide units.
func (sc *Scope) Parse(src spec.Expr) (*Syntax, error) {
	return parse(src, func(name string, pos diag.Pos) bool {
		n, err := sc.lookup(name, pos)
		return n != nil || err != nil
	})
}

// Check parses and checks an expression. Its errors are from package diag.
func (sc *Scope) Check(src spec.Expr) (*Node, error) {
	outer := sc.drawn // a hook may check a definition in the middle of an expression
	sc.drawn = 0
	n, err := sc.parsed(src)
	sc.drawn = outer
	if err != nil {
		return nil, err
	}
	whole := *n
	whole.Pos = src.Pos
	return &whole, nil
}

func (sc *Scope) parsed(src spec.Expr) (*Node, error) {
	s, err := sc.Parse(src)
	if err != nil {
		return nil, err
	}
	return sc.Node(s)
}

// CheckAs is Check for an expression that must have the dimension of want.
func (sc *Scope) CheckAs(src spec.Expr, want unit.Unit, what string) (*Node, error) {
	n, err := sc.Check(src)
	if err != nil {
		return nil, err
	}
	return n, n.Fits(want, what)
}

// ParseUnit reads a unit as a user writes it: "uA/cm^2", "Hz", or "1" for none.
func ParseUnit(src spec.Expr) (unit.Unit, error) {
	n, err := (&Scope{Names: unit.Names, unitsOnly: true}).Check(src)
	if err != nil {
		return unit.None, err
	}
	if n.Op != Const || n.Kind == table.Text || math.Abs(n.Value/n.Unit.ToSI(1)-1) > 1e-12 {
		return unit.None, diag.Errorf(src.Pos, "%s is not a unit", src.Text).Hint("write a unit alone, such as nA, or 1 for none")
	}
	return n.Unit, nil
}

func (sc *Scope) lookup(name string, pos diag.Pos) (*Node, error) {
	if sc.Lookup == nil {
		return nil, nil
	}
	return sc.Lookup(name, pos)
}

// Node checks a piece of syntax. Hooks call it for their arguments.
func (sc *Scope) Node(s *Syntax) (*Node, error) {
	n, err := sc.factor(s)
	if err != nil {
		return nil, err
	}
	return n, sc.checkNotLoneUnit(s, n)
}

// factor is Node for a part of a product, where any unit may stand.
func (sc *Scope) factor(s *Syntax) (*Node, error) {
	switch s.Form {
	case Quantity:
		return &Node{Op: Const, Pos: s.Pos, Value: s.Value, Unit: s.Unit, AnyUnit: s.Value == 0 && s.Unit.String() == ""}, nil
	case Quoted:
		return &Node{Op: Const, Pos: s.Pos, Value: table.Intern(s.Name), Kind: table.Text}, nil
	case Word:
		return sc.word(s)
	case Member, Filter, Call, MemberCall:
		if sc.Special != nil {
			if n, err := sc.Special(s); n != nil || err != nil {
				return placed(n, s), err
			}
		}
	}
	switch s.Form {
	case Member:
		return nil, diag.Errorf(s.Pos, "%s is not a population or a table that can be read here", s.Owner)
	case MemberCall:
		return nil, diag.Errorf(s.Pos, "%s.%s is not a function, nor a variable of a model whose past can be read here", s.Owner, s.Name).Hint("write a product with *")
	case Filter:
		return nil, diag.Errorf(s.Pos, "[ ] filters a table's column, inside an aggregate").Hint(`write, for example, mean(rates.r[t > 1 s])`)
	case Call:
		return sc.call(s)
	}
	args, err := sc.operands(s)
	if err != nil {
		return nil, err
	}
	n, err := checkOperator(s, args)
	return fold(n), err
}

// Nodes checks several pieces of syntax.
func (sc *Scope) Nodes(list []*Syntax) ([]*Node, error) { return checkEach(list, sc.Node) }

// operands checks the arguments of an operator or a function.
func (sc *Scope) operands(s *Syntax) ([]*Node, error) {
	if s.Name == "*" || s.Name == "/" || isPower(s) {
		return checkEach(s.Args, sc.factor)
	}
	return sc.Nodes(s.Args)
}

func checkEach(list []*Syntax, check func(*Syntax) (*Node, error)) ([]*Node, error) {
	nodes := make([]*Node, len(list))
	for k, s := range list {
		var err error
		if nodes[k], err = check(s); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

func placed(n *Node, s *Syntax) *Node {
	if n == nil {
		return nil
	}
	at := *n
	at.Pos = s.Pos
	return &at
}

// unitWord is the Name of a Const that is a bare unit, which scales in decimal.
const unitWord = "unit"

func (sc *Scope) word(s *Syntax) (*Node, error) {
	if n, err := sc.lookup(s.Name, s.Pos); n != nil || err != nil {
		return placed(n, s), err
	}
	n := &Node{Op: Const, Pos: s.Pos}
	switch u, isUnit := unit.Lookup(s.Name); {
	case s.Name == "pi" || s.Name == "π":
		n.Value = math.Pi
	case s.Name == "inf":
		n.Value = math.Inf(1)
		n.AnyUnit = true
	case s.Name == "nan":
		n.Value = math.NaN()
		n.AnyUnit = true
	case s.Name == "true" || s.Name == "false":
		n.Value = truth(s.Name == "true")
		n.Kind = table.Bool
	case s.Name == "V" && slices.Contains(sc.names(), "v"):
		return nil, diag.Errorf(s.Pos, "unknown name V").Hint("did you mean v? For the unit, write volt")
	case isUnit:
		n.Value = u.ToSI(1)
		n.Unit = u
		n.Name = unitWord
	default:
		return nil, diag.Errorf(s.Pos, "unknown name %s", s.Name).Suggest(s.Name, sc.names())
	}
	return n, nil
}

func (sc *Scope) names() []string {
	if sc.Names == nil {
		return nil
	}
	return sc.Names()
}

func isPower(s *Syntax) bool {
	return s.Form == Operator && s.Name == "^" || s.Form == Call && (s.Name == "sqrt" || s.Name == "pow")
}

// checkNotLoneUnit refuses a unit of one letter outside a product, where it is
// most likely a variable that does not exist: mean(V) is not meant to be a volt.
func (sc *Scope) checkNotLoneUnit(s *Syntax, n *Node) error {
	for isPower(s) {
		s = s.Args[0]
	}
	if _, isUnit := unit.Lookup(s.Name); sc.unitsOnly || n.Op != Const || s.Form != Word || len(s.Name) > 1 || !isUnit {
		return nil
	}
	if known, err := sc.lookup(s.Name, s.Pos); known != nil || err != nil {
		return err
	}
	return diag.Errorf(s.Pos, "unknown name %s", s.Name).Suggest(s.Name, sc.names()).Hint("for the unit, write 1 %s", s.Name)
}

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

// fold evaluates an operation on constants, and keeps its slack.
func fold(n *Node) *Node {
	if n == nil {
		return nil
	}
	out := evaluated(n)
	if out != n {
		out.KnownSlack = n.slack()
	}
	return out
}

// evaluated returns the value of an operation on constants, and any other node as it is.
func evaluated(n *Node) *Node {
	varies := func(arg *Node) bool { return arg.Op != Const }
	if n.Op == Const || n.Op == Draw || slices.ContainsFunc(n.Args, varies) {
		return n
	}
	var e Evaluator
	values, _ := e.Eval(n, Env{Rows: 1}) // only a Func or a Draw can fail
	return &Node{Op: Const, Pos: n.start(), Value: values[0], Unit: n.Unit, Kind: n.Kind, AnyUnit: n.AnyUnit}
}
