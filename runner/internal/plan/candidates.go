package plan

import (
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
// and several goroutines may call it at once.
func (b *Batch) With(parameters []spec.Name, candidates []Candidate) (*Batch, error) {
	for _, p := range parameters {
		if err := b.checkFree(p); err != nil {
			return nil, err
		}
	}
	out := b.newBatch()
	out.Trials = b.Trials
	out.axes = b.axes
	out.descent = b.descent
	for k, v := range out.variants {
		v.variantKey = b.variants[k].variantKey
		v.chosen = map[int][]float64{}
	}
	for point, c := range candidates {
		out.addPoint(c.Point)
		v := out.Points[point].Variant
		for k, p := range parameters {
			slot := v.slots[p.Text]
			v.chosen[slot] = append(v.chosen[slot], c.Values[k])
		}
	}
	return out, out.evaluate()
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
