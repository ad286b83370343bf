package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
)

// A Point is one combination of the axes' values, or one candidate there.
type Point struct {
	// Key, with its variant's, stands for all that decides the bits of each of its trials.
	Key     Key
	Variant *Variant
	// Failed says that a search found no values here, so that it has no trials.
	Failed bool
	place  int32 // in the sweep
	row    int32 // within the variant
	setup  *Setup
	// given is the seed that the file gives, and seed the point's own.
	given, seed uint64
}

// Size estimates a trial of a point that has not failed.
func (p Point) Size() sim.Size { return p.setup.Size }

// Place returns a point's number in the sweep.
func (b *Batch) Place(point int) int { return int(b.Points[point].place) }

// addPoint appends the point of the sweep at some place.
func (b *Batch) addPoint(place int) {
	k := 0
	for _, a := range b.axes {
		if a.Cases != nil {
			k = k*a.size + a.index(place)
		}
	}
	v := b.variants[k]
	row := len(v.points)
	v.points = append(v.points, int32(len(b.Points)))
	b.Points = append(b.Points, Point{Variant: v, place: int32(place), row: int32(row)})
}

// Repeats counts, for each point of the sweep, the earlier rows of an axis that equal its own. It returns nil if all differ.
func (b *Batch) Repeats(axis string) []float64 {
	a := b.axes[slices.IndexFunc(b.axes, func(a *axisValues) bool { return a.Name.Text == axis })]
	if a.repeats == nil {
		return nil
	}
	column := make([]float64, b.axes[0].size*b.axes[0].stride)
	for p := range column {
		column[p] = float64(a.repeat(p))
	}
	return column
}

// Locate adds to a mistake the point at which it was found.
func (b *Batch) Locate(err error, point int) error {
	var mistake *diag.Error
	if errors.As(err, &mistake) && (len(b.axes) > 0 || b.trying != nil) {
		return mistake.Note("at %s", b.Where(point))
	}
	return err
}

// AxisValues fills values with a point's axis columns.
func (b *Batch) AxisValues(point int, values []float64) {
	for _, a := range b.axes {
		for _, column := range a.columns {
			values[0] = column[a.index(b.Place(point))]
			values = values[1:]
		}
	}
}

// Where describes a point: "point 3 (c = 0.9) of run fast".
func (b *Batch) Where(point int) string {
	var pairs []string
	for _, a := range b.axes {
		for k, f := range a.fields {
			pairs = append(pairs, f.Name+" = "+format(a.columns[k][a.index(b.Place(point))], f.Kind, f.Unit))
		}
	}
	text := fmt.Sprintf("point %d", b.Place(point))
	if len(pairs) > 0 {
		text += " (" + strings.Join(pairs, ", ") + ")"
	}
	if b.Name.Text != "" {
		text += " of run " + b.Name.Text
	}
	for k := 0; b.trying != nil && k < len(b.trying.Parameters); k++ {
		p, name := b.Points[point], b.trying.Parameters[k].Text
		text += ", with " + name + " = " + p.Variant.find(name).unit.Format(p.plain(name))
	}
	return text
}

func format(x float64, kind table.Kind, u unit.Unit) string {
	if kind == table.Text {
		return table.TextOf(x)
	}
	return u.Format(x)
}
