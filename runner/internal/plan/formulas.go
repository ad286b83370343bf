package plan

import (
	"slices"

	"linger/internal/expr"
	"linger/internal/spec"
)

// formula returns how a name is derived from others, for a record that varies parameters. One that a search chooses is not derived.
func (v *variant) formula(n *name) *expr.Node {
	varies := func(r spec.Record) bool { return len(r.Vary) > 0 }
	chooses := func(s spec.Search) bool {
		return slices.ContainsFunc(s.Vary, func(r spec.Range) bool { return r.Name.Text == n.Name.Text })
	}
	if n.node == nil || !n.node.Has(expr.Var) || !slices.ContainsFunc(v.run.Records, varies) || slices.ContainsFunc(v.run.Search, chooses) {
		return nil
	}
	return n.node
}
