package plan

import (
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/table"
)

// largestSeed is the last whole number that a float64 tells from its neighbours.
const largestSeed = 1<<53 - 1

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

// seedPoints gives each point its seed, and returns the points' network seeds.
func (v *Variant) seedPoints() ([]uint64, error) {
	seeds, err := v.column(v.seed)
	if err != nil {
		return nil, err
	}
	networkSeeds, err := v.column(v.networkSeed)
	if err != nil {
		return nil, err
	}
	identity := v.identity()
	networks := make([]uint64, len(v.points))
	for row, p := range v.points {
		seed, err := v.seedAt(v.seed, seeds, row, 1)
		if err != nil {
			return nil, err
		}
		networks[row], err = v.seedAt(v.networkSeed, networkSeeds, row, seed)
		if err != nil {
			return nil, err
		}
		point := &v.batch.Points[p]
		point.given = seed
		point.seed = identity.mix(rng.Named(seed, v.run.Name.Text), int(point.place))
	}
	return networks, nil
}

// An identity is what tells the seeds of points apart: what a point is, and never its place in the sweep.
type identity struct {
	columns []sweptColumn // by name
	// repeating are the axes with equal rows, by name. Those are told apart by
	// counting them, so the first has the seed that it would have alone.
	repeating []*axisValues
}

type sweptColumn struct {
	name   string // as it is written in files
	isText bool
	axis   *axisValues
	values []float64
}

func (v *Variant) identity() (id identity) {
	if v.run.CommonNoise {
		return id
	}
	for _, a := range v.batch.axes {
		for k, f := range a.fields {
			if f.Name != "seed" {
				id.columns = append(id.columns, sweptColumn{f.Written(), f.Kind == table.Text, a, a.columns[k]})
			}
		}
		if a.repeats != nil {
			id.repeating = append(id.repeating, a)
		}
	}
	slices.SortFunc(id.columns, func(a, b sweptColumn) int { return strings.Compare(a.name, b.name) })
	slices.SortFunc(id.repeating, func(a, b *axisValues) int { return strings.Compare(a.Name.Text, b.Name.Text) })
	return id
}

// mix adds to a seed the identity of a point of the sweep.
func (id identity) mix(seed uint64, place int) uint64 {
	for _, c := range id.columns {
		if x := c.values[c.axis.index(place)]; c.isText {
			seed = rng.Named(seed, c.name, table.TextOf(x))
		} else {
			seed = rng.Mix(rng.Named(seed, c.name), math.Float64bits(x+0)) // -0 is 0
		}
	}
	for _, a := range id.repeating {
		if earlier := a.repeats[a.index(place)]; earlier > 0 {
			seed = rng.Mix(rng.Named(seed, "repeat of", a.Name.Text), uint64(earlier))
		}
	}
	return seed
}
