// Package engine runs models that are written as equations.
//
// Checking a request turns the model and its protocol into symbolic programs
// (packages sym and machine). None of that depends on a value, so it is done
// once. Preparing a setup builds the synapses, and running a batch steps the
// programs, with Go handling whatever is an event: a spike, a pulse, a sample.
package engine

import (
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// New returns the model that a file describes.
func New(m *spec.Model) sim.Model { return model{m} }

type model struct{ spec *spec.Model }

func (m model) Parameters() []spec.Parameter { return m.spec.Parameters }

// A design is a checked request. After Check only the cache of code changes.
type design struct {
	sim.Request
	model *spec.Model
	errs  diag.List

	g    *sym.Graph
	plan *machine.Plan
	refs []ref // what the slots of checked expressions stand for

	values  []*value
	groups  []*group // by domain: the trial, then the populations
	links   []*link
	windows []*window
	records []*record

	// The start, middle and end of the step in hand, its number, and its length.
	t, tHalf, tNext, stepIndex, dt *sym.Node
	dtExpr, duration               *expr.Node

	start, step, tidy, inspect machine.ProgramID
	clampDue                   *sym.Node // 1 for the trials that the clamp program acts on
	divergedNotice             int
	notices                    []string          // what a trial may give cause to say
	clamp, until               machine.ProgramID // none if the protocol has none
	alive                      *sym.Node         // 1 for a trial that until has not ended

	calls bool // Go computes some function, which reads whole columns

	mutex sync.Mutex
	codes map[string]*machine.Code
}

const none machine.ProgramID = -1

// A value is a number that the runner supplies for each trial.
type value struct {
	sim.Value
	leaf *sym.Node
	live *sym.Node // leaf, with the timed perturbations applied
	// perturbed is where a timed perturbation names it.
	perturbed              diag.Pos
	read, readLive, shapes bool
}

func (m model) Check(request sim.Request) (sim.Design, error) {
	g := &sym.Graph{}
	d := &design{Request: request, model: m.spec, g: g, plan: &machine.Plan{Graph: g}, clamp: none, until: none}
	d.t, d.tHalf, d.tNext = d.clockLeaf("t"), d.clockLeaf("t + dt/2"), d.clockLeaf("t + dt")
	d.stepIndex, d.dt = d.clockLeaf("step"), d.plan.Leaf("dt", sym.Trial, sym.Fixed)
	for _, v := range request.Values {
		leaf := d.plan.Leaf(v.Name, sym.Trial, sym.Fixed)
		d.values = append(d.values, &value{Value: v, leaf: leaf, live: leaf})
	}
	// Each pass takes for granted that those before it found no mistake.
	for _, pass := range [][]func(){
		{d.declareGroups, d.declareLinks, d.declareStimuli, d.declareInitial},
		{d.checkPerturbations, d.checkTimes, d.checkGroups, d.checkClamps, d.checkLinks, d.checkRecords},
		{d.buildStep, d.checkPerturbationsAct, d.listNotices},
	} {
		for _, check := range pass {
			check()
		}
		if err := d.errs.Err(); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *design) clockLeaf(name string) *sym.Node { return d.plan.Leaf(name, sym.Trial, sym.Step) }

func (d *design) Outline() sim.Outline {
	var o sim.Outline
	for _, v := range d.values {
		o.Reads, o.Shapes = append(o.Reads, v.read), append(o.Shapes, v.shapes)
	}
	for _, r := range d.records {
		o.Fields = append(o.Fields, r.fields)
	}
	o.Notices = d.notices
	return o
}

// simulated reports whether time passes in a trial.
func (d *design) simulated() bool { return d.Protocol.Duration.Given() }

func (d *design) checkTimes() {
	dt := d.Protocol.Dt
	if !dt.Given() {
		dt = d.model.Dt
	}
	d.dtExpr = d.shaping(dt, unit.Second, "dt")
	d.duration = d.shaping(d.Protocol.Duration, unit.Second, "duration")
	if until := d.Protocol.Until; until.Given() {
		if !d.simulated() {
			d.errs.Addf(until.Pos, "until needs a duration, for the trials in which it never holds")
		}
		if ends, err := d.top().at(dynamic).compileAs(until, unit.None, "until"); !d.errs.Add(err) && !d.errs.Add(d.noiseless(ends, until.Pos, "until")) {
			d.alive = d.plan.Leaf("alive", sym.Trial, sym.Step)
			d.until = d.plan.Program(nil, machine.Emit{When: d.g.And(ends, d.alive)})
		}
	}
	if d.simulated() {
		return
	}
	moves := false
	for _, gr := range d.groups {
		moves = moves || gr.spiking() || len(gr.moving()) > 0
	}
	watched := len(d.Records) == 0
	for _, r := range d.Records {
		watched = watched || r.Kind == spec.Values || r.Kind == spec.Spikes
	}
	if moves && watched {
		_ = d.errs.Addf(d.Protocol.Pos, "a simulation needs a duration").Hint("add, for example, duration: 1 s; with duration: 0 s only the initial state is recorded")
	}
}
