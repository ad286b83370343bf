package xpp

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"linger/internal/diag"
)

const longestName = 10

// A builtIn is a function of XPPAUT's.
type builtIn struct {
	operands int
	spelling string // linger's, where it differs
	value    func(x []float64) float64
}

func unary(f func(float64) float64, spelling string) builtIn {
	return builtIn{1, spelling, func(x []float64) float64 { return f(x[0]) }}
}

func binary(f func(a, b float64) float64) builtIn {
	return builtIn{2, "", func(x []float64) float64 { return f(x[0], x[1]) }}
}

// A draw has its mean for a value. The functions with no value have their own rules.
var builtIns = map[string]builtIn{
	"sin": unary(math.Sin, ""), "cos": unary(math.Cos, ""), "tan": unary(math.Tan, ""),
	"asin": unary(math.Asin, ""), "acos": unary(math.Acos, ""), "atan": unary(math.Atan, ""),
	"sinh": unary(math.Sinh, ""), "cosh": unary(math.Cosh, ""), "tanh": unary(math.Tanh, ""),
	"exp": unary(math.Exp, ""), "ln": unary(math.Log, "log"), "log": unary(math.Log, ""), "log10": unary(math.Log10, ""),
	"sqrt": unary(math.Sqrt, ""), "abs": unary(math.Abs, ""), "flr": unary(math.Floor, "floor"),
	"erf": unary(math.Erf, ""), "erfc": unary(math.Erfc, ""),
	"heav":  unary(func(x float64) float64 { return truth(x >= 0) }, ""),
	"sign":  unary(func(x float64) float64 { return truth(x > 0) - truth(x < 0) }, ""),
	"ran":   unary(func(x float64) float64 { return x / 2 }, "uniform"),
	"atan2": binary(math.Atan2), "max": binary(math.Max), "min": binary(math.Min),
	"mod":    binary(func(a, b float64) float64 { return math.Mod(math.Mod(a, b)+b, b) }),
	"normal": binary(func(mean, _ float64) float64 { return mean }),
	"if":     {operands: 3}, "sum": {operands: 3}, "shift": {operands: 2}, "delay": {operands: 2},
}

var (
	// lacking has XPPAUT's functions that are not translated.
	lacking    = []string{"besselj", "bessely", "besseli", "lgamma", "poisson", "del_shft", "ishift", "hom_bcs", "set"}
	otherNames = regexp.MustCompile(`^(t|pi|not|then|else|of|arg[1-9]|mouse_v?[xy])$`)
)

func isXPPAUTs(name string) bool {
	_, isFunction := builtIns[name]
	return isFunction || slices.Contains(lacking, name) || otherNames.MatchString(name)
}

// A binder copies a formula with its names looked up, and its sums and shifts written out.
type binder struct {
	*model
	at        diag.Pos
	arguments []string
	index     *node // i', inside a sum
	probing   *prober
}

func (m *model) bind() error {
	if err := m.options.vet(); err != nil {
		return err
	}
	b := binder{model: m, probing: newProber()}
	// The bounds of a sum may read derived parameters, and those may call functions.
	for _, kinds := range [][]kind{{derived}, {function}, {variable, formula, auxiliary}} {
		for _, s := range m.symbols {
			if !slices.Contains(kinds, s.kind) {
				continue
			}
			b.at = s.pos
			b.arguments = s.arguments
			if err := b.rebind(&s.body); err != nil {
				return err
			}
			s.bound = true
		}
	}
	b.arguments = nil
	for _, f := range m.flags {
		if err := b.flag(f); err != nil {
			return err
		}
	}
	if err := b.starts(); err != nil {
		return err
	}
	return m.chooseColumns()
}

func (b binder) rebind(n **node) (err error) {
	*n, err = b.node(*n)
	return err
}

