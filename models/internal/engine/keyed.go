package engine

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// A keyedTable lists synapses or spikes, perhaps for several points of a sweep.
// A point gets the rows that agree with it on the axes, as in a join.
type keyedTable struct {
	name spec.Name
	axes []tableAxis
	// origins are the columns that tell one recording from another, and labels any other keys.
	origins, labels []int

	load  func() (*table.Table, error)
	index func() map[string][]int // rows, by their values in the columns of axes
}

// A tableAxis is a column that has the name of an axis.
type tableAxis struct {
	column int
	value  int // its place in the request's values
}

// keyTable finds the keys of a table. own says which columns are its content, and so no keys.
func (d *design) keyTable(name spec.Name, fields []table.Field, own func(column int) bool) *keyedTable {
	t := &keyedTable{name: name}
	for column, f := range fields {
		k := slices.IndexFunc(d.values, func(v *value) bool { return v.Axis && v.Name == f.Name && v.Unit.Matches(f.Unit) })
		switch {
		case own(column):
		case k >= 0:
			d.values[k].read = true
			d.values[k].shapes = true
			t.axes = append(t.axes, tableAxis{column, k})
		case f.Name == "point" || f.Name == "trial" || f.Name == "t":
			t.origins = append(t.origins, column)
		case f.Key:
			t.labels = append(t.labels, column)
		}
	}
	t.load = sync.OnceValues(func() (*table.Table, error) { return d.Tables.Load(name.Text) })
	t.index = sync.OnceValue(t.indexRows)
	return t
}

// appendKey forgives the rounding of a change of units.
func appendKey(key []byte, x float64) []byte {
	return append(strconv.AppendFloat(key, x+0, 'g', 13, 64), ' ')
}

func (t *keyedTable) indexRows() map[string][]int {
	loaded, _ := t.load()
	index := map[string][]int{}
	var key []byte
	for row := range loaded.Columns.Rows() {
		key = key[:0]
		for _, a := range t.axes {
			key = appendKey(key, loaded.Columns[a.column][row])
		}
		index[string(key)] = append(index[string(key)], row)
	}
	return index
}

// rows returns the rows of a point, which the caller must not change. The table must have loaded.
func (t *keyedTable) rows(values []float64) []int {
	var key []byte
	for _, a := range t.axes {
		key = appendKey(key, values[a.value])
	}
	return t.index()[string(key)]
}

// varying returns the first of some columns that differs between some rows, or -1.
func varying(t *table.Table, rows, columns []int) int {
	for _, column := range columns {
		values := t.Columns[column]
		if slices.ContainsFunc(rows, func(row int) bool { return cmp.Compare(values[row], values[rows[0]]) != 0 }) {
			return column
		}
	}
	return -1
}

// repeats reports whether two of the rows agree in the columns of same, and differ in one of other if that lists any.
func repeats(t *table.Table, rows, same, other []int) bool {
	first := map[string]int{}
	var key []byte
	for _, row := range rows {
		key = key[:0]
		for _, column := range same {
			key = appendKey(key, t.Columns[column][row])
		}
		earlier, seen := first[string(key)]
		switch {
		case !seen:
			first[string(key)] = row
		case len(other) == 0 || varying(t, []int{earlier, row}, other) >= 0:
			return true
		}
	}
	return false
}

// checkOneOrigin refuses rows that come from several recordings. A sweep that
// makes one row at each point is a list, unless a pair stands in it twice.
func (t *keyedTable) checkOneOrigin(loaded *table.Table, rows, pair []int, what string) error {
	keys := slices.Concat(t.labels, t.origins)
	column := varying(loaded, rows, keys)
	if column < 0 {
		return nil
	}
	recordings := varying(loaded, rows, t.origins) >= 0 && repeats(loaded, rows, t.origins, nil)
	if !recordings && (pair == nil || !repeats(loaded, rows, pair, keys)) {
		return nil
	}
	key := loaded.Fields[column].Name
	err := diag.Errorf(t.name.Pos, "table %s holds several %s, one for each %s", t.name.Text, what, key).
		Hint("read an analysis that picks one: {from: %s, where: %s == ...}", t.name.Text, key)
	if slices.Contains(t.labels, column) {
		return err.Hint("or sweep %s in this run too, so that each point gets its own", key)
	}
	return err
}

// unitColumn returns some rows of a column that must number the units of a population.
func unitColumn(t *table.Table, rows []int, name spec.Name, column string, size int) ([]float64, error) {
	all := t.Columns[table.Index(t.Fields, column)]
	values := make([]float64, len(rows))
	for k, row := range rows {
		x := all[row]
		if !isIndex(x, size) {
			return nil, diag.Errorf(name.Pos, "in row %d of table %s, %s is %s, but units are numbered from 0 to %d", row+1, name.Text, column, cell(x), size-1)
		}
		values[k] = x
	}
	return values, nil
}

func isIndex(x float64, size int) bool { return 0 <= x && x < float64(size) && x == math.Floor(x) }

func cell(x float64) string {
	if table.IsNull(x) {
		return "missing"
	}
	return unit.None.Format(x)
}

