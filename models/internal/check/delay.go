package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/past"
	"linger/models/internal/sym"
	"linger/models/internal/synapse"
)

func (c *checker) declareDelays() {
	clock := c.out.Clock
	c.past = past.NewBuilder(c.plan, past.Clock{Start: clock.Start, End: clock.End, Dt: clock.Dt}, len(c.links))
}

// earlier checks x(t - D). present is x, as it is read in this place.
func (p place) earlier(v *variable, present *expr.Node, call *expr.Syntax, sc *expr.Scope) (*expr.Node, error) {
	c := p.c
	if p.mode != dynamic {
		return nil, diag.Errorf(call.Pos, "this is evaluated once, so it cannot read %s at an earlier time", call.Name)
	}
	if v.group.link != nil {
		return nil, diag.Errorf(call.Pos, "a synapse's variables have no history, so %s cannot be read at an earlier time", call.Name)
	}
	delay, side, err := p.delayOf(call, sc)
	if err != nil {
		return nil, err
	}
	ref := c.out.Refs[present.Slot]
	domain := max(v.node.Domain, delay.Domain)
	apart := min(v.node.Domain, delay.Domain) != sym.Trial && v.node.Domain != delay.Domain
	side |= ref.Side
	if apart || side == ir.Pre|ir.Post {
		return nil, diag.Errorf(call.Pos, "%s and its delay belong to different units", call.Name).Hint("for a delay of each synapse, give the projection the key delay")
	}
	node := c.past.Read(v.fullName(), v.node, c.delayOfUnits(delay, domain), domain, call.Pos)
	if ref.Node.Domain != sym.Trial {
		node = c.g.Lift(node, ref.Node.Domain)
	}
	n := c.reference(ir.Ref{Node: node, Side: side}, call.String(), v.unit)
	n.Declared = v.name.Pos
	return n, nil
}

// delayOf returns the D of x(t - D), and the ends of a synapse that it reads.
func (p place) delayOf(call *expr.Syntax, sc *expr.Scope) (*sym.Node, ir.Side, error) {
	misused := diag.Errorf(call.Pos, "%s is a variable, not a function", call.Name).
		Hint("for its value a while ago write %s(t - D), and for a product %[1]s*(...)", call.Name)
	if len(call.Args) != 1 {
		return nil, 0, misused
	}
	time, err := sc.Node(call.Args[0])
	if err != nil {
		return nil, 0, err
	}
	var side ir.Side
	if p.link != nil {
		if err := p.link.ownUnits(time); err != nil {
			return nil, 0, err
		}
		side = p.link.build.Sides(time)
	}
	if side&ir.Synapse != 0 {
		return nil, 0, diag.Errorf(call.Pos, "this delay differs between synapses").Hint("give the projection the key delay")
	}
	delay := p.c.past.Lag(p.lower(time))
	switch {
	case delay == nil || time.Kind == table.Text || !time.Unit.Matches(unit.Second):
		return nil, 0, misused
	case delay.Level > sym.Fixed || delay.Any(action.IsDraw):
		return nil, 0, diag.Errorf(call.Pos, "the delay of %s changes with time, but a delay must be constant within a trial", call.Name).
			Hint("make it of constants, and of parameters that no timed perturbation changes")
	}
	return delay, side, nil
}

// delayOfUnits returns a delay. If it is one for a population, whose history is large, each of its swept values gets its own estimate of memory.
func (c *checker) delayOfUnits(delay *sym.Node, domain sym.Domain) *sym.Node {
	for _, v := range c.values {
		if domain != sym.Trial && !v.out.PerTrial && sym.Reads(v.out.Leaf, delay) {
			v.out.Shapes = true
		}
	}
	return delay
}

