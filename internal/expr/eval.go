package expr

import (
	"math"

	"linger/internal/table"
)

// An Env supplies the rows that an expression is evaluated on.
type Env struct {
	Rows int
	// Var returns a slot's column: Rows values, or one that all rows share.
	Var func(slot int) []float64
	// Keys seeds each row's draws. Callers mix in the name of what is being
	// drawn, so that two expressions differ.
	Keys []uint64
	// Nulls says that a column may hold table.Null, which then makes every
	// operation on it null, except for the branch of an if that is not taken.
	Nulls bool
}

// An Evaluator computes expressions a column at a time, with the same bits on
// every CPU. It reuses its buffers, so it serves one goroutine.
type Evaluator struct {
	buffers [][]float64
	used    int
}

// Eval returns env.Rows values, which are valid until the next call and must not be changed.
func (e *Evaluator) Eval(n *Node, env Env) ([]float64, error) {
	e.used = 0
	if env.Rows == 0 {
		return nil, nil
	}
	values, err := e.eval(n, &env)
	if err != nil {
		return nil, err
	}
	return e.spread(values, env.Rows), nil
}

func (e *Evaluator) buffer(n int) []float64 {
	if e.used == len(e.buffers) {
		e.buffers = append(e.buffers, nil)
	}
	if cap(e.buffers[e.used]) < n {
		e.buffers[e.used] = make([]float64, n)
	}
	e.used++
	return e.buffers[e.used-1][:n]
}

func (e *Evaluator) spread(values []float64, rows int) []float64 {
	if len(values) >= rows {
		return values[:rows]
	}
	out := e.buffer(rows)
	out[0] = values[0]
	for filled := 1; filled < rows; filled *= 2 {
		copy(out[filled:], out[:filled])
	}
	return out
}

// eval returns one value where all rows agree on it.
func (e *Evaluator) eval(n *Node, env *Env) ([]float64, error) {
	switch n.Op {
	case Const:
		out := e.buffer(1)
		out[0] = n.Value
		return out, nil
	case Var:
		return env.Var(n.Slot), nil
	}
	var few [3][]float64
	args, rows, mark := few[:0], 1, e.used
	for _, arg := range n.Args {
		values, err := e.eval(arg, env)
		if err != nil {
			return nil, err
		}
		args = append(args, values)
		rows = max(rows, min(len(values), env.Rows))
	}
	if n.Op == Draw {
		out := e.buffer(env.Rows)
		return out, Sample(n, out, env.Keys, args)
	}
	for k := range args {
		args[k] = e.spread(args[k], rows)
	}
	out := e.buffer(rows)
	if n.Op == Func {
		return out, n.Fn(out, append([][]float64(nil), args...))
	}
	compute(n, out, args)
	if env.Nulls && n.Op != IsNaN {
		if n.Op == If {
			args = args[:1]
		}
		keepNulls(out, args)
	}
	// The operands' buffers are free again.
	e.buffers[mark], e.buffers[e.used-1] = e.buffers[e.used-1], e.buffers[mark]
	e.used = mark + 1
	return out, nil
}

func keepNulls(out []float64, args [][]float64) {
	for _, arg := range args {
		for k, x := range arg {
			if table.IsNull(x) {
				out[k] = table.Null
			}
		}
	}
}

// truth chooses among whole numbers, which takes no branch.
func truth(b bool) float64 {
	var bits uint64
	if b {
		bits = math.Float64bits(1)
	}
	return math.Float64frombits(bits)
}

func compute(n *Node, out []float64, args [][]float64) {
	a, b := args[0][:len(out)], args[len(args)-1][:len(out)]
	switch n.Op {
	case Add:
		for k := range out {
			out[k] = a[k] + b[k]
		}
	case Sub:
		for k := range out {
			out[k] = a[k] - b[k]
		}
	case Mul:
		for k := range out {
			out[k] = a[k] * b[k]
		}
	case Div:
		for k := range out {
			out[k] = a[k] / b[k]
		}
	case Neg:
		for k := range out {
			out[k] = -a[k]
		}
	case If:
		for k, yes := range args[1][:len(out)] {
			out[k] = b[k]
			if a[k] != 0 {
				out[k] = yes
			}
		}
	case Math:
		computeMath(n, out, a, b)
	case IsNaN:
		for k := range out {
			out[k] = truth(math.IsNaN(a[k]))
		}
	default:
		if len(args) == 3 {
			compareWithin(n.Op, out, a, args[1], args[2])
		} else {
			decide(n.Op, out, a, b)
		}
	}
}

func compareWithin(op Op, out, a, b, slack []float64) {
	for k := range out {
		switch op {
		case Less:
			out[k] = truth(a[k] < b[k]-slack[k])
		case LessEq:
			out[k] = truth(a[k] <= b[k]+slack[k])
		default:
			out[k] = truth(a[k] <= b[k]+slack[k] && b[k] <= a[k]+slack[k])
		}
	}
}

func decide(op Op, out, a, b []float64) {
	a = a[:len(out)]
	b = b[:len(out)]
	switch op {
	case Less:
		for k := range out {
			out[k] = truth(a[k] < b[k])
		}
	case LessEq:
		for k := range out {
			out[k] = truth(a[k] <= b[k])
		}
	case Equal:
		for k := range out {
			out[k] = truth(a[k] == b[k])
		}
	case And:
		for k := range out {
			out[k] = truth(a[k] != 0) * truth(b[k] != 0)
		}
	case Or:
		for k := range out {
			out[k] = truth(truth(a[k] != 0)+truth(b[k] != 0) > 0)
		}
	case Not:
		for k := range out {
			out[k] = truth(a[k] == 0)
		}
	}
}

func computeMath(n *Node, out, a, b []float64) {
	last := n.Args[len(n.Args)-1]
	switch {
	case n.Name == "pow" && last.Op == Const && last.Value == 2:
		for k, x := range a {
			out[k] = x * x
		}
	case n.Name == "abs":
		for k, x := range a {
			out[k] = math.Abs(x)
		}
	case len(out) == 1 && len(n.Args) == 1:
		out[0] = Kernel(n.Name).Of(a[0])
	case len(out) == 1:
		out[0] = Kernel(n.Name).Of(a[0], b[0])
	case len(n.Args) == 1:
		Kernel(n.Name).Apply(out, a)
	default:
		Kernel(n.Name).Apply(out, a, b)
	}
}
