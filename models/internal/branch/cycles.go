package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// cycles reports the branch that is born at a Hopf point. If that shrinks into another, it returns its last point.
func (t *tracer) cycles(f *field, hopf *point) (last *point) {
	start := firstCycle(f, hopf, &workspace{ctx: t.ctx})
	if start == nil {
		t.trouble |= Lost
		return nil
	}
	if _, _, outside := beyond(start.on, start.u, 0); outside {
		return nil
	}
	first, shortest := amplitude(start), period(start.u)
	before := first
	w := walk{ctx: t.ctx}
	w.guide = func(p *point) float64 {
		size := amplitude(p)
		shrinks := size < before
		before = size
		shortest = min(shortest, period(p.u))
		switch {
		case size > farthest:
			w.trouble |= Unbounded
		case stalls(p, shortest):
			w.trouble |= Homoclinic
		case shrinks && size < first:
			last = p
		case shrinks: // a longer step might pass through a Hopf point, and come back along the same cycles
			return min(0.4*size, longestStep*max(1, size))
		default:
			return min(size, longestStep*max(1, size))
		}
		return 0
	}
	w.run(start, first)
	t.trouble |= w.trouble
	t.report(append([]*point{start}, w.points...))
	return last
}

func amplitude(p *point) float64 { return floats.Norm(p.on.(*cycleCurve).mesh.swings(p.u), 2) }

// firstCycle returns a small one that is still very near its Hopf point, or nil.
func firstCycle(f *field, hopf *point, work *workspace) *point {
	n := f.n
	_, jacobian := f.at(hopf.u[:n], hopf.u[n:])
	re, im := eigenvector(jacobian, hopf.frequency())
	m := mesh{n, floats.Span(make([]float64, fewestIntervals+1), 0, 1)}
	var rest, wave []float64
	for node := range m.nodes() {
		sin, cos := math.Sincos(2 * math.Pi * m.phase(node))
		rest = append(rest, hopf.u[:n]...)
		wave = append(wave, moved(scaled(cos, re), -sin, im)...)
	}
	rest = append(rest, math.Log(2*math.Pi/hopf.frequency()), hopf.u[n])
	wave = append(wave, 0, 0)
	c := newCycleCurve(f, m, wave, work)
	for size := 3e-3; size > 1e-6; size /= 4 {
		guess := moved(rest, size, wave)
		if p := correct(c, guess, dual(c, wave)); p != nil && distance(c, p.u, guess) < size/20 {
			return examined(p)
		}
	}
	return nil
}

// stalls reports whether a cycle's period grows without bound while the parameter has all but stopped: the
// orbit nearly touches a saddle, or lingers where a fold is about to appear.
func stalls(p *point, shortest float64) bool {
	c := p.on.(*cycleCurve)
	n, last := c.field.n, len(p.u)-1
	slowing := period(p.u) / shortest
	switch creeps := math.Abs(p.tangent[last]) < 1e-5*p.tangent[last-1]; {
	case slowing > 1e7:
		return true
	case !creeps:
		return false
	case slowing > 300:
		return true
	}
	drifts := make([]float64, c.mesh.nodes()*n)
	c.field.evaluate(drifts, nil, p.u[:len(drifts)], p.u[last:])
	var speeds []float64
	for drift := range slices.Chunk(drifts, n) {
		speeds = append(speeds, largest(drift))
	}
	drift, system := c.field.at(c.mesh.state(p.u, floats.MinIdx(speeds)), p.u[last:])
	for r := range n {
		system.row(r)[n] = drift[r]
	}
	return largest(system.solve(&determinant{})[0]) < 1e-4*amplitude(p)
}

// Peak returns the greatest value of a smooth function of a cycle, given at its Phases.
func Peak(phases, values []float64) float64 {
	place := floats.MaxIdx(values)
	before, after := (place+len(values)-1)%len(values), (place+1)%len(values)
	left, right := math.Mod(phases[place]-phases[before]+1, 1), math.Mod(phases[after]-phases[place]+1, 1)
	rise, fall := (values[place]-values[before])/left, (values[after]-values[place])/right
	if !(rise > 0 && fall < 0) { // a plateau, or no number
		return values[place]
	}
	bend := (fall - rise) / (left + right)
	slope := rise + bend*left
	return values[place] - slope*slope/(4*bend)
}
