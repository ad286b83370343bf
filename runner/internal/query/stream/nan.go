package stream

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"linger/internal/expr"
	"linger/internal/table"
)

// In a model, a comparison with NaN is false. In a query that would turn a
// diverged trial into an answer: sum(rate > 0) would be 0. So here such a
// condition is undecided, which is NaN, and conditions combine as in Kleene's logic.
// Only what selects rows must decide, and it says so when it drops one.

// The Names of an If that keeps its second argument where the first holds, and
// is null elsewhere. A tally is a filter whose rows are being counted.
const (
	filterName = "filter"
	tallyName  = "tally"
)

// Filtered is x where a condition holds, and null elsewhere.
func Filtered(x, condition *expr.Node) *expr.Node {
	null := &expr.Node{Op: expr.Const, Value: table.Null}
	return &expr.Node{Op: expr.If, Name: filterName, Pos: condition.Pos, Args: []*expr.Node{condition, x, null}, Unit: x.Unit, Kind: x.Kind}
}

// IsFilter reports whether n comes from Filtered.
func IsFilter(n *expr.Node) bool {
	return n.Op == expr.If && (n.Name == filterName || n.Name == tallyName)
}

// Tally returns what count adds up: 1 where x is not null, and NaN where its filter is undecided.
func Tally(x *expr.Node) *expr.Node {
	if !IsFilter(x) {
		return x
	}
	counted := *x
	counted.Name = tallyName
	return &counted
}

func isTrueNaN(x float64) bool { return math.IsNaN(x) && !table.IsNull(x) }

// strict returns a node that computes n by these rules.
func (p *Program) strict(n *expr.Node) *expr.Node {
	if len(n.Args) == 0 {
		return n
	}
	if known, ok := p.strictNodes.Load(n); ok {
		return known.(*expr.Node)
	}
	out := new(expr.Node)
	*out = *n
	out.Args = slices.Clone(n.Args)
	for k, arg := range withoutSlack(n) {
		out.Args[k] = p.strict(arg)
	}
	switch {
	case n.Op == expr.If && n.Name == tallyName:
		out = &expr.Node{Op: expr.Func, Args: out.Args[:2], Fn: tallies}
	case IsFilter(n):
		out.Args[0] = p.selection(n.Args[0], out.Args[0])
	case hidesNaN(n):
		out = passingNaN(out)
	}
	p.strictNodes.Store(n, out)
	return out
}

func isComparison(n *expr.Node) bool {
	return n.Op == expr.Less || n.Op == expr.LessEq || n.Op == expr.Equal
}

func withoutSlack(n *expr.Node) []*expr.Node {
	if isComparison(n) {
		return n.Args[:2]
	}
	return n.Args
}

// hidesNaN reports whether an operation can make a number of a NaN.
func hidesNaN(n *expr.Node) bool {
	switch n.Op {
	case expr.Less, expr.LessEq, expr.Equal, expr.And, expr.Or, expr.Not, expr.If:
		return true
	case expr.Math:
		return n.Name == "min" || n.Name == "max" || n.Name == "sign"
	}
	return false
}

var evaluators = sync.Pool{New: func() any { return new(expr.Evaluator) }}

// passingNaN wraps an operation so that it is NaN where a NaN leaves it undecided.
func passingNaN(n *expr.Node) *expr.Node {
	operation := *n
	operation.Args = make([]*expr.Node, len(n.Args))
	for k := range n.Args {
		operation.Args[k] = &expr.Node{Op: expr.Var, Slot: k}
	}
	deciding := len(withoutSlack(n))
	if n.Op == expr.If {
		deciding = 1
	}
	return &expr.Node{Op: expr.Func, Args: n.Args, Fn: func(dst []float64, args [][]float64) error {
		e := evaluators.Get().(*expr.Evaluator)
		defer evaluators.Put(e)
		values, err := e.Eval(&operation, expr.Env{Rows: len(dst), Nulls: true, Var: func(k int) []float64 { return args[k] }})
		copy(dst, values)
		for side, column := range args[:deciding] {
			other := args[deciding-1-side]
			for row, x := range column {
				if isTrueNaN(x) && !table.IsNull(dst[row]) && !settles(n.Op, other[row]) {
					dst[row] = math.NaN()
				}
			}
		}
		return err
	}}
}

// settles reports whether one operand decides an operation, whatever the other is.
func settles(op expr.Op, x float64) bool {
	if op == expr.Or {
		return x != 0 && !math.IsNaN(x)
	}
	return op == expr.And && x == 0
}

func tallies(dst []float64, args [][]float64) error {
	for row, holds := range args[0] {
		switch {
		case table.IsNull(args[1][row]) || table.IsNull(holds) || holds == 0:
			dst[row] = table.Null
		case math.IsNaN(holds):
			dst[row] = holds
		default:
			dst[row] = 1
		}
	}
	return nil
}

// selection decides a condition that selects rows. Where its strict form is
// undecided, a comparison with NaN counts as false, so x != 0 keeps the row.
func (p *Program) selection(condition, strict *expr.Node) *expr.Node {
	args := []*expr.Node{strict}
	if condition.Has(expr.Not) {
		args = append(args, condition)
	}
	return &expr.Node{Op: expr.Func, Args: args, Fn: func(dst []float64, args [][]float64) error {
		dropped := false
		for row, holds := range args[0] {
			dst[row] = holds
			if !isTrueNaN(holds) {
				continue
			}
			dst[row] = 0
			if len(args) > 1 && args[1][row] == 1 {
				dst[row] = 1
			} else {
				dropped = true
			}
		}
		if dropped {
			p.Notes.Add(fmt.Sprintf("%s: this condition meets NaN, and %s leaves those rows out; if that is meant, add: and not isnan(...)", condition.Pos, p.What))
		}
		return nil
	}}
}
