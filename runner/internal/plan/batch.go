package plan

import (
	"fmt"
	"slices"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A Batch is a run with values: the trials to simulate. It never changes.
type Batch struct {
	*Run
	Trials int // at each point
	Points []Point
	Setups []*Setup
	Moved  []sim.Moved

	axes     []*axisValues
	variants []*Variant
	descent  *descent // nil unless it continues another
	reach    float64  // of its saved states
	trying   *Search  // whose candidates its points are, if any
}

// A Variant is the points of a batch that have the same case on each axis.
type Variant struct {
	*variant
	variantKey
	batch  *Batch
	points []int32
	// chosen holds, by slot, the value that each point's candidate gives to a parameter.
	chosen map[int][]float64
	// plain and perturbed hold, by slot, one value or one for each of points.
	// They are nil for what differs between trials.
	plain, perturbed [][]float64
	wholeSteps       []float64 // the axis dt, if plain has half of it
	fits             *variant  // the parent's, whose projections were last found to be its own
}

// maxTrials keeps a trial's number in an int32.
const maxTrials = 1_000_000_000

// AllTrials counts the trials of all points.
func (b *Batch) AllTrials() (trials int) {
	for _, s := range b.Setups {
		trials += len(s.Points) * b.Trials
	}
	return trials
}

// newBatch returns a batch without points.
func (r *Run) newBatch() *Batch {
	b := &Batch{Run: r, reach: r.reach()}
	for _, v := range r.variants {
		b.variants = append(b.variants, &Variant{variant: v, batch: b, chosen: map[int][]float64{}})
	}
	return b
}

// resolve returns the batch of the whole sweep, given that of any parent.
func (r *Run) resolve(c *query.Catalog, parent *Batch) (*Batch, error) {
	b := r.newBatch()
	points, err := b.measure(c)
	if err != nil {
		return nil, err
	}
	b.Points = make([]Point, 0, points)
	for place := range points {
		b.addPoint(place)
	}
	if parent != nil {
		if err := b.match(parent); err != nil {
			return nil, err
		}
		b.inheritFound(parent)
	}
	inputs, err := r.inputKeys(c)
	if err != nil {
		return nil, err
	}
	for _, v := range b.variants {
		v.variantKey = v.makeKey(inputs, b.reach)
	}
	return b, b.evaluate()
}

// measure computes the axes and the number of trials, and returns the number of points.
func (b *Batch) measure(tables sim.Tables) (int, error) {
	first := b.variants[0]
	if err := first.evaluateConstants(); err != nil {
		return 0, err
	}
	points := 1
	for _, a := range b.Run.axes {
		values := &axisValues{axis: a}
		if err := values.resolve(first, tables, maxPoints/points); err != nil {
			return 0, err
		}
		b.axes = append(b.axes, values)
		points *= values.size
	}
	stride := points
	for _, a := range b.axes {
		stride /= a.size
		a.stride = stride
	}
	trials := first.plain[first.slots["trials"]][0]
	if most := maxTrials / points; !isWhole(trials, 1, float64(most)) {
		return 0, diag.Errorf(first.find("trials").Value.Pos, "trials must be a whole number from 1 to %d, but is %g", most, trials)
	}
	b.Trials = int(trials)
	return points, nil
}

// evaluate gives the points their values, seeds, keys and setups.
func (b *Batch) evaluate() error {
	for _, v := range b.variants {
		if len(v.points) == 0 {
			continue
		}
		if err := v.evaluatePoints(); err != nil {
			return err
		}
		if err := v.makeSetups(); err != nil {
			return err
		}
	}
	slices.SortFunc(b.Setups, func(s, t *Setup) int { return int(s.Points[0] - t.Points[0]) })
	return nil
}

// poolingNotes tells where a run averages another's table over an axis that it
// sweeps itself, since each point was likely meant to get its own rows.
func (b *Batch) poolingNotes() (notes []string) {
	for _, p := range b.inputs.Poolings {
		sweeps := func(a *axisValues) bool { return a.size > 1 && table.Index(a.fields, p.Axis) >= 0 }
		if slices.ContainsFunc(b.axes, sweeps) {
			notes = append(notes, fmt.Sprintf("%s: this pools %s over all values of %s, and is the same at each; "+
				"for a point's own rows, add own_%[3]s: %[3]s to parameters and filter with [%[3]s == own_%[3]s]", p.Pos, p.Table, p.Axis))
		}
	}
	return notes
}
