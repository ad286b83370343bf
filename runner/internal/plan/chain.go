package plan

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/runner/internal/digest"
)

// linkRuns joins each run to the one that it continues. The schema has refused a circle.
func (e *Experiment) linkRuns() {
	for _, r := range e.Runs {
		if r.Continue.Text == "" {
			continue
		}
		r.Parent = e.Runs[slices.IndexFunc(e.Runs, func(other *Run) bool { return other.Name.Text == r.Continue.Text })]
	}
	for _, r := range e.Runs {
		for _, earlier := range r.ancestors() {
			earlier.heirs = append(earlier.heirs, r)
		}
	}
}

func (r *Run) ancestors() (all []*Run) {
	for at := r.Parent; at != nil; at = at.Parent {
		all = append(all, at)
	}
	return all
}

// Saved reports whether another run continues this one, which must then keep its final states.
func (r *Run) Saved() bool { return len(r.heirs) > 0 }

// checkParent checks the run that r continues.
func (e *Experiment) checkParent(r *Run) error {
	switch {
	case r.Parent == nil:
		return nil
	case e.progress[r.Parent].state == checking:
		return diag.Errorf(r.Continue.Pos, "run %s cannot continue %s, which needs its results before it can start", r.Name.Text, r.Continue.Text)
	}
	return e.check(r.Parent)
}

// A timed is a stimulus or a perturbation.
type timed struct {
	pos diag.Pos
	key Key
}

func timedOf(p *spec.Protocol) (all []timed) {
	for _, s := range p.Stimuli {
		all = append(all, timed{s.Pos, digest.Of(s)})
	}
	for _, change := range p.Perturbations {
		all = append(all, timed{change.Pos, digest.Of(change)})
	}
	return all
}

// sharedWith lists where a protocol has a stimulus or perturbation that one of some runs has too.
func sharedWith(p *spec.Protocol, runs []*Run) (places []diag.Pos) {
	if len(runs) == 0 {
		return nil
	}
	theirs := map[Key]bool{}
	for _, r := range runs {
		for _, other := range r.Protocols {
			for _, t := range timedOf(other) {
				theirs[t.key] = true
			}
		}
	}
	for _, t := range timedOf(p) {
		if theirs[t.key] {
			places = append(places, t.pos)
		}
	}
	return places
}

func (v *variant) part() sim.Part {
	r := v.run
	return sim.Part{Continues: r.Parent != nil, Earlier: sharedWith(v.protocol, r.ancestors()), Later: sharedWith(v.protocol, r.heirs)}
}

// checkContinuable refuses a run of a chain that has no state to pass on.
func (v *variant) checkContinuable() error {
	r := v.run
	link := r.Continue.Pos
	switch {
	case r.Saved():
		link = r.heirs[slices.IndexFunc(r.heirs, func(heir *Run) bool { return heir.Parent == r })].Continue.Pos
	case r.Parent == nil:
		return nil
	}
	if _, ok := v.Design.(sim.Continuable); !ok {
		return diag.Errorf(link, "the model of run %s is written in Go, so its state can be neither saved nor taken up", r.Name.Text)
	}
	if !v.protocol.Duration.Given() {
		return diag.Errorf(link, "continue needs a duration in both runs, and %s has none", r.Name.Text)
	}
	return nil
}

// inherits reports whether the run that r continues has an axis of some name, which r must then have too.
func (r *Run) inherits(column string) bool {
	return r.Parent != nil && slices.Contains(r.Parent.axisColumns(), column)
}

func (r *Run) axisColumns() (names []string) {
	for _, a := range r.axes {
		for _, f := range a.fields {
			names = append(names, f.Name)
		}
	}
	return names
}

// leastReach is how many seconds of spikes a saved state holds in any case.
const leastReach = 1

// reach returns how many seconds of spikes a run's saved states hold. That is in its key,
// so it rises in large steps, and a new window in a later run seldom has this one computed again.
func (r *Run) reach() float64 {
	if !r.Saved() {
		return 0
	}
	needed := 0.0
	for _, heir := range r.heirs {
		for _, v := range heir.variants {
			needed = max(needed, v.Design.(sim.Continuable).Reach(v.knownValues()))
		}
	}
	reach := float64(leastReach)
	for reach < needed {
		reach *= 4
	}
	return reach
}

// finder returns the last search, of r or a run that it continues, that varies a parameter; or nil.
func (r *Run) finder(parameter string) *Search {
	for _, run := range append([]*Run{r}, r.ancestors()...) {
		for _, s := range slices.Backward(run.Searches) {
			if slices.ContainsFunc(s.Parameters, func(p spec.Name) bool { return p.Text == parameter }) {
				return s
			}
		}
	}
	return nil
}

// knownValues returns the model's values, with NaN for those that vary or need a table.
func (v *variant) knownValues() []float64 {
	columns := make([][]float64, len(v.all))
	for _, slot := range v.order {
		n := v.all[slot]
		if n.level != perRun || n.node.Has(expr.Func) || v.run.finder(n.Name.Text) != nil {
			continue
		}
		known := true
		reads(n.node, func(read int) { known = known && columns[read] != nil })
		if known {
			columns[slot], _ = evaluate(n.node, 1, columns, nil) // resolving will name a mistake
		}
	}
	values := slices.Repeat([]float64{math.NaN()}, len(v.told))
	for place, slot := range v.told {
		if len(columns[slot]) > 0 && len(v.changesOf[slot]) == 0 {
			values[place] = columns[slot][0]
		}
	}
	return values
}

// chainKey returns what a variant's place in a chain of runs adds to its key.
func (v *variant) chainKey(reach float64) []any {
	if v.run.Parent == nil && !v.run.Saved() {
		return nil
	}
	earlier := v.part().Earlier
	var shared []bool
	for _, t := range timedOf(v.protocol) {
		shared = append(shared, slices.Contains(earlier, t.pos))
	}
	return []any{v.run.Parent != nil, reach, shared}
}
