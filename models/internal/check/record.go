package check

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
	"linger/models/internal/vary"
)

// A record is a table of a run. What is checked of it follows from its kind's needs.
type record struct {
	c       *checker
	spec    spec.Record
	out     *ir.Record
	earlier map[string]*expr.Node // the values so far, which later ones may read
	readout *sym.Node
}

func (c *checker) checkRecords() {
	for _, s := range c.request.Records {
		kind := c.kinds[s.Kind.Key()]
		out := &ir.Record{Name: ir.Name(s.Name), Kind: s.Kind.Key(), Needs: kind.Needs(), Of: c.top().out, Observe: ir.NoProgram}
		r := &record{c: c, spec: s, out: out, earlier: map[string]*expr.Node{}}
		c.records = append(c.records, r)
		c.out.Records = append(c.out.Records, out)
		c.errs.Add(r.checkTimes())
		out.Units = c.selection(s.Units, "units")
		out.Trials = c.selection(s.Trials, "trials")
		c.errs.Add(r.check(kind))
	}
}

func (c *checker) selection(s spec.Selection, what string) ir.Selection {
	number := func(src spec.Expr) *expr.Node { return c.shaping(src, unit.None, what) }
	out := ir.Selection{From: number(s.From), To: number(s.To), Step: number(s.Step)}
	for _, src := range s.List {
		out.List = append(out.List, number(src))
	}
	return out
}

func (r *record) checkTimes() error {
	c, s, out := r.c, r.spec, r.out
	out.Every = c.shaping(s.Every, unit.Second, "every")
	out.Start = c.shaping(s.Start, unit.Second, "start")
	out.Stop = c.shaping(s.Stop, unit.Second, "stop")
	for _, src := range s.At {
		if src.Text == "end" {
			out.AtEnd = true
		} else {
			r.checkSample(src)
		}
	}
	sampled := s.Every.Given() || len(s.At) > 0
	hasTimes := s.Every.Given() || len(out.At)+len(out.AtColumns) > 0 || s.Start.Given() || s.Stop.Given()
	sampling := out.Needs.Sampling
	switch {
	case hasTimes && !c.simulated():
		return diag.Errorf(s.Name.Pos, "table %s has sample times, so the experiment needs a duration", s.Name.Text)
	case sampling == ir.AtSpikes && sampled:
		return diag.Errorf(s.Name.Pos, "a table of spikes has no every or at").Hint("for counts, record values: [%s.spikes]", s.Of.Text)
	case s.Every.Given() && out.AtEnd && c.protocol.Until.Given():
		return diag.Errorf(s.Every.Pos, "a window before the end is not known while until can end a trial")
	}
	if !sampled && (sampling == ir.Snapshots || sampling == ir.Series && !c.simulated()) {
		out.AtEnd = true
	}
	return nil
}

// checkSample takes a time, or a table's column of them.
func (r *record) checkSample(src spec.Expr) {
	c, out := r.c, r.out
	time := c.shaping(src, unit.Second, "a time under at")
	if s, err := expr.Parse(src); err == nil && time != nil && s.Form == expr.Member && c.findPopulation(s.Owner) == nil {
		name := spec.Name{Text: s.Owner, Pos: src.Pos}
		fields, _ := c.listings().Columns(name) // the time has read it
		if place := table.Index(fields, s.Name); place >= 0 {
			out.AtColumns = append(out.AtColumns, ir.Column{Table: ir.Name(name), Place: place})
			return
		}
	}
	out.At = append(out.At, time)
}

func (r *record) check(kind ir.Kind) error {
	s, out := r.spec, r.out
	if err := r.checkSubject(); err != nil {
		return err
	}
	values := s.Values
	if out.Needs.Linear {
		if err := r.checkLinear(); err != nil {
			return err
		}
		values = append(r.shownVariables(), values...)
	}
	if err := r.checkValues(values); err != nil {
		return err
	}
	hasUnits := out.Of.Domain != sym.Trial
	if hasUnits && out.Needs.Linear {
		return diag.Errorf(s.Name.Pos, "table %s has no row for each unit", s.Name.Text).Hint("take a mean or a sum over the population")
	}
	if err := r.checkFields(kind); err != nil {
		return err
	}
	if s.Units.Given() && !hasUnits && out.Links == nil {
		return diag.Errorf(s.Name.Pos, "table %s has no row for each unit, so units cannot narrow it", s.Name.Text)
	}
	return nil
}

