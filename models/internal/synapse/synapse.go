// Package synapse finds the cheapest way to run what a projection's checked lines and sums say.
//
// An expression splits into what belongs to the source, to the target and to the synapse alone. Lines become
// rules, which Go runs for the synapses that a spike reaches. Linear equations become their exact solutions.
package synapse

import (
	"linger/internal/expr"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A Link builds the parts of an ir.Link.
type Link struct {
	model *ir.Model
	out   *ir.Link
	g     *sym.Graph
	group func() *ir.Group

	decays []decay
}

// New starts on a link of a model. group gives the link its Variables, if it has none yet.
func New(model *ir.Model, out *ir.Link, group func() *ir.Group) *Link {
	return &Link{model: model, out: out, g: model.Plan.Graph, group: group}
}

// An Expression gives its node, if it is told what its slots stand for.
type Expression func(read func(ir.Ref) *sym.Node) *sym.Node

// A Line assigns a variable of the synapse, or adds to one of its target.
type Line struct {
	To    *ir.Variable
	Right Expression
	// Assign returns what the line makes of the old value.
	Assign func(old, right *sym.Node) *sym.Node
}

// A Lowerer turns an expression of one end into a node.
type Lowerer func(*expr.Node) *sym.Node
