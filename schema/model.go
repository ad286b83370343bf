package schema

import (
	"slices"

	"linger/internal/method"
	"linger/internal/spec"
)

var methodName = choice(method.Names()...)

var parameters = named(checkName, either(
	object([]key[spec.Parameter]{
		field("value", expression, func(p *spec.Parameter) *spec.Expr { return &p.Value }, "A quantity, or an expression of other parameters."),
		field("doc", prose, func(p *spec.Parameter) *string { return &p.Doc }, "What the parameter means."),
		field("origin", option("stated", "code", "derived", "chosen"), func(p *spec.Parameter) *string { return &p.Origin },
			"Where the value comes from: stated in the paper, in its authors' code, derived from those, or chosen."),
		field("min", expression, func(p *spec.Parameter) *spec.Expr { return &p.Min }, "The least value allowed."),
		field("max", expression, func(p *spec.Parameter) *spec.Expr { return &p.Max }, "The greatest value allowed."),
	}, func(d *decoder, n *node, _ *spec.Parameter) { d.needs(n, "a parameter", "value") }),
	convert(expression, func(e spec.Expr) spec.Parameter { return spec.Parameter{Binding: spec.Binding{Value: e}} }),
), func(p *spec.Parameter) *spec.Name { return &p.Name })

var event = object([]key[spec.Event]{
	field("when", expression, func(e *spec.Event) *spec.Expr { return &e.When }, "The condition on whose becoming true the lines run."),
	field("every", expression, func(e *spec.Event) *spec.Expr { return &e.Every }, "The time between two runs of the lines, and before the first."),
	field("do", lines, func(e *spec.Event) *[]spec.Expr { return &e.Do }, "Assignments that run in order. They may draw, and read sums."),
}, func(d *decoder, n *node, e *spec.Event) {
	d.needs(n, "an event", "do")
	if d.oneOf(n, "an event", "when", "every") == "" {
		d.fail(n.pos, "write when: CONDITION or every: TIME", "an event needs the key when or every")
	}
	if do := n.get("do"); do != nil && do.kind <= listNode && len(e.Do) == 0 {
		d.Addf(do.pos, "do has no lines")
	}
})

var givenSpikes = either(
	convert(object([]key[spec.Train]{
		field("at", expressions, func(t *spec.Train) *[]spec.Expr { return &t.At }, "The time of spike k of unit i, or a list of times. It may use constants and draws."),
		field("count", expression, func(t *spec.Train) *spec.Expr { return &t.Count }, "How many spikes a unit has; one for each time if absent."),
	}, func(d *decoder, n *node, t *spec.Train) {
		d.needs(n, "a train of spikes", "at")
		if len(t.At) > 1 {
			d.refuse(n, "a list of times", "count")
		}
		if at := n.get("at"); at.is(listNode) && len(t.At) == 0 {
			d.fail(at.pos, "for no spikes write {at: 0 s, count: 0}", "at is empty")
		}
	}), func(t spec.Train) spec.Population { return spec.Population{Train: t} }),
	convert(identifier, func(table spec.Name) spec.Population { return spec.Population{Spikes: table} }),
)

var groupKeys = []key[spec.Group]{
	field("state", bindings, func(g *spec.Group) *[]spec.Binding { return &g.State }, "Name: initial value, whose unit is the variable's."),
	field("equations", lines, func(g *spec.Group) *[]spec.Expr { return &g.Equations },
		"One a line, in any order: dx/dt = ..., tau*dx/dt = ..., name = ... or f(x, y) = ... Over an inherited model, a line replaces the one with the same name on its left, and name = null removes it."),
	field("inputs", bindings, func(g *spec.Group) *[]spec.Binding { return &g.Inputs }, "Name: unit, or 1 for none. An input is zero unless a stimulus drives it."),
	field("noise", identifiers, func(g *spec.Group) *[]spec.Name { return &g.Noise }, "Names of white-noise sources, in 1/sqrt(time)."),
	field("constants", bindings, func(g *spec.Group) *[]spec.Binding { return &g.Constants }, "Name: an expression evaluated once for each unit or synapse. It may use i, N and draws."),
	field("events", named(checkName, event, func(e *spec.Event) *spec.Name { return &e.Name }),
		func(g *spec.Group) *[]spec.Event { return &g.Events }, "Name: {when: CONDITION, do: LINES}, or {every: TIME, do: LINES}."),
}

