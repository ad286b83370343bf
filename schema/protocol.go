package schema

import (
	"slices"

	"linger/internal/spec"
)

var stimulus = object([]key[spec.Stimulus]{
	field("input", word, func(s *spec.Stimulus) *spec.Name { return &s.Input }, "The input to drive: x, or E.x for a population's."),
	field("kind", option(spec.Pulse, spec.Step, spec.Ramp, spec.Sine, spec.Expression), func(s *spec.Stimulus) *string { return &s.Kind }, "The shape in time."),
	field("amplitude", expressions, func(s *spec.Stimulus) *[]spec.Expr { return &s.Amplitude }, "The height. It may use the unit index i; a train of pulses may have a list."),
	field("start", expressions, func(s *spec.Stimulus) *[]spec.Expr { return &s.Start }, "When it begins; 0 if absent. A train of pulses may have a list."),
	field("duration", expressions, func(s *spec.Stimulus) *[]spec.Expr { return &s.Duration }, "How long it lasts, or how long a ramp rises. A train of pulses may have a list."),
	field("stop", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Stop }, "When it ends; the end of the trial if this and duration are absent."),
	field("count", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Count }, "The number of pulses in a train, whose start, duration and amplitude may use k, from 0."),
	field("frequency", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Frequency }, "A sine's frequency."),
	field("phase", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Phase }, "A sine's phase at its start, in radians."),
	field("offset", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Offset }, "The level that a sine swings about."),
	field("value", expression, func(s *spec.Stimulus) *spec.Expr { return &s.Value }, "For the kind expression: the input's value, which may use t and i."),
}, checkStimulus)

func checkStimulus(d *decoder, n *node, s *spec.Stimulus) {
	s.Pos = n.pos
	d.needs(n, "a stimulus", "input", "kind")
	what := "a stimulus of kind " + s.Kind
	switch s.Kind {
	case spec.Pulse:
		if n.get("stop") == nil {
			d.needs(n, what, "duration")
		}
	case spec.Ramp:
		d.needs(n, what, "duration")
	case spec.Sine:
		d.needs(n, what, "frequency")
	case spec.Step, spec.Expression:
	default:
		return
	}
	if s.Kind == spec.Expression {
		d.needs(n, what, "value")
		d.refuse(n, what, "amplitude")
	} else {
		d.needs(n, what, "amplitude")
		d.refuse(n, what, "value")
	}
	if s.Kind != spec.Sine {
		d.refuse(n, what, "frequency", "phase", "offset")
	}
	if s.Kind != spec.Pulse {
		d.refuse(n, what, "count")
	}
	if s.Kind != spec.Ramp {
		d.oneOf(n, what, "duration", "stop")
	}
	longest := max(len(s.Start), len(s.Duration), len(s.Amplitude))
	for _, name := range []string{"start", "duration", "amplitude"} {
		switch list := n.get(name); {
		case !list.is(listNode) || len(list.items) == 1:
		case len(list.items) == 0:
			d.Addf(list.pos, "%s is an empty list", name)
		case s.Kind != spec.Pulse:
			d.Addf(list.pos, "only a pulse may have a list as its %s", name)
		case len(list.items) != longest:
			d.Addf(list.pos, "%s has %d values, but another list of this train has %d", name, len(list.items), longest)
		default:
			d.refuse(n, "a train given by lists", "count")
		}
	}
}

var perturbation = object([]key[spec.Perturbation]{
	field("scale", bindings, func(p *spec.Perturbation) *[]spec.Binding { return &p.Scale }, "Parameter: the factor to multiply it by."),
	field("shift", bindings, func(p *spec.Perturbation) *[]spec.Binding { return &p.Shift }, "Parameter: the amount to add to it."),
	field("set", bindings, func(p *spec.Perturbation) *[]spec.Binding { return &p.Set }, "Parameter: its new value. Parameters derived from it keep theirs."),
	field("clamp", variables, func(p *spec.Perturbation) *[]spec.Binding { return &p.Clamp }, "State variable: the value to hold it at."),
	field("silence", bindings, func(p *spec.Perturbation) *[]spec.Binding { return &p.Silence }, "Population: the fraction of its units to silence."),
	field("start", expression, func(p *spec.Perturbation) *spec.Expr { return &p.Start }, "When it begins; 0 if absent."),
	field("stop", expression, func(p *spec.Perturbation) *spec.Expr { return &p.Stop }, "When it ends; the end of the trial if absent."),
}, func(d *decoder, n *node, p *spec.Perturbation) {
	p.Pos = n.pos
	if len(n.without("start", "stop").entries) == 0 {
		d.Addf(n.pos, "a perturbation needs one of scale, shift, set, clamp and silence")
	}
})

var modelShape = shape{"$ref": "#/$defs/model"}

