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

// A spiker is how the units of a population fire: at a threshold, at a rate, or at given times.
type spiker struct {
	threshold *sym.Node
	// gate is the first step at which a unit may fire again.
	gate       *sym.Node
	refractory *expr.Node

	// A Poisson unit fires when the integral of its rate has used up wait, an exponential draw.
	intensity, wait *sym.Node
	burstLimit      float64

	given *keyedTable // of spikes

	stuckNotice, unlistedNotice, growthNotice int

	fractions []*expr.Node // that are silenced

	// reset gives the new value of each of resets, and then, with a threshold,
	// whether the condition still holds and the refractory period.
	reset  machine.GatherID
	resets []*variable
}

func (gr *group) spiking() bool {
	return gr.pop != nil && (gr.pop.Spike.Given() || gr.pop.Poisson.Given() || gr.pop.Spikes.Text != "")
}

// awake is the condition that a unit is not refractory in the step in hand.
func (gr *group) awake() *sym.Node {
	if gr.refractory == nil {
		return gr.g.Const(1)
	}
	return gr.g.LessEq(gr.gate, gr.stepIndex)
}

// instant refuses what cannot be computed for one unit alone, at a spike.
func (d *design) instant(n *sym.Node, pos diag.Pos, what string) error {
	if n.Any(func(m *sym.Node) bool { return m.Barrier() && m.Level == sym.Step }) {
		return diag.Errorf(pos, "%s cannot read a sum, a mean or a table that changes with time", what).Hint("let a state variable follow it, and read that")
	}
	return d.noiseless(n, pos, what)
}

func (p place) atSpike(src spec.Expr, want unit.Unit, what string) (*sym.Node, *expr.Node, error) {
	node, checked, err := p.compile(src)
	if err == nil {
		err = checked.Fits(want, what)
	}
	if err == nil {
		err = p.instant(node, src.Pos, what)
	}
	return node, checked, err
}

func (gr *group) checkSpiking() {
	pop, at, errs := gr.pop, gr.at(dynamic), &gr.errs
	before := len(errs.Errors)
	failed := false
	add := func(err error) { failed = errs.Add(err) || failed }
	var err error
	switch {
	case pop.Spike.Given():
		var checked *expr.Node
		if gr.threshold, checked, err = at.atSpike(pop.Spike, unit.None, "spike"); err == nil && checked.Kind != table.Bool {
			err = diag.Errorf(pop.Spike.Pos, "spike must be a condition, such as V > V_th")
		}
		gr.gate = gr.plan.Leaf("gate", gr.domain, sym.Step)
	case pop.Poisson.Given():
		if gr.intensity, err = at.compileAs(pop.Poisson, unit.Hertz, "a Poisson rate"); err == nil {
			err = gr.noiseless(gr.intensity, pop.Poisson.Pos, "a Poisson rate")
			gr.burstLimit = maxBurst
			if gr.intensity.Any(gr.isState) {
				gr.burstLimit = maxFeedbackBurst
			}
		}
		gr.wait = gr.plan.Leaf("wait", gr.domain, sym.Step)
	case pop.Spikes.Text != "":
		err = gr.checkSpikeTable()
		gr.plan.Need(gr.silent)
	case len(pop.Reset) > 0:
		err = diag.Errorf(pop.Reset[0].Pos, "reset needs a spike condition")
	}
	add(err)
	period := gr.g.Const(0)
	switch {
	case pop.Refractory.Given() && !pop.Spike.Given():
		errs.Addf(pop.Refractory.Pos, "refractory needs a spike condition")
	case pop.Refractory.Given():
		period, gr.refractory, err = at.atSpike(pop.Refractory, unit.Second, "refractory")
		add(err)
	case len(pop.Hold) > 0:
		errs.Addf(pop.Hold[0].Pos, "hold needs a refractory period")
	}
	for _, name := range pop.Hold {
		if v, err := gr.own(name, state); !errs.Add(err) {
			v.held = true
		}
	}
	after := map[*sym.Node]*sym.Node{}
	for _, line := range pop.Reset {
		add(gr.checkReset(line, after))
	}
	if failed || len(errs.Errors) > before {
		return
	}
	var outputs []*sym.Node
	for _, v := range gr.resets {
		outputs = append(outputs, after[v.node])
	}
	if gr.threshold != nil {
		outputs = append(outputs, gr.now(gr.threshold, after), period)
	}
	if len(outputs) > 0 {
		gr.reset = gr.plan.Gather(gr.domain, nil, outputs)
	}
}

// now returns n after the assignments so far.
func (d *design) now(n *sym.Node, assigned map[*sym.Node]*sym.Node) *sym.Node {
	by := make(map[*sym.Node]*sym.Node, len(assigned))
	for leaf, value := range assigned {
		by[leaf] = value
	}
	return d.g.Substitute(by)(n)
}

func (gr *group) checkReset(line spec.Expr, after map[*sym.Node]*sym.Node) error {
	s, err := parseAssignment(line)
	if err != nil {
		return err
	}
	v, err := gr.own(s.Name, state)
	if err != nil {
		return err
	}
	if v.failed {
		return diag.ErrReported
	}
	right, _, err := gr.at(dynamic).atSpike(s.Right, operandUnit(s, v.unit), "the reset of "+v.Text)
	if err != nil {
		return err
	}
	after[v.node] = gr.now(gr.assign(s, v.node, right), after)
	if !slices.Contains(gr.resets, v) {
		gr.resets = append(gr.resets, v)
	}
	return nil
}

func parseAssignment(line spec.Expr) (expr.Statement, error) {
	s, err := expr.ParseStatement(line)
	if err == nil && s.Derivative {
		err = diag.Errorf(line.Pos, "a derivative belongs under equations")
	}
	return s, err
}

// operandUnit is the unit of the right side of an assignment to something in u.
func operandUnit(s expr.Statement, u unit.Unit) unit.Unit {
	if s.Sign == "*=" || s.Sign == "/=" {
		return unit.None
	}
	return u
}

// assign returns the value that a statement gives to old.
func (d *design) assign(s expr.Statement, old, right *sym.Node) *sym.Node {
	switch s.Sign {
	case "+=":
		return d.g.Add(old, right)
	case "-=":
		return d.g.Sub(old, right)
	case "*=":
		return d.g.Mul(old, right)
	case "/=":
		return d.g.Div(old, right)
	}
	return right
}

// columns checks that a table has some columns, and returns all its fields.
func (d *design) columns(name spec.Name, wanted ...table.Field) ([]table.Field, error) {
	if d.Tables == nil {
		return nil, diag.Errorf(name.Pos, "there is no table %s", name.Text)
	}
	fields, err := d.Tables.Fields(name)
	if err != nil {
		return nil, err
	}
	for _, want := range wanted {
		k := table.Index(fields, want.Name)
		if k < 0 {
			return nil, diag.Errorf(name.Pos, "table %s needs a column %s", name.Text, want.Name).Suggest(want.Name, table.Names(fields))
		}
		column := expr.Node{Pos: name.Pos, Unit: fields[k].Unit, Kind: fields[k].Kind}
		if err := column.Fits(want.Unit, "column "+want.Name+" of table "+name.Text); err != nil {
			return nil, err
		}
	}
	return fields, nil
}
