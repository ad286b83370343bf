package kernel

import "encoding/binary"

// neon encodes the Advanced SIMD instructions of AArch64 (Arm ARM, part C).
type neon struct {
	code    []byte
	pinned  int32 // the columns that have a register
	scratch int32 // one more than the binding whose address is in x16
}

// The general registers. enter sets the first five.
const (
	neonSlots     = 0
	neonTable     = 1 // the addresses of the columns
	neonFlags     = 2
	neonOffset    = 3 // the bytes of a column that are done
	neonEnd       = 4
	neonPinned    = 5 // up to x15: the first columns, at the current offset
	neonScratch   = 16
	neonTemporary = 17
)

var neonCodes = [opCount]uint32{
	opAdd: 0x4e60d400, opSub: 0x4ee0d400, opMul: 0x6e60dc00, opDiv: 0x6e60fc00,
	opSqrt: 0x6ee1f800, opFloor: 0x4e619800,
	opLess: 0x6ee0e400, opLessEq: 0x6e60e400, opEqual: 0x4e60e400, // fcmgt, fcmge, fcmeq
	opAnd: 0x4e201c00, opAndNot: 0x4e601c00, opOr: 0x4ea01c00, opXor: 0x6e201c00,
	opAddInt: 0x4ee08400, opSubInt: 0x6ee08400, opShl: 0x4f005400, opShr: 0x6f000400,
}

const (
	neonFMLA   = 0x4e60cc00
	neonFMLS   = 0x4ee0cc00
	neonFNEG   = 0x6ee0f800
	neonXTN    = 0x0ea12800
	neonUMULL  = 0x2f80a000 // by the first element
	neonBSL    = 0x6e601c00
	neonBIT    = 0x6ea01c00
	neonBIF    = 0x6ee01c00
	neonAdd    = 0x8b000000
	neonAddImm = 0x91000000
	neonBranch = 0x14000000
)

// A neonAccess is a load or store, with a constant offset or one in a register.
type neonAccess struct {
	immediate, indexed uint32
	size               int32
}

var (
	neonLoad        = neonAccess{0x3dc00000, 0x3ce06800, 16}
	neonStore       = neonAccess{0x3d800000, 0x3ca06800, 16}
	neonLoadAddress = neonAccess{0xf9400000, 0xf8606800, 8}
)

func (n *neon) bytes() []byte                 { return n.code }
func (n *neon) shape() (lanes, registers int) { return 2, 32 }

// reads lets an addend be loaded straight into the register that accumulates.
func (n *neon) reads(o op, i int) bool { return o == opFMA && i == 2 }

func (n *neon) overwrites(o op, imm uint64, i int) bool {
	if o == opFMA {
		return i == 2 && imm&negateAddend == 0
	}
	return o != opMin && o != opMax && o != opMulHalf
}

// emit fills in the usual three register fields.
func (n *neon) emit(code uint32, d, a, b int32) {
	n.code = binary.LittleEndian.AppendUint32(n.code, code|uint32(d|a<<5|b<<16))
}

func (n *neon) access(how neonAccess, r, base, offset int32) {
	if offset < 4096*how.size {
		n.emit(how.immediate|uint32(offset/how.size)<<10, r, base, 0)
		return
	}
	n.emit(0xd2800000, neonTemporary, offset&0xffff, 0) // movz
	n.emit(0xf2a00000, neonTemporary, offset>>16, 0)    // movk, shifted by 16
	n.emit(how.indexed, r, base, neonTemporary)
}

func (n *neon) loadAddress(r, binding int32) {
	n.access(neonLoadAddress, r, neonTable, 8*binding)
	n.emit(neonAdd, r, r, neonOffset)
}

func (n *neon) transfer(how neonAccess, r int32, p place) {
	switch {
	case p.kind == inSlot:
		n.access(how, r, neonSlots, 16*p.index)
	case p.index < n.pinned:
		n.access(how, r, neonPinned+p.index, 16*p.part)
	default:
		if n.scratch != p.index+1 {
			n.loadAddress(neonScratch, p.index)
			n.scratch = p.index + 1
		}
		n.access(how, r, neonScratch, 16*p.part)
	}
}

