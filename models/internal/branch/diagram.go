package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A chart is the branches of fixed points on one line.
type chart struct {
	tracer *tracer
	field  *field
	line   line
	paths  []path
	marks  []*point // the bifurcations, each once
}

// diagram reports the branches of fixed points, and perhaps those of the cycles that their Hopf points give birth to.
func (t *tracer) diagram(f *field, s seeds, cycles bool) {
	c := &chart{tracer: t, field: f, line: s.line}
	explore := func(places ...[]float64) {
		known := len(c.paths)
		c.explore(places)
		for _, p := range c.paths[known:] {
			t.report(p.points)
		}
	}
	explore(s.places...)
	reached := map[*point]bool{}
	for k := 0; cycles && k < len(c.marks); k++ {
		hopf := c.marks[k]
		if hopf.bifurcation != Hopf || reached[hopf] || !t.mayAdd(t.branches) {
			continue
		}
		last := t.cycles(f, hopf)
		if last == nil {
			continue
		}
		// The cycles shrink into another Hopf point, whose branch may be new.
		centre := last.on.(*cycleCurve).centre(last.u)
		if u := slices.Clone(centre); f.settle(t.ctx, c.line, u, f.coordinates(), nil) {
			explore(u)
		}
		reached[c.nearestHopf(centre, period(last.u))] = true
	}
}

// nearestHopf returns the Hopf point at about some place and period, or nil.
func (c *chart) nearestHopf(u []float64, period float64) (nearest *point) {
	least := 0.02
	for _, m := range c.marks {
		if m.bifurcation != Hopf {
			continue
		}
		if d := distance(m.on, m.u, u) + math.Abs(period*m.frequency()/(2*math.Pi)-1); d < least {
			nearest, least = m, d
		}
	}
	return nearest
}

// explore follows the branches through some fixed points, and all that those meet.
func (c *chart) explore(waiting [][]float64) {
	for len(waiting) > 0 {
		u := waiting[0]
		waiting = waiting[1:]
		if slices.ContainsFunc(c.paths, func(p path) bool { return p.passes(u) || c.copies(p, u) }) {
			continue
		}
		if !c.tracer.mayAdd(len(c.paths)) {
			return
		}
		start := startFixed(c.field, c.line, u)
		if start == nil {
			c.tracer.trouble |= Lost
			continue
		}
		found := c.tracer.follow(start)
		c.paths = append(c.paths, found)
		for _, p := range found.points {
			if c.mark(p) && p.bifurcation == BranchPoint {
				waiting = append(waiting, c.offshoots(p)...)
			}
		}
	}
}

// mark reports whether a point is a new bifurcation. One that another branch has already loses its name.
func (c *chart) mark(p *point) bool {
	same := func(old *point) bool {
		d := distance(p.on, p.u, old.u)
		return old.bifurcation == BranchPoint && p.bifurcation != Hopf && d < 3e-5 || old.bifurcation == p.bifurcation && d < 1e-7
	}
	if p.bifurcation == None || slices.ContainsFunc(c.marks, same) {
		p.bifurcation = None
		return false
	}
	if p.crossed > 2 || p.crossed == 2 && p.bifurcation != Hopf {
		c.tracer.trouble |= Degenerate
	}
	c.marks = append(c.marks, p)
	return true
}

// copies reports whether u belongs to a continuum that a path follows, as a bump does that is only turned.
// It goes by the traces of the Jacobian and of its square, which a symmetry keeps.
func (c *chart) copies(p path, u []float64) bool {
	n := c.field.n
	traces := func(u []float64) []float64 {
		_, jacobian := c.field.along(c.line, u)
		first, second := powerTraces(jacobian)
		return []float64{first * math.Abs(first), second}
	}
	for _, s := range p.segments {
		low, high := s.from.u[n], s.to.u[n]
		if len(s.from.on.(*fixedCurve).right) == 0 || (u[n]-low)*(u[n]-high) > 0 {
			continue
		}
		if twin := s.edge(s.from, s.to, n, u[n]); twin != nil {
			want := traces(u)
			if largest(difference(traces(twin.u), want)) <= 1e-7*largest(want) {
				return true
			}
		}
	}
	return false
}

// powerTraces returns the sums of a Jacobian's eigenvalues, and of their squares.
func powerTraces(jacobian matrix) (first, second float64) {
	for j := range jacobian.rows {
		first += jacobian.row(j)[j]
		for k := range jacobian.rows {
			second += jacobian.row(j)[k] * jacobian.row(k)[j]
		}
	}
	return first, second
}

// offshoots returns fixed points beside a branch point, on the other branches through it.
func (c *chart) offshoots(p *point) (found [][]float64) {
	f := c.field
	reached := false
	for _, direction := range sideways(p) {
		for _, reach := range []float64{3e-3, 3e-4} {
			u := moved(p.u, reach, direction)
			if !f.settle(c.tracer.ctx, c.line, u, f.coordinates(), direction) || distance(p.on, u, p.u) > 100*reach {
				continue
			}
			reached = true
			if 0 < u[f.n] && u[f.n] < 1 {
				found = append(found, u)
				break
			}
		}
	}
	// Where a continuum starts to travel, no fixed points branch off.
	if !reached && len(p.on.(*fixedCurve).right) == 0 {
		c.tracer.trouble |= Lost
	}
	return found
}

// sideways returns null directions at a branch point that are at right angles to its branch.
// Of several dimensions it takes the shadows of single coordinates, along which a symmetry tends to break.
func sideways(p *point) (directions [][]float64) {
	const most = 16
	c := p.on.(*fixedCurve)
	n := c.field.n
	_, jacobian := c.field.along(c.line, p.u)
	jacobian.scaleRows(c.factors)
	known := [][]float64{p.tangent}
	for _, v := range c.right {
		known = extend(known, append(slices.Clone(v), 0))
	}
	jacobian.data = slices.Concat(jacobian.data, slices.Concat(known...))
	jacobian.rows += len(known)
	_, _, right := jacobian.singularVectors()
	null := right[max(0, len(right)-max(1, p.crossed)):]
	for k := 0; k <= n && len(directions) < 2*most; k++ {
		shadow := make([]float64, n+1)
		for _, v := range null {
			floats.AddScaled(shadow, v[k], v)
		}
		size := floats.Norm(shadow, 2)
		parallel := func(d []float64) bool { return floats.Dot(d, shadow) > 0.999*size }
		if size > 1e-3 && !slices.ContainsFunc(directions, parallel) {
			directions = append(directions, scaled(1/size, shadow), scaled(-1/size, shadow))
		}
	}
	return directions
}
