package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"linger/internal/table"
	"linger/outputs"
)

// Describe returns a batch as the manifest states it. Its model and seeds are those of the first point.
func (b *Batch) Describe() outputs.Run {
	first := b.variants[0]
	out := outputs.Run{
		Name: b.Name.Text, Model: cmp.Or(first.protocol.ModelName.Text, "inline"),
		Seed: 1, Points: len(b.Points), Trials: b.Trials,
	}
	if len(b.Setups) > 0 {
		out.NetworkSeed = b.Setups[0].NetworkSeed
	}
	if seeds, err := first.column(first.seed); err == nil && seeds != nil {
		out.Seed = uint64(seeds[0])
	}
	out.Continues = b.Continue.Text
	out.Dt = b.steps()
	out.Sweep = b.describeAxes()
	out.Equations = b.equations()
	out.Method = first.protocol.Method.Text
	if model := first.protocol.Model; model != nil {
		out.Method = cmp.Or(out.Method, model.Method.Text)
	}
	listed := map[string]bool{}
	for _, v := range b.variants {
		for slot, n := range v.all {
			text := n.Name.Text
			if reserved[text] != "" && n.role != swept || listed[text] {
				continue
			}
			listed[text] = true
			p := outputs.Parameter{Name: text, Origin: n.Origin, Doc: n.Doc}
			if v.chosen[slot] != nil {
				p.Origin = "derived"
			}
			switch values := b.values(text); {
			case v.finalLevel(slot) == perTrial:
				p.Value = n.Value.Text + ", for each trial"
			case len(values) > 1 && n.role == swept:
				p.Value = "swept"
			case len(values) > 1 && v.chosen[slot] != nil:
				p.Value = "found at each point"
			case len(values) > 1:
				p.Value = n.Value.Text + ", and differs between points"
			case n.kind == table.Text:
				p.Value = table.TextOf(values[0])
			default:
				p.Value = strconv.FormatFloat(n.unit.FromSI(values[0]), 'g', 12, 64)
				p.Unit = n.unit.String()
			}
			out.Parameters = append(out.Parameters, p)
		}
	}
	for _, m := range b.Moved {
		out.MovedTimes = append(out.MovedTimes, outputs.MovedTime{What: m.What, Asked: m.From, Used: m.To})
	}
	return out
}

// mostListed bounds the values of an axis, and the time steps, that a manifest lists.
const mostListed = 30

func (b *Batch) steps() (steps []float64) {
	for _, s := range b.Setups {
		if dt := s.Size.Dt; dt > 0 && len(steps) < mostListed && !slices.Contains(steps, dt) {
			steps = append(steps, dt)
		}
	}
	return steps
}

func (b *Batch) describeAxes() (axes []outputs.Axis) {
	for _, a := range b.axes {
		for k, f := range a.fields {
			axes = append(axes, outputs.Axis{Name: f.Name, Values: listValues(a.columns[k], f)})
		}
	}
	return axes
}

func listValues(column []float64, f table.Field) string {
	list := func(values []float64) string {
		texts := make([]string, len(values))
		for k, x := range values {
			texts[k] = format(x, f.Kind, f.Unit)
		}
		return strings.Join(texts, ", ")
	}
	if n := len(column); n > mostListed {
		return fmt.Sprintf("%s, …, %s (%d values)", list(column[:3]), list(column[n-2:]), n)
	}
	return list(column)
}

// TableSize estimates the rows of a batch's tables, and the bytes of those that are kept.
// The columns that say which row it is compress to nearly nothing.
func (b *Batch) TableSize() (rows, bytes float64) {
	for k, record := range b.Records {
		n := 0.0
		for _, s := range b.Setups {
			n += s.Size.Rows[k] * float64(len(s.Points)) * float64(b.Trials)
		}
		rows += n
		if !record.Discard {
			measured := slices.DeleteFunc(slices.Clone(b.Fields[k][2+b.AxisColumns+b.DrawColumns:]), func(f table.Field) bool { return f.Key })
			bytes += n * float64(1+8*len(measured))
		}
	}
	return rows, bytes
}
