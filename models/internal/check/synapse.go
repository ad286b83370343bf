package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
	"linger/models/internal/synapse"
)

// namesOfSynapses mean something in a projection, or are columns of its records.
var namesOfSynapses = []string{"j", "weight", "delay", "distance"}

// declareVariables declares what exists once a synapse. The weight is among that if anything changes it.
func (l *link) declareVariables() {
	p := l.spec
	changes := l.changesWeight()
	if !changes && !l.hasVariables() {
		return
	}
	gr := l.synapses()
	if changes {
		l.weight = gr.add(spec.Name{Text: "weight", Pos: p.Name.Pos}, state, p.Weight)
	}
	gr.declareAll(&p.Group)
}

func (l *link) hasVariables() bool {
	p := l.spec
	return len(p.Constants)+len(p.State)+len(p.Noise)+len(p.Equations)+len(p.Events) > 0
}

func (l *link) changesWeight() bool {
	p := l.spec
	lines := slices.Concat(p.OnSpike, p.OnPost)
	for _, e := range p.Events {
		lines = append(lines, e.Do...)
	}
	for _, src := range lines {
		if s, err := expr.ParseStatement(src); err == nil && s.Name.Text == "weight" {
			return true
		}
	}
	return slices.ContainsFunc(p.Equations, func(src spec.Expr) bool {
		s, err := expr.ParseStatement(src)
		return err == nil && s.Derivative && s.Name.Text == "weight"
	})
}

// synapses returns the group of the link's synapses, which it makes when first asked.
func (l *link) synapses() *group {
	if l.own == nil {
		l.own = l.c.newGroup(l.spec.Name.Text+" onto "+l.to.out.Name, &spec.Population{Name: l.spec.Name})
		l.own.link = l
		l.own.out.Link = l.out
		l.out.Variables = &ir.Variables{Group: l.own.out}
	}
	return l.own
}

// find returns the synapse's own variable of a name, or nil.
func (l *link) find(name string) *variable {
	if l.own == nil {
		return nil
	}
	return l.own.find(name)
}

// maxInlined bounds the operations of a synapse's definition, which is written out wherever it is read.
const maxInlined = 100_000

// checkOfSynapse checks a variable of each synapse, unless it is noise.
func (v *variable) checkOfSynapse() error {
	l := v.group.link
	if v.kind == definition {
		p, err := l.acting(v.name.Pos)
		if err != nil {
			return err
		}
		return v.checkInlined(p)
	}
	at := frozen
	if v.kind == state {
		at = initial
	}
	p, err := l.settling(at)
	if err != nil {
		return err
	}
	if v == l.weight {
		v.formula, err = l.initialWeight(v.name.Pos)
	} else {
		err = v.checkInlined(p)
	}
	if err != nil {
		return err
	}
	return v.settle()
}

func (v *variable) checkInlined(p place) (err error) {
	if v.formula, err = p.scope().Check(v.source); err != nil {
		return err
	}
	v.unit = v.formula.Unit
	v.valueKind = v.formula.Kind
	size := 0
	v.formula.Walk(func(*expr.Node) { size++ })
	if size > maxInlined {
		return diag.Errorf(v.name.Pos, "%s has more than %d operations when the names in it are written out", v.name.Text, maxInlined)
	}
	return p.link.ownUnits(v.formula)
}

// settle has Go compute a constant or an initial value. A constant of one end alone needs no column.
func (v *variable) settle() error {
	l, formula := v.group.link, v.formula
	v.unit = formula.Unit
	what := "the initial value of " + v.name.Text
	if v.kind == constant {
		what = "the constant " + v.name.Text
	}
	if err := l.c.pin(formula, what, false); err != nil {
		return err
	}
	switch {
	case v.kind == state:
		v.out.Unit = formula.Unit
		v.initial = v.node
		if err := formula.Fits(v.unit, what); err != nil {
			return err
		}
	case l.build.OfSource(formula) || l.build.Sides(formula) == ir.Post:
		return nil
	default:
		v.node = v.group.leaf(v.name.Text, sym.Fixed)
	}
	v.formula = nil
	v.settled = len(l.out.Settled)
	l.out.Settled = append(l.out.Settled, ir.Settled{Name: v.name.Text, Formula: formula, Leaf: v.node, Initial: v.kind == state})
	return nil
}

// readOwn reads a variable of the synapse, which has been resolved.
func (p place) readOwn(v *variable) *expr.Node {
	if v.formula != nil {
		return v.formula
	}
	r := ir.Ref{Node: v.node, Side: ir.Synapse}
	if p.mode != dynamic {
		r = ir.Ref{Role: ir.Own, Side: ir.Synapse, Column: v.settled}
	}
	n := p.c.reference(r, v.name.Text, v.unit)
	n.Kind = v.valueKind
	n.Declared = v.name.Pos
	return n
}

// initialWeight reads the weight as the projection's key gives it.
func (l *link) initialWeight(pos diag.Pos) (*expr.Node, error) {
	if err := l.resolve(pos); err != nil {
		return nil, err
	}
	if l.out.Scale.Level > sym.Fixed {
		return nil, l.c.refuseTimed(l.out.Scale, "a plastic weight's starting value")
	}
	n := l.c.reference(ir.Ref{Role: ir.Weight, Side: ir.Synapse}, "weight", l.out.WeightUnit)
	n.Pos = pos
	return n, nil
}

// pinWiring pins an expression that decides the wiring, with the synapse's constants that it reads.
func (l *link) pinWiring(n *expr.Node, what string, shared bool) error {
	for _, formula := range l.out.WithConstants(l.c.out.Refs, n) {
		if err := l.c.pin(formula, what, shared); err != nil {
			return err
		}
	}
	return nil
}

// findDecays looks for the variables that need work only at events, unless an equation has a mistake.
func (l *link) findDecays() {
	if l.own == nil || l.c.adapts() {
		return
	}
	derivatives := map[*ir.Variable]*sym.Node{}
	for _, v := range l.own.moving() {
		if v.rate == nil {
			return
		}
		derivatives[v.out] = v.rate
	}
	l.build.FindDecays(derivatives, l.watched)
}

// buildShow makes the rule that gives a record the weight, the constants and the state of each synapse.
func (l *link) buildShow(p place) {
	if l.own == nil || len(l.own.vars) == 0 {
		return
	}
	shown := []synapse.Expression{p.expression(p.locals["weight"])}
	for _, v := range l.own.vars {
		if v == l.weight || v.progress != checked || v.kind != constant && v.kind != state {
			continue
		}
		shown = append(shown, p.expression(p.readOwn(v)))
		field := table.Field{Name: v.name.Text, Unit: v.unit}
		if v.kind == constant {
			field.Kind = v.valueKind
		}
		l.out.Shown = append(l.out.Shown, field)
	}
	l.out.Show = l.build.Show(shown)
}

func (p place) expression(n *expr.Node) synapse.Expression {
	return func(read func(ir.Ref) *sym.Node) *sym.Node { return p.lowerWith(n, read) }
}

// ruleOf hands some lines on.
func (l *link) ruleOf(lines []line) (all []synapse.Line) {
	for _, s := range lines {
		assign := func(old, right *sym.Node) *sym.Node { return l.c.assign(s.statement, old, right) }
		all = append(all, synapse.Line{To: s.to.out, Right: s.at.expression(s.right), Assign: assign})
	}
	return all
}
