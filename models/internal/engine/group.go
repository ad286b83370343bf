package engine

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A group is the variables of a trial, or of each unit of a population.
type group struct {
	*design
	name   string
	domain sym.Domain
	pop    *spec.Population // nil for the trial's
	vars   []*variable

	index, size *sym.Node // i and N
	sizeExpr    *expr.Node
	rank        *sym.Node // each unit's place in the order of silencing, if any is silenced
	silent      *sym.Node // the condition that it is silenced
	spiker
	growth *sym.Node         // the fastest growth that a unit has had in one step, if the method watches that
	flush  machine.ProgramID // adds the pending input to held variables
}

type kind uint8

const (
	constant kind = iota
	input
	state
	noise
	definition
	coupled // the target of a projection's sum
)

func (k kind) String() string {
	return [...]string{"a constant", "an input", "a state variable", "a noise source", "defined by an equation", "a projection's sum"}[k]
}

// A variable is a name in a group. It is checked when first read, so that
// equations may stand in any order.
type variable struct {
	spec.Name
	kind   kind
	group  *group
	source spec.Expr

	busy, done, failed bool
	node               *sym.Node
	unit               unit.Unit
	valueKind          table.Kind
	slack              *sym.Node // if it is made of a time

	stimuli []*spec.Stimulus
	sums    []summand

	// Of a state variable.
	override spec.Expr // from the experiment's initial
	initial  *sym.Node
	equation *expr.Statement
	rate     *sym.Node // its derivative, with the noise in it
	clamps   []clamp
	held     bool
	pending  *sym.Node // input by spikes that waits to be added, if held
}

func (v *variable) fullName() string {
	if v.group.pop == nil {
		return v.Text
	}
	return v.group.name + "." + v.Text
}

func (d *design) top() *group { return d.groups[0] }

func (gr *group) find(name string) *variable {
	if k := slices.IndexFunc(gr.vars, func(v *variable) bool { return v.Text == name }); k >= 0 {
		return gr.vars[k]
	}
	return nil
}

func (gr *group) ofKind(k kind) []*variable {
	return slices.DeleteFunc(slices.Clone(gr.vars), func(v *variable) bool { return v.kind != k })
}

// moving lists the state variables that have an equation.
func (gr *group) moving() []*variable {
	return slices.DeleteFunc(gr.ofKind(state), func(v *variable) bool { return v.equation == nil })
}

func names(vars []*variable) []string {
	out := make([]string, len(vars))
	for k, v := range vars {
		out[k] = v.Text
	}
	return out
}

// own finds a variable of one kind in the group.
func (gr *group) own(name spec.Name, k kind) (*variable, error) {
	switch v := gr.find(name.Text); {
	case v == nil:
		return nil, diag.Errorf(name.Pos, "%s is not %s of %s", name.Text, k, gr).Suggest(name.Text, names(gr.ofKind(k)))
	case v.kind != k:
		return nil, diag.Errorf(name.Pos, "%s is %s, not %s", name.Text, v.kind, k)
	default:
		return v, nil
	}
}

func (gr *group) String() string {
	if gr.pop == nil {
		return "the model"
	}
	return "population " + gr.name
}

func (d *design) findPopulation(name string) *group {
	if k := slices.IndexFunc(d.groups[1:], func(gr *group) bool { return gr.name == name }); k >= 0 {
		return d.groups[k+1]
	}
	return nil
}

func (d *design) population(name spec.Name) (*group, error) {
	if gr := d.findPopulation(name.Text); gr != nil {
		return gr, nil
	}
	var all []string
	for _, gr := range d.groups[1:] {
		all = append(all, gr.name)
	}
	return nil, diag.Errorf(name.Pos, "there is no population %s", name.Text).Suggest(name.Text, all)
}

// owner finds the group that a bare name means: the trial's if it has the
// name, or else the only population that does. It returns nil if none does.
func (d *design) owner(name spec.Name) (*group, error) {
	var found *group
	for _, gr := range d.groups {
		switch {
		case gr.find(name.Text) == nil:
		case gr.pop == nil:
			return gr, nil
		case found != nil:
			return nil, diag.Errorf(name.Pos, "more than one population has %s", name.Text).
				Hint("write %s.%s or %s.%[2]s", found.name, name.Text, gr.name)
		default:
			found = gr
		}
	}
	return found, nil
}