// protocolKeys are those that a case may override.
var protocolKeys = []key[spec.Protocol]{
	{"model", "A built-in model's name, the path of a model file, or a model. In a run or case, a model without extends merges into the one above.",
		shape{"anyOf": []shape{{"type": "string"}, modelShape}}, func(d *decoder, n *node, p *spec.Protocol) {
			if n.kind != mapNode {
				p.ModelName = word.read(d, n)
				return
			}
			model := modelForm.read(d, n)
			p.Model = &model
			p.ModelName = n.model
		}},
	field("duration", expression, func(p *spec.Protocol) *spec.Expr { return &p.Duration }, "The length of a trial."),
	field("parameters", parameters, func(p *spec.Protocol) *[]spec.Parameter { return &p.Parameters }, "Name: a value, or an expression of other parameters, sweep axes and draws."),
	field("draws", bindings, func(p *spec.Protocol) *[]spec.Binding { return &p.Draws }, "Name: an expression drawn once a trial. It acts as a parameter, and is a column of recorded tables."),
	field("stimuli", listOf(stimulus), func(p *spec.Protocol) *[]spec.Stimulus { return &p.Stimuli }, "What drives the model's inputs. Stimuli on one input add."),
	field("perturbations", listOf(perturbation), func(p *spec.Protocol) *[]spec.Perturbation { return &p.Perturbations }, "Changes to the circuit, for a whole trial or a part of it."),
	field("initial", variables, func(p *spec.Protocol) *[]spec.Binding { return &p.Initial }, "State variable (x or E.x): its starting value."),
	field("until", expression, func(p *spec.Protocol) *spec.Expr { return &p.Until }, "A condition that ends a trial early."),
	field("dt", expression, func(p *spec.Protocol) *spec.Expr { return &p.Dt }, "The time step; the model's if absent."),
	field("method", methodName, func(p *spec.Protocol) *spec.Name { return &p.Method }, "How the equations are integrated; the model's way if absent."),
	field("tolerance", expression, func(p *spec.Protocol) *spec.Expr { return &p.Tolerance }, "The relative error of one step of the method adaptive; the model's if absent."),
	field("seed", expression, func(p *spec.Protocol) *spec.Expr { return &p.Seed }, "Seeds noise and draws; 1 if absent."),
	field("network_seed", expression, func(p *spec.Protocol) *spec.Expr { return &p.NetworkSeed }, "Seeds connections, weights, constants and silencing; seed if absent."),
}

var protocolForm = object(protocolKeys, func(d *decoder, n *node, p *spec.Protocol) {
	p.Pos = n.pos
	d.needs(n, "an experiment", "model")
})

// maxOverrides bounds the runs of an experiment and the cases of an axis, each of which is compiled.
const maxOverrides = 2000

// overrides reads the names of runs or cases. Their values are read once they are merged.
func overrides[T any](keys []key[T]) form[[]spec.Name] {
	allowed := object(keys, nil)
	names := keyNames(keys)
	return form[[]spec.Name]{func(d *decoder, n *node) (all []spec.Name) {
		what := d.key.Text
		if d.expect(n, mapNode, "a map of the form name: overrides") && len(n.entries) == 0 {
			d.Addf(n.pos, "%s is empty", what)
		}
		if len(n.entries) > maxOverrides {
			d.fail(n.pos, "for many sets of parameters, sweep {rows: TABLE}", "there are more than %d %s", maxOverrides, what)
			return nil
		}
		for _, e := range n.entries {
			d.key = e.key
			if e.value.kind == nullNode {
				d.fail(e.key.Pos, "for no overrides, write {}", "there is no %s here to remove", e.key.Text)
			} else if e.value.kind == emptyNode || d.expect(e.value, mapNode, "a map of overrides") {
				allowed.read(d, emptied(e.value).filter(func(key string) bool { return !slices.Contains(names, key) }))
				all = append(all, e.key)
			}
		}
		return all
	}, shape{"type": "object", "additionalProperties": orNull(allowed.shape)}}
}

// emptied reads a key with nothing after it as an empty map.
func emptied(n *node) *node {
	if n.kind == mapNode {
		return n
	}
	return &node{kind: mapNode, pos: n.pos}
}

var axis = either(
	object([]key[spec.Axis]{
		field("from", expression, func(a *spec.Axis) *spec.Expr { return &a.From }, "The first value."),
		field("to", expression, func(a *spec.Axis) *spec.Expr { return &a.To }, "The last value, which is included if a step lands on it."),
		field("step", expression, func(a *spec.Axis) *spec.Expr { return &a.Step }, "The distance between values."),
		field("count", expression, func(a *spec.Axis) *spec.Expr { return &a.Count }, "The number of values, in place of step."),
		field("scale", convert(option("linear", "log"), func(s string) bool { return s == "log" }), func(a *spec.Axis) *bool { return &a.Log }, "With count, log spaces the values by equal ratios."),
		field("cases", overrides(protocolKeys), func(a *spec.Axis) *[]spec.Name { return &a.Cases }, "Name: overrides of the experiment's keys."),
		field("rows", identifier, func(a *spec.Axis) *spec.Name { return &a.Rows }, "A table, each of whose rows is a point. Its columns act as axes that move together."),
		field("ranges", parameterRanges, func(a *spec.Axis) *[]spec.Range { return &a.Ranges }, "Name: [low, high]. The count points fill this box evenly, and the names move together."),
	}, func(d *decoder, n *node, a *spec.Axis) {
		switch kind := d.oneOf(n, "an axis", "cases", "rows", "ranges", "from"); kind {
		case "cases", "rows":
			d.refuse(n, "an axis of "+kind, "to", "step", "count", "scale")
			return
		case "ranges":
			d.needs(n, "an axis of ranges", "count")
			d.refuse(n, "an axis of ranges", "to", "step")
			return
		}
		d.needs(n, "a range", "from", "to")
		switch spacing := d.oneOf(n, "a range", "step", "count"); {
		case a.Log && spacing != "count":
			d.needs(n, "a range with scale: log", "count")
		case spacing == "":
			d.fail(n.pos, "", "a range needs the key step or count")
		}
	}),
	form[spec.Axis]{func(d *decoder, n *node) spec.Axis {
		if n.kind == listNode && len(n.items) == 0 {
			d.Addf(n.pos, "the axis %s has no values", d.key.Text)
		}
		return spec.Axis{Values: expressions.read(d, n)}
	}, expressions.shape},
)
