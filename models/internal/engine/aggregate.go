package engine

import (
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/sym"
)

// aggregates are the functions that reduce the units of a population to one value.
var aggregates = []string{"sum", "mean", "min", "max", "var", "std"}

// readsTable reports whether an aggregate is over a table's rows and not a population's units.
func (p place) readsTable(s *expr.Syntax) bool {
	if s.Form == expr.Member {
		return p.findPopulation(s.Owner) == nil && s.Owner != "pre" && s.Owner != "post"
	}
	if s.Form == expr.Call && s.Name == "interp" {
		return false
	}
	tables, units := false, false
	for _, arg := range s.Args {
		tables = tables || p.readsTable(arg)
	}
	s.Walk(func(m *expr.Syntax) { units = units || m.Form == expr.Member && p.findPopulation(m.Owner) != nil })
	return tables && !units
}

func (p place) aggregate(call *expr.Syntax) (*expr.Node, error) {
	if p.mode == settled {
		return nil, diag.Errorf(call.Pos, "%s of a population has no value yet when this is evaluated", call.Name)
	}
	if p.link != nil {
		return nil, diag.Errorf(call.Pos, "a projection cannot take %s of a population", call.Name).Hint("name it in the model's constants or equations, and use that name")
	}
	arg, filter := call.Args[0], (*expr.Syntax)(nil)
	if arg.Form == expr.Filter {
		arg, filter = arg.Args[0], arg.Args[1]
	}
	checked, err := p.scope().Node(arg)
	if err != nil {
		return nil, err
	}
	x := p.lower(checked, nil)
	over := x.Domain
	if over == sym.Trial {
		over = p.domain
	}
	if over <= sym.Trial {
		return nil, diag.Errorf(call.Pos, "%s with one argument runs over the units of one population", call.Name).Hint("write, for example, %s(E.x)", call.Name)
	}
	node, err := p.reduce(call.Name, x, p.groups[over], filter)
	u := checked.Unit
	if call.Name == "var" {
		u = u.Pow(2)
	}
	return p.reference(ref{node: node}, call.Name, u), err
}

// reduce aggregates x over the units of gr that pass a filter, if there is one.
func (p place) reduce(name string, x *sym.Node, gr *group, filter *expr.Syntax) (*sym.Node, error) {
	g := p.g
	zero := g.Const(0)
	chosen, count := g.Const(1), gr.size
	if filter != nil {
		p.group = gr
		checked, err := p.scope().Node(filter)
		if err != nil {
			return nil, err
		}
		if chosen = p.lower(checked, nil); chosen.Domain != sym.Trial && chosen.Domain != gr.domain {
			return nil, diag.Errorf(filter.Pos, "this filter must be about the units of %s", gr)
		}
		count = g.Reduce("sum", g.Number(g.Truth(chosen)), gr.domain)
	}
	if p.mode == dynamic {
		x = gr.output(x)
	}
	sum := func(x *sym.Node) *sym.Node { return g.Reduce("sum", g.Select(chosen, x, zero), gr.domain) }
	switch name {
	case "sum":
		return sum(x), nil
	case "mean":
		return g.Div(sum(x), count), nil
	case "min":
		return g.Reduce(name, g.Select(chosen, x, g.Const(infinity)), gr.domain), nil
	case "max":
		return g.Reduce(name, g.Select(chosen, x, g.Const(-infinity)), gr.domain), nil
	}
	off := g.Sub(x, g.Div(sum(x), count))
	variance := g.Div(sum(g.Mul(off, off)), g.Sub(count, g.Const(1)))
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
	return gr.g.Select(gr.silent, gr.g.Const(0), x)
}

// rate checks rate(E) and rate(E[condition]).
func (p place) rate(call *expr.Syntax) (*expr.Node, error) {
	if p.record == nil {
		return nil, diag.Errorf(call.Pos, "rate can be recorded, but a model cannot read it").Hint("give the population a variable that its reset increases, and take its mean")
	}
	var of, filter *expr.Syntax
	if len(call.Args) == 1 {
		if of = call.Args[0]; of.Form == expr.Filter {
			of, filter = of.Args[0], of.Args[1]
		}
	}
	if of == nil || of.Form != expr.Word {
		return nil, diag.Errorf(call.Pos, "rate takes the name of a population")
	}
	gr, err := p.population(spec.Name{Text: of.Name, Pos: of.Pos})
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
	window := p.record.window
	return p.reference(ref{node: p.g.Select(window, p.g.Div(mean, window), p.g.Const(0))}, "rate", unit.Hertz), nil
}
