// Package kernel compiles a graph of arithmetic on float64 lanes to vector
// machine code at run time.
//
// A graph holds only operations that IEEE 754 defines exactly, and integer and
// bit operations. Functions such as exp are built from those. So every back end
// gives the bits of the portable one, except that NaNs may differ in sign and
// payload. A graph shares equal nodes and folds constants, but makes no rewrite
// that changes a result.
package kernel

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Value names a node of the Graph that returned it.
type Value int32

// none stands for an absent operand.
const none Value = -1

type node struct {
	imm  uint64 // a constant's bits, a column, a slot, a shift, or the signs of an FMA
	args [3]Value
	op   op
}

type store struct {
	column int
	value  Value
}

// A Graph describes what a kernel does to each lane. It is not safe for
// concurrent use.
type Graph struct {
	nodes   []node // operands come before their users
	isMask  []bool // whether a node is known to be all ones or zero
	known   map[node]Value
	stores  []store
	emits   []Value
	fetches []int
}

// NewGraph returns an empty graph.
func NewGraph() *Graph { return &Graph{known: map[node]Value{}} }

func (g *Graph) intern(n node) Value {
	if v, ok := g.known[n]; ok {
		return v
	}
	mask := false
	switch n.op {
	case opConst:
		mask = n.imm == 0 || n.imm == allOnes
	case opLess, opLessEq, opEqual:
		mask = true
	case opAnd, opAndNot, opOr, opXor:
		mask = g.isMask[n.args[0]] && g.isMask[n.args[1]]
	case opSelect:
		mask = g.isMask[n.args[1]] && g.isMask[n.args[2]]
	}
	v := Value(len(g.nodes))
	g.nodes = append(g.nodes, n)
	g.isMask = append(g.isMask, mask)
	g.known[n] = v
	return v
}

func (g *Graph) leaf(o op, imm uint64) Value {
	return g.intern(node{op: o, imm: imm, args: [3]Value{none, none, none}})
}

// apply adds an operation, or its result if the operands are constants.
func (g *Graph) apply(o op, imm uint64, a, b, c Value) Value {
	if o.commutes() && a > b {
		a, b = b, a
	}
	n := node{op: o, imm: imm, args: [3]Value{a, b, c}}
	var in [3][1]float64
	for i, v := range n.args {
		if v == none {
			continue
		}
		if g.nodes[v].op != opConst {
			return g.intern(n)
		}
		in[i][0] = math.Float64frombits(g.nodes[v].imm)
	}
	var out [1]float64
	evaluate(o, imm, out[:], in[0][:], in[1][:], in[2][:])
	return g.Const(out[0])
}

func (g *Graph) binary(o op, a, b Value) Value { return g.apply(o, 0, a, b, none) }

func (g *Graph) hasBits(v Value, bits uint64) bool {
	return g.nodes[v].op == opConst && g.nodes[v].imm == bits
}

func (g *Graph) is(v Value, x float64) bool { return g.hasBits(v, math.Float64bits(x)) }

// negated returns x and true if v is -x, and otherwise v and false.
func (g *Graph) negated(v Value) (Value, bool) {
	if n := g.nodes[v]; n.op == opXor {
		for i := range 2 {
			if g.hasBits(n.args[i], signBit) {
				return n.args[1-i], true
			}
		}
	}
	return v, false
}

// Const is x in every lane.
func (g *Graph) Const(x float64) Value { return g.bits(math.Float64bits(x)) }

// Load is a column's value from before the run.
func (g *Graph) Load(column int) Value { return g.leaf(opLoad, uint64(column)) }

// Uniform is the value that [Frame.SetUniform] gave a slot, in every lane.
func (g *Graph) Uniform(slot int) Value { return g.leaf(opUniform, uint64(slot)) }

// Add is a + b.
func (g *Graph) Add(a, b Value) Value {
	if x, ok := g.negated(b); ok {
		return g.Sub(a, x)
	}
	if x, ok := g.negated(a); ok {
		return g.Sub(b, x)
	}
	return g.binary(opAdd, a, b)
}

// Sub is a - b.
func (g *Graph) Sub(a, b Value) Value {
	if g.is(b, 0) {
		return a
	}
	if x, ok := g.negated(b); ok {
		return g.Add(a, x)
	}
	return g.binary(opSub, a, b)
}

// Mul is a * b.
func (g *Graph) Mul(a, b Value) Value {
	switch {
	case g.is(a, 1):
		return b
	case g.is(b, 1):
		return a
	}
	return g.binary(opMul, a, b)
}

// Div is a / b.
func (g *Graph) Div(a, b Value) Value {
	if g.is(b, 1) {
		return a
	}
	return g.binary(opDiv, a, b)
}

// FMA is a*b + c, rounded once.
func (g *Graph) FMA(a, b, c Value) Value {
	switch {
	case g.is(a, 1):
		return g.Add(b, c)
	case g.is(b, 1):
		return g.Add(a, c)
	}
	a, minusA := g.negated(a)
	b, minusB := g.negated(b)
	c, minusC := g.negated(c)
	var signs uint64
	if minusA != minusB {
		signs |= negateProduct
	}
	if minusC {
		signs |= negateAddend
	}
	return g.apply(opFMA, signs, a, b, c)
}

// Neg is -a.
func (g *Graph) Neg(a Value) Value {
	if x, ok := g.negated(a); ok {
		return x
	}
	return g.Xor(a, g.bits(signBit))
}

