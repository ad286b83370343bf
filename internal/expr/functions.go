package expr

import (
	"maps"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/table"
	"linger/internal/unit"
)

// A function checks a call whose arguments are already checked. It finishes
// n, which starts as a Math node of that name.
type function struct {
	least, most int
	check       func(n *Node) (*Node, error)
	// value computes it, and slopes are its derivatives by the arguments x and y, where
	// f is the value. A function has neither if check writes it in terms of others.
	value  *kernel.Function
	slopes []string
	// decides says that a rounding error in an argument can make the value jump, or make it NaN.
	decides bool
}

const anyCount = math.MaxInt

func smooth(value *kernel.Function, check func(*Node) (*Node, error), slopes ...string) function {
	if len(slopes) != value.Arity() {
		panic("expr: a function needs a slope for each of its arguments")
	}
	return function{least: len(slopes), most: len(slopes), check: check, value: value, slopes: slopes}
}

func deciding(value *kernel.Function, check func(*Node) (*Node, error), slopes ...string) function {
	f := smooth(value, check, slopes...)
	f.decides = true
	return f
}

func composed(arguments int, check func(*Node) (*Node, error)) function {
	return function{least: arguments, most: arguments, check: check}
}

func (f function) orMore() function {
	f.most = anyCount
	return f
}

// functions declares all that is known of each function of the language.
var functions map[string]function

// The table is filled here because its checks evaluate constants, which reads it.
func init() {
	functions = map[string]function{
		"exp":    smooth(kernel.Exp, pure, "f"),
		"expm1":  smooth(kernel.Expm1, pure, "exp(x)"),
		"exprel": smooth(kernel.Exprel, pure, "if(abs(x) < 1/64, 1/2 + x*(1/3 + x*(1/8 + x*(1/30 + x*(1/144 + x*(1/840 + x/5760))))), (exp(x) - f)/x)"),
		"log":    smooth(kernel.Log, pure, "1/x"),
		"log1p":  smooth(kernel.Log1p, pure, "1/(1 + x)"),
		"log2":   smooth(kernel.Log2, pure, "1/log(2)/x"),
		"log10":  smooth(kernel.Log10, pure, "1/log(10)/x"),
		"sin":    smooth(kernel.Sin, pure, "cos(x)"),
		"cos":    smooth(kernel.Cos, pure, "-sin(x)"),
		"tan":    smooth(kernel.Tan, pure, "1 + f^2"),
		"atan":   smooth(kernel.Atan, pure, "1/(1 + x^2)"),
		"sinh":   smooth(kernel.Sinh, pure, "cosh(x)"),
		"cosh":   smooth(kernel.Cosh, pure, "sinh(x)"),
		"tanh":   smooth(kernel.Tanh, pure, "1 - f^2"),
		"erf":    smooth(kernel.Erf, pure, "2/sqrt(pi)*exp(-x^2)"),
		"erfc":   smooth(kernel.Erfc, pure, "-2/sqrt(pi)*exp(-x^2)"),
		"abs":    smooth(kernel.Abs, sameUnit, "sign(x)"),
		"min":    smooth(kernel.Min, sameUnit, "x < y", "not x < y").orMore(),
		"max":    smooth(kernel.Max, sameUnit, "x > y", "not x > y").orMore(),

		"floor": deciding(kernel.Floor, checkRounding, "0"),
		"ceil":  deciding(kernel.Ceil, checkRounding, "0"),
		"round": deciding(kernel.Round, checkRounding, "0"),
		"sign":  deciding(kernel.Sign, checkSign, "0"),
		"mod":   deciding(kernel.Mod, checkMod, "1", "-floor(x/y)"),
		"sqrt":  deciding(kernel.Sqrt, checkSqrt, "0.5/f"),
		"pow":   deciding(kernel.Pow, raise, "y*x^(y - 1)", "if(f == 0, 0, f*log(x))"),
		"asin":  deciding(kernel.Asin, pure, "1/sqrt(1 - x^2)"),
		"acos":  deciding(kernel.Acos, pure, "-1/sqrt(1 - x^2)"),
		"atan2": deciding(kernel.Atan2, checkAtan2, "y/(x^2 + y^2)", "-x/(x^2 + y^2)"),

		"if":      composed(3, checkIf),
		"clip":    composed(3, checkClip),
		"sigmoid": composed(1, checkSigmoid),
		"wrap":    composed(1, checkWrap),
		"isnan":   composed(1, checkIsNaN),
	}
}

