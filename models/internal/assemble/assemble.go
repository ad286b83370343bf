// Package assemble makes the programs that start a trial, step it and keep its state in order.
//
// It is the second half of package check, and takes equations in which that has found no mistake.
package assemble

import (
	"linger/internal/method"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// A Model is the checked equations of an ir.Model that has no programs yet.
type Model struct {
	Out *ir.Model
	// Method is nil, and Tolerance is not, if Out is Adaptive.
	Method    method.Method[*sym.Node]
	Tolerance *sym.Node
	Groups    []*Group
	Past      *past.Builder
	// Readouts has those of the linear records that have one.
	Readouts map[*ir.Linear]*sym.Node
}

// A Group is the equations of a trial, or of each unit of a population.
type Group struct {
	Out   *ir.Group
	State []*Variable
	// Awake is the condition that a unit is not refractory.
	Awake *sym.Node
	// Threshold is the spike condition, and Intensity the Poisson rate. Either may be nil.
	Threshold, Intensity *sym.Node
}

// A Variable is a state variable.
type Variable struct {
	Group   *Group
	Out     *ir.Variable
	Initial *sym.Node
	Rate    *sym.Node // its derivative, with the noise in it, or nil
	Held    bool
	Clamps  []Clamp
	Private []Input
}

// A Clamp holds a variable at a value while a condition holds.
type Clamp struct{ When, Value *sym.Node }

// An Input is the Events of private Poisson trains in a step, each of which adds an Amount.
type Input struct{ Amount, Events *sym.Node }

// A builder is one call of Programs under way.
type builder struct {
	Model
	g    *sym.Graph
	plan *machine.Plan
}

// Programs gives a model its programs.
func Programs(m Model) {
	b := &builder{Model: m, g: m.Out.Plan.Graph, plan: m.Out.Plan}
	s := b.system()
	b.buildStart()
	if b.Out.Adaptive != nil {
		b.buildAdaptive(s)
	} else {
		b.buildStep(s)
	}
	b.buildClamp(s)
	b.buildTidy()
	for _, gr := range b.Groups {
		b.buildFlush(gr)
	}
	for _, r := range b.Out.Records {
		if r.Linear != nil {
			b.buildLinear(s, r.Linear)
		}
	}
}

// state lists the variables of all groups.
func (b *builder) state() []*Variable {
	var all []*Variable
	for _, gr := range b.Groups {
		all = append(all, gr.State...)
	}
	return all
}

// leaf returns a new leaf that has a value for each unit of a group.
func (b *builder) leaf(gr *Group, name string) *sym.Node {
	if gr.Out.Name != "" {
		name = gr.Out.Name + "." + name
	}
	return b.plan.Leaf(name, gr.Out.Domain, sym.Step)
}
