package sym_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/spec"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// Expressions here read x and y, which change at each step, and the parameters a and b.
var names = []string{"x", "y", "a", "b"}

// columns holds some values of each name.
type columns [][]float64

func check(t *testing.T, text string) *expr.Node {
	t.Helper()
	scope := expr.Scope{Lookup: func(name string, _ diag.Pos) (*expr.Node, error) {
		if slot := slices.Index(names, name); slot >= 0 {
			return &expr.Node{Op: expr.Var, Slot: slot, Name: name}, nil
		}
		return nil, nil
	}}
	n, err := scope.Check(spec.Expr{Text: text})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return n
}

// plain evaluates an expression as it was written.
func plain(t *testing.T, text string, at columns) []float64 {
	t.Helper()
	values, err := new(expr.Evaluator).Eval(check(t, text), expr.Env{Rows: len(at[0]), Var: func(slot int) []float64 { return at[slot] }})
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// A transform makes the node to compute from an expression's, given the leaves of the names.
type transform func(g *sym.Graph, n *sym.Node, leaves []*sym.Node) *sym.Node

func unchanged(_ *sym.Graph, n *sym.Node, _ []*sym.Node) *sym.Node { return n }

// compiled evaluates some expressions as one program of a step, after all rewrites.
func compiled(t *testing.T, texts []string, at columns, change transform) [][]float64 {
	t.Helper()
	g := &sym.Graph{}
	plan := &machine.Plan{Graph: g}
	var leaves []*sym.Node
	for k, level := range []sym.Level{sym.Step, sym.Step, sym.Fixed, sym.Fixed} {
		leaves = append(leaves, plan.Leaf(names[k], sym.Trial, level))
	}
	var stores []machine.Store
	for _, text := range texts {
		n := g.Lower(check(t, text), sym.Source{Var: func(slot int) *sym.Node { return leaves[slot] }})
		stores = append(stores, machine.Store{To: plan.Leaf("result", sym.Trial, sym.Step), Value: change(g, n, leaves)})
	}
	program := plan.Program(stores)
	code, err := plan.Compile(kernel.Available()[0], func(*sym.Node) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	m := code.Start(machine.Batch{Seeds: make([]uint64, len(at[0])), Sizes: []int{1}})
	for k, leaf := range leaves {
		copy(m.Column(leaf), at[k])
	}
	if err := m.Update(sym.Fixed); err != nil {
		t.Fatal(err)
	}
	if err := m.Run(program); err != nil {
		t.Fatal(err)
	}
	var results [][]float64
	for _, s := range stores {
		results = append(results, m.Column(s.To))
	}
	return results
}

func randomColumns(rows int, value func() float64) columns {
	at := make(columns, len(names))
	for k := range at {
		for range rows {
			at[k] = append(at[k], value())
		}
	}
	return at
}

// Each of these is finite, and changes little with its arguments, for any that the others give.
var (
	arithmetic = []string{"(%s + %s)", "(%s - %s)", "(%s*%s)", "(%s/a - %s/b)", "(a*%s - b*%s)", "(-%s*a + %s)/b", "(%s/(1 + %s^2))", "(%s/(a/(2 + %s^2)))"}
	smoothly   = []string{"tanh(%s)*%s", "sin(%s)*cos(%s)", "sqrt(1 + %s^2)*erf(%s)", "sigmoid(%s)*atan(%s)", "log(2 + %s^2)*exprel(tanh(%s))"}
	kinked     = []string{"min(%s, %s)", "max(%s, %s)", "abs(%s - %s)", "if(x > y, %s, %s)"}
)

func randomExpression(r *rand.Rand, forms []string, depth int) string {
	if depth == 0 {
		return []string{"x", "y", "x", "y", "a", "b", "0.7"}[r.IntN(7)]
	}
	form := forms[r.IntN(len(forms))]
	return "(" + fmt.Sprintf(form, randomExpression(r, forms, depth-1), randomExpression(r, forms, r.IntN(depth))) + ")"
}

// agree fails unless all values are finite, and equal within a share of their size or of 1.
func agree(t *testing.T, what string, got, want []float64, within float64) {
	t.Helper()
	for row := range want {
		if !(math.Abs(got[row]-want[row]) <= within*max(1, math.Abs(want[row]))) {
			t.Fatalf("%s is %.17g in row %d, want %.17g", what, got[row], row, want[row])
		}
	}
}

func TestRewritesChangeOnlyRounding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	forms := slices.Concat(arithmetic, arithmetic, smoothly, kinked)
	for range 100 {
		at := randomColumns(16, func() float64 { return 0.5 + 1.5*r.Float64() })
		texts := []string{randomExpression(r, forms, 4), randomExpression(r, forms, 3), randomExpression(r, forms, 2)}
		for k, got := range compiled(t, texts, at, unchanged) {
			agree(t, texts[k], got, plain(t, texts[k], at), 1e-11)
		}
	}
}

func TestSharedExponentialsKeepTheirValues(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		at := randomColumns(16, func() float64 { return 4*r.Float64() - 2 })
		at[0][0] = 0
		at[0][1] = 1e-3 // where exprel needs its series
		argument := []string{"x", "(x - a)", "(x + 2*y)", "(a*x - y)"}[r.IntN(4)]
		var texts []string
		for range 6 {
			function := []string{"exp", "exprel"}[r.IntN(2)]
			texts = append(texts, fmt.Sprintf("%s((%s + %d)/%d)", function, argument, r.IntN(5)-2, []int{1, 2, 4, -4, 8, 3}[r.IntN(6)]))
		}
		for k, got := range compiled(t, texts, at, unchanged) {
			agree(t, texts[k]+" among "+strings.Join(texts, ", "), got, plain(t, texts[k], at), 1e-12)
		}
	}
}

