package kernel

import (
	"fmt"
	"runtime"
	"unsafe"
)

// A place is where an operand is: a register, or memory.
type place struct {
	kind  placeKind
	index int32 // a register, a slot or a binding
	part  int32 // for a column, which vector of the loop's round
}

type placeKind uint8

const (
	nowhere placeKind = iota
	inRegister
	inSlot
	inColumn
)

func register(r int32) place { return place{kind: inRegister, index: r} }

func (p place) inMemory() bool { return p.kind >= inSlot }

// A machine encodes one instruction set. The code is entered by [enter], and
// keeps the lane that it has reached in a register.
type machine interface {
	shape() (lanes, registers int)
	// reads reports whether operand i of o may be in memory. At most one is.
	reads(o op, i int) bool
	// overwrites reports whether the result may take the register of operand i.
	overwrites(o op, imm uint64, i int) bool

	load(d int32, from place)
	store(to place, r int32)
	operate(o op, imm uint64, d int32, args [3]place)
	// flag writes the sign bits of r to a byte of the round's flags.
	flag(part, r int32)
	// fetch may ask for a cache line.
	fetch(at place)

	// begin readies the addresses of the bound columns.
	begin(columns int)
	// loop repeats body, a round of some vectors, while that many are left.
	loop(vectors int, body func())
	finish()
	bytes() []byte
}

func newMachine(b Backend) machine {
	if b == NEON {
		return &neon{}
	}
	return &x86{evex: b == AVX512}
}

// rounds returns how many vectors each loop over the lanes interleaves to hide
// latency; the last loop takes one Block. More than this would spill registers
// or outgrow the CPU's cache of decoded instructions.
func rounds(vectorLanes int, p *plan) []int {
	switch operations := len(p.body); {
	case vectorLanes == Block/2 && p.isChain():
		return []int{4, 2}
	case vectorLanes < Block || operations > 2000:
		return []int{Block / vectorLanes}
	case operations > 1000:
		return []int{2, 1}
	case operations > 100:
		return []int{4, 2, 1}
	}
	return []int{3, 1}
}

// isChain reports whether the operations mostly wait for one another, for longer than a CPU looks ahead.
func (p *plan) isChain() bool {
	const longWait = 48 // cycles
	ready, longest := make([]int, len(p.nodes)), 0
	for _, v := range p.body {
		for _, a := range p.nodes[v].args {
			if a != none {
				ready[v] = max(ready[v], ready[a])
			}
		}
		ready[v] += int(p.nodes[v].op.delay() / 2) // about two instructions start in a cycle
		longest = max(longest, ready[v])
	}
	return longest >= longWait && 4*longest >= 5*len(p.body) && len(p.body) <= 200
}

// generate returns the code of a plan, the offset at which it may be entered if
// no uniform has changed, and the slots that it needs.
func generate(p *plan, m machine) (code []byte, resume int, slots int32) {
	lanes, registers := m.shape()
	slots = allocate(m, setupProgram(p), p.slots, registers).slots
	resume = len(m.bytes())
	m.begin(len(p.columns))
	for _, vectors := range rounds(lanes, p) {
		round := roundProgram(p, vectors)
		left := hoist(m, round, p.slots)
		m.loop(vectors, func() {
			for _, column := range p.fetches {
				for part := 0; part < vectors; part += Block / lanes {
					m.fetch(place{inColumn, p.bindings[column], int32(part)})
				}
			}
			slots = max(slots, allocate(m, round, p.slots, left).slots)
		})
	}
	m.finish()
	return m.bytes(), resume, slots
}

// native is machine code in executable memory.
type native struct {
	start, resume uintptr
	flagShift     uint
}

// makeExecutable is a variable so that a test can refuse.
var makeExecutable = mapCode

func (k *Kernel) compileNative(p *plan, b Backend) error {
	m := newMachine(b)
	code, resume, slots := generate(p, m)
	start, free, err := makeExecutable(code)
	if err != nil {
		return fmt.Errorf("the system refuses executable memory: %w", err)
	}
	k.width, _ = m.shape()
	k.slots = int(slots)
	for 1<<k.flagShift < k.width {
		k.flagShift++
	}
	k.native = &native{start: start, resume: start + uintptr(resume), flagShift: k.flagShift}
	runtime.AddCleanup(k.native, func(free func()) { free() }, free)
	return nil
}

// run is not inlined, because its entry is where Go can pre-empt a long Run.
//
//go:noinline
func (n *native) run(f *Frame, lo, hi int) {
	entry := n.resume
	if f.stale {
		entry = n.start
	}
	var flags *byte
	if f.flags != nil {
		flags = &f.flags[lo>>(n.flagShift&3)]
	}
	enter(entry, unsafe.SliceData(f.slots), unsafe.SliceData(f.data), flags, 8*lo, 8*hi)
	runtime.KeepAlive(n)
}
