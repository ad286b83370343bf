package kernel

import (
	"bytes"
	"debug/elf"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"linger/internal/needs"
)

// A listing is a machine that writes assembly text for what it has an encoder
// encode. It knows instructions by their names alone.
type listing struct {
	machine
	text    strings.Builder
	scratch int32
}

func (l *listing) line(format string, args ...any) { fmt.Fprintf(&l.text, format+"\n", args...) }

type x86Listing struct {
	listing
	prefix string // of a vector register
	size   int32
}

var x86PinnedNames = []string{"rbx", "r9", "r10", "r11", "r12", "r13"}

func (l *x86Listing) name(p place) string {
	switch {
	case p.kind == inRegister:
		return fmt.Sprint(l.prefix, p.index)
	case p.kind == inSlot:
		return fmt.Sprintf("[rdi+%d]", p.index*l.size)
	case int(p.index) < len(x86PinnedNames):
		return fmt.Sprintf("[%s+rcx+%d]", x86PinnedNames[p.index], p.part*l.size)
	case l.scratch != p.index:
		l.scratch = p.index
		l.line("mov rax, [rsi+%d]", 8*p.index)
	}
	return fmt.Sprintf("[rax+rcx+%d]", p.part*l.size)
}

func (l *x86Listing) load(d int32, from place) {
	l.machine.load(d, from)
	l.line("{load} vmovupd %s%d, %s", l.prefix, d, l.name(from))
}

func (l *x86Listing) store(to place, r int32) {
	l.machine.store(to, r)
	l.line("vmovupd %s, %s%d", l.name(to), l.prefix, r)
}

func (l *x86Listing) operate(o op, imm uint64, r int32, args [3]place) {
	l.machine.operate(o, imm, r, args)
	d := l.name(register(r))
	a := args[0]
	b := args[1]
	evex := l.prefix == "zmm"
	if o.commutes() && a.inMemory() {
		a, b = b, a
	}
	mnemonic := map[op]string{
		opAdd: "vaddpd", opSub: "vsubpd", opMul: "vmulpd", opDiv: "vdivpd", opMin: "vminpd", opMax: "vmaxpd",
		opAnd: "vandpd", opAndNot: "vandnpd", opOr: "vorpd", opXor: "vxorpd", opAddInt: "vpaddq", opSubInt: "vpsubq", opMulHalf: "vpmuludq",
		opLess: "vcmplt_oqpd", opLessEq: "vcmple_oqpd", opEqual: "vcmpeqpd", opShl: "vpsllq", opShr: "vpsrlq",
	}[o]
	switch {
	case o == opSqrt:
		l.line("vsqrtpd %s, %s", d, l.name(a))
	case o == opFloor && evex:
		l.line("vrndscalepd %s, %s, 9", d, l.name(a))
	case o == opFloor:
		l.line("vroundpd %s, %s, 9", d, l.name(a))
	case o == opShl || o == opShr:
		l.line("%s %s, %s, %d", mnemonic, d, l.name(a), imm)
	case o == opSelect && !evex:
		l.line("vblendvpd %s, %s, %s, %s", d, l.name(args[2]), l.name(b), l.name(a))
	case o == opSelect || o == opFMA:
		l.ternary(o, imm, r, args)
	case evex && strings.HasPrefix(mnemonic, "vcmp"):
		l.line("%s k1, %s, %s\nvpmovm2q %s, k1", mnemonic, l.name(a), l.name(b), d)
	default:
		l.line("%s %s, %s, %s", mnemonic, d, l.name(a), l.name(b))
	}
}

func (l *x86Listing) ternary(o op, signs uint64, r int32, args [3]place) {
	order := new(x86).arrange(r, args)
	d := l.name(register(r))
	if args[order[0]] != register(r) {
		l.line("{load} vmovupd %s, %s", d, l.name(args[order[0]]))
	}
	operands := d + ", " + l.name(args[order[1]]) + ", " + l.name(args[order[2]])
	if o == opFMA {
		// The last digit says which operand is added.
		form := []int{231, 132, 213}[slices.Index(order[:], 2)]
		l.line("%s%dpd %s", []string{"vfmadd", "vfnmadd", "vfmsub", "vfnmsub"}[signs], form, operands)
		return
	}
	// The truth table is indexed by the operands' bits, the first one highest.
	table := 0
	for row := range 8 {
		bit := func(arg int) int { return row >> (2 - slices.Index(order[:], arg)) & 1 }
		table |= bit(2-bit(0)) << row
	}
	l.line("vpternlogq %s, %d", operands, table)
}

