package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// plane reports the curves of folds and of Hopf points that cross some lines.
func (t *tracer) plane(f *field, lines []seeds) {
	var charts []*chart
	for _, s := range lines {
		c := &chart{tracer: t, field: f, line: s.line}
		c.explore(s.places)
		charts = append(charts, c)
	}
	t.trouble &^= Unbounded // which concerns no curve
	for _, kind := range []Bifurcation{Fold, Hopf} {
		var paths []path
		for _, c := range charts {
			for _, m := range c.marks {
				if m.bifurcation != kind {
					continue
				}
				start := startLocus(f, c.line, m)
				if start == nil {
					t.trouble |= Lost
					continue
				}
				if slices.ContainsFunc(paths, func(p path) bool { return p.passes(start.u) }) || !t.mayAdd(t.branches) {
					continue
				}
				found := t.follow(start)
				paths = append(paths, found)
				for _, p := range found.points {
					p.bifurcation = kind
				}
				t.report(found.points)
			}
		}
	}
}

// A locus is a curve of folds, where Jv = 0, or of Hopf points, where (J^2 + k)v = 0 and k is the square of the frequency.
// Its unknowns are the state, both parameters, v, and for Hopf points k, which reaches 0 at a Bogdanov-Takens point.
type locus struct {
	field *field
	// The product of v with along is 1, and that with across is 0. across is nil for folds.
	along, across []float64
	rate          float64 // the unit of J
}

// startLocus returns the point of a locus at a bifurcation on a line, or nil.
func startLocus(f *field, l line, m *point) *point {
	u := slices.Concat(m.u[:f.n], l.fractions(m.u[f.n]))
	_, jacobian := f.at(u[:f.n], u[f.n:])
	c := &locus{field: f, rate: 1}
	if m.bifurcation == Fold {
		v, _ := eigenvector(jacobian, 0)
		c.along = scaled(1/floats.Norm(v, 2), v)
		u = slices.Concat(u, c.along)
	} else {
		c.rate = m.frequency()
		re, im := eigenvector(jacobian, c.rate)
		basis := extend(nil, re, im)
		if len(basis) < 2 {
			return nil
		}
		c.along = basis[0]
		c.across = basis[1]
		u = slices.Concat(u, c.along, []float64{1})
	}
	return examined(correct(c, u, axis(len(u), f.n+1-l.free)))
}

func (c *locus) size() int {
	if c.across == nil {
		return 2*c.field.n + 2
	}
	return 2*c.field.n + 3
}

func (c *locus) weights() []float64 {
	w := make([]float64, c.size())
	floats.AddConst(1, w[:c.field.width()])
	return w
}

func (c *locus) limits() []limit {
	n := c.field.n
	limits := []limit{{n, 0, 1}, {n + 1, 0, 1}}
	if c.across != nil {
		limits = append(limits, limit{c.size() - 1, 0, math.Inf(1)})
	}
	return limits
}

func (c *locus) haste() float64 { return 0 }

func (c *locus) vector(u []float64) []float64 { return u[c.field.width():][:c.field.n] }

func (c *locus) jacobian(x, u []float64) ([]float64, matrix) {
	drift, jacobian := c.field.at(x, u[c.field.n:][:2])
	floats.Scale(1/c.rate, drift)
	floats.Scale(1/c.rate, jacobian.data)
	return drift, jacobian
}

// bend returns the derivatives of Jv by the state and the parameters. These are central differences
// of exact Jacobians, and only steer Newton's method: the equations that it solves are exact.
func (c *locus) bend(u, v []float64) matrix {
	x, h := u[:c.field.n], 1e-5/max(floats.Norm(v, 2), 1e-100)
	_, ahead := c.jacobian(moved(x, h, v), u)
	_, behind := c.jacobian(moved(x, -h, v), u)
	floats.Sub(ahead.data, behind.data)
	floats.Scale(0.5/h, ahead.data)
	return ahead
}

func (c *locus) newton(u, normal []float64) linear {
	n, width, size := c.field.n, c.field.width(), c.size()
	v := c.vector(u)
	drift, jacobian := c.jacobian(u[:n], u)
	operator, bend := jacobian.left(n), c.bend(u, v)
	system := newMatrix(size, size+2)
	if c.across != nil {
		bend = operator.times(bend)
		floats.Add(bend.data, c.bend(u, jacobian.apply(v)).data)
		operator = operator.times(operator)
		for r := range n {
			operator.row(r)[r] += u[size-1]
			system.row(n + r)[size-1] = v[r]
		}
		copy(system.row(2*n + 1)[width:], c.across)
		system.row(2*n + 1)[size] = floats.Dot(c.across, v)
	}
	for r, image := range operator.apply(v) {
		copy(system.row(r), jacobian.row(r))
		system.row(r)[size] = drift[r]
		copy(system.row(n+r), bend.row(r))
		copy(system.row(n + r)[width:], operator.row(r))
		system.row(n + r)[size] = image
	}
	copy(system.row(2 * n)[width:], c.along)
	system.row(2 * n)[size] = floats.Dot(c.along, v) - 1
	system.scaleRows(system.balance())
	var l linear
	for r := range size {
		l.residual = max(l.residual, math.Abs(system.row(r)[size]))
	}
	copy(system.row(size-1), normal)
	system.row(size - 1)[size+1] = -1
	solutions := system.solve(&determinant{})
	l.step = solutions[0]
	l.tangent = solutions[1]
	return l
}

// frequency returns that of the Hopf point at u, or 0.
func (c *locus) frequency(u []float64) float64 {
	if c.across == nil {
		return 0
	}
	return c.rate * math.Sqrt(max(0, u[c.size()-1]))
}

func (c *locus) examine(p *point) bool {
	n := c.field.n
	_, jacobian := c.field.at(p.u[:n], p.u[n:n+2])
	p.spectrum = c.field.spectrum(jacobian, nil)
	p.drop(complex(0, c.frequency(p.u)))
	if c.across != nil {
		p.drop(complex(0, -c.frequency(p.u)))
	}
	p.neutral = true
	return p.noise >= 0
}

func (c *locus) rebase(p *point) *point {
	u := slices.Clone(p.u)
	v := c.vector(u)
	floats.Scale(1/floats.Norm(v, 2), v)
	next := &locus{field: c.field, along: slices.Clone(v), rate: c.rate}
	if c.across != nil {
		_, jacobian := c.jacobian(u[:c.field.n], u)
		basis := extend(nil, v, jacobian.apply(v), c.across)
		next.across = basis[len(basis)-1]
		if len(basis) > 2 {
			next.across = basis[1]
		}
	}
	return p.carried(next, u, p.tangent)
}

func (c *locus) turn(from, to *point) float64 { return angle(from, to) }

func (c *locus) name(_, _ *point) Bifurcation { return None }

func (c *locus) place(p *point) Place {
	f := c.field
	place := Place{Parameters: f.parameters(p.u[f.n:f.width()]), States: f.unscaled(p.u[:f.n])}
	if frequency := c.frequency(p.u); frequency > 0 {
		place.Period = 2 * math.Pi / frequency
	}
	return place
}
