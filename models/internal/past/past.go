// Package past keeps the history of variables, and reads it at a delay.
//
// Each step leaves a cubic for each unit: Hermite's, through the values and the slopes at the step's two ends.
// With the first and the last slope of rk4 that is the method's own continuous extension, which keeps its order
// (Bellen and Zennaro 2003). A lower method leaves a straight line. Steps share no end, so a reset or a kink
// between two of them stays sharp.
//
// A delayed value reaches a program as a leaf, which Go fills from the cubics, for each moment of a step that a method asks for.
package past

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/method"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// terms is how many numbers a cubic has.
const terms = 4

// StepBytes is what one step of one unit's history takes.
const StepBytes = 8 * terms

// Delays is all that a model reads of its past. It does not change once the model is checked.
type Delays struct {
	Histories []*History
	Taps      []*Tap // each after those that its history reads

	// before leaves the cubics of a step before 0.
	before machine.ProgramID
}

// A History is the past of one variable.
type History struct {
	Name  string
	Value *sym.Node
	Taps  []*Tap

	cubic [terms]*sym.Node // leaves, by rising power of the fraction of the step
	depth int              // 1 more than the deepest history that Value reads
}

// A Tap reads a history at a delay.
type Tap struct {
	Pos     diag.Pos
	History *History
	Domain  sym.Domain
	// steps is the delay in steps, which need not be whole. It is fixed for a trial.
	steps *sym.Node
	// A tap that sums through synapses has a fan instead.
	fan *fan

	// A leaf has a column only if some program reads it. Slopes serve the history of something that reads this tap.
	values, slopes [moments]*sym.Node
}

// The moments of a step.
const (
	start = iota
	middle
	end
	moments
)

// fractions says how far into a step each moment lies.
var fractions = [moments]float64{start: 0, middle: 0.5, end: 1}

// A Builder adds delays to a plan.
type Builder struct {
	Delays *Delays

	plan  *machine.Plan
	g     *sym.Graph
	clock Clock
	links int
	sent  Leaves // what the leaves of Sent stand for
}

// A Clock is the leaves that tell the time.
type Clock struct{ Start, End, Dt *sym.Node }

// NewBuilder starts with no delays, in a model that has some links.
func NewBuilder(plan *machine.Plan, clock Clock, links int) *Builder {
	return &Builder{Delays: &Delays{}, plan: plan, g: plan.Graph, clock: clock, links: links, sent: Leaves{}}
}

// Lag returns the D of a time that is written as t - D, or nil.
func (b *Builder) Lag(time *sym.Node) *sym.Node {
	g := b.g
	switch time.Op {
	case sym.Leaf:
		if time == b.clock.Start {
			return g.Const(0)
		}
	case sym.Sub:
		if lag := b.Lag(time.Args[0]); lag != nil {
			return g.Add(lag, time.Args[1])
		}
	case sym.Add:
		for k, arg := range time.Args {
			if lag := b.Lag(arg); lag != nil {
				return g.Sub(lag, time.Args[1-k])
			}
		}
	}
	return nil
}

// Read returns a variable as it was some time ago, with a value for each member of a domain. The delay must be fixed for a trial.
func (b *Builder) Read(name string, value, delay *sym.Node, domain sym.Domain, pos diag.Pos) *sym.Node {
	if value.Level <= sym.Fixed || delay.Is(0) {
		return value
	}
	t := b.tap(b.history(name, value), b.inSteps(delay), domain, pos)
	return b.g.Select(b.g.Equal(t.steps, b.g.Const(0)), value, t.values[start])
}

// inSteps forgives the rounding of a delay that is meant to be whole.
func (b *Builder) inSteps(delay *sym.Node) *sym.Node {
	g := b.g
	steps := g.Div(delay, b.clock.Dt)
	whole := g.Math("round", steps)
	slack := g.Add(g.Const(wholeSlack), g.Mul(g.Const(wholeSlackPerStep), whole))
	return g.Select(g.LessEq(g.Math("abs", g.Sub(steps, whole)), slack), whole, steps)
}

func (b *Builder) history(name string, value *sym.Node) *History {
	d := b.Delays
	if k := slices.IndexFunc(d.Histories, func(h *History) bool { return h.Value == value }); k >= 0 {
		return d.Histories[k]
	}
	for slices.ContainsFunc(d.Histories, func(h *History) bool { return h.Name == name }) {
		name += "'"
	}
	h := &History{Name: name, Value: value, depth: 1}
	for k := range h.cubic {
		h.cubic[k] = b.plan.Leaf(name+"_cubic"+strconv.Itoa(k), value.Domain, sym.Step)
	}
	for _, t := range d.Taps {
		if sym.Reads(t.values[start], value) {
			h.depth = max(h.depth, t.History.depth+1)
		}
	}
	d.Histories = append(d.Histories, h)
	return h
}

func (b *Builder) tap(h *History, steps *sym.Node, domain sym.Domain, pos diag.Pos) *Tap {
	if k := slices.IndexFunc(h.Taps, func(t *Tap) bool { return t.steps == steps && t.Domain == domain }); k >= 0 {
		return h.Taps[k]
	}
	t := b.newTap(h, domain, pos)
	t.steps = steps
	b.plan.Need(steps)
	return t
}

func (b *Builder) newTap(h *History, domain sym.Domain, pos diag.Pos) *Tap {
	t := &Tap{Pos: pos, History: h, Domain: domain}
	for moment, suffix := range [moments]string{start: "_past", middle: "_past_middle", end: "_past_end"} {
		t.values[moment] = b.g.Leaf(h.Name+suffix, domain, sym.Step)
		t.slopes[moment] = b.g.Leaf(h.Name+suffix+"_slope", domain, sym.Step)
	}
	h.Taps = append(h.Taps, t)
	b.Delays.Taps = append(b.Delays.Taps, t)
	return t
}

