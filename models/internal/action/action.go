// Package action runs lines of assignments for a few lanes of a domain, such as the units that fired.
//
// The lines become one gather. What a gather cannot compute is given to it: sums over units are taken before
// the lines run, and each draw and each look-up in a table is made by Go, from a gather of its arguments.
// So a draw is made only for the lanes that need it, and may read what the lines before it have drawn.
package action

import (
	"maps"
	"slices"

	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// Seed is what the draws in lines must be lowered with. They follow the trial's seed, and differ at each occurrence.
const Seed = "occurrence"

// IsDraw reports whether n is a draw of some lines.
func IsDraw(n *sym.Node) bool { return n.Op == sym.Draw && n.Name == Seed }

// An Action is compiled lines. It never changes.
type Action struct {
	Domain sym.Domain
	// Sets are the leaves that the lines assign, in the order of their first assignments.
	Sets []*sym.Node

	before  []machine.ProgramID // one or none
	calls   []call
	results machine.GatherID
}

// A call is a draw or a look-up. Its arguments are given the results of the calls before it.
type call struct {
	node      *sym.Node
	arguments machine.GatherID
}

// Draws reports whether the lines draw, so that their occurrences must be counted.
func (a *Action) Draws() bool {
	return slices.ContainsFunc(a.calls, func(c call) bool { return IsDraw(c.node) })
}

// Text writes the action's programs in the order in which they run.
func (a *Action) Text(plan *machine.Plan) string {
	text := ""
	for _, id := range a.before {
		text += plan.ProgramText(id)
	}
	for _, c := range a.calls {
		text += "arguments of " + c.node.Call.Name + "\n" + plan.GatherText(c.arguments)
	}
	return text + plan.GatherText(a.results)
}

// A Builder follows lines one by one.
type Builder struct {
	plan   *machine.Plan
	action Action
	isSum  func(*sym.Node) bool

	values map[*sym.Node]*sym.Node // of the leaves that have been assigned
	sums   []machine.Store
	given  []*sym.Node // a leaf for each call
}

// NewBuilder starts an action. isSum names what is taken before the lines run, besides the sums over units and synapses themselves.
func NewBuilder(plan *machine.Plan, domain sym.Domain, isSum func(*sym.Node) bool) *Builder {
	return &Builder{plan: plan, action: Action{Domain: domain}, isSum: isSum, values: map[*sym.Node]*sym.Node{}}
}

// Assign adds a line.
func (b *Builder) Assign(leaf, value *sym.Node) {
	b.values[leaf] = b.Read(value)
	if !slices.Contains(b.action.Sets, leaf) {
		b.action.Sets = append(b.action.Sets, leaf)
	}
}

// Read returns n as it is after the lines so far.
func (b *Builder) Read(n *sym.Node) *sym.Node {
	by := maps.Clone(b.values)
	present := b.plan.Graph.Substitute(by)
	seen := map[*sym.Node]bool{}
	var visit func(m *sym.Node)
	visit = func(m *sym.Node) {
		if seen[m] {
			return
		}
		seen[m] = true
		if b.isTaken(m) {
			by[m] = b.take(m)
			return
		}
		for _, arg := range m.Args {
			visit(arg)
		}
		if IsDraw(m) || m.Op == sym.Func && present(m).Level == sym.Step {
			by[m] = b.call(present(m))
		}
	}
	visit(n)
	return present(n)
}

func (b *Builder) isTaken(n *sym.Node) bool {
	needsAllLanes := n.Barrier() && n.Op != sym.Func && !IsDraw(n)
	return n.Level == sym.Step && (needsAllLanes || b.isSum(n))
}

// take returns the leaf that keeps a value from before the lines.
func (b *Builder) take(n *sym.Node) *sym.Node {
	if k := slices.IndexFunc(b.sums, func(s machine.Store) bool { return s.Value == n }); k >= 0 {
		return b.sums[k].To
	}
	leaf := b.plan.Leaf("taken", n.Domain, sym.Step)
	b.sums = append(b.sums, machine.Store{To: leaf, Value: n})
	return leaf
}

// call returns the leaf that brings the result of a draw or a look-up.
func (b *Builder) call(n *sym.Node) *sym.Node {
	args := slices.Clone(n.Args)
	for k, arg := range args {
		if arg.Op == sym.Lift { // which would take a column
			args[k] = arg.Args[0]
		}
	}
	b.action.calls = append(b.action.calls, call{n, b.gather(args)})
	leaf := b.plan.Graph.Leaf(n.Call.Name, b.action.Domain, sym.Step)
	b.given = append(b.given, leaf)
	return leaf
}

func (b *Builder) gather(outputs []*sym.Node) machine.GatherID {
	return b.plan.Gather(b.action.Domain, slices.Clone(b.given), outputs)
}

// Finish returns the action, which also computes some extra values. They see the leaves as they
// were before the lines, unless they come from Read. It returns nil if there is nothing to do.
func (b *Builder) Finish(extra ...*sym.Node) *Action {
	var outputs []*sym.Node
	for _, leaf := range b.action.Sets {
		outputs = append(outputs, b.values[leaf])
	}
	outputs = append(outputs, extra...)
	if len(outputs) == 0 {
		return nil
	}
	if len(b.sums) > 0 {
		b.action.before = append(b.action.before, b.plan.Program(b.sums))
	}
	b.action.results = b.gather(outputs)
	return &b.action
}
