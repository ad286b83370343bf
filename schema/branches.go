package schema

import "linger/internal/spec"

var variedRanges = named(checkName, convert(pair, func(p []spec.Expr) spec.Range { return spec.Range{Low: p[0], High: p[1]} }),
	func(r *spec.Range) *spec.Name { return &r.Name })

var branchesKey = key[spec.Record]{
	"branches", "A bifurcation diagram: {vary, cycles, count}, and variable: [low, high], the range in which to look for fixed points.",
	shape{"type": "object", "additionalProperties": orNull(pair.shape), "properties": shape{
		"vary":   shape{"type": []string{"object", "null"}, "additionalProperties": orNull(pair.shape), "description": "Parameter: [low, high], for one parameter or two."},
		"cycles": shape{"type": []string{"boolean", "null"}, "description": "Also follows the cycles that are born at Hopf points."},
		"count":  shape{"type": []string{"string", "number", "null"}, "description": "The number of starting points along each variable's range."},
	}},
	readBranches,
}

func readBranches(d *decoder, n *node, r *spec.Record) {
	if !d.expect(n, mapNode, "a map such as {vary: {I: [0, 1]}, x: [-1, 1]}") {
		return
	}
	vary, cycles := n.get("vary"), n.get("cycles")
	if vary == nil {
		d.fail(n.pos, "write vary: {I: [0, 1]}", "branches need a parameter to vary")
		return
	}
	r.Vary = variedRanges.read(d, vary)
	if count := len(vary.entries); vary.kind != scalarNode && len(vary.items) == 0 && (count < 1 || count > 2) {
		d.fail(vary.pos, "", "branches vary one parameter or two, not %d", count)
	}
	if cycles != nil {
		r.Cycles = boolean.read(d, cycles)
	}
	if r.Cycles && len(r.Vary) == 2 {
		d.fail(cycles.pos, "sweep the other", "cycles are followed in one parameter only")
	}
	if count := n.get("count"); count != nil {
		r.Count = expression.read(d, count)
	}
	r.Ranges = ranges.read(d, n.without("vary").without("cycles").without("count"))
}
