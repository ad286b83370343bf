package seek

import (
	"cmp"
	"math"
	"slices"
)

// Bounds on the work of Root.
const (
	firstGrid, lastGrid = 8, 64 // intervals
	mostZooms           = 36
	mostRootEvaluations = 600
)

// coarse is a tolerance that tells of costly candidates. The grid then starts with the ends and the middle.
const coarse = 0.01

// A sample is the difference of the two sides at a place. It is NaN where they have no value.
type sample struct {
	u, f float64
	// barren says that the change of sign between this sample and the next is a pole.
	barren bool
}

// A rooter keeps all its samples in order, and narrows the changes of sign between them one by one.
type rooter struct {
	*search
	samples []sample
	start   float64 // the first guess
	typical float64 // the median size of the first differences

	grid, zooms int
}

// Root finds where two sides meet or step past each other; of several such places that it sees, the nearest to the guess.
// The problem has one range, and its goal gives the two sides.
func Root(p Problem) Result {
	r := &rooter{search: newSearch(p), grid: firstGrid}
	if p.Tolerance >= coarse {
		r.grid = 2
	}
	r.start = r.guess()[0]
	r.sample(append(r.gridPlaces(), r.start)...)
	r.typical = r.medianSize()
	for r.result.Evaluations < mostRootEvaluations {
		k, found := r.nearestBracket()
		switch {
		case found && r.samples[k].f == 0:
			return r.answer([]float64{r.samples[k].u}, 0)
		case found:
			if root, ok := r.narrow(k); ok {
				return r.answer([]float64{root.u}, root.f)
			}
		case !r.explore():
			return r.conclude()
		}
	}
	return r.conclude()
}

func (r *rooter) find(u float64) (int, bool) {
	return slices.BinarySearchFunc(r.samples, u, func(s sample, u float64) int { return cmp.Compare(s.u, u) })
}

// sample evaluates the places that are new, and reports whether there were any.
func (r *rooter) sample(places ...float64) bool {
	var fresh [][]float64
	for _, u := range slices.Compact(slices.Sorted(slices.Values(places))) {
		if _, known := r.find(u); !known {
			fresh = append(fresh, []float64{u})
		}
	}
	for k, sides := range r.ask(fresh) {
		s := sample{u: fresh[k][0], f: difference(sides)}
		if math.IsNaN(s.f) {
			r.result.Void++
		}
		at, _ := r.find(s.u)
		r.samples = slices.Insert(r.samples, at, s)
	}
	return fresh != nil
}

// difference is 0 where the sides differ by rounding alone.
func difference(sides []float64) float64 {
	const rounding = 1e-14
	if sides == nil {
		return math.NaN()
	}
	f := sides[0] - sides[1]
	if finite(f) && math.Abs(f) <= mul(rounding, math.Abs(sides[0])) {
		return 0
	}
	return f
}

func (r *rooter) gridPlaces() (places []float64) {
	for k := range r.grid + 1 {
		places = append(places, float64(k)/float64(r.grid))
	}
	return places
}