func TestExponentialsAreShared(t *testing.T) {
	g := &sym.Graph{}
	x := g.Leaf("x", sym.Trial, sym.Step)
	var roots []*sym.Node
	for _, text := range []string{"exp((x + 3)/10)", "exp(x/5 - 1)", "exprel((x - 2)/10)"} {
		roots = append(roots, g.Lower(check(t, text), sym.Source{Var: func(int) *sym.Node { return x }}))
	}
	count := 0
	sym.Walk(func(n *sym.Node) {
		if n.Op == sym.Math && strings.HasPrefix(n.Name, "exp") {
			count++
		}
	}, g.Optimise(roots)...)
	if count != 1 {
		t.Errorf("three exponentials of one family cost %d, want 1", count)
	}
}

// Small whole numbers and tenths meet exactly on the boundaries where a rounding error shows.
func TestDecisionsAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	decisions := []string{
		"floor(%s - %s)", "ceil(%s + %s)", "round(%s/2 + %s)", "sign(%s - %s)", "mod(%s, abs(%s) + 1)", "sqrt(abs(%s - %s))",
		"%s < %s", "%s <= %s", "%s == %s", "if(%s - %s, 1, 2)", "floor(x/a) + 0*%s*%s", "sign(a*x - a*y) + 0*%s*%s",
	}
	for range 300 {
		at := randomColumns(64, func() float64 { return []float64{1, 3, 49, 49, 98, 0.1, 0.3}[r.IntN(7)] })
		operand := randomExpression(r, arithmetic, 1+r.IntN(2))
		text := fmt.Sprintf(decisions[r.IntN(len(decisions))], operand, randomExpression(r, arithmetic, r.IntN(2)))
		got := compiled(t, []string{text, "a*" + operand + " + y"}, at, unchanged)[0]
		agree(t, text, got, plain(t, text, at), 0)
	}
}

func slopeBy(slot int) transform {
	return func(g *sym.Graph, n *sym.Node, leaves []*sym.Node) *sym.Node {
		return g.Tangent(map[*sym.Node]*sym.Node{leaves[slot]: g.Const(1)}, false)(n)
	}
}

// checkSlopes holds the slopes by x and y to central differences.
func checkSlopes(t *testing.T, text string, at columns) {
	t.Helper()
	const h = 1e-6
	for slot := range 2 {
		moved := func(by float64) []float64 {
			there := slices.Clone(at)
			there[slot] = slices.Clone(at[slot])
			for row := range there[slot] {
				there[slot][row] += by
			}
			return plain(t, text, there)
		}
		want, below := moved(h), moved(-h)
		for row := range want {
			want[row] = (want[row] - below[row]) / (2 * h)
		}
		agree(t, "the slope of "+text+" by "+names[slot], compiled(t, []string{text}, at, slopeBy(slot))[0], want, 1e-6)
	}
}

func TestEverySlopeMatchesFiniteDifferences(t *testing.T) {
	positive := columns{{0.003, 0.21, 0.58, 0.83}, {0.67, 0.13, 0.37, 0.91}, {1, 1, 1, 1}, {1, 1, 1, 1}}
	for _, name := range expr.Functions() {
		calls := []string{name + "(x*y + 0.01)"}
		switch {
		case len(expr.Slopes(name)) == 2:
			calls = []string{name + "(x + 0.01, y)", name + "(y*x + 0.01, y + x)"}
		case !strings.HasPrefix(name, "log") && name != "sqrt":
			calls = append(calls, name+"(-x)")
		}
		for _, call := range calls {
			checkSlopes(t, call, positive)
		}
	}
}

func TestSlopesOfRandomExpressions(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 60 {
		at := randomColumns(8, func() float64 { return 0.5 + 1.5*r.Float64() })
		checkSlopes(t, randomExpression(r, slices.Concat(arithmetic, smoothly, kinked), 3), at)
	}
}

func TestSlopeIsZeroWhereNothingChanges(t *testing.T) {
	zeros := columns{{-1}, {0}, {0}, {0}}
	for _, text := range []string{"sqrt(x*y)", "max(x, 0)^1.5", "max(sqrt(x*x - 1), 2)", "asin(1 + x*y)", "y^(x + 2)"} {
		agree(t, "the slope of "+text, compiled(t, []string{text}, zeros, slopeBy(0))[0], []float64{0}, 0)
	}
}

func TestFalls(t *testing.T) {
	for text, want := range map[string]bool{"-(a + x*y^4)/b": true, "-1/a - exp(x - y)": true, "a*(1 - x^2)": false, "x - y": false, "x": false} {
		g := &sym.Graph{}
		n := g.Lower(check(t, text), sym.Source{Var: func(slot int) *sym.Node { return g.Leaf(names[slot], sym.Trial, sym.Step) }})
		if got := sym.Falls(n); got != want {
			t.Errorf("Falls(%s) is %t", text, got)
		}
	}
}