// variable finds the x or E.x that a protocol names.
func (d *design) variable(name spec.Name, k kind) (*variable, error) {
	if owner, rest, dotted := strings.Cut(name.Text, "."); dotted {
		gr, err := d.population(spec.Name{Text: owner, Pos: name.Pos})
		if err != nil {
			return nil, err
		}
		return gr.own(spec.Name{Text: rest, Pos: name.Pos}, k)
	}
	gr, err := d.owner(name)
	switch {
	case err != nil:
		return nil, err
	case gr != nil:
		return gr.own(name, k)
	}
	var all []string
	for _, gr := range d.groups {
		for _, v := range gr.ofKind(k) {
			all = append(all, v.fullName())
		}
	}
	return nil, diag.Errorf(name.Pos, "%s is not %s of the model", name.Text, k).Suggest(name.Text, all)
}

func (d *design) declareGroups() {
	d.declareGroup("", &d.model.Group, nil)
	for k := range d.model.Populations {
		pop := &d.model.Populations[k]
		if pop.Name.Text == "pre" || pop.Name.Text == "post" {
			d.errs.Addf(pop.Name.Pos, "a population cannot be named %s, which means one end of a synapse", pop.Name.Text)
		}
		d.declareGroup(pop.Name.Text, &pop.Group, pop)
	}
}

func (d *design) declareGroup(name string, s *spec.Group, pop *spec.Population) {
	gr := &group{design: d, name: name, domain: sym.Domain(len(d.groups)), pop: pop, silent: d.g.Const(0), flush: none}
	d.groups = append(d.groups, gr)
	gr.index, gr.size = d.plan.Leaf("i", gr.domain, sym.Fixed), d.plan.Leaf("N", sym.Trial, sym.Fixed)
	for k, bindings := range [][]spec.Binding{constant: s.Constants, input: s.Inputs, state: s.State} {
		for _, b := range bindings {
			gr.declare(b.Name, kind(k), b.Value)
		}
	}
	for _, name := range s.Noise {
		gr.declare(name, noise, spec.Expr{})
	}
	for _, line := range s.Equations {
		d.errs.Add(gr.declareEquation(line))
	}
}

func (gr *group) declare(name spec.Name, k kind, source spec.Expr) *variable {
	v := &variable{Name: name, kind: k, group: gr, source: source}
	reserved := name.Text == "t" || name.Text == "dt" || gr.pop != nil && (name.Text == "i" || name.Text == "N" || name.Text == "spikes")
	switch old, value := gr.find(name.Text), gr.findValue(name.Text); {
	case !expr.IsName(name.Text):
		gr.errs.Addf(name.Pos, "%q cannot be the name of a variable", name.Text)
	case reserved:
		_ = gr.errs.Addf(name.Pos, "the name %s has a meaning of its own here", name.Text).Hint("choose another name")
	case old != nil:
		err := gr.errs.Addf(name.Pos, "%s is already %s", name.Text, old.kind).Note("it is declared at %s", old.Pos)
		if old.kind == state && k == definition {
			_ = err.Hint("write d%s/dt = ..., or take it out of state", name.Text)
		}
	case value != nil:
		_ = gr.errs.Addf(name.Pos, "%s is both %s and a parameter, axis or draw", name.Text, k).
			Hint("rename one of them; a state variable's starting value is set under initial")
	}
	if k == state || k == noise {
		v.node = gr.plan.Leaf(name.Text, gr.domain, sym.Step)
	}
	gr.vars = append(gr.vars, v)
	return v
}

func (gr *group) declareEquation(line spec.Expr) error {
	s, err := expr.ParseStatement(line)
	switch {
	case err != nil:
		return err
	case s.Sign != "=":
		return diag.Errorf(line.Pos, "an equation has =, not %s", s.Sign).Hint("%s belongs in reset and on_spike", s.Sign)
	case !s.Derivative:
		gr.declare(s.Name, definition, s.Right)
		return nil
	case gr.find(s.Name.Text) == nil:
		return diag.Errorf(s.Name.Pos, "%s has an equation but no initial value", s.Name.Text).Hint("add it under state, with its unit")
	}
	v, err := gr.own(s.Name, state)
	if err != nil {
		return err
	}
	if v.equation != nil {
		return diag.Errorf(s.Name.Pos, "%s has two equations", s.Name.Text).Note("the first is at %s", v.equation.Name.Pos)
	}
	v.equation = &s
	return nil
}

func (d *design) declareInitial() {
	for _, b := range d.Protocol.Initial {
		if v, err := d.variable(b.Name, state); !d.errs.Add(err) {
			v.override = b.Value
		}
	}
}

