package figure

import (
	"math"
	"slices"
	"strconv"

	"linger/internal/spec"
	"linger/internal/table"
)

// A column is the values that play one role in a layer, in SI.
type column struct {
	table.Field
	values []float64
	labels []spec.Label
}

// role returns the column with a role, or nil.
func (l *layer) role(name string) *column {
	k := table.Index(l.data.Fields, name)
	if k < 0 {
		return nil
	}
	return &column{l.data.Fields[k], l.data.Columns[k], l.labels}
}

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

// written gives a value with its unit.
func (c *column) written(si float64) string {
	switch c.Kind {
	case table.Text:
		return table.TextOf(si)
	case table.Bool:
		return strconv.FormatBool(si != 0)
	case table.Int:
		return c.quantityText(si, 10)
	}
	return c.quantityText(si, 6)
}

func (c *column) quantityText(si float64, digits int) string {
	x := c.Unit.FromSI(si)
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

// A class is one value of a column, with the first layer that shows it.
type class struct {
	layer  *layer
	column *column
	value  float64
}

// A classes numbers the distinct values of columns in several layers.
type classes struct {
	all   []class
	index map[string]int
}

// identity is equal for values that mean the same: equal words, or equal numbers under one title.
func (c *column) identity(x float64) string {
	if c.Kind == table.Text {
		return c.written(x)
	}
	return c.title() + " = " + c.written(x)
}

func (s *classes) add(c class) int {
	identity := c.column.identity(c.value)
	k, ok := s.index[identity]
	if !ok {
		if s.index == nil {
			s.index = map[string]int{}
		}
		k = len(s.all)
		s.index[identity] = k
		s.all = append(s.all, c)
	}
	return k
}

// assign returns the class of each row, or -1 where it has no value.
func (s *classes) assign(l *layer, c *column) []int32 {
	classOf := map[float64]int32{}
	for _, x := range c.levels() {
		classOf[x] = int32(s.add(class{l, c, x}))
	}
	out := make([]int32, len(c.values))
	for k, x := range c.values {
		switch {
		case math.IsNaN(x):
			out[k] = -1
		case k > 0 && x == c.values[k-1]:
			out[k] = out[k-1]
		default:
			out[k] = classOf[x]
		}
	}
	return out
}
