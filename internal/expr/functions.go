package expr

import (
	"maps"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
)

// A function checks a call whose arguments are already checked. It finishes
// n, which starts as a Math node of that name.
type function struct {
	least, most int
	check       func(n *Node) (*Node, error)
}

const anyCount = math.MaxInt

var functions = makeFunctions()

func makeFunctions() map[string]function {
	all := map[string]function{
		"if":      {3, 3, checkIf},
		"pow":     {2, 2, raise},
		"abs":     {1, 1, sameUnit},
		"min":     {2, anyCount, sameUnit},
		"max":     {2, anyCount, sameUnit},
		"mod":     {2, 2, sameUnit},
		"sign":    {1, 1, func(n *Node) (*Node, error) { return n, nil }},
		"sqrt":    {1, 1, func(n *Node) (*Node, error) { n.Unit = n.Args[0].Unit.Pow(0.5); return n, nil }},
		"atan2":   {2, 2, checkAtan2},
		"clip":    {3, 3, checkClip},
		"sigmoid": {1, 1, checkSigmoid},
		"wrap":    {1, 1, checkWrap},
		"isnan":   {1, 1, checkIsNaN},
	}
	for _, name := range []string{
		"exp", "expm1", "exprel", "log", "log1p", "log2", "log10", "floor", "ceil", "round",
		"sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "erf", "erfc",
	} {
		all[name] = function{1, 1, pure}
	}
	return all
}

func (sc *Scope) call(s *Syntax) (*Node, error) {
	f, known := functions[s.Name]
	d, isDraw := distributions[s.Name]
	switch {
	case isDraw && !sc.Draws:
		return nil, diag.Errorf(s.Pos, "%s is a random draw, which cannot stand here", s.Name).
			Hint("name it under draws (once a trial) or constants (once a unit); equations take their randomness from noise")
	case isDraw:
		f = function{d.least, d.most, d.check}
	case !known:
		names := slices.Concat(slices.Collect(maps.Keys(functions)), slices.Collect(maps.Keys(distributions)), sc.Functions)
		if n, _ := sc.lookup(s.Name, s.Pos); n != nil {
			return nil, diag.Errorf(s.Pos, "%s is a value, not a function", s.Name).Hint("write a product with *: %s*(...)", s.Name)
		}
		return nil, diag.Errorf(s.Pos, "there is no function %s here", s.Name).Suggest(s.Name, names)
	}
	if count := len(s.Args); count < f.least || count > f.most {
		if f.most == anyCount {
			return nil, diag.Errorf(s.Pos, "%s takes %d or more arguments here, not %d", s.Name, f.least, count)
		}
		return nil, diag.Errorf(s.Pos, "%s takes %d arguments, not %d", s.Name, f.most, count).
			Hint("a decimal is written with a point, not a comma")
	}
	args, err := sc.operands(s)
	if err != nil {
		return nil, err
	}
	n := &Node{Op: Math, Pos: s.Pos, Name: s.Name, Args: args}
	if isDraw {
		n.Op, n.Slot = Draw, sc.drawn
		sc.drawn++
	}
	if s.Name != "if" {
		if err := numeric(s.Name, args); err != nil {
			return nil, err
		}
	}
	if n, err = f.check(n); err != nil {
		return nil, err
	}
	return fold(n), nil
}

// pure checks a function of pure numbers.
func pure(n *Node) (*Node, error) {
	for _, arg := range n.Args {
		if err := arg.Fits(unit.None, "the argument of "+n.Name); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// sameUnit checks a function whose arguments and result share a dimension.
func sameUnit(n *Node) (*Node, error) {
	if err := n.agree("take the "+n.Name+" of %s and %s", n.Args...); err != nil {
		return nil, err
	}
	for n.Op == Math && len(n.Args) > 2 {
		n.Args = append([]*Node{apply(n.Name, n.Args[0], n.Args[1])}, n.Args[2:]...)
	}
	return n, nil
}

func number(x float64) *Node { return &Node{Op: Const, Value: x} }

func apply(name string, args ...*Node) *Node { return fold(&Node{Op: Math, Name: name, Args: args}) }

func checkIf(n *Node) (*Node, error) {
	n.Op = If
	if err := n.Args[0].Fits(unit.None, "a condition"); err != nil {
		return nil, err
	}
	if n.Args[1].Kind == n.Args[2].Kind {
		n.Kind = n.Args[1].Kind
	}
	return n, n.agree("choose between %s and %s", n.Args[1:]...)
}

func checkAtan2(n *Node) (*Node, error) {
	_, err := sameUnit(n)
	n.Unit, n.AnyUnit = unit.None, false
	return n, err
}

func checkClip(n *Node) (*Node, error) {
	err := n.agree("clip %s to %s", n.Args...)
	n.Name, n.Args = "min", []*Node{apply("max", n.Args[0], n.Args[1]), n.Args[2]}
	return n, err
}

func checkSigmoid(n *Node) (*Node, error) {
	_, err := pure(n)
	decay := apply("exp", fold(&Node{Op: Neg, Args: n.Args}))
	n.Op, n.Args = Div, []*Node{number(1), fold(&Node{Op: Add, Args: []*Node{number(1), decay}})}
	return n, err
}

// checkWrap builds pi - mod(pi - x, 2*pi), which lies in (-pi, pi].
func checkWrap(n *Node) (*Node, error) {
	_, err := pure(n)
	back := fold(&Node{Op: Sub, Args: []*Node{number(math.Pi), n.Args[0]}})
	n.Op, n.Unit, n.Args = Sub, n.Args[0].Unit, []*Node{number(math.Pi), apply("mod", back, number(2*math.Pi))}
	return n, err
}

// checkIsNaN is true for NaN and for a null.
func checkIsNaN(n *Node) (*Node, error) {
	n.Op, n.Kind = Func, table.Bool
	n.Fn = func(dst []float64, args [][]float64) error {
		for k, x := range args[0] {
			dst[k] = truth(math.IsNaN(x))
		}
		return nil
	}
	return n, nil
}
