package check

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A line is a checked statement of on_spike, on_post or a projection's event.
type line struct {
	at        place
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
		if v != nil && l.find(s.Name.Text) == nil && v.held && v.out.Pending == nil && l.from != nil {
			v.out.Pending = l.to.leaf(v.name.Text+"_pending", sym.Step)
		}
	}
}

// checkEffects checks what spikes do on the link.
func (l *link) checkEffects() error {
	p, err := l.acting(l.spec.Name.Pos)
	if err != nil {
		return err
	}
	l.c.plan.Need(l.out.Scale)
	onSpike, err := l.checkEffect(p, "on_spike", l.spec.OnSpike)
	if err != nil {
		return err
	}
	onPost, err := l.checkEffect(p, "on_post", l.spec.OnPost)
	if err != nil {
		return err
	}
	if l.from == nil {
		return l.checkPrivate(p, onSpike)
	}
	events, err := l.checkEvents(p)
	if err != nil {
		return err
	}
	l.findDecays()
	for _, e := range events {
		e.out.Rule = l.build.Event(l.ruleOf(e.lines))
	}
	if len(onPost) > 0 {
		l.buildOnPost(onPost)
	}
	if len(onSpike) > 0 {
		l.buildOnSpike(p, onSpike)
	}
	l.buildShow(p)
	return nil
}

// checkEffect checks on_spike or on_post, which can read only what is at hand for one synapse.
func (l *link) checkEffect(p place, key string, sources []spec.Expr) ([]line, error) {
	lines, err := l.checkLines(p, key, sources)
	for _, s := range lines {
		for _, r := range l.c.refsOf(s.right) {
			if err == nil && r.Node != nil {
				err = l.c.instant(r.Node, s.right.Pos, "a spike's effect")
			}
		}
	}
	return lines, err
}

// checkLines checks lines that have a name, which their draws follow.
func (l *link) checkLines(p place, name string, sources []spec.Expr) ([]line, error) {
	var lines []line
	for k, src := range sources {
		if l.from != nil {
			p = p.drawing(action.Seed, "projection", l.spec.Name.Text, l.out.To.Name, name, strconv.Itoa(k))
		}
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
	out.at = p
	s := out.statement
	if out.to, err = l.assigned(s); err != nil {
		return out, err
	}
	if out.right, err = p.scope().CheckAs(s.Right, operandUnit(s, out.to.unit), "the change of "+s.Name.Text); err != nil {
		return out, err
	}
	return out, l.ownUnits(out.right)
}

// assigned finds the variable that a line changes: the synapse's, or else the target's.
func (l *link) assigned(s expr.Statement) (*variable, error) {
	if strings.HasPrefix(s.Name.Text, "pre.") {
		return nil, diag.Errorf(s.Name.Pos, "a projection cannot change its source").Hint("do that in the source's reset")
	}
	if l.find(s.Name.Text) != nil {
		v, err := l.own.own(s.Name, state)
		if err != nil {
			return nil, err
		}
		return v, v.resolve(s.Name.Pos)
	}
	if l.own != nil && !strings.HasPrefix(s.Name.Text, "post.") && l.to.find(s.Name.Text) == nil {
		return nil, diag.Errorf(s.Name.Pos, "%s is not a state variable of %s or of %s", s.Name.Text, l.own, l.to).
			Suggest(s.Name.Text, names(slices.Concat(l.own.ofKind(state), l.to.ofKind(state))))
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

func (l *link) buildOnPost(lines []line) {
	unseen := l.own != nil && len(l.own.moving())+len(l.watched)+len(l.events) == 0
	l.out.OnPost, l.out.MayWait = l.build.OnPost(l.ruleOf(lines), unseen)
	for _, s := range lines {
		for _, r := range l.c.refsOf(s.right) {
			if r.Side == ir.Pre {
				l.readOnPost = append(l.readOnPost, r.Node)
			}
		}
	}
}

func (l *link) buildOnSpike(p place, lines []line) {
	out := l.out
	additions, simple := l.asAdditions(p, lines)
	if !simple {
		out.OnSpike = l.build.OnSpike(l.ruleOf(lines))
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

// changing stands for a slot in an expression that is only looked at, with any value that changes for what has no node.
func (l *link) changing(r ir.Ref) *sym.Node { return cmp.Or(r.Node, l.c.out.Clock.Start) }

// asAdditions reports whether every line is one.
func (l *link) asAdditions(p place, lines []line) ([]addition, bool) {
	g := l.c.g
	var all []addition
	for _, s := range lines {
		if s.to.group == l.own || s.right.Has(expr.Func) && s.at.lowerWith(s.right, l.changing).Any((*sym.Node).NeedsAllLanes) {
			return nil, false
		}
		for _, t := range l.build.Expand(p.lower, s.right) {
			if t.Own != nil || t.Target.Domain != sym.Trial {
				return nil, false
			}
			k := slices.IndexFunc(all, func(a addition) bool { return a.to == s.to && a.weighted == t.Weighted })
			if k < 0 {
				k = len(all)
				all = append(all, addition{s.to, g.Const(0), t.Weighted})
			}
			all[k].amount = l.c.assign(s.statement, all[k].amount, g.Mul(t.Source, t.Target))
		}
	}
	return all, true
}

// checkPrivate checks private Poisson trains, which the step's own kernel delivers.
func (l *link) checkPrivate(p place, lines []line) error {
	c, g, domain := l.c, l.c.g, l.out.To.Domain
	rate, err := l.to.at(dynamic).compileQuiet(l.spec.Poisson, unit.Hertz, "a Poisson rate")
	if err != nil {
		return err
	}
	for _, s := range lines {
		amount := p.lower(s.right)
		if err := c.instant(amount, s.right.Pos, "a spike's effect"); err != nil {
			return err
		}
		l.private = append(l.private, addition{to: s.to, amount: c.assign(s.statement, g.Const(0), amount)})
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
