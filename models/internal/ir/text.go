package ir

import (
	"fmt"
	"slices"
	"strings"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/models/internal/machine"
)

// A printer writes a model line by line.
type printer struct {
	strings.Builder
	model *Model
}

// String describes the model, with each of its programs as the rewrites left it.
func (m *Model) String() string {
	p := printer{model: m}
	for _, v := range m.Values {
		p.line("value %s%s%s", withUnit(v.Name, v.Unit.String()), flag(!v.Read, "unread"), flag(v.Shapes, "shapes"))
	}
	p.setting("dt", m.Dt)
	p.setting("duration", m.Duration)
	for _, g := range m.Groups {
		p.group(g)
	}
	for _, l := range m.Links {
		p.link(l)
	}
	for _, e := range m.Events {
		p.event(e)
	}
	for _, w := range m.Windows {
		p.line("window of %s", w.What)
		p.setting("  start", w.Starts...)
		p.setting("  duration", w.Durations...)
		p.setting("  stop", w.Stop)
		p.setting("  count", w.Count)
		p.setting("  amplitude", w.Amplitudes...)
	}
	p.program("start", m.Programs.Start)
	p.program("step", m.Programs.Step)
	p.program("clamp", m.Programs.Clamp)
	p.program("until", m.Programs.Until)
	for _, r := range m.Records {
		p.record(r)
	}
	return p.String()
}

func flag(set bool, name string) string {
	if set {
		return ", " + name
	}
	return ""
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func (p *printer) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// setting writes the expressions that are there, if any.
func (p *printer) setting(name string, list ...*expr.Node) {
	list = slices.DeleteFunc(slices.Clone(list), func(n *expr.Node) bool { return n == nil })
	if len(list) > 0 {
		p.line("%s %s", name, strings.Trim(fmt.Sprint(list), "[]"))
	}
}

func (p *printer) block(title, text string) {
	p.line("%s", title)
	margin := title[:len(title)-len(strings.TrimLeft(title, " "))]
	for line := range strings.Lines(text) {
		p.WriteString(margin + "  " + line)
	}
}

func (p *printer) program(title string, id machine.ProgramID) {
	if id != NoProgram {
		p.block(title, p.model.Plan.ProgramText(id))
	}
}

func (p *printer) group(g *Group) {
	switch {
	case g.Name == "":
		p.line("top level")
	case g.Link != nil:
		p.line("synapses of %s", g.Name)
	default:
		p.line("population %s", g.Name)
	}
	p.setting("  size", g.Size)
	p.setting("  silenced", g.Silenced...)
	for _, v := range g.State {
		p.line("  state %s%s%s", withUnit(v.Short, v.Unit.String()), flag(!v.Moves, "still"), flag(len(v.Clamped) > 0, "clamped"))
	}
	for _, v := range g.Noise {
		p.line("  noise %s", v.Short)
	}
	if g.Firing != nil {
		p.firing(g.Firing)
	}
}

func (p *printer) firing(f *Firing) {
	switch {
	case f.Threshold != nil:
		p.line("  fires at a threshold")
		p.setting("  refractory", f.Threshold.Refractory)
	case f.Poisson != nil:
		p.line("  fires at random")
	case f.Train != nil:
		p.setting("  fires at", f.Train.At...)
		p.setting("  count", f.Train.Count)
	default:
		p.line("  fires by table %s", f.Table.Table.Name.Text)
	}
	p.action("  reset", f.Reset)
	p.program("  flush", f.Flush)
}

func names(variables []*Variable) string {
	var all []string
	for _, v := range variables {
		all = append(all, v.Name)
	}
	return fmt.Sprint(all)
}

func (p *printer) link(l *Link) {
	if l.From == nil {
		p.line("private trains %s onto %s", l.Name.Text, l.To.Name)
		return
	}
	c := l.Connect
	p.line("link %s from %s to %s%s%s%s", l.Name.Text, l.From.Name, l.To.Name,
		flag(c.OneToOne, "one to one"), flag(c.NoSelf, "no self"), flag(c.Symmetric, "symmetric"))
	p.setting("  probability", c.Probability)
	p.setting("  in_degree", c.InDegree)
	if c.Table != nil {
		p.line("  table %s", c.Table.Name.Text)
	}
	p.setting("  stored weight", l.Stored)
	p.setting("  delay", l.Delay)
	if l.SentCount > 0 {
		p.block("  sends", p.model.Plan.GatherText(l.Sent))
	}
	for _, a := range l.Additions {
		p.line("  adds to %s%s", a.To.Name, flag(a.Weighted, "weighted"))
	}
	for _, s := range l.Settled {
		p.setting("  settles "+s.Name, s.Formula)
	}
	p.rule("on_spike", l.OnSpike)
	p.rule("on_post", l.OnPost)
	if l.Variables != nil && l.Variables.Lazy != nil {
		p.rule("catching up", l.Variables.Lazy.CatchUp)
	}
}

func (p *printer) rule(title string, r *Rule) {
	if r == nil {
		return
	}
	var sets []string
	for _, leaf := range r.Sets {
		sets = append(sets, leaf.Name)
	}
	p.block(fmt.Sprintf("  %s sets %v and adds to %s", title, sets, names(r.Targets)), r.Action.Text(p.model.Plan))
}

func (p *printer) record(r *Record) {
	p.line("record %s of %s %v%s", r.Name.Text, r.Kind, table.Names(r.Fields), flag(r.AtEnd, "at the end"))
	p.setting("  every", r.Every)
	p.setting("  at", r.At...)
	p.program("  observe", r.Observe)
	if r.Linear != nil {
		p.program("  tangent", r.Linear.Tangent)
	}
}
