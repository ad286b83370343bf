package schema

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
)

// checkContinuations refuses a run that continues none of the others, or itself by way of them.
func (d *decoder) checkContinuations(root *node, runs []spec.Run) {
	var names []string
	for _, r := range runs {
		names = append(names, r.Name.Text)
	}
	for _, r := range runs {
		from := r.Continue
		parent := slices.Index(names, from.Text)
		switch {
		case from.Text == "":
		case r.Name.Text == "":
			d.fail(from.Pos, "write runs: {train: {...}, test: {continue: train, ...}}", "continue needs runs: it starts one run from the final state of another")
		case parent < 0:
			d.Add(diag.Errorf(from.Pos, "there is no run %s", from.Text).Suggest(from.Text, names))
		case leadsBack(runs, names, r):
			d.fail(from.Pos, "the first run of a chain must continue none", "run %s would continue itself", r.Name.Text)
		default:
			d.checkNoInitial(root.get("initial"), r, runs[parent])
		}
	}
}

// leadsBack reports whether the runs that r continues lead round to it.
func leadsBack(runs []spec.Run, names []string, r spec.Run) bool {
	at := r
	for range runs {
		parent := slices.Index(names, at.Continue.Text)
		if parent < 0 {
			return false
		}
		at = runs[parent]
		if at.Name == r.Name {
			return true
		}
	}
	return false
}

// checkNoInitial refuses an initial value that a continuation has of its own, since it would be ignored.
func (d *decoder) checkNoInitial(topLevel *node, r, parent spec.Run) {
	for _, p := range r.Protocols {
		for _, b := range p.Initial {
			same := func(other spec.Binding) bool {
				return other.Name.Text == b.Name.Text && other.Value.Text == b.Value.Text
			}
			inParent := func(p *spec.Protocol) bool { return slices.ContainsFunc(p.Initial, same) }
			inherited := slices.ContainsFunc(entriesOf(topLevel), func(e entry) bool { return e.key == b.Name })
			if !inherited && !slices.ContainsFunc(parent.Protocols, inParent) {
				d.fail(b.Name.Pos, "to set a variable, clamp it for one step with a perturbation",
					"this initial value would be ignored, because run %s starts from the final state of %s", r.Name.Text, parent.Name.Text)
			}
		}
	}
}

// ownParameters lists where a run names parameters: by itself, in its model or in its cases.
func ownParameters(n *node) (places []diag.Pos) {
	for _, e := range entriesOf(n) {
		if e.key.Text != "parameters" {
			places = append(places, ownParameters(e.value)...)
			continue
		}
		for _, p := range entriesOf(e.value) {
			places = append(places, p.key.Pos)
		}
	}
	return places
}
