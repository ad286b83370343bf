package schema

import (
	"slices"

	"linger/internal/expr"
	"linger/internal/spec"
)

// merge lays one tree over another: maps merge, null removes, and anything
// else replaces. path is the keys that lead to both.
//
// A null with nothing to remove stays, since it may be meant for a later merge:
// one inside a run removes a key of the top level.
func merge(base, over *node, path ...string) *node {
	up := func(levels int) string {
		if levels >= len(path) {
			return ""
		}
		return path[len(path)-1-levels]
	}
	areEquations := up(0) == "equations" && (up(1) == "model" || up(2) == "populations" || up(2) == "projections")
	switch {
	case base == nil || over.whole:
		return over
	case areEquations && over.kind <= listNode && base.kind <= listNode:
		return mergeEquations(base, over)
	case up(1) == "parameters" && over.kind == scalarNode && base.get("value") != nil:
		return base.without("origin").with("value", over)
	case up(1) == "parameters" && base.kind == scalarNode && over.kind == mapNode:
		base = (*node)(nil).with("value", base)
	case base.kind != mapNode || over.kind != mapNode:
		return over
	case up(1) == "sweep":
		base = withoutRivals(base, over, []string{"step", "count"}, []string{"step", "scale"}, []string{"cases", "rows", "ranges", "from"})
	case up(1) == "search":
		base = withoutRivals(base, over, searchGoals)
	case up(0) == "connect":
		base = withoutRivals(base, over, []string{"probability", "in_degree", "table"})
	case up(1) == "events":
		base = withoutRivals(base, over, []string{"when", "every"})
	case up(1) == "tables":
		base = withoutRivals(base, over, []string{"file", "columns"})
	}
	out := *base
	out.entries = slices.Clone(base.entries)
	places := map[string]int{}
	for k, e := range out.entries {
		places[e.key.Text] = k
	}
	for _, e := range over.entries {
		switch k, ok := places[e.key.Text]; {
		case !ok:
			out.entries = append(out.entries, e)
		case e.value.kind == nullNode && out.entries[k].value.kind != nullNode:
			out.entries[k].value = nil
		default:
			out.entries[k] = entry{e.key, merge(out.entries[k].value, e.value, append(slices.Clip(path), e.key.Text)...)}
		}
	}
	out.entries = slices.DeleteFunc(out.entries, func(e entry) bool { return e.value == nil })
	return &out
}

// withoutRivals drops the keys of base that cannot stand beside one of over.
func withoutRivals(base, over *node, groups ...[]string) *node {
	for _, rivals := range groups {
		if slices.ContainsFunc(rivals, func(key string) bool { return over.get(key) != nil }) {
			base = base.filter(func(key string) bool { return !slices.Contains(rivals, key) || over.find(key) >= 0 })
		}
	}
	return base
}

// mergeEquations replaces equations by the name on their left, and removes
// those that over gives as "name = null".
func mergeEquations(base, over *node) *node {
	left := func(line spec.Expr) (name string, removes bool) {
		s, _ := expr.ParseStatement(line) // the model reports a line that is not one
		return s.Name.Text, s.Right.Text == "null"
	}
	lines := statements(base)
	places := map[string]int{}
	for k, line := range lines {
		name, _ := left(line)
		places[name] = k
	}
	for _, line := range statements(over) {
		name, removes := left(line)
		k, ok := places[name]
		delete(places, name)
		switch {
		case !ok || name == "":
			lines = append(lines, line)
		case removes:
			lines[k] = spec.Expr{}
		default:
			lines[k] = line
		}
	}
	out := &node{kind: listNode, pos: over.pos}
	for _, line := range lines {
		if line.Given() {
			out.items = append(out.items, scalar(line.Text, line.Pos))
		}
	}
	return out
}