// resolve checks v, once. pos is where it is being read.
func (v *variable) resolve(pos diag.Pos) error {
	if v.busy {
		return diag.Errorf(pos, "%s depends on itself", v.fullName()).Note("it is declared at %s", v.Pos)
	}
	if !v.done {
		v.busy = true
		v.failed = v.group.errs.Add(v.check())
		v.busy, v.done = false, true
	}
	if v.failed {
		return diag.ErrReported
	}
	return nil
}

func (v *variable) check() error {
	gr := v.group
	switch v.kind {
	case noise:
		v.unit = unit.Second.Pow(-0.5)
		return nil
	case input:
		return v.checkInput()
	case coupled:
		v.node = gr.g.Const(0)
		return v.addSums(false)
	case state:
		return v.checkInitial()
	}
	at := gr.at(dynamic)
	if v.kind == constant {
		at = gr.at(frozen).drawing(sym.NetworkSeed, "constant", v.fullName())
	}
	node, checked, err := at.compile(v.source)
	if err != nil {
		return err
	}
	if v.kind == constant && node.Level > sym.Fixed {
		return gr.refuseTimed(node, "the constant "+v.Text+", which is evaluated once")
	}
	v.node, v.unit, v.valueKind = node, checked.Unit, checked.Kind
	if slack := checked.Slack(); slack != nil {
		v.slack = at.lower(slack, nil)
	}
	return nil
}

func (v *variable) checkInitial() error {
	at := v.group.at(initial).drawing(sym.TrialSeed, "initial", v.fullName())
	node, checked, err := at.compile(v.source)
	if err != nil {
		return err
	}
	v.initial, v.unit = node, checked.Unit
	what := "the initial value of " + v.Text
	if v.override.Given() {
		v.initial, err = at.compileAs(v.override, v.unit, what)
		return err
	}
	return checked.Fits(v.unit, what)
}

func (d *design) checkGroups() {
	for _, gr := range d.groups {
		if gr.pop != nil {
			gr.sizeExpr = d.shaping(gr.pop.Size, unit.None, "size")
		}
		for _, v := range gr.vars {
			if v.resolve(v.Pos) == nil && v.equation != nil {
				d.errs.Add(v.checkEquation())
			}
		}
		if gr.pop != nil {
			gr.checkSpiking()
		}
	}
}

func (v *variable) checkEquation() error {
	at, s := v.group.at(dynamic), v.equation
	left, want := "d"+v.Text+"/dt", v.unit.Div(unit.Second)
	factor := at.g.Const(1)
	if s.Factor.Given() {
		node, checked, err := at.compile(s.Factor)
		if err != nil {
			return err
		}
		factor, left, want = node, s.Factor.Text+"*"+left, checked.Unit.Mul(want).Simplify()
	}
	right, checked, err := at.compile(s.Right)
	if err != nil {
		return err
	}
	if checked.Fits(want, left) != nil {
		err := diag.Errorf(s.Right.Pos, "the units of the two sides differ: %s is %s, but the right side is %s", left, want.Describe(), checked.Unit.Describe())
		if checked.Unit.Matches(want.Mul(unit.Second)) {
			return err.Hint("divide the right side by a time constant")
		}
		return err.Note("%s is %s, from its initial value at %s", v.Text, v.unit.Describe(), v.source.Pos)
	}
	v.rate = at.g.Div(right, factor)
	if !sym.Linear(v.rate, at.isNoise) {
		return diag.Errorf(s.Right.Pos, "noise must enter an equation as a factor of a term").
			Hint("white noise has no value at an instant; to pass it through a function, filter it first: tau*dn/dt = -n + sigma*xi")
	}
	return nil
}

func (d *design) isNoise(n *sym.Node) bool {
	return n.Op == sym.Leaf && n.Domain >= 0 && slices.ContainsFunc(d.groups[n.Domain].vars, func(v *variable) bool { return v.kind == noise && v.node == n })
}

func (d *design) isState(n *sym.Node) bool {
	return n.Op == sym.Leaf && n.Domain >= 0 && slices.ContainsFunc(d.groups[n.Domain].vars, func(v *variable) bool { return v.kind == state && v.node == n })
}

func (d *design) noiseless(n *sym.Node, pos diag.Pos, what string) error {
	if n.Any(d.isNoise) {
		return diag.Errorf(pos, "%s cannot read white noise, which has no value at an instant", what).Hint("use an expression without the noise term")
	}
	return nil
}
