package assemble

import (
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

const (
	// leastShare of its largest size so far is the least that a variable counts as, so that its zeros and its decay can be passed.
	leastShare = 1e-6
	// A substep is at least resolution times the time, or times earliest steps.
	resolution, earliest = 0x1p-48, 1e-15
	// The shortest substep may have this error, as it must where a slope jumps. One that passes a pole has more.
	roughTolerance = 1e-3
	// A condition is located within this share of the tolerance, times the substep that the error allows.
	locating = 0.01
	// A substep is a little shorter than its error suggests, and changes by a factor within bounds.
	safety, leastFactor, mostFactor = 0.9, 0.2, 6
)

// A controller builds the program that tries a substep, judges it, and chooses the next.
type controller struct {
	*builder
	out    *ir.Adaptive
	stores []machine.Store // those that wait for the verdict
}

// A crossing is a condition that acts in the lanes where it has become true.
type crossing struct {
	holds   *sym.Node
	allowed *sym.Node // at the end of the substep
	due     *sym.Node
	spent   *sym.Node // it has held ever since it last acted
}

func (c *controller) kept(name string, domain sym.Domain) *sym.Node {
	leaf := c.plan.Leaf(name, domain, sym.Step)
	c.out.Kept = append(c.out.Kept, leaf)
	return leaf
}

func (c *controller) larger(a, b *sym.Node) *sym.Node  { return c.g.Math("max", a, b) }
func (c *controller) smaller(a, b *sym.Node) *sym.Node { return c.g.Math("min", a, b) }
func (c *controller) times(x float64, n *sym.Node) *sym.Node {
	return c.g.Mul(c.g.Const(x), n)
}

// largest returns the largest value of a trial.
func (c *controller) largest(n *sym.Node) *sym.Node {
	if n.Domain == sym.Trial {
		return n
	}
	return c.g.Reduce("max", n, n.Domain)
}

func (b *builder) buildAdaptive(s *system) {
	c := &controller{builder: b, out: b.Out.Adaptive}
	g, clock, zero := b.g, b.Out.Clock, b.g.Const(0)
	c.out.Elapsed = b.plan.Leaf("elapsed", sym.Trial, sym.Step)
	c.out.Outcome = b.plan.Leaf("outcome", sym.Trial, sym.Step)
	proposed := c.kept("the next substep", sym.Trial)
	// bracket, unless it is 0, is a time within which some condition is known to become true.
	bracket := b.plan.Leaf("bracket", sym.Trial, sym.Step)

	left := g.Sub(clock.Dt, c.out.Elapsed)
	active := g.Less(zero, left)
	shortest := c.times(resolution, c.larger(clock.Start, c.times(earliest, clock.Dt)))
	wanted := g.Select(proposed, c.larger(proposed, shortest), clock.Dt)
	near := c.larger(c.times(2, shortest), g.Mul(c.times(locating, b.Tolerance), wanted))
	h := c.smaller(wanted, g.Select(active, left, clock.Dt))
	h = g.Given(g.Select(bracket, c.smaller(h, g.Select(g.LessEq(bracket, near), bracket, c.times(0.5, bracket))), h))
	ends := g.LessEq(left, h)
	time := g.Given(g.Select(ends, clock.End, g.Add(clock.Start, h)))
	step := g.Add(clock.Step, g.Div(h, clock.Dt))

	tried := s.rosenbrock(h)
	atLimit := g.LessEq(h, shortest)
	squared := g.Given(c.squaredError(s, tried, atLimit))
	good := g.And(active, g.LessEq(squared, g.Const(1)))
	end := s.constrain(time, tried.state, func(past.Leaves) {})
	after := g.Substitute(end)
	for _, v := range b.state() {
		c.stores = append(c.stores, machine.Store{To: v.Out.Leaf, Value: after(v.Out.Leaf)})
	}
	elapsed := g.Select(ends, clock.Dt, g.Add(c.out.Elapsed, h))
	c.stores = append(c.stores,
		machine.Store{To: clock.Start, Value: time}, machine.Store{To: clock.Step, Value: step}, machine.Store{To: c.out.Elapsed, Value: elapsed})

	crossed, wakes := c.watch(step, after)
	passes := g.Or(crossed, wakes)
	accepted := g.And(good, g.Or(g.Not(passes), g.LessEq(h, near)))
	stores := c.stores
	for k, store := range stores {
		stores[k].Value = g.Select(accepted, store.Value, store.To)
	}

	factor := c.times(safety, g.Math("pow", g.Math("sqrt", squared), g.Const(-1/float64(tried.order))))
	if tried.order == 4 {
		factor = g.Div(g.Const(safety), g.Math("sqrt", g.Math("sqrt", g.Math("sqrt", squared))))
	}
	next := g.Mul(h, g.Select(g.Less(g.Const(leastFactor), g.Given(factor)), c.smaller(factor, g.Const(mostFactor)), g.Const(leastFactor)))
	// A substep that something else cut short says nothing against a longer one.
	next = c.smaller(g.Select(g.And(good, g.Less(h, wanted)), c.larger(next, wanted), next), clock.Dt)
	narrowed := g.Select(passes, g.Select(accepted, zero, h), g.Select(ends, zero, c.larger(g.Sub(bracket, h), zero)))
	stalled := g.And(g.And(active, g.Not(good)), atLimit)
	outcome := g.Select(g.And(accepted, crossed), g.Const(ir.Crossed), g.Select(stalled, g.Const(ir.Stalled), zero))
	stores = append(stores,
		machine.Store{To: proposed, Value: g.Select(active, next, proposed)},
		machine.Store{To: bracket, Value: g.Select(good, narrowed, bracket)},
		machine.Store{To: c.out.Outcome, Value: outcome})
	goesOn := g.And(active, g.Not(g.And(accepted, ends)))
	b.Out.Programs.Step = b.plan.Program(stores, machine.Emit{When: g.Or(goesOn, outcome)})
}

// squaredError sums the squares of the variables' errors, each in units of what it may be, and in its worst unit.
func (c *controller) squaredError(s *system, tried trialStep, atLimit *sym.Node) *sym.Node {
	g := c.g
	tolerance := g.Select(atLimit, c.larger(c.Tolerance, g.Const(roughTolerance)), c.Tolerance)
	sum := g.Const(0)
	for k, v := range s.vars {
		before, after := g.Math("abs", v.Out.Leaf), g.Math("abs", g.Given(tried.state[k]))
		size := c.larger(before, after)
		peak := c.kept("the largest size of "+v.Out.Name, sym.Trial)
		largest := c.larger(peak, c.largest(size))
		c.stores = append(c.stores, machine.Store{To: peak, Value: g.Select(atLimit, peak, largest)})
		size = c.larger(size, c.larger(c.times(leastShare, largest), g.Const(negligible)))
		share := g.Div(tried.errors[k], g.Mul(tolerance, size))
		// What leaves 0 has no size to be held to, however short the substep. Its peak waits until they can be longer.
		leaves := g.And(atLimit, g.And(g.LessEq(c.smaller(before, peak), c.times(roughTolerance, after)), g.Less(after, g.Const(1/negligible))))
		sum = g.Add(sum, c.largest(g.Select(leaves, g.Const(0), g.Mul(share, share))))
	}
	return sum
}

// watch returns the conditions that, in some unit of a trial, a substep makes a crossing due or ends a refractory period.
func (c *controller) watch(step *sym.Node, after func(*sym.Node) *sym.Node) (crossed, wakes *sym.Node) {
	g, zero := c.g, c.g.Const(0)
	crossed, wakes = zero, zero
	var all []crossing
	add := func(name string, domain sym.Domain, holds, allowed *sym.Node) *sym.Node {
		due := c.plan.Leaf(name+" is due", domain, sym.Step)
		all = append(all, crossing{holds, allowed, due, c.kept("the spent conditions of "+name, domain)})
		return due
	}
	for _, gr := range c.Groups {
		if gr.Threshold == nil {
			continue
		}
		threshold := gr.Out.Firing.Threshold
		awake := g.LessEq(threshold.Gate, g.Given(step))
		threshold.Due = add(gr.Out.Name, gr.Out.Domain, g.Select(gr.Out.Silent, zero, gr.Threshold), awake)
		wakes = g.Add(wakes, c.largest(g.Number(g.And(awake, g.Not(gr.Awake)))))
	}
	for _, e := range c.Out.Events {
		if e.Holds != nil {
			e.Due = add("event "+e.Name, e.Domain, e.Holds, g.Const(1))
		}
	}
	var rearm []machine.Store
	for _, x := range all {
		holds := after(x.holds)
		due := g.Number(g.And(g.And(holds, g.Not(x.spent)), x.allowed))
		crossed = g.Add(crossed, c.largest(due))
		c.stores = append(c.stores, machine.Store{To: x.due, Value: due}, machine.Store{To: x.spent, Value: g.Select(holds, x.spent, zero)})
		still := g.Number(g.And(g.Or(x.due, x.spent), x.holds))
		rearm = append(rearm, machine.Store{To: x.spent, Value: g.Select(c.out.Outcome, still, x.spent)}, machine.Store{To: x.due, Value: zero})
	}
	c.out.Rearm = c.plan.Program(rearm)
	return crossed, wakes
}
