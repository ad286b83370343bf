package check

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A group is the variables of a trial, of each unit of a population, or of each synapse of a link.
type group struct {
	c    *checker
	pop  *spec.Population // nil for the trial's
	link *link            // whose synapses it is, if any; pop then has only a name
	out  *ir.Group
	vars []*variable

	events []spec.Event

	threshold *sym.Node // the spike condition, if any
	intensity *sym.Node // the Poisson rate, if any
}

func (c *checker) top() *group { return c.groups[0] }

func (gr *group) String() string {
	switch {
	case gr.pop == nil:
		return "the model"
	case gr.link != nil:
		return "projection " + gr.pop.Name.Text
	}
	return "population " + gr.out.Name
}

// qualify returns the name by which others know something of the group.
func (gr *group) qualify(name string) string {
	if gr.pop == nil {
		return name
	}
	return gr.out.Name + "." + name
}

// leaf returns a new leaf that has a value for each unit.
func (gr *group) leaf(name string, level sym.Level) *sym.Node {
	return gr.c.plan.Leaf(gr.qualify(name), gr.out.Domain, level)
}

func (gr *group) find(name string) *variable {
	if k := slices.IndexFunc(gr.vars, func(v *variable) bool { return v.name.Text == name }); k >= 0 {
		return gr.vars[k]
	}
	return nil
}

func (gr *group) ofKind(k kind) []*variable {
	return slices.DeleteFunc(slices.Clone(gr.vars), func(v *variable) bool { return v.kind != k })
}

// moving lists the state variables that each step advances.
func (gr *group) moving() []*variable {
	return slices.DeleteFunc(gr.ofKind(state), func(v *variable) bool { return !v.out.Moves })
}

func names(vars []*variable) []string {
	out := make([]string, len(vars))
	for k, v := range vars {
		out[k] = v.name.Text
	}
	return out
}

// own finds a variable of one kind in the group.
func (gr *group) own(name spec.Name, k kind) (*variable, error) {
	v := gr.find(name.Text)
	switch {
	case v == nil:
		return nil, diag.Errorf(name.Pos, "%s is not %s of %s", name.Text, k, gr).Suggest(name.Text, names(gr.ofKind(k)))
	case v.kind != k:
		return nil, diag.Errorf(name.Pos, "%s is %s, not %s", name.Text, v.kind, k)
	}
	return v, nil
}

func (c *checker) populations() []*group { return c.groups[1 : 1+len(c.model.Populations)] }

func (c *checker) findPopulation(name string) *group {
	if k := slices.IndexFunc(c.populations(), func(gr *group) bool { return gr.out.Name == name }); k >= 0 {
		return c.groups[k+1]
	}
	return nil
}

func (c *checker) population(name spec.Name) (*group, error) {
	if gr := c.findPopulation(name.Text); gr != nil {
		return gr, nil
	}
	var all []string
	for _, gr := range c.populations() {
		all = append(all, gr.out.Name)
	}
	return nil, diag.Errorf(name.Pos, "there is no population %s", name.Text).Suggest(name.Text, all)
}

// owner finds the group that a bare name means: the trial's if it has the
// name, or else the only population that does. It returns nil if none does.
func (c *checker) owner(name spec.Name) (*group, error) {
	var found *group
	for _, gr := range c.groups {
		switch {
		case gr.link != nil || gr.find(name.Text) == nil:
		case gr.pop == nil:
			return gr, nil
		case found != nil:
			return nil, diag.Errorf(name.Pos, "more than one population has %s", name.Text).
				Hint("write %s or %s", found.qualify(name.Text), gr.qualify(name.Text))
		default:
			found = gr
		}
	}
	return found, nil
}

// variable finds the x or E.x that a protocol names.
func (c *checker) variable(name spec.Name, k kind) (*variable, error) {
	if owner, rest, dotted := strings.Cut(name.Text, "."); dotted {
		gr, err := c.population(spec.Name{Text: owner, Pos: name.Pos})
		if err != nil {
			return nil, err
		}
		return gr.own(spec.Name{Text: rest, Pos: name.Pos}, k)
	}
	gr, err := c.owner(name)
	switch {
	case err != nil:
		return nil, err
	case gr != nil:
		return gr.own(name, k)
	}
	var all []string
	for _, gr := range c.groups[:1+len(c.populations())] {
		for _, v := range gr.ofKind(k) {
			all = append(all, v.fullName())
		}
	}
	return nil, diag.Errorf(name.Pos, "%s is not %s of the model", name.Text, k).Suggest(name.Text, all)
}

func (c *checker) declareGroups() {
	c.declareGroup("", &c.model.Group, nil)
	for k := range c.model.Populations {
		pop := &c.model.Populations[k]
		if pop.Name.Text == "pre" || pop.Name.Text == "post" {
			c.errs.Addf(pop.Name.Pos, "a population cannot be named %s, which means one end of a synapse", pop.Name.Text)
		}
		c.declareGroup(pop.Name.Text, &pop.Group, pop)
	}
}

