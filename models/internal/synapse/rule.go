package synapse

import (
	"maps"
	"slices"

	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A ruleBuilder follows some lines for one synapse. Each column of the synapses, and each value
// of the source, is brought by a leaf that stands in for it.
type ruleBuilder struct {
	link *Link
	g    *sym.Graph
	step *sym.Node // the number of the step at whose start it acts
	// present says that it reads the source as it is now, and not as it was at a spike.
	present bool

	rule    *ir.Rule
	calls   *action.Builder // takes its sums, and makes its draws
	feeds   []*sym.Node     // the leaves of rule.Feeds
	stored  *sym.Node       // the leaf of the stored weight
	sources []*sym.Node
	sent    []*sym.Node // their leaves

	own     assignments // the synapse's variables so far
	targets []*ir.Variable
	changes map[*ir.Variable]*sym.Node
	seen    assignments // the targets with their changes so far
}

func (l *Link) newRule(step *sym.Node, present bool) *ruleBuilder {
	return &ruleBuilder{
		link: l, g: l.g, step: step, present: present, rule: &ir.Rule{},
		calls: action.NewBuilder(l.model.Plan, l.out.To.Domain, func(*sym.Node) bool { return false }),
		own:   assignments{}, changes: map[*ir.Variable]*sym.Node{}, seen: assignments{},
	}
}

// OnSpike returns the rule of lines that read the source as it was at its spike.
func (l *Link) OnSpike(lines []Line) *ir.Rule {
	rule := l.followAll(lines, false).finish()
	rule.Action.FetchAhead(l.model.Plan, len(rule.Feeds))
	return rule
}

// Event returns the rule of lines that read the source as it is.
func (l *Link) Event(lines []Line) *ir.Rule { return l.followAll(lines, true).finish() }

// OnPost is Event, and reports whether the rule may wait. unseen says that only spikes and records look at the synapses.
func (l *Link) OnPost(lines []Line, unseen bool) (rule *ir.Rule, mayWait bool) {
	b := l.followAll(lines, true)
	mayWait = unseen && b.feedMoment()
	return b.finish(), mayWait
}

// Show returns the rule that gives some values between two steps.
func (l *Link) Show(values []Expression) *ir.Rule {
	b := l.newRule(l.model.Clock.Step, true)
	var shown []*sym.Node
	for _, value := range values {
		shown = append(shown, value(b.read))
	}
	return b.finish(shown...)
}

// followAll returns a builder that has followed some lines at the end of a step.
func (l *Link) followAll(lines []Line, present bool) *ruleBuilder {
	b := l.newRule(l.g.Add(l.model.Clock.Step, l.g.Const(1)), present)
	if slices.ContainsFunc(lines, func(s Line) bool { return l.decayOf(s.To.Leaf) >= 0 }) {
		b.catchUp()
	}
	for _, s := range lines {
		b.follow(s, b.calls.Read(s.Right(b.read)))
	}
	return b
}

func (b *ruleBuilder) follow(s Line, right *sym.Node) {
	to := s.To
	if to.Domain != b.link.out.To.Domain {
		b.set(to.Leaf, s.Assign(b.variable(to.Leaf), right))
		return
	}
	if b.changes[to] == nil {
		b.targets = append(b.targets, to)
		b.changes[to] = b.g.Const(0)
	}
	b.changes[to] = s.Assign(b.changes[to], right)
	b.seen[to.Leaf] = b.g.Add(to.Leaf, b.changes[to])
}

func (b *ruleBuilder) set(column, value *sym.Node) {
	if !slices.Contains(b.rule.Sets, column) {
		b.rule.Sets = append(b.rule.Sets, column)
	}
	b.own[column] = value
}

// catchUp stores the present value of each variable that is advanced only at events, since they share one time.
func (b *ruleBuilder) catchUp() {
	for _, d := range b.link.decays {
		b.set(d.variable, b.variable(d.variable))
	}
	b.set(b.link.lazy().Last, b.step)
}

// feed returns the leaf that brings a column to the synapse.
func (b *ruleBuilder) feed(column *sym.Node, side ir.Side) *sym.Node {
	feed := ir.Feed{Column: column, Side: side}
	if k := slices.Index(b.rule.Feeds, feed); k >= 0 {
		return b.feeds[k]
	}
	b.rule.Feeds = append(b.rule.Feeds, feed)
	b.feeds = append(b.feeds, b.g.Leaf(column.Name, sym.Synapse, sym.Step))
	return b.feeds[len(b.feeds)-1]
}

// fromSource returns the leaf that brings a value of the source to the synapse.
func (b *ruleBuilder) fromSource(n *sym.Node) *sym.Node {
	if b.present && n.Op == sym.Leaf && n.Domain != sym.Trial {
		return b.feed(n, ir.Pre)
	}
	if k := slices.Index(b.sources, n); k >= 0 {
		return b.sent[k]
	}
	b.sources = append(b.sources, n)
	b.sent = append(b.sent, b.g.Leaf("pre:"+n.Brief(1), sym.Synapse, sym.Step))
	return b.sent[len(b.sent)-1]
}

// variable returns the value so far of one of the synapse's columns.
func (b *ruleBuilder) variable(column *sym.Node) *sym.Node {
	if value := b.own[column]; value != nil {
		return value
	}
	l := b.link
	k := l.decayOf(column)
	if k < 0 {
		return b.feed(column, ir.Synapse)
	}
	advanced, standIns := l.advanced(l.decays[k], b.step), map[*sym.Node]*sym.Node{}
	sym.Walk(func(n *sym.Node) {
		switch {
		case n.Op == sym.Leaf && n.Domain == column.Domain:
			standIns[n] = b.feed(n, ir.Synapse)
		case n.Op == sym.Cross && sym.Way(n.Name) == sym.FromSource:
			standIns[n] = b.feed(n.Args[0], ir.Pre)
		case n.Op == sym.Cross:
			standIns[n] = n.Args[0]
		}
	}, advanced)
	return b.g.Substitute(standIns)(advanced)
}

func (b *ruleBuilder) read(r ir.Ref) *sym.Node {
	if r.Node != nil && r.Node.Any((*sym.Node).NeedsAllLanes) { // only an event's lines may
		r.Node = b.calls.Take(r.Node)
	}
	switch {
	case r.Role == ir.Weight:
		if b.stored == nil {
			b.stored = b.g.Leaf("weight", sym.Synapse, sym.Step)
		}
		return b.g.Mul(b.fromSource(b.link.out.Scale), b.stored)
	case r.Side == ir.Synapse:
		return b.variable(r.Node)
	case r.Side == ir.Pre:
		return b.fromSource(r.Node)
	}
	return b.seen.apply(b.g, r.Node)
}

// feedMoment lets feeds bring whatever changes at each step, so that the rule can run later. It reports whether that is possible.
func (b *ruleBuilder) feedMoment() bool {
	l := b.link
	if len(b.targets)+len(b.sources) > 0 || b.calls.Calls() {
		return false
	}
	withPending, standIns := l.withPending(), map[*sym.Node]*sym.Node{}
	for _, column := range b.rule.Sets {
		b.own[column] = withPending(b.own[column])
		sym.Walk(func(n *sym.Node) {
			if n.Op == sym.Leaf && n.Level == sym.Step && n.Domain != sym.Synapse && !l.keeps(n) {
				standIns[n] = b.feed(n, ir.Post)
			}
		}, b.own[column])
	}
	fed := b.g.Substitute(standIns)
	for _, column := range b.rule.Sets {
		b.own[column] = fed(b.own[column])
	}
	return true
}

// finish returns the rule, which also gives some values to be shown.
func (b *ruleBuilder) finish(shown ...*sym.Node) *ir.Rule {
	l, r := b.link, b.rule
	var outputs []*sym.Node
	for _, column := range r.Sets {
		outputs = append(outputs, b.own[column])
	}
	for _, v := range b.targets {
		outputs = append(outputs, b.changes[v])
		r.Targets = append(r.Targets, v)
	}
	outputs = append(outputs, shown...)
	r.ReadsChanges = slices.ContainsFunc(b.targets, func(v *ir.Variable) bool { return sym.Reads(v.Leaf, outputs...) || b.calls.Reads(v.Leaf) })
	given := slices.Clone(b.feeds)
	if b.stored != nil {
		r.Weighted = true
		given = append(given, b.stored)
	}
	r.Action = b.calls.FinishGiven(append(given, b.sent...), outputs, l.withPending())
	r.Sources = len(b.sources)
	if r.Sources > 0 {
		r.Source = l.model.Plan.Gather(l.out.From.Domain, nil, b.sources)
	}
	return r
}

// withPending returns a function that makes an expression see the input that has arrived for the target's held variables.
func (l *Link) withPending() func(*sym.Node) *sym.Node {
	g, to := l.g, l.out.To
	seen := map[*sym.Node]*sym.Node{}
	for _, v := range to.State {
		if v.Pending != nil {
			seen[v.Leaf] = g.Given(g.Select(g.LessEq(to.Firing.Threshold.Gate, l.model.Clock.Step), g.Add(v.Leaf, v.Pending), v.Leaf))
		}
	}
	return g.Substitute(seen)
}

// assignments has the value that some lines have given each leaf so far.
type assignments map[*sym.Node]*sym.Node

// apply returns n as it is after the assignments.
func (a assignments) apply(g *sym.Graph, n *sym.Node) *sym.Node {
	by := make(map[*sym.Node]*sym.Node, len(a))
	maps.Copy(by, a)
	return g.Substitute(by)(n)
}
