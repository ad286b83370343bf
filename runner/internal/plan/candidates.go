package plan

import (
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
)

// A Candidate is a point of a sweep, with other values for some parameters.
type Candidate struct {
	Point  int
	Values []float64 // in SI
}

// With returns a batch of the same sweep with one point for each candidate, whose Values follow
// parameters. What depends on those is computed anew, and the seeds stay, so the
// candidates of a point share their noise. Nothing is checked or compiled again,
// and several goroutines may call it at once. A candidate with a NaN has no trials.
func (b *Batch) With(parameters []spec.Name, candidates []Candidate) (*Batch, error) {
	for _, p := range parameters {
		if err := b.checkFree(p); err != nil {
			return nil, err
		}
	}
	out := b.choose(parameters, candidates)
	return out, out.evaluate()
}

// Try is With for the candidates of a search. They have no keys, save no state, and may diverge.
func (b *Batch) Try(s *Search, candidates []Candidate) (*Batch, error) {
	out := b.choose(s.Parameters, candidates)
	out.trying = s
	return out, out.evaluate()
}

func (b *Batch) choose(parameters []spec.Name, candidates []Candidate) *Batch {
	out := &Batch{Run: b.Run, Trials: b.Trials, axes: b.axes, descent: b.descent, reach: b.reach, Points: make([]Point, 0, len(candidates))}
	for _, v := range b.variants {
		out.variants = append(out.variants, &Variant{variant: v.variant, variantKey: v.variantKey, batch: out, chosen: map[int][]float64{}})
	}
	for point, c := range candidates {
		out.addPoint(c.Point)
		old, p := b.Points[c.Point], &out.Points[point]
		p.Failed = old.Failed || slices.ContainsFunc(c.Values, math.IsNaN)
		for slot, column := range old.Variant.chosen {
			p.give(slot, column[old.row])
		}
		for k, name := range parameters {
			p.give(p.Variant.slots[name.Text], c.Values[k])
		}
	}
	return out
}

// give sets a parameter at a point. Points take their turns in order.
func (p *Point) give(slot int, x float64) {
	p.Variant.chosen[slot] = append(p.Variant.chosen[slot][:p.row], x)
}

// inheritFound gives a continuation the values that searches have found for its parent, unless it sets those parameters itself.
func (b *Batch) inheritFound(parent *Batch) {
	for k := range b.Points {
		p, from := &b.Points[k], b.parentPoint(k)
		p.Failed = parent.Points[from].Failed
		for slot, n := range p.Variant.all {
			isFree := n.role == parameter && n.level < perTrial && !slices.Contains(b.Own, n.Name.Pos)
			if isFree && b.Parent.finder(n.Name.Text) != nil {
				p.give(slot, parent.Points[from].plain(n.Name.Text))
			}
		}
	}
}

// plain returns a parameter at a point, before it is perturbed.
func (p Point) plain(name string) float64 {
	if slot, ok := p.Variant.slots[name]; ok && p.Variant.plain[slot] != nil {
		return at(p.Variant.plain[slot], int(p.row))
	}
	return math.NaN()
}

// checkFree refuses a name that a candidate cannot give a value to.
func (r *Run) checkFree(p spec.Name) error {
	for _, v := range r.variants {
		n := v.find(p.Text)
		if n == nil || reserved[p.Text] != "" {
			return diag.Errorf(p.Pos, "there is no parameter %s", p.Text).Suggest(p.Text, v.modelParameters())
		}
		isNumber := n.role == parameter && n.kind == table.Float
		if !isNumber || n.level == perTrial {
			return diag.Errorf(p.Pos, "%s cannot be varied, because it is swept, drawn or no quantity", p.Text)
		}
	}
	if slices.Contains(r.shared(), r.variants[0].slots[p.Text]) {
		return diag.Errorf(p.Pos, "%s cannot be varied, because an axis or trials depends on it", p.Text)
	}
	return nil
}
