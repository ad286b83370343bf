package check

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A line is a checked statement of on_spike or on_post. to is nil if it assigns the weight.
type line struct {
	statement expr.Statement
	to        *variable
	right     *expr.Node
}

// An addition adds an amount to a variable of each target, times the stored weight if weighted.
type addition struct {
	to       *variable
	amount   *sym.Node
	weighted bool
}

// declarePending gives a column to each held variable that the link's spikes add to.
func (l *link) declarePending() {
	for _, src := range l.spec.OnSpike {
		s, err := parseAssignment(src)
		if err != nil {
			continue // checkLines reports it
		}
		v := l.to.find(strings.TrimPrefix(s.Name.Text, "post."))
		if v != nil && v.held && v.out.Pending == nil && l.from != nil {
			v.out.Pending = l.to.leaf(v.name.Text+"_pending", sym.Step)
		}
	}
}

// checkEffects checks what spikes do on the link.
func (l *link) checkEffects() error {
	if err := l.checkPlastic(); err != nil {
		return err
	}
	l.c.plan.Need(l.out.Scale)
	p := l.acting()
	onSpike, err := l.checkLines(p, l.spec.OnSpike)
	if err != nil {
		return err
	}
	onPost, err := l.checkLines(p, l.spec.OnPost)
	if err != nil {
		return err
	}
	if k := slices.IndexFunc(onPost, func(s line) bool { return s.to != nil }); k >= 0 {
		return diag.Errorf(onPost[k].statement.Name.Pos, "on_post can only assign weight").Hint("change the target's own variables in its reset")
	}
	if l.from == nil {
		return l.checkPrivate(p, onSpike)
	}
	if len(onPost) > 0 {
		l.out.OnPost, l.readOnPost = l.rule(p, onPost)
	}
	if len(onSpike) > 0 {
		l.buildOnSpike(p, onSpike)
	}
	return nil
}

func (l *link) checkPlastic() error {
	for _, src := range slices.Concat(l.spec.OnSpike, l.spec.OnPost) {
		if s, err := expr.ParseStatement(src); err != nil || s.Name.Text != "weight" {
			continue
		}
		l.out.Plastic = true
		if l.from == nil || len(l.spec.Sum) > 0 {
			return diag.Errorf(src.Pos, "weight cannot change in a projection with sum or with private trains")
		}
	}
	if l.out.Plastic && l.out.Scale.Level > sym.Fixed {
		return l.c.refuseTimed(l.out.Scale, "a plastic weight's starting value")
	}
	return nil
}

func (l *link) checkLines(p place, sources []spec.Expr) ([]line, error) {
	var lines []line
	for _, src := range sources {
		next, err := l.checkLine(p, src)
		if err != nil {
			return nil, err
		}
		lines = append(lines, next)
	}
	return lines, nil
}

func (l *link) checkLine(p place, src spec.Expr) (out line, err error) {
	if out.statement, err = parseAssignment(src); err != nil {
		return out, err
	}
	s, u := out.statement, l.out.WeightUnit
	if s.Name.Text != "weight" {
		if out.to, err = l.target(s); err != nil {
			return out, err
		}
		u = out.to.unit
	}
	if out.right, err = p.scope().CheckAs(s.Right, operandUnit(s, u), "the change of "+s.Name.Text); err != nil {
		return out, err
	}
	if err := l.ownUnits(out.right); err != nil {
		return out, err
	}
	right := p.lowerWith(out.right, func(r ir.Ref) *sym.Node {
		if r.Node == nil {
			return l.c.out.Clock.Start // any value that changes
		}
		return r.Node
	})
	return out, l.c.instant(right, s.Right.Pos, "a spike's effect")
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
	case v.progress == failed:
		return nil, diag.ErrReported
	case s.Sign != "+=" && s.Sign != "-=":
		return nil, diag.Errorf(s.Name.Pos, "a spike adds to its target: write %s += ...", s.Name.Text)
	}
	return v, nil
}

func (l *link) buildOnSpike(p place, lines []line) {
	out := l.out
	additions, simple := l.asAdditions(p, lines)
	if !simple {
		out.OnSpike, _ = l.rule(p, lines)
		out.Sent = out.OnSpike.Source
		out.SentCount = out.OnSpike.Sources
		return
	}
	var amounts []*sym.Node
	for _, a := range additions {
		amounts = append(amounts, a.amount)
		out.Additions = append(out.Additions, ir.Addition{To: a.to.out, Amount: a.amount, Weighted: a.weighted})
	}
	out.Sent = l.c.plan.Gather(out.From.Domain, nil, amounts)
	out.SentCount = len(amounts)
}

