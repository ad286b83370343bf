package kernel

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Backend is a way to execute a graph.
type Backend string

// The back ends.
const (
	Portable Backend = "portable"
	AVX2     Backend = "avx2"
	AVX512   Backend = "avx512"
	NEON     Backend = "neon"
)

// Available lists the back ends that this CPU and system have, fastest first.
// The last is Portable.
func Available() []Backend { return slices.Clone(supported) }

// Choose returns the named back end, or the fastest for "auto" and "". If that
// one cannot run, or disagrees with the portable one, Choose takes the next one
// down and says why in note.
func Choose(name string) (b Backend, note string, err error) {
	first := 0
	if name != "auto" && name != "" {
		first = slices.Index(supported, Backend(name))
	}
	if first < 0 {
		choices := "auto"
		for _, b := range supported {
			choices += ", " + string(b)
		}
		if slices.Contains([]Backend{AVX2, AVX512, NEON}, Backend(name)) {
			return "", "", fmt.Errorf("this machine cannot run the %s back end; choose from %s", name, choices)
		}
		return "", "", fmt.Errorf("unknown back end %q; choose from %s", name, choices)
	}
	var faults []string
	for _, b = range supported[first:] {
		err := selfTest(b)
		if err == nil {
			break
		}
		faults = append(faults, fmt.Sprintf("the %s back end is unusable (%v)", b, err))
	}
	if len(faults) > 0 {
		note = fmt.Sprintf("%s; using %s, which gives the same results", strings.Join(faults, "; "), b)
	}
	return b, note, nil
}

// selfTest compares b with the portable back end on every operation.
func selfTest(b Backend) error {
	if b == Portable {
		return nil
	}
	g := NewGraph()
	x, y := g.Load(0), g.Load(1)
	u := g.Sqrt(g.Uniform(0))
	results := []Value{
		g.Call(Pow, x, y), g.Call(Sin, x), g.Call(Exp, y), g.Call(Mod, x, u), g.Sqrt(x),
		g.FMA(g.Neg(x), y, g.Neg(u)), g.Select(g.LessEq(x, y), g.Const(0), g.subInt(x, y)), g.Call(Fraction, x),
	}
	for i, v := range results {
		g.Store(i, v)
	}
	g.Emit(g.Less(x, y))

	const lanes = 5 * Block
	inputs := []float64{0.3, -2, 17.25, 0, math.Inf(1), 1e-3, -0.7, 3, 1e200}
	var values [2][]float64
	var emitted [2][]int32
	for side, backend := range []Backend{Portable, b} {
		k, err := Compile(g, backend)
		if err != nil {
			return err
		}
		values[side] = Column(lanes * len(results))
		for i := range 2 * lanes {
			values[side][i] = inputs[(i+i/lanes*i)%len(inputs)]
		}
		f := k.NewFrame()
		for i := range results {
			f.Bind(i, values[side][i*lanes:])
		}
		f.SetUniform(0, 2)
		emitted[side] = f.Run(lanes)
	}
	isNumber := func(x float64) bool { return !math.IsNaN(x) }
	if !slices.ContainsFunc(values[1], isNumber) || !slices.EqualFunc(values[0], values[1], same) || !slices.Equal(emitted[0], emitted[1]) {
		return errors.New("its results differ from the portable back end's")
	}
	return nil
}

// same reports whether a and b have equal bits, or are both NaN.
func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}
