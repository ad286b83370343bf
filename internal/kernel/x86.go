package kernel

import "encoding/binary"

// x86 encodes AVX2 with FMA, or AVX-512 F and DQ (Intel SDM, volume 2).
type x86 struct {
	code    []byte
	evex    bool
	scratch int32 // one more than the binding whose address is in rax
}

// The general registers, as enter sets them.
const (
	x86Scratch = 0 // rax
	x86Offset  = 1 // rcx: the bytes of a column that are done; r8 is their end
	x86Flags   = 2 // rdx
	x86Table   = 6 // rsi: the addresses of the columns
	x86Slots   = 7 // rdi
)

// x86Pinned hold the addresses of the first columns.
var x86Pinned = [...]int32{3, 9, 10, 11, 12, 13}

// An opcode is a byte in one of the maps 0F, 0F38 and 0F3A.
type opcode struct {
	table, code byte
	prefix      byte // 1 for 66, 2 for F3
	wide        bool // VEX.W; EVEX.W is always set
}

func packed(table, code byte) opcode { return opcode{table: table, code: code, prefix: 1} }

var x86Binary = [opCount]byte{
	opAdd: 0x58, opSub: 0x5c, opMul: 0x59, opDiv: 0x5e, opMin: 0x5d, opMax: 0x5f,
	opAnd: 0x54, opAndNot: 0x55, opOr: 0x56, opXor: 0x57, opAddInt: 0xd4, opSubInt: 0xfb, opMulHalf: 0xf4,
}

// An rm is the operand of a ModRM byte: a register, or base + offset, plus rcx
// if indexed.
type rm struct {
	memory, indexed bool
	base, offset    int32
}

func (x *x86) bytes() []byte { return x.code }

func (x *x86) shape() (lanes, registers int) {
	if x.evex {
		return 8, 32
	}
	return 4, 16
}

func (x *x86) vectorBytes() int32 {
	lanes, _ := x.shape()
	return 8 * int32(lanes)
}

func (x *x86) reads(o op, i int) bool {
	switch o {
	case opShl, opShr:
		return false
	case opSqrt, opFloor:
		return true
	case opSelect:
		return x.evex || i == 1
	}
	return i == 1 || o.commutes()
}

func (x *x86) overwrites(op, uint64, int) bool { return true }

func (x *x86) emit(b ...byte) { x.code = append(x.code, b...) }
func (x *x86) emit32(n int32) { x.code = binary.LittleEndian.AppendUint32(x.code, uint32(n)) }

// modRM encodes the operands. A one-byte offset counts in units of scale.
func (x *x86) modRM(reg int32, m rm, scale int32) {
	fields, base := byte(reg&7<<3), byte(m.base&7)
	if !m.memory {
		x.emit(0xc0 | fields | base)
		return
	}
	var mode byte
	switch {
	case m.offset == 0 && base != 5:
	case m.offset >= -128*scale && m.offset < 128*scale && m.offset&(scale-1) == 0:
		mode = 0x40
	default:
		mode = 0x80
	}
	if m.indexed {
		x.emit(mode|fields|4, x86Offset<<3|base)
	} else {
		x.emit(mode | fields | base)
	}
	switch mode {
	case 0x40:
		x.emit(byte(m.offset / scale))
	case 0x80:
		x.emit32(m.offset)
	}
}

// inverted is the complement of one bit of a register's number.
func inverted(r int32, bit uint) byte { return byte(^r >> bit & 1) }

func (x *x86) vex(o opcode, long byte, reg, source int32, m rm) {
	last := byte(^source&15)<<3 | long<<2 | o.prefix
	if o.wide {
		last |= 0x80
	}
	if o.table == 1 && !o.wide && m.base < 8 {
		x.emit(0xc5, inverted(reg, 3)<<7|last, o.code)
	} else {
		x.emit(0xc4, inverted(reg, 3)<<7|0x40|inverted(m.base, 3)<<5|o.table, last, o.code)
	}
	x.modRM(reg, m, 1)
}

// vector encodes an instruction on whole vectors. An unused source is 0.
func (x *x86) vector(o opcode, reg, source int32, m rm) {
	if !x.evex {
		x.vex(o, 1, reg, source, m)
		return
	}
	x.emit(0x62,
		inverted(reg, 3)<<7|inverted(m.base, 4)<<6|inverted(m.base, 3)<<5|inverted(reg, 4)<<4|o.table,
		0x84|byte(^source&15)<<3|o.prefix,
		0x40|inverted(source, 4)<<3,
		o.code)
	x.modRM(reg, m, 64)
}

func (x *x86) loadAddress(r, binding int32) {
	x.emit(0x48|byte(r>>3)<<2, 0x8b) // mov
	x.modRM(r, rm{memory: true, base: x86Table, offset: 8 * binding}, 1)
}

// address may emit an instruction, so it comes just before the one that it serves.
func (x *x86) address(p place) rm {
	switch p.kind {
	case inSlot:
		return rm{memory: true, base: x86Slots, offset: p.index * x.vectorBytes()}
	case inColumn:
		m := rm{memory: true, indexed: true, base: x86Scratch, offset: p.part * x.vectorBytes()}
		if int(p.index) < len(x86Pinned) {
			m.base = x86Pinned[p.index]
		} else if x.scratch != p.index+1 {
			x.loadAddress(x86Scratch, p.index)
			x.scratch = p.index + 1
		}
		return m
	}
	return rm{base: p.index}
}