// asAdditions reports whether every line is one.
func (l *link) asAdditions(p place, lines []line) ([]addition, bool) {
	g := l.c.g
	var all []addition
	for _, s := range lines {
		terms, separates := l.expand(p, s.right)
		if s.to == nil || !separates {
			return nil, false
		}
		for _, t := range terms {
			if t.target.Domain != sym.Trial {
				return nil, false
			}
			k := slices.IndexFunc(all, func(a addition) bool { return a.to == s.to && a.weighted == t.weighted })
			if k < 0 {
				k = len(all)
				all = append(all, addition{s.to, g.Const(0), t.weighted})
			}
			all[k].amount = l.c.assign(s.statement, all[k].amount, g.Mul(t.source, t.target))
		}
	}
	return all, true
}

// A ruleBuilder follows the lines of a rule for one synapse.
type ruleBuilder struct {
	g       *sym.Graph
	weight  *sym.Node   // so far
	given   []*sym.Node // the weight's leaf, and one for each of sources
	sources []*sym.Node
	targets []*variable
	changes map[*variable]*sym.Node
	seen    assignments // the targets with their changes so far
}

// fromSource returns the leaf that brings a value of the source to the synapse.
func (b *ruleBuilder) fromSource(n *sym.Node) *sym.Node {
	k := slices.Index(b.sources, n)
	if k < 0 {
		k = len(b.sources)
		b.sources = append(b.sources, n)
		b.given = append(b.given, b.g.Leaf("pre:"+n.Brief(1), sym.Synapse, sym.Step))
	}
	return b.given[1+k]
}

func (b *ruleBuilder) read(r ir.Ref) *sym.Node {
	switch {
	case r.Role == ir.Weight:
		return b.weight
	case r.Side == ir.Pre:
		return b.fromSource(r.Node)
	}
	return b.seen.apply(b.g, r.Node)
}

// rule returns the rule of some lines, and what it reads of the source.
func (l *link) rule(p place, lines []line) (*ir.Rule, []*sym.Node) {
	c, g := l.c, l.c.g
	stored := g.Leaf("weight", sym.Synapse, sym.Step)
	b := &ruleBuilder{g: g, weight: stored, given: []*sym.Node{stored}, changes: map[*variable]*sym.Node{}, seen: assignments{}}
	if !l.out.Plastic && l.out.Stored != nil {
		b.weight = g.Mul(b.fromSource(l.out.Scale), stored)
	}
	for _, s := range lines {
		right := p.lowerWith(s.right, b.read)
		if s.to == nil {
			b.weight = c.assign(s.statement, b.weight, right)
			continue
		}
		if b.changes[s.to] == nil {
			b.targets = append(b.targets, s.to)
			b.changes[s.to] = g.Const(0)
		}
		b.changes[s.to] = c.assign(s.statement, b.changes[s.to], right)
		b.seen[s.to.node] = g.Add(s.to.node, b.changes[s.to])
	}
	return l.finishRule(b), b.sources
}

func (l *link) finishRule(b *ruleBuilder) *ir.Rule {
	r := &ir.Rule{Sources: len(b.sources)}
	outputs := []*sym.Node{b.weight}
	for _, v := range b.targets {
		outputs = append(outputs, b.changes[v])
		r.Targets = append(r.Targets, v.out)
	}
	r.ReadsChanges = slices.ContainsFunc(b.targets, func(v *variable) bool { return sym.Reads(v.node, outputs...) })
	withPending := l.to.withPending()
	for k, output := range outputs {
		outputs[k] = withPending(output)
	}
	r.Gather = l.c.plan.Gather(l.out.To.Domain, b.given, outputs)
	if len(b.sources) > 0 {
		r.Source = l.c.plan.Gather(l.out.From.Domain, nil, b.sources)
	}
	return r
}

// withPending returns a function that makes an expression see the input that has arrived for held variables.
func (gr *group) withPending() func(*sym.Node) *sym.Node {
	g := gr.c.g
	seen := map[*sym.Node]*sym.Node{}
	for _, v := range gr.out.State {
		if v.Pending != nil {
			seen[v.Leaf] = g.Given(g.Select(gr.awake(), g.Add(v.Leaf, v.Pending), v.Leaf))
		}
	}
	return g.Substitute(seen)
}

// checkPrivate checks private Poisson trains, which the step's own kernel delivers.
func (l *link) checkPrivate(p place, lines []line) error {
	c, g, domain := l.c, l.c.g, l.out.To.Domain
	rate, err := l.to.at(dynamic).compileQuiet(l.spec.Poisson, unit.Hertz, "a Poisson rate")
	if err != nil {
		return err
	}
	for _, s := range lines {
		l.private = append(l.private, addition{to: s.to, amount: c.assign(s.statement, g.Const(0), p.lower(s.right))})
	}
	trains := &ir.Trains{
		Events:      l.to.leaf(l.spec.Name.Text+"_events", sym.Step),
		Expected:    g.Lift(g.Mul(rate, c.out.Clock.Dt), domain),
		Expectation: ir.NoProgram,
	}
	l.out.Private = trains
	if trains.Expected.Level < sym.Step {
		c.plan.Need(trains.Expected)
		return nil
	}
	program, leaves := c.plan.Observe(domain, trains.Expected)
	trains.Expectation = program
	trains.Expected = leaves[0]
	return nil
}
