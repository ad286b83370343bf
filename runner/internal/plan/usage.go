package plan

import (
	"cmp"
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/digest"
)

// usage finds what a file sets to no effect, which is nearly always a
// misspelling. A setting that several runs or cases inherit needs to matter in
// only one of them.
type usage struct {
	// queried holds the words of all queries; computed those that make new
	// columns, which is more than picking rows or colouring lines.
	queried, computed map[string]bool
	// complaints can make an error for each setting, or has nil once it has had an effect.
	complaints map[diag.Pos]func() *diag.Error
}

func newUsage(e *spec.Experiment) usage {
	var computing []any
	for _, a := range e.Analyses {
		computing = append(computing, a.Query.Compute, a.Query.Fit)
	}
	for _, r := range e.Runs {
		computing = append(computing, r.Search)
	}
	return usage{digest.Words(e.Analyses, e.Checks, e.Figure, computing), digest.Words(computing), map[diag.Pos]func() *diag.Error{}}
}

func (u usage) note(pos diag.Pos, matters bool, complaint func() *diag.Error) {
	if _, seen := u.complaints[pos]; matters {
		u.complaints[pos] = nil
	} else if !seen {
		u.complaints[pos] = complaint
	}
}

func (u usage) addRuns(runs []*Run) {
	for _, r := range runs {
		for _, v := range r.variants {
			u.add(v)
		}
	}
}

func (u usage) add(v *variant) {
	for slot, n := range v.all {
		text := n.Name.Text
		matches := n.role == swept && (v.run.inherits(text) || v.run.picksData(text))
		acts := n.read || v.modelReads(slot) || isSetting(text) || matches
		complain := func(format string) func() *diag.Error {
			return func() *diag.Error {
				err := diag.Errorf(n.Name.Pos, format, text)
				if n.ofModel {
					return err
				}
				return err.Note("the model has no parameter of that name").Suggest(text, v.modelParameters())
			}
		}
		switch {
		case !n.given:
		case n.role != swept:
			u.note(n.Name.Pos, n.ofModel || acts || u.queried[text], complain("nothing uses %s"))
		case n.axis.Rows.Text != "":
			// A table may carry labels and measurements beside its parameters.
			u.note(n.axis.Rows.Pos, acts || u.computed[text], func() *diag.Error {
				return diag.Errorf(n.axis.Rows.Pos, "no column of %s is a parameter, or is used by an expression", n.axis.Rows.Text)
			})
			if !acts && !u.queried[text] && v.misspellsParameter(n) {
				u.note(n.Name.Pos, false, complain("nothing uses the column %s"))
			}
		case n.axis.Cases == nil:
			if len(n.axis.Values) == 1 { // an override that pins this axis is a parameter of the other runs
				u.note(n.axis.Values[0].Pos, true, nil)
			}
			u.note(n.Name.Pos, acts || u.computed[text], complain("sweeping %s would change nothing, because no expression uses it"))
		}
	}
	for _, c := range v.changes {
		u.note(c.target.Pos, v.modelReads(c.slot), func() *diag.Error {
			return diag.Errorf(c.target.Pos, "perturbing %s would change nothing, because the model does not read it", c.target.Text).
				Hint("parameters that are derived from it are not retuned; to retune them, set it under parameters")
		})
	}
}

// addReadByOthers counts as used the parameters that one run reads through the table of another.
func (u usage) addReadByOthers(runs []*Run) {
	for _, reader := range runs {
		for _, p := range reader.inputs.Parameters {
			owner := runs[slices.IndexFunc(runs, func(r *Run) bool { return r.Name.Text == p.Run })]
			for _, v := range owner.variants {
				if n := v.find(p.Name); n != nil {
					u.note(n.Name.Pos, true, nil)
				}
			}
		}
	}
}

// misspellsParameter reports whether a column's name is a likely slip for a parameter that nothing else sweeps.
func (v *variant) misspellsParameter(column *name) bool {
	if column.kind == table.Text || len(column.Name.Text) <= 2 {
		return false
	}
	near, ok := diag.Nearest(column.Name.Text, v.modelParameters())
	return ok && v.find(near).role != swept
}

func (u usage) unused() error {
	places := slices.DeleteFunc(slices.Collect(maps.Keys(u.complaints)), func(pos diag.Pos) bool { return u.complaints[pos] == nil })
	slices.SortFunc(places, func(a, b diag.Pos) int {
		if a.Line != b.Line || a.Col != b.Col {
			return cmp.Or(a.Line-b.Line, a.Col-b.Col)
		}
		return cmp.Compare(a.String(), b.String())
	})
	var errs diag.List
	for _, pos := range places[:min(len(places), maxMistakes)] {
		errs.Add(u.complaints[pos]())
	}
	return errs.Err()
}

// picksData reports whether a table behind one of a run's goals has a column of some name, on which a join gives each point its own rows.
func (r *Run) picksData(axis string) bool {
	return slices.ContainsFunc(r.Searches, func(s *Search) bool { return slices.Contains(s.joinable, axis) })
}
