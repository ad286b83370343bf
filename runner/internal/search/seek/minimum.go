package seek

import (
	"cmp"
	"math"
	"slices"

	"linger/internal/rng"
)

// A member is a place with its value, which is infinite if it has none.
type member struct {
	u []float64
	f float64
}

func byValue(a, b member) int { return cmp.Compare(a.f, b.f) }

// A minimizer looks for the least of one number.
type minimizer struct {
	*search
	// value makes that number of the goal's.
	value func(numbers []float64) float64
}

// Minimum finds the least value within the ranges: by differential evolution, and then by a simplex. The goal gives one number.
func Minimum(p Problem) Result {
	m := minimizer{newSearch(p), func(numbers []float64) float64 { return numbers[0] }}
	best, spread := m.evolve()
	if !finite(best.f) {
		return m.fail(NoValue, 0)
	}
	best, finished := m.polish(best, spread, smoothTolerance)
	determined := make([]bool, len(p.Ranges))
	for range 3 {
		var better member
		better, determined = m.profile(best)
		if better.u == nil {
			break
		}
		best, finished = m.polish(better, profileShift, smoothTolerance)
	}
	best = m.tryEdges(best)
	for k, u := range best.u {
		m.judge(k, u, determined[k])
	}
	if !finished {
		m.doubt(Unfinished, 0, best.u[0])
	}
	return m.answer(best.u, best.f)
}

func (m minimizer) members(places ...[]float64) []member {
	all := make([]member, len(places))
	for k, numbers := range m.ask(places) {
		all[k] = member{places[k], math.Inf(1)}
		if numbers != nil && finite(m.value(numbers)) {
			all[k].f = m.value(numbers)
		} else {
			m.result.Void++
		}
	}
	return all
}

// evolve is the differential evolution of Storn and Price (1997, J Glob Optim 11:341), from the best of a scatter.
// It returns the best member, and how far the better half lies from it.
func (m minimizer) evolve() (member, float64) {
	const (
		gathered = 0.01 // a simplex does the rest
		patience = 15   // generations in which no member gains
	)
	n := len(m.scales)
	size, scattered := 16+8*n, 32+32*n
	population := m.members(append([][]float64{m.guess()}, m.scatter(0, scattered)...)...)
	if !finite(slices.MinFunc(population, byValue).f) {
		population = m.members(m.scatter(scattered, 4*scattered)...)
	}
	slices.SortStableFunc(population, byValue)
	population = population[:size]
	random := rng.Stream(1)
	idle := 0
	for range 30 + 30*n {
		if !finite(population[0].f) || spreadOf(population[:size/2]) <= max(gathered, m.Tolerance) || idle == patience {
			break
		}
		places := make([][]float64, size)
		for k := range places {
			places[k] = breed(population, k, &random)
		}
		idle++
		for k, child := range m.members(places...) {
			if child.f < population[k].f {
				idle = 0
			}
			if child.f <= population[k].f {
				population[k] = child
			}
		}
		slices.SortStableFunc(population, byValue)
	}
	return population[0], max(gathered, min(spreadOf(population[:size/2]), 0.1))
}

// spreadOf returns the farthest that some members lie from the first, along any range.
func spreadOf(members []member) (spread float64) {
	for _, other := range members {
		for k, u := range other.u {
			spread = max(spread, math.Abs(u-members[0].u[k]))
		}
	}
	return spread
}

// breed returns a child of one of a sorted population. Children differ in their rules, since no one rule suits every landscape.
func breed(population []member, parent int, random *rng.Stream) []float64 {
	size := len(population)
	base := population[random.Below(size)].u
	if random.Below(2) == 0 {
		base = population[random.Below(size/4)].u
	}
	first := random.Below(size)
	second := (first + 1 + random.Below(size-1)) % size
	weight := 0.4 + mul(0.5, random.Float())
	crossing := []float64{0.1, 0.9}[random.Below(2)]
	child := slices.Clone(population[parent].u)
	forced := random.Below(len(child))
	for k, old := range child {
		if random.Float() >= crossing && k != forced {
			continue
		}
		u := base[k] + mul(weight, population[first].u[k]-population[second].u[k])
		if u != clamp(u) {
			u = (old + clamp(u)) / 2
		}
		child[k] = u
	}
	return child
}

// smoothTolerance is about the root of a float's precision, past which a smooth minimum is flat.
const smoothTolerance = 3e-8

// polish descends, and then once more from a small simplex, since one may collapse on an edge or in a narrow valley.
func (m minimizer) polish(from member, size, tolerance float64) (member, bool) {
	const again = 1e-3
	best, _ := m.descend(from, size, tolerance, -1)
	return m.descend(best, max(again, mul(4, m.Tolerance)), tolerance, -1)
}

