package kernel

import (
	"fmt"
	"sync"
)

// An evaluator runs one function. Column 0 is the result, and the arguments follow.
type evaluator struct {
	frame *Frame
	block [3][Block]float64
}

// fastest is the back end of Apply and Of. Its note is of no use to them,
// and "auto" cannot fail.
var fastest = sync.OnceValue(func() Backend {
	b, _, _ := Choose("auto")
	return b
})

// borrow returns an evaluator that is bound to its own block.
func (f *Function) borrow() *evaluator {
	if e, ok := f.idle.Get().(*evaluator); ok {
		return e
	}
	f.once.Do(func() {
		g := NewGraph()
		if f.unary != nil {
			g.Store(0, f.unary(g, g.Load(1)))
		} else {
			g.Store(0, f.binary(g, g.Load(1), g.Load(2)))
		}
		f.kernel = mustCompile(g, fastest())
	})
	e := &evaluator{frame: f.kernel.NewFrame()}
	e.bindBlock()
	return e
}

func (e *evaluator) bindBlock() {
	for i := range e.block {
		e.frame.Bind(i, e.block[i][:])
	}
}

// Apply sets each element of dst to the function at the same
// element of args, which must be at least as long. dst may be one of args.
// Apply is safe for concurrent use.
func (f *Function) Apply(dst []float64, args ...[]float64) {
	f.expect(len(args))
	for _, arg := range args {
		if len(arg) < len(dst) {
			panic(fmt.Sprintf("kernel: %d arguments for %d results", len(arg), len(dst)))
		}
	}
	e := f.borrow()
	whole := len(dst) &^ (Block - 1)
	if whole > 0 {
		e.frame.Bind(0, dst)
		for i, arg := range args {
			e.frame.Bind(1+i, arg)
		}
		e.frame.Run(whole)
		e.bindBlock()
	}
	if whole < len(dst) {
		for i, arg := range args {
			copy(e.block[1+i][:], arg[whole:len(dst)])
		}
		e.frame.Run(Block)
		copy(dst[whole:], e.block[0][:])
	}
	f.idle.Put(e)
}

// Of is Apply for one value.
func (f *Function) Of(args ...float64) float64 {
	f.expect(len(args))
	e := f.borrow()
	for i, x := range args {
		// Every lane gets x, as an idle one might hold a slow subnormal number.
		e.block[1+i] = [Block]float64{x, x, x, x, x, x, x, x}
	}
	e.frame.Run(Block)
	result := e.block[0][0]
	f.idle.Put(e)
	return result
}
