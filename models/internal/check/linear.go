package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
	"linger/models/internal/vary"
)

// checkLinear checks what a record asks of the equations' Jacobian.
func (r *record) checkLinear() error {
	c, s := r.c, r.spec
	linear := &ir.Linear{Count: c.shaping(s.Count, unit.None, "count"), Vectors: s.Vectors, Spread: ir.NoProgram}
	r.out.Linear = linear
	for _, gr := range c.out.Groups {
		linear.Variables = append(linear.Variables, gr.Moving()...)
	}
	if linear.Variables == nil {
		return diag.Errorf(s.Name.Pos, "table %s needs a model with differential equations", s.Name.Text)
	}
	var err error
	if linear.Varying, err = vary.Check(c.out, s, c.protocol, c.top().at(settled).scope()); err != nil {
		return err
	}
	for _, given := range s.Ranges {
		bounds, err := c.checkRange(given, linear.Varying != nil)
		if err != nil {
			return err
		}
		linear.Ranges = append(linear.Ranges, bounds)
	}
	if !s.Readout.Given() {
		return nil
	}
	node, formula, err := c.top().at(dynamic).compile(s.Readout)
	if err != nil {
		return err
	}
	r.readout = node
	linear.Readout = &ir.Readout{Unit: formula.Unit, Slope: c.plan.Leaf("slope", sym.Trial, sym.Step)}
	return c.noiseless(node, s.Readout.Pos, "a readout")
}

func (c *checker) checkRange(s spec.Range, ofUnitsToo bool) (out ir.Range, err error) {
	v, err := c.variable(s.Name, state)
	switch {
	case err != nil:
		return out, err
	case v.progress == failed:
		return out, diag.ErrReported
	case v.group.pop != nil && !ofUnitsToo || v.equation == nil:
		return out, diag.Errorf(s.Name.Pos, "a range needs a variable that has an equation and is not a population's")
	}
	at, what := c.top().at(settled).scope(), "the range of "+v.name.Text
	out.Variable = v.out
	if out.Low, err = at.CheckAs(s.Low, v.unit, what); err != nil {
		return out, err
	}
	out.High, err = at.CheckAs(s.High, v.unit, what)
	return out, err
}

// shownVariables returns the variables that the kind shows, but for those whose names the record's own values take.
func (r *record) shownVariables() []spec.Binding {
	var shown []*ir.Variable
	switch r.out.Needs.Shown {
	case ir.AllVariables:
		shown = r.c.top().out.Moving()
		if len(shown)+len(r.spec.Values) == 0 && r.out.Linear.Varying != nil {
			return vary.Means(r.c.out, r.spec.Name.Pos)
		}
	case ir.RangedVariables:
		for _, bounds := range r.out.Linear.Ranges {
			shown = append(shown, bounds.Variable)
		}
	}
	var values []spec.Binding
	for _, v := range shown {
		name := r.c.top().find(v.Name).name
		if !slices.ContainsFunc(r.spec.Values, func(b spec.Binding) bool { return b.Name.Text == name.Text }) {
			values = append(values, spec.Binding{Name: name, Value: spec.Expr(name)})
		}
	}
	return values
}
