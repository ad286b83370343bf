package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

type kind uint8

const (
	constant kind = iota
	input
	state
	noise
	definition
	coupled // the target of a projection's sum
	function
)

func (k kind) String() string {
	return [...]string{"a constant", "an input", "a state variable", "a noise source", "defined by an equation", "a projection's sum", "a function"}[k]
}

// progress says how far the check of something has come.
type progress uint8

const (
	unchecked progress = iota
	checking
	checked
	failed
)

// A variable is a name in a group.
type variable struct {
	name     spec.Name
	kind     kind
	group    *group
	source   spec.Expr
	progress progress

	node      *sym.Node
	unit      unit.Unit
	valueKind table.Kind
	slack     *sym.Node // if it is made of a time

	definition *expr.Definition // of a function

	stimuli []*spec.Stimulus
	sums    []summand

	// Of a synapse's variable: what is written out wherever it is read, or else its place among the link's Settled.
	formula *expr.Node
	settled int

	// Of a state variable, and out of a noise source too.
	out      *ir.Variable
	override spec.Expr // from the experiment's initial
	initial  *sym.Node
	equation *expr.Statement
	rate     *sym.Node // its derivative, with the noise in it
	clamps   []clamp
	held     bool
}

func (v *variable) fullName() string { return v.group.qualify(v.name.Text) }

// resolve checks v, once. pos is where it is being read.
func (v *variable) resolve(pos diag.Pos) error {
	switch v.progress {
	case checking:
		return diag.Errorf(pos, "%s depends on itself", v.fullName()).Note("it is declared at %s", v.name.Pos)
	case unchecked:
		v.progress = checking
		v.progress = v.group.c.conclude(v.check())
	}
	if v.progress == failed {
		return diag.ErrReported
	}
	return nil
}

// conclude collects the error of a check, and returns what has become of the thing checked.
func (c *checker) conclude(err error) progress {
	if c.errs.Add(err) {
		return failed
	}
	return checked
}

func (v *variable) check() error {
	if v.group.link != nil && v.kind != noise && v.kind != function {
		return v.checkOfSynapse()
	}
	switch v.kind {
	case noise:
		v.unit = unit.Second.Pow(-0.5)
		return nil
	case function:
		return v.definition.Vet()
	case input:
		return v.checkInput()
	case coupled:
		v.node = v.group.c.g.Const(0)
		return v.addSums(false)
	case state:
		return v.checkInitial()
	case constant:
		return v.checkFormula(v.group.at(frozen).drawing(sym.NetworkSeed, "constant", v.fullName()))
	}
	return v.checkFormula(v.group.at(dynamic))
}

func (v *variable) checkFormula(at place) error {
	node, formula, err := at.compile(v.source)
	if err != nil {
		return err
	}
	if v.kind == constant && node.Level > sym.Fixed {
		return at.c.refuseTimed(node, "the constant "+v.name.Text+", which is evaluated once")
	}
	v.node = node
	v.unit = formula.Unit
	v.valueKind = formula.Kind
	if slack := formula.Slack(); slack != nil {
		v.slack = at.lower(slack)
	}
	return nil
}

func (v *variable) checkInitial() error {
	at := v.group.at(initial).drawing(sym.TrialSeed, "initial", v.fullName())
	node, formula, err := at.compile(v.source)
	if err != nil {
		return err
	}
	v.initial = node
	v.unit = formula.Unit
	v.out.Unit = formula.Unit
	what := "the initial value of " + v.name.Text
	if v.override.Given() {
		v.initial, err = at.compileAs(v.override, v.unit, what)
		return err
	}
	return formula.Fits(v.unit, what)
}

func (v *variable) checkEquation() error {
	s := v.equation
	at, err := v.group.running(s.Name.Pos)
	if err != nil {
		return err
	}
	left := "d" + v.name.Text + "/dt"
	want := v.unit.Div(unit.Second)
	factor := at.c.g.Const(1)
	if s.Factor.Given() {
		node, formula, err := at.compile(s.Factor)
		if err != nil {
			return err
		}
		factor = node
		left = s.Factor.Text + "*" + left
		want = formula.Unit.Mul(want).Simplify()
	}
	right, formula, err := at.compile(s.Right)
	if err != nil {
		return err
	}
	if formula.Fits(want, left) != nil {
		err := diag.Errorf(s.Right.Pos, "the units of the two sides differ: %s is %s, but the right side is %s", left, want.Describe(), formula.Unit.Describe())
		if formula.Unit.Matches(want.Mul(unit.Second)) {
			return err.Hint("divide the right side by a time constant")
		}
		return err.Note("%s is %s, from its initial value at %s", v.name.Text, v.unit.Describe(), v.source.Pos)
	}
	v.rate = at.c.g.Div(right, factor)
	if !sym.Linear(v.rate, at.c.isNoise) {
		return diag.Errorf(s.Right.Pos, "noise must enter an equation as a factor of a term").
			Hint("white noise has no value at an instant; to pass it through a function, filter it first: tau*dn/dt = -n + sigma*xi")
	}
	return nil
}

// isLeafOf reports whether n is the leaf of a variable of some kind.
func (c *checker) isLeafOf(k kind, n *sym.Node) bool {
	if n.Op != sym.Leaf || n.Domain < sym.Trial {
		return false
	}
	return slices.ContainsFunc(c.groups[n.Domain].vars, func(v *variable) bool { return v.kind == k && v.node == n })
}

func (c *checker) isNoise(n *sym.Node) bool { return c.isLeafOf(noise, n) }
func (c *checker) isState(n *sym.Node) bool { return c.isLeafOf(state, n) }

func (c *checker) noiseless(n *sym.Node, pos diag.Pos, what string) error {
	if n.Any(c.isNoise) {
		return diag.Errorf(pos, "%s cannot read white noise, which has no value at an instant", what).Hint("use an expression without the noise term")
	}
	return nil
}
