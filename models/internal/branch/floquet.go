package branch

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/models/internal/dynamics"
)

// examine finds the Floquet multipliers, but for the 1 that belongs to the flow.
//
// They may span hundreds of orders of magnitude, so that the product of the intervals' maps would keep
// only the largest. The flow, and then each huge one, is therefore taken out of each map before they are multiplied.
func (c *cycleCurve) examine(p *point) bool {
	const huge = 10 // a logarithm
	maps := c.maps(p.u)
	flow := make([]float64, len(maps)*c.field.n)
	c.field.evaluate(flow, nil, c.mesh.sample(p.u, []basis{{1}}), p.u[len(p.u)-1:])
	directions := slices.Collect(slices.Chunk(flow, c.field.n))
	p.spectrum = spectrum{noise: 1e-8}
	for maps[0].rows > 1 {
		maps = without(maps, directions)
		whole, log := product(maps)
		modes := dynamics.Modes(whole.dense(), whole.rows, log > huge)
		logarithm := func(m dynamics.Mode) complex128 {
			return complex(math.Log(max(cmplx.Abs(m.Value), 1e-300))+log, cmplx.Phase(m.Value))
		}
		top := slices.MaxFunc(modes, func(a, b dynamics.Mode) int { return cmp.Compare(cmplx.Abs(a.Value), cmplx.Abs(b.Value)) })
		if cmplx.IsNaN(top.Value) {
			return false
		}
		if log <= huge || real(logarithm(top)) <= huge || imag(top.Value) != 0 {
			for _, m := range modes {
				p.modes = append(p.modes, logarithm(m))
			}
			break
		}
		p.modes = append(p.modes, logarithm(top))
		directions = carry(maps, top.Right)
	}
	slices.SortStableFunc(p.modes, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	for _, m := range p.modes[:p.growing()] {
		p.flips = p.flips != (math.Abs(imag(m)) == math.Pi)
	}
	return true
}

// maps returns, for each interval, the matrix that takes a small change from its start to its end.
func (c *cycleCurve) maps(u []float64) []matrix {
	n := c.field.n
	own := degree * n
	c.linearise(u)
	block, x := newMatrix(own, own+n), make([]float64, own+n)
	maps := make([]matrix, c.mesh.intervals())
	for interval := range maps {
		c.variations(block, interval, period(u)*c.mesh.width(interval), [...]int{own, 0, n, 2 * n, 3 * n})
		block.eliminate(own, own, &determinant{})
		maps[interval] = newMatrix(n, n)
		for k := range n {
			clear(x)
			x[own+k] = 1
			block.substitute(own-n, own, x)
			for r := range n {
				maps[interval].row(r)[k] = x[own-n+r]
			}
		}
	}
	return maps
}

// without returns what some maps do across a direction that each takes to the next. It turns those to the first axis by Householder's reflections.
func without(maps []matrix, directions [][]float64) []matrix {
	for _, v := range directions {
		v[0] += math.Copysign(floats.Norm(v, 2), v[0])
		floats.Scale(math.Sqrt2/floats.Norm(v, 2), v)
	}
	n := maps[0].rows
	smaller := make([]matrix, len(maps))
	image := make([]float64, n)
	for j, m := range maps {
		from, to := directions[j], directions[(j+1)%len(maps)]
		clear(image)
		for r := range n {
			floats.AddScaled(m.row(r), -floats.Dot(m.row(r), from), from)
			floats.AddScaled(image, to[r], m.row(r))
		}
		smaller[j] = newMatrix(n-1, n-1)
		for r := 1; r < n; r++ {
			floats.AddScaledTo(smaller[j].row(r-1), m.row(r)[1:], -to[r], image[1:])
		}
	}
	return smaller
}

// product returns that of some maps, divided by a number whose logarithm it also returns.
func product(maps []matrix) (whole matrix, log float64) {
	whole = maps[0]
	for _, m := range maps[1:] {
		whole = m.times(whole)
		size := largest(whole.data)
		floats.Scale(1/size, whole.data)
		log += math.Log(size)
	}
	return whole, log
}

// carry returns the direction of a real vector at the start of each map.
func carry(maps []matrix, vector []complex128) [][]float64 {
	v := make([]float64, len(vector))
	for k, x := range vector {
		v[k] = real(x)
	}
	var directions [][]float64
	for _, m := range maps {
		directions = append(directions, v)
		v = m.apply(v)
		floats.Scale(1/floats.Norm(v, 2), v)
	}
	return directions
}
