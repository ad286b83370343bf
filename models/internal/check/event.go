package check

import (
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A script is the lines of a reset or an event, as far as they have been checked.
type script struct {
	at      place
	name    string // "reset", or "event NAME"
	builder *action.Builder
	lines   map[*variable]int // how many have assigned each
	// acts is the condition on which a line changes a variable that is held.
	acts *sym.Node
}

func (p place) script(name string) *script {
	builder := action.NewBuilder(p.c.plan, p.group.out.Domain, p.c.isSum)
	return &script{at: p, name: name, builder: builder, lines: map[*variable]int{}}
}

// isSum reports whether n is the value of a variable that projections sum into.
func (c *checker) isSum(n *sym.Node) bool {
	return slices.ContainsFunc(c.groups, func(gr *group) bool {
		return slices.ContainsFunc(gr.vars, func(v *variable) bool { return v.node == n && len(v.sums) > 0 })
	})
}

// addAll collects the mistakes in some lines, and reports whether there were none.
func (s *script) addAll(lines []spec.Expr) bool {
	right := true
	for _, line := range lines {
		right = !s.at.c.errs.Add(s.add(line)) && right
	}
	return right
}

func (s *script) add(line spec.Expr) error {
	c := s.at.c
	statement, err := parseAssignment(line)
	if err != nil {
		return err
	}
	v, err := s.target(statement.Name)
	if err != nil {
		return err
	}
	if err := v.resolve(statement.Name.Pos); err != nil {
		return err
	}
	at := s.at.drawing(action.Seed, s.name, v.fullName(), strconv.Itoa(s.lines[v]))
	s.lines[v]++
	right, err := at.compileQuiet(statement.Right, operandUnit(statement, v.unit), "what "+s.name+" assigns to "+v.name.Text)
	if err != nil {
		return err
	}
	if right.Any(func(n *sym.Node) bool { return n.Op == sym.Reduce && n.Any(action.IsDraw) }) {
		return diag.Errorf(statement.Right.Pos, "a sum or a mean is taken before the lines run, so it cannot draw")
	}
	value := c.assign(statement, v.node, right)
	if v.held && s.acts != nil {
		value = c.g.Select(s.acts, value, v.node)
	}
	s.builder.Assign(v.node, value)
	return nil
}

// target finds the variable that a line assigns.
func (s *script) target(name spec.Name) (*variable, error) {
	gr := s.at.group
	v, err := gr.own(name, state)
	if err == nil {
		return v, nil
	}
	if other, _ := s.at.c.variable(name, state); other != nil && other.group != gr {
		return nil, diag.Errorf(name.Pos, "%s belongs to %s, and these lines can assign only the state of %s", name.Text, other.group, gr).
			Hint("give %s an event of its own", other.group)
	}
	return nil, err
}

// changes reports whether n reads any of the leaves that some lines assign.
func changes(sets []*sym.Node, n *sym.Node) bool {
	return slices.ContainsFunc(sets, func(leaf *sym.Node) bool { return sym.Reads(leaf, n) })
}

func (c *checker) checkEvents() {
	for _, gr := range c.groups {
		for k := 0; gr.link == nil && k < len(gr.events); k++ {
			c.errs.Add(gr.at(dynamic).checkEvent(gr.events[k]))
		}
	}
	for _, l := range c.links {
		c.out.Events = append(c.out.Events, l.events...)
	}
}

// checkEvent adds an event of the place's group to the model.
func (p place) checkEvent(e spec.Event) error {
	c, gr := p.c, p.group
	out := &ir.Event{Name: gr.qualify(e.Name.Text), Domain: gr.out.Domain, Test: ir.NoProgram, Stuck: ir.NoNotice}
	s := p.script("event " + e.Name.Text)
	if gr.refractory() {
		s.acts = c.g.LessEq(gr.out.Firing.Threshold.Gate, c.g.Add(c.out.Clock.Step, c.g.Const(1)))
	}
	if gr.refractory() && c.adapts() {
		s.acts = gr.awake()
	}
	if !s.addAll(e.Do) {
		return diag.ErrReported
	}
	out.Action = s.builder.Finish()
	c.out.Events = append(c.out.Events, out)
	if e.Every.Given() {
		return p.checkPeriod(e.Every, out)
	}
	_, err := p.checkCondition(e.When, out, out.Action.Sets)
	return err
}

// A linkEvent is an event of a projection. Its rule waits until it is known which variables are advanced at events.
type linkEvent struct {
	out   *ir.Event
	lines []line
}

func (l *link) checkEvents(p place) ([]linkEvent, error) {
	var all []linkEvent
	for _, e := range l.spec.Events {
		out := &ir.Event{Name: l.own.qualify(e.Name.Text), Domain: l.own.out.Domain, Link: l.out, Test: ir.NoProgram, Stuck: ir.NoNotice}
		lines, err := l.checkLines(p, "event "+e.Name.Text, e.Do)
		if err == nil {
			err = l.checkEvent(p, e, out, lines)
		}
		if err != nil {
			return nil, err
		}
		l.events = append(l.events, out)
		all = append(all, linkEvent{out, lines})
	}
	return all, nil
}

func (l *link) checkEvent(p place, e spec.Event, out *ir.Event, lines []line) error {
	var sets []*sym.Node
	for _, s := range lines {
		if s.to.group != l.own {
			return diag.Errorf(s.statement.Name.Pos, "an event of a projection can change only the synapse").Hint("give %s an event of its own", l.to)
		}
		if err := l.c.noiseless(s.at.lowerWith(s.right, l.changing), s.right.Pos, "an event"); err != nil {
			return err
		}
		sets = append(sets, s.to.node)
	}
	if e.Every.Given() {
		return l.c.top().at(frozen).checkPeriod(e.Every, out)
	}
	p.eachSynapse = true
	holds, err := p.checkCondition(e.When, out, sets)
	l.watched = append(l.watched, holds)
	return err
}

func (p place) checkPeriod(every spec.Expr, out *ir.Event) (err error) {
	p.mode = frozen
	if out.Period, out.Every, err = p.compile(every); err != nil {
		return err
	}
	if err := out.Every.Fits(unit.Second, "every"); err != nil {
		return err
	}
	p.c.plan.Need(out.Period)
	return p.c.pin(out.Every, "the period of event "+out.Name, false)
}

// checkCondition checks the when of an event whose lines assign some leaves, and returns it.
func (p place) checkCondition(when spec.Expr, out *ir.Event, sets []*sym.Node) (*sym.Node, error) {
	c := p.c
	holds, formula, err := p.compile(when)
	if err != nil {
		return nil, err
	}
	if formula.Kind != table.Bool {
		return nil, diag.Errorf(when.Pos, "when must be a condition, such as x > 1").Hint("for one moment write t >= 2 s, and for a clock every: 2 s")
	}
	out.Holds = holds
	out.Test = c.plan.Program(nil, machine.Emit{Domain: out.Domain, When: holds})
	if changes(sets, holds) {
		out.Stuck = c.notice("the lines of event %s left its condition true, so it could not happen again until that had been false", out.Name)
	}
	return holds, c.noiseless(holds, when.Pos, "when")
}
