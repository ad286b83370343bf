package setup

import (
	"slices"

	"linger/internal/table"
	"linger/models/internal/ir"
)

// edges are the synapses that a table gives a link: the target and the source of each, and the row that has its values.
type edges struct {
	i, j  []float64
	rows  []int
	table *table.Table
}

func (e *edges) add(i, j float64, row int) {
	e.i = append(e.i, i)
	e.j = append(e.j, j)
	e.rows = append(e.rows, row)
}

func (s *Settings) edges(l *ir.Link) (edges, error) {
	read := s.listedEdges
	if l.Connect.Matrix != nil {
		read = s.matrixEdges
	}
	e, err := read(l)
	if err == nil && l.Connect.Symmetric {
		err = e.mirror(s.Model, l)
	}
	return e, err
}

func (s *Settings) listedEdges(l *ir.Link) (e edges, err error) {
	r, err := s.connections(l)
	if err != nil {
		return e, err
	}
	e = edges{rows: slices.Clip(r.numbers), table: r.table}
	if e.i, err = s.units(r, "i", l.To); err != nil {
		return e, err
	}
	e.j, err = s.units(r, "j", l.From)
	return e, err
}

// countEdges returns about how many synapses a table gives. Wiring will name any mistake in a list.
func (s *Settings) countEdges(l *ir.Link) float64 {
	ways := 1.0
	if l.Connect.Symmetric {
		ways = 2
	}
	if l.Connect.Matrix == nil {
		r, _ := s.connections(l)
		return ways * float64(len(r.numbers))
	}
	m, err := s.matrix(l)
	s.keep(err)
	return ways * float64(m.count())
}