func (c *checker) declareGroup(name string, s *spec.Group, pop *spec.Population) {
	gr := c.newGroup(name, pop)
	gr.out.Index = gr.leaf("i", sym.Fixed)
	gr.declareAll(s)
}

func (c *checker) newGroup(name string, pop *spec.Population) *group {
	out := &ir.Group{Name: name, Domain: sym.Domain(len(c.groups)), Silent: c.g.Const(0), TooFast: ir.NoNotice}
	gr := &group{c: c, pop: pop, out: out}
	c.groups = append(c.groups, gr)
	c.out.Groups = append(c.out.Groups, out)
	out.Count = c.plan.Leaf(gr.qualify("N"), sym.Trial, sym.Fixed)
	return gr
}

func (gr *group) declareAll(s *spec.Group) {
	gr.events = s.Events
	for k, bindings := range [][]spec.Binding{constant: s.Constants, input: s.Inputs, state: s.State} {
		for _, b := range bindings {
			gr.declare(b.Name, kind(k), b.Value)
		}
	}
	for _, name := range s.Noise {
		gr.declare(name, noise, spec.Expr{})
	}
	for _, line := range s.Equations {
		gr.c.errs.Add(gr.declareEquation(line))
	}
}

func (gr *group) declare(name spec.Name, k kind, source spec.Expr) *variable {
	gr.c.errs.Add(gr.checkNewName(name, k))
	return gr.add(name, k, source)
}

func (gr *group) add(name spec.Name, k kind, source spec.Expr) *variable {
	v := &variable{name: name, kind: k, group: gr, source: source}
	gr.vars = append(gr.vars, v)
	if k != state && k != noise {
		return v
	}
	v.node = gr.leaf(name.Text, sym.Step)
	v.out = &ir.Variable{Name: v.fullName(), Short: name.Text, Domain: gr.out.Domain, Leaf: v.node}
	if k == state {
		gr.out.State = append(gr.out.State, v.out)
	} else {
		gr.out.Noise = append(gr.out.Noise, v.out)
	}
	return v
}

func (gr *group) reserves(name string) bool {
	ofUnits := name == "i" || name == "N" || name == "spikes"
	return name == "t" || name == "dt" || gr.pop != nil && ofUnits || gr.link != nil && slices.Contains(namesOfSynapses, name)
}

func (gr *group) checkNewName(name spec.Name, k kind) error {
	old := gr.find(name.Text)
	switch {
	case !expr.IsName(name.Text):
		return diag.Errorf(name.Pos, "%q cannot be the name of a variable", name.Text)
	case gr.link != nil && (name.Text == "weight" || name.Text == "delay"):
		return diag.Errorf(name.Pos, "every synapse has a %s already", name.Text).Hint("give its value under the projection's key %s", name.Text)
	case gr.reserves(name.Text):
		return diag.Errorf(name.Pos, "the name %s has a meaning of its own here", name.Text).Hint("choose another name")
	case old != nil:
		err := diag.Errorf(name.Pos, "%s is already %s", name.Text, old.kind).Note("it is declared at %s", old.name.Pos)
		if old.kind == state && k == definition {
			return err.Hint("write d%s/dt = ..., or take it out of state", name.Text)
		}
		return err
	case gr.c.byName[name.Text] != nil:
		return diag.Errorf(name.Pos, "%s is both %s and a parameter, axis or draw", name.Text, k).
			Hint("rename one of them; a state variable's starting value is set under initial")
	}
	return nil
}

func (gr *group) declareEquation(line spec.Expr) error {
	s, err := expr.ParseStatement(line)
	switch {
	case err != nil:
		return err
	case s.Sign != "=":
		return diag.Errorf(line.Pos, "an equation has =, not %s", s.Sign).Hint("%s belongs in reset, on_spike and events", s.Sign)
	case s.Function:
		return gr.declareFunction(s)
	case !s.Derivative:
		gr.declare(s.Name, definition, s.Right)
		return nil
	case gr.find(s.Name.Text) == nil:
		return diag.Errorf(s.Name.Pos, "%s has an equation but no initial value", s.Name.Text).Hint("add it under state, with its unit")
	}
	v, err := gr.own(s.Name, state)
	if err != nil {
		return err
	}
	if v.equation != nil {
		return diag.Errorf(s.Name.Pos, "%s has two equations", s.Name.Text).Note("the first is at %s", v.equation.Name.Pos)
	}
	v.equation = &s
	v.out.Moves = true
	return nil
}

func (c *checker) declareInitial() {
	for _, b := range c.protocol.Initial {
		if v, err := c.variable(b.Name, state); !c.errs.Add(err) {
			v.override = b.Value
		}
	}
}

func (c *checker) checkGroups() {
	for _, gr := range c.groups {
		if gr.pop != nil && gr.link == nil {
			gr.out.Size = c.shaping(gr.pop.Size, unit.None, "size")
		}
		for _, v := range gr.vars {
			if v.resolve(v.name.Pos) == nil && v.equation != nil {
				c.errs.Add(v.checkEquation())
			}
		}
		if gr.pop != nil {
			gr.checkSpiking()
		}
	}
}
