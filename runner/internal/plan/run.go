package plan

import (
	"regexp"
	"slices"
	"sync/atomic"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A Run is a checked sweep.
type Run struct {
	*spec.Run
	// Fields holds each record's columns: point, the axes, trial, the draws, and then the model's.
	Fields [][]table.Field
	// AxisColumns and DrawColumns count those columns.
	AxisColumns, DrawColumns int
	// Needs lists the runs that must be complete before this one is resolved.
	Needs []*Run

	// Resolve sets the rest.
	Trials int // at each point
	Points []Point
	Setups []*Setup
	Moved  []sim.Moved

	experiment *Experiment
	state      state
	err        error
	resolved   atomic.Bool
	// tables serves expressions and models, and rows the axes. A point's key holds its own
	// row alone, so a row that is added to a sweep leaves the others in the cache.
	tables, rows *query.Reader
	axes         []*axis
	variants     []*Variant
	draws        []table.Field
	sweep        *query.Run
}

// maxVariants bounds the combinations of cases, each of which is compiled.
const maxVariants = 2000

func (r *Run) check() error {
	if r.state == unchecked {
		r.state = checking
		if r.err, r.state = r.checkOnce(), checked; r.err != nil {
			r.state = failed
		}
	}
	return r.err
}

func (r *Run) checkOnce() error {
	r.tables, r.rows = r.experiment.Catalog.Reader(), r.experiment.Catalog.Reader()
	combinations := [][]int{nil}
	for _, s := range r.Sweep {
		a, err := r.newAxis(s)
		if err != nil {
			return err
		}
		if r.axes = append(r.axes, a); s.Cases == nil {
			continue
		}
		if len(combinations)*len(s.Cases) > maxVariants {
			return diag.Errorf(s.Name.Pos, "this sweep has more than %d combinations of cases", maxVariants).Hint("for many sets of parameters, use {rows: TABLE}")
		}
		var longer [][]int
		for _, chosen := range combinations {
			for k := range s.Cases {
				longer = append(longer, append(slices.Clip(chosen), k))
			}
		}
		combinations = longer
	}
	var errs diag.List
	for _, chosen := range combinations {
		if v, err := r.newVariant(chosen); !errs.Add(err) {
			r.variants = append(r.variants, v)
			r.experiment.usage.add(v)
		}
	}
	if len(r.variants) < len(combinations) {
		return reported(&errs)
	}
	for _, name := range slices.Concat(r.tables.Needs(), r.rows.Needs()) {
		if maker, _ := r.experiment.maker(name); maker != nil && !slices.Contains(r.Needs, maker) {
			r.Needs = append(r.Needs, maker)
		}
	}
	errs.Add(r.checkShared())
	errs.Add(r.checkFields())
	r.describeSweep()
	return errs.Err()
}

func (r *Run) newVariant(chosen []int) (*Variant, error) {
	protocol, err := r.Protocol(chosen)
	if err != nil {
		return nil, err
	}
	v := &Variant{run: r, protocol: protocol, names: names{tables: r.tables}}
	if v.model, err = r.experiment.options.Model(protocol); err != nil {
		return nil, err
	}
	return v, v.check()
}

// checkShared refuses a case that changes what the axes or the number of trials are computed from.
func (r *Run) checkShared() error {
	first := r.variants[0]
	var errs diag.List
	seen := map[int]bool{}
	var same func(slot int)
	same = func(slot int) {
		n := first.all[slot]
		if seen[slot] {
			return
		}
		seen[slot] = true
		for _, v := range r.variants[1:] {
			if other := v.find(n.Name.Text); other == nil || other.Value.Text != n.Value.Text {
				errs.Addf(n.Name.Pos, "an axis or trials depends on %s, so it must be the same in every case", n.Name.Text)
			}
		}
		reads(n.node, same)
	}
	same(first.slots["trials"])
	for _, a := range r.axes {
		for _, n := range append(slices.Clip(a.nodes), a.count) {
			if n != nil {
				reads(n, same)
			}
		}
	}
	return errs.Err()
}

func (r *Run) checkFields() error {
	var errs diag.List
	lead := []table.Field{{Name: "point", Kind: table.Int, Key: true}}
	for _, a := range r.axes {
		lead = append(lead, a.fields...)
	}
	for _, v := range r.variants {
		for _, n := range v.all {
			switch k := table.Index(r.draws, n.Name.Text); {
			case n.role != draw:
			case k < 0:
				r.draws = append(r.draws, table.Field{Name: n.Name.Text, Kind: n.kind, Unit: n.unit})
			case !r.draws[k].Unit.Matches(n.unit):
				errs.Addf(n.Name.Pos, "%s is %s here, but %s in another case", n.Name.Text, n.unit.Describe(), r.draws[k].Unit.Describe())
			}
		}
	}
	r.AxisColumns, r.DrawColumns = len(lead)-1, len(r.draws)
	lead = slices.Concat(lead, []table.Field{{Name: "trial", Kind: table.Int, Key: true}}, r.draws)
	for k, record := range r.Records {
		own := slices.Clone(r.variants[0].outline.Fields[k])
		for _, v := range r.variants[1:] {
			other := v.outline.Fields[k]
			if !slices.EqualFunc(own, other, func(a, b table.Field) bool { return a.Name == b.Name && a.Unit.Matches(b.Unit) }) {
				errs.Add(diag.Errorf(record.Name.Pos, "the cases give table %s different columns or units", record.Name.Text).Hint("make each a run, with a table of its own"))
				continue
			}
			for c := range own {
				if own[c].Kind != other[c].Kind {
					own[c].Kind = table.Float
				}
			}
		}
		for _, f := range own {
			if table.Index(lead, f.Name) >= 0 {
				errs.Add(diag.Errorf(record.Name.Pos, "table %s would have two columns named %s", record.Name.Text, f.Name).Note("each axis and each draw is a column already"))
			}
		}
		r.Fields = append(r.Fields, slices.Concat(lead, own))
	}
	return errs.Err()
}

// describeSweep tells queries what has one value at each point.
func (r *Run) describeSweep() {
	r.sweep = &query.Run{Draws: table.Names(r.draws), Values: r.values}
	for _, a := range r.axes {
		r.sweep.Axes = append(r.sweep.Axes, query.Axis{Name: a.Name.Text, Columns: table.Names(a.fields)})
		r.sweep.Parameters = append(r.sweep.Parameters, a.fields...)
	}
	for _, v := range r.variants {
		for slot, n := range v.all {
			if n.state == checked && v.finalLevel(slot) < perTrial && table.Index(r.sweep.Parameters, n.Name.Text) < 0 {
				r.sweep.Parameters = append(r.sweep.Parameters, table.Field{Name: n.Name.Text, Kind: n.kind, Unit: n.unit})
			}
		}
	}
}

// An observable model lists what it can record.
type observable interface{ Outputs() []string }

var notInNames = regexp.MustCompile(`[^\pL\d_]+`)

// defaultRecords gives a run with no record one of its model's state: the
// table trace, and for a population E either E_spikes or E_trace. A run's name goes in front.
func (r *Run) defaultRecords() error {
	if len(r.Records) > 0 {
		return nil
	}
	var chosen []int
	for _, a := range r.Sweep {
		if a.Cases != nil {
			chosen = append(chosen, 0)
		}
	}
	p, err := r.Protocol(chosen)
	if err != nil {
		return err
	}
	add := func(name string, record spec.Record, owner string, variables []string) {
		if r.Name.Text != "" {
			name = notInNames.ReplaceAllString(r.Name.Text, "_") + "_" + name
		}
		record.Name = spec.Name{Text: name, Pos: p.Pos}
		for _, v := range variables {
			record.Values = append(record.Values, spec.Binding{Name: spec.Name{Text: v, Pos: p.Pos}, Value: spec.Expr{Text: owner + v, Pos: p.Pos}})
		}
		if record.Kind == spec.Spikes || len(variables) > 0 {
			r.Records = append(r.Records, record)
		}
	}
	if p.Model == nil {
		model, err := r.experiment.options.Model(p)
		if o, ok := model.(observable); ok {
			add("trace", spec.Record{}, "", o.Outputs())
		}
		return err
	}
	add("trace", spec.Record{}, "", variablesOf(p.Model.Group))
	for _, pop := range p.Model.Populations {
		if pop.Spike.Given() {
			add(pop.Name.Text+"_spikes", spec.Record{Kind: spec.Spikes, Of: pop.Name}, "", nil)
		} else {
			add(pop.Name.Text+"_trace", spec.Record{}, pop.Name.Text+".", variablesOf(pop.Group))
		}
	}
	return nil
}

// variablesOf lists a group's state, or its formulas if it has none.
func variablesOf(g spec.Group) (variables []string) {
	for _, b := range g.State {
		variables = append(variables, b.Name.Text)
	}
	for _, line := range g.Equations {
		if s, err := expr.ParseStatement(line); err == nil && len(g.State) == 0 && !s.Derivative {
			variables = append(variables, s.Name.Text)
		}
	}
	return variables
}
