package kernel

import (
	"slices"
	"unsafe"
)

// portableWidth is the lanes that share the cost of decoding an operation.
const portableWidth = 32

// A step is an operation on slots.
type step struct {
	op         op
	imm        uint64
	d, a, b, c int32
}

// A transfer joins a slot to a bound column.
type transfer struct{ slot, binding int32 }

// An interpreter is the portable back end.
type interpreter struct {
	setup, body   []step
	loads, stores []transfer
	emit          int32
	slots         int32
}

func newInterpreter(p *plan) *interpreter {
	in := &interpreter{slots: p.slots, emit: -1}
	slot := slices.Clone(p.slot)
	lastUse := make([]Value, len(p.nodes))
	for _, v := range p.body {
		for _, a := range p.nodes[v].args {
			if a != none {
				lastUse[a] = v
			}
		}
	}
	for _, s := range p.stores {
		lastUse[s.value] = none
	}
	if p.emit != none {
		lastUse[p.emit] = none
	}
	// locate gives a load a fresh slot, since all loads are done first.
	locate := func(v Value) int32 {
		if slot[v] < 0 {
			slot[v] = in.slots
			in.slots++
			in.loads = append(in.loads, transfer{slot[v], p.bindings[p.nodes[v].imm]})
		}
		return slot[v]
	}
	var free []int32
	translate := func(v Value) step {
		n := p.nodes[v]
		var at [3]int32
		for i, a := range n.args {
			if a == none {
				continue
			}
			at[i] = locate(a)
			if p.slot[a] < 0 && lastUse[a] == v {
				free = append(free, at[i])
				lastUse[a] = none
			}
		}
		if last := len(free) - 1; slot[v] < 0 && last >= 0 {
			slot[v] = free[last]
			free = free[:last]
		} else if slot[v] < 0 {
			slot[v] = in.slots
			in.slots++
		}
		return step{n.op, n.imm, slot[v], at[0], at[1], at[2]}
	}
	for _, v := range p.setup {
		in.setup = append(in.setup, translate(v))
	}
	for _, v := range p.body {
		in.body = append(in.body, translate(v))
	}
	for _, s := range p.stores {
		in.stores = append(in.stores, transfer{locate(s.value), p.bindings[s.column]})
	}
	if p.emit != none {
		in.emit = locate(p.emit)
	}
	return in
}

func (in *interpreter) run(f *Frame, lo, hi int) {
	n := portableWidth
	slot := func(i int32) []float64 { return f.slots[int(i)*portableWidth:][:n] }
	execute := func(steps []step) {
		for _, s := range steps {
			evaluate(s.op, s.imm, slot(s.d), slot(s.a), slot(s.b), slot(s.c))
		}
	}
	if f.stale {
		execute(in.setup)
	}
	for ; lo < hi; lo += n {
		n = min(n, hi-lo)
		for _, t := range in.loads {
			copy(slot(t.slot), unsafe.Slice(f.data[t.binding], hi)[lo:])
		}
		execute(in.body)
		for _, t := range in.stores {
			copy(unsafe.Slice(f.data[t.binding], hi)[lo:], slot(t.slot))
		}
		if in.emit >= 0 {
			flags := f.flags[lo/Block:]
			clear(flags[:n/Block])
			for i, mask := range asBits(slot(in.emit)) {
				flags[i/Block] |= byte(mask>>63) << (i % Block)
			}
		}
	}
}
