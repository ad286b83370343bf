package machine

import (
	"slices"
	"testing"

	"linger/internal/kernel"
	"linger/models/internal/sym"
)

const units sym.Domain = 1

func start(t *testing.T, p *Plan, trials, size int) *Machine {
	t.Helper()
	code, err := p.Compile(kernel.Available()[0], func(*sym.Node) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	return code.Start(Batch{Seeds: make([]uint64, trials), Sizes: []int{1, size}})
}

func run(t *testing.T, m *Machine, id ProgramID) {
	t.Helper()
	for _, level := range []sym.Level{sym.Fixed, sym.Event} {
		if err := m.Update(level); err != nil {
			t.Fatal(err)
		}
	}
	if err := m.Run(id); err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestStoresHappenAtOnceAndSumsStayInTheirTrial(t *testing.T) {
	g := &sym.Graph{}
	p := &Plan{Graph: g}
	x := p.Leaf("x", units, sym.Step)
	total := p.Leaf("total", sym.Trial, sym.Step)
	moved := g.Add(x, total)
	id := p.Program([]Store{{x, moved}, {total, g.Reduce("sum", x, units)}}, Emit{units, g.Less(g.Const(12), moved)})
	m := start(t, p, 2, 3)
	copy(m.Column(x), []float64{1, 2, 3, 4, 5, 6})
	copy(m.Column(total), []float64{10, 0})
	run(t, m, id)
	expect(t, "x", m.Column(x), []float64{11, 12, 13, 4, 5, 6})
	expect(t, "total", m.Column(total), []float64{6, 15})
	if got := m.Emitted(id, units); !slices.Equal(got, []int32{2}) {
		t.Errorf("the lanes %v were emitted, want lane 2", got)
	}
}

func TestSlowNodesChangeOnlyAtAnUpdate(t *testing.T) {
	g := &sym.Graph{}
	p := &Plan{Graph: g}
	x := p.Leaf("x", sym.Trial, sym.Step)
	level := p.Leaf("level", sym.Trial, sym.Event)
	id := p.Program([]Store{{x, g.Add(x, g.Mul(level, level))}})
	m := start(t, p, 1, 1)
	m.Column(level)[0] = 2
	run(t, m, id)
	m.Column(level)[0] = 10
	if err := m.Run(id); err != nil {
		t.Fatal(err)
	}
	expect(t, "x before the update", m.Column(x), []float64{8})
	run(t, m, id)
	expect(t, "x after it", m.Column(x), []float64{108})
}

func TestAGatherReadsItsLanes(t *testing.T) {
	g := &sym.Graph{}
	p := &Plan{Graph: g}
	x := p.Leaf("x", units, sym.Step)
	gain := p.Leaf("gain", sym.Trial, sym.Fixed)
	weight := g.Leaf("weight", sym.Synapse, sym.Step)
	id := p.Gather(units, []*sym.Node{weight}, []*sym.Node{g.Add(g.Mul(gain, x), weight)})
	m := start(t, p, 2, 2)
	copy(m.Column(x), []float64{1, 2, 3, 4})
	copy(m.Column(gain), []float64{10, 100})
	gatherer := m.Gatherer(id)
	copy(gatherer.Given(3)[0], []float64{0.5, 0.25, 0})
	expect(t, "the outputs", gatherer.Run([]int32{3, 0, 0})[0][:3], []float64{400.5, 10.25, 10})
}

// A one is lost in a block that holds 2^53, and kept in any other.
func TestSumsGoInBlocks(t *testing.T) {
	x := make([]float64, 3*sumBlock)
	x[0] = 1 << 53
	x[8], x[16] = 1, 1
	x[sumBlock] = 1
	x[sumBlock+8] = 1
	expect(t, "the sum", []float64{sum(x)}, []float64{1<<53 + 2})
}
