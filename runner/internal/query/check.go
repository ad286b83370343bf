package query

import (
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/outputs"
)

// A claim is a checked check. Its program gives a value and two bounds for each row.
type claim struct {
	spec.Check
	job *job
}

func (c *Catalog) claim(check spec.Check) (*claim, error) {
	sources := []spec.Expr{check.Value, check.Low, check.High}
	if check.Near.Given() {
		sources = []spec.Expr{check.Value, check.Near, check.Within}
	}
	b, syntax, err := c.overRows(check.Pos, "this check", sources)
	if err != nil {
		return nil, err
	}
	nodes := []*expr.Node{nil, {Op: expr.Const, Value: math.Inf(-1)}, {Op: expr.Const, Value: math.Inf(1)}}
	if check.Near.Given() {
		nodes[2] = &expr.Node{Op: expr.Const}
	}
	for k, s := range syntax {
		if s == nil {
			continue
		}
		if nodes[k], err = b.checkSyntax(s, sources[k].Pos); err != nil {
			return nil, err
		}
		text := strings.TrimSpace(sources[k].Text)
		switch {
		case k == 0 && nodes[0].Kind == table.Text:
			err = diag.Errorf(check.Value.Pos, "the value of a check must be a number, not text").Hint("compare it with ==, which gives 1 or 0")
		case k == 2 && check.Near.Given() && nodes[2].Unit.Dimensionless() && (strings.HasSuffix(text, "%") || strings.HasSuffix(text, "percent")):
			nodes[2] = &expr.Node{Op: expr.Mul, Args: []*expr.Node{nodes[2], call("abs", nodes[1])}}
		case k > 0:
			err = nodes[k].Fits(nodes[0].Unit, "a bound of this value")
		}
		if err != nil {
			return nil, err
		}
	}
	for _, n := range nodes {
		b.output(b.fieldOf("", n), n)
	}
	// A result reads best in the unit of its bound, if that is a plain quantity.
	for _, n := range nodes[1:] {
		if n.Op == expr.Const && n.Unit.String() != "" && b.fields[0].Unit.String() != n.Unit.String() {
			b.fields[0].Unit = n.Unit
			break
		}
	}
	return &claim{check, c.newJob(b.program, func() collector { return &worst{check: &check} })}, nil
}

// overRows prepares expressions that stand outside any query. If the first is
// a column, they are evaluated on its rows, and otherwise once.
func (c *Catalog) overRows(pos diag.Pos, what string, sources []spec.Expr) (*builder, []*expr.Syntax, error) {
	syntax := make([]*expr.Syntax, len(sources))
	var origins []origin
	for k, src := range sources {
		if !src.Given() {
			continue
		}
		var err error
		if syntax[k], err = expr.Parse(src); err != nil {
			return nil, nil, err
		}
		// Parameters are those of the runs behind the first expression that reads a table.
		if origins != nil {
			continue
		}
		syntax[k].Walk(func(s *expr.Syntax) {
			if e := c.entries[s.Owner]; s.Form == expr.Member && e != nil && e.frame != nil {
				origins = append(origins, e.frame.origins...)
			}
		})
	}
	if syntax[0] == nil {
		return nil, nil, diag.Errorf(pos, "%s has no value", what)
	}
	in := oneRow(origins)
	// The first pass finds the rows, whose names decide how the second reads units.
	for pass := 0; ; pass++ {
		sel := selection{scalars: map[*expr.Syntax]bool{}}
		filter := sel.choose(c.mentions(syntax[0]).columns)
		for _, s := range syntax[1:] {
			if s != nil && len(sel.tables) > 0 {
				sel.include(c.mentions(s).columns, filter)
			}
		}
		var err error
		if pass == 0 && len(sel.tables) > 0 {
			if in, err = c.from(pos, sel.tables, false); err != nil {
				return nil, nil, err
			}
		}
		b := c.newBuilder(in, pos, what)
		b.scalars = sel.scalars
		if pass > 0 {
			return b, syntax, nil
		}
		for k, src := range sources {
			if src.Given() {
				if syntax[k], err = b.scope.Parse(src); err != nil {
					return nil, nil, err
				}
			}
		}
	}
}

// worst keeps the row that comes nearest to breaking a check, or breaks it most.
// Its result is one row: value, low, high, and whether all rows pass.
type worst struct {
	check  *spec.Check
	row    []float64
	margin float64
}

func (w *worst) add(b table.Batch) error {
	near := w.check.Near.Given()
	between := w.check.Low.Given() && w.check.High.Given()
	for row, x := range b[0] {
		if table.IsNull(x) {
			continue
		}
		low, high := b[1][row], b[2][row]
		var passes bool
		switch {
		case near:
			passes = x == low && high >= 0 || math.Abs(x-low) <= high
			low, high = low-high, low+high
			passes = passes || low <= x && x <= high
		case between:
			passes = low <= x && x <= high
		default:
			passes = x > low && w.check.Low.Given() || x < high && w.check.High.Given()
		}
		margin, passed := min(x-low, high-x), 1.0
		switch {
		case !passes && math.IsNaN(margin):
			margin = math.Inf(-1)
			passed = 0
		case !passes:
			passed = 0
		case math.IsNaN(margin): // an infinite value within an infinite bound
			margin = math.Inf(1)
		}
		if w.row == nil || passed < w.row[3] || passed == w.row[3] && margin < w.margin {
			w.row = append(w.row[:0], x, low, high, passed)
			w.margin = margin
		}
	}
	return nil
}

func (w *worst) result() *table.Table {
	row := w.row
	if row == nil {
		row = []float64{math.NaN(), math.NaN(), math.NaN(), 0}
	}
	return &table.Table{Columns: slices.Collect(slices.Chunk(row, 1))}
}

// Checks returns the verdict on each claim, in the order of the file.
func (c *Catalog) Checks() ([]outputs.Check, error) {
	verdicts := make([]outputs.Check, len(c.claims))
	for k, cl := range c.claims {
		t, err := cl.job.get()
		if err != nil {
			return nil, err
		}
		u := cl.job.program.fields[0].Unit
		number := func(k int) outputs.Number {
			if x := t.Columns[k][0]; !math.IsNaN(x) {
				return outputs.Number(u.FromSI(x))
			}
			return outputs.Number(math.NaN())
		}
		verdicts[k] = outputs.Check{
			Claim: cl.Claim, Value: number(0), Low: number(1), High: number(2),
			Unit: u.String(), Passed: t.Columns[3][0] == 1, Differs: cl.Differs,
		}
	}
	return verdicts, nil
}
