package query

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/table"
	"linger/internal/unit"
)

// An aggregate makes a step, and describes its result, from checked arguments.
type aggregate struct {
	usage string // its arguments
	build func(args []*expr.Node) (step, table.Field, error)
}

func unitOf(u unit.Unit) table.Field { return table.Field{Unit: u} }

func sameUnit(a []*expr.Node) table.Field { return unitOf(a[0].Unit) }
func lastUnit(a []*expr.Node) table.Field { return unitOf(a[len(a)-1].Unit) }

func plain(usage string, fold func() fold, result func([]*expr.Node) table.Field) aggregate {
	return aggregate{usage, func(a []*expr.Node) (step, table.Field, error) { return step{args: a, fold: fold}, result(a), nil }}
}

// chosen is an aggregate that returns one of the values of its last argument.
func chosen(usage string, update func([]choice, []int32, []float64, []float64)) aggregate {
	return aggregate{usage, func(a []*expr.Node) (step, table.Field, error) {
		x := a[len(a)-1]
		result := func(c *choice) float64 {
			switch {
			case c.n > 0:
				return c.value
			case x.Kind != table.Float:
				return table.Null
			}
			return math.NaN()
		}
		return step{args: a, fold: folding(update, result)}, table.Field{Unit: x.Unit, Kind: x.Kind}, nil
	}}
}

func ofSquares(result func(*moments) float64) func() fold  { return folding(addSquares, result) }
func ofProducts(result func(*moments) float64) func() fold { return folding(addProducts, result) }

var aggregates = map[string]aggregate{
	"count": {"x", count},
	"sum":   plain("x", folding(addSums, (*running).sum), sameUnit),
	"mean":  plain("x", folding(addSums, func(r *running) float64 { return r.sum() / r.n }), sameUnit),
	"var": plain("x", ofSquares(func(m *moments) float64 { return m.sample(m.xx) }),
		func(a []*expr.Node) table.Field { return unitOf(a[0].Unit.Pow(2)) }),
	"std":    plain("x", ofSquares(func(m *moments) float64 { return math.Sqrt(m.sample(m.xx)) }), sameUnit),
	"sem":    plain("x", ofSquares(func(m *moments) float64 { return math.Sqrt(m.sample(m.xx) / m.n) }), sameUnit),
	"min":    chosen("x", choosing(-1)),
	"max":    chosen("x", choosing(1)),
	"first":  chosen("x", chooseFirst),
	"last":   chosen("x", chooseLast),
	"argmin": chosen("y, x", choosing(-1)),
	"argmax": chosen("y, x", choosing(1)),
	"median": plain("x", holding(func(rows table.Batch, _ []float64) float64 { return quantile(rows[0], 0.5) }), sameUnit),
	"quantile": {"x, fraction", func(a []*expr.Node) (step, table.Field, error) {
		err := a[1].Fits(unit.None, "the fraction of a quantile")
		if q := a[1].Value; err == nil && a[1].Op == expr.Const && (q < 0 || q > 1) {
			err = diag.Errorf(a[1].Pos, "the fraction of a quantile must be from 0 to 1").Hint("write 0.95 or 95%%")
		}
		fold := holding(func(rows table.Batch, q []float64) float64 { return quantile(rows[0], q[0]) })
		return step{args: a[:1], extra: a[1:], fold: fold}, sameUnit(a), err
	}},
	"cov": plain("x, y", ofProducts(func(m *moments) float64 { return m.sample(m.xy) }),
		func(a []*expr.Node) table.Field { return unitOf(a[0].Unit.Mul(a[1].Unit).Simplify()) }),
	"corr": plain("x, y", ofProducts(func(m *moments) float64 { return max(-1, min(1, m.xy/(math.Sqrt(m.xx)*math.Sqrt(m.yy)))) }),
		func([]*expr.Node) table.Field { return table.Field{} }),
	"slope": plain("y, x", ofProducts((*moments).slope),
		func(a []*expr.Node) table.Field { return unitOf(a[0].Unit.Div(a[1].Unit).Simplify()) }),
	"intercept":  plain("y, x", ofProducts(func(m *moments) float64 { return m.y - float64(m.slope()*m.x) }), sameUnit),
	"decay_time": {"y, t", decayTime},
	"root": {"y, x", func(a []*expr.Node) (step, table.Field, error) {
		return step{args: a, ofCurve: func(c curve, _ []float64) float64 { return c.root() }}, lastUnit(a), nil
	}},
	"interp": {"y, x, at", func(a []*expr.Node) (step, table.Field, error) {
		ofCurve := func(c curve, at []float64) float64 { return c.at(at[0]) }
		return step{args: a[:2], extra: a[2:], ofCurve: ofCurve}, sameUnit(a), a[2].Fits(a[1].Unit, "the place to interpolate at")
	}},
	"angle": {"weight, theta", angle},
}

