package check

import (
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

func (gr *group) spiking() bool { return gr.pop != nil && gr.pop.Fires() }

// refractory reports whether the units have such a period.
func (gr *group) refractory() bool { return gr.threshold != nil && gr.pop.Refractory.Given() }

// awake is the condition that a unit is not refractory in the step in hand.
func (gr *group) awake() *sym.Node {
	if !gr.refractory() {
		return gr.c.g.Const(1)
	}
	return gr.c.g.LessEq(gr.out.Firing.Threshold.Gate, gr.c.out.Clock.Step)
}

// instant refuses what cannot be computed for one unit alone, at a spike.
func (c *checker) instant(n *sym.Node, pos diag.Pos, what string) error {
	if n.Any((*sym.Node).NeedsAllLanes) {
		return diag.Errorf(pos, "%s cannot read a sum, a mean or a table that changes with time", what).Hint("let a state variable follow it, and read that")
	}
	return c.noiseless(n, pos, what)
}

func (p place) atSpike(src spec.Expr, want unit.Unit, what string) (*sym.Node, *expr.Node, error) {
	node, formula, err := p.compile(src)
	if err == nil {
		err = formula.Fits(want, what)
	}
	if err == nil {
		err = p.c.instant(node, src.Pos, what)
	}
	return node, formula, err
}

func (gr *group) checkSpiking() {
	errs, pop := &gr.c.errs, gr.pop
	firing := &ir.Firing{Flush: ir.NoProgram}
	if gr.spiking() {
		gr.out.Firing = firing
	}
	wrong := errs.Add(gr.checkTrigger(firing))
	period, err := gr.checkRefractory(firing)
	wrong = errs.Add(err) || wrong
	for _, name := range pop.Hold {
		if v, err := gr.own(name, state); !errs.Add(err) {
			v.held = true
		}
	}
	reset := gr.at(dynamic).script("reset")
	switch {
	case !reset.addAll(pop.Reset) || wrong:
	case gr.threshold != nil:
		firing.Reset = reset.builder.Finish(reset.builder.Read(gr.threshold), period)
	default:
		firing.Reset = reset.builder.Finish()
	}
}

// checkTrigger checks how the units fire: at a threshold, at a rate, or at given times.
func (gr *group) checkTrigger(firing *ir.Firing) (err error) {
	pop, at := gr.pop, gr.at(dynamic)
	switch {
	case pop.Spike.Given():
		firing.Threshold = &ir.Threshold{Gate: gr.leaf("gate", sym.Step), Stuck: ir.NoNotice}
		var formula *expr.Node
		gr.threshold, formula, err = at.atSpike(pop.Spike, unit.None, "spike")
		if err == nil && formula.Kind != table.Bool {
			return diag.Errorf(pop.Spike.Pos, "spike must be a condition, such as V > V_th")
		}
	case pop.Poisson.Given():
		gr.intensity, err = at.compileQuiet(pop.Poisson, unit.Hertz, "a Poisson rate")
		if err == nil {
			firing.Poisson = &ir.Poisson{Wait: gr.leaf("wait", sym.Step), FollowsState: gr.intensity.Any(gr.c.isState)}
		}
	case pop.Spikes.Text != "":
		firing.Table = &ir.SpikeTable{}
		firing.Table.Table, err = gr.c.listings().Spikes(gr.out, pop.Spikes)
		gr.c.plan.Need(gr.out.Silent)
	case len(pop.Train.At) > 0:
		firing.Train, err = gr.checkTrain(pop.Train)
		gr.c.plan.Need(gr.out.Silent)
	case len(pop.Reset) > 0:
		return diag.Errorf(pop.Reset[0].Pos, "reset needs a spike condition")
	}
	return err
}

func (gr *group) checkTrain(s spec.Train) (out *ir.Train, err error) {
	at := gr.at(frozen).drawing(sym.TrialSeed, "train", gr.out.Name)
	out = &ir.Train{Stream: at.stream}
	if s.Count.Given() {
		if out.Count, err = at.ofEachUnit(s.Count, unit.None, "count"); err != nil {
			return nil, err
		}
	}
	at.locals = map[string]*expr.Node{"k": gr.c.reference(ir.Ref{Role: ir.PulseIndex}, "k", unit.None)}
	for _, src := range s.At {
		time, err := at.ofEachUnit(src, unit.Second, "the time of a spike")
		if err != nil {
			return nil, err
		}
		out.At = append(out.At, time)
	}
	return out, nil
}

// ofEachUnit checks an expression that Go evaluates for the units of the place's group.
func (p place) ofEachUnit(src spec.Expr, want unit.Unit, what string) (*expr.Node, error) {
	n, err := p.scope().CheckAs(src, want, what)
	if err != nil {
		return nil, err
	}
	for _, r := range p.c.refsOf(n) {
		if r.Node != nil && r.Node.Domain != sym.Trial && r.Node.Domain != p.group.out.Domain {
			return nil, diag.Errorf(src.Pos, "%s reads the units of another population", what)
		}
	}
	return n, p.c.pin(n, what, false)
}

// checkRefractory returns the period, which is 0 if there is none.
func (gr *group) checkRefractory(firing *ir.Firing) (period *sym.Node, err error) {
	pop := gr.pop
	switch {
	case pop.Refractory.Given() && !pop.Spike.Given():
		return nil, diag.Errorf(pop.Refractory.Pos, "refractory needs a spike condition")
	case pop.Refractory.Given():
		period, firing.Threshold.Refractory, err = gr.at(dynamic).atSpike(pop.Refractory, unit.Second, "refractory")
		return period, err
	case len(pop.Hold) > 0:
		return nil, diag.Errorf(pop.Hold[0].Pos, "hold needs a refractory period")
	}
	return gr.c.g.Const(0), nil
}

func parseAssignment(line spec.Expr) (expr.Statement, error) {
	s, err := expr.ParseStatement(line)
	switch {
	case err != nil:
	case s.Derivative:
		err = diag.Errorf(line.Pos, "a derivative belongs under equations")
	case s.Function:
		err = diag.Errorf(line.Pos, "a function is defined under equations")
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
func (c *checker) assign(s expr.Statement, old, right *sym.Node) *sym.Node {
	switch s.Sign {
	case "+=":
		return c.g.Add(old, right)
	case "-=":
		return c.g.Sub(old, right)
	case "*=":
		return c.g.Mul(old, right)
	case "/=":
		return c.g.Div(old, right)
	}
	return right
}
