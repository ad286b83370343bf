package kernel

import (
	"fmt"
	"slices"
)

// The operations on single lanes that take about a millisecond. Go cannot
// pre-empt generated code, so a run returns to it that often.
const workPerCall = 1 << 22

// A Kernel is a compiled graph. Goroutines may share it.
type Kernel struct {
	layout
	native      *native // nil for the portable back end
	interpreter *interpreter
	width       int // the lanes of a slot
	slots       int
	stride      int // the most lanes of one call
	emits       bool
	flagShift   uint // a byte of flags covers 1<<flagShift lanes
}

// Compile translates g, which may change afterwards, for a back end.
func Compile(g *Graph, b Backend) (*Kernel, error) {
	if !slices.Contains(supported, b) {
		return nil, fmt.Errorf("kernel: this machine has no back end %q", b)
	}
	p, err := newPlan(g)
	if err != nil {
		return nil, err
	}
	k := &Kernel{
		layout: p.layout,
		emits:  p.emit != none,
		stride: max(64, workPerCall/(len(p.body)+4*len(p.columns)+1)&^63),
	}
	if b == Portable {
		k.interpreter = newInterpreter(p)
		k.width = portableWidth
		k.slots = int(k.interpreter.slots)
		k.flagShift = 3
		return k, nil
	}
	if err := k.compileNative(p, b); err != nil {
		return nil, err
	}
	return k, nil
}

// mustCompile compiles one of this package's own graphs. The portable back end
// gives the same bits, so it stands in if b fails.
func mustCompile(g *Graph, b Backend) *Kernel {
	k, err := Compile(g, b)
	if err != nil {
		k, err = Compile(g, Portable)
	}
	if err != nil {
		panic(err)
	}
	return k
}
