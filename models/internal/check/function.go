package check

import (
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/models/internal/ir"
)

func (gr *group) declareFunction(s expr.Statement) error {
	if isOverRows(s.Name.Text) {
		return diag.Errorf(s.Name.Pos, "the function %s has a meaning of its own", s.Name.Text).Hint("choose another name")
	}
	gr.declare(s.Name, function, s.Right).definition = expr.Define(s, func(name string) *expr.Definition {
		at := gr.at(dynamic)
		if gr.link != nil {
			at = gr.link.at(dynamic)
		}
		if v := at.callee(name); v != nil {
			return v.definition
		}
		return nil
	})
	return nil
}

// callee finds the variable that a call may name, or returns nil.
func (p place) callee(name string) *variable {
	if v := p.own(name); v != nil {
		return v
	}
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

// memberOf finds the variable that OWNER.NAME(...) names, or returns nil.
func (p place) memberOf(s *expr.Syntax) *variable {
	gr := p.c.findPopulation(s.Owner)
	switch {
	case p.link != nil && s.Owner == "post":
		gr = p.link.to
	case p.link != nil && s.Owner == "pre":
		gr = p.link.from
	}
	if gr == nil {
		return nil
	}
	return gr.find(s.Name)
}

// call checks a call of a function that the model defines, or of a variable, which gives its past. It returns nil for any other.
func (p place) call(s *expr.Syntax, sc *expr.Scope) (*expr.Node, error) {
	v, bare := p.callee(s.Name), expr.Syntax{Form: expr.Word, Pos: s.Pos, Owner: s.Owner, Name: s.Name}
	if s.Form == expr.MemberCall {
		v = p.memberOf(s)
		bare.Form = expr.Member
	}
	switch {
	case v == nil || v.kind == constant || p.isRateOfPopulation(s):
		return nil, nil
	case v.kind == function:
		return p.expand(v, s, sc)
	case s.Form == expr.Call && (p.locals[s.Name] != nil || isLanguage(s.Name)):
		return nil, nil
	}
	present, err := sc.Node(&bare)
	if err != nil {
		return nil, err
	}
	return p.earlier(v, present, s, sc)
}

func isOverRows(name string) bool { return slices.Contains(aggregates, name) || name == "interp" }

// isLanguage reports whether a function has a name. A variable of that name does not hide it.
func isLanguage(name string) bool { return expr.IsBuiltIn(name) || isOverRows(name) }

func (p place) expand(v *variable, s *expr.Syntax, sc *expr.Scope) (*expr.Node, error) {
	switch {
	case s.Owner == "pre":
		p.side = ir.Pre
	case s.Owner == "post":
		p.side = ir.Post
	case s.Owner != "" && p.link != nil:
		return nil, diag.Errorf(s.Pos, "a projection names a function of its source pre.%s, and one of its target %[1]s or post.%[1]s", s.Name)
	}
	if v.group.link == nil {
		p.group = v.group
		p.synapse = nil
	}
	return sc.Expand(s, v.definition, func(arguments map[string]*expr.Node) *expr.Scope {
		p.locals = map[string]*expr.Node{}
		maps.Copy(p.locals, p.synapse)
		maps.Copy(p.locals, arguments)
		return p.scope()
	})
}

// functions lists what may be called here besides the language's own, for hints.
func (p place) functions() []string {
	return slices.Concat([]string{"interp", "rate"}, aggregates, names(p.group.ofKind(function)), names(p.c.top().ofKind(function)))
}
