package engine

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A record is a checked table of a run.
type record struct {
	spec.Record
	*design
	fields []table.Field

	every, from, to *expr.Node
	times           []*expr.Node // of at, without end
	atEnd           bool
	units, trials   selection

	of      *group // whose units or spikes the rows are; the trial's if it has one row a sample
	links   []*link
	observe machine.ProgramID
	columns []*sym.Node
	fragile []bool                // by column: it means nothing once the trial has diverged
	earlier map[string]*expr.Node // the values so far, which later ones may read

	// Each counted population's spikes in the window before a sample, and its length.
	counted []counted
	window  *sym.Node

	linear
}

type counted struct {
	group  *group
	spikes *sym.Node
}

// A selection is a checked spec.Selection.
type selection struct {
	list           []*expr.Node
	from, to, step *expr.Node
}

func (d *design) selection(s spec.Selection, what string) selection {
	out := selection{from: d.shaping(s.From, unit.None, what), to: d.shaping(s.To, unit.None, what), step: d.shaping(s.Step, unit.None, what)}
	for _, src := range s.List {
		out.list = append(out.list, d.shaping(src, unit.None, what))
	}
	return out
}

func keyField(name string, k table.Kind) table.Field {
	return table.Field{Name: name, Kind: k, Key: true}
}

func (d *design) checkRecords() {
	for _, s := range d.Records {
		r := &record{Record: s, design: d, of: d.top(), observe: none, earlier: map[string]*expr.Node{}}
		d.records = append(d.records, r)
		r.checkTimes()
		r.units, r.trials = d.selection(s.Units, "units"), d.selection(s.Trials, "trials")
		if d.simulated() {
			r.fields = []table.Field{{Name: "t", Unit: unit.Second, Key: true}}
		}
		if d.errs.Add(r.check()) {
			continue
		}
		if d.MarkDiverged {
			r.fields = append(r.fields, table.Field{Name: "diverged", Kind: table.Bool})
		}
		for k, f := range r.fields {
			if table.Index(r.fields, f.Name) != k || f.Name == "point" || f.Name == "trial" {
				_ = d.errs.Addf(s.Name.Pos, "table %s would have two columns named %s", s.Name.Text, f.Name).Hint("give the value another name: values: {other: %s}", f.Name)
			}
		}
		if s.Units.Given() && r.of.pop == nil && r.Kind != spec.Synapses {
			d.errs.Addf(s.Name.Pos, "table %s has no row for each unit, so units cannot narrow it", s.Name.Text)
		}
	}
}

func (r *record) checkTimes() {
	r.every, r.from, r.to = r.shaping(r.Every, unit.Second, "every"), r.shaping(r.Start, unit.Second, "start"), r.shaping(r.Stop, unit.Second, "stop")
	for _, src := range r.At {
		if src.Text == "end" {
			r.atEnd = true
		} else {
			r.times = append(r.times, r.shaping(src, unit.Second, "a time under at"))
		}
	}
	timed := r.Every.Given() || len(r.At) > 0
	switch {
	case !r.simulated() && (r.Every.Given() || len(r.times) > 0 || r.Start.Given() || r.Stop.Given()):
		r.errs.Addf(r.Name.Pos, "table %s has sample times, so the experiment needs a duration", r.Name.Text)
	case r.Kind == spec.Spikes && timed:
		_ = r.errs.Addf(r.Name.Pos, "a table of spikes has no every or at").Hint("for counts, record values: [%s.spikes]", r.Of.Text)
	case r.Every.Given() && r.atEnd && r.Protocol.Until.Given():
		r.errs.Addf(r.Every.Pos, "a window before the end is not known while until can end a trial")
	case !timed && r.Kind != spec.Spikes && (r.Kind != spec.Values || !r.simulated()):
		r.atEnd = true
	}
}

func (r *record) check() error {
	switch r.Kind {
	case spec.Values:
		return r.checkValues()
	case spec.Spikes:
		gr, err := r.population(r.Of)
		if err != nil {
			return err
		}
		if !gr.spiking() {
			return diag.Errorf(r.Of.Pos, "%s does not spike", gr)
		}
		r.of, r.fields = gr, append(r.fields, keyField("unit", table.Int))
		return nil
	case spec.Synapses:
		return r.checkSynapses()
	}
	return r.checkLinear()
}

func (r *record) checkValues() error {
	var nodes []*sym.Node
	var fields []table.Field
	at, failed := r.top().at(dynamic), false
	at.record = r
	for _, b := range r.Values {
		node, checked, err := at.compile(b.Value)
		if err == nil {
			err = r.noiseless(node, b.Value.Pos, "a recorded value")
		}
		if err == nil && node.Domain != sym.Trial && r.of.pop != nil && r.of.domain != node.Domain {
			err = diag.Errorf(b.Value.Pos, "one table cannot hold the units of both %s and %s", r.of.name, r.groups[node.Domain].name).Hint("record a table for each")
		}
		if r.errs.Add(err) {
			failed = true
			continue
		}
		if node.Domain != sym.Trial {
			r.of = r.groups[node.Domain]
		}
		nodes, fields = append(nodes, node), append(fields, table.Field{Name: b.Name.Text, Kind: checked.Kind, Unit: checked.Unit})
		r.fragile = append(r.fragile, node.Any(r.evolves) && !checked.Has(expr.IsNaN))
		r.earlier[b.Name.Text] = r.reference(ref{node: node}, b.Name.Text, checked.Unit).Naming(checked)
	}
	if failed {
		return diag.ErrReported
	}
	if r.of.pop != nil {
		r.fields = append(r.fields, keyField("unit", table.Int))
	}
	r.fields = append(r.fields, fields...)
	r.observe, r.columns = r.plan.Observe(r.of.domain, nodes...)
	return nil
}

// evolves reports whether a leaf is a state variable or a count of spikes.
func (r *record) evolves(n *sym.Node) bool {
	return r.isState(n) || slices.ContainsFunc(r.counted, func(c counted) bool { return c.spikes == n })
}

// countsOf returns the leaf of a population's spike counts in this record.
func (r *record) countsOf(gr *group, pos diag.Pos) (*sym.Node, error) {
	if !gr.spiking() || r.Kind != spec.Values {
		return nil, diag.Errorf(pos, "%s has no spikes to count here", gr)
	}
	if r.window == nil {
		r.window = r.plan.Leaf("window", sym.Trial, sym.Step)
	}
	k := slices.IndexFunc(r.counted, func(c counted) bool { return c.group == gr })
	if k < 0 {
		k, r.counted = len(r.counted), append(r.counted, counted{gr, r.plan.Leaf("spikes", gr.domain, sym.Step)})
	}
	return r.counted[k].spikes, nil
}

func (r *record) checkSynapses() error {
	var all []string
	for _, l := range r.design.links {
		if l.from == nil {
			continue
		}
		if all = append(all, l.Name.Text); l.Name.Text == r.Of.Text {
			r.links = append(r.links, l)
		}
	}
	if len(r.links) == 0 {
		return diag.Errorf(r.Of.Pos, "there is no projection %s between populations", r.Of.Text).Suggest(r.Of.Text, all)
	}
	if len(r.links) > 1 {
		r.fields = append(r.fields, keyField("target", table.Text))
	}
	r.fields = append(r.fields, keyField("i", table.Int), keyField("j", table.Int),
		table.Field{Name: "weight", Unit: r.links[0].weightUnit}, table.Field{Name: "delay", Unit: unit.Second})
	return nil
}