// Leaves maps leaves to what stands for them at some moment.
type Leaves = map[*sym.Node]*sym.Node

func (b *Builder) under(leaves Leaves) func(*sym.Node) *sym.Node {
	by := Leaves{}
	maps.Copy(by, leaves)
	return b.g.Substitute(by)
}

// Move adds the delayed values to the state at a later moment of a step.
func (b *Builder) Move(when method.Moment, there Leaves) {
	moment := end
	if when == method.Middle {
		moment = middle
	}
	b.move(moment, nil, there)
}

// move takes the state at the start of the step, too.
//
// A delay of less than a step reaches into the step in hand. There the last cubic is continued from the present value,
// and corrected by a share of the difference between the method's own stage and that continuation. The correction
// vanishes on the true solution and has one share at all stages, so the method keeps its order. As the delay falls to 0
// the share rises to 1, and the step becomes that of the equation without a delay. Go supplies the terms of the cubic.
func (b *Builder) move(moment int, first, there Leaves) {
	g := b.g
	zero, one := g.Const(0), g.Const(1)
	for _, t := range b.Delays.Taps {
		present, stage := b.under(first)(t.History.Value), b.under(there)(t.History.Value)
		if t.fan != nil {
			ofStart := b.shortSum(t.fan, ofStartAtMiddle+moment-middle, present)
			there[t.values[start]] = g.Given(g.Add(t.values[moment], g.Add(ofStart, b.shortSum(t.fan, ofStage, stage))))
			continue
		}
		reaches := g.Number(g.Less(t.steps, g.Const(fractions[moment])))
		share := g.Math("max", g.Sub(one, t.steps), zero)
		within := g.Add(g.Mul(reaches, present), g.Mul(share, g.Sub(stage, present)))
		there[t.values[start]] = g.Given(g.Select(g.Less(t.steps, one), g.Add(t.values[moment], within), t.values[moment]))
	}
}

// An Edge is the state at one end of a step, and how fast it changes there. A leaf that it lacks stands still.
type Edge struct{ Values, Slopes Leaves }

// Stores returns what a step must store besides the state. Without slopes, it leaves straight lines.
func (b *Builder) Stores(first, last Edge) []machine.Store {
	g := b.g
	var stores []machine.Store
	for _, h := range b.Delays.Histories {
		from := b.under(first.Values)(h.Value)
		rise := g.Sub(b.under(last.Values)(h.Value), from)
		cubic := [terms]*sym.Node{from, rise, g.Const(0), g.Const(0)}
		if first.Slopes != nil {
			early, late := g.Sub(b.pace(h, first, start, rise), rise), g.Sub(b.pace(h, last, end, rise), rise)
			cubic[1] = g.Add(rise, early)
			cubic[3] = g.Add(early, late)
			cubic[2] = g.Neg(g.Add(early, cubic[3]))
		}
		for k, term := range cubic {
			stores = append(stores, machine.Store{To: h.cubic[k], Value: term})
		}
	}
	return stores
}

// pace returns how much a history would change in a step, at its slope at an edge. Where that is not finite, as for a root at 0, it returns the rise.
func (b *Builder) pace(h *History, edge Edge, moment int, rise *sym.Node) *sym.Node {
	g := b.g
	slopes := maps.Clone(edge.Slopes)
	slopes[b.clock.Start] = g.Const(1)
	for _, t := range b.Delays.Taps {
		slopes[t.values[start]] = t.slopes[moment]
	}
	// The slopes go in as leaves, since they are not to be moved to the edge with the rest.
	along, there := Leaves{}, Leaves{}
	maps.Copy(there, edge.Values)
	sym.Walk(func(n *sym.Node) {
		if slopes[n] != nil {
			along[n] = g.Leaf("direction", n.Domain, sym.Step)
			there[along[n]] = slopes[n]
		}
	}, h.Value)
	pace := g.Given(g.Mul(b.clock.Dt, g.Substitute(there)(g.Tangent(along, false)(h.Value))))
	return g.Select(g.Less(g.Math("abs", pace), g.Const(math.Inf(1))), pace, rise)
}

// An Initial is a state variable and its value up to the start, which may read the time.
type Initial struct{ Leaf, Value *sym.Node }

// Finish adds the program that makes the history before 0.
func (b *Builder) Finish(state []Initial) {
	if len(b.Delays.Taps) == 0 {
		return
	}
	g := b.g
	inside := g.Math("min", g.Math("max", g.Mul(b.clock.Dt, g.Const(0x1p-24)), g.Const(1e-11)), g.Mul(b.clock.Dt, g.Const(0.25)))
	first, last := b.limit(state, b.clock.Start, inside), b.limit(state, b.clock.End, g.Neg(inside))
	b.move(end, first.Values, last.Values)
	b.Delays.before = b.plan.Program(b.Stores(first, last))
}

// limit returns the initial values at a time as seen from one side, so that they may jump there.
// It takes them a little aside, further than equal times may differ, and goes back along their slopes.
func (b *Builder) limit(state []Initial, t, aside *sym.Node) Edge {
	g := b.g
	edge := Edge{Values: Leaves{b.clock.Start: t}, Slopes: Leaves{}}
	slope := g.Tangent(Leaves{b.clock.Start: g.Const(1)}, false)
	nearby := g.Substitute(Leaves{b.clock.Start: g.Add(t, aside)})
	for _, v := range state {
		edge.Slopes[v.Leaf] = nearby(slope(v.Value))
		edge.Values[v.Leaf] = g.Sub(nearby(v.Value), g.Mul(aside, edge.Slopes[v.Leaf]))
	}
	return edge
}