func (r *record) checkFields(kind ir.Kind) error {
	own, err := kind.Fields(r.c.out, r.out)
	if err != nil {
		return err
	}
	var fields []table.Field
	if r.c.simulated() {
		fields = append(fields, table.Field{Name: "t", Unit: unit.Second, Key: true})
	}
	fields = append(fields, own...)
	if r.c.out.MarkDiverged {
		fields = append(fields, table.Field{Name: "diverged", Kind: table.Bool})
	}
	r.out.Fields = fields
	name := r.spec.Name
	for k, f := range fields {
		if table.Index(fields, f.Name) != k || f.Name == "point" || f.Name == "trial" {
			_ = r.c.errs.Addf(name.Pos, "table %s would have two columns named %s", name.Text, f.Name).Hint("give the value another name: values: {other: %s}", f.Name)
		}
	}
	return nil
}

func (r *record) checkSubject() error {
	of := r.spec.Of
	switch r.out.Needs.Subject {
	case ir.SpikingPopulation:
		gr, err := r.c.population(of)
		if err != nil {
			return err
		}
		if !gr.spiking() {
			return diag.Errorf(of.Pos, "%s does not spike", gr)
		}
		r.out.Of = gr.out
	case ir.Projection:
		return r.findLinks(of)
	}
	return nil
}

func (r *record) findLinks(name spec.Name) error {
	var all []string
	for _, l := range r.c.out.Links {
		if l.From == nil {
			continue
		}
		all = append(all, l.Name.Text)
		if l.Name.Text == name.Text {
			r.out.Links = append(r.out.Links, l)
		}
	}
	if r.out.Links == nil {
		return diag.Errorf(name.Pos, "there is no projection %s between populations", name.Text).Suggest(name.Text, all)
	}
	return nil
}

func (r *record) checkValues(values []spec.Binding) error {
	var nodes []*sym.Node
	var problem error
	for _, b := range values {
		node, err := r.checkValue(b)
		if r.c.errs.Add(err) {
			problem = diag.ErrReported
		}
		nodes = append(nodes, node)
	}
	if problem != nil || nodes == nil {
		return problem
	}
	r.out.Nodes = nodes
	program, leaves := r.c.plan.Observe(r.out.Of.Domain, vary.Follow(r.c.g, r.out.Linear, nodes)...)
	r.out.Observe = program
	for k, leaf := range leaves {
		r.out.Values[k].Leaf = leaf
	}
	return nil
}

func (r *record) checkValue(b spec.Binding) (*sym.Node, error) {
	c, out := r.c, r.out
	at := c.top().at(dynamic)
	if out.Needs.Subject == ir.SpikingPopulation {
		at.group = c.groups[out.Of.Domain]
	}
	at.record = r
	node, formula, err := at.compile(b.Value)
	if err == nil {
		err = c.noiseless(node, b.Value.Pos, "a recorded value")
	}
	if err != nil {
		return nil, err
	}
	if node.Domain != sym.Trial {
		of := c.out.Groups[node.Domain]
		if out.Of.Domain != sym.Trial && out.Of != of {
			return nil, diag.Errorf(b.Value.Pos, "one table cannot hold the units of both %s and %s", out.Of.Name, of.Name).Hint("record a table for each")
		}
		out.Of = of
	}
	out.Values = append(out.Values, ir.Observed{
		Field:   table.Field{Name: b.Name.Text, Kind: formula.Kind, Unit: formula.Unit},
		Fragile: node.Any(r.evolves) && !formula.Has(expr.IsNaN),
	})
	r.earlier[b.Name.Text] = c.reference(ir.Ref{Node: node}, b.Name.Text, formula.Unit).Naming(formula)
	return node, nil
}

// evolves reports whether a leaf is a state variable or a count of spikes.
func (r *record) evolves(n *sym.Node) bool {
	return r.c.isState(n) || slices.ContainsFunc(r.out.Counted, func(c ir.Counted) bool { return c.Leaf == n })
}

// countsOf returns the leaf of a population's spike counts in this record.
func (r *record) countsOf(gr *group, pos diag.Pos) (*sym.Node, error) {
	out := r.out
	if !gr.spiking() || out.Needs.Sampling != ir.Series {
		return nil, diag.Errorf(pos, "%s has no spikes to count here", gr)
	}
	if out.Window == nil {
		out.Window = r.c.plan.Leaf("window", sym.Trial, sym.Step)
	}
	if k := slices.IndexFunc(out.Counted, func(c ir.Counted) bool { return c.Group == gr.out }); k >= 0 {
		return out.Counted[k].Leaf, nil
	}
	leaf := gr.leaf("spikes", sym.Step)
	out.Counted = append(out.Counted, ir.Counted{Group: gr.out, Leaf: leaf})
	return leaf, nil
}
