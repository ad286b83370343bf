package dynamics

import (
	"context"
	"maps"
	"math"
	"slices"
)

// A Branch is the points of one curve, in order along it.
type Branch [][]float64

// A plane is a grid of two axes, with the other coordinates settled at each node.
type plane struct {
	Grid
	field          Field
	free           []int
	points, drifts [][]float64 // by node, the first axis fastest
}

// Nullclines returns, for each of the grid's two axes, the curves on which its
// coordinate stands still while all others rest. It uses marching squares, and
// then moves each point along its edge onto the curve.
func Nullclines(ctx context.Context, f Field, x []float64, g Grid) [2][]Branch {
	p := plane{Grid: g, field: f, free: g.others(len(x))}
	for node := range g.Count * g.Count {
		if ctx.Err() != nil {
			return [2][]Branch{}
		}
		point := slices.Clone(x)
		if node%g.Count > 0 && finite(p.drifts[node-1]) {
			copy(point, p.points[node-1])
		}
		point[g.Axes[0].Index] = g.at(g.Axes[0], node%g.Count)
		point[g.Axes[1].Index] = g.at(g.Axes[1], node/g.Count)
		p.points = append(p.points, point)
		p.drifts = append(p.drifts, p.rest(point))
	}
	return [2][]Branch{p.trace(g.Axes[0].Index), p.trace(g.Axes[1].Index)}
}

// rest settles the other coordinates and returns the drift, or NaN if they do not settle.
func (p *plane) rest(x []float64) []float64 {
	drift := slices.Repeat([]float64{math.NaN()}, len(x))
	if settle(p.field, x, p.free) {
		p.field.Drift(drift, x)
	}
	return drift
}

// An edge joins a node to the next along the first axis (even) or the second (odd).
func (p *plane) ends(edge int) (a, b int) {
	if edge%2 == 0 {
		return edge / 2, edge/2 + 1
	}
	return edge / 2, edge/2 + p.Count
}

// neighbours joins the edges on which coordinate k changes direction, cell by cell.
func (p *plane) neighbours(k int) map[int][]int {
	next := map[int][]int{}
	for node := range p.Count * (p.Count - 1) {
		if node%p.Count == p.Count-1 {
			continue
		}
		var crossed []int
		for _, edge := range []int{2 * node, 2*(node+1) + 1, 2 * (node + p.Count), 2*node + 1} {
			a, b := p.ends(edge)
			if fa, fb := p.drifts[a][k], p.drifts[b][k]; fa > 0 && fb <= 0 || fa <= 0 && fb > 0 {
				crossed = append(crossed, edge)
			}
		}
		centre := p.drifts[node][k] + p.drifts[node+1][k] + p.drifts[node+p.Count][k] + p.drifts[node+p.Count+1][k]
		if len(crossed) == 4 && (centre > 0) != (p.drifts[node][k] > 0) {
			crossed = append(crossed[1:], crossed[0])
		}
		for ; len(crossed) >= 2; crossed = crossed[2:] {
			a, b := crossed[0], crossed[1]
			next[a] = append(next[a], b)
			next[b] = append(next[b], a)
		}
	}
	return next
}

func (p *plane) trace(k int) []Branch {
	next := p.neighbours(k)
	edges := slices.Sorted(maps.Keys(next))
	var branches []Branch
	for _, ways := range []int{1, 2} { // open curves from one end, then loops
		for _, edge := range edges {
			if len(next[edge]) != ways {
				continue
			}
			branch := Branch{p.crossing(edge, k)}
			for len(next[edge]) > 0 {
				from, to := edge, next[edge][0]
				next[from] = next[from][1:]
				next[to] = slices.DeleteFunc(next[to], func(e int) bool { return e == from })
				branch = append(branch, p.crossing(to, k))
				edge = to
			}
			branches = append(branches, branch)
		}
	}
	return branches
}

// crossing finds the zero on an edge by the Illinois form of false position.
func (p *plane) crossing(edge, k int) []float64 {
	first, second := p.ends(edge)
	a := p.points[first]
	b := p.points[second]
	fa := p.drifts[first][k]
	fb := p.drifts[second][k]
	enough := 1e-12 * math.Abs(fa-fb)
	for range 40 {
		x := make([]float64, len(a))
		for j := range x {
			x[j] = a[j] + (b[j]-a[j])*fa/(fa-fb)
		}
		fx := p.rest(x)[k]
		if !(math.Abs(fx) > enough) {
			return x
		}
		if (fx > 0) == (fb > 0) {
			fa /= 2
		} else {
			a, fa = b, fb
		}
		b, fb = x, fx
	}
	return b
}