func (x *x86) load(d int32, from place) { x.vector(packed(1, 0x10), d, 0, x.address(from)) }
func (x *x86) store(to place, r int32)  { x.vector(packed(1, 0x11), r, 0, x.address(to)) }

func (x *x86) operate(o op, imm uint64, d int32, args [3]place) {
	a, b := args[0], args[1]
	if o.commutes() && a.inMemory() {
		a, b = b, a
	}
	switch o {
	case opSqrt:
		x.vector(packed(1, 0x51), d, 0, x.address(a))
	case opFloor:
		x.vector(packed(3, 0x09), d, 0, x.address(a))
		x.emit(9) // round down, quietly
	case opShl:
		x.vector(packed(1, 0x73), 6, d, x.address(a))
		x.emit(byte(imm))
	case opShr:
		x.vector(packed(1, 0x73), 2, d, x.address(a))
		x.emit(byte(imm))
	case opEqual:
		x.compare(0x00, d, a, b)
	case opLess:
		x.compare(0x11, d, a, b)
	case opLessEq:
		x.compare(0x12, d, a, b)
	case opFMA:
		x.fma(imm, d, args)
	case opSelect:
		x.blend(d, args)
	default:
		x.vector(packed(1, x86Binary[o]), d, a.index, x.address(b))
	}
}

func (x *x86) compare(predicate byte, d int32, a, b place) {
	if !x.evex {
		x.vector(packed(1, 0xc2), d, a.index, x.address(b))
		x.emit(predicate)
		return
	}
	x.vector(packed(1, 0xc2), 1, a.index, x.address(b)) // into k1
	x.emit(predicate)
	x.vector(opcode{table: 2, code: 0x38, prefix: 2}, d, 0, rm{base: 1}) // vpmovm2q
}

// arrange orders three operands for an instruction that overwrites its first
// and may read its last from memory. It moves one to d if none is there.
func (x *x86) arrange(d int32, args [3]place) (order [3]int) {
	first, movable := -1, 2
	for i, p := range args {
		if p == register(d) {
			first = i
		} else if p.inMemory() {
			movable = i
		}
	}
	if first < 0 {
		first = movable
		x.load(d, args[first])
	}
	order = [3]int{first, (first + 1) % 3, (first + 2) % 3}
	if args[order[1]].inMemory() {
		order[1], order[2] = order[2], order[1]
	}
	return order
}

func (x *x86) fma(signs uint64, d int32, args [3]place) {
	order := x.arrange(d, args)
	code := [...]byte{0, negateAddend: 2, negateProduct: 4, negateProduct | negateAddend: 6}[signs]
	const addend = 2
	switch addend {
	case order[0]:
		code += 0xb8 // 231
	case order[1]:
		code += 0x98 // 132
	default:
		code += 0xa8 // 213
	}
	x.vector(opcode{table: 2, code: code, prefix: 1, wide: true}, d, args[order[1]].index, x.address(args[order[2]]))
}

func (x *x86) blend(d int32, args [3]place) {
	if !x.evex {
		x.vector(packed(3, 0x4b), d, args[2].index, x.address(args[1])) // vblendvpd
		x.emit(byte(args[0].index << 4))
		return
	}
	order := x.arrange(d, args)
	var truth [3]uint64
	truth[order[0]] = 0xf0
	truth[order[1]] = 0xcc
	truth[order[2]] = 0xaa
	x.vector(packed(3, 0x25), d, args[order[1]].index, x.address(args[order[2]])) // vpternlogq
	x.emit(byte(blend(truth[0], truth[1], truth[2])))
}

func (x *x86) flag(part, r int32) {
	to := rm{memory: true, base: x86Flags, offset: part}
	if x.evex {
		x.vector(opcode{table: 2, code: 0x39, prefix: 2}, 1, 0, rm{base: r}) // vpmovq2m k1
		x.vex(packed(1, 0x91), 0, 1, 0, to)                                  // kmovb
		return
	}
	x.vector(packed(1, 0x50), x86Scratch, 0, rm{base: r}) // vmovmskpd
	x.emit(0x88)                                          // mov from al
	x.modRM(x86Scratch, to, 1)
	x.scratch = 0
}

func (x *x86) fetch(at place) {
	m := x.address(at)
	if m.base >= 8 {
		x.emit(0x41)
	}
	x.emit(0x0f, 0x18)
	x.modRM(1, m, 1) // prefetcht0
}

func (x *x86) begin(columns int) {
	for i, r := range x86Pinned[:min(columns, len(x86Pinned))] {
		x.loadAddress(r, int32(i))
	}
}

func (x *x86) loop(vectors int, body func()) {
	advance := func(r int32) {
		x.emit(0x48, 0x8d) // lea
		x.modRM(r, rm{memory: true, base: x86Offset, offset: int32(vectors) * x.vectorBytes()}, 1)
	}
	x.emit(0xe9, 0, 0, 0, 0) // jmp to the test
	top := len(x.code)
	x.scratch = 0
	body()
	advance(x86Offset)
	x.emit(0x48, 0x83, 0xc0|x86Flags, byte(vectors)) // add
	binary.LittleEndian.PutUint32(x.code[top-4:], uint32(len(x.code)-top))
	advance(x86Scratch)
	x.emit(0x4c, 0x39, 0xc0, 0x0f, 0x86) // cmp rax, r8; jbe
	x.emit32(int32(top - len(x.code) - 4))
}

func (x *x86) finish() { x.emit(0xc5, 0xf8, 0x77, 0xc3) } // vzeroupper; ret