func call(name string, x *expr.Node) *expr.Node {
	return &expr.Node{Op: expr.Math, Name: name, Args: []*expr.Node{x}}
}

func count(a []*expr.Node) (step, table.Field, error) {
	add := addCounts
	if isFilter(a[0]) {
		add = addTallies
	}
	fold := folding(add, func(n *float64) float64 { return *n })
	return step{args: []*expr.Node{tally(a[0])}, fold: fold}, table.Field{Kind: table.Int}, nil
}

func decayTime(a []*expr.Node) (step, table.Field, error) {
	fold := ofProducts(func(m *moments) float64 {
		if m.slope() == 0 {
			return math.Inf(1)
		}
		return -1 / m.slope()
	})
	return step{args: []*expr.Node{call("log", call("abs", a[0])), a[1]}, fold: fold}, lastUnit(a), nil
}

func angle(a []*expr.Node) (step, table.Field, error) {
	part := func(name string) *expr.Node {
		return &expr.Node{Op: expr.Mul, Args: []*expr.Node{a[0], call(name, a[1])}}
	}
	fold := folding(addVectors, func(v *[2]running) float64 {
		x, y := v[0].sum(), v[1].sum()
		if x == 0 && y == 0 {
			return math.NaN()
		}
		if theta := kernel.Atan2.Of(y, x); theta != -math.Pi {
			return theta
		}
		return math.Pi
	})
	return step{args: []*expr.Node{part("cos"), part("sin")}, fold: fold}, lastUnit(a), a[1].Fits(unit.None, "an angle")
}

// quantile interpolates between order statistics, as type 7 of Hyndman and Fan (1996).
func quantile(x []float64, q float64) float64 {
	slices.Sort(x) // NaN comes first
	if len(x) == 0 || math.IsNaN(x[0]) || q < 0 || q > 1 || math.IsNaN(q) {
		return math.NaN()
	}
	whole, part := math.Modf(float64(q * float64(len(x)-1)))
	k := int(whole)
	if part == 0 || x[k] == x[k+1] {
		return x[k]
	}
	return float64((1-part)*x[k]) + float64(part*x[k+1])
}

func isAggregate(s *expr.Syntax) bool {
	_, ok := aggregates[s.Name]
	return ok && s.Form == expr.Call && (len(s.Args) < 2 || s.Name != "min" && s.Name != "max")
}

// rowArgs returns the arguments of an aggregate that have a value for each row.
func rowArgs(s *expr.Syntax) []*expr.Syntax {
	if s.Name == "interp" && len(s.Args) == 3 || s.Name == "quantile" && len(s.Args) == 2 {
		return s.Args[:len(s.Args)-1]
	}
	return s.Args
}

