package schema

import (
	"regexp"
	"strings"

	"linger/internal/expr"
	"linger/internal/spec"
)

var (
	simpleValue = regexp.MustCompile(`^(?:[\pL\d_]+\()?[\pL\d_]+(?:\.[\pL\d_]+)?\)?$`)
	punctuation = strings.NewReplacer(".", "_", "(", "_", ")", "")
)

// columns is name: expression, or a list in which simple expressions name
// themselves: x and E.x are x, and rate(E) is rate_E.
var columns = form[[]spec.Binding]{func(d *decoder, n *node) (all []spec.Binding) {
	short := func(b spec.Binding) string {
		if _, name, ok := strings.Cut(b.Value.Text, "."); ok && b.Name.Text == "" && expr.IsName(name) {
			return name
		}
		return b.Name.Text
	}
	for _, item := range each(n) {
		if item.kind == mapNode {
			all = append(all, bindings.read(d, item)...)
			continue
		}
		b := spec.Binding{Value: expression.read(d, item)}
		b.Name.Pos = b.Value.Pos
		if !simpleValue.MatchString(b.Value.Text) || !expr.IsName(punctuation.Replace(b.Value.Text)) {
			if b.Value.Given() {
				d.fail(b.Value.Pos, "write {name: "+b.Value.Text+"}", "this column needs a name")
			}
			continue
		}
		if short(b) == "" {
			b.Name.Text = punctuation.Replace(b.Value.Text)
		}
		all = append(all, b)
	}
	uses, seen := map[string]int{}, map[string]bool{}
	for _, b := range all {
		uses[short(b)]++
	}
	for k, b := range all {
		name := short(b)
		if b.Name.Text == "" && uses[name] > 1 {
			name = punctuation.Replace(b.Value.Text)
		}
		all[k].Name.Text = name
		if seen[name] {
			d.Addf(b.Name.Pos, "the column %s is repeated", name)
		}
		seen[name] = true
	}
	return all
}, listOf(form[int]{shape: shape{"anyOf": []shape{scalarShape, bindings.shape}}}).shape}

var selection = either(
	object([]key[spec.Selection]{
		field("from", expression, func(s *spec.Selection) *spec.Expr { return &s.From }, "The first; 0 if absent."),
		field("to", expression, func(s *spec.Selection) *spec.Expr { return &s.To }, "The last, which is included."),
		field("step", expression, func(s *spec.Selection) *spec.Expr { return &s.Step }, "The distance between them; 1 if absent."),
	}, nil),
	convert(expressions, func(list []spec.Expr) spec.Selection { return spec.Selection{List: list} }),
)

var modes = object([]key[spec.Record]{
	field("count", expression, func(r *spec.Record) *spec.Expr { return &r.Count }, "How many of the slowest modes; all if absent."),
	field("vectors", boolean, func(r *spec.Record) *bool { return &r.Vectors }, "Gives a row for each component of each mode's eigenvectors."),
	field("readout", expression, func(r *spec.Record) *spec.Expr { return &r.Readout }, "A function of the state; adds the column diffusion."),
}, nil)

func readModes(d *decoder, n *node, r *spec.Record) {
	if n.kind == mapNode {
		m := modes.read(d, n)
		r.Count = m.Count
		r.Vectors = m.Vectors
		r.Readout = m.Readout
	} else if !boolean.read(d, n) {
		d.fail(n.pos, "", "modes must be true, or a map with keys such as count")
	}
}

var ranges = named(checkVariable, convert(pair, func(p []spec.Expr) spec.Range { return spec.Range{Low: p[0], High: p[1]} }),
	func(r *spec.Range) *spec.Name { return &r.Name })

func rangesKey(name, doc string) key[spec.Record] {
	s := shape{"type": "object", "additionalProperties": orNull(pair.shape), "properties": shape{
		"count": shape{"type": []string{"string", "number", "null"}, "description": "The number of starting points, or grid lines, along each range."},
	}}
	return key[spec.Record]{name, doc, s, func(d *decoder, n *node, r *spec.Record) {
		if c := n.get("count"); c != nil {
			r.Count = expression.read(d, c)
		}
		r.Ranges = ranges.read(d, n.without("count"))
		if n.kind == mapNode && len(r.Ranges) == 0 {
			d.Addf(n.pos, "%s needs a range for each variable, such as x: [0, 1]", name)
		}
	}}
}

// recordKinds lists the keys that give a record its kind. Package observe of the engine has a file for each.
var recordKinds = []string{"spikes", "synapses", "modes", "fixed_points", "nullclines", "branches"}

var record = object([]key[spec.Record]{
	field("values", columns, func(r *spec.Record) *[]spec.Binding { return &r.Values }, "The columns: a list of variables, or name: expression."),
	field("every", expression, func(r *spec.Record) *spec.Expr { return &r.Every }, "The time between samples. Beside at, it is only the window of rate(E) and E.spikes."),
	field("spikes", identifier, func(r *spec.Record) *spec.Name { return &r.Of }, "A population, each of whose spikes is a row. values adds the unit's values before its reset."),
	field("synapses", identifier, func(r *spec.Record) *spec.Name { return &r.Of }, "A projection, each of whose synapses is a row."),
	{"modes", "Eigenvalues and eigenvectors of the linearisation: true, or {count, vectors, readout}.", shape{"anyOf": []shape{{"const": true}, modes.shape}}, readModes},
	rangesKey("fixed_points", "Variable: [low, high], the range in which to look for fixed points."),
	rangesKey("nullclines", "Variable: [low, high], for the two variables of a phase plane."),
	branchesKey,
	field("at", expressions, func(r *spec.Record) *[]spec.Expr { return &r.At }, "Sample times; end is the end of the trial, and TABLE.COLUMN stands for all times in that column."),
	field("start", expression, func(r *spec.Record) *spec.Expr { return &r.Start }, "The first time to record."),
	field("stop", expression, func(r *spec.Record) *spec.Expr { return &r.Stop }, "The last time to record."),
	field("units", selection, func(r *spec.Record) *spec.Selection { return &r.Units }, "The units to record: a list, or {from, to, step}."),
	field("trials", selection, func(r *spec.Record) *spec.Selection { return &r.Trials }, "The trials to record: a list, or {from, to, step}."),
	field("keep", negated, func(r *spec.Record) *bool { return &r.Discard }, "false feeds analyses, checks and panels without writing a file."),
}, func(d *decoder, n *node, r *spec.Record) {
	kind := d.oneOf(n, "a record", recordKinds...)
	r.Kind = spec.RecordKind(kind)
	switch r.Kind {
	case spec.Values:
		d.needs(n, "a record of no other kind", "values")
	case spec.Synapses, spec.Modes:
		d.refuse(n, "a record of "+kind, "values")
	}
	for _, name := range []string{"values", "at", "units", "trials"} {
		list := n.get(name)
		isCollection := list != nil && list.kind != scalarNode && list.kind != emptyNode
		if isCollection && len(list.items)+len(list.entries) == 0 {
			d.Addf(list.pos, "%s is empty", name)
		}
	}
})
