package figure

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/outputs/internal/typeset"
)

// name is what the file calls the column.
func (c *column) name() string { return cmp.Or(c.Label, c.Name) }

// title is what the figure calls the column.
func (c *column) title() string {
	for _, label := range c.labels {
		if label.Of.Text == c.name() {
			return label.Text
		}
	}
	return c.name()
}

// label returns the words that the file gives to a value.
func (c *column) label(x float64) (text string, ok bool) {
	for _, label := range c.labels {
		if c.isMeantBy(label.Of.Text, x) {
			return label.Text, true
		}
	}
	return "", false
}

// format is what the figure calls a value.
func (c *column) format(x float64) string {
	if text, ok := c.label(x); ok {
		return text
	}
	return spaced(c.written(x))
}

// heading is format for a place where no title says which column a number is from.
func (c *column) heading(x float64) string {
	_, isLabelled := c.label(x)
	if isLabelled || c.Kind == table.Text || c.title() == "" {
		return c.format(x)
	}
	return c.title() + " = " + c.format(x)
}

var joinedWords = regexp.MustCompile(`^(\pL{2,})(_[\pL\d]+)+$`)

// spaced takes the underscores from all_excitatory, and leaves those of symbols such as tau_E.
func spaced(name string) string {
	parts := joinedWords.FindStringSubmatch(name)
	if parts == nil || typeset.IsGreek(parts[1]) {
		return name
	}
	return strings.ReplaceAll(name, "_", " ")
}

// isMeantBy reports whether a key in a file stands for a value: as "control", "20 ms" or "tau = 0.02 s" may.
func (c *column) isMeantBy(key string, x float64) bool {
	if key == c.written(x) {
		return true
	}
	if name, value, ok := strings.Cut(key, "="); ok && strings.TrimSpace(name) == c.name() {
		key = strings.TrimSpace(value)
	}
	if worded(c.Field) {
		return key == c.written(x)
	}
	meant, ok := c.quantity(key)
	return ok && math.Abs(meant-x) <= 1e-9*math.Abs(x)
}

var numberAndUnit = regexp.MustCompile(`^([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(.*)$`)

// quantity reads a value of the column into SI. A plain number is in the column's unit.
func (c *column) quantity(text string) (si float64, ok bool) {
	parts := numberAndUnit.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(parts[1], 64)
	u, ok := c.Unit, true
	if written := parts[2]; strings.HasPrefix(written, "/") {
		u, ok = unit.Parse("1" + written)
	} else if written != "" {
		u, ok = unit.Parse(written)
	}
	return u.ToSI(number), err == nil && ok && u.Matches(c.Unit)
}
