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

	given   int                 // how many leaves its user supplies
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

// Sums reports whether the lines read a sum, which is taken before they run.
func (a *Action) Sums() bool { return len(a.before) > 0 }

// FetchAhead is that of the plan, for the gather that gives the results.
func (a *Action) FetchAhead(plan *machine.Plan, columns int) { plan.FetchAhead(a.results, columns) }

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
	made   []*sym.Node   // a leaf for each call
	args   [][]*sym.Node // of each call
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
			by[m] = b.Take(m)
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

// Take returns the leaf that keeps a value from before the lines.
func (b *Builder) Take(n *sym.Node) *sym.Node {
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
	b.action.calls = append(b.action.calls, call{node: n})
	b.args = append(b.args, args)
	b.made = append(b.made, b.plan.Graph.Leaf(n.Call.Name, b.action.Domain, sym.Step))
	return b.made[len(b.made)-1]
}

// Calls reports whether there is a draw or a look-up.
func (b *Builder) Calls() bool { return len(b.args) > 0 }

// Reads reports whether the arguments of a draw or a look-up depend on n.
func (b *Builder) Reads(n *sym.Node) bool { return sym.Reads(n, slices.Concat(b.args...)...) }

// Finish returns the action, which also computes some extra values. They see the leaves as they
// were before the lines, unless they come from Read. It returns nil if there is nothing to do.
func (b *Builder) Finish(extra ...*sym.Node) *Action { return b.FinishGiven(nil, extra) }

// FinishGiven is Finish for an action whose user supplies some leaves. Everything that the action computes passes through some rewrites.
func (b *Builder) FinishGiven(given, extra []*sym.Node, rewrites ...func(*sym.Node) *sym.Node) *Action {
	var outputs []*sym.Node
	for _, leaf := range b.action.Sets {
		outputs = append(outputs, b.values[leaf])
	}
	outputs = append(outputs, extra...)
	if len(outputs) == 0 {
		return nil
	}
	gather := func(made, nodes []*sym.Node) machine.GatherID {
		for _, rewrite := range rewrites {
			for k, n := range nodes {
				nodes[k] = rewrite(n)
			}
		}
		return b.plan.Gather(b.action.Domain, slices.Concat(given, made), nodes)
	}
	for k, args := range b.args {
		b.action.calls[k].arguments = gather(b.made[:k], args)
	}
	if len(b.sums) > 0 {
		b.action.before = append(b.action.before, b.plan.Program(b.sums))
	}
	b.action.given = len(given)
	b.action.results = gather(b.made, outputs)
	return &b.action
}
