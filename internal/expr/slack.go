package expr

import (
	"slices"

	"linger/internal/unit"
)

// Times lie on a decimal grid that floats cannot hold, so 0.1 s + 0.2 s misses
// 0.3 s by a rounding error. Whatever decides something by a time therefore
// gives it slack: a comparison, sign, floor, ceil, round and mod. The slack
// follows a time through arithmetic, so that it also serves floor(t*f).

// Instant is the most by which equal times may differ, in seconds, up to a
// quarter of an hour. It is far below any step. Later times get a few units in
// their last place, up to LongInstant.
const (
	Instant     = 1e-12
	LongInstant = 1e-9
)

// maxRepeated bounds an expression that slack makes a second copy of, so that
// nested decisions cannot multiply without end.
const maxRepeated = 2000

// Slack returns how far rounding of times may have moved n, or nil if n is not made of a time.
func (n *Node) Slack() *Node {
	if !n.smallerThan(maxRepeated) {
		return nil
	}
	return n.slack()
}

// Naming gives a Var some slack if it names an expression that has any, for a
// scope in which that expression's own slack cannot be evaluated. It returns n.
func (n *Node) Naming(definition *Node) *Node {
	if definition != nil && !n.Unit.Matches(unit.Second) && definition.Slack() != nil {
		bare := *n
		n.KnownSlack = scaled(Mul, number(Instant), &bare)
	}
	return n
}

func (n *Node) slack() *Node {
	switch {
	case n.KnownSlack != nil:
		return n.KnownSlack
	case n.keepsScale():
		var widest *Node
		for _, arg := range n.Args {
			widest = wider(widest, arg.slack())
		}
		return widest
	case n.Unit.Matches(unit.Second):
		lastPlaces := operate(Mul, apply("abs", n), number(0x1p-50))
		return apply("min", apply("max", lastPlaces, number(Instant)), number(LongInstant))
	case n.Op == Mul:
		a, b := n.Args[0], n.Args[1]
		return wider(scaled(Mul, a.slack(), b), scaled(Mul, b.slack(), a))
	case n.Op == Div:
		return scaled(Div, n.Args[0].slack(), n.Args[1])
	case n.Op == If:
		return chosen(n.Args[0], n.Args[1].slack(), n.Args[2].slack())
	}
	return nil
}

// keepsScale reports whether n passes on the errors of its arguments unchanged.
func (n *Node) keepsScale() bool {
	if n.Op == Math {
		return slices.Contains([]string{"abs", "min", "max", "mod"}, n.Name)
	}
	return n.Op == Add || n.Op == Sub || n.Op == Neg
}

func (n *Node) smallerThan(limit int) bool {
	var visit func(*Node) bool
	visit = func(m *Node) bool {
		limit--
		return limit > 0 && !slices.ContainsFunc(m.Args, func(arg *Node) bool { return !visit(arg) })
	}
	return visit(n)
}

func wider(a, b *Node) *Node {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return apply("max", a, b)
}

// scaled multiplies or divides slack. Slack that is no longer small, as after a division by 0, is dropped.
func scaled(op Op, slack, by *Node) *Node {
	const most = 0.01
	if slack == nil || !slack.smallerThan(maxRepeated) {
		return nil
	}
	slack = operate(op, slack, apply("abs", by))
	return operate(If, operate(Less, slack, number(most)), slack, number(0))
}

func chosen(condition, a, b *Node) *Node {
	switch {
	case a == nil && b == nil:
		return nil
	case a == nil:
		a = number(0)
	case b == nil:
		b = number(0)
	}
	return operate(If, condition, a, b)
}

// operate builds a part of an expression that nobody wrote.
func operate(op Op, args ...*Node) *Node { return evaluated(&Node{Op: op, Args: args}) }

// onBoundary moves x to the nearest multiple of a half if that is within its slack.
func onBoundary(x *Node) *Node {
	slack := x.Slack()
	if slack == nil {
		return x
	}
	nearest := operate(Mul, apply("round", operate(Mul, x, number(2))), number(0.5))
	return operate(If, operate(Equal, x, nearest, slack), nearest, x)
}

// onCycle makes a remainder 0 where it is within its slack of either end.
func onCycle(remainder *Node) *Node {
	slack := remainder.Slack()
	if slack == nil {
		return remainder
	}
	divisor := remainder.Args[1]
	toEnd := apply("min", apply("abs", remainder), apply("abs", operate(Sub, divisor, remainder)))
	n := *remainder
	n.Op = If
	n.Args = []*Node{operate(LessEq, toEnd, slack), number(0), evaluated(remainder)}
	n.KnownSlack = slack
	return &n
}