// checkKeys finds the keys of the link's connection table, if it has one.
func (l *link) checkKeys() error {
	d := l.to.design
	if l.Connect.Table.Text == "" {
		return nil
	}
	fields, err := d.Tables.Fields(l.Connect.Table)
	if err != nil {
		return err
	}
	read := map[int]bool{}
	for _, n := range []*expr.Node{l.stored, l.delay} {
		if n == nil {
			continue
		}
		for _, r := range d.refsOf(n) {
			read[r.column] = read[r.column] || r.role == tableColumn
		}
	}
	recorded := table.Index(fields, "point") >= 0
	l.table = d.keyTable(l.Connect.Table, fields, func(column int) bool {
		f := fields[column]
		isTarget := f.Name == "target" && f.Kind == table.Text
		return f.Name == "i" || f.Name == "j" || isTarget || read[column] && !f.Key && !recorded
	})
	return nil
}

// connections returns the rows of the link's table that are its synapses in a setup.
func (l *link) connections(s *settings) ([]int, error) {
	t := l.table
	loaded, err := t.load()
	if err != nil {
		return nil, err
	}
	rows := t.rows(s.values)
	if index := t.index(); len(index) == 1 { // one network serves every point
		for _, rows = range index {
		}
	} else if len(index) > 1 && rows == nil {
		return nil, diag.Errorf(t.name.Pos, "table %s has no synapses for %s", t.name.Text, t.describe(s)).
			Hint("give this run's axis the values that the table has")
	}
	rows = l.ontoTarget(loaded, rows)
	pair := []int{table.Index(loaded.Fields, "i"), table.Index(loaded.Fields, "j")}
	return rows, t.checkOneOrigin(loaded, rows, pair, "networks")
}

// ontoTarget leaves out the rows whose column target names another population.
func (l *link) ontoTarget(t *table.Table, rows []int) []int {
	column := table.Index(t.Fields, "target")
	if column < 0 || t.Fields[column].Kind != table.Text || len(l.To) == 1 && varying(t, rows, []int{column}) < 0 {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row int) bool {
		named := l.to.findPopulation(table.TextOf(t.Columns[column][row]))
		return named != nil && named != l.to
	})
}

func (t *keyedTable) describe(s *settings) string {
	text := ""
	for k, a := range t.axes {
		v, x := s.d.values[a.value], s.values[a.value]
		if k > 0 {
			text += ", "
		}
		if v.Kind == table.Text {
			text += v.Name + " = " + table.TextOf(x)
		} else {
			text += v.Name + " = " + v.Unit.Format(x)
		}
	}
	return text
}

func (gr *group) checkSpikeTable() error {
	name := gr.pop.Spikes
	wanted := []table.Field{{Name: "t", Unit: unit.Second}, {Name: "unit"}}
	fields, err := gr.columns(name, wanted...)
	if err == nil && table.Index(fields, "trial") >= 0 {
		wanted = append(wanted, table.Field{Name: "trial"})
		_, err = gr.columns(name, wanted...)
	}
	if err == nil {
		gr.given = gr.keyTable(name, fields, func(column int) bool { return table.Index(wanted, fields[column].Name) >= 0 })
	}
	return err
}

// givenSpikes are a population's spikes in one setup, in order of trial, step and unit.
type givenSpikes struct {
	spikes  []givenSpike
	byTrial bool // or else every trial has all of them
	missing bool // the table has other points, but not this one
}

type givenSpike struct{ trial, step, unit int }

// of returns a trial's spikes, and whether the table reaches that far.
func (g *givenSpikes) of(trial int) (spikes []givenSpike, listed bool) {
	if !g.byTrial || len(g.spikes) == 0 {
		return g.spikes, !g.missing
	}
	find := func(trial int) int {
		k, _ := slices.BinarySearchFunc(g.spikes, trial, func(s givenSpike, trial int) int { return s.trial - trial })
		return k
	}
	first := find(trial)
	return g.spikes[first:find(trial+1)], first < len(g.spikes)
}

// loadSpikes reads a population's table. A spike is stamped at the end of a
// step, so one at t = 0 goes to the first.
func (gr *group) loadSpikes(s *settings) (*givenSpikes, error) {
	name := gr.pop.Spikes
	t, err := gr.given.load()
	if err != nil {
		return nil, err
	}
	rows := gr.given.rows(s.values)
	if err := gr.given.checkOneOrigin(t, rows, nil, "sets of spikes"); err != nil {
		return nil, err
	}
	units, err := unitColumn(t, rows, name, "unit", s.sizes[gr.domain])
	if err != nil {
		return nil, err
	}
	times, trials := t.Columns[table.Index(t.Fields, "t")], table.Index(t.Fields, "trial")
	given := &givenSpikes{spikes: make([]givenSpike, len(rows)), byTrial: trials >= 0, missing: rows == nil && len(times) > 0}
	for k, row := range rows {
		if !(0 <= times[row] && times[row] < infinity) {
			return nil, diag.Errorf(name.Pos, "in row %d of table %s, t is %s; it must be 0 s or more", row+1, name.Text, cell(times[row]))
		}
		given.spikes[k] = givenSpike{step: int(max(1, min(s.nearest(times[row]), maxSteps+1))), unit: int(units[k])}
		if trials < 0 {
			continue
		}
		trial := t.Columns[trials][row]
		if !isIndex(trial, math.MaxInt32) {
			return nil, diag.Errorf(name.Pos, "in row %d of table %s, trial is %s, but trials are numbered 0, 1, 2 and so on", row+1, name.Text, cell(trial))
		}
		given.spikes[k].trial = int(trial)
	}
	slices.SortFunc(given.spikes, func(a, b givenSpike) int { return cmp.Or(a.trial-b.trial, a.step-b.step, a.unit-b.unit) })
	return given, nil
}