func (r *rooter) medianSize() float64 {
	sizes := []float64{0}
	for _, s := range r.samples {
		if finite(s.f) {
			sizes = append(sizes, math.Abs(s.f))
		}
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// nearestBracket returns a sample that is a root, or that has one between it and the next.
func (r *rooter) nearestBracket() (best int, found bool) {
	least := math.Inf(1)
	for k, s := range r.samples {
		end := s.u
		switch {
		case s.f == 0:
		case k+1 < len(r.samples) && !s.barren && opposite(s.f, r.samples[k+1].f):
			end = r.samples[k+1].u
		default:
			continue
		}
		if distance := max(0, s.u-r.start, r.start-end); distance < least || distance == least && s.f == 0 {
			best = k
			least = distance
			found = true
		}
	}
	return best, found
}

func (r *rooter) tolerance(u float64) float64 {
	const usual = 1e-9
	return max(r.near(0, u, usual), mul(4, 0x1p-52))
}

// narrow closes in on the change of sign after sample k, by the method of Chandrupatla (1997, Adv Eng Softw 28:145).
// It reports false for a pole, and where a candidate in between has no value.
func (r *rooter) narrow(k int) (sample, bool) {
	newest, other := r.samples[k], r.samples[k+1]
	share := 0.5
	for r.result.Evaluations < mostRootEvaluations {
		width, tolerance := math.Abs(other.u-newest.u), r.tolerance(newest.u)
		if width <= tolerance {
			return r.decide(newest, other)
		}
		margin := tolerance / 2 / width
		u := newest.u + mul(max(margin, min(share, 1-margin)), other.u-newest.u)
		r.sample(u)
		at, _ := r.find(u)
		next, dropped := r.samples[at], newest
		switch {
		case next.f == 0 || math.IsNaN(next.f):
			return next, next.f == 0
		case opposite(next.f, newest.f):
			dropped = other
			other = newest
		}
		newest = next
		share = interpolate(newest, other, dropped)
	}
	return sample{}, false
}

// interpolate returns how far from a to b the root is likely to lie: by an inverse parabola where that is monotonic, or else half way.
func interpolate(a, b, c sample) float64 {
	xi, phi := (a.u-b.u)/(c.u-b.u), (a.f-b.f)/(c.f-b.f)
	if !(mul(phi, phi) < xi && mul(1-phi, 1-phi) < 1-xi) {
		return 0.5
	}
	first := mul(a.f/(b.f-a.f), c.f/(b.f-c.f))
	second := mul((c.u-a.u)/(b.u-a.u), mul(a.f/(c.f-a.f), b.f/(c.f-b.f)))
	return first + second
}

// decide takes two neighbours of opposite sign. Between them lies a pole if they are far larger than the samples a little way off.
func (r *rooter) decide(a, b sample) (sample, bool) {
	const (
		wayOff     = 30 // widths
		neighbours = 3
		farLarger  = 4
	)
	k, _ := r.find(min(a.u, b.u))
	reach := min(mul(wayOff, math.Abs(a.u-b.u)), 1.0/firstGrid)
	around := 0.0
	for _, direction := range []int{-1, 1} {
		seen := 0
		for at := k; 0 <= at && at < len(r.samples) && seen < neighbours; at += direction {
			if s := r.samples[at]; math.Abs(s.u-a.u) >= reach && finite(s.f) {
				around = max(around, math.Abs(s.f))
				seen++
			}
		}
	}
	if max(math.Abs(a.f), math.Abs(b.f)) > mul(farLarger, around) {
		r.samples[k].barren = true
		return sample{}, false
	}
	if math.Abs(b.f) < math.Abs(a.f) {
		return b, true
	}
	return a, true
}

// explore looks for a change of sign: on a finer grid, and then where the sides come nearest or cease to have a value.
// It reports false when there is nowhere left to look.
func (r *rooter) explore() bool {
	if r.grid < lastGrid && 1/float64(r.grid) > r.Tolerance {
		r.grid *= 2
		r.sample(r.gridPlaces()...)
		return true
	}
	r.zooms++
	nearest := r.nearest()
	var places []float64
	for k, s := range r.samples[:len(r.samples)-1] {
		next := r.samples[k+1]
		isShore := math.IsNaN(s.f) != math.IsNaN(next.f)
		isDip := k == nearest || k+1 == nearest
		if (isShore || isDip) && !s.barren && next.u-s.u > r.tolerance(s.u) {
			places = append(places, (s.u+next.u)/2)
		}
	}
	return r.zooms <= mostZooms && r.sample(places...)
}

// nearest returns the sample at which the sides are, or -1 if none has a value.
func (r *rooter) nearest() int {
	best := -1
	for k, s := range r.samples {
		if !math.IsNaN(s.f) && (best < 0 || math.Abs(s.f) < math.Abs(r.samples[best].f)) {
			best = k
		}
	}
	return best
}

// conclude ends a search that found no change of sign to trust. The sides may still touch.
func (r *rooter) conclude() Result {
	const touching = 1e-13
	k := r.nearest()
	if k < 0 {
		return r.fail(NoValue, r.start)
	}
	s := r.samples[k]
	isInside := 0 < k && k < len(r.samples)-1 && finite(r.samples[k-1].f) && finite(r.samples[k+1].f)
	if isInside && math.Abs(s.f) <= mul(touching, r.typical) && r.risesFrom(k) {
		return r.answer([]float64{s.u}, s.f)
	}
	if pole := slices.IndexFunc(r.samples, func(s sample) bool { return s.barren }); pole >= 0 {
		return r.fail(Pole, r.samples[pole].u)
	}
	return r.fail(NoRoot, s.u)
}

// risesFrom reports whether the sides part again within a step of the grid, both ways. A tail that only tends to 0 does not.
func (r *rooter) risesFrom(k int) bool {
	const parted = 1e6
	here := r.samples[k]
	before, _ := r.find(here.u - 1.0/lastGrid)
	after, _ := r.find(here.u + 1.0/lastGrid)
	least := min(math.Abs(r.samples[max(before-1, 0)].f), math.Abs(r.samples[min(after, len(r.samples)-1)].f))
	return least > mul(parted, math.Abs(here.f))
}
