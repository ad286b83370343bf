package branch

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// degree is that of the polynomial on each interval, which is given by its values at evenly spaced nodes.
const degree = 4

// The numbers of intervals that a mesh may have.
const (
	fewestIntervals = 20
	mostIntervals   = 400
)

// basis holds a number for each node of an interval, with both its ends.
type basis [degree + 1]float64

// lagrange returns the weights of the nodes in the value and in the slope at a fraction of an interval.
func lagrange(t float64) (value, slope basis) {
	for j := range value {
		value[j] = 1
		for k := range value {
			if k != j {
				factor := (t*degree - float64(k)) / float64(j-k)
				slope[j] = slope[j]*factor + value[j]*degree/float64(j-k)
				value[j] *= factor
			}
		}
	}
	return value, slope
}

// gaussValues and gaussSlopes have those weights at the Gauss-Legendre points, where the equations are to hold.
var gaussValues, gaussSlopes = func() (values, slopes [degree]basis) {
	inner := math.Sqrt(3.0/7-2.0/7*math.Sqrt(1.2)) / 2
	outer := math.Sqrt(3.0/7+2.0/7*math.Sqrt(1.2)) / 2
	for k, t := range []float64{0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer} {
		values[k], slopes[k] = lagrange(t)
	}
	return values, slopes
}()

// A mesh divides a period into intervals. An orbit on it is the states at its nodes, without the last, which is the first again.
type mesh struct {
	n     int       // coordinates
	edges []float64 // from 0 to 1
}

func (m mesh) intervals() int { return len(m.edges) - 1 }

func (m mesh) nodes() int { return m.intervals() * degree }

func (m mesh) width(interval int) float64 { return m.edges[interval+1] - m.edges[interval] }

func (m mesh) phase(node int) float64 {
	return m.edges[node/degree] + m.width(node/degree)*float64(node%degree)/degree
}

func (m mesh) state(orbit []float64, node int) []float64 {
	if node >= m.nodes() {
		node -= m.nodes()
	}
	return orbit[node*m.n : (node+1)*m.n]
}

// combine sets dst to a weighted sum of an interval's nodes.
func (m mesh) combine(dst, orbit []float64, interval int, weights *basis) {
	own, last := orbit[interval*degree*m.n:], m.state(orbit, (interval+1)*degree)
	for c, x := range last {
		dst[c] = weights[0]*own[c] + weights[1]*own[m.n+c] + weights[2]*own[2*m.n+c] + weights[3]*own[3*m.n+c] + weights[4]*x
	}
}

// sample returns the states at the same places of each interval.
func (m mesh) sample(orbit []float64, places []basis) []float64 {
	states := make([]float64, m.intervals()*len(places)*m.n)
	for k := range m.intervals() * len(places) {
		m.combine(states[k*m.n:(k+1)*m.n], orbit, k/len(places), &places[k%len(places)])
	}
	return states
}

// transfer returns an orbit on another mesh, and keeps whatever follows it.
func (m mesh) transfer(orbit []float64, to mesh) []float64 {
	out := make([]float64, to.nodes()*m.n)
	for node := range to.nodes() {
		phase := to.phase(node)
		interval := max(0, sort.SearchFloat64s(m.edges, phase)-1)
		weights, _ := lagrange((phase - m.edges[interval]) / m.width(interval))
		m.combine(to.state(out, node), orbit, interval, &weights)
	}
	return append(out, orbit[m.nodes()*m.n:]...)
}

// swings returns half of each coordinate's extent at the nodes.
func (m mesh) swings(orbit []float64) []float64 {
	low, high := slices.Clone(orbit[:m.n]), slices.Clone(orbit[:m.n])
	for node := range m.nodes() {
		for c, x := range m.state(orbit, node) {
			low[c] = min(low[c], x)
			high[c] = max(high[c], x)
		}
	}
	return scaled(0.5, difference(high, low))
}

// needs returns how many intervals each should become for an error of a few millionths of each
// coordinate's swing. The error goes with the fifth derivative, which the jumps of the fourth give (de Boor).
func (m mesh) needs(orbit []float64) []float64 {
	const resolution = 0.45 // the width of an interval times the fifth root of that derivative
	count := m.intervals()
	fourth := m.sample(orbit, []basis{{1, -4, 6, -4, 1}})
	for j := range count {
		floats.Scale(math.Pow(degree/m.width(j), degree), fourth[j*m.n:(j+1)*m.n])
	}
	swings := m.swings(orbit)
	least := slices.Max(swings) / 20
	needs := make([]float64, count)
	for j := range count {
		next, jump := (j+1)%count, 0.0
		for c, swing := range swings {
			jump = max(jump, math.Abs(fourth[next*m.n+c]-fourth[j*m.n+c])/max(swing, least))
		}
		density := math.Pow(2*jump/(m.width(j)+m.width(next)), 1.0/(degree+1)) / resolution
		needs[j] += density * m.width(j) / 2
		needs[next] += density * m.width(next) / 2
	}
	return needs
}

// adapted returns a mesh whose intervals share some needs equally, unless this one nearly does.
func (m mesh) adapted(needs []float64) (mesh, bool) {
	total := floats.Sum(needs)
	count := int(min(max(math.Ceil(total), fewestIntervals), mostIntervals))
	share := total / float64(count)
	if !(share > 0) || slices.Max(needs) < 1.3*max(share, 1) && 4*m.intervals() < 5*count {
		return m, false
	}
	edges := []float64{0}
	interval, passed := 0, 0.0
	for k := 1; k < count; k++ {
		goal := share * float64(k)
		for passed+needs[interval] < goal {
			passed += needs[interval]
			interval++
		}
		edges = append(edges, m.edges[interval]+m.width(interval)*(goal-passed)/needs[interval])
	}
	return mesh{m.n, append(edges, 1)}, true
}