// checkDelay checks a link's delay, which is exact for its sums, and rounded to steps for its spikes.
func (l *link) checkDelay(sc *expr.Scope) (err error) {
	src, out := l.spec.Delay, l.out
	if !src.Given() {
		return nil
	}
	n, err := sc.CheckAs(src, unit.Second, "delay")
	if err == nil {
		err = l.ownUnits(n)
	}
	if err != nil {
		return err
	}
	hasSums := len(l.spec.Sum) > 0
	out.SumsApart = hasSums && !l.build.OfSource(n)
	if hasSums && !out.SumsApart {
		out.SumsDelay = l.at(frozen).lower(n)
		l.c.plan.Need(out.SumsDelay)
	}
	if out.SumsDelay == nil || len(l.spec.OnSpike) > 0 {
		out.Delay = n
	}
	return l.pinWiring(n, "delay", out.Delay != nil)
}

// delayed returns a summand in which the source's variables are those of the link's delay ago.
func (l *link) delayed(n *expr.Node) *expr.Node {
	c, out := l.c, l.out
	if !out.SumsApart && out.SumsDelay == nil {
		return n
	}
	own := *n
	own.Args = slices.Clone(n.Args)
	for k, arg := range n.Args {
		own.Args[k] = l.delayed(arg)
	}
	if n.Op != expr.Var || c.out.Refs[n.Slot].Side != ir.Pre || c.out.Refs[n.Slot].Node == out.Scale {
		return &own
	}
	r, name := c.out.Refs[n.Slot], l.from.qualify(n.Name)
	if out.SumsApart {
		r.Node = c.past.Sent(name, r.Node, out.From.Domain)
	} else {
		domain := max(r.Node.Domain, out.SumsDelay.Domain)
		r.Node = c.past.Read(name, r.Node, c.delayOfUnits(out.SumsDelay, domain), domain, l.spec.Delay.Pos)
	}
	own.Slot = c.reference(r, n.Name, n.Unit).Slot
	return &own
}

// delayedSum sums a term that may have passed through delayed.
func (l *link) delayedSum(p place, t synapse.Term, pos diag.Pos) (*sym.Node, error) {
	out := l.out
	if !out.SumsApart {
		sum, each := l.build.Sum(t, l.from.output(t.Source), p.expression)
		if each != nil {
			l.watched = append(l.watched, each)
		}
		return sum, nil
	}
	if t.Own != nil {
		return nil, diag.Errorf(pos, "where delays differ, a sum must be made of products of a fixed weight, something of the source and something of the target").
			Hint("expand it: sin(pre.x - x) is sin(pre.x)*cos(x) - cos(pre.x)*sin(x)")
	}
	heard := l.from.output(l.c.g.Const(1))
	route := past.Route{Pos: l.spec.Delay.Pos, Link: out.Number, Weighted: t.Weighted, From: out.From.Domain, To: out.To.Domain, Heard: heard}
	if sum := l.c.past.Sum(route, t.Source); sum != nil {
		return sum, nil
	}
	return nil, diag.Errorf(pos, "where delays differ, a function in a sum cannot take both the source's variables and others that change").
		Hint("name that function in the source's equations, so that it is delayed as a whole")
}

// checkDelays refuses what cannot go with delays, and an initial value that reads t without them.
func (c *checker) checkDelays() {
	taps := c.past.Delays.Taps
	if len(taps) == 0 {
		for _, pos := range c.initialTimes {
			c.errs.Add(readsTimeOnce(pos))
		}
		return
	}
	c.out.Delays = c.past.Delays
	if !c.simulated() {
		c.errs.Addf(taps[0].Pos, "a delay needs time to pass, so the experiment needs a duration")
	}
	for _, h := range c.past.Delays.Histories {
		c.errs.Add(c.noiseless(h.Value, h.Taps[0].Pos, "a delay"))
	}
	for _, r := range c.records {
		if r.out.Needs.Linear {
			_ = c.errs.Addf(r.spec.Name.Pos, "table %s needs the Jacobian of the state, but the future of a model with delays depends on its past too", r.spec.Name.Text).
				Note("there is a delay at %s", taps[0].Pos)
		}
	}
}

func readsTimeOnce(pos diag.Pos) error {
	return diag.Errorf(pos, "this is evaluated once, so it cannot read t").Hint("a stimulus of kind expression may")
}