func (b *builder) aggregate(s *expr.Syntax) (*expr.Node, error) {
	// A name may have changed its meaning since the last time.
	key := strconv.Itoa(len(b.names)) + s.String()
	if n := b.known[key]; n != nil {
		return n, nil
	}
	a := aggregates[s.Name]
	counts := []int{strings.Count(a.usage, ",") + 1}
	if s.Name == "count" {
		counts = append(counts, 0)
	}
	args, err := b.arguments(s, a.usage, counts...)
	switch {
	case err != nil:
	case len(args) == 0:
		args = []*expr.Node{{Op: expr.Const}}
	case s.Name == "argmin" || s.Name == "argmax":
		err = numeric(s.Name, args[0])
	case s.Name != "count" && s.Name != "first" && s.Name != "last":
		err = numeric(s.Name, args...)
	}
	if err != nil {
		return nil, err
	}
	st, result, err := a.build(args)
	if err != nil {
		return nil, err
	}
	for _, n := range st.extra {
		if varies, _ := b.traits(n); varies {
			return nil, diag.Errorf(n.Pos, "the last argument of %s must have one value for each group", s.Name)
		}
	}
	if st.ofCurve != nil {
		b.foldCurve(&st, s)
	}
	result.Name = s.Name
	b.addStep(&st, result)
	b.known[key] = b.variable(st.outs[0])
	return b.known[key], nil
}

// alongs are the functions along a group. They see no nulls.
var alongs = map[string]func(r *running, x float64) float64{
	"lag": lag,
	"diff": func(r *running, x float64) float64 {
		if previous := lag(r, x); !table.IsNull(previous) {
			return x - previous
		}
		return table.Null
	},
	"cumsum": func(r *running, x float64) float64 {
		r.add(x)
		return r.sum()
	},
	"unwrap": func(r *running, x float64) float64 {
		if math.IsNaN(x) {
			return x
		}
		if r.n > 0 {
			x += float64(2 * math.Pi * math.RoundToEven((r.value-x)/(2*math.Pi)))
		}
		r.n, r.value = 1, x
		return x
	},
}

func lag(r *running, x float64) float64 {
	previous := r.value
	if r.n == 0 {
		previous = table.Null
	}
	r.n, r.value = 1, x
	return previous
}

func (b *builder) along(s *expr.Syntax) (*expr.Node, error) {
	args, err := b.arguments(s, "x", 1)
	if err != nil {
		return nil, err
	}
	result := table.Field{Name: s.Name, Unit: args[0].Unit}
	switch s.Name {
	case "lag":
		result.Kind = args[0].Kind
	case "unwrap":
		err = args[0].Fits(unit.None, "an angle")
	default:
		err = numeric(s.Name, args...)
	}
	b.watchTrials(s, args[0])
	st := &step{args: args, along: alongs[s.Name]}
	b.addStep(st, result)
	return b.variable(st.outs[0]), err
}

func (b *builder) bin(s *expr.Syntax) (*expr.Node, error) {
	if len(s.Args) != 2 {
		return nil, diag.Errorf(s.Pos, "bin does not take %d arguments", len(s.Args)).Hint("write bin(x, width)")
	}
	args, err := b.scope.Nodes(s.Args)
	if err != nil {
		return nil, err
	}
	x, width := args[0], args[1]
	if width.Op == expr.Const && !(width.Value > 0) {
		return nil, diag.Errorf(width.Pos, "the width of a bin must be above 0")
	}
	if err := numeric("bin", x); err != nil {
		return nil, err
	}
	return &expr.Node{Op: expr.Func, Name: "bin", Args: args, Unit: x.Unit, Fn: lowerEdges}, width.Fits(x.Unit, "the width of a bin")
}

// lowerEdges works in decimal where the width allows, so that the bin of 0.3 by 0.1 is 0.3.
func lowerEdges(dst []float64, args [][]float64) error {
	const slack = 1e-9 // of a width: what rounding may have taken from a value on an edge
	width, whole, scale := math.NaN(), 0.0, 1.0
	for row, x := range args[0] {
		if w := args[1][row]; w != width {
			width = w
			whole = w
			scale = 1
			for s := 1.0; s <= 1e15; s *= 10 {
				if m := math.Round(w * s); m/s == w && m < 1e6 {
					whole, scale = m, s
					break
				}
			}
		}
		dst[row] = x
		if !table.IsNull(x) {
			dst[row] = math.Floor(x/width+slack) * whole / scale
		}
	}
	return nil
}
