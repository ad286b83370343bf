package setup

import (
	"maps"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/table"
	"linger/models/internal/ir"
)

// A roster is the names of a population's units. Where a list has names they are sorted, over all the
// population's tables and all their rows. Otherwise they are the labels of its first matrix that has any.
type roster struct {
	names []string
	units map[string]int
}

func (d *Design) makeRoster(g *ir.Group) (roster, error) {
	namings, err := d.namings(g)
	all := map[string]bool{}
	for _, names := range namings {
		if !g.Named && len(names) > 0 {
			return newRoster(names), err
		}
		for _, name := range names {
			all[name] = true
		}
	}
	delete(all, "") // it is missing, which its table will be told
	return newRoster(slices.Sorted(maps.Keys(all))), err
}

func newRoster(names []string) roster {
	r := roster{names: names, units: map[string]int{}}
	for unit, name := range names {
		r.units[name] = unit
	}
	return r
}

// namings returns the names that each table gives a population.
func (d *Design) namings(g *ir.Group) (all [][]string, err error) {
	if g.Firing != nil && g.Firing.Table != nil {
		r, err := d.everyRow(g.Firing.Table.Table)
		if err != nil {
			return nil, err
		}
		all = append(all, r.names("unit"))
	}
	for _, l := range d.Model.Links {
		if l.Connect.Table == nil || l.To != g && l.From != g {
			continue
		}
		r, err := d.everyRow(l.Connect.Table)
		if err != nil {
			return nil, err
		}
		targets, sources := r.ends(d.Model, l)
		if l.To == g {
			all = append(all, targets)
		}
		if l.From == g {
			all = append(all, sources)
		}
	}
	return all, nil
}

func (d *Design) everyRow(keys *ir.Table) (rows, error) {
	indexed, err := d.tables[keys].load()
	if err != nil {
		return rows{}, err
	}
	r := rows{keys: keys, table: indexed.table, numbers: make([]int, indexed.table.Columns.Rows())}
	for k := range r.numbers {
		r.numbers[k] = k
	}
	return r, nil
}

// ends returns the names that some rows give a link's targets and sources.
func (r rows) ends(m *ir.Model, l *ir.Link) (targets, sources []string) {
	if l.Connect.Matrix != nil {
		return rowLabels(l, r.table, r.numbers), columnLabels(r.table, l.Connect.Matrix.Entries)
	}
	r.numbers = r.ontoTarget(m, l)
	return r.names("i"), r.names("j")
}

// names lists the different texts in a column, if it holds text.
func (r rows) names(name string) (names []string) {
	column := r.column(name)
	if r.table.Fields[column].Kind != table.Text {
		return nil
	}
	seen := map[float64]bool{}
	for _, row := range r.numbers {
		if code := r.table.Columns[column][row]; !table.IsNull(code) && !seen[code] {
			seen[code] = true
			names = append(names, table.TextOf(code))
		}
	}
	return names
}

// roster returns a population's, and checks that its names fit.
func (s *Settings) roster(g *ir.Group) (roster, error) {
	r, err := s.design.rosters[g]()
	if size := s.Sizes[g.Domain]; err == nil && g.Named && len(r.names) > size {
		return r, diag.Errorf(g.Size.Pos, "the size of %s is %d, but its tables name %d units, from %s to %s", g.Name, size, len(r.names), r.names[0], r.names[len(r.names)-1]).
			Hint("if that is more than you meant, look for a name with two spellings")
	}
	return r, err
}

// units returns the units of a population that a column names or numbers.
func (s *Settings) units(r rows, name string, g *ir.Group) ([]float64, error) {
	column := r.column(name)
	if r.table.Fields[column].Kind != table.Text {
		return r.units(name, s.Sizes[g.Domain])
	}
	known, err := s.roster(g)
	if err != nil {
		return nil, err
	}
	units := make([]float64, len(r.numbers))
	for k, row := range r.numbers {
		unit, found := known.units[table.TextOf(r.table.Columns[column][row])]
		if !found {
			return nil, diag.Errorf(r.keys.Name.Pos, "in row %d of table %s, %s is missing", row+1, r.keys.Name.Text, name)
		}
		units[k] = float64(unit)
	}
	return units, nil
}

// place returns the units of a matrix's rows or columns: by their labels if the population knows
// them all, and else in order. It returns nil if it is the latter, and they are too many or too few.
func (s *Settings) place(g *ir.Group, labels []string, count int) ([]int, error) {
	known, err := s.roster(g)
	if err != nil {
		return nil, err
	}
	fits := count == s.Sizes[g.Domain]
	unknown := func(label string) bool {
		unit, found := known.units[label]
		return !found || unit >= s.Sizes[g.Domain]
	}
	differ := len(newRoster(labels).units) == count
	byLabel := differ && (fits || g.Named) && !slices.ContainsFunc(labels, unknown)
	if !byLabel && !fits {
		return nil, nil
	}
	units := make([]int, count)
	for k := range units {
		units[k] = k
		if byLabel {
			units[k] = known.units[labels[k]]
		}
	}
	return units, nil
}

// Labels returns each unit's name as a table holds text. A unit without a name has its number.
func (n *Network) Labels(g *ir.Group) ([]float64, error) {
	known, err := n.settings.roster(g)
	labels := make([]float64, n.Sizes[g.Domain])
	for unit := range labels {
		name := strconv.Itoa(unit)
		if g.Named && unit < len(known.names) {
			name = known.names[unit]
		}
		labels[unit] = table.Intern(name)
	}
	return labels, err
}
