package branch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The lengths of steps, in coordinates of order 1, and the angles by which they may turn.
const (
	longestStep   = 0.05
	parameterStep = 0.02
	shortestStep  = 1e-9
	usualTurn     = 0.1
	sharpestTurn  = 0.3
)

const (
	// maxTries bounds the steps of a walk, with those that fail. A usual branch takes a few hundred.
	maxTries = 4000
	// farthest is the distance from its start at which a branch counts as unbounded.
	farthest = 1e7
	// edgeWidth is how near to a limit a bifurcation is taken to lie on it.
	edgeWidth = 1e-9
)

// A walk follows a branch in one direction.
type walk struct {
	ctx context.Context
	// guide, if not nil, sees each new point, and returns the longest step from it. 0 ends the walk.
	guide func(p *point) float64

	points   []*point
	segments []segment // kept only without a guide, where the branch may close on itself
	closed   bool
	trouble  Trouble
}

// A path is a whole branch.
type path struct {
	points   []*point
	segments []segment
}

func (p path) passes(u []float64) bool {
	return slices.ContainsFunc(p.segments, func(s segment) bool { return s.passes(u) })
}

// follow walks both ways from a point. The path starts at the end where the first parameter is lower.
func (t *tracer) follow(start *point) path {
	ahead, back := walk{ctx: t.ctx}, walk{ctx: t.ctx}
	ahead.run(start, longestStep/10)
	if !ahead.closed {
		back.run(start.reversed(), longestStep/10)
	}
	t.trouble |= ahead.trouble | back.trouble
	slices.Reverse(back.points)
	points := slices.Concat(back.points, []*point{start}, ahead.points)
	if k := start.on.limits()[0].index; points[0].u[k] > points[len(points)-1].u[k] {
		slices.Reverse(points)
	}
	return path{points, slices.Concat(back.segments, ahead.segments)}
}

// run lists the points after start.
func (w *walk) run(start *point, step float64) {
	from := start
	for range maxTries {
		if w.ctx.Err() != nil {
			return
		}
		for _, l := range from.on.limits() {
			if l.high == 1 {
				step = min(step, parameterStep/math.Abs(from.tangent[l.index]))
			}
		}
		s, points := w.advance(from, step)
		if points == nil && step < shortestStep {
			s, points = turnCorner(from)
			step = 1e-4
			if points == nil {
				w.trouble |= Lost
				return
			}
		}
		if points == nil {
			step /= 2
			continue
		}
		if w.add(start, s, points) {
			return
		}
		longest := w.longest(start, s.to)
		if longest == 0 {
			return
		}
		step = min(longest, step*min(2, usualTurn/from.on.turn(from, s.to)), max(s.caution(), longest/16))
		if from = s.to.on.rebase(s.to); from == nil {
			w.trouble |= Lost
			return
		}
	}
	w.trouble |= Exhausted
}

// longest returns the longest step from a point, or 0 if the branch ends there. Steps grow with the distance from the start.
func (w *walk) longest(start, p *point) float64 {
	if w.guide != nil {
		return w.guide(p)
	}
	far := distance(p.on, p.u, start.u)
	if far > farthest {
		w.trouble |= Unbounded
		return 0
	}
	return longestStep * max(1, far)
}

func angle(from, to *point) float64 {
	return math.Acos(min(1, floats.Dot(dual(from.on, from.tangent), to.tangent)))
}

// caution returns a step that just passes the place where a mode that nears zero would reach it, so as not to miss a brief crossing.
func (s segment) caution() float64 {
	step := math.Inf(1)
	for k := max(0, s.to.growing()-1); k <= s.to.growing() && k < min(len(s.from.modes), len(s.to.modes)); k++ {
		before, now := real(s.from.modes[k]), real(s.to.modes[k])
		if ahead := s.length * now / (before - now); ahead > 0 && math.Abs(now) > s.to.noise {
			step = min(step, 1.2*ahead)
		}
	}
	return step
}