func (b binder) flag(f *flag) error {
	b.at = f.pos
	for k := range f.assignments {
		a := &f.assignments[k]
		a.target = b.find(a.name)
		if a.target == nil || a.target.kind != variable && a.target.kind != parameter {
			return refuse(f.pos, "the flag sets %s, which is no variable or parameter", a.name)
		}
		a.target.assigned = true
		a.target.read = true
		if err := b.rebind(&a.value); err != nil {
			return err
		}
	}
	return b.rebind(&f.condition)
}

// starts gives each variable its initial value: the last that is written, but an array's formula before all others.
func (b binder) starts() error {
	for _, s := range b.symbols {
		s.initial = number(s.value)
		s.history = number(0)
	}
	for _, ofArray := range []bool{false, true} {
		for _, a := range b.initials {
			if a.ofArray != ofArray {
				continue
			}
			if err := b.start(a); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b binder) start(a assignment) (err error) {
	b.at = a.pos
	s := b.find(a.name)
	if s == nil || s.kind != variable {
		return refuse(a.pos, "%s has an initial value, but is no variable", a.name)
	}
	s.remark = a.remark
	if s.initial, err = b.node(a.value); err != nil || a.history == nil || !s.delayed {
		return err
	}
	s.history, err = b.node(a.history)
	return err
}

// chooseColumns lists the columns after t.
func (m *model) chooseColumns() error {
	all := append(m.all(variable), m.all(auxiliary)...)
	if len(m.all(variable)) == 0 {
		return refuse(m.pos, "the file has no differential equation or map")
	}
	for _, wanted := range m.only {
		k := slices.IndexFunc(all, func(s *symbol) bool { return strings.EqualFold(s.name, wanted.name) })
		if k >= 0 {
			m.columns = append(m.columns, all[k])
		} else if !strings.EqualFold(wanted.name, "t") {
			return refuse(wanted.pos, "%s is no variable or aux, so it cannot be a column", wanted.name)
		}
	}
	if len(m.columns) == 0 {
		m.columns = all
	}
	return nil
}

func (b binder) node(n *node) (*node, error) {
	b.nodes++
	if b.nodes > mostNodes {
		return nil, refuse(b.at, "arrays and sums expand to more than %d terms", mostNodes).Hint("write a large array as a population")
	}
	switch {
	case n.form == named:
		return b.name(n.text)
	case n.calls("sum") && len(n.operands) == 3:
		return b.sum(n)
	}
	bound := &node{form: n.form, text: n.text, value: n.value, operands: slices.Clone(n.operands)}
	for k := range bound.operands {
		if err := b.rebind(&bound.operands[k]); err != nil {
			return nil, err
		}
	}
	if n.form == called {
		return b.call(bound)
	}
	return bound, nil
}

func (b binder) name(text string) (*node, error) {
	key := strings.ToLower(text)
	if k := slices.IndexFunc(b.arguments, func(a string) bool { return strings.EqualFold(a, key) }); k >= 0 {
		return &node{form: argument, text: b.arguments[k], value: float64(k)}, nil
	}
	switch {
	case key == "t":
		return &node{form: clock}, nil
	case key == "pi":
		return &node{form: literal, text: key, value: math.Pi}, nil
	case key == "i'" && b.index != nil:
		return b.index, nil
	}
	s, err := b.lookUp(text)
	if err != nil {
		return nil, err
	}
	if s.kind == function {
		return nil, refuse(b.at, "the function %s lacks its arguments", text)
	}
	return &node{form: named, symbol: s}, nil
}

func (b binder) lookUp(name string) (*symbol, error) {
	s := b.find(name)
	switch {
	case slices.Contains(lacking, name):
		return nil, refuse(b.at, "the function %s", name)
	case s == nil && slices.ContainsFunc(b.all(auxiliary), func(aux *symbol) bool { return strings.EqualFold(aux.name, name) }):
		return nil, refuse(b.at, "%s is an aux, which no formula can read", name)
	case s == nil:
		return nil, refuse(b.at, "%s is not declared", name).Suggest(name, slices.Collect(maps.Keys(b.names)))
	case len(name) > longestName:
		return nil, refuse(b.at, "XPPAUT cannot read %s, which has more than %d characters", name, longestName)
	}
	s.read = true
	return s, nil
}

func (b binder) call(n *node) (_ *node, err error) {
	f, isBuiltIn := builtIns[n.text]
	if !isBuiltIn {
		if n.symbol, err = b.lookUp(n.text); err != nil {
			return nil, err
		}
		f.operands = len(n.symbol.arguments)
	}
	if len(n.operands) != f.operands {
		return nil, refuse(b.at, "%s takes %d arguments, and has %d", n.text, f.operands, len(n.operands))
	}
	switch {
	case n.calls("shift"):
		return b.shift(n)
	case n.calls("delay") && !n.operands[0].is(variable):
		return nil, refuse(b.at, "a delay of anything but a variable")
	case n.calls("delay") && b.options.value("delay") <= 0:
		n.operands[0].symbol.comments = []string{"Without the option delay, XPPAUT reads a delayed " + n.operands[0].symbol.name + " as the present one."}
		return n.operands[0], nil
	case n.calls("delay"):
		n.operands[0].symbol.delayed = true
	}
	return n, nil
}

// count returns the whole number that a formula of numbers and parameters stands for. Those parameters are then fixed.
func (b binder) count(n *node, what string) (int, error) {
	varies := reaching(func(n *node) bool {
		if n.is(parameter) {
			n.symbol.counts = true
		}
		return changes(n) || n.is(formula) || n.is(function) || n.form == argument || n.is(derived) && !n.symbol.bound
	})
	if varies.from(n) != nil {
		return 0, refuse(b.at, "%s that reads more than numbers and parameters", what)
	}
	value := b.probing.value(n, nil)
	if value != math.Trunc(value) || math.Abs(value) > mostNodes {
		return 0, refuse(b.at, "%s of %g, which is no small whole number", what, value)
	}
	return int(value), nil
}

func (b binder) sum(n *node) (*node, error) {
	var bounds [2]int
	for k := range bounds {
		bound, err := b.node(n.operands[k])
		if err != nil {
			return nil, err
		}
		if bounds[k], err = b.count(bound, "a sum's bound"); err != nil {
			return nil, err
		}
	}
	if bounds[1] < bounds[0] || bounds[1]-bounds[0] > mostDepth || b.index != nil {
		return nil, refuse(b.at, "a sum that is empty, stands in another, or has more than %d terms", mostDepth)
	}
	var total *node
	for i := bounds[0]; i <= bounds[1]; i++ {
		b.index = number(float64(i))
		term, err := b.node(n.operands[2])
		if err != nil {
			return nil, err
		}
		if total != nil {
			term = apply("+", total, term)
		}
		total = term
	}
	return total, nil
}

// shift finds the name that is declared some places after another. XPPAUT keeps variables
// in one list, formulas in a second, and all that is constant in a step in a third.
func (b binder) shift(n *node) (*node, error) {
	first := n.operands[0]
	by, err := b.count(n.operands[1], "a shift")
	if err != nil {
		return nil, err
	}
	if first.form != named || first.is(derived) {
		return nil, refuse(b.at, "a shift from anything but a variable, a formula or a parameter")
	}
	list := func(s *symbol) kind { return max(s.kind, wiener) } // the kinds up to wiener share one
	s := first.symbol
	step := max(min(by, 1), -1)
	for k := s.order + step; by != 0; k += step {
		if k < 0 || k == len(b.symbols) || list(b.symbols[k]) == list(s) && b.symbols[k].kind != s.kind {
			return nil, refuse(b.at, "a shift from %s that leaves the names of its kind", first.symbol.name)
		}
		if b.symbols[k].kind == s.kind {
			s = b.symbols[k]
			by -= step
		}
	}
	if !isName.MatchString(s.name) {
		return nil, refuse(b.at, "a shift from %s to %q", first.symbol.name, s.name)
	}
	s.read = true
	return &node{form: named, symbol: s}, nil
}
