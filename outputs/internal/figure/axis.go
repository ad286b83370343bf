package figure

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// An axis gives values their places. A place is the value in the axis's unit,
// or its logarithm, or the number of its category; NaN is nowhere.
type axis struct {
	spec.Scale
	field      table.Field // of the first column on the axis
	names      []string    // of the columns on it; the first is its title
	categories []string
	category   map[string]int // nil unless the axis has categories

	least, most float64 // of the places that are drawn
	from, to    float64 // the ends
}

func newAxis(scale spec.Scale) *axis {
	return &axis{Scale: scale, least: math.Inf(1), most: math.Inf(-1)}
}

// adopt notes a column that will be drawn on the axis.
func (a *axis) adopt(c *column) {
	if len(a.names) == 0 {
		a.field = c.Field
	} else if c.Kind == table.Float {
		a.field.Kind = table.Float
	}
	if name := c.title(); !slices.Contains(a.names, name) {
		a.names = append(a.names, name)
	}
	if worded(c.Field) {
		a.useCategories()
	}
}

func worded(f table.Field) bool { return f.Kind == table.Text || f.Kind == table.Bool }

func (a *axis) useCategories() {
	a.category = map[string]int{}
	a.Log = false
}

// places converts a column.
func (a *axis) places(c *column) []float64 {
	if a.category == nil {
		return a.placesOf(c.values)
	}
	place := map[float64]float64{}
	for _, x := range c.levels() {
		name := c.format(x)
		k, ok := a.category[name]
		if !ok {
			k = len(a.categories)
			a.category[name] = k
			a.categories = append(a.categories, name)
		}
		place[x] = float64(k)
	}
	out := make([]float64, len(c.values))
	for k, x := range c.values {
		out[k] = place[x]
		if math.IsNaN(x) {
			out[k] = math.NaN()
		}
	}
	return out
}

func (a *axis) placesOf(si []float64) []float64 {
	const huge = 1e150 // so that products of places stay finite
	out := make([]float64, len(si))
	a.field.Unit.ScaleFromSI(out, si)
	for k, x := range out {
		if a.Log {
			x = math.Log10(x)
		}
		out[k] = x
		if !(math.Abs(x) < huge) {
			out[k] = math.NaN()
		}
	}
	return out
}

// cover makes the axis reach some places.
func (a *axis) cover(places ...float64) {
	for _, x := range places {
		if x < a.least {
			a.least = x
		}
		if x > a.most {
			a.most = x
		}
	}
}

// settle fixes the ends, with a fraction of the range to spare except at a floor.
func (a *axis) settle(spare float64, floor bool) {
	if a.category != nil {
		a.from = -0.5
		a.to = float64(max(1, len(a.categories))) - 0.5
		return
	}
	for _, mark := range a.placesOf(a.Marks) {
		if mark <= a.least || mark >= a.most {
			spare = max(spare, 0.04)
		}
		a.cover(mark)
	}
	switch span, size := a.most-a.least, max(math.Abs(a.least), math.Abs(a.most)); {
	case span < 0:
		a.from, a.to = 0, 1
	case a.Log && span <= 1e-9 || span <= size*1e-9 || span < 1e-150:
		half := size / 10
		if a.Log || size < 1e-150 || a.field.Kind == table.Int {
			half = 1
		}
		a.from = a.least - half
		a.to = a.most + half
	default:
		a.from = a.least - span*spare
		a.to = a.most + span*spare
		if floor && a.least == 0 {
			a.from = 0
		}
	}
	if limits := a.placesOf(a.Limits); len(limits) == 2 {
		from := orElse(limits[0], a.from)
		to := orElse(limits[1], a.to)
		if math.Abs(to-from) > max(1e-150, 1e-12*math.Abs(to)) && (!a.Log || math.Abs(to-from) > 1e-9) {
			a.from, a.to = from, to
		}
	}
}

// beyondLimits returns a test of whether the range that the file gives cuts a place off.
func (a *axis) beyondLimits() func(place float64) bool {
	limits := a.placesOf(a.Limits)
	if a.category != nil || len(limits) < 2 || limits[0] == limits[1] {
		return func(float64) bool { return false }
	}
	low, high := min(limits[0], limits[1]), max(limits[0], limits[1])
	slack := 1e-9 * (high - low)
	return func(place float64) bool { return place < low-slack || place > high+slack }
}

func orElse(x, instead float64) float64 {
	if math.IsNaN(x) {
		return instead
	}
	return x
}

// fraction is 0 at one end of the axis and 1 at the other.
func (a *axis) fraction(place float64) float64 { return (place - a.from) / (a.to - a.from) }

func (a *axis) shows(place float64) bool {
	f := a.fraction(place)
	return f > -1e-9 && f < 1+1e-9
}

func (a *axis) title() string {
	name := a.Label
	if name == "" && len(a.names) > 0 {
		name = a.names[0]
	}
	if u := unitText(a.field.Unit); u != "" && a.category == nil {
		return name + " (" + u + ")"
	}
	return name
}

var (
	exponent = regexp.MustCompile(`\^\d+(\.\d+)?`)
	micro    = regexp.MustCompile(`\bu([A-Zms])`)
	raised   = strings.NewReplacer("^", "", "-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")
)

// unitText writes a unit as print does: µA/cm².
func unitText(u unit.Unit) string {
	text := exponent.ReplaceAllStringFunc(micro.ReplaceAllString(u.String(), "µ$1"), func(power string) string {
		if strings.Contains(power, ".") {
			return power
		}
		return raised.Replace(power)
	})
	return strings.NewReplacer("*", "·", "ohm", "Ω").Replace(text)
}

// numberText writes a number to so many digits, as 0.25 or as 2.5×10⁻⁷.
func numberText(x float64, digits int, scientific bool) string {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	mantissa, power, finite := strings.Cut(text, "e")
	switch {
	case x == 0:
		return "0"
	case !finite:
		text = strings.NewReplacer("+", "", "Inf", "∞").Replace(text)
	case scientific:
		n, _ := strconv.Atoi(power)
		if strings.Contains(mantissa, ".") {
			mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
		}
		text = strings.TrimPrefix(mantissa+"×10", "1×") + raised.Replace(strconv.Itoa(n))
	default:
		rounded, _ := strconv.ParseFloat(text, 64)
		text = strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.Replace(text, "-", "−", 1)
}

func extreme(x float64) bool { return math.Abs(x) >= 1e5 || math.Abs(x) < 1e-3 }