func (l *x86Listing) flag(part, r int32) {
	l.machine.flag(part, r)
	if l.prefix == "zmm" {
		l.line("vpmovq2m k1, zmm%d\nkmovb [rdx+%d], k1", r, part)
		return
	}
	l.line("vmovmskpd eax, ymm%d\nmov [rdx+%d], al", r, part)
	l.scratch = -1
}

func (l *x86Listing) fetch(at place) {
	l.machine.fetch(at)
	l.line("prefetcht0 %s", l.name(at))
}

func (l *x86Listing) begin(columns int) {
	l.machine.begin(columns)
	for i, name := range x86PinnedNames[:min(columns, len(x86PinnedNames))] {
		l.line("mov %s, [rsi+%d]", name, 8*i)
	}
}

func (l *x86Listing) loop(vectors int, body func()) {
	l.line("{disp32} jmp 2f\n1:")
	l.scratch = -1
	l.machine.loop(vectors, body)
	l.line("lea rcx, [rcx+%[1]d]\nadd rdx, %[2]d\n2: lea rax, [rcx+%[1]d]\ncmp rax, r8\n{disp32} jbe 1b", vectors*int(l.size), vectors)
}

func (l *x86Listing) finish() {
	l.machine.finish()
	l.line("vzeroupper\nret")
}

type neonListing struct {
	listing
	pinned int32
}

func (l *neonListing) access(instruction, base string, index, size int32) {
	if offset := index * size; index < 4096 {
		l.line("%s, [%s, %d]", instruction, base, offset)
	} else {
		l.line("movz x17, %d\nmovk x17, %d, lsl 16\n%s, [%s, x17]", offset%65536, offset/65536, instruction, base)
	}
}

func (l *neonListing) transfer(mnemonic string, r int32, p place) {
	instruction := fmt.Sprint(mnemonic, " q", r)
	switch {
	case p.kind == inRegister && p.index != r:
		l.line("mov v%d.16b, v%d.16b", r, p.index)
	case p.kind == inSlot:
		l.access(instruction, "x0", p.index, 16)
	case p.kind == inColumn && p.index < l.pinned:
		l.access(instruction, fmt.Sprint("x", 5+p.index), p.part, 16)
	case p.kind == inColumn:
		if l.scratch != p.index {
			l.scratch = p.index
			l.access("ldr x16", "x1", p.index, 8)
			l.line("add x16, x16, x3")
		}
		l.access(instruction, "x16", p.part, 16)
	}
}

func (l *neonListing) load(d int32, from place) { l.machine.load(d, from); l.transfer("ldr", d, from) }
func (l *neonListing) store(to place, r int32)  { l.machine.store(to, r); l.transfer("str", r, to) }

func (l *neonListing) operate(o op, imm uint64, d int32, args [3]place) {
	l.machine.operate(o, imm, d, args)
	// Capitals stand for two doubles, and digits for sixteen bytes.
	text := map[op]string{
		opAdd: "fadd D, A, B", opSub: "fsub D, A, B", opMul: "fmul D, A, B", opDiv: "fdiv D, A, B",
		opSqrt: "fsqrt D, A", opFloor: "frintm D, A", opFMA: []string{"fmla D, A, B", "fmls D, A, B"}[imm&1],
		opMin: "fcmgt D, B, A; bsl 0, 1, 2", opMax: "fcmgt D, A, B; bsl 0, 1, 2",
		opLess: "fcmgt D, B, A", opLessEq: "fcmge D, B, A", opEqual: "fcmeq D, A, B",
		opAnd: "and 0, 1, 2", opAndNot: "bic 0, 2, 1", opOr: "orr 0, 1, 2", opXor: "eor 0, 1, 2", opSelect: "bsl 0, 2, 3",
		opAddInt: "add D, A, B", opSubInt: "sub D, A, B", opShl: "shl D, A, N", opShr: "ushr D, A, N",
	}[o]
	switch {
	case o == opMulHalf:
		l.line("xtn v%[1]d.2s, v%[2]d.2d; umull v%[1]d.2d, v%[1]d.2s, v%[3]d.s[0]", d, args[0].index, args[1].index)
		return
	case o == opFMA:
		l.transfer("ldr", d, args[2])
		if imm&negateAddend != 0 {
			text = "fneg D, D; " + text
		}
	case o == opSelect && d == args[2].index:
		text = "bit 0, 2, 1"
	case o == opSelect && d == args[1].index:
		text = "bif 0, 3, 1"
	case o == opSelect:
		l.transfer("ldr", d, args[0])
	}
	pairs := []string{"N", fmt.Sprint(imm)}
	for i, r := range []int32{d, args[0].index, args[1].index, args[2].index} {
		pairs = append(pairs, "DABC"[i:i+1], fmt.Sprintf("v%d.2d", r), fmt.Sprint(i), fmt.Sprintf("v%d.16b", r))
	}
	l.line("%s", strings.NewReplacer(pairs...).Replace(text))
}

