package kernel

import "testing"

func seeds(n int) []uint64 {
	s := make([]uint64, n)
	for i := range s {
		s[i] = uint64(i)
	}
	return s
}

func constantColumn(n int, x float64) []float64 {
	column := Column(n)
	for i := range column {
		column[i] = x
	}
	return column
}

func perLane(b *testing.B, lanes int, step func()) {
	for b.Loop() {
		step()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes), "ns/lane")
}

// spikingStep is a fourth-order Runge-Kutta step of the neuron of Wang and
// Buzsaki (1996).
func spikingStep() *Graph {
	g := NewGraph()
	slope := func(s [3]Value) [3]Value {
		v, h, n := s[0], s[1], s[2]
		linear := func(scale, shift float64) Value { return g.FMA(v, g.Const(scale), g.Const(scale*shift)) }
		gate := func(x, alpha, beta Value) Value { return g.times(g.FMA(g.Neg(x), g.Add(alpha, beta), alpha), 5) }
		tenth := g.exp(g.times(v, -0.1))
		shifted := func(shift, add float64) Value { return g.FMA(tenth, g.exp(g.Const(-0.1*shift)), g.Const(add)) }
		am := g.Div(linear(-0.1, 35), shifted(35, -1))
		m := g.Div(am, g.FMA(g.exp(linear(-1.0/18, 60)), g.Const(4), am))
		sodium := g.Mul(g.Mul(g.Mul(m, m), g.Mul(m, h)), linear(-35, -55))
		n2 := g.Mul(n, n)
		return [3]Value{
			g.Add(g.FMA(g.Mul(n2, n2), linear(-9, 90), sodium), g.Add(linear(-0.1, 65), g.Uniform(0))),
			gate(h, g.times(g.exp(linear(-0.05, 58)), 0.07), g.Div(g.Const(1), shifted(28, 1))),
			gate(n, g.Div(linear(-0.01, 34), shifted(34, -1)), g.times(g.exp(linear(-1.0/80, 44)), 0.125)),
		}
	}
	start := [3]Value{g.Load(0), g.Load(1), g.Load(2)}
	stage, end := start, start
	const dt = 0.02
	for i, weight := range []float64{1, 2, 2, 1} {
		for j, k := range slope(stage) {
			stage[j] = g.FMA(k, g.Const(dt*[]float64{0.5, 0.5, 1, 0}[i]), start[j])
			end[j] = g.FMA(k, g.Const(dt*weight/6), end[j])
		}
	}
	for j, v := range end {
		g.Store(j, v)
	}
	return g
}

func benchmarkStep(b *testing.B, g *Graph, lanes int, start ...float64) {
	f := compile(b, g, fastest())
	for i, x := range start {
		f.Bind(i, constantColumn(lanes, x))
	}
	f.SetUniform(0, 1)
	perLane(b, lanes, func() { f.Run(lanes) })
}

func BenchmarkSpiking8(b *testing.B)    { benchmarkStep(b, spikingStep(), 8, -64, 0.78, 0.09) }
func BenchmarkSpiking1000(b *testing.B) { benchmarkStep(b, spikingStep(), 1000, -64, 0.78, 0.09) }

func BenchmarkOverhead(b *testing.B) {
	g := NewGraph()
	g.Store(0, g.Add(g.Load(0), g.Uniform(0)))
	benchmarkStep(b, g, 8, 0)
}

func BenchmarkIntegrateAndFire(b *testing.B) {
	g := NewGraph()
	v, excite, inhibit := g.Load(0), g.Load(1), g.Load(2)
	v = g.FMA(g.Add(g.Sub(g.Uniform(0), v), g.Sub(excite, inhibit)), g.Const(0.005), v)
	fired := g.above(v, 0.99)
	g.Store(0, g.Select(fired, g.Const(0.1), v))
	g.Store(1, g.FMA(excite, g.Const(0.98), g.Const(0.02)))
	g.Store(2, g.FMA(inhibit, g.Const(0.99), g.Const(0.01)))
	g.Emit(fired)
	benchmarkStep(b, g, 4000, 0, 1, 1)
}

func BenchmarkNormals(b *testing.B) {
	n := NewNormals(fastest(), seeds(256))
	perLane(b, 256, func() { n.Next() })
}

func BenchmarkRandomWalk(b *testing.B) {
	g := NewGraph()
	both := g.FMA(g.Sub(g.Sub(g.Uniform(0), g.Load(0)), g.Load(1)), g.Const(1e-3), g.times(g.Load(2), 0.03))
	var noise [3]*Normals
	for i := range 2 {
		g.Store(i, g.Add(g.Load(i), g.FMA(g.Load(3+i), g.Const(0.04), both)))
	}
	f := compile(b, g, fastest())
	for i := range noise {
		noise[i] = NewNormals(fastest(), seeds(256))
		f.Bind(i, Column(256))
	}
	perLane(b, 256, func() {
		for i, n := range noise {
			f.Bind(2+i, n.Next())
		}
		f.Run(256)
	})
}

func BenchmarkPoissons(b *testing.B) {
	for name, mean := range map[string]float64{"0.26": 0.26, "2": 2, "20": 20, "100": 100} {
		b.Run(name, func(b *testing.B) {
			p := NewPoissons(fastest(), seeds(1000))
			p.SetMeans(constantColumn(1000, mean))
			perLane(b, 1000, func() { p.Next() })
		})
	}
}

func BenchmarkScalar(b *testing.B) {
	for b.Loop() {
		Exp.Of(0.3)
	}
}

func BenchmarkCompile(b *testing.B) {
	g := NewGraph()
	x := g.Load(0)
	for range 150 {
		x = g.Add(g.exp(x), g.Load(1))
	}
	g.Store(0, x)
	for b.Loop() {
		compile(b, g, fastest())
	}
	b.ReportMetric(float64(len(g.nodes)), "nodes")
}
