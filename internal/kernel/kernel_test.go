package kernel

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var awkward = []float64{
	0, math.Copysign(0, -1), 1, -1, 0.5, 2, math.Inf(1), math.Inf(-1), math.NaN(), 5e-324, -1e-310, 1e308, -3.5,
}

func someNumber(r *rand.Rand) float64 {
	if r.IntN(12) == 0 {
		return awkward[r.IntN(len(awkward))]
	}
	return float64(8*r.Float64()) - 4
}

// randomGraph takes operands from far back, so that registers run out.
func randomGraph(r *rand.Rand, size, columns int) *Graph {
	g := NewGraph()
	var values []Value
	for i := range columns {
		values = append(values, g.Load(i), g.Uniform(i), g.Const(someNumber(r)))
	}
	pick := func() Value {
		if r.IntN(2) == 0 {
			return values[len(values)-1-r.IntN(3)]
		}
		return values[r.IntN(len(values))]
	}
	// The bits of a NaN are the back end's own, so integer operations get none.
	number := func() Value { v := pick(); return g.And(g.Equal(v, v), v) }
	mask := func() Value { return [...]func(a, b Value) Value{g.Less, g.LessEq, g.Equal}[r.IntN(3)](pick(), pick()) }
	signed := func() Value {
		if r.IntN(2) == 0 {
			return g.Neg(pick())
		}
		return pick()
	}
	makers := []func() Value{
		func() Value { return g.Add(signed(), signed()) },
		func() Value { return g.Sub(pick(), signed()) },
		func() Value { return g.Mul(pick(), pick()) },
		func() Value { return g.Div(pick(), pick()) },
		func() Value { return g.FMA(signed(), pick(), signed()) },
		func() Value { return g.FMA(pick(), signed(), signed()) },
		func() Value { return g.Sqrt(g.Abs(pick())) },
		func() Value { return g.Floor(pick()) },
		func() Value { return g.binary(opMin, pick(), pick()) },
		func() Value { return g.binary(opMax, pick(), pick()) },
		func() Value { return g.Select(mask(), pick(), pick()) },
		func() Value { return g.Select(g.Or(mask(), g.Not(mask())), g.Const(0), pick()) },
		func() Value { return g.Select(number(), number(), number()) },
		func() Value { return g.subInt(g.addInt(number(), number()), number()) },
		func() Value { return g.Xor(number(), g.shr(g.shl(number(), 1+r.Uint64N(63)), 1+r.Uint64N(63))) },
	}
	for range size {
		values = append(values, makers[r.IntN(len(makers))]())
	}
	for i := range columns + size/4 {
		if r.IntN(4) > 0 {
			g.Store(i, pick())
		}
	}
	g.Emit(mask())
	g.Fetch(0)
	g.Fetch(columns - 1)
	return g
}

func compile(t testing.TB, g *Graph, b Backend) *Frame {
	t.Helper()
	k, err := Compile(g, b)
	if err != nil {
		t.Fatal(err)
	}
	return k.NewFrame()
}

// runRandom runs a random graph three times, with new uniforms for the last.
// It returns the columns, guard lanes included, and then the emitted lanes.
func runRandom(t testing.TB, seed uint64, size, inputs int, b Backend) []float64 {
	r := rand.New(rand.NewPCG(seed, 1))
	f := compile(t, randomGraph(r, size, inputs), b)
	lanes := 1 + r.IntN(90)
	stride := Padded(lanes) + 1 // leaves the columns unaligned
	data := make([]float64, stride*(inputs+size/4))
	for i := range data {
		data[i] = someNumber(r)
	}
	for i := range inputs + size/4 {
		f.Bind(i, data[i*stride:][:lanes])
	}
	var emitted []float64
	for run := range 3 {
		for i := range inputs * (1 - run%2) {
			f.SetUniform(i, someNumber(r))
		}
		for _, lane := range f.Run(lanes) {
			emitted = append(emitted, float64(lane))
		}
	}
	return append(data, emitted...)
}

func eachBackend(t *testing.T, test func(*testing.T, Backend)) {
	for _, b := range Available() {
		t.Run(string(b), func(t *testing.T) { test(t, b) })
	}
}

func TestBackendsAgreeOnRandomGraphs(t *testing.T) {
	values, numbers := 0, 0
	for seed := range uint64(301) {
		size, inputs := int(seed*seed%251), 1+int(seed%20)
		if seed == 300 {
			size = 9000
			inputs = 5000 // offsets too large for short encodings
		}
		want := runRandom(t, seed, size, inputs, Portable)
		if size >= 16*inputs { // most columns are results
			values += len(want)
			numbers += len(slices.DeleteFunc(slices.Clone(want), math.IsNaN))
		}
		for _, b := range supported[:len(supported)-1] {
			if !slices.EqualFunc(runRandom(t, seed, size, inputs, b), want, same) {
				t.Fatalf("seed %d: %s differs from the portable back end", seed, b)
			}
		}
	}
	if 2*numbers <= values {
		t.Errorf("only %d of %d values are numbers, and all back ends agree on NaN", numbers, values)
	}
}

