// Package vary lets a record move parameters, which are otherwise fixed for a trial. It serves package check.
//
// Whatever the programs compute from such a parameter follows it, and so do the parameters that are
// derived from it. What Go computes before a trial starts cannot, and is refused: nothing is held in silence.
package vary

import (
	"fmt"
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// Check returns what a record varies, or nil. Its ranges are expressions of a scope.
func Check(m *ir.Model, r spec.Record, protocol *spec.Protocol, scope *expr.Scope) (*ir.Varying, error) {
	if len(r.Vary) == 0 {
		return nil, nil
	}
	v := &ir.Varying{Cycles: r.Cycles, Instead: map[*sym.Node]*sym.Node{}}
	for _, given := range r.Vary {
		p, err := checkVaried(m, given, scope)
		if err != nil {
			return nil, err
		}
		v.Parameters = append(v.Parameters, p)
		v.Instead[p.Value.Leaf] = p.Leaf
	}
	d := deriver{model: m, varying: v, protocol: protocol, depends: map[*ir.Value]bool{}}
	if err := d.derive(); err != nil {
		return nil, err
	}
	word(m, v, r.Name.Text)
	return v, nil
}

func checkVaried(m *ir.Model, given spec.Range, scope *expr.Scope) (p ir.Varied, err error) {
	name := given.Name
	var names []string
	for _, value := range m.Values {
		names = append(names, value.Name)
	}
	k := slices.Index(names, name.Text)
	switch {
	case k < 0 || name.Text == "trial" || name.Text == "trials":
		return p, diag.Errorf(name.Pos, "there is no parameter %s to vary", name.Text).Suggest(name.Text, names)
	case m.Values[k].Kind == table.Text:
		return p, diag.Errorf(name.Pos, "%s is text, which cannot be varied", name.Text)
	case m.Values[k].Axis:
		return p, diag.Errorf(name.Pos, "%s is swept, so it cannot also be varied", name.Text).Hint("record the branches in a run without that axis")
	}
	p = ir.Varied{Value: &m.Values[k], Pos: name.Pos}
	p.Value.Read = true
	p.Leaf = m.Plan.Leaf(name.Text+"_varied", sym.Trial, sym.Step)
	p.Direction = m.Plan.Leaf(name.Text+"_direction", sym.Trial, sym.Step)
	if p.Low, err = scope.CheckAs(given.Low, p.Value.Unit, "the range of "+name.Text); err != nil {
		return p, err
	}
	p.High, err = scope.CheckAs(given.High, p.Value.Unit, "the range of "+name.Text)
	return p, err
}

// Follow returns some nodes with the parameters in them that a record varies, if any. l may be nil.
func Follow(g *sym.Graph, l *ir.Linear, nodes []*sym.Node) []*sym.Node {
	if l == nil || l.Varying == nil {
		return nodes
	}
	substitute := g.Substitute(maps.Clone(l.Varying.Instead))
	followed := make([]*sym.Node, len(nodes))
	for k, n := range nodes {
		followed[k] = substitute(n)
	}
	return followed
}

// Means returns values for a record that would show nothing: the mean of each population's variables.
func Means(m *ir.Model, pos diag.Pos) (values []spec.Binding) {
	populations := m.Populations()
	for _, g := range populations {
		for _, v := range g.Moving() {
			name := v.Short
			if len(populations) > 1 {
				name = g.Name + "_" + name
			}
			values = append(values, spec.Binding{Name: spec.Name{Text: name, Pos: pos}, Value: spec.Expr{Text: "mean(" + v.Name + ")", Pos: pos}})
		}
	}
	return values
}

func word(m *ir.Model, v *ir.Varying, table string) {
	notice := func(format string) ir.Notice {
		m.Notices = append(m.Notices, fmt.Sprintf(format, table))
		return ir.Notice(len(m.Notices) - 1)
	}
	v.Empty = notice("table %s is empty, because nothing was found to follow; try other ranges, or start nearer to a fixed point")
	v.Lost = notice("a branch of table %s could not be followed, so it is missing or ends within the range; the equations may jump or be singular there")
	v.Unbounded = notice("a branch of table %s ends within the range, because its state grows without bound")
	v.Homoclinic = notice("a branch of cycles in table %s ends within the range, because its period grows without bound, as at a homoclinic orbit")
	v.Exhausted = notice("table %s is incomplete, because it reached the limit on the number of branches or on the steps along one; narrow its ranges")
	v.Degenerate = notice("several modes cross at once at a bifurcation in table %s, so more branches may meet there than it has")
}
