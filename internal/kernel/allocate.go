package kernel

import (
	"math"
	"slices"
)

const never = math.MaxInt32

// An allocator gives registers to the vectors of a program as it encodes it.
// When none is free it evicts the vector whose next use is farthest (Belady).
type allocator struct {
	m        machine
	home     []place
	next     []int32 // by vector: the instruction that uses it next
	location []int32 // by vector: its register, or -1
	holder   []int32 // by register: its vector, or -1
	reserved int32   // the slots from here on hold spills
	slots    int32
	free     []int32 // spill slots
	used     int32   // the registers from here on have held nothing
}

// A rehearsal is a machine that encodes nothing.
type rehearsal struct{ machine }

func (rehearsal) load(int32, place)                   {}
func (rehearsal) store(place, int32)                  {}
func (rehearsal) operate(op, uint64, int32, [3]place) {}
func (rehearsal) flag(_, _ int32)                     {}

// hoist loads a loop's most read slots, before it starts, into the registers
// that it would leave idle: a short loop is bound by its loads. It returns how
// many registers are left.
func hoist(m machine, pr *program, reserved int32) int {
	const longest, fewest = 200, 4
	_, registers := m.shape()
	if len(pr.code) > longest {
		return registers
	}
	needed := allocate(rehearsal{m}, &program{pr.code, slices.Clone(pr.home)}, reserved, registers).used
	reads := make([]int, len(pr.home))
	for _, in := range pr.code {
		for _, v := range in.args {
			if v >= 0 && pr.home[v].kind == inSlot {
				reads[v]++
			}
		}
	}
	for registers > max(int(needed), fewest) && len(reads) > 0 && slices.Max(reads) > 0 {
		v := slices.Index(reads, slices.Max(reads))
		registers--
		m.load(int32(registers), pr.home[v])
		pr.home[v] = register(int32(registers))
		reads[v] = 0
	}
	return registers
}

// allocate encodes a program with the first of the machine's registers.
func allocate(m machine, pr *program, reserved int32, registers int) *allocator {
	a := &allocator{
		m: m, home: pr.home, reserved: reserved, slots: reserved,
		next: slices.Repeat([]int32{never}, len(pr.home)), location: slices.Repeat([]int32{-1}, len(pr.home)), holder: slices.Repeat([]int32{-1}, registers),
	}
	later := make([][3]int32, len(pr.code))
	for i := len(pr.code) - 1; i >= 0; i-- {
		for j, v := range pr.code[i].args {
			if v >= 0 {
				later[i][j] = a.next[v]
			}
		}
		for _, v := range pr.code[i].args {
			if v >= 0 {
				a.next[v] = int32(i)
			}
		}
	}
	for i := range pr.code {
		a.encode(&pr.code[i], int32(i), later[i])
	}
	return a
}

func (a *allocator) encode(in *instruction, now int32, later [3]int32) {
	args := a.operands(in, now, later)
	d := int32(-1)
	if in.result >= 0 {
		for i := 2; i >= 0 && d < 0; i-- {
			if args[i].kind == inRegister && a.location[in.args[i]] >= 0 && later[i] == never && a.m.overwrites(in.op, in.imm, i) {
				d = args[i].index
			}
		}
		if d < 0 {
			d = a.take(now)
		}
	}
	switch in.op {
	case opStore:
		a.m.store(in.to, args[0].index)
	case opFlag:
		a.m.flag(in.to.part, args[0].index)
	default:
		a.m.operate(in.op, in.imm, d, args)
	}
	for i, v := range in.args {
		if v >= 0 && a.next[v] == now {
			a.next[v] = later[i]
			if later[i] == never {
				a.drop(v)
			}
		}
	}
	if d >= 0 {
		a.holder[d] = in.result
		a.location[in.result] = d
	}
}

// operands loads all operands but one that the instruction can read from memory.
func (a *allocator) operands(in *instruction, now int32, later [3]int32) (args [3]place) {
	absent := func(v int32) bool { return v >= 0 && a.location[v] < 0 && a.home[v].inMemory() }
	direct := -1
	for i, v := range in.args {
		// A slot is the better one to leave, as a column is often used again.
		if absent(v) && in.result >= 0 && a.m.reads(in.op, i) &&
			(a.home[v].kind == inSlot || direct < 0 && (later[i] == never || !slices.Contains(a.holder, -1))) {
			direct = i
		}
	}
	for i, v := range in.args {
		if absent(v) && i != direct {
			r := a.take(now)
			a.m.load(r, a.home[v])
			a.holder[r] = v
			a.location[v] = r
		}
	}
	for i, v := range in.args {
		switch {
		case v < 0:
		case a.location[v] >= 0:
			args[i] = register(a.location[v])
		default:
			args[i] = a.home[v]
		}
	}
	return args
}

// take returns an empty register. It spares the operands of instruction now.
func (a *allocator) take(now int32) int32 {
	best, farthest := int32(-1), int32(0)
	for r, v := range a.holder {
		if v < 0 {
			a.used = max(a.used, int32(r)+1)
			return int32(r)
		}
		distance := a.next[v] - now
		if a.home[v].kind != nowhere {
			distance *= 4 // evicting it costs no store
		}
		if distance > farthest {
			best = int32(r)
			farthest = distance
		}
	}
	v := a.holder[best]
	if a.home[v].kind == nowhere {
		slot := a.slots
		if last := len(a.free) - 1; last >= 0 {
			slot = a.free[last]
			a.free = a.free[:last]
		} else {
			a.slots++
		}
		a.home[v] = place{kind: inSlot, index: slot}
		a.m.store(a.home[v], best)
	}
	a.holder[best] = -1
	a.location[v] = -1
	return best
}

// drop frees what a dead vector holds.
func (a *allocator) drop(v int32) {
	if r := a.location[v]; r >= 0 {
		a.holder[r] = -1
		a.location[v] = -1
	}
	if h := a.home[v]; h.kind == inSlot && h.index >= a.reserved {
		a.free = append(a.free, h.index)
	}
}
