package panels

import (
	"slices"

	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// separators returns the keys that tell a layer's lines apart: all but the one that a line runs along.
// If x does not say which that is, guessed holds it.
func separators(d query.Draft, kind string, roles []role, nodes []*expr.Node) (columns []*expr.Node, guessed []int) {
	if kind != spec.Line {
		return nil, nil
	}
	keys := d.Keys()
	name := func(k int) string { return d.Field(k).Name }
	without := func(used func(k int) bool) bool {
		var gone []string
		for _, k := range keys {
			if used(k) {
				gone = append(gone, name(k))
				for _, a := range d.Rows().Axes() { // the columns of one axis move together
					if slices.Contains(a.Columns, name(k)) {
						gone = append(gone, a.Columns...)
					}
				}
			}
		}
		keys = slices.DeleteFunc(keys, func(k int) bool { return slices.Contains(gone, name(k)) })
		return len(gone) > 0
	}
	for k, r := range roles {
		if n := nodes[k]; n.Op == expr.Var && r.makesSeries() {
			without(func(k int) bool { return k == n.Slot })
		}
	}
	read, readsColumn := d.Reads(nodes[0])
	alongAxis := slices.ContainsFunc(read, func(k int) bool { return d.Rows().IsAxis(name(k)) })
	isTime := func(k int) bool { return name(k) == "t" }
	runsAlongKey := without(func(k int) bool { return slices.Contains(read, k) }) && readsColumn
	if !alongAxis && !runsAlongKey {
		guessed = slices.Clone(keys)
	}
	if alongAxis { // a trial may end at any time
		without(isTime)
	} else if !runsAlongKey && !without(isTime) && len(keys) > 0 {
		last := keys[len(keys)-1]
		// A nullcline's branch is a whole line, whose rows have no key of their own. Fixed points lie on no line.
		without(func(k int) bool { return k == last && name(k) != "branch" && name(k) != fixedPointKey })
	}
	if followsBranches(d, kind, nodes[0]) {
		without(func(k int) bool { return name(k) == fixedPointKey })
	}
	for _, k := range keys {
		columns = append(columns, d.Column(k))
	}
	return columns, slices.DeleteFunc(guessed, func(k int) bool { return slices.Contains(keys, k) })
}

// profileRole is a column that replaces group if each line turns out to have
// one row, as when a value of units is drawn at a single time.
const profileRole = "profile"

// otherwise returns what would tell lines apart if they ran along the units and
// not along time, or along the last sweep axis and not along the guessed keys; or nil.
func otherwise(d query.Draft, separators []*expr.Node, guessed []int) []*expr.Node {
	if d.Grouped() {
		return nil
	}
	t := table.Index(d.Rows().Fields(), "t")
	units := table.Index(d.Rows().Fields(), "unit")
	if k := slices.IndexFunc(separators, func(n *expr.Node) bool { return n.Op == expr.Var && n.Slot == units }); k >= 0 && t >= 0 {
		return slices.Replace(slices.Clone(separators), k, k+1, d.Column(t))
	}
	for k, n := range slices.Backward(separators) {
		if len(guessed) > 0 && n.Op == expr.Var && d.Rows().IsAxis(d.Field(n.Slot).Name) {
			return slices.Replace(slices.Clone(separators), k, k+1, d.Column(guessed[0]))
		}
	}
	return nil
}

// fixedPointKey numbers the fixed points at one point of a sweep. A number does not keep to a branch.
const fixedPointKey = "fixed_point"

// followsBranches reports whether a layer draws fixed points as lines along an axis of the sweep.
func followsBranches(d query.Draft, kind string, x *expr.Node) bool {
	read, _ := d.Reads(x)
	isAxis := func(k int) bool { return d.Rows().IsAxis(d.Field(k).Name) }
	isFixedPoint := func(k int) bool { return d.Field(k).Name == fixedPointKey }
	return kind == spec.Line && slices.ContainsFunc(read, isAxis) && slices.ContainsFunc(d.Keys(), isFixedPoint)
}
