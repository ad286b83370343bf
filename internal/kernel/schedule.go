package kernel

import "math/bits"

// Two more operations exist in programs.
const (
	opStore = opCount + iota
	opFlag
)

// An instruction works on single vectors, which are numbered.
type instruction struct {
	imm    uint64
	args   [3]int32 // -1 if absent
	result int32    // -1 for opStore and opFlag
	to     place    // where opStore writes; its part is that of every instruction
	op     op
}

// A program is straight-line code.
type program struct {
	code []instruction
	home []place // by vector: the memory that holds it, if any
}

// newProgram numbers the vectors of a round. Those in slots use part 0 alone.
func newProgram(p *plan, parts int) (*program, func(v Value, part int32) int32) {
	pr := &program{home: make([]place, len(p.nodes)*parts)}
	return pr, func(v Value, part int32) int32 {
		if v == none {
			return -1
		}
		id := int32(v) * int32(parts)
		if p.slot[v] >= 0 {
			pr.home[id] = place{kind: inSlot, index: p.slot[v]}
			return id
		}
		if n := &p.nodes[v]; n.op == opLoad {
			pr.home[id+part] = place{inColumn, p.bindings[n.imm], part}
		}
		return id + part
	}
}

func (pr *program) compute(n node, v Value, part int32, vector func(Value, int32) int32) {
	in := instruction{op: n.op, imm: n.imm, result: vector(v, part), to: place{part: part}}
	for i, a := range n.args {
		in.args[i] = vector(a, part)
	}
	pr.code = append(pr.code, in)
}

func (pr *program) write(o op, to place, id int32) {
	pr.code = append(pr.code, instruction{op: o, args: [3]int32{id, -1, -1}, result: -1, to: to})
}

// setupProgram fills the slots that follow from uniforms and constants.
func setupProgram(p *plan) *program {
	pr, vector := newProgram(p, 1)
	for _, v := range p.setup {
		pr.compute(p.nodes[v], v, 0, vector)
		pr.write(opStore, pr.home[v], int32(v))
	}
	return pr
}

// roundProgram is one round of the loop over lanes, for some vectors side by side.
func roundProgram(p *plan, parts int) *program {
	pr, vector := newProgram(p, parts)
	pr.code = make([]instruction, 0, parts*(len(p.body)+2*len(p.stores)+1))
	for _, v := range p.body {
		for part := range int32(parts) {
			pr.compute(p.nodes[v], v, part, vector)
		}
	}
	for part := range int32(parts) {
		if p.emit != none {
			pr.write(opFlag, place{part: part}, vector(p.emit, part))
		}
		for _, s := range p.stores {
			id := vector(s.value, part)
			if pr.home[id].kind == inColumn { // take a copy before any column changes
				copied := int32(len(pr.home))
				pr.home = append(pr.home, place{})
				pr.code = append(pr.code, instruction{op: opOr, args: [3]int32{id, id, -1}, result: copied, to: place{part: part}})
				id = copied
			}
			pr.write(opStore, place{inColumn, p.bindings[s.column], part}, id)
		}
	}
	pr.schedule(parts)
	return pr
}

// lookAhead bounds the ready instructions that the scheduler weighs at a time.
const lookAhead = 16

// delay is how many instructions should come between an operation and the use
// of its result. Longer delays would open more chains than there are registers
// for, and the CPU reorders what is near anyway.
func (o op) delay() int32 {
	switch o {
	case opAdd, opSub, opMul, opFMA, opFloor, opMulHalf:
		return 8
	case opDiv, opSqrt:
		return 30
	}
	return 3
}

// dependencies returns how many instructions each one waits for, and which wait
// for it: users[first[i]:first[i+1]]. After the instructions comes one gate a
// part, which holds back its stores until the columns have been read.
func (pr *program) dependencies(parts int) (waits, first, users []int32) {
	n := int32(len(pr.code))
	producer := make([]int32, len(pr.home))
	edges := make([][2]int32, 0, 2*n)
	for i := range n {
		in := &pr.code[i]
		for _, a := range in.args {
			switch {
			case a < 0:
			case pr.home[a].kind == nowhere:
				edges = append(edges, [2]int32{producer[a], i})
			case pr.home[a].kind == inColumn:
				edges = append(edges, [2]int32{i, n + in.to.part})
			}
		}
		if in.op == opStore {
			edges = append(edges, [2]int32{n + in.to.part, i})
		}
		if in.result >= 0 {
			producer[in.result] = i
		}
	}
	waits = make([]int32, int(n)+parts)
	first = make([]int32, int(n)+parts+1)
	users = make([]int32, len(edges))
	for _, e := range edges {
		first[e[0]]++
		waits[e[1]]++
	}
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	for _, e := range edges {
		first[e[0]]--
		users[first[e[0]]] = e[1]
	}
	return waits, first, users
}

// schedule keeps the graph's order, which keeps few values alive, but fills the
// wait for a result with later instructions.
func (pr *program) schedule(parts int) {
	n := int32(len(pr.code))
	waits, first, users := pr.dependencies(parts)
	due := make([]int32, len(waits))
	ready := make([]uint64, n/64+1)
	var release func(i, at int32)
	start := func(i int32) {
		if i >= n {
			release(i, 0)
			return
		}
		ready[i/64] |= 1 << (i % 64)
	}
	release = func(i, at int32) {
		for _, user := range users[first[i]:first[i+1]] {
			due[user] = max(due[user], at)
			waits[user]--
			if waits[user] == 0 {
				start(user)
			}
		}
	}
	for i, count := range waits {
		if count == 0 {
			start(int32(i))
		}
	}
	ordered := make([]instruction, n)
	now := int32(0)
	for k := range ordered {
		i := pick(ready, due, now)
		ready[i/64] &^= 1 << (i % 64)
		ordered[k] = pr.code[i]
		now = max(now, due[i])
		release(i, now+pr.code[i].op.delay())
		now++
	}
	pr.code = ordered
}

// pick returns the first ready instruction that is due, or else the soonest.
func pick(ready []uint64, due []int32, now int32) int32 {
	best, seen := int32(-1), 0
	for w, word := range ready {
		for ; word != 0; word &= word - 1 {
			i := int32(64*w + bits.TrailingZeros64(word))
			if due[i] <= now {
				return i
			}
			if best < 0 || due[i] < due[best] {
				best = i
			}
			seen++
			if seen == lookAhead {
				return best
			}
		}
	}
	return best
}
