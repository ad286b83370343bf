package check

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// aggregates are the functions that reduce the units of a population to one value.
var aggregates = []string{"sum", "mean", "min", "max", "var", "std"}

// readsTable reports whether an aggregate is over a table's rows and not a population's units.
func (p place) readsTable(s *expr.Syntax) bool {
	isMember := func(m *expr.Syntax) bool { return m.Form == expr.Member || m.Form == expr.MemberCall }
	if isMember(s) {
		return p.c.findPopulation(s.Owner) == nil && s.Owner != "pre" && s.Owner != "post"
	}
	if s.Form == expr.Call && s.Name == "interp" {
		return false
	}
	units := false
	s.Walk(func(m *expr.Syntax) { units = units || isMember(m) && p.c.findPopulation(m.Owner) != nil })
	return !units && slices.ContainsFunc(s.Args, p.readsTable)
}

// unfiltered splits x[condition]. The condition is nil if there is none.
func unfiltered(s *expr.Syntax) (x, condition *expr.Syntax) {
	if s.Form == expr.Filter {
		return s.Args[0], s.Args[1]
	}
	return s, nil
}

func (p place) aggregate(call *expr.Syntax) (*expr.Node, error) {
	if p.mode == settled {
		return nil, diag.Errorf(call.Pos, "%s of a population has no value yet when this is evaluated", call.Name)
	}
	if p.link != nil {
		return nil, diag.Errorf(call.Pos, "a projection cannot take %s of a population", call.Name).Hint("name it in the model's constants or equations, and use that name")
	}
	arg, filter := unfiltered(call.Args[0])
	formula, err := p.scope().Node(arg)
	if err != nil {
		return nil, err
	}
	x := p.lower(formula)
	over := x.Domain
	if over == sym.Trial {
		over = p.group.out.Domain
	}
	if over <= sym.Trial {
		return nil, diag.Errorf(call.Pos, "%s with one argument runs over the units of one population", call.Name).Hint("write, for example, %s(E.x)", call.Name)
	}
	node, err := p.reduce(call.Name, x, p.c.groups[over], filter)
	u := formula.Unit
	if call.Name == "var" {
		u = u.Pow(2)
	}
	return p.c.reference(ir.Ref{Node: node}, call.Name, u), err
}

// choose returns the condition that a unit passes a filter, if there is one, and how many do.
func (p place) choose(gr *group, filter *expr.Syntax) (chosen, count *sym.Node, err error) {
	g, domain := p.c.g, gr.out.Domain
	if filter == nil {
		return g.Const(1), gr.out.Count, nil
	}
	p.group = gr
	formula, err := p.scope().Node(filter)
	if err != nil {
		return nil, nil, err
	}
	chosen = p.lower(formula)
	if chosen.Domain != sym.Trial && chosen.Domain != domain {
		return nil, nil, diag.Errorf(filter.Pos, "this filter must be about the units of %s", gr)
	}
	return chosen, g.Reduce("sum", g.Number(g.Truth(chosen)), domain), nil
}

// reduce aggregates x over the units of gr that pass a filter, if there is one.
func (p place) reduce(name string, x *sym.Node, gr *group, filter *expr.Syntax) (*sym.Node, error) {
	g := p.c.g
	chosen, count, err := p.choose(gr, filter)
	if err != nil {
		return nil, err
	}
	if p.mode == dynamic {
		x = gr.output(x)
	}
	over := func(name string, x *sym.Node, neutral float64) *sym.Node {
		return g.Reduce(name, g.Select(chosen, x, g.Const(neutral)), gr.out.Domain)
	}
	switch name {
	case "sum":
		return over(name, x, 0), nil
	case "min":
		return over(name, x, math.Inf(1)), nil
	case "max":
		return over(name, x, math.Inf(-1)), nil
	}
	mean := g.Div(over("sum", x, 0), count)
	if name == "mean" {
		return mean, nil
	}
	off := g.Sub(x, mean)
	variance := g.Div(over("sum", g.Mul(off, off), 0), g.Sub(count, g.Const(1)))
	if name == "std" {
		return g.Math("sqrt", variance), nil
	}
	return variance, nil
}

// output is x as others see it: a silenced unit that has no spikes to withhold gives zero.
func (gr *group) output(x *sym.Node) *sym.Node {
	if gr.spiking() {
		return x
	}
	return gr.c.g.Select(gr.out.Silent, gr.c.g.Const(0), x)
}

// rate checks rate(E) and rate(E[condition]).
func (p place) rate(call *expr.Syntax) (*expr.Node, error) {
	if p.record == nil {
		return nil, diag.Errorf(call.Pos, "rate can be recorded, but a model cannot read it").Hint("give the population a variable that its reset increases, and take its mean")
	}
	var of, filter *expr.Syntax
	if len(call.Args) == 1 {
		of, filter = unfiltered(call.Args[0])
	}
	if of == nil || of.Form != expr.Word {
		return nil, diag.Errorf(call.Pos, "rate takes the name of a population")
	}
	gr, err := p.c.population(spec.Name{Text: of.Name, Pos: of.Pos})
	if err != nil {
		return nil, err
	}
	counts, err := p.record.countsOf(gr, call.Pos)
	if err != nil {
		return nil, err
	}
	mean, err := p.reduce("mean", counts, gr, filter)
	if err != nil {
		return nil, err
	}
	g, window := p.c.g, p.record.out.Window
	return p.c.reference(ir.Ref{Node: g.Select(window, g.Div(mean, window), g.Const(0))}, "rate", unit.Hertz), nil
}
