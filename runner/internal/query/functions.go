package query

import (
	"math"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// An aggregate makes a step, and describes its result, from checked arguments.
type aggregate struct {
	usage string // its arguments
	build func(args []*expr.Node) (stream.Step, table.Field, error)
}

func unitOf(u unit.Unit) table.Field { return table.Field{Unit: u} }

func sameUnit(a []*expr.Node) table.Field    { return unitOf(a[0].Unit) }
func lastUnit(a []*expr.Node) table.Field    { return unitOf(a[len(a)-1].Unit) }
func squaredUnit(a []*expr.Node) table.Field { return unitOf(a[0].Unit.Pow(2)) }
func productUnit(a []*expr.Node) table.Field { return unitOf(a[0].Unit.Mul(a[1].Unit).Simplify()) }
func ratioUnit(a []*expr.Node) table.Field   { return unitOf(a[0].Unit.Div(a[1].Unit).Simplify()) }
func noUnit([]*expr.Node) table.Field        { return table.Field{} }

func plain(usage string, fold func() stats.Fold, result func([]*expr.Node) table.Field) aggregate {
	return aggregate{usage, func(a []*expr.Node) (stream.Step, table.Field, error) {
		return stream.Step{Args: a, Fold: fold}, result(a), nil
	}}
}

// chosen is an aggregate that returns one of the values of its last argument.
func chosen(usage string, choose stats.Choice) aggregate {
	return aggregate{usage, func(a []*expr.Node) (stream.Step, table.Field, error) {
		x := a[len(a)-1]
		none := math.NaN()
		if x.Kind != table.Float {
			none = table.Null
		}
		fold := func() stats.Fold { return choose(none) }
		return stream.Step{Args: a, Fold: fold}, table.Field{Unit: x.Unit, Kind: x.Kind}, nil
	}}
}

var aggregates = map[string]aggregate{
	"count":      {"x", count},
	"sum":        plain("x", stats.Sum, sameUnit),
	"mean":       plain("x", stats.Mean, sameUnit),
	"var":        plain("x", stats.Variance, squaredUnit),
	"std":        plain("x", stats.StandardDeviation, sameUnit),
	"sem":        plain("x", stats.StandardError, sameUnit),
	"min":        chosen("x", stats.Least),
	"max":        chosen("x", stats.Greatest),
	"first":      chosen("x", stats.First),
	"last":       chosen("x", stats.Last),
	"argmin":     chosen("y, x", stats.Least),
	"argmax":     chosen("y, x", stats.Greatest),
	"median":     plain("x", stats.Median, sameUnit),
	"quantile":   {"x, fraction", quantile},
	"cov":        plain("x, y", stats.Covariance, productUnit),
	"corr":       plain("x, y", stats.Correlation, noUnit),
	"slope":      plain("y, x", stats.Slope, ratioUnit),
	"intercept":  plain("y, x", stats.Intercept, sameUnit),
	"decay_time": {"y, t", decayTime},
	"root":       {"y, x", root},
	"interp":     {"y, x, at", interp},
	"angle":      {"weight, theta", angle},
}

func quantile(a []*expr.Node) (stream.Step, table.Field, error) {
	err := a[1].Fits(unit.None, "the fraction of a quantile")
	outside := a[1].Op == expr.Const && (a[1].Value < 0 || a[1].Value > 1)
	if err == nil && outside {
		err = diag.Errorf(a[1].Pos, "the fraction of a quantile must be from 0 to 1").Hint("write 0.95 or 95%%")
	}
	return stream.Step{Args: a[:1], Extra: a[1:], Fold: stats.Quantile}, sameUnit(a), err
}

func root(a []*expr.Node) (stream.Step, table.Field, error) {
	return stream.Step{Args: a, OfCurve: func(c stats.Curve, _ []float64) float64 { return c.Root() }}, lastUnit(a), nil
}

func interp(a []*expr.Node) (stream.Step, table.Field, error) {
	ofCurve := func(c stats.Curve, at []float64) float64 { return c.At(at[0]) }
	return stream.Step{Args: a[:2], Extra: a[2:], OfCurve: ofCurve}, sameUnit(a), a[2].Fits(a[1].Unit, "the place to interpolate at")
}

func call(name string, x *expr.Node) *expr.Node {
	return &expr.Node{Op: expr.Math, Name: name, Args: []*expr.Node{x}}
}

func count(a []*expr.Node) (stream.Step, table.Field, error) {
	fold := stats.Count
	if stream.IsFilter(a[0]) {
		fold = stats.Tally
	}
	return stream.Step{Args: []*expr.Node{stream.Tally(a[0])}, Fold: fold}, table.Field{Kind: table.Int}, nil
}

func decayTime(a []*expr.Node) (stream.Step, table.Field, error) {
	return stream.Step{Args: []*expr.Node{call("log", call("abs", a[0])), a[1]}, Fold: stats.DecayTime}, lastUnit(a), nil
}

func angle(a []*expr.Node) (stream.Step, table.Field, error) {
	part := func(name string) *expr.Node {
		return &expr.Node{Op: expr.Mul, Args: []*expr.Node{a[0], call(name, a[1])}}
	}
	return stream.Step{Args: []*expr.Node{part("cos"), part("sin")}, Fold: stats.Angle}, lastUnit(a), a[1].Fits(unit.None, "an angle")
}

func isAggregate(s *expr.Syntax) bool {
	_, ok := aggregates[s.Name]
	comparesArguments := len(s.Args) > 1 && (s.Name == "min" || s.Name == "max")
	return ok && s.Form == expr.Call && !comparesArguments
}

func isInterp(s *expr.Syntax) bool { return s.Name == "interp" && len(s.Args) == 3 }

// rowArgs returns the arguments of an aggregate that have a value for each row.
func rowArgs(s *expr.Syntax) []*expr.Syntax {
	hasFraction := s.Name == "quantile" && len(s.Args) == 2
	if hasFraction || isInterp(s) {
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
	for _, n := range st.Extra {
		if varies, _ := b.traits(n); varies {
			return nil, diag.Errorf(n.Pos, "the last argument of %s must have one value for each group", s.Name)
		}
	}
	if st.OfCurve != nil {
		b.foldCurve(&st, s)
	}
	result.Name = s.Name
	b.addStep(&st, result)
	b.known[key] = b.variable(st.Outs[0])
	return b.known[key], nil
}

// alongs are the functions along a group. They see no nulls.
var alongs = map[string]stats.Along{"lag": stats.Lag, "diff": stats.Diff, "cumsum": stats.CumulativeSum, "unwrap": stats.Unwrap}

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
	st := &stream.Step{Args: args, Along: alongs[s.Name]}
	b.addStep(st, result)
	return b.variable(st.Outs[0]), err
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
	return &expr.Node{Op: expr.Func, Name: "bin", Args: args, Unit: x.Unit, Fn: stats.LowerEdges}, width.Fits(x.Unit, "the width of a bin")
}
