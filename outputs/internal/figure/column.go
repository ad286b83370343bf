package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"linger/internal/table"
)

// A column is the values that play one role in a layer, in SI.
type column struct {
	table.Field
	values []float64
}

// role returns the column with a role, or nil.
func role(t *table.Table, name string) *column {
	k := table.Index(t.Fields, name)
	if k < 0 {
		return nil
	}
	return &column{t.Fields[k], t.Columns[k]}
}

func (c *column) title() string { return cmp.Or(c.Label, c.Name) }

// levels lists the distinct values: numbers in order, and text as it first appears.
func (c *column) levels() []float64 {
	var levels []float64
	seen := map[float64]bool{}
	for k, x := range c.values {
		if (k == 0 || x != c.values[k-1]) && !math.IsNaN(x) && !seen[x] {
			seen[x] = true
			levels = append(levels, x)
		}
	}
	if c.Kind != table.Text {
		slices.Sort(levels)
	}
	return levels
}

// format writes a value with its unit.
func (c *column) format(si float64) string {
	switch c.Kind {
	case table.Text:
		return table.TextOf(si)
	case table.Bool:
		return strconv.FormatBool(si != 0)
	}
	x, digits := c.Unit.FromSI(si), 6
	if c.Kind == table.Int {
		digits = 10
	}
	text := numberText(x, digits, c.Kind != table.Int && extreme(x))
	switch u := unitText(c.Unit); {
	case u == "":
		return text
	case u[0] == '1':
		return text + u[1:]
	default:
		return text + " " + u
	}
}

// A classes numbers the distinct values of columns in several layers.
type classes struct {
	names []string
	index map[string]int
}

func (s *classes) add(name string) int {
	k, ok := s.index[name]
	if !ok {
		if s.index == nil {
			s.index = map[string]int{}
		}
		k = len(s.names)
		s.index[name] = k
		s.names = append(s.names, name)
	}
	return k
}

// assign returns the class of each row, or -1 where it has no value.
func (s *classes) assign(c *column, name func(float64) string) []int32 {
	class := map[float64]int32{}
	for _, x := range c.levels() {
		class[x] = int32(s.add(name(x)))
	}
	out := make([]int32, len(c.values))
	for k, x := range c.values {
		switch {
		case math.IsNaN(x):
			out[k] = -1
		case k > 0 && x == c.values[k-1]:
			out[k] = out[k-1]
		default:
			out[k] = class[x]
		}
	}
	return out
}
