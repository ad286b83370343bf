package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
)

// A Point is one combination of the axes' values, or one candidate there.
type Point struct {
	// Key, with its variant's, stands for all that decides the bits of each of its trials.
	Key     Key
	Variant *Variant
	place   int32 // in the sweep
	row     int32 // within the variant
	setup   *Setup
	// given is the seed that the file gives, and seed the point's own.
	given, seed uint64
}

// place returns a point's number in the sweep.
func (b *Batch) place(point int) int { return int(b.Points[point].place) }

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

// repeats counts, for each point, the earlier rows of an axis that equal its own. It returns nil if all differ.
func (b *Batch) repeats(axis string) []float64 {
	a := b.axes[slices.IndexFunc(b.axes, func(a *axisValues) bool { return a.Name.Text == axis })]
	if a.repeats == nil {
		return nil
	}
	column := make([]float64, len(b.Points))
	for p := range column {
		column[p] = float64(a.repeat(b.place(p)))
	}
	return column
}

// locate adds to a mistake the point at which it was found.
func (b *Batch) locate(err error, point int) error {
	var mistake *diag.Error
	if errors.As(err, &mistake) && len(b.axes) > 0 {
		return mistake.Note("at %s", b.Where(point))
	}
	return err
}

// AxisValues fills values with a point's axis columns.
func (b *Batch) AxisValues(point int, values []float64) {
	for _, a := range b.axes {
		for _, column := range a.columns {
			values[0] = column[a.index(b.place(point))]
			values = values[1:]
		}
	}
}

// Where describes a point: "point 3 (c = 0.9) of run fast".
func (b *Batch) Where(point int) string {
	var pairs []string
	for _, a := range b.axes {
		for k, f := range a.fields {
			pairs = append(pairs, f.Name+" = "+format(a.columns[k][a.index(b.place(point))], f.Kind, f.Unit))
		}
	}
	text := fmt.Sprintf("point %d", b.place(point))
	if len(pairs) > 0 {
		text += " (" + strings.Join(pairs, ", ") + ")"
	}
	if b.Name.Text != "" {
		text += " of run " + b.Name.Text
	}
	return text
}

func format(x float64, kind table.Kind, u unit.Unit) string {
	if kind == table.Text {
		return table.TextOf(x)
	}
	return u.Format(x)
}