// Abs is |a|.
func (g *Graph) Abs(a Value) Value { return g.And(a, g.bits(allOnes^signBit)) }

// Sqrt is the square root of a.
func (g *Graph) Sqrt(a Value) Value { return g.apply(opSqrt, 0, a, none, none) }

// Floor is the greatest whole number not above a.
func (g *Graph) Floor(a Value) Value { return g.apply(opFloor, 0, a, none, none) }

// Less is the mask of a < b: all ones where it holds, and zero elsewhere.
func (g *Graph) Less(a, b Value) Value { return g.binary(opLess, a, b) }

// LessEq is the mask of a <= b.
func (g *Graph) LessEq(a, b Value) Value { return g.binary(opLessEq, a, b) }

// Equal is the mask of a == b.
func (g *Graph) Equal(a, b Value) Value { return g.binary(opEqual, a, b) }

// And is the bits set in both a and b.
func (g *Graph) And(a, b Value) Value {
	switch {
	case a == b, g.hasBits(a, 0), g.hasBits(b, allOnes):
		return a
	case g.hasBits(b, 0), g.hasBits(a, allOnes):
		return b
	}
	return g.binary(opAnd, a, b)
}

// Or is the bits set in a or b.
func (g *Graph) Or(a, b Value) Value {
	switch {
	case a == b, g.hasBits(b, 0), g.hasBits(a, allOnes):
		return a
	case g.hasBits(a, 0), g.hasBits(b, allOnes):
		return b
	}
	return g.binary(opOr, a, b)
}

// Xor is the bits in which a and b differ.
func (g *Graph) Xor(a, b Value) Value { return g.binary(opXor, a, b) }

// Not inverts every bit of a.
func (g *Graph) Not(a Value) Value { return g.Xor(a, g.bits(allOnes)) }

// Select is a where mask is true, and b elsewhere.
func (g *Graph) Select(mask, a, b Value) Value {
	m := g.nodes[mask]
	switch {
	case a == b, g.hasBits(mask, allOnes):
		return a
	case g.hasBits(mask, 0):
		return b
	case g.hasBits(b, 0):
		return g.And(mask, a)
	case g.hasBits(a, 0):
		return g.binary(opAndNot, mask, b)
	case m.op == opLess && m.args == [3]Value{a, b, none}:
		return g.binary(opMin, a, b)
	case m.op == opLess && m.args == [3]Value{b, a, none}:
		return g.binary(opMax, a, b)
	case !g.isMask[mask]:
		// AVX2 blends by the sign bit and the others bit by bit, so they
		// would disagree on anything but a mask.
		return g.Or(g.And(mask, a), g.binary(opAndNot, mask, b))
	}
	return g.apply(opSelect, 0, mask, a, b)
}

// Store writes v to a column. Of several stores to one column the last holds.
func (g *Graph) Store(column int, v Value) {
	g.stores = slices.DeleteFunc(g.stores, func(s store) bool { return s.column == column })
	g.stores = append(g.stores, store{column, v})
}

// Fetch has a run bring its lanes of a column into the cache, for later. So memory works while the kernel computes.
func (g *Graph) Fetch(column int) { g.fetches = append(g.fetches, column) }

// Emit makes [Frame.Run] return the lanes where mask is true. A graph may emit
// once.
func (g *Graph) Emit(mask Value) { g.emits = append(g.emits, mask) }

func (g *Graph) bits(u uint64) Value         { return g.leaf(opConst, u) }
func (g *Graph) addInt(a, b Value) Value     { return g.binary(opAddInt, a, b) }
func (g *Graph) subInt(a, b Value) Value     { return g.binary(opSubInt, a, b) }
func (g *Graph) shl(a Value, n uint64) Value { return g.apply(opShl, n, a, none, none) }
func (g *Graph) shr(a Value, n uint64) Value { return g.apply(opShr, n, a, none, none) }

// live marks the nodes that a store or the emitted mask depends on.
func (g *Graph) live() []bool {
	live := make([]bool, len(g.nodes))
	for _, s := range g.stores {
		live[s.value] = true
	}
	for _, v := range g.emits {
		live[v] = true
	}
	for v := len(live) - 1; v >= 0; v-- {
		for _, a := range g.nodes[v].args {
			if live[v] && a != none {
				live[a] = true
			}
		}
	}
	return live
}

// String lists the nodes that have an effect, one a line.
func (g *Graph) String() string {
	var text strings.Builder
	for v, live := range g.live() {
		if !live {
			continue
		}
		n := g.nodes[v]
		fmt.Fprintf(&text, "v%d = %s", v, opNames[n.op])
		if n.op == opFMA {
			text.WriteString([...]string{"", "(-+)", "(+-)", "(--)"}[n.imm])
		}
		for _, a := range n.args {
			if a != none {
				fmt.Fprintf(&text, " v%d", a)
			}
		}
		switch n.op {
		case opConst:
			fmt.Fprintf(&text, " %v (%#x)", math.Float64frombits(n.imm), n.imm)
		case opLoad, opUniform, opShl, opShr:
			fmt.Fprintf(&text, " %d", n.imm)
		}
		text.WriteByte('\n')
	}
	for _, s := range g.stores {
		fmt.Fprintf(&text, "store %d v%d\n", s.column, s.value)
	}
	for _, v := range g.emits {
		fmt.Fprintf(&text, "emit v%d\n", v)
	}
	return text.String()
}