var population = object(slices.Concat([]key[spec.Population]{
	field("size", expression, func(p *spec.Population) *spec.Expr { return &p.Size }, "The number of units."),
	field("spike", expression, func(p *spec.Population) *spec.Expr { return &p.Spike }, "The condition on which a unit fires."),
	field("reset", lines, func(p *spec.Population) *[]spec.Expr { return &p.Reset }, "Assignments that run in order after a spike."),
	field("refractory", expression, func(p *spec.Population) *spec.Expr { return &p.Refractory }, "How long after a spike a unit cannot fire."),
	field("hold", identifiers, func(p *spec.Population) *[]spec.Name { return &p.Hold }, "The variables that stand still while a unit is refractory."),
	field("poisson", expression, func(p *spec.Population) *spec.Expr { return &p.Poisson }, "Makes each unit a Poisson train of this rate."),
	{"spikes", "Given spikes: a table with the columns t and unit, or {count, at}.", givenSpikes.shape, func(d *decoder, n *node, p *spec.Population) {
		given := givenSpikes.read(d, n)
		p.Spikes = given.Spikes
		p.Train = given.Train
	}},
}, within(groupKeys, func(p *spec.Population) *spec.Group { return &p.Group })),
	func(d *decoder, n *node, _ *spec.Population) {
		d.needs(n, "a population", "size")
		d.oneOf(n, "a population", "spike", "poisson", "spikes")
	})

var connect = either(
	object([]key[spec.Connect]{
		field("probability", expression, func(c *spec.Connect) *spec.Expr { return &c.Probability }, "The chance of each synapse. It may use i, j and distance."),
		field("in_degree", expression, func(c *spec.Connect) *spec.Expr { return &c.InDegree }, "The number of different sources of each target."),
		field("table", identifier, func(c *spec.Connect) *spec.Name { return &c.Table }, "A list of synapses, with the columns i (target) and j (source), or a matrix with a row for each target."),
		field("self", negated, func(c *spec.Connect) *bool { return &c.NoSelf }, "false leaves out a unit's synapse onto itself."),
		field("symmetric", boolean, func(c *spec.Connect) *bool { return &c.Symmetric }, "Joins each pair both ways, with one draw for the two."),
	}, func(d *decoder, n *node, c *spec.Connect) {
		c.Pos = n.pos
		d.oneOf(n, "connect", "probability", "in_degree", "table")
	}),
	convert(choice("all", "one_to_one"), func(n spec.Name) spec.Connect { return spec.Connect{Pos: n.Pos, OneToOne: n.Text == "one_to_one"} }),
)

var source = either(
	object([]key[spec.Projection]{
		field("poisson", expression, func(p *spec.Projection) *spec.Expr { return &p.Poisson }, "Gives each target a Poisson train of its own, of this rate."),
	}, func(d *decoder, n *node, _ *spec.Projection) { d.needs(n, "from", "poisson") }),
	convert(identifier, func(n spec.Name) spec.Projection { return spec.Projection{From: n} }),
)

// synapseKeys are those of a group that no stimulus can reach.
var synapseKeys = slices.DeleteFunc(slices.Clone(groupKeys), func(k key[spec.Group]) bool { return k.name == "inputs" })

