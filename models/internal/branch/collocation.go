package branch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// periodWeight makes a change of the period by a factor e as long as a fifth of the parameter's range.
const periodWeight = 0.04

// A cycleCurve is a branch of cycles, by orthogonal collocation (Doedel, Keller and Kernevez 1991).
// Its unknowns are an orbit on a mesh, the logarithm of the period, and the parameter.
type cycleCurve struct {
	field *field
	mesh  mesh
	phase []float64 // its product with an orbit is 0 if that is not shifted against the last
	sizes []float64 // the weights
	work  *workspace
}

// A workspace is what the curves of one branch share.
type workspace struct {
	ctx                       context.Context
	drifts, jacobians, blocks []float64
}

func sized(buffer []float64, length int) []float64 { return slices.Grow(buffer[:0], length)[:length] }

func period(u []float64) float64 { return math.Exp(u[len(u)-2]) }

func newCycleCurve(f *field, m mesh, orbit []float64, work *workspace) *cycleCurve {
	size := m.nodes()*m.n + 2
	c := &cycleCurve{field: f, mesh: m, phase: make([]float64, size), sizes: make([]float64, size), work: work}
	for node := range m.nodes() {
		before := (node + m.nodes() - 1) % m.nodes()
		floats.SubTo(m.state(c.phase, node), m.state(orbit, node+1), m.state(orbit, before))
		floats.AddConst((m.width(node/degree)+m.width(before/degree))/(2*degree), m.state(c.sizes, node))
	}
	floats.Scale(1/floats.Norm(c.phase, 1), c.phase)
	c.sizes[size-2] = periodWeight
	c.sizes[size-1] = 1
	return c
}

func (c *cycleCurve) weights() []float64 { return c.sizes }

func (c *cycleCurve) limits() []limit { return []limit{{len(c.sizes) - 1, 0, 1}} }

func (c *cycleCurve) haste() float64 { return 1e-4 }

// linearise evaluates the field at all collocation points at once.
func (c *cycleCurve) linearise(u []float64) {
	w := c.work
	states := c.mesh.sample(u, gaussValues[:])
	w.drifts = sized(w.drifts, len(states))
	w.jacobians = sized(w.jacobians, len(states)*c.field.width())
	c.field.evaluate(w.drifts, w.jacobians, states, u[len(u)-1:])
}

// jacobian returns that of a collocation point, after linearise.
func (c *cycleCurve) jacobian(point int) matrix {
	n, width := c.field.n, c.field.width()
	return matrix{n, width, c.work.jacobians[point*n*width : (point+1)*n*width]}
}

// variations writes the derivatives of an interval's equations by its nodes into the first rows of a block. The nodes' columns start at some places.
func (c *cycleCurve) variations(block matrix, interval int, duration float64, starts [degree + 1]int) {
	n := c.field.n
	for g := range degree {
		jacobian := c.jacobian(interval*degree + g)
		for r := range n {
			row, slopes := block.row(g*n+r), jacobian.row(r)[:n]
			for node, start := range starts {
				factor, entries := -duration*gaussValues[g][node], row[start:start+n]
				for k, slope := range slopes {
					entries[k] = factor * slope
				}
				entries[r] += gaussSlopes[g][node]
			}
		}
	}
}

// newton eliminates the nodes of one interval after another, so its work grows only linearly with their number.
//
// An interval's block has its own equations, n that tie its first node to the orbit's, and those of the phase and the normal.
// The columns are its inner nodes, its first and last, the orbit's first, the period, the parameter and the residual.
func (c *cycleCurve) newton(u, normal []float64) linear {
	n, m, w := c.field.n, c.mesh, c.work
	inner, own, first, tail := (degree-1)*n, degree*n, (degree+1)*n, (degree+2)*n
	rows, cols := own+n+2, tail+3
	c.linearise(u)
	w.blocks = sized(w.blocks, m.intervals()*rows*cols)
	clear(w.blocks)
	blockOf := func(interval int) matrix { return matrix{rows, cols, w.blocks[interval*rows*cols:][:rows*cols]} }

	rest := newMatrix(n+2, cols-own) // what is left of the equations so far
	for r := range n {
		rest.row(r)[r] = 1
		rest.row(r)[n+r] = -1
	}
	shift := floats.Dot(c.phase, u)
	rest.row(n)[2*n+2] = shift
	copy(rest.row(n + 1)[2*n:], normal[len(u)-2:])
	l := linear{residual: math.Abs(shift)}
	slope, cycle := make([]float64, n), period(u)
	for interval := range m.intervals() {
		if n > 16 && w.ctx.Err() != nil {
			return linear{tangent: []float64{math.NaN()}}
		}
		block, duration := blockOf(interval), cycle*m.width(interval)
		c.variations(block, interval, duration, [...]int{inner, 0, n, 2 * n, own})
		for g := range degree {
			point := interval*degree + g
			m.combine(slope, u, interval, &gaussSlopes[g])
			for r := range n {
				row, change := block.row(g*n + r)[tail:], duration*w.drifts[point*n+r]
				row[0] = -change
				row[1] = -duration * c.jacobian(point).row(r)[n]
				row[2] = slope[r] - change
				l.residual = max(l.residual, math.Abs(row[2]))
			}
		}
		for r := range rest.rows {
			copy(block.row(own + r)[inner:], rest.row(r)[:n])
			copy(block.row(own + r)[first:], rest.row(r)[n:])
		}
		for k, whole := range [][]float64{c.phase, normal} {
			row, part := block.row(own+n+k), whole[interval*own:][:own]
			copy(row, part[n:])
			floats.Add(row[inner:own], part[:n])
		}
		block.eliminate(own, own+n, &l.det)
		for r := range rest.rows {
			copy(rest.row(r), block.row(own + r)[own:])
		}
	}

	closed := newMatrix(n+2, n+4) // the last node is the first
	for r := range closed.rows {
		copy(closed.row(r), rest.row(r)[n:])
		floats.Add(closed.row(r)[:n], rest.row(r)[:n])
	}
	closed.row(n + 1)[n+3] = -1
	ends := closed.solve(&l.det)
	unwind := func(end []float64, residual float64) []float64 {
		out, x := make([]float64, len(u)), make([]float64, cols)
		copy(x[inner:], end[:n])
		copy(x[first:], end)
		x[cols-1] = residual
		for interval := m.intervals() - 1; interval >= 0; interval-- {
			copy(x[own:first], x[inner:own])
			blockOf(interval).substitute(0, own, x)
			copy(out[interval*own:], x[inner:own])
			copy(out[interval*own+n:], x[:inner])
		}
		copy(out[len(u)-2:], end[n:])
		return out
	}
	l.step = unwind(ends[0], 1)
	l.tangent = unwind(ends[1], 0)
	return l
}

