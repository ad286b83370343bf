// Package check holds a model to its protocol, and turns the two into an ir.Model.
//
// It finds every mistake that depends on no value, and nothing adds to a model's
// graph once it has returned. Names are checked when they are first read, so
// equations may stand in any order.
package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/listing"
	"linger/models/internal/machine"
	"linger/models/internal/past"
	"linger/models/internal/sym"
)

// A checker is one call of Model under way.
type checker struct {
	model    *spec.Model
	protocol *spec.Protocol
	request  sim.Request
	kinds    map[string]ir.Kind
	errs     diag.List

	g    *sym.Graph
	plan *machine.Plan
	out  *ir.Model

	values  []*value
	byName  map[string]*value
	groups  []*group // by domain: the trial, then the populations
	links   []*link
	records []*record

	past         *past.Builder
	tolerance    *sym.Node  // of an adaptive method
	initialTimes []diag.Pos // where initial values read t
}

// A value is a number that the runner supplies for each trial.
type value struct {
	out  *ir.Value
	live *sym.Node // its leaf, with the timed perturbations applied
	// perturbed is where a timed perturbation names it.
	perturbed diag.Pos
	readLive  bool
}

// Model checks a request. kinds has the kinds of record by their keys. Its errors are from package diag.
func Model(m *spec.Model, request sim.Request, kinds map[string]ir.Kind) (*ir.Model, error) {
	c := newChecker(m, request, kinds)
	// Each pass takes for granted that those before it found no mistake.
	for _, pass := range [][]func(){
		{c.declareGroups, c.declareLinks, c.declareDelays, c.declareStimuli, c.declareInitial},
		{c.checkPerturbations, c.checkTimes, c.checkGroups, c.checkClamps, c.checkLinks, c.checkEvents, c.checkRecords},
		{c.checkDelays, c.checkAdaptive},
		{c.buildPrograms, c.checkPerturbationsAct, c.listNotices, c.checkPart},
	} {
		for _, check := range pass {
			check()
		}
		if err := c.errs.Err(); err != nil {
			return nil, err
		}
	}
	return c.out, nil
}

func newChecker(m *spec.Model, request sim.Request, kinds map[string]ir.Kind) *checker {
	g := &sym.Graph{}
	plan := &machine.Plan{Graph: g}
	out := &ir.Model{
		Pos: m.Pos, Plan: plan, MarkDiverged: request.MarkDiverged,
		Values:   make([]ir.Value, len(request.Values)),
		Programs: ir.Programs{Clamp: ir.NoProgram, Until: ir.NoProgram},
		ClampDue: plan.Leaf("clamp_due", sym.Trial, sym.Step),
		Clock: ir.Clock{
			Start:  plan.Leaf("t", sym.Trial, sym.Step),
			Middle: plan.Leaf("t_middle", sym.Trial, sym.Step),
			End:    plan.Leaf("t_end", sym.Trial, sym.Step),
			Step:   plan.Leaf("step", sym.Trial, sym.Step),
			Dt:     plan.Leaf("dt", sym.Trial, sym.Fixed),
		},
	}
	c := &checker{model: m, protocol: request.Protocol, request: request, kinds: kinds, g: g, plan: plan, out: out, byName: map[string]*value{}}
	for k, v := range request.Values {
		out.Values[k] = ir.Value{Value: v, Leaf: plan.Leaf(v.Name, sym.Trial, sym.Fixed)}
		c.values = append(c.values, &value{out: &out.Values[k], live: out.Values[k].Leaf})
		c.byName[v.Name] = c.values[k]
	}
	return c
}

func (c *checker) listings() listing.Checker {
	return listing.Checker{Model: c.out, Tables: c.request.Tables}
}

// simulated reports whether time passes in a trial.
func (c *checker) simulated() bool { return c.protocol.Duration.Given() }

func (c *checker) checkTimes() {
	dt := c.protocol.Dt
	if !dt.Given() {
		dt = c.model.Dt
	}
	c.out.Dt = c.shaping(dt, unit.Second, "dt")
	c.out.Duration = c.shaping(c.protocol.Duration, unit.Second, "duration")
	if until := c.protocol.Until; until.Given() {
		c.errs.Add(c.checkUntil(until))
	}
	if !c.simulated() && c.changesInTime() && c.watchesTime() {
		_ = c.errs.Addf(c.protocol.Pos, "a simulation needs a duration").Hint("add, for example, duration: 1 s; with duration: 0 s only the initial state is recorded")
	}
}

func (c *checker) checkUntil(until spec.Expr) error {
	if !c.simulated() {
		c.errs.Addf(until.Pos, "until needs a duration, for the trials in which it never holds")
	}
	ends, err := c.top().at(dynamic).compileQuiet(until, unit.None, "until")
	if err != nil {
		return err
	}
	c.out.Alive = c.plan.Leaf("alive", sym.Trial, sym.Step)
	c.out.Programs.Until = c.plan.Program(nil, machine.Emit{When: c.g.And(ends, c.out.Alive)})
	return nil
}

func (c *checker) changesInTime() bool {
	return slices.ContainsFunc(c.groups, func(gr *group) bool { return gr.spiking() || len(gr.moving())+len(gr.events) > 0 })
}

// watchesTime reports whether some record follows a trial, as the default ones do.
func (c *checker) watchesTime() bool {
	follows := func(r spec.Record) bool { return c.kinds[r.Kind.Key()].Needs().Sampling != ir.Snapshots }
	return len(c.request.Records) == 0 || slices.ContainsFunc(c.request.Records, follows)
}

// pin prepares an expression that Go evaluates before a trial starts. If
// shared, all the trials of a batch must agree on it.
func (c *checker) pin(n *expr.Node, what string, shared bool) error {
	var nodes []*sym.Node
	for _, r := range c.refsOf(n) {
		if r.Node == nil {
			continue
		}
		if r.Node.Level > sym.Fixed {
			return c.refuseTimed(r.Node, what+", which is settled before a trial starts")
		}
		nodes = append(nodes, r.Node)
	}
	c.plan.Need(nodes...)
	if !shared {
		return nil
	}
	read := map[*sym.Node]bool{}
	sym.Walk(func(m *sym.Node) { read[m] = true }, nodes...)
	for _, v := range c.values {
		if !read[v.out.Leaf] {
			continue
		}
		v.out.Shapes = true
		if v.out.PerTrial {
			return diag.Errorf(n.Pos, "%s must be the same in every trial, but %s differs between them", what, v.out.Name).Hint("sweep %s instead", v.out.Name)
		}
	}
	return nil
}

// shaping checks an optional expression of values alone, which a batch shares.
func (c *checker) shaping(src spec.Expr, want unit.Unit, what string) *expr.Node {
	if !src.Given() {
		return nil
	}
	n, err := c.top().at(settled).scope().CheckAs(src, want, what)
	if c.errs.Add(err) || c.errs.Add(c.pin(n, what, true)) {
		return nil
	}
	return n
}
