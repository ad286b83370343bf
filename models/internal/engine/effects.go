package engine

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// effects are what spikes do on a link.
type effects struct {
	plastic bool // a line assigns weight, so each trial has weights of its own

	// Most lines add, to every target of a spike, one amount that its source
	// decides, perhaps times the stored weight. They become additions, and
	// sent gives their amounts. Any others make the whole of on_spike a rule,
	// which is evaluated for each synapse, and sent gives what it reads of the source.
	additions []addition
	onSpike   *rule
	onPost    *rule
	sent      machine.GatherID
	sentCount int

	expectation machine.ProgramID // of private trains whose rate changes at each step
}

type addition struct {
	to       *variable
	amount   *sym.Node
	weighted bool
}

// A rule computes, for some synapses, the new weight and then a change for each of targets.
type rule struct {
	gather  machine.GatherID // is given the weight, and then sources
	sources []*sym.Node
	source  machine.GatherID // computes them
	targets []*variable
	// readsChanges says that it reads one of targets, so that the order of synapses matters.
	readsChanges bool
}

// A line is a checked statement. to is nil if it assigns the weight.
type line struct {
	expr.Statement
	to    *variable
	right *expr.Node
}

func (l *link) checkEffects() error {
	for _, src := range slices.Concat(l.OnSpike, l.OnPost) {
		if s, err := expr.ParseStatement(src); err == nil && s.Name.Text == "weight" {
			if l.plastic = true; l.from == nil || len(l.Sum) > 0 {
				return diag.Errorf(src.Pos, "weight cannot change in a projection with sum or with private trains")
			}
		}
	}
	if l.plastic && l.scale.Level > sym.Fixed {
		return l.to.refuseTimed(l.scale, "a plastic weight's starting value")
	}
	l.to.plan.Need(l.scale)
	p := l.acting()
	onSpike, err := l.checkLines(p, l.OnSpike)
	if err != nil {
		return err
	}
	onPost, err := l.checkLines(p, l.OnPost)
	if err != nil {
		return err
	}
	if k := slices.IndexFunc(onPost, func(s line) bool { return s.to != nil }); k >= 0 {
		return diag.Errorf(onPost[k].Name.Pos, "on_post can only assign weight").Hint("change the target's own variables in its reset")
	}
	if l.from == nil {
		return l.checkPrivate(p, onSpike)
	}
	if len(onPost) > 0 {
		l.onPost = l.rule(p, onPost)
	}
	if l.additions = l.asAdditions(p, onSpike); l.additions != nil {
		var amounts []*sym.Node
		for _, a := range l.additions {
			amounts = append(amounts, a.amount)
		}
		l.sent, l.sentCount = p.plan.Gather(l.from.domain, nil, amounts), len(amounts)
	} else if len(onSpike) > 0 {
		l.onSpike = l.rule(p, onSpike)
		l.sent, l.sentCount = l.onSpike.source, len(l.onSpike.sources)
	}
	return nil
}

func (l *link) checkLines(p place, sources []spec.Expr) ([]line, error) {
	var lines []line
	for _, src := range sources {
		s, err := parseAssignment(src)
		if err != nil {
			return nil, err
		}
		checked, u := line{Statement: s}, l.weightUnit
		if s.Name.Text != "weight" {
			if checked.to, err = l.target(s); err != nil {
				return nil, err
			}
			u = checked.to.unit
		}
		if checked.right, err = p.scope().CheckAs(s.Right, operandUnit(s, u), "the change of "+s.Name.Text); err != nil {
			return nil, err
		}
		if err := l.ownUnits(checked.right); err != nil {
			return nil, err
		}
		read := func(r ref) *sym.Node {
			if r.node == nil {
				return p.t // any value that changes
			}
			return r.node
		}
		if err := p.instant(p.lower(checked.right, read), s.Right.Pos, "a spike's effect"); err != nil {
			return nil, err
		}
		lines = append(lines, checked)
	}
	return lines, nil
}

// target finds the variable that a line changes.
func (l *link) target(s expr.Statement) (*variable, error) {
	if strings.HasPrefix(s.Name.Text, "pre.") {
		return nil, diag.Errorf(s.Name.Pos, "a projection cannot change its source").Hint("do that in the source's reset")
	}
	v, err := l.to.own(spec.Name{Text: strings.TrimPrefix(s.Name.Text, "post."), Pos: s.Name.Pos}, state)
	switch {
	case err != nil:
		return nil, err
	case v.failed:
		return nil, diag.ErrReported
	case s.Sign != "+=" && s.Sign != "-=":
		return nil, diag.Errorf(s.Name.Pos, "a spike adds to its target: write %s += ...", s.Name.Text)
	}
	return v, nil
}