// rebase adapts the mesh to the orbit, and also to the rates of the Jacobian, which decide the multipliers where the orbit is slow.
func (c *cycleCurve) rebase(p *point) *point {
	const (
		foldings  = 6   // by e, that an interval can follow
		mostAdded = 100 // intervals: a stiff decay need not be followed exactly
	)
	m := c.mesh
	needs, added := m.needs(p.u), make([]float64, m.intervals())
	c.linearise(p.u)
	for j := range added {
		_, squares := powerTraces(c.jacobian(j*degree + 1))
		added[j] = math.Sqrt(math.Abs(squares)) * period(p.u) * m.width(j) / foldings
	}
	factor := min(1, mostAdded/floats.Sum(added))
	for j := range needs {
		needs[j] = max(needs[j], factor*added[j], m.width(j)*fewestIntervals/4)
	}
	if finer, changed := m.adapted(needs); changed {
		u := m.transfer(p.u, finer)
		if same := p.carried(newCycleCurve(c.field, finer, u, c.work), u, m.transfer(p.tangent, finer)); same != nil {
			return same
		}
	}
	return newCycleCurve(c.field, m, p.u, c.work).adopt(p)
}

// adopt takes over the point that the curve was made for. Only its tangent must change, so as not to shift the phase.
func (c *cycleCurve) adopt(p *point) *point {
	shift := floats.DivTo(make([]float64, len(p.u)), c.phase, c.sizes)
	same := *p
	same.on = c
	same.tangent = moved(p.tangent, -floats.Dot(c.phase, p.tangent)/floats.Dot(c.phase, shift), shift)
	floats.Scale(1/length(c, same.tangent), same.tangent)
	return &same
}

// turn goes mostly by what a diagram shows: size, period and parameter. The tangent itself turns fast whenever a sharp edge of the orbit shifts.
func (c *cycleCurve) turn(from, to *point) float64 {
	outline := func(p *point) []float64 {
		last := len(p.u) - 1
		spread := slices.Clone(p.u)
		mean := c.centre(p.u)[:c.field.n]
		for node := range c.mesh.nodes() {
			floats.Sub(c.mesh.state(spread, node), mean)
		}
		clear(spread[last-1:])
		growth := floats.Dot(dual(c, spread), p.tangent) / length(c, spread)
		return []float64{growth, math.Sqrt(periodWeight) * p.tangent[last-1], p.tangent[last]}
	}
	a, b := outline(from), outline(to)
	return max(floats.Distance(a, b, 2), angle(from, to)/4)
}

func (c *cycleCurve) name(before, after *point) Bifurcation {
	count, phase := crossed(before, after), 0.0
	if count > 0 {
		phase = math.Abs(imag(before.modes[critical(before, after)]))
	}
	switch {
	case before.flips != after.flips || count > 1 && phase > math.Pi-1e-6:
		return PeriodDoubling
	case count > 1 && phase > 1e-6:
		return Torus
	case count == 1 && before.det.negative == after.det.negative:
		return Fold
	}
	return BranchPoint
}

// shown has the places of each interval at which a cycle is reported.
var shown = func() (places [12]basis) {
	for k := range places {
		places[k], _ = lagrange(float64(k) / float64(len(places)))
	}
	return places
}()

func (c *cycleCurve) place(p *point) Place {
	m := c.mesh
	place := Place{Parameters: c.field.parameters(p.u[len(p.u)-1:]), Period: period(p.u), States: c.field.unscaled(m.sample(p.u, shown[:]))}
	for j := range m.intervals() {
		for k := range shown {
			place.Phases = append(place.Phases, m.edges[j]+m.width(j)*float64(k)/float64(len(shown)))
		}
	}
	return place
}

// centre returns the mean state of an orbit, and its parameter.
func (c *cycleCurve) centre(u []float64) []float64 {
	mean := make([]float64, c.field.n)
	for node := range c.mesh.nodes() {
		floats.AddScaled(mean, c.mesh.state(c.sizes, node)[0], c.mesh.state(u, node))
	}
	return append(mean, u[len(u)-1])
}
