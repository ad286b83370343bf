package kernel

import (
	"errors"
	"fmt"
)

// maxIndex bounds the numbers of columns and uniforms, which index tables.
const maxIndex = 1 << 24

// A plan is a graph laid out for a back end. A frame has an array of slots, one
// vector each: first those of the constants, the uniforms and the values that
// follow from them alone, and then the back end's temporaries.
type plan struct {
	nodes   []node
	slot    []int32 // by node; -1 for one that differs among lanes
	slots   int32
	setup   []Value // the operations that are the same in every lane
	body    []Value // the other operations
	stores  []store
	fetches []int
	emit    Value
	layout
}

// A layout is what a frame needs to know of a plan.
type layout struct {
	constants []constant
	uniforms  []int32 // from a uniform to its slot, or -1
	bindings  []int32 // from a column to its place among the used ones, or -1
	columns   []int   // the reverse
}

type constant struct {
	slot int32
	bits uint64
}

// reach extends a table with -1 until it has an entry i.
func reach(table []int32, i int) []int32 {
	for len(table) <= i {
		table = append(table, -1)
	}
	return table
}

func (p *plan) useColumn(column int) {
	p.bindings = reach(p.bindings, column)
	if p.bindings[column] < 0 {
		p.bindings[column] = int32(len(p.columns))
		p.columns = append(p.columns, column)
	}
}

func (p *plan) varies(n node) bool {
	for _, a := range n.args {
		if a != none && p.slot[a] < 0 {
			return true
		}
	}
	return false
}

func newPlan(g *Graph) (*plan, error) {
	p := &plan{nodes: g.nodes, slot: make([]int32, len(g.nodes)), stores: g.stores, fetches: g.fetches, emit: none}
	if len(g.emits) > 1 {
		return nil, errors.New("kernel: a graph may emit only once")
	}
	if len(g.emits) == 1 {
		p.emit = g.emits[0]
	}
	for _, s := range g.stores {
		if s.column < 0 || s.column >= maxIndex {
			return nil, fmt.Errorf("kernel: store %d is out of range", s.column)
		}
		p.useColumn(s.column)
	}
	for v, live := range g.live() {
		n := g.nodes[v]
		p.slot[v] = -1
		switch {
		case !live:
			continue
		case (n.op == opLoad || n.op == opUniform) && n.imm >= maxIndex:
			return nil, fmt.Errorf("kernel: %s %d is out of range", opNames[n.op], int64(n.imm))
		case n.op == opLoad:
			p.useColumn(int(n.imm))
			continue
		case p.varies(n):
			p.body = append(p.body, Value(v))
			continue
		case n.op == opConst:
			p.constants = append(p.constants, constant{p.slots, n.imm})
		case n.op == opUniform:
			p.uniforms = reach(p.uniforms, int(n.imm))
			p.uniforms[n.imm] = p.slots
		default:
			p.setup = append(p.setup, Value(v))
		}
		p.slot[v] = p.slots
		p.slots++
	}
	for _, column := range g.fetches {
		p.useColumn(column)
	}
	return p, nil
}
