package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
)

func (gr *group) declareFunction(s expr.Statement) error {
	if slices.Contains(aggregates, s.Name.Text) || s.Name.Text == "interp" {
		return diag.Errorf(s.Name.Pos, "the function %s has a meaning of its own", s.Name.Text).Hint("choose another name")
	}
	gr.declare(s.Name, function, s.Right).definition = expr.Define(s, func(name string) *expr.Definition {
		if v := gr.at(dynamic).callee(name); v != nil {
			return v.definition
		}
		return nil
	})
	return nil
}

// callee finds the variable that a call may name, or returns nil.
func (p place) callee(name string) *variable {
	for _, gr := range []*group{p.group, p.c.top()} {
		if v := gr.find(name); v != nil {
			return v
		}
	}
	if p.record == nil {
		return nil
	}
	if gr, _ := p.c.owner(spec.Name{Text: name}); gr != nil {
		return gr.find(name)
	}
	return nil
}

// isRateOfPopulation reports whether a call is rate(E), which keeps its meaning beside anything else named rate.
func (p place) isRateOfPopulation(call *expr.Syntax) bool {
	if call.Name != "rate" || len(call.Args) != 1 {
		return false
	}
	of, _ := unfiltered(call.Args[0])
	return p.record != nil && of.Form == expr.Word && p.c.findPopulation(of.Name) != nil
}

// call checks a call of a function that the model defines. It returns nil for any other.
func (p place) call(s *expr.Syntax, sc *expr.Scope) (*expr.Node, error) {
	v := p.callee(s.Name)
	if v == nil || v.kind != function || p.isRateOfPopulation(s) {
		return nil, nil
	}
	return sc.Expand(s, v.definition, func(arguments map[string]*expr.Node) *expr.Scope {
		home := p
		home.group = v.group
		home.locals = arguments
		return home.scope()
	})
}

// functions lists what may be called here besides the language's own, for hints.
func (p place) functions() []string {
	return slices.Concat([]string{"interp", "rate"}, aggregates, names(p.group.ofKind(function)), names(p.c.top().ofKind(function)))
}
