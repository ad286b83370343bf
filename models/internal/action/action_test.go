package action

import (
	"slices"
	"testing"

	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// x = 10; y = sum(x) + randint(x, x); x = bernoulli(p), in three units, of which the second has no probability.
func TestLinesRunInOrderForTheirLanesAlone(t *testing.T) {
	const units sym.Domain = 1
	g := &sym.Graph{}
	plan := &machine.Plan{Graph: g}
	x, y, p := plan.Leaf("x", units, sym.Step), plan.Leaf("y", units, sym.Step), plan.Leaf("p", units, sym.Step)
	draw := func(name string, args ...*sym.Node) *sym.Node {
		return g.Draw(&expr.Node{Op: expr.Draw, Name: name}, Seed, 1, units, args...)
	}
	b := NewBuilder(plan, units, func(*sym.Node) bool { return false })
	b.Assign(x, g.Const(10))
	b.Assign(y, g.Add(g.Reduce("sum", x, units), draw("randint", x, x)))
	b.Assign(x, draw("bernoulli", p))
	a := b.Finish(x, b.Read(x))

	code, err := plan.Compile(kernel.Portable, nil)
	if err != nil {
		t.Fatal(err)
	}
	m := code.Start(machine.Batch{Seeds: []uint64{1}, Sizes: []int{1, 3}})
	copy(m.Column(x), []float64{1, 2, 3})
	copy(m.Column(p), []float64{0, 7, 1})
	counts := true
	r := a.Start(m, func(int) bool { return counts })
	extra, err := r.Run([]int32{0, 2}, []uint64{0, 0})
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Concat(m.Column(x), m.Column(y), extra[0][:2], extra[1][:2]); !slices.Equal(got, []float64{0, 2, 1, 16, 0, 16, 1, 3, 0, 1}) {
		t.Errorf("x, y, and x before and after are %v", got)
	}
	for _, counts = range []bool{true, false} {
		if _, err := r.Run([]int32{1}, []uint64{0}); (err != nil) != counts {
			t.Errorf("a probability of 7 gives %v where it is %t that the trial counts", err, counts)
		}
	}
}
