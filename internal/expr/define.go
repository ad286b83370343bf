package expr

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
)

// maxWrittenOut bounds a function with all that it calls put in place, which can double with each level of calls.
const maxWrittenOut = 100_000

// A Definition is a function that a file defines. It has no units of its own: each call is
// checked as if the body stood there, with the arguments in it. It serves one goroutine.
type Definition struct {
	statement Statement
	find      func(name string) *Definition

	body    *Syntax
	size    int
	vetting bool
	err     error
}

// Define returns the function of a statement that has one. find gives those that it may call, or nil.
func Define(s Statement, find func(name string) *Definition) *Definition {
	return &Definition{statement: s, find: find}
}

// DefineAll returns, by name, the functions among some equations. It passes over lines that are wrong.
func DefineAll(equations []spec.Expr) map[string]*Definition {
	all := map[string]*Definition{}
	for _, line := range equations {
		if s, err := ParseStatement(line); err == nil && s.Function {
			all[s.Name.Text] = Define(s, func(name string) *Definition { return all[name] })
		}
	}
	return all
}

var signature = regexp.MustCompile(`(?s)^([\pL_][\pL\d_]*)\s*\((.*)\)$`)

// readSignature reads the f(x, y) on the left of a definition. m is its match of signature.
func (s *Statement) readSignature(left spec.Expr, m []int) error {
	s.Function = true
	s.Name.Text = left.Text[m[2]:m[3]]
	list := left.Text[m[4]:m[5]]
	if strings.TrimSpace(list) == "" {
		return nil
	}
	start := m[4]
	for part := range strings.SplitSeq(list, ",") {
		name := strings.TrimSpace(part)
		pos := advance(left.Pos, left.Text[:start+strings.Index(part, name)])
		switch {
		case !IsName(name):
			return diag.Errorf(pos, "where a function is defined, each of its arguments must be a name").
				Hint("write f(x, y) = ...; a variable's initial value goes under state")
		case slices.Contains(s.Arguments, name):
			return diag.Errorf(pos, "%s has two arguments named %s", s.Name.Text, name)
		}
		s.Arguments = append(s.Arguments, name)
		start += len(part) + len(",")
	}
	return nil
}

// Vet finds the mistakes that do not depend on a call: those of syntax, and a function that needs itself.
func (d *Definition) Vet() error {
	if d.body == nil && d.err == nil {
		d.vetting = true
		d.err = d.measure()
		d.vetting = false
	}
	return d.err
}

func (d *Definition) measure() (err error) {
	if d.body, err = Parse(d.statement.Right); err != nil {
		return err
	}
	d.body.Walk(func(s *Syntax) {
		d.size++
		if callee := d.find(s.Name); s.Form == Call && callee != nil && err == nil {
			err = callee.vetCalledAt(s.Pos)
			d.size += callee.size
		}
	})
	if err == nil && d.size > maxWrittenOut {
		return tooLong(d.statement.Name)
	}
	return err
}

func (d *Definition) vetCalledAt(pos diag.Pos) error {
	if !d.vetting {
		return d.Vet()
	}
	name := d.statement.Name
	err := diag.Errorf(pos, "the function %s calls itself", name.Text).Note("it is defined at %s", name.Pos)
	if IsBuiltIn(name.Text) {
		return err.Hint("it hides the built-in %s, so give it another name", name.Text)
	}
	return err
}

func tooLong(name spec.Name) error {
	return diag.Errorf(name.Pos, "written out, %s has more than %d operations", name.Text, maxWrittenOut).
		Hint("give the parts that repeat names of their own, as equations")
}

// Expand checks a call of d. home returns the scope of d's body, in which the arguments must hide all other names.
func (sc *Scope) Expand(call *Syntax, d *Definition, home func(arguments map[string]*Node) *Scope) (*Node, error) {
	if err := d.Vet(); err != nil {
		return nil, err
	}
	s := d.statement
	if len(call.Args) != len(s.Arguments) {
		return nil, diag.Errorf(call.Pos, "%s takes %d arguments, not %d", call.Name, len(s.Arguments), len(call.Args)).
			Note("it is defined as %s(%s) at %s", call.Name, strings.Join(s.Arguments, ", "), s.Name.Pos)
	}
	args, err := sc.Nodes(call.Args)
	if err != nil {
		return nil, err
	}
	arguments := map[string]*Node{}
	for k, name := range s.Arguments {
		arguments[name] = args[k]
	}
	inner := home(arguments)
	inner.drawn = sc.drawn // the body draws anew at each call
	n, err := inner.parsed(s.Right)
	sc.drawn = inner.drawn
	switch {
	case err != nil:
		return nil, inCall(err, call)
	case !n.smallerThan(maxWrittenOut):
		return nil, tooLong(spec.Name{Text: call.Name, Pos: call.Pos})
	}
	return n, nil
}

// With makes some names hide all others in the scope, and returns it.
func (sc *Scope) With(names map[string]*Node) *Scope {
	outer := sc.Lookup
	sc.Lookup = func(name string, pos diag.Pos) (*Node, error) {
		if n := names[name]; n != nil || outer == nil {
			return n, nil
		}
		return outer(name, pos)
	}
	return sc
}

// inCall adds to a mistake in a function's body where the function was called.
func inCall(err error, call *Syntax) error {
	if mistake := (*diag.Error)(nil); errors.As(err, &mistake) {
		return mistake.Note("in the call of %s at %s", call.Name, call.Pos)
	}
	return err
}
