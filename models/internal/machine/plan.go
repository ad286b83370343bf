// Package machine runs symbolic programs on a batch of trials.
//
// Every value is a column with one lane for each trial, or for each unit of
// each trial, trial by trial. Arithmetic is compiled into kernels, which do
// not know where one trial ends; sums and coupling work on one trial's lanes
// at a time. So a trial's numbers are the same in any batch.
//
// Whatever changes less often than each step is computed apart, when it
// changes. Values that all lanes share reach a kernel as one number.
package machine

import (
	"slices"

	"linger/models/internal/sym"
)

// A Store assigns a leaf.
type Store struct{ To, Value *sym.Node }

// An Emit asks for the lanes of a domain where a condition holds.
type Emit struct {
	Domain sym.Domain
	When   *sym.Node
}

// A Plan lists what a model needs computed. Once complete it is only read.
type Plan struct {
	Graph    *sym.Graph
	needs    []*sym.Node
	programs []program
	gathers  []gather
}

type program struct {
	stores []Store
	emits  []Emit
}

func (p program) roots() []*sym.Node {
	var roots []*sym.Node
	for _, s := range p.stores {
		roots = append(roots, s.Value)
	}
	for _, e := range p.emits {
		roots = append(roots, e.When)
	}
	return roots
}

type gather struct {
	domain  sym.Domain
	given   []*sym.Node
	outputs []*sym.Node
	ahead   int // how many columns it fetches
}

// ProgramID and GatherID name the parts of a Plan.
type (
	ProgramID int
	GatherID  int
)

// Need gives columns to leaves, or to nodes that do not change at each step.
func (p *Plan) Need(nodes ...*sym.Node) { p.needs = append(p.needs, nodes...) }

// Leaf returns a new leaf that has a column.
func (p *Plan) Leaf(name string, domain sym.Domain, level sym.Level) *sym.Node {
	n := p.Graph.Leaf(name, domain, level)
	p.Need(n)
	return n
}

// Program adds stores that happen at once: each sees the values from before
// any of them. It may have one emit for each domain.
func (p *Plan) Program(stores []Store, emits ...Emit) ProgramID {
	stores = slices.DeleteFunc(slices.Clone(stores), func(s Store) bool { return s.To == s.Value })
	for k := range emits {
		emits[k].When = p.Graph.Truth(emits[k].When)
	}
	roots := p.Graph.Optimise(program{stores, emits}.roots())
	for k := range stores {
		stores[k].Value = roots[k]
	}
	for k := range emits {
		emits[k].When = roots[len(stores)+k]
	}
	p.programs = append(p.programs, program{stores, emits})
	return ProgramID(len(p.programs) - 1)
}

// Observe adds a program that copies values into new leaves of a domain. They
// are computed as written, so that the mean of equal numbers is that number.
func (p *Plan) Observe(domain sym.Domain, values ...*sym.Node) (ProgramID, []*sym.Node) {
	stores := make([]Store, len(values))
	leaves := make([]*sym.Node, len(values))
	for k, value := range values {
		leaves[k] = p.Leaf("observed", domain, sym.Step)
		stores[k] = Store{leaves[k], value}
	}
	p.programs = append(p.programs, program{stores: stores})
	return ProgramID(len(p.programs) - 1), leaves
}

// Gather adds outputs that are computed for a few lanes of a domain, such as
// those that fired. The caller supplies the leaves in given. The outputs must
// have no barrier that changes at each step.
func (p *Plan) Gather(domain sym.Domain, given, outputs []*sym.Node) GatherID {
	p.gathers = append(p.gathers, gather{domain: domain, given: given, outputs: p.Graph.Optimise(outputs)})
	return GatherID(len(p.gathers) - 1)
}

// FetchAhead lets a gather fetch some columns for later as it runs.
func (p *Plan) FetchAhead(id GatherID, columns int) { p.gathers[id].ahead = columns }

// Work returns a rough count of a program's operations for each lane of each domain.
func (p *Plan) Work(id ProgramID) map[sym.Domain]float64 {
	var roots []*sym.Node
	for _, s := range p.programs[id].stores {
		roots = append(roots, s.Value)
	}
	work := map[sym.Domain]float64{}
	sym.Walk(func(n *sym.Node) {
		switch {
		case n.Level < sym.Step:
		case n.Op == sym.Cross:
			work[max(n.Domain, n.Args[0].Domain)] += 10 // that of the synapses
		case n.Op == sym.Math && n.Name != "abs" && n.Name != "min" && n.Name != "max", n.Barrier():
			work[n.Domain] += 25
		case n.Op == sym.Div:
			work[n.Domain] += 6
		default:
			work[n.Domain]++
		}
	}, roots...)
	return work
}

// Couplings returns, by link, how many sums a program takes through it.
func (p *Plan) Couplings(id ProgramID) map[int]int {
	counts := map[int]int{}
	sym.Walk(func(n *sym.Node) {
		if n.Op == sym.Couple && n.Level == sym.Step {
			link, _ := n.Link()
			counts[link]++
		}
	}, p.programs[id].roots()...)
	return counts
}
