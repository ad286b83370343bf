package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Fixed points are sought at these fractions of a parameter's range, and with two parameters along the lines
// at those of the other's. None is round, because bifurcations often lie at round values.
var (
	stations  = []float64{0.00073, 0.1171, 0.2437, 0.3719, 0.5093, 0.6287, 0.7573, 0.8831, 0.99931}
	crossings = []float64{0.00073, 0.2437, 0.5093, 0.7573, 0.99931}
)

// seeds are fixed points on a line.
type seeds struct {
	line   line
	places [][]float64
}

// survey seeks fixed points, and returns them in a field that is scaled to their sizes.
func survey(ctx context.Context, p Problem) (*field, []seeds) {
	rough := newField(p, scales(p, [][]float64{p.State}, false))
	all := []seeds{{line: line{held: []float64{0}}}}
	if len(p.Ranges) == 2 {
		all = nil
		for free := range 2 {
			for _, other := range crossings {
				all = append(all, seeds{line: line{free, []float64{other, other}}})
			}
		}
	}
	states := [][]float64{p.State}
	for k, s := range all {
		all[k].places = seek(ctx, p, rough, s.line)
		for _, u := range all[k].places {
			states = append(states, rough.unscaled(u[:rough.n]))
		}
	}
	f := newField(p, scales(p, states, true))
	for _, s := range all {
		for _, u := range s.places {
			floats.DivTo(u[:f.n], rough.unscaled(u[:f.n]), f.scale)
		}
	}
	return f, all
}

// scales measures each variable by its magnitude in some states, or else by its range or its guess.
// The units of a population together count as much as one variable.
func scales(p Problem, states [][]float64, surveyed bool) []float64 {
	var all []float64
	for _, v := range p.Variables {
		magnitude := 0.0
		for _, x := range states {
			magnitude = max(magnitude, largest(x[len(all):][:v.Units]))
		}
		size := v.Size
		if v.Range != nil {
			size = v.Range.width()
		}
		switch {
		case magnitude < 1e-8*size:
		case v.Range == nil:
			size = max(magnitude, size/1000)
		case surveyed:
			size = min(size, max(2*magnitude, size/100))
		}
		all = append(all, slices.Repeat([]float64{size * math.Sqrt(float64(v.Units))}, v.Units)...)
	}
	return all
}

// seek returns the fixed points within the ranges that Newton's method reaches at each station of a line.
func seek(ctx context.Context, p Problem, f *field, l line) (found [][]float64) {
	values := slices.Clone(stations)
	r := p.Ranges[l.free]
	if present := (p.Present[l.free]-r.Low)/r.width() + stations[0]; 0 < present && present < 1 {
		values = append(values, present)
	}
	nodes, others := grid(p, f)
	all := f.coordinates()
	for _, value := range values {
		from := len(found)
		try := func(u []float64) {
			known := func(old []float64) bool { return floats.EqualApprox(old, u, 1e-6) }
			if f.settle(ctx, l, u, all, nil) && within(p, f.unscaled(u[:f.n])) && !slices.ContainsFunc(found[from:], known) {
				found = append(found, u)
			}
		}
		try(append(slices.Clone(f.start), value))
		for _, node := range nodes {
			u := append(slices.Clone(node), value)
			if rested := slices.Clone(u); len(others) > 0 && f.settle(ctx, l, rested, others, nil) {
				u = rested
			}
			try(u)
		}
		slices.SortStableFunc(found[from:], func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	}
	return found
}

// grid returns the starts that the ranges give, at which the units of a population are alike, and the coordinates that have no range.
func grid(p Problem, f *field) (nodes [][]float64, others []int) {
	nodes = [][]float64{f.start}
	first := 0
	for _, v := range p.Variables {
		if v.Range == nil {
			for k := range v.Units {
				others = append(others, first+k)
			}
		} else {
			var finer [][]float64
			for k := range len(nodes) * p.Count {
				x := slices.Clone(nodes[k/p.Count])
				value := v.Range.at(float64(k%p.Count)/float64(p.Count-1)) / f.scale[first]
				copy(x[first:], slices.Repeat([]float64{value}, v.Units))
				finer = append(finer, x)
			}
			nodes = finer
		}
		first += v.Units
	}
	if len(others) == f.n {
		return nil, others
	}
	return nodes, others
}

func within(p Problem, state []float64) bool {
	for _, v := range p.Variables {
		own := state[:v.Units]
		state = state[v.Units:]
		if r := v.Range; r != nil && (slices.Min(own) < r.at(-1e-9) || slices.Max(own) > r.at(1+1e-9)) {
			return false
		}
	}
	return true
}

// settle moves some coordinates of u until their drift is zero, by Newton's method with damping, and reports whether
// it got there. With a normal, the parameter moves too, and u keeps to the plane that the normal defines.
func (f *field) settle(ctx context.Context, l line, u []float64, free []int, normal []float64) bool {
	unknowns := free
	if normal != nil {
		unknowns = append(slices.Clone(free), f.n)
	}
	size := len(unknowns)
	for range 60 {
		drift, jacobian := f.along(l, u)
		if ctx.Err() != nil || !finite(drift) || !finite(jacobian.data) {
			return false
		}
		factors := jacobian.balance()
		residual := func() (sum float64) {
			for _, r := range free {
				x := factors[r] * drift[r]
				sum += x * x
			}
			return math.Sqrt(sum)
		}
		before := residual()
		if before < 1e-13*max(1, largest(u)) {
			return true
		}
		system := newMatrix(size, size+1)
		for j, r := range free {
			for k, c := range unknowns {
				system.row(j)[k] = factors[r] * jacobian.row(r)[c]
			}
			system.row(j)[size] = factors[r] * drift[r]
		}
		copy(system.row(size-1), normal)
		step := make([]float64, len(u))
		for k, change := range shortStep(system) {
			step[unknowns[k]] = change
		}
		for length := 1.0; ; length /= 2 {
			if length < 1e-3 {
				return before < 1e-10
			}
			tried := moved(u, length, step)
			f.evaluate(drift, nil, tried[:f.n], l.fractions(tried[f.n]))
			if residual() < before {
				copy(u, tried)
				break
			}
		}
	}
	return false
}

// shortStep solves a balanced system. Where that is singular it takes the shortest of the best steps (Levenberg).
func shortStep(system matrix) []float64 {
	var det determinant
	if step := system.left(system.cols).solve(&det)[0]; !det.singular(1e-8) {
		return step
	}
	normal := system.left(system.rows).transposed().times(system)
	for k := range normal.rows {
		normal.row(k)[k] += 1e-12
	}
	return normal.solve(&det)[0]
}