func (l *neonListing) flag(part, r int32) {
	l.machine.flag(part, r)
	l.line("umov x16, v%[1]d.d[0]; umov x17, v%[1]d.d[1]; lsr x17, x17, 63; extr x16, x17, x16, 63; strb w16, [x2, %[2]d]", r, part)
	l.scratch = -1
}

func (l *neonListing) begin(columns int) {
	l.machine.begin(columns)
	l.pinned = int32(min(columns, 11))
	for i := range l.pinned {
		l.line("ldr x%[1]d, [x1, %[2]d]; add x%[1]d, x%[1]d, x3", 5+i, 8*i)
	}
}

func (l *neonListing) loop(vectors int, body func()) {
	l.line("1: add x16, x3, %d; cmp x16, x4; b.ls 2f; b 3f; 2:", 16*vectors)
	l.scratch = -1
	l.machine.loop(vectors, body)
	for i := range l.pinned {
		l.line("add x%[1]d, x%[1]d, %[2]d", 5+i, 16*vectors)
	}
	l.line("add x3, x3, %d; add x2, x2, %d; b 1b; 3:", 16*vectors, vectors)
}

func (l *neonListing) finish() {
	l.machine.finish()
	l.line("ret")
}

func assemble(t *testing.T, assembler, text string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kernel.o")
	command := exec.CommandContext(t.Context(), needs.Program(t, assembler), "-o", path)
	command.Stdin = strings.NewReader(text)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%.2000s", err, out)
	}
	file, err := elf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	code, err := file.Section(".text").Data()
	if closeErr := file.Close(); err != nil || closeErr != nil {
		t.Fatal(err, closeErr)
	}
	return code
}

// Whole kernels, with every register and spills, must have an assembler's bytes.
func TestEncodings(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the assemblers are those of Linux on amd64")
	}
	for _, b := range []Backend{AVX2, AVX512, NEON} {
		t.Run(string(b), func(t *testing.T) {
			var m machine
			var l *listing
			assembler := "as"
			if b == NEON {
				n := &neonListing{}
				m = n
				l = &n.listing
				assembler = "aarch64-linux-gnu-as"
			} else {
				x := &x86Listing{prefix: "ymm", size: 32}
				if b == AVX512 {
					x.prefix = "zmm"
					x.size = 64
				}
				m, l = x, &x.listing
				l.line(".intel_syntax noprefix")
			}
			l.machine = newMachine(b)
			for seed, size := range [][2]int{{5, 1}, {30, 3}, {60, 9}, {400, 2}, {1500, 30}, {9000, 5000}} {
				g := randomGraph(rand.New(rand.NewPCG(uint64(seed), 3)), size[0], size[1])
				g.Store(0, g.scramble(g.Load(0)))
				p, err := newPlan(g)
				if err != nil {
					t.Fatal(err)
				}
				generate(p, m)
			}
			got := l.bytes()
			want := assemble(t, assembler, l.text.String())
			if !bytes.Equal(got, want) {
				at := 0
				for at < min(len(got), len(want)) && got[at] == want[at] {
					at++
				}
				from := max(0, at-8)
				t.Errorf("byte %d differs:\ngot  % .24x\nwant % .24x", at, got[from:], want[from:])
			}
		})
	}
}
