package observe

import (
	"slices"

	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// An end picks one of a link's populations.
type end func(*ir.Link) *ir.Group

func targetOf(l *ir.Link) *ir.Group { return l.To }
func sourceOf(l *ir.Link) *ir.Group { return l.From }

func showsNames(r *ir.Record, of end) bool {
	return slices.ContainsFunc(r.Links, func(l *ir.Link) bool { return of(l).Named })
}

func endField(r *ir.Record, name string, of end) table.Field {
	if showsNames(r, of) {
		return keyField(name, table.Text)
	}
	return keyField(name, table.Int)
}

// ends has what a record of synapses shows for each unit of a link.
type ends struct{ targets, sources []float64 }

func endsOf(n *setup.Network, r *ir.Record, l *ir.Link) (e ends, err error) {
	if e.targets, err = shown(n, l.To, showsNames(r, targetOf)); err != nil {
		return e, err
	}
	e.sources, err = shown(n, l.From, showsNames(r, sourceOf))
	return e, err
}

func shown(n *setup.Network, g *ir.Group, byName bool) ([]float64, error) {
	if byName {
		return n.Labels(g)
	}
	numbers := make([]float64, n.Sizes[g.Domain])
	for unit := range numbers {
		numbers[unit] = float64(unit)
	}
	return numbers, nil
}
