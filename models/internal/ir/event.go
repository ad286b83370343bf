package ir

import (
	"fmt"

	"linger/internal/expr"
	"linger/models/internal/action"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// An Event runs lines for the lanes of a domain, when a condition becomes true or on a clock.
type Event struct {
	Name   string // scale, or E.scale
	Domain sym.Domain
	// The lines are an Action, or else a Rule for the synapses of Link.
	Action *action.Action
	Rule   *Rule
	Link   *Link

	// Test emits the lanes in which the condition holds. It is NoProgram for an event on a clock.
	Test  machine.ProgramID
	Stuck Notice
	// Holds is the condition. Under an adaptive method, the leaf Due is set where it has become true.
	Holds, Due *sym.Node

	// Period is the value of Every, for each trial or for each lane. Both are nil for an event with a condition.
	Every  *expr.Node
	Period *sym.Node
}

// Draws reports whether its lines draw.
func (e *Event) Draws() bool {
	if e.Rule != nil {
		return e.Rule.Action.Draws()
	}
	return e.Action.Draws()
}

// A Train is the spikes of each unit, which Go lists before a trial starts.
type Train struct {
	Stream uint64     // of its draws
	Count  *expr.Node // nil if each of At is one spike
	At     []*expr.Node
}

func (p *printer) event(e *Event) {
	p.line("event %s", e.Name)
	p.setting("  every", e.Every)
	p.program("  when", e.Test)
	p.action("  do", e.Action)
	p.rule("do", e.Rule)
}

func (p *printer) action(title string, a *action.Action) {
	if a == nil {
		return
	}
	var sets []string
	for _, leaf := range a.Sets {
		sets = append(sets, leaf.Name)
	}
	p.block(fmt.Sprint(title, " of ", sets), a.Text(p.model.Plan))
}
