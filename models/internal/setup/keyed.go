package setup

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
)

// A keyedTable is a table of synapses or spikes, loaded and indexed once for all setups.
type keyedTable struct {
	keys *ir.Table
	load func() (indexedTable, error)
}

type indexedTable struct {
	table *table.Table
	rows  map[string][]int // by their values in the columns of the axes
}

func newKeyedTable(keys *ir.Table, tables sim.Tables) *keyedTable {
	return &keyedTable{keys: keys, load: sync.OnceValues(func() (indexedTable, error) {
		t, err := tables.Load(keys.Name.Text)
		if err != nil {
			return indexedTable{}, err
		}
		indexed := indexedTable{table: t, rows: map[string][]int{}}
		var key []byte
		for row := range t.Columns.Rows() {
			key = key[:0]
			for _, a := range keys.Axes {
				key = appendKey(key, t.Columns[a.Column][row])
			}
			indexed.rows[string(key)] = append(indexed.rows[string(key)], row)
		}
		return indexed, nil
	})}
}

// appendKey forgives the rounding of a change of units.
func appendKey(key []byte, x float64) []byte {
	return append(strconv.AppendFloat(key, x+0, 'g', 13, 64), ' ')
}

// rows are some rows of a keyed table.
type rows struct {
	keys    *ir.Table
	table   *table.Table
	numbers []int // shared with other setups
}

// ofPoint returns the rows that agree with some values on the axes.
func (t indexedTable) ofPoint(keys *ir.Table, values []float64) rows {
	var key []byte
	for _, a := range keys.Axes {
		key = appendKey(key, values[a.Value])
	}
	return rows{keys: keys, table: t.table, numbers: t.rows[string(key)]}
}

func (r rows) column(name string) int { return table.Index(r.table.Fields, name) }

// differ reports whether two rows differ in a column.
func (r rows) differ(column, a, b int) bool {
	return cmp.Compare(r.table.Columns[column][a], r.table.Columns[column][b]) != 0
}

// varying returns the first of some columns in which the rows differ, or -1.
func (r rows) varying(columns ...int) int {
	for _, column := range columns {
		if slices.ContainsFunc(r.numbers, func(row int) bool { return r.differ(column, row, r.numbers[0]) }) {
			return column
		}
	}
	return -1
}

// repeat reports whether two rows agree in the columns of same, and differ in one of other if that lists any.
func (r rows) repeat(same, other []int) bool {
	first := map[string]int{}
	var key []byte
	for _, row := range r.numbers {
		key = key[:0]
		for _, column := range same {
			key = appendKey(key, r.table.Columns[column][row])
		}
		earlier, seen := first[string(key)]
		switch {
		case !seen:
			first[string(key)] = row
		case len(other) == 0 || slices.ContainsFunc(other, func(column int) bool { return r.differ(column, earlier, row) }):
			return true
		}
	}
	return false
}

// checkOneOrigin refuses rows that come from several recordings. A sweep that
// makes one row at each point is a list, unless a pair stands in it twice.
func (r rows) checkOneOrigin(pair []int, what string) error {
	name, origins := r.keys.Name, r.keys.Origins
	keys := slices.Concat(r.keys.Labels, origins)
	column := r.varying(keys...)
	if column < 0 {
		return nil
	}
	recordings := r.varying(origins...) >= 0 && r.repeat(origins, nil)
	if !recordings && (pair == nil || !r.repeat(pair, keys)) {
		return nil
	}
	key := r.table.Fields[column].Name
	err := diag.Errorf(name.Pos, "table %s holds several %s, one for each %s", name.Text, what, key).
		Hint("read an analysis that picks one: {from: %s, where: %s == ...}", name.Text, key)
	if slices.Contains(r.keys.Labels, column) {
		return err.Hint("or sweep %s in this run too, so that each point gets its own", key)
	}
	return err
}

// units returns a column that must number the units of a population.
func (r rows) units(column string, size int) ([]float64, error) {
	all := r.table.Columns[r.column(column)]
	values := make([]float64, len(r.numbers))
	for k, row := range r.numbers {
		if !isIndex(all[row], size) {
			return nil, r.mistake(row, column, "but units are numbered from 0 to "+strconv.Itoa(size-1))
		}
		values[k] = all[row]
	}
	return values, nil
}

func (r rows) mistake(row int, column, rule string) error {
	x := r.table.Columns[r.column(column)][row]
	cell := unit.None.Format(x)
	if table.IsNull(x) {
		cell = "missing"
	}
	return diag.Errorf(r.keys.Name.Pos, "in row %d of table %s, %s is %s, %s", row+1, r.keys.Name.Text, column, cell, rule)
}

func isIndex(x float64, size int) bool { return 0 <= x && x < float64(size) && x == math.Floor(x) }

// connections returns the rows of a link's table that are its synapses.
func (s *Settings) connections(l *ir.Link) (rows, error) {
	keys := l.Connect.Table
	indexed, err := s.design.tables[keys].load()
	if err != nil {
		return rows{}, err
	}
	r := indexed.ofPoint(keys, s.values)
	switch {
	case len(indexed.rows) == 1: // one network serves every point
		for _, only := range indexed.rows {
			r.numbers = only
		}
	case len(indexed.rows) > 1 && r.numbers == nil:
		return r, diag.Errorf(keys.Name.Pos, "table %s has no synapses for %s", keys.Name.Text, s.describePoint(keys)).
			Hint("give this run's axis the values that the table has")
	}
	if l.Connect.Matrix != nil {
		return r, r.checkOneOrigin(nil, "matrices")
	}
	r.numbers = r.ontoTarget(s.Model, l)
	return r, r.checkOneOrigin([]int{r.column("i"), r.column("j")}, "networks")
}

// ontoTarget leaves out the rows whose column target names another population.
func (r rows) ontoTarget(m *ir.Model, l *ir.Link) []int {
	column := r.column("target")
	if column < 0 || r.table.Fields[column].Kind != table.Text || !l.Shared && r.varying(column) < 0 {
		return r.numbers
	}
	others := map[float64]bool{}
	for _, g := range m.Populations() {
		others[table.Intern(g.Name)] = g != l.To
	}
	return slices.DeleteFunc(slices.Clone(r.numbers), func(row int) bool { return others[r.table.Columns[column][row]] })
}

func (s *Settings) describePoint(keys *ir.Table) string {
	var pairs []string
	for _, a := range keys.Axes {
		v, x := s.Model.Values[a.Value], s.values[a.Value]
		if v.Kind == table.Text {
			pairs = append(pairs, v.Name+" = "+table.TextOf(x))
		} else {
			pairs = append(pairs, v.Name+" = "+v.Unit.Format(x))
		}
	}
	return strings.Join(pairs, ", ")
}
