package plan

import (
	"slices"
	"sync/atomic"

	"linger/internal/diag"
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
		r.err = r.checkOnce()
		r.state = checked
		if r.err != nil {
			r.state = failed
		}
	}
	return r.err
}

func (r *Run) checkOnce() error {
	r.tables = r.experiment.Catalog.Reader()
	r.rows = r.experiment.Catalog.Reader()
	combinations := [][]int{nil}
	for _, s := range r.Sweep {
		a, err := r.newAxis(s)
		if err != nil {
			return err
		}
		r.axes = append(r.axes, a)
		if s.Cases == nil {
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
	v := &Variant{run: r, protocol: protocol, names: names{tables: r.tables}, changesOf: map[int][]change{}}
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
func (r *Run) describeSweep() {
	r.sweep = &query.Run{Draws: table.Names(r.draws), Values: r.values, Repeats: map[string][]float64{}}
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
