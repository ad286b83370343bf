package xpp

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
)

// A setting is an option's value as it was last written.
type setting struct {
	text  string
	value float64
	pos   diag.Pos
}

// options has those that bear on a run, by the start of their names.
type options struct {
	settings map[string]setting
	isMap    bool
}

func defaults() options {
	return options{settings: map[string]setting{"total": {value: 20}, "dt": {value: 0.05}, "nout": {value: 1}, "bound": {value: 100}, "meth": {text: "r"}}}
}

// optionNames has the longer of two names with one start first.
var optionNames = []string{
	"total", "dtmin", "dtmax", "dt", "nout", "njmp", "t0", "trans", "meth", "delay", "seed", "bound", "poimap",
	"rangeover", "rangestep", "rangelow", "rangehigh", "rangereset", "rangeoldic", "range", "stoch", "dll_", "xp", "yp",
}

func (o *options) read(l line) error {
	// The first item is the @, with whatever touches it.
	for _, text := range items(l.text)[1:] {
		name, written, _ := strings.Cut(strings.ToLower(text), "=")
		for _, known := range optionNames {
			if written == "" || !strings.HasPrefix(name, known) {
				continue
			}
			value, err := leading(written, l.pos)
			if err != nil && known != "xp" && known != "yp" {
				return err
			}
			o.settings[strings.Replace(known, "njmp", "nout", 1)] = setting{written, value, l.pos}
			break
		}
	}
	return nil
}

func (o *options) value(name string) float64 { return o.settings[name].value }

// method returns the character by which XPPAUT knows the method.
func (o *options) method() string {
	if o.isMap {
		return "d"
	}
	return o.settings["meth"].text[:1]
}

func (o *options) methodIsOneOf(characters string) bool {
	return strings.Contains(characters, o.method())
}

// adapting has the methods that choose their steps. They write a row every dt.
const adapting = "qgsc582"

func (o *options) vet() error {
	poincare := o.settings["poimap"].text
	for _, rule := range []struct {
		option  string
		refused bool
		feature string
	}{
		{"t0", o.value("t0") != 0, "a start at another time than 0 (t0)"},
		{"dt", o.step() <= 0, "a step that is not positive"},
		{"total", o.value("total") < 0, "a negative total"},
		{"total", o.steps() > 1e15, "a run of more than 1e15 steps"},
		{"nout", o.value("nout") < 1, "an nout below 1"},
		{"trans", o.firstRow() > o.steps(), "a transient that outlasts the run"},
		{"meth", !o.methodIsOneOf("redmaby" + adapting), "the method " + o.settings["meth"].text},
		{"poimap", poincare != "" && strings.ContainsAny(poincare[:1], "smp"), "a Poincaré map (poimap)"},
		{"range", o.value("range") != 0, "a range of runs (range); write it as a sweep"},
		{"stoch", o.value("stoch") != 0, "statistics over runs (stoch); write them as an analysis"},
		{"dll_", o.settings["dll_"].text != "", "a compiled library"},
	} {
		if rule.refused {
			return refuse(o.settings[rule.option].pos, "%s", rule.feature)
		}
	}
	return nil
}

func (o *options) step() float64 {
	if o.method() == "d" {
		return 1
	}
	return o.value("dt")
}

// stride returns the steps from one row to the next.
func (o *options) stride() float64 {
	if o.methodIsOneOf(adapting) {
		return 1
	}
	return math.Floor(o.value("nout"))
}

func (o *options) steps() float64 {
	asked := math.Floor(o.value("total")/o.step() + 0.1)
	return math.Ceil(asked/o.stride()) * o.stride()
}

// firstRow returns the step of the first row after the transient.
func (o *options) firstRow() float64 {
	rows := math.Ceil(o.value("trans")/(o.step()*o.stride()) - 1e-9)
	return max(rows, 0) * o.stride()
}

// A timeUnit is what 1 stands for in the model's time.
type timeUnit struct {
	factor float64
	name   string
}

var quantity = regexp.MustCompile(`^\s*(` + decimal + `)?\s*(\pL+)\s*$`)

func readTimeUnit(text string) (timeUnit, error) {
	wrong := diag.Errorf(diag.Pos{}, "--time-unit needs a time, such as 1 s or 10 ms, and %q is none", text)
	parts := quantity.FindStringSubmatch(text)
	if parts == nil {
		return timeUnit{}, wrong
	}
	u := timeUnit{1, parts[2]}
	if parts[1] != "" {
		u.factor, _ = strconv.ParseFloat(parts[1], 64)
	}
	if _, err := new(expr.Scope).CheckAs(spec.Expr{Text: u.times(1)}, unit.Second, ""); err != nil || u.factor == 0 {
		return timeUnit{}, wrong
	}
	return u, nil
}

// times writes a length of the model's time as a quantity.
func (u timeUnit) times(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x*u.factor, 'g', 15, 64), 64)
	return digits(rounded) + " " + u.name
}
