// Package claims checks an experiment's checks, and gives the verdict on each.
package claims

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/outputs"
	"linger/runner/internal/query"
)

// A List is the checked claims of an experiment, in the order of its file.
type List []claim

// A claim's job gives a value and two bounds for each row.
type claim struct {
	spec.Check
	unit unit.Unit     // in which it is reported
	keys []table.Field // which follow the bounds, and say which row it is
	job  *query.Job
	// followed has the keys of a row to report in place of the worst, if there is such a row.
	followed *[]float64
}

// Check finds the mistakes that need no rows. Its errors are from package diag.
func Check(c *query.Catalog, checks []spec.Check) (List, error) {
	var list List
	var errs diag.List
	for _, check := range checks {
		if checked, err := newClaim(c, check); !errs.Add(err) {
			list = append(list, checked)
		}
	}
	return list, errs.Err()
}

func newClaim(c *query.Catalog, check spec.Check) (claim, error) {
	sources := []spec.Expr{check.Value, check.Low, check.High}
	nodes := []*expr.Node{nil, {Op: expr.Const, Value: math.Inf(-1)}, {Op: expr.Const, Value: math.Inf(1)}}
	if check.Near.Given() {
		sources = []spec.Expr{check.Value, check.Near, check.Within}
		nodes[2] = &expr.Node{Op: expr.Const}
	}
	draft, err := c.Loose(check.Pos, "this check", sources)
	if err != nil {
		return claim{}, err
	}
	for k, src := range sources {
		if !src.Given() {
			continue
		}
		nodes[k], err = draft.Node(k)
		if err != nil {
			return claim{}, err
		}
		isTolerance := k == 2 && check.Near.Given()
		switch {
		case k == 0 && nodes[0].Kind == table.Text:
			err = diag.Errorf(check.Value.Pos, "the value of a check must be a number, not text").Hint("compare it with ==, which gives 1 or 0")
		case isTolerance && isPercentage(src, nodes[2]):
			size := &expr.Node{Op: expr.Math, Name: "abs", Args: []*expr.Node{nodes[1]}}
			nodes[2] = &expr.Node{Op: expr.Mul, Args: []*expr.Node{nodes[2], size}}
		case k > 0:
			err = nodes[k].Fits(nodes[0].Unit, "a bound of this value")
		}
		if err != nil {
			return claim{}, err
		}
	}
	for _, n := range nodes {
		draft.Output(n)
	}
	var keys []table.Field
	for _, slot := range draft.Keys() {
		keys = append(keys, draft.Field(slot))
		draft.Output(draft.Column(slot))
	}
	followed := new([]float64)
	job := draft.Job(func() query.Collector { return &worst{check: &check, followed: *followed} })
	return claim{check, shownUnit(draft.FieldOf("", nodes[0]).Unit, nodes[1:]), keys, job, followed}, nil
}

func isPercentage(src spec.Expr, n *expr.Node) bool {
	text := strings.TrimSpace(src.Text)
	return n.Unit.Dimensionless() && (strings.HasSuffix(text, "%") || strings.HasSuffix(text, "percent"))
}

// shownUnit prefers the unit of a bound that is a plain quantity, in which a result reads best.
func shownUnit(own unit.Unit, bounds []*expr.Node) unit.Unit {
	for _, n := range bounds {
		if n.Op == expr.Const && n.Unit.String() != "" && n.Unit.String() != own.String() {
			return n.Unit
		}
	}
	return own
}

// worst keeps the row that comes nearest to breaking a check, or breaks it most.
// Its result is one row: value, low, high, whether all rows pass, and the keys.
type worst struct {
	check  *spec.Check
	row    []float64
	margin float64

	followed []float64 // the keys of a row
	found    []float64 // its value and bounds
}

func (w *worst) Add(b table.Batch) error {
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
		if w.found == nil && w.isFollowed(b[3:], row) {
			w.found = []float64{x, low, high}
		}
		if w.row == nil || passed < w.row[3] || passed == w.row[3] && margin < w.margin {
			w.row = append(w.row[:0], x, low, high, passed)
			for _, key := range b[3:] {
				w.row = append(w.row, key[row])
			}
			w.margin = margin
		}
	}
	return nil
}

func (w *worst) isFollowed(keys table.Batch, row int) bool {
	return len(w.followed) > 0 && slices.EqualFunc(keys, w.followed, func(column []float64, key float64) bool { return column[row] == key })
}

func (w *worst) Result() *table.Table {
	row := w.row
	if row == nil {
		row = []float64{math.NaN(), math.NaN(), math.NaN(), 0}
	}
	copy(row, w.found)
	return &table.Table{Columns: slices.Collect(slices.Chunk(row, 1))}
}

// Follow has each claim report the value of the row that was the worst in another run of the same
// checks, whose verdicts are known. It comes before any row is read. Verdicts are still those of all rows.
func (l List) Follow(other List) {
	for k, cl := range other {
		if t, err := cl.job.Result(); err == nil {
			*l[k].followed = slices.Concat(t.Columns[4:]...)
		}
	}
}

// Verdicts returns the verdict on each claim, in the order of the file.
func (l List) Verdicts() ([]outputs.Check, error) {
	verdicts := make([]outputs.Check, len(l))
	for k, cl := range l {
		t, err := cl.job.Result()
		if err != nil {
			return nil, err
		}
		u := cl.unit
		number := func(k int) outputs.Number {
			if x := t.Columns[k][0]; !math.IsNaN(x) {
				return outputs.Number(u.FromSI(x))
			}
			return outputs.Number(math.NaN())
		}
		verdicts[k] = outputs.Check{
			Claim: cl.Claim, Value: number(0), Low: number(1), High: number(2),
			Unit: u.String(), Passed: t.Columns[3][0] == 1, Differs: cl.Differs,
			Kind: cl.Kind, At: cl.place(t.Columns[4:]),
		}
	}
	return verdicts, nil
}

// place names a row by its keys: "J = 140, t = 4 s".
func (cl claim) place(row table.Batch) string {
	var pairs []string
	for k, column := range row {
		f := cl.keys[k]
		value := f.Unit.Format(column[0])
		switch f.Kind {
		case table.Text:
			value = table.TextOf(column[0])
		case table.Bool:
			value = strconv.FormatBool(column[0] != 0)
		}
		pairs = append(pairs, f.Name+" = "+value)
	}
	return strings.Join(pairs, ", ")
}
