package plan

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A Run is a checked sweep. It never changes once New has returned.
type Run struct {
	*spec.Run
	// Fields holds each record's columns: point, the axes, trial, the draws, and then the model's.
	Fields [][]table.Field
	// AxisColumns and DrawColumns count those columns.
	AxisColumns, DrawColumns int
	// Needs lists the runs that must be complete before this one is resolved.
	Needs []*Run
	// Parent is the run that it continues, or nil. That must be resolved before this one is, and complete before it starts.
	Parent *Run
	// Searches take their turns before its trials run.
	Searches []*Search

	heirs    []*Run // the runs that continue it, directly or not
	backend  kernel.Backend
	halfStep bool
	// inputs is what expressions and models read. It leaves out the tables of the axes: a point's
	// key holds its own row alone, so a row that is added to a sweep leaves the others in the cache.
	inputs   sim.Inputs
	axes     []*axis
	variants []*variant // in the order of Protocols
	draws    []table.Field
	sweep    *query.Run
}

// checkRun fills in a run.
func (e *Experiment) checkRun(r *Run) error {
	if err := e.checkParent(r); err != nil {
		return err
	}
	for _, s := range r.Sweep {
		a, err := newAxis(s, e.Catalog)
		if err != nil {
			return err
		}
		r.axes = append(r.axes, a)
	}
	var errs diag.List
	for _, protocol := range r.Protocols {
		if v, err := e.newVariant(r, protocol); !errs.Add(err) {
			r.variants = append(r.variants, v)
		}
	}
	if len(r.variants) < len(r.Protocols) {
		return reported(&errs)
	}
	errs.Add(r.checkRanges())
	for _, v := range r.variants {
		r.inputs.Add(v.allInputs())
	}
	e.findNeeds(r)
	errs.Add(r.checkShared())
	errs.Add(r.checkFields())
	r.describeSweep(e.progress[r])
	return errs.Err()
}

func (e *Experiment) newVariant(r *Run, protocol *spec.Protocol) (*variant, error) {
	model, err := e.models.Resolve(protocol)
	if err != nil {
		return nil, err
	}
	v := &variant{run: r, protocol: protocol, model: model, names: names{tables: e.Catalog}, changesOf: map[int][]change{}}
	return v, v.check()
}

// findNeeds lists the runs behind all that r reads.
func (e *Experiment) findNeeds(r *Run) {
	var all sim.Inputs
	all.Add(r.inputs)
	for _, a := range r.axes {
		if a.Rows.Text != "" {
			all.AddTable(a.Rows.Text)
		}
	}
	for _, name := range e.Catalog.Behind(all) {
		e.need(r, name)
	}
}

// need has r wait for the run that makes a table, if any does.
func (e *Experiment) need(r *Run, name string) {
	if maker, _ := e.maker(name); maker != nil && !slices.Contains(r.Needs, maker) {
		r.Needs = append(r.Needs, maker)
	}
}

// waits reports whether a run can be resolved only once some other is complete.
func (r *Run) waits() bool {
	return len(r.Needs) > 0 || r.Parent != nil && (len(r.Parent.Searches) > 0 || r.Parent.waits())
}

// shared lists the slots, of the first variant, that the axes and the number of trials are computed from.
func (r *Run) shared() (slots []int) {
	first := r.variants[0]
	seen := map[int]bool{}
	var add func(slot int)
	add = func(slot int) {
		if !seen[slot] {
			seen[slot] = true
			slots = append(slots, slot)
			reads(first.all[slot].node, add)
		}
	}
	add(first.slots["trials"])
	for _, a := range r.axes {
		for _, n := range a.nodes {
			reads(n, add)
		}
		if a.count != nil {
			reads(a.count, add)
		}
	}
	return slots
}

// checkShared refuses a case that changes what the axes or the number of trials are computed from.
func (r *Run) checkShared() error {
	var errs diag.List
	for _, slot := range r.shared() {
		n := r.variants[0].all[slot]
		for _, v := range r.variants[1:] {
			if other := v.find(n.Name.Text); other == nil || other.Value.Text != n.Value.Text {
				errs.Addf(n.Name.Pos, "an axis or trials depends on %s, so it must be the same in every case", n.Name.Text)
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
	places := map[string]int{}
	for _, v := range r.variants {
		for _, n := range v.all {
			switch k, listed := places[n.Name.Text]; {
			case n.role != draw:
			case !listed:
				places[n.Name.Text] = len(r.draws)
				r.draws = append(r.draws, table.Field{Name: n.Name.Text, Kind: n.kind, Unit: n.unit})
			case (r.draws[k].Kind == table.Text) != (n.kind == table.Text):
				errs.Addf(n.Name.Pos, "%s is text in one case, and a number in another", n.Name.Text)
			case !r.draws[k].Unit.Matches(n.unit):
				errs.Addf(n.Name.Pos, "%s is %s here, but %s in another case", n.Name.Text, n.unit.Describe(), r.draws[k].Unit.Describe())
			}
		}
	}
	r.AxisColumns = len(lead) - 1
	r.DrawColumns = len(r.draws)
	lead = slices.Concat(lead, []table.Field{{Name: "trial", Kind: table.Int, Key: true}}, r.draws)
	for k, record := range r.Records {
		own := slices.Clone(r.variants[0].outline.Fields[k])
		for _, v := range r.variants[1:] {
			other := v.outline.Fields[k]
			if !slices.EqualFunc(own, other, func(a, b table.Field) bool { return a.Name == b.Name && comparableValues(a, b) }) {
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

// comparableValues reports whether two columns are both text, or both numbers of one dimension.
func comparableValues(a, b table.Field) bool {
	return a.Unit.Matches(b.Unit) && (a.Kind == table.Text) == (b.Kind == table.Text)
}

// describeSweep tells queries what has one value at each point.
func (r *Run) describeSweep(points query.Points) {
	r.sweep = &query.Run{Name: r.Name.Text, Draws: table.Names(r.draws), Points: points}
	listed := map[string]bool{}
	list := func(f table.Field) {
		if !listed[f.Name] {
			listed[f.Name] = true
			r.sweep.Parameters = append(r.sweep.Parameters, f)
		}
	}
	for _, a := range r.axes {
		r.sweep.Axes = append(r.sweep.Axes, query.Axis{Name: a.Name.Text, Columns: table.Names(a.fields), Rows: a.Rows.Text})
		for _, f := range a.fields {
			list(f)
		}
	}
	for _, v := range r.variants {
		for slot, n := range v.all {
			if n.state == checked && v.finalLevel(slot) < perTrial {
				list(table.Field{Name: n.Name.Text, Kind: n.kind, Unit: n.unit})
			}
		}
	}
}