var projection = object(slices.Concat([]key[spec.Projection]{
	{"from", "The source population, or {poisson: RATE}.", source.shape, func(d *decoder, n *node, p *spec.Projection) {
		from := source.read(d, n)
		p.From = from.From
		p.Poisson = from.Poisson
	}},
	field("to", identifiers, func(p *spec.Projection) *[]spec.Name { return &p.To }, "The target population, or a list of them."),
	field("connect", connect, func(p *spec.Projection) *spec.Connect { return &p.Connect }, "Which pairs have a synapse; all of them if absent."),
	field("weight", expression, func(p *spec.Projection) *spec.Expr { return &p.Weight }, "Each synapse's weight. It may use i (target), j (source), distance, draws and a matrix's entry."),
	field("delay", expression, func(p *spec.Projection) *spec.Expr { return &p.Delay }, "The time that a spike, or what a sum reads of the source, takes to arrive; 0 if absent."),
	field("on_spike", lines, func(p *spec.Projection) *[]spec.Expr { return &p.OnSpike }, "What an arriving spike does: x += ... on the target, or assignments to the synapse's variables."),
	field("on_post", lines, func(p *spec.Projection) *[]spec.Expr { return &p.OnPost }, "The same, when the target fires."),
	field("sum", bindings, func(p *spec.Projection) *[]spec.Binding { return &p.Sum }, "Name: what to sum over a target's synapses at every step, such as weight*pre.s."),
}, within(synapseKeys, func(p *spec.Projection) *spec.Group { return &p.Group })), func(d *decoder, n *node, p *spec.Projection) {
	d.needs(n, "a projection", "from", "to")
	if p.Connect.Pos.File == nil {
		p.Connect.Pos = n.pos
	}
})

var version = form[int]{func(d *decoder, n *node) int {
	if d.expect(n, scalarNode, "a whole number") && n.text != "1" {
		d.fail(n.pos, "a later release of linger may read it", "this linger reads version 1 of the format, not %s", n.text)
	}
	return 1
}, shape{"const": 1}}

func versionKey[T any]() key[T] {
	return key[T]{"version", "The version of the file format; 1 if absent.", version.shape, func(d *decoder, n *node, _ *T) { version.read(d, n) }}
}

var modelForm = object(slices.Concat([]key[spec.Model]{
	field("parameters", parameters, func(m *spec.Model) *[]spec.Parameter { return &m.Parameters }, "Name: a default value, or {value, doc, origin, min, max}."),
}, within(groupKeys, func(m *spec.Model) *spec.Group { return &m.Group }), []key[spec.Model]{
	field("populations", named(checkName, population, func(p *spec.Population) *spec.Name { return &p.Name }),
		func(m *spec.Model) *[]spec.Population { return &m.Populations }, "Name: units that share equations."),
	field("projections", named(checkName, projection, func(p *spec.Projection) *spec.Name { return &p.Name }),
		func(m *spec.Model) *[]spec.Projection { return &m.Projections }, "Name: synapses from one population to others."),
	field("method", methodName, func(m *spec.Model) *spec.Name { return &m.Method }, "How the equations are integrated."),
	field("tolerance", expression, func(m *spec.Model) *spec.Expr { return &m.Tolerance }, "The relative error of one step of the method adaptive; 1e-6 if absent."),
	field("dt", expression, func(m *spec.Model) *spec.Expr { return &m.Dt }, "The time step."),
	field("title", prose, func(m *spec.Model) *string { return &m.Title }, "One line that says what the model is."),
	field("source", prose, func(m *spec.Model) *string { return &m.Source }, "The paper that the model comes from."),
	field("description", prose, func(m *spec.Model) *string { return &m.Description }, "A longer account of the model."),
	elsewhere[spec.Model]("extends", scalarShape,
		"A built-in model or a model file to start from: maps merge, lists replace, null removes. With null here, the model of a run or case starts from nothing."),
	versionKey[spec.Model](),
}), func(_ *decoder, n *node, m *spec.Model) { m.Pos = n.pos })