// declarePending gives a column to each held variable that the link's spikes add to.
func (l *link) declarePending() {
	for _, src := range l.OnSpike {
		s, err := parseAssignment(src)
		if err != nil {
			continue // checkLines reports it
		}
		v := l.to.find(strings.TrimPrefix(s.Name.Text, "post."))
		if v != nil && v.held && v.pending == nil && l.from != nil {
			v.pending = l.to.plan.Leaf("pending", l.to.domain, sym.Step)
		}
	}
}

// asAdditions returns nil unless every line is one.
func (l *link) asAdditions(p place, lines []line) []addition {
	var all []addition
	for _, s := range lines {
		terms := l.expand(p, s.right)
		if s.to == nil || terms == nil {
			return nil
		}
		for _, t := range terms {
			if t.target.Domain != sym.Trial {
				return nil
			}
			k := slices.IndexFunc(all, func(a addition) bool { return a.to == s.to && a.weighted == t.weighted })
			if k < 0 {
				k, all = len(all), append(all, addition{s.to, p.g.Const(0), t.weighted})
			}
			all[k].amount = p.assign(s.Statement, all[k].amount, p.g.Mul(t.source, t.target))
		}
	}
	return all
}

func (l *link) rule(p place, lines []line) *rule {
	g, r := p.g, &rule{}
	given := []*sym.Node{g.Leaf("weight", sym.Synapse, sym.Step)}
	fromSource := func(n *sym.Node) *sym.Node {
		k := slices.Index(r.sources, n)
		if k < 0 {
			k, r.sources, given = len(r.sources), append(r.sources, n), append(given, g.Leaf("pre", sym.Synapse, sym.Step))
		}
		return given[1+k]
	}
	w := given[0]
	if !l.plastic && l.stored != nil {
		w = g.Mul(fromSource(l.scale), w)
	}
	assigned, changes := map[*sym.Node]*sym.Node{}, map[*variable]*sym.Node{}
	for _, s := range lines {
		right := p.lower(s.right, func(r ref) *sym.Node {
			switch {
			case r.role == weight:
				return w
			case r.side == pre:
				return fromSource(r.node)
			}
			return p.now(r.node, assigned)
		})
		if s.to == nil {
			w = p.assign(s.Statement, w, right)
			continue
		}
		if changes[s.to] == nil {
			r.targets, changes[s.to] = append(r.targets, s.to), g.Const(0)
		}
		changes[s.to] = p.assign(s.Statement, changes[s.to], right)
		assigned[s.to.node] = g.Add(s.to.node, changes[s.to])
	}
	outputs := []*sym.Node{w}
	for _, v := range r.targets {
		outputs = append(outputs, changes[v])
	}
	r.readsChanges = slices.ContainsFunc(r.targets, func(v *variable) bool { return sym.Reads(v.node, outputs...) })
	withPending := l.to.withPending()
	for k, output := range outputs {
		outputs[k] = withPending(output)
	}
	r.gather = p.plan.Gather(l.to.domain, given, outputs)
	if len(r.sources) > 0 {
		r.source = p.plan.Gather(l.from.domain, nil, r.sources)
	}
	return r
}

// withPending returns a function that makes an expression see the input that has arrived for held variables.
func (gr *group) withPending() func(*sym.Node) *sym.Node {
	g, seen := gr.g, map[*sym.Node]*sym.Node{}
	for _, v := range gr.vars {
		if v.pending != nil {
			seen[v.node] = g.Given(g.Select(gr.awake(), g.Add(v.node, v.pending), v.node))
		}
	}
	return g.Substitute(seen)
}

// checkPrivate checks private Poisson trains, which the step's own kernel delivers.
func (l *link) checkPrivate(p place, lines []line) error {
	rate, err := l.to.at(dynamic).compileAs(l.Poisson, unit.Hertz, "a Poisson rate")
	if err == nil {
		err = p.noiseless(rate, l.Poisson.Pos, "a Poisson rate")
	}
	if err != nil {
		return err
	}
	for _, s := range lines {
		l.additions = append(l.additions, addition{to: s.to, amount: p.assign(s.Statement, p.g.Const(0), p.lower(s.right, nil))})
	}
	l.events = p.plan.Leaf("events", l.to.domain, sym.Step)
	if l.expected, l.expectation = p.g.Lift(p.g.Mul(rate, p.dt), l.to.domain), none; l.expected.Level < sym.Step {
		p.plan.Need(l.expected)
		return nil
	}
	var leaves []*sym.Node
	l.expectation, leaves = p.plan.Observe(l.to.domain, l.expected)
	l.expected = leaves[0]
	return nil
}