func (n *neon) load(d int32, from place) {
	if from.inMemory() {
		n.transfer(neonLoad, d, from)
	} else if from.index != d {
		n.emit(neonCodes[opOr], d, from.index, from.index)
	}
}

func (n *neon) store(to place, r int32) { n.transfer(neonStore, r, to) }

func (n *neon) operate(o op, imm uint64, d int32, args [3]place) {
	a, b, c := args[0].index, args[1].index, args[2].index
	switch o {
	case opSqrt, opFloor:
		n.emit(neonCodes[o], d, a, 0)
	case opShl:
		n.emit(neonCodes[o], d, a, 64+int32(imm))
	case opShr:
		n.emit(neonCodes[o], d, a, 128-int32(imm))
	case opLess, opLessEq, opAndNot:
		n.emit(neonCodes[o], d, b, a)
	case opMulHalf:
		n.emit(neonXTN, d, a, 0)
		n.emit(neonUMULL, d, d, b)
	case opMin: // fmin and fmax treat NaN and zero otherwise
		n.emit(neonCodes[opLess], d, b, a)
		n.emit(neonBSL, d, a, b)
	case opMax:
		n.emit(neonCodes[opLess], d, a, b)
		n.emit(neonBSL, d, a, b)
	case opFMA:
		n.load(d, args[2])
		if imm&negateAddend != 0 {
			n.emit(neonFNEG, d, d, 0)
		}
		n.emit([...]uint32{neonFMLA, neonFMLS}[imm&negateProduct], d, a, b)
	case opSelect:
		switch d {
		case c:
			n.emit(neonBIT, d, b, a)
		case b:
			n.emit(neonBIF, d, c, a)
		default:
			n.load(d, args[0])
			n.emit(neonBSL, d, b, c)
		}
	default:
		n.emit(neonCodes[o], d, a, b)
	}
}

func (n *neon) flag(part, r int32) {
	n.emit(0x4e083c00, neonScratch, r, 0)                       // umov from lane 0
	n.emit(0x4e183c00, neonTemporary, r, 0)                     // umov from lane 1
	n.emit(0xd37ffc00, neonTemporary, neonTemporary, 0)         // lsr by 63
	n.emit(0x93c0fc00, neonScratch, neonTemporary, neonScratch) // extr at 63
	n.emit(0x39000000|uint32(part)<<10, neonScratch, neonFlags, 0)
	n.scratch = 0
}

func (*neon) fetch(place) {}

func (n *neon) begin(columns int) {
	n.pinned = int32(min(columns, neonScratch-neonPinned))
	for i := range n.pinned {
		n.loadAddress(neonPinned+i, i)
	}
}

func (n *neon) loop(vectors int, body func()) {
	add := func(d, a int32, amount int) { n.emit(neonAddImm|uint32(amount)<<10, d, a, 0) }
	top := len(n.code)
	add(neonScratch, neonOffset, 16*vectors)
	n.emit(0xeb000000, 31, neonScratch, neonEnd) // cmp
	n.emit(0x54000049, 0, 0, 0)                  // b.ls over the exit, whose reach is longer
	exit := len(n.code)
	n.emit(0, 0, 0, 0)
	n.scratch = 0
	body()
	for i := range n.pinned {
		add(neonPinned+i, neonPinned+i, 16*vectors)
	}
	add(neonOffset, neonOffset, 16*vectors)
	add(neonFlags, neonFlags, vectors)
	n.emit(neonBranch|uint32((top-len(n.code))/4)&(1<<26-1), 0, 0, 0)
	binary.LittleEndian.PutUint32(n.code[exit:], neonBranch|uint32((len(n.code)-exit)/4))
}

func (n *neon) finish() { n.emit(0xd65f03c0, 0, 0, 0) } // ret
