package engine

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// linear is what a record of modes, fixed points or nullclines adds to others.
// They all see the equations without noise and spikes, with the inputs of the moment.
type linear struct {
	count   *expr.Node
	readout *sym.Node
	ranges  []bounds
	perUnit bool // some variable belongs to a population

	vars []*variable // those that have an equation
	// Each program leaves one value for each of vars in results: the drift, its
	// change along directions, or the noise terms.
	drift, tangent, spread machine.ProgramID
	directions, results    []*sym.Node
	noises                 []*variable
	slope                  *sym.Node // the readout's change along directions
}

type bounds struct {
	*variable
	low, high *expr.Node
}

// Limits that keep dense linear algebra to minutes.
const (
	maxDimension = 3000
	maxStarts    = 100_000
)

func perSecond(name string) table.Field {
	return table.Field{Name: name, Unit: unit.None.Div(unit.Second)}
}

func (r *record) checkLinear() error {
	moving := 0
	for _, gr := range r.groups {
		moving += len(gr.moving())
		r.perUnit = r.perUnit || gr.pop != nil && len(gr.moving()) > 0
	}
	if moving == 0 {
		return diag.Errorf(r.Name.Pos, "table %s needs a model with differential equations", r.Name.Text)
	}
	r.count = r.shaping(r.Count, unit.None, "count")
	if r.Kind == spec.Modes {
		return r.checkModes()
	}
	if err := r.checkRanges(); err != nil {
		return err
	}
	shown := r.top().moving()
	if r.Kind == spec.Nullclines {
		if len(r.ranges) != 2 {
			return diag.Errorf(r.Name.Pos, "nullclines need the ranges of exactly two variables").Hint("write nullclines: {x: [0, 1], y: [0, 1]}")
		}
		shown = []*variable{r.ranges[0].variable, r.ranges[1].variable}
		r.fields = append(r.fields, keyField("variable", table.Text), keyField("branch", table.Int))
	} else {
		r.fields = append(r.fields, keyField("fixed_point", table.Int), table.Field{Name: "stability", Kind: table.Text}, perSecond("re"), perSecond("im"))
	}
	var values []spec.Binding
	for _, v := range shown {
		if !slices.ContainsFunc(r.Values, func(b spec.Binding) bool { return b.Name.Text == v.Text }) {
			values = append(values, spec.Binding{Name: v.Name, Value: spec.Expr(v.Name)})
		}
	}
	r.Values = append(values, r.Values...)
	if err := r.checkValues(); err != nil || r.of.pop == nil {
		return err
	}
	return diag.Errorf(r.Name.Pos, "table %s has no row for each unit", r.Name.Text).Hint("take a mean or a sum over the population")
}

func (r *record) checkRanges() error {
	for _, s := range r.Ranges {
		v, err := r.variable(s.Name, state)
		switch {
		case err != nil:
			return err
		case v.failed:
			return diag.ErrReported
		case v.group.pop != nil || v.equation == nil:
			return diag.Errorf(s.Name.Pos, "a range needs a variable that has an equation and is not a population's")
		}
		at := r.top().at(settled).scope()
		b := bounds{variable: v}
		if b.low, err = at.CheckAs(s.Low, v.unit, "the range of "+v.Text); err != nil {
			return err
		}
		if b.high, err = at.CheckAs(s.High, v.unit, "the range of "+v.Text); err != nil {
			return err
		}
		r.ranges = append(r.ranges, b)
	}
	return nil
}

func (r *record) checkModes() error {
	r.fields = append(r.fields, keyField("mode", table.Int))
	if r.Vectors {
		if r.fields = append(r.fields, keyField("variable", table.Text)); r.perUnit {
			r.fields = append(r.fields, keyField("unit", table.Int))
		}
	}
	r.fields = append(r.fields, perSecond("re"), perSecond("im"), table.Field{Name: "tau", Unit: unit.Second})
	if r.Readout.Given() {
		node, checked, err := r.top().at(dynamic).compile(r.Readout)
		if err == nil {
			err = r.noiseless(node, r.Readout.Pos, "a readout")
		}
		if err != nil {
			return err
		}
		r.readout = node
		r.fields = append(r.fields, table.Field{Name: "diffusion", Unit: checked.Unit.Pow(2).Div(unit.Second)})
	}
	if r.Vectors {
		for _, name := range []string{"right_re", "right_im", "left_re", "left_im"} {
			r.fields = append(r.fields, table.Field{Name: name})
		}
	}
	return nil
}

func (r *record) buildLinear(s *system) {
	r.vars, r.noises = s.vars, s.noises
	along := map[*sym.Node]*sym.Node{}
	for _, v := range s.vars {
		along[v.node] = r.plan.Leaf("direction", v.group.domain, sym.Step)
		r.directions = append(r.directions, along[v.node])
		r.results = append(r.results, r.plan.Leaf("result", v.group.domain, sym.Step))
		for _, c := range v.clamps {
			r.plan.Need(c.when)
		}
	}
	change, terms := r.g.Tangent(along, false), s.noise(r.g.Const(1))
	var drift, tangent, spread []machine.Store
	for k, to := range r.results {
		drift = append(drift, machine.Store{To: to, Value: s.drift[k]})
		tangent = append(tangent, machine.Store{To: to, Value: change(s.drift[k])})
		spread = append(spread, machine.Store{To: to, Value: terms[k]})
	}
	if r.readout != nil {
		r.slope = r.plan.Leaf("slope", sym.Trial, sym.Step)
		tangent = append(tangent, machine.Store{To: r.slope, Value: change(r.readout)})
		r.spread = r.plan.Program(spread)
	}
	r.drift, r.tangent = r.plan.Program(drift), r.plan.Program(tangent)
}

// gridSize returns how many values to try along each range, or how many modes to list.
func (r *record) gridSize(s *settings) int {
	switch {
	case r.Kind == spec.Modes && r.count != nil:
		return min(s.whole(r.count, "count", 1, maxUnits), s.dimension())
	case r.Kind == spec.Modes:
		return s.dimension()
	case r.count != nil:
		return s.whole(r.count, "count", 2, maxStarts)
	case r.Kind == spec.Nullclines:
		return 81
	}
	return []int{1, 41, 13, 6, 4}[min(len(r.ranges), 4)]
}

func (r *record) estimateLinear(s *settings) (rows, seconds float64) {
	n, count := float64(s.dimension()), float64(r.gridSize(s))
	if n > maxDimension {
		s.fail(r.Name.Pos, "table %s would need a Jacobian of %.0f variables; the limit is %d", r.Name.Text, n, maxDimension)
	}
	algebra := 2e-5 + 5e-9*n*n*n
	if r.Kind == spec.Modes {
		if r.Vectors {
			count *= n
		}
		return count, algebra
	}
	starts := 1.0
	for range r.ranges {
		starts *= count
	}
	if starts > maxStarts {
		s.fail(r.Name.Pos, "table %s would search a grid of %.3g points; the limit is %d", r.Name.Text, starts, maxStarts)
	}
	if r.Kind == spec.Nullclines {
		return 4 * count, starts * (3e-7 + min(n-2, 3)*algebra)
	}
	return 3, starts * 10 * algebra
}
