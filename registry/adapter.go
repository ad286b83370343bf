package registry

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// An adapter makes a sim.Model of a Model.
type adapter struct {
	model      Model
	info       Info
	parameters []spec.Parameter
	outputs    []table.Field
}

func (a *adapter) Parameters() []spec.Parameter { return a.parameters }

// Version goes into the keys of the cache.
func (a *adapter) Version() string { return a.info.Version }

// Outputs lists what is recorded if an experiment does not say.
func (a *adapter) Outputs() []string { return table.Names(a.outputs) }

// A design is a checked request. In its expressions, slots stand for the
// request's values, then the outputs, then t.
type design struct {
	*adapter
	sim.Request
	outline      sim.Outline
	duration, dt *expr.Node
	records      []record
	errs         diag.List
}

type record struct {
	name               spec.Name
	every, start, stop *expr.Node
	at                 []*expr.Node // nil for the end
	columns            []*expr.Node
}

func (a *adapter) Check(request sim.Request) (sim.Design, error) {
	d := &design{adapter: a, Request: request}
	d.outline.Reads = make([]bool, len(d.Values))
	d.outline.Shapes = make([]bool, len(d.Values))
	for _, p := range a.info.Parameters {
		k := d.slot(p.Name)
		d.outline.Reads[k] = true
		if p.Structural {
			d.errs.Add(d.shape(k, d.Values[k].Pos))
		}
	}
	d.refuseWhatNeedsEquations()
	d.duration = d.time(d.Protocol.Duration, "duration")
	d.dt = d.time(d.Protocol.Dt, "dt")
	for _, r := range d.Records {
		d.checkRecord(r)
	}
	return d, d.errs.Err()
}

func (d *design) Outline() sim.Outline { return d.outline }

func (d *design) slot(name string) int {
	return slices.IndexFunc(d.Values, func(v sim.Value) bool { return v.Name == name })
}

func (d *design) refuse(pos diag.Pos, what string) {
	d.errs.Addf(pos, "%s is written in Go, so it takes no %s", d.Protocol.ModelName.Text, what)
}

func (d *design) refuseWhatNeedsEquations() {
	p := d.Protocol
	for _, s := range p.Stimuli {
		d.refuse(s.Pos, "stimuli")
	}
	for _, b := range p.Initial {
		d.refuse(b.Name.Pos, "initial values")
	}
	for _, change := range p.Perturbations {
		if change.Timed() || len(change.Clamp)+len(change.Silence) > 0 {
			d.refuse(change.Pos, "perturbation but of a parameter for the whole trial")
		}
	}
	if p.Until.Given() {
		d.refuse(p.Until.Pos, "until")
	}
	if p.Method.Text != "" {
		d.refuse(p.Method.Pos, "method")
	}
	if p.Tolerance.Given() {
		d.refuse(p.Tolerance.Pos, "tolerance")
	}
	if d.MarkDiverged {
		d.refuse(p.Pos, "on_divergence")
	}
}

func (d *design) shape(slot int, pos diag.Pos) error {
	d.outline.Shapes[slot] = true
	if d.Values[slot].PerTrial {
		return diag.Errorf(pos, "%s must be the same in every trial of a point", d.Values[slot].Name).Hint("sweep it instead")
	}
	return nil
}

// scope reads the values, and unless they shape a setup, the outputs and t too.
func (d *design) scope(shaping bool) *expr.Scope {
	sc := &expr.Scope{Names: func() (names []string) {
		for _, v := range d.Values {
			names = append(names, v.Name)
		}
		return append(names, d.Outputs()...)
	}}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) {
		n, inputs, err := d.Tables.Read(s, sc)
		d.outline.Inputs.Add(inputs)
		return n, err
	}
	sc.Lookup = func(name string, pos diag.Pos) (*expr.Node, error) {
		n := &expr.Node{Op: expr.Var, Name: name, Slot: d.slot(name)}
		switch o := table.Index(d.outputs, name); {
		case o >= 0 && !shaping:
			n.Slot = len(d.Values) + o
			n.Unit = d.outputs[o].Unit
		case name == "t" && !shaping:
			n.Slot = len(d.Values) + len(d.outputs)
			n.Unit = unit.Second
		case n.Slot < 0:
			return nil, nil
		default:
			n.Unit = d.Values[n.Slot].Unit
			n.Kind = d.Values[n.Slot].Kind
			d.outline.Reads[n.Slot] = true
			if shaping {
				return n, d.shape(n.Slot, pos)
			}
		}
		return n, nil
	}
	return sc
}

func (d *design) time(src spec.Expr, what string) *expr.Node {
	if !src.Given() {
		return nil
	}
	n, err := d.scope(true).CheckAs(src, unit.Second, what)
	d.errs.Add(err)
	return n
}

func (d *design) checkRecord(s spec.Record) {
	if s.Kind != spec.Values || s.Units.Given() || s.Trials.Given() {
		d.refuse(s.Name.Pos, "record but values, of all trials")
	}
	r := record{name: s.Name, every: d.time(s.Every, "every"), start: d.time(s.Start, "start"), stop: d.time(s.Stop, "stop")}
	for _, src := range s.At {
		if src.Text == "end" {
			src = spec.Expr{}
		}
		r.at = append(r.at, d.time(src, "a time under at"))
	}
	var fields []table.Field
	if d.Protocol.Duration.Given() {
		fields = append(fields, table.Field{Name: "t", Unit: unit.Second, Key: true})
	} else if s.Every.Given() || s.Start.Given() || s.Stop.Given() {
		d.errs.Addf(s.Name.Pos, "table %s has sample times, so the experiment needs a duration", s.Name.Text)
	}
	for _, b := range s.Values {
		if table.Index(fields, b.Name.Text) >= 0 {
			d.errs.Addf(b.Name.Pos, "table %s would have two columns named %s", s.Name.Text, b.Name.Text)
		}
		if n, err := d.scope(false).Check(b.Value); !d.errs.Add(err) {
			r.columns = append(r.columns, n)
			fields = append(fields, table.Field{Name: b.Name.Text, Kind: n.Kind, Unit: n.Unit})
		}
	}
	d.records = append(d.records, r)
	d.outline.Fields = append(d.outline.Fields, fields)
}
