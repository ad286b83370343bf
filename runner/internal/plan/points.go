package plan

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
)

// A Point is one combination of the axes' values.
type Point struct {
	// Key, with its variant's, stands for all that decides the bits of each of its trials.
	Key     Key
	Variant *Variant
	row     int32 // within the variant
	seed    uint64
}

// A Setup is points whose trials may share a batch.
type Setup struct {
	sim.Setup
	Variant *Variant
	Size    sim.Size
	Points  []int32
}

// Limits that keep a trial's number in an int32, and a run's batches in memory.
const (
	maxTrials    = 1_000_000_000
	maxMoved     = 20
	largestSeed  = 1<<53 - 1
	pointsAtOnce = 1024
)

// Resolved reports whether Resolve has succeeded.
func (r *Run) Resolved() bool { return r.resolved.Load() }

// Resolve computes the run's points and setups. The runs that it needs must be complete.
func (r *Run) Resolve() error {
	if r.Resolved() {
		return nil
	}
	if err := r.countPoints(); err != nil {
		return err
	}
	inputs, err := r.inputKeys()
	if err != nil {
		return err
	}
	for _, v := range r.variants {
		if err := v.evaluatePoints(); err != nil {
			return err
		}
		if err := v.makeSetups(inputs); err != nil {
			return err
		}
	}
	slices.SortFunc(r.Setups, func(a, b *Setup) int { return int(a.Points[0] - b.Points[0]) })
	r.listRepeats()
	r.notePoolings()
	r.resolved.Store(true)
	return nil
}

func (r *Run) countPoints() error {
	first := r.variants[0]
	if err := first.evaluateConstants(); err != nil {
		return err
	}
	points := 1
	for _, a := range r.axes {
		if err := a.resolve(r, maxPoints/points); err != nil {
			return err
		}
		points *= a.size
	}
	stride := points
	for _, a := range r.axes {
		stride /= a.size
		a.stride = stride
	}
	trials := first.plain[first.slots["trials"]][0]
	if most := maxTrials / points; !isWhole(trials, 1, float64(most)) {
		return diag.Errorf(first.find("trials").Value.Pos, "trials must be a whole number from 1 to %d, but is %g", most, trials)
	}
	r.Trials = int(trials)
	r.Points = make([]Point, points)
	for p := range r.Points {
		k := 0
		for _, a := range r.axes {
			if a.Cases != nil {
				k = k*a.size + a.index(p)
			}
		}
		v := r.variants[k]
		r.Points[p] = Point{Variant: v, row: int32(len(v.points))}
		v.points = append(v.points, int32(p))
	}
	return nil
}

// notePoolings tells where a run averages another's table over an axis that it
// sweeps itself, since each point was likely meant to get its own rows.
func (r *Run) notePoolings() {
	for _, p := range r.tables.Poolings() {
		sweeps := func(a *axis) bool { return a.size > 1 && table.Index(a.fields, p.Axis) >= 0 }
		if slices.ContainsFunc(r.axes, sweeps) {
			r.experiment.options.Note(fmt.Sprintf("%s: this pools %s over all values of %s, and is the same at each; "+
				"for a point's own rows, add own_%[3]s: %[3]s to parameters and filter with [%[3]s == own_%[3]s]", p.Pos, p.Table, p.Axis))
		}
	}
}

// listRepeats tells queries which points have equal rows of an axis.
func (r *Run) listRepeats() {
	for _, a := range r.axes {
		if a.repeats == nil {
			continue
		}
		column := make([]float64, len(r.Points))
		for p := range column {
			column[p] = float64(a.repeats[a.index(p)])
		}
		r.sweep.Repeats[a.Name.Text] = column
	}
}

// at reads a column that has one value, or one a row.
func at(column []float64, row int) float64 { return column[min(row, len(column)-1)] }

// seedAt returns one of a point's two seeds as the file gives it.
func (v *Variant) seedAt(n *expr.Node, column []float64, row int, otherwise uint64) (uint64, error) {
	if n == nil {
		return otherwise, nil
	}
	most := float64(largestSeed)
	if n.Op == expr.Var && v.all[n.Slot].role == swept {
		most = math.MaxInt32 // it is a column
	}
	x := at(column, row)
	if !isWhole(x, 0, most) {
		return 0, diag.Errorf(n.Pos, "a seed must be a whole number from 0 to %.0f, but is %g", most, x)
	}
	return uint64(x), nil
}