func TestLoadsSeeTheValuesFromBefore(t *testing.T) {
	eachBackend(t, func(t *testing.T, b Backend) {
		g := NewGraph()
		g.Store(0, g.Const(9))
		g.Store(0, g.Load(1))
		g.Store(1, g.Load(0))
		g.Store(2, g.FMA(g.Load(3), g.Sqrt(g.Uniform(4)), g.Load(1)))
		f := compile(t, g, b)
		x, y, z := Column(1), Column(1), Column(1)
		x[0], y[0] = 2, 5
		for i, column := range [][]float64{x, y, z, x, nil} {
			f.Bind(i, column)
		}
		f.SetUniform(4, 9)
		f.SetUniform(77, 1)
		f.Run(1)
		if x[0] != 5 || y[0] != 2 || z[0] != 11 {
			t.Errorf("got %v %v %v, want 5 2 11", x, y, z)
		}
	})
}

func TestEmitAcrossCalls(t *testing.T) {
	eachBackend(t, func(t *testing.T, b Backend) {
		g := NewGraph()
		g.Emit(g.equals(g.Load(0), 0))
		f := compile(t, g, b)
		x := Column(2*f.kernel.stride + 3)
		var want []int32
		for i := range x {
			x[i] = float64(i % 1001)
			if x[i] == 0 {
				want = append(want, int32(i))
			}
		}
		f.Bind(0, x)
		if got := f.Run(len(x)); !slices.Equal(got, want) {
			t.Errorf("emitted %d lanes, want %d", len(got), len(want))
		}
		if got := f.Run(1001); !slices.Equal(got, want[:1]) {
			t.Errorf("a shorter run emitted %v", got)
		}
		if n := testing.AllocsPerRun(10, func() { f.Bind(0, x); f.Run(5000) }); n != 0 {
			t.Errorf("a run allocates %v times", n)
		}
	})
}

func TestShortColumnsPanic(t *testing.T) {
	g := NewGraph()
	g.Store(3, g.Const(1))
	f := compile(t, g, fastest())
	run := func() (message string) {
		defer func() { message = fmt.Sprint(recover()) }()
		f.Run(9)
		return ""
	}
	if got := run(); !strings.Contains(got, "column 3 has room for 0") {
		t.Errorf("unbound: %s", got)
	}
	f.Bind(3, Column(9))
	if got := run(); got != "<nil>" {
		t.Errorf("long enough: %s", got)
	}
	f.Bind(3, make([]float64, 15))
	if got := run(); !strings.Contains(got, "room for 15 lanes, but the run needs 16") {
		t.Errorf("short: %s", got)
	}
}

func TestBadGraphs(t *testing.T) {
	for want, build := range map[string]func(*Graph){
		"only once":  func(g *Graph) { g.Emit(g.Load(0)); g.Emit(g.Load(0)) },
		"load -1":    func(g *Graph) { g.Store(0, g.Load(-1)) },
		"store -2":   func(g *Graph) { g.Store(-2, g.Load(0)) },
		"uniform -3": func(g *Graph) { g.Store(0, g.Uniform(-3)) },
	} {
		g := NewGraph()
		build(g)
		if _, err := Compile(g, Portable); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGraphFoldsAndShares(t *testing.T) {
	g := NewGraph()
	x := g.Load(0)
	square := g.Call(Pow, g.Mul(x, g.Call(Exp, g.Const(0))), g.Const(2))
	g.Store(1, g.FMA(g.Neg(square), g.Mul(x, x), g.Select(g.Less(g.Const(1), g.Const(2)), x, square)))
	want := fmt.Sprintf("v0 = load 0\nv%[1]d = mul v0 v0\nv%[2]d = fma(-+) v%[1]d v%[1]d v0\nstore 1 v%[2]d\n", square, g.stores[0].value)
	if got := g.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestCodeIsFreed(t *testing.T) {
	if len(supported) == 1 {
		t.Skip("there is only the portable back end")
	}
	freed := make(chan struct{})
	defer func() { makeExecutable = mapCode }()
	makeExecutable = func(code []byte) (uintptr, func(), error) {
		start, free, err := mapCode(code)
		return start, func() { free(); close(freed) }, err
	}
	compile(t, NewGraph(), supported[0]).Run(Block)
	runtime.GC()
	<-freed
}

func TestChoose(t *testing.T) {
	for _, want := range Available() {
		if b, note, err := Choose(string(want)); b != want || note != "" || err != nil {
			t.Errorf("Choose(%s) = %s, %q, %v", want, b, note, err)
		}
	}
	for _, name := range []Backend{AVX2, AVX512, NEON, "abacus"} {
		if _, _, err := Choose(string(name)); (err == nil) != slices.Contains(supported, name) {
			t.Errorf("Choose(%s): %v", name, err)
		}
	}
}

func TestChooseFallsBack(t *testing.T) {
	if len(supported) == 1 {
		t.Skip("there is only the portable back end")
	}
	defer func() { makeExecutable = mapCode }()
	for want, mapper := range map[string]func([]byte) (uintptr, func(), error){
		"refuses executable memory": func([]byte) (uintptr, func(), error) { return 0, nil, errors.New("denied") },
		"results differ": func([]byte) (uintptr, func(), error) {
			idle := newMachine(supported[0])
			for range 1000 {
				idle.finish()
			}
			return mapCode(idle.bytes())
		},
	} {
		makeExecutable = mapper
		if b, note, err := Choose("auto"); b != Portable || !strings.Contains(note, want) || err != nil {
			t.Errorf("got %s, %q, %v; want a note of %q", b, note, err, want)
		}
	}
}
