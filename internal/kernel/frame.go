package kernel

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"unsafe"
)

// Block is the number of lanes that are always processed together.
const Block = 8

// Padded rounds lanes up to whole Blocks.
func Padded(lanes int) int { return (lanes + Block - 1) &^ (Block - 1) }

// Column returns n zeros that start on a 64-byte boundary, with a capacity that
// is a multiple of Block.
func Column(n int) []float64 {
	room := make([]float64, Padded(n)+Block)
	skip := int(-uintptr(unsafe.Pointer(&room[0])) % 64 / 8)
	return room[skip : skip+n : skip+Padded(n)]
}

// A Frame holds one goroutine's columns and uniforms for a Kernel.
type Frame struct {
	kernel   *Kernel
	slots    []float64
	data     []*float64 // by binding
	capacity []int      // by binding
	safe     int        // no column has room for fewer lanes
	stale    bool       // a uniform has changed since the last run
	flags    []byte     // the emitted mask: one bit a lane
	emitted  []int32
}

// NewFrame returns a frame with no column bound and every uniform zero.
func (k *Kernel) NewFrame() *Frame {
	f := &Frame{
		kernel:   k,
		slots:    Column(k.slots * k.width),
		data:     make([]*float64, len(k.columns)),
		capacity: make([]int, len(k.columns)),
		stale:    true,
	}
	for _, c := range k.constants {
		f.fill(c.slot, c.bits)
	}
	return f
}

func (f *Frame) fill(slot int32, value uint64) {
	width := f.kernel.width
	lanes := asBits(f.slots)[int(slot)*width:][:width]
	if lanes[0] != value {
		f.stale = true
		for i := range lanes {
			lanes[i] = value
		}
	}
}

// Bind makes data a column. Its capacity must reach the lanes of a run, rounded
// up to Block. Two columns must not overlap, but they may be the same memory if
// at most one is stored. A column that the kernel does not use is ignored.
func (f *Frame) Bind(column int, data []float64) {
	if table := f.kernel.bindings; uint(column) < uint(len(table)) && table[column] >= 0 {
		i := table[column]
		f.data[i] = unsafe.SliceData(data)
		f.capacity[i] = cap(data)
		f.safe = min(f.safe, cap(data))
	}
}

// SetUniform sets a uniform. One that the kernel does not use is ignored.
func (f *Frame) SetUniform(slot int, x float64) {
	if table := f.kernel.uniforms; uint(slot) < uint(len(table)) && table[slot] >= 0 {
		f.fill(table[slot], math.Float64bits(x))
	}
}

// Run computes the first lanes lanes, and the padding up to the next multiple
// of Block. It returns those below lanes that the graph emits, in ascending
// order, valid until the next Run. It panics if a column is too short.
//
// Run allocates only when it emits and has more lanes than ever before.
func (f *Frame) Run(lanes int) []int32 { return f.RunPart(0, lanes) }

// RunPart is Run for the lanes from first on, which is a multiple of Block.
// Frames that are bound to the same columns may run different parts at once.
func (f *Frame) RunPart(first, lanes int) []int32 {
	if lanes <= first {
		return nil
	}
	if lanes > f.safe&^(Block-1) {
		f.prepare(lanes)
	}
	k, end := f.kernel, Padded(lanes)
	for lo := first; lo < end; lo += k.stride {
		hi := min(lo+k.stride, end)
		if k.native != nil {
			k.native.run(f, lo, hi)
		} else {
			k.interpreter.run(f, lo, hi)
		}
		f.stale = false
	}
	if !k.emits {
		return nil
	}
	return f.collect(first, lanes)
}

// prepare checks that a run fits its columns, and makes room for what it emits.
func (f *Frame) prepare(lanes int) {
	safe := math.MaxInt32 &^ (Block - 1)
	if lanes > safe {
		panic(fmt.Sprintf("kernel: %d lanes are too many", lanes))
	}
	for i, room := range f.capacity {
		if room < Padded(lanes) {
			panic(fmt.Sprintf("kernel: column %d has room for %d lanes, but the run needs %d",
				f.kernel.columns[i], room, Padded(lanes)))
		}
		safe = min(safe, room)
	}
	if f.kernel.emits {
		if len(f.emitted) < lanes {
			f.emitted = make([]int32, Padded(lanes))
			f.flags = make([]byte, Padded(lanes)>>f.kernel.flagShift+8) // collect reads whole words
		}
		safe = min(safe, len(f.emitted))
	}
	f.safe = safe
}

// collect turns the flags of a run into a list of lanes.
func (f *Frame) collect(first, lanes int) []int32 {
	shift, out := f.kernel.flagShift&3, f.emitted[:0]
	flags, end := f.flags, Padded(lanes)>>shift
	for i := first >> shift; i < end; i += 8 {
		for word := binary.LittleEndian.Uint64(flags[i : i+8]); word != 0; word &= word - 1 {
			bit := bits.TrailingZeros64(word)
			lane := (i+bit>>3)<<shift + bit&7
			if lane >= lanes {
				return out
			}
			out = append(out, int32(lane))
		}
	}
	return out
}