// elsewhere has what to write for functions that other simulators and languages have.
var elsewhere = map[string]string{
	"rand":      "write uniform(0, 1)",
	"random":    "write uniform(0, 1)",
	"randn":     "write normal(0, 1)",
	"gauss":     "write normal(mean, sd)",
	"int":       "a condition already counts as 1 or 0; to round down, write floor(x)",
	"float":     "every number is a float already",
	"trunc":     "write sign(x)*floor(abs(x))",
	"ln":        "write log(x)",
	"heav":      "write (x >= 0)",
	"heaviside": "write (x >= 0)",
	"relu":      "write max(x, 0)",
	"where":     "write if(condition, a, b)",
	"timestep":  "write round(t/dt)",
	"arcsin":    "write asin(x)",
	"arccos":    "write acos(x)",
	"arctan":    "write atan(x)",
	"lag":       "lag runs along the rows of an analysis; in a model, let a state variable follow the value",
	"diff":      "diff runs along the rows of an analysis; in a model, give the derivative a name and use that",
	"cumsum":    "cumsum runs along the rows of an analysis; in a model, integrate: dy/dt = x",
}

// Functions lists the functions that a Math node can name, sorted.
func Functions() []string {
	all := slices.Sorted(maps.Keys(functions))
	return slices.DeleteFunc(all, func(name string) bool { return functions[name].slopes == nil })
}

// IsBuiltIn reports whether the language has a function or a distribution of some name.
func IsBuiltIn(name string) bool {
	_, isFunction := functions[name]
	_, isDraw := distributions[name]
	return isFunction || isDraw
}

// Kernel returns what computes the function of a Math node.
func Kernel(name string) *kernel.Function { return functions[name].value }

// Decides reports whether a rounding error in an argument can change a function's value by more than rounding.
func Decides(name string) bool { return functions[name].decides }

func (sc *Scope) unknownFunction(s *Syntax) error {
	if n, _ := sc.lookup(s.Name, s.Pos); n != nil {
		return diag.Errorf(s.Pos, "%s is a value, not a function", s.Name).Hint("write a product with *: %s*(...)", s.Name)
	}
	err := diag.Errorf(s.Pos, "there is no function %s here", s.Name)
	if hint, ok := elsewhere[s.Name]; ok {
		return err.Hint("%s", hint)
	}
	names := slices.Concat(slices.Collect(maps.Keys(functions)), slices.Collect(maps.Keys(distributions)), sc.Functions)
	return err.Suggest(s.Name, names)
}

func (sc *Scope) call(s *Syntax) (*Node, error) {
	f, known := functions[s.Name]
	d, isDraw := distributionOf(s.Name, len(s.Args))
	switch {
	case isDraw && !sc.Draws:
		return nil, diag.Errorf(s.Pos, "%s is a random draw, which cannot stand here", s.Name).
			Hint("name it under draws (once a trial) or constants (once a unit); equations take their randomness from noise")
	case isDraw:
		f = function{least: d.least, most: d.most, check: d.check}
	case !known:
		return nil, sc.unknownFunction(s)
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
		n.Op = Draw
		n.Slot = sc.drawn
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

func apply(name string, args ...*Node) *Node {
	return evaluated(&Node{Op: Math, Name: name, Args: args})
}

func checkRounding(n *Node) (*Node, error) {
	_, err := pure(n)
	n.Args = []*Node{onBoundary(n.Args[0])}
	return n, err
}

func checkSign(n *Node) (*Node, error) {
	n.Args = []*Node{onBoundary(n.Args[0])}
	return n, nil
}

func checkMod(n *Node) (*Node, error) {
	_, err := sameUnit(n)
	return onCycle(n), err
}

func checkSqrt(n *Node) (*Node, error) {
	n.Unit = n.Args[0].Unit.Pow(0.5)
	return n, nil
}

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
	n.Unit = unit.None
	n.AnyUnit = false
	return n, err
}

func checkClip(n *Node) (*Node, error) {
	err := n.agree("clip %s to %s", n.Args...)
	n.Name = "min"
	n.Args = []*Node{apply("max", n.Args[0], n.Args[1]), n.Args[2]}
	return n, err
}

func checkSigmoid(n *Node) (*Node, error) {
	_, err := pure(n)
	decay := apply("exp", fold(&Node{Op: Neg, Args: n.Args}))
	n.Op = Div
	n.Args = []*Node{number(1), fold(&Node{Op: Add, Args: []*Node{number(1), decay}})}
	return n, err
}

// checkWrap builds pi - mod(pi - x, 2*pi), which lies in (-pi, pi].
func checkWrap(n *Node) (*Node, error) {
	_, err := pure(n)
	back := fold(&Node{Op: Sub, Args: []*Node{number(math.Pi), n.Args[0]}})
	n.Op = Sub
	n.Unit = n.Args[0].Unit
	n.Args = []*Node{number(math.Pi), apply("mod", back, number(2*math.Pi))}
	return n, err
}

// checkIsNaN is true for NaN and for a null.
func checkIsNaN(n *Node) (*Node, error) {
	n.Op = IsNaN
	n.Kind = table.Bool
	return n, nil
}