// seedPoints gives each point its seed, from what the point is and never from
// its place in the sweep. Equal rows of a table are told apart by counting
// them, so the first has the seed that it would have alone. It returns the points' network seeds.
func (v *Variant) seedPoints() ([]uint64, error) {
	seeds, err := v.column(v.seed)
	if err != nil {
		return nil, err
	}
	networkSeeds, err := v.column(v.networkSeed)
	if err != nil {
		return nil, err
	}
	axes := slices.DeleteFunc(slices.Clone(v.all), func(n *name) bool { return n.role != swept || n.Name.Text == "seed" || v.run.CommonNoise })
	written := func(n *name) string { return n.axis.fields[n.column].Written() }
	slices.SortFunc(axes, func(a, b *name) int { return strings.Compare(written(a), written(b)) })
	repeating := slices.DeleteFunc(slices.Clone(v.run.axes), func(a *axis) bool { return a.repeats == nil || v.run.CommonNoise })
	slices.SortFunc(repeating, func(a, b *axis) int { return strings.Compare(a.Name.Text, b.Name.Text) })
	networks := make([]uint64, len(v.points))
	for row, p := range v.points {
		seed, err := v.seedAt(v.seed, seeds, row, 1)
		if err != nil {
			return nil, err
		}
		if networks[row], err = v.seedAt(v.networkSeed, networkSeeds, row, seed); err != nil {
			return nil, err
		}
		seed = rng.Named(seed, v.run.Name.Text)
		for _, n := range axes {
			if x := n.axis.columns[n.column][n.axis.index(int(p))]; n.kind == table.Text {
				seed = rng.Named(seed, written(n), table.TextOf(x))
			} else {
				seed = rng.Mix(rng.Named(seed, written(n)), math.Float64bits(x+0)) // -0 is 0
			}
		}
		for _, a := range repeating {
			if earlier := a.repeats[a.index(int(p))]; earlier > 0 {
				seed = rng.Mix(rng.Named(seed, "repeat of", a.Name.Text), uint64(earlier))
			}
		}
		v.run.Points[p].seed = seed
	}
	return networks, nil
}

// makeSetups keys the variant's points, checks their times, and groups them by what shapes a batch.
func (v *Variant) makeSetups(inputs []Key) error {
	r := v.run
	networks, err := v.seedPoints()
	if err != nil {
		return err
	}
	keyed := v.makeKey(inputs)
	setups := map[string]*Setup{}
	var shape []byte
	for block := range slices.Chunk(v.points, pointsAtOnce) {
		spans := make([]Span, len(block))
		for k, p := range block {
			spans[k] = Span{Point: int(p), To: 1}
		}
		firsts, err := v.Trials(spans)
		if err != nil {
			return err
		}
		for k, p := range block {
			point := &r.Points[p]
			row := int(point.row)
			setup := sim.Setup{Values: firsts[k].Values, NetworkSeed: networks[row], Backend: r.experiment.options.Backend}
			if dt := v.find("dt"); dt != nil && dt.role == swept {
				setup.Dt = at(v.plain[v.slots["dt"]], row)
				if !(setup.Dt > 0) {
					return diag.Errorf(dt.Name.Pos, "dt must be above 0, but is %s", unit.Second.Format(setup.Dt))
				}
			}
			shape = v.appendShape(shape[:0], setup)
			s := setups[string(shape)]
			if s == nil {
				s, err = v.newSetup(setup)
				if err != nil {
					return r.locate(err, int(p))
				}
				setups[string(shape)] = s
			}
			s.Points = append(s.Points, p)
			if err := r.noteTimes(v, setup); err != nil {
				return r.locate(err, int(p))
			}
			point.Key = v.pointKey(point, setup, keyed)
		}
	}
	return nil
}

// appendShape writes what the trials of a batch must share.
func (v *Variant) appendShape(to []byte, setup sim.Setup) []byte {
	to = binary.LittleEndian.AppendUint64(to, setup.NetworkSeed)
	to = appendValue(to, setup.Dt, table.Float)
	for k, x := range setup.Values {
		if v.outline.Shapes[k] {
			to = appendValue(to, x, table.Float)
		}
	}
	return to
}

func (v *Variant) newSetup(setup sim.Setup) (*Setup, error) {
	setup.Values = slices.Clone(setup.Values)
	size, err := v.Design.Size(setup)
	s := &Setup{Setup: setup, Variant: v, Size: size}
	v.run.Setups = append(v.run.Setups, s)
	return s, err
}

func (r *Run) noteTimes(v *Variant, setup sim.Setup) error {
	moved, err := v.Design.Times(setup)
	for _, m := range moved {
		if len(r.Moved) < maxMoved && !slices.Contains(r.Moved, m) {
			r.Moved = append(r.Moved, m)
		}
	}
	return err
}

// locate adds to a mistake the point at which it was found.
func (r *Run) locate(err error, point int) error {
	var mistake *diag.Error
	if errors.As(err, &mistake) && len(r.axes) > 0 {
		return mistake.Note("at %s", r.Where(point))
	}
	return err
}

// AxisValues fills values with a point's axis columns.
func (r *Run) AxisValues(point int, values []float64) {
	for _, a := range r.axes {
		for _, column := range a.columns {
			values[0] = column[a.index(point)]
			values = values[1:]
		}
	}
}

// Where describes a point: "point 3 (c = 0.9) of run fast".
func (r *Run) Where(point int) string {
	var pairs []string
	for _, a := range r.axes {
		for k, f := range a.fields {
			pairs = append(pairs, f.Name+" = "+format(a.columns[k][a.index(point)], f.Kind, f.Unit))
		}
	}
	text := fmt.Sprintf("point %d", point)
	if len(pairs) > 0 {
		text += " (" + strings.Join(pairs, ", ") + ")"
	}
	if r.Name.Text != "" {
		text += " of run " + r.Name.Text
	}
	return text
}

func format(x float64, kind table.Kind, u unit.Unit) string {
	if kind == table.Text {
		return table.TextOf(x)
	}
	return u.Format(x)
}
