package setup

import (
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// A matrix is the part of a table that holds entries: a row for each target, and a column for each source.
type matrix struct {
	table            *table.Table
	rows, columns    []int
	targets, sources []int // the unit of each
}

// matrix finds a link's. It has no rows if there is an error.
func (s *Settings) matrix(l *ir.Link) (matrix, error) {
	r, err := s.connections(l)
	if err != nil {
		return matrix{}, err
	}
	m := matrix{table: r.table, rows: r.numbers, columns: l.Connect.Matrix.Entries}
	shape := s.shape(l)
	m.trim(shape.Targets, shape.Sources)
	if m.targets, err = s.place(l.To, rowLabels(l, r.table, m.rows), len(m.rows)); err != nil {
		return matrix{}, err
	}
	if m.sources, err = s.place(l.From, columnLabels(r.table, m.columns), len(m.columns)); err != nil {
		return matrix{}, err
	}
	if m.targets == nil || m.sources == nil {
		return matrix{}, m.misfit(l, shape.Targets, shape.Sources)
	}
	return m, nil
}

func (m *matrix) misfit(l *ir.Link, targets, sources int) error {
	name := l.Connect.Table.Name
	err := diag.Errorf(name.Pos, "table %s is a matrix of %d rows and %d columns, but projection %s has %d targets and %d sources",
		name.Text, len(m.rows), len(m.columns), l.Name.Text, targets, sources)
	if len(m.rows) == sources && len(m.columns) == targets {
		return err.Hint("a row is a target, so transpose it")
	}
	return err.Hint("a list of synapses needs the columns i (target) and j (source)")
}

// trim leaves out a first row or column that is one too many and only numbers the others, as pandas writes them.
func (m *matrix) trim(targets, sources int) {
	extraRows, extraColumns := len(m.rows)-targets, len(m.columns)-sources
	if extraRows < 0 || extraRows > 1 || extraColumns < 0 || extraColumns > 1 {
		return
	}
	var top, left []float64
	for _, column := range m.columns[extraColumns:] {
		top = append(top, m.table.Columns[column][m.rows[0]])
	}
	for _, row := range m.rows[extraRows:] {
		left = append(left, m.table.Columns[m.columns[0]][row])
	}
	if extraRows == 1 && counts(top) {
		m.rows = m.rows[1:]
	}
	if extraColumns == 1 && counts(left) {
		m.columns = m.columns[1:]
	}
}

// counts reports whether some numbers count up from 0 or from 1.
func counts(numbers []float64) bool {
	for k, x := range numbers {
		if x != numbers[0]+float64(k) {
			return false
		}
	}
	return len(numbers) > 0 && (numbers[0] == 0 || numbers[0] == 1)
}

func (m matrix) count() (nonzero int) {
	for _, column := range m.columns {
		for _, row := range m.rows {
			if m.table.Columns[column][row] != 0 {
				nonzero++
			}
		}
	}
	return nonzero
}

func (s *Settings) matrixEdges(l *ir.Link) (edges, error) {
	m, err := s.matrix(l)
	if err != nil {
		return edges{}, err
	}
	count := m.count()
	e := edges{i: make([]float64, 0, count), j: make([]float64, 0, count), rows: make([]int, 0, count)}
	entries := make([]float64, 0, count)
	for across, column := range m.columns {
		for down, row := range m.rows {
			x, i, j := m.table.Columns[column][row], m.targets[down], m.sources[across]
			switch {
			case x == 0 || l.Connect.NoSelf && i == j:
				continue
			case !Finite(x):
				return e, m.unusable(l, row, column)
			}
			e.add(float64(i), float64(j), len(entries))
			entries = append(entries, x)
		}
	}
	e.table = &table.Table{Columns: table.Batch{ir.EntryColumn: entries}}
	return e, nil
}

func (m matrix) unusable(l *ir.Link, row, column int) error {
	name, cell := l.Connect.Table.Name, "missing"
	if x := m.table.Columns[column][row]; !table.IsNull(x) {
		cell = unit.None.Format(x)
	}
	return diag.Errorf(name.Pos, "in row %d of table %s, the entry in column %s is %s", row+1, name.Text, m.table.Fields[column].Written(), cell).
		Hint("write 0 where there is no synapse")
}

// rowLabels returns those of some rows of a link's matrix, or nil.
func rowLabels(l *ir.Link, t *table.Table, rows []int) []string {
	column := l.Connect.Matrix.Labels
	if column < 0 {
		return nil
	}
	labels := make([]string, len(rows))
	for k, row := range rows {
		labels[k] = table.TextOf(t.Columns[column][row])
	}
	return unlessCounting(labels)
}

// columnLabels returns the headers of some columns, or nil.
func columnLabels(t *table.Table, columns []int) []string {
	labels := make([]string, len(columns))
	for k, column := range columns {
		labels[k] = t.Fields[column].Written()
	}
	return unlessCounting(labels)
}

// unlessCounting returns nil for labels that only number their rows or columns.
func unlessCounting(labels []string) []string {
	numbers := slices.Repeat([]float64{-1}, len(labels))
	for k, label := range labels {
		if number, err := strconv.Atoi(label); err == nil {
			numbers[k] = float64(number)
		}
	}
	if counts(numbers) {
		return nil
	}
	return labels
}
