package expr

import (
	"math"
	"slices"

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