// beyond returns a limit that u is past, and the value there.
func beyond(c curve, u []float64, margin float64) (index int, value float64, found bool) {
	for _, l := range c.limits() {
		if x := u[l.index]; x < l.low-margin || x > l.high+margin {
			return l.index, min(max(x, l.low), l.high), true
		}
	}
	return 0, 0, false
}

// advance takes a step, and returns its bifurcations and its end, or no points if it fails.
func (w *walk) advance(from *point, step float64) (segment, []*point) {
	guess := moved(from.u, step, from.tangent)
	to := approach(from.on, guess, dual(from.on, from.tangent), from.on.haste())
	if to != nil && (from.on.turn(from, to) > sharpestTurn || distance(from.on, to.u, guess) > max(0.1, angle(from, to))*step) {
		to = nil
	}
	to = examined(to)
	if index, value, past := beyond(from.on, guess, 0); to == nil && past { // the model may have no meaning there
		reach := (value - from.u[index]) / from.tangent[index]
		to = from.onEdge(moved(from.u, reach, from.tangent), index, value, usualTurn*reach)
		if to != nil && !to.differs(from) {
			to.tangent = from.tangent
			return newSegment(from, to), []*point{to}
		}
		return segment{}, nil
	}
	if to == nil {
		return segment{}, nil
	}
	s := newSegment(from, to)
	points, ok := s.bifurcations(w.ctx)
	if !ok {
		return s, nil
	}
	return s, s.clip(append(points, to))
}

// clip ends some points of a segment where they reach a limit. It returns nil if it cannot.
func (s segment) clip(points []*point) []*point {
	inside := s.from
	for k, p := range points {
		if _, _, past := beyond(p.on, p.u, edgeWidth); !past {
			if index, value, near := beyond(p.on, p.u, -edgeWidth); near {
				p.u[index] = math.Round(value) // the limits are whole
			}
			inside = p
			continue
		}
		if k > 0 && inside.isOnEdge() {
			return points[:k]
		}
		for range p.on.limits() {
			index, value, _ := beyond(p.on, p.u, 0)
			if p = s.edge(inside, p, index, value); p == nil {
				return nil
			}
			if _, _, past := beyond(p.on, p.u, 0); !past {
				return append(points[:k], p)
			}
		}
		return nil
	}
	return points
}

// add takes the points of a step, and reports whether the branch ends with them.
func (w *walk) add(start *point, s segment, points []*point) (ends bool) {
	if w.guide == nil {
		w.closed = len(w.segments) > 2 && s.passes(start.u)
		w.segments = append(w.segments, s)
	}
	if w.closed {
		points = slices.DeleteFunc(points, func(p *point) bool { return s.position(p.u) >= s.position(start.u) })
		points = append(points, start)
	}
	w.points = append(w.points, points...)
	return w.closed || points[len(points)-1].isOnEdge()
}

func (p *point) isOnEdge() bool {
	_, _, near := beyond(p.on, p.u, -edgeWidth/2)
	return near
}

// turnCorner goes on from a kink, such as the threshold of a rectified rate, along the tangent that holds just beyond it.
func turnCorner(from *point) (segment, []*point) {
	const across, along = 1e-7, 1e-5
	c := from.on
	tangent := c.newton(moved(from.u, across, from.tangent), dual(c, from.tangent)).tangent
	for _, sign := range []float64{1, -1} {
		ahead := *from
		ahead.tangent = scaled(sign/length(c, tangent), tangent)
		guess := moved(from.u, along, ahead.tangent)
		to := examined(correct(c, guess, dual(c, ahead.tangent)))
		if to == nil || distance(c, to.u, guess) > along/20 || angle(&ahead, to) > 0.01 || angle(from, to) > math.Pi-1e-3 {
			continue
		}
		s, corner := newSegment(&ahead, to), *from
		if name := c.name(from, to); crossed(from, to) > 0 && name != BranchPoint {
			corner = *between(from, to, 0)
		}
		corner.u = slices.Clone(from.u)
		return s, s.clip([]*point{&corner, to})
	}
	return segment{}, nil
}