// descend is the simplex method of Nelder and Mead (1965, Comput J 7:308), kept inside the cube. It leaves one parameter
// as it is, unless that is -1, and reports whether the simplex has shrunk to the tolerance.
func (m minimizer) descend(from member, size, tolerance float64, fixed int) (member, bool) {
	var corners [][]float64
	for k, u := range from.u {
		if k != fixed {
			corners = append(corners, moved(from.u, k, inward(u, size)))
		}
	}
	simplex := append([]member{from}, m.members(corners...)...)
	for range 400 * len(from.u) {
		slices.SortStableFunc(simplex, byValue)
		if m.isSmall(simplex, tolerance) {
			return simplex[0], true
		}
		m.reshape(simplex)
	}
	return slices.MinFunc(simplex, byValue), false
}

// inward returns a step of some size that stays in the cube.
func inward(u, size float64) float64 {
	if u+size > 1 {
		return -size
	}
	return size
}

func moved(u []float64, parameter int, by float64) []float64 {
	u = slices.Clone(u)
	u[parameter] = clamp(u[parameter] + by)
	return u
}

func (m minimizer) isSmall(simplex []member, tolerance float64) bool {
	for k, best := range simplex[0].u {
		near := m.near(k, best, tolerance)
		if slices.ContainsFunc(simplex, func(corner member) bool { return math.Abs(corner.u[k]-best) > near }) {
			return false
		}
	}
	return true
}

// along returns the place that lies a share of the way from a to b.
func along(a, b []float64, share float64) []float64 {
	u := make([]float64, len(a))
	for k := range u {
		u[k] = clamp(a[k] + mul(share, b[k]-a[k]))
	}
	return u
}

// reshape replaces the worst corner of a sorted simplex, or else draws all towards the best.
func (m minimizer) reshape(simplex []member) {
	last := len(simplex) - 1
	centre := simplex[0].u
	for k := 1; k < last; k++ {
		centre = along(centre, simplex[k].u, 1/float64(k+1))
	}
	try := func(share float64) member { return m.members(along(centre, simplex[last].u, share))[0] }
	reflected := try(-1)
	switch {
	case reflected.f < simplex[0].f:
		simplex[last] = slices.MinFunc([]member{reflected, try(-2)}, byValue)
		return
	case reflected.f < simplex[last-1].f:
		simplex[last] = reflected
		return
	}
	share := 0.5
	if reflected.f < simplex[last].f && !slices.Equal(reflected.u, centre) {
		share = -0.5
	}
	if contracted := try(share); contracted.f < simplex[last].f {
		simplex[last] = contracted
		return
	}
	var nearer [][]float64
	for _, corner := range simplex[1:] {
		nearer = append(nearer, along(simplex[0].u, corner.u, 0.5))
	}
	copy(simplex[1:], m.members(nearer...))
}

// profileShift is the share of its range by which a parameter must matter.
const profileShift = 0.05

// profile moves each parameter aside, and lets the others make up for it. It is determined unless they can.
// If that leads somewhere clearly better, it returns that place.
func (m minimizer) profile(best member) (better member, determined []bool) {
	const unfelt = 1e-4 // of the harm that the move does before the others follow
	for k, u := range best.u {
		felt := true
		for _, shift := range []float64{profileShift, -profileShift} {
			if u+shift != clamp(u+shift) {
				continue
			}
			aside := m.members(moved(best.u, k, shift))[0]
			if !finite(aside.f) {
				continue
			}
			margin := mul(unfelt, math.Abs(aside.f-best.f)) + mul(1e-13, math.Abs(best.f))
			aside, _ = m.descend(aside, profileShift, unfelt/100, k)
			if aside.f < best.f-margin && (better.u == nil || aside.f < better.f) {
				better = aside
			}
			felt = felt && math.Abs(aside.f-best.f) > margin
		}
		determined = append(determined, felt)
	}
	return better, determined
}

// tryEdges moves a parameter that has crept up to an edge onto it, if that is no worse.
func (m minimizer) tryEdges(best member) member {
	const creeping = 1e-4
	for k, u := range best.u {
		edge := math.Round(u)
		if u == edge || math.Abs(u-edge) > max(creeping, mul(2, m.Tolerance)) {
			continue
		}
		place := slices.Clone(best.u)
		place[k] = edge
		if there := m.members(place)[0]; there.f <= best.f+mul(1e-12, math.Abs(best.f)) {
			best = there
		}
	}
	return best
}
