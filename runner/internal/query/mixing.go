package query

import (
	"fmt"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// Most aggregates pool rows by design. A curve and a function along a group take
// their rows for one sequence, and give nonsense where they are several. This
// file finds that out from the rows, since a filter may have picked one.

// A curveMaker makes a curve of rows that hold y, x and then its keys, if they are one curve.
type curveMaker struct {
	catalog *Catalog
	what    string
	pos     diag.Pos
	names   []string // of the table's keys, for messages
	// xIsKey says that x tells rows apart, as t and the axes do, so that a curve has each x once.
	xIsKey bool
	// keys has one column for each way in which recorded rows differ. It is needed where x is measured.
	keys []*expr.Node
}

func (b *builder) newCurveMaker(s *expr.Syntax, x *expr.Node) *curveMaker {
	m := &curveMaker{catalog: b.catalog, what: s.Name, pos: s.Pos, xIsKey: b.readsOnlyKeys(x)}
	var axes []int
	var others [][]int
	for k, f := range b.in.fields {
		switch {
		case !f.Key || !b.in.isKey(f.Name) || !b.Slots[k].Varies:
			continue
		case f.Name == "point" || b.in.isAxis(f.Name):
			axes = append(axes, k)
		default:
			others = append(others, []int{k})
		}
		if f.Name != "point" && !strings.HasSuffix("."+s.Args[1].String(), "."+f.Name) {
			m.names = append(m.names, f.Name)
		}
	}
	if len(axes) > 0 {
		others = append(others, axes)
	}
	if !m.xIsKey && !b.in.isData() {
		for _, slots := range others {
			m.keys = append(m.keys, b.hashOf(slots))
		}
	}
	return m
}

func (b *builder) hashOf(slots []int) *expr.Node {
	n := &expr.Node{Op: expr.Func, Fn: batch.HashRows}
	for _, k := range slots {
		n.Args = append(n.Args, b.variable(k))
	}
	return n
}

// readsOnlyKeys reports whether nothing that was measured goes into the value of n.
func (b *builder) readsOnlyKeys(n *expr.Node) bool {
	switch {
	case stream.IsFilter(n):
		return b.readsOnlyKeys(n.Args[1])
	case n.Op != expr.Var:
		return !slices.ContainsFunc(n.Args, func(arg *expr.Node) bool { return !b.readsOnlyKeys(arg) })
	case b.Slots[n.Slot].Def != nil:
		return b.readsOnlyKeys(b.Slots[n.Slot].Def)
	}
	return b.Slots[n.Slot].Field.Key || !b.Slots[n.Slot].Varies
}

// foldCurve finishes the step of an aggregate of a curve.
func (b *builder) foldCurve(st *stream.Step, s *expr.Syntax) {
	m := b.newCurveMaker(s, st.Args[1])
	st.Args = slices.Concat(st.Args, m.keys)
	st.Fold = func() stats.Fold {
		return stats.NewHolder(1, func(out []float64, rows table.Batch, extra []float64) error {
			c, err := m.curve(rows)
			out[0] = st.OfCurve(c, extra)
			return err
		})
	}
}

func (m *curveMaker) curve(rows table.Batch) (stats.Curve, error) {
	c := stats.NewCurve(rows[0], rows[1])
	t := c.Ties()
	several := false
	switch copies := 2*t.Places <= c.Len() && t.Jumps == 0; {
	case copies:
	case m.xIsKey:
		several = t.Jumps > 0
	case m.keys != nil:
		several = variesInSeveralWays(rows[2:])
	case isMonotonic(rows[1]):
		// A curve in order may jump, but curves that are sorted together differ from end to end.
		several = t.Places > 1 && t.Jumps == t.Places && !t.Staircase
	default:
		several = t.Jumps > 0 && 2*t.Jumps >= t.Places
		if !several && t.Jumps > 0 {
			m.catalog.notes.Add(fmt.Sprintf("%s: %s finds different values at one place, and joins them in the order of the rows", m.pos, m.what))
		}
	}
	if !several {
		return c, nil
	}
	err := diag.Errorf(m.pos, "%s needs one curve, but these rows hold several", m.what)
	if len(m.names) > 0 {
		err = err.Note("rows of this table may differ in %s", strings.Join(m.names, ", "))
	}
	return c, err.Hint("pick one with a filter, as in y[trial == 0], or with by; or average them in an earlier analysis")
}

func isMonotonic(x []float64) bool {
	rises, falls := false, false
	for k := 1; k < len(x); k++ {
		rises = rises || x[k] > x[k-1]
		falls = falls || x[k] < x[k-1]
	}
	return !rises || !falls
}

// variesInSeveralWays reports whether rows differ in several keys, none of which tells them all apart.
func variesInSeveralWays(keys table.Batch) bool {
	varying := 0
	for _, key := range keys {
		distinct := len(slices.Compact(slices.Sorted(slices.Values(key))))
		if distinct == len(key) {
			return false
		}
		if distinct > 1 {
			varying++
		}
	}
	return varying > 1
}

// watchTrials adds a step that tells if a function along a group runs through
// the rows of one trial and on into the next. Files may mask those rows, so it is no mistake.
func (b *builder) watchTrials(s *expr.Syntax, x *expr.Node) {
	var trial []int
	for k, f := range b.in.fields {
		numbersTrials := f.Name == "point" || f.Name == "trial"
		if numbersTrials && f.Key && b.Slots[k].Varies {
			trial = append(trial, k)
		}
	}
	if len(trial) == 0 || !b.in.isKey("t") {
		return
	}
	note := fmt.Sprintf("%s: %s runs on from the end of one trial or point into the next; to keep them apart, use it in an analysis with by: [trial]", s.Pos, s.Name)
	const afterOne, afterSeveral, told = 1, 2, 3
	watch := func(r *stats.Running, trial float64) float64 {
		switch {
		case r.N == 0:
			r.N = afterOne
		case r.N == afterOne && trial == r.Value:
			r.N = afterSeveral
		case r.N == afterSeveral && trial != r.Value:
			b.catalog.notes.Add(note)
			r.N = told
		}
		r.Value = trial
		return 0
	}
	whereRead := &expr.Node{Op: expr.Func, Args: []*expr.Node{b.hashOf(trial), x}, Fn: nullWithSecond}
	b.addStep(&stream.Step{Args: []*expr.Node{whereRead}, Along: watch}, table.Field{})
}

func nullWithSecond(dst []float64, args [][]float64) error {
	copy(dst, args[0])
	for row, x := range args[1] {
		if table.IsNull(x) {
			dst[row] = x
		}
	}
	return nil
}
