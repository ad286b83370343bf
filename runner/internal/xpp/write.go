package xpp

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A writer lays a model out as an experiment.
type writer struct {
	*printer
	m                                               *model
	parameters, constants, state, equations, events page
	fixedSteps                                      bool // where flags would call for adaptive ones
	noise                                           []string
	columns                                         map[string]string // by XPPAUT's name, in lower case
}

func write(m *model, unit timeUnit, fixedSteps bool) *Translation {
	w := &writer{printer: newPrinter(m, unit), m: m, fixedSteps: fixedSteps, columns: map[string]string{"t": "t"}}
	w.white = m.noiseIsWhite()
	w.timeText = func() *node { return verbatim(w.helper("time")) }
	varies := reaching(changes)
	for _, s := range m.symbols {
		if w.names[s] != "" {
			w.declare(s, s.kind == derived && varies.from(s.body) != nil)
		}
	}
	w.holdNoise()
	for k, f := range m.flags {
		w.flag(f, "flag"+strconv.Itoa(k+1))
	}
	record := w.record()
	if m.options.method() == "d" {
		w.iterate()
	}
	w.defineHelpers()

	var all page
	all.comment(m.pos, m.heading...)
	all.add(m.pos, "title: %s", strconv.Quote(harmless(strings.TrimSuffix(filepath.Base(m.pos.File.Name), ".ode"))))
	all.add(m.pos, "description: Imported from XPPAUT, with %s for its unit of time.", unit.times(1))
	all.nest(m.pos, "model:", w.model())
	all.add(m.options.settings["total"].pos, "duration: %s", unit.times(m.options.steps()*m.options.step()))
	afterDuration := len(all.lines)
	if seed := m.options.settings["seed"]; seed.value >= 1 && seed.value < 1<<31 {
		all.add(seed.pos, "seed: %d", int(seed.value))
	}
	all.nest(m.pos, "record:", record)
	all.nest(m.pos, "figure:", w.figure())
	all.comment(m.pos, m.pending...)
	for k, pos := range all.sources {
		all.sources[k] = cmp.Or(pos, m.pos)
	}
	work := m.options.steps() * w.substeps() * float64(m.nodes)
	bounded := slices.Insert(slices.Clone(all.lines), afterDuration, w.until())
	return &Translation{
		Candidate: Candidate{strings.Join(all.lines, "\n") + "\n", work},
		Fallbacks: []Candidate{{strings.Join(bounded, "\n") + "\n", work}},
		sources:   all.sources,
	}
}

func (w *writer) until() string {
	var tests []string
	for _, s := range w.m.all(variable) {
		tests = append(tests, fmt.Sprintf("abs(%s) > %s", w.names[s], digits(w.m.options.value("bound"))))
	}
	return "until: " + strings.Join(tests, " or ") + " # XPPAUT's bound; beyond it the model diverges"
}

func (w *writer) model() page {
	var p page
	pos := w.m.pos
	p.nest(pos, "parameters:", w.parameters)
	p.nest(pos, "constants:", w.constants)
	p.nest(pos, "state:", w.state)
	if len(w.noise) > 0 {
		p.add(pos, "noise: [%s]", strings.Join(w.noise, ", "))
	}
	p.nest(pos, "equations: |", w.equations)
	p.nest(pos, "events:", w.events)
	w.method(&p)
	return p
}

// declare writes a symbol where it belongs. A derived parameter varies if a flag sets what it reads.
func (w *writer) declare(s *symbol, varies bool) {
	name := w.names[s]
	switch {
	case s.kind == wiener && w.white:
		w.noise = append(w.noise, name)
	case s.kind == wiener:
		w.state.entry(s, "%s: %s", name, w.heldNoise())
	case s.kind == parameter && s.assigned:
		w.state.entry(s, "%s: %s", name, w.start(s))
		w.state.remark("a parameter that a flag sets")
	case s.kind == parameter && s.counts:
		w.parameters.entry(s, "%s: {value: %s, min: %[2]s, max: %[2]s}", name, digits(s.value))
		w.parameters.remark("fixed, since a sum or a shift was written out with it")
	case s.kind == parameter:
		w.parameters.entry(s, "%s: %s", name, digits(s.value))
		w.parameters.remark(s.remark)
	case s.kind == constant:
		w.constants.entry(s, "%s: %s", name, digits(s.value))
		w.constants.remark(s.remark)
	case s.kind == derived && !varies:
		w.constants.entry(s, "%s: %s", name, w.text(s.body))
	case s.kind == function:
		arguments := make([]string, len(s.arguments))
		for k, each := range s.arguments {
			arguments[k] = w.argument(each)
		}
		w.equations.entry(s, "%s(%s) = %s", name, strings.Join(arguments, ", "), w.text(s.body))
	case s.kind == variable:
		w.state.add(s.pos, "%s: %s", name, w.start(s))
		w.state.remark(s.remark)
		if w.m.options.method() != "d" {
			w.equations.entry(s, "%s*d%s/dt = %s", w.unit.times(1), name, w.text(s.body))
		}
	default:
		w.equations.entry(s, "%s = %s", name, w.text(s.body))
	}
}

// start writes an initial value, with the past if a delay reads that.
func (w *writer) start(s *symbol) string {
	defer func(usual func() *node) { w.timeText = usual }(w.timeText)
	w.timeText = func() *node { return number(0) }
	initial := w.text(s.initial)
	w.timeText = func() *node { return apply("/", verbatim("t"), verbatim(w.unit.times(1))) }
	if s.delayed && w.text(s.history) != initial {
		return fmt.Sprintf("if(t < %s, %s, %s)", w.unit.times(0), w.text(s.history), initial)
	}
	return initial
}

func (w *writer) heldNoise() string {
	return "normal(0, 1)/sqrt(" + digits(w.m.options.step()) + ")"
}

// holdNoise draws the noise anew after each of XPPAUT's steps, where it is not white.
func (w *writer) holdNoise() {
	var lines page
	for _, s := range w.m.noises() {
		lines.add(s.pos, "%s = %s", w.names[s], w.heldNoise())
	}
	if len(lines.lines) > 0 && !w.white && w.m.options.method() != "d" {
		w.events.comment(w.m.pos, "XPPAUT holds its noise through each step.")
		w.event("renew", "every: "+w.unit.times(w.m.options.step()), lines)
	}
}

func (w *writer) event(name, trigger string, lines page) {
	var p page
	pos := lines.sources[0]
	p.add(pos, "%s", trigger)
	if len(lines.lines) == 1 {
		p.add(pos, "do: %s", lines.lines[0])
	} else {
		p.nest(pos, "do: |", lines)
	}
	w.events.nest(pos, w.fresh(name)+":", p)
}

// beyond returns the condition that a formula has some sign.
func beyond(n *node, direction int) *node {
	op := map[int]string{1: ">", -1: "<"}[direction]
	if n.form == operator && n.text == "-" && len(n.operands) == 2 {
		return apply(op, n.operands...)
	}
	return apply(op, n, number(0))
}

func (w *writer) flag(f *flag, name string) {
	var lines page
	for _, a := range f.assignments {
		lines.add(f.pos, "%s = %s", w.names[a.target], w.text(a.value))
	}
	w.events.comment(f.pos, f.comments...)
	fires := "when: " + w.text(beyond(f.condition, f.direction))
	if !f.remembers {
		w.event(name, fires, lines)
		return
	}
	ready := w.fresh(name + "_ready")
	w.state.add(f.pos, "%s: %g", ready, truth(f.ready))
	w.state.remark("a flag fires only after it has been on the other side of 0")
	lines.add(f.pos, "%s = 0", ready)
	w.event(name, fires+" and "+ready+" == 1", lines)
	var arm page
	arm.add(f.pos, "%s = 1", ready)
	w.event(name+"_arm", "when: "+w.text(beyond(f.condition, -f.direction))+" and "+ready+" == 0", arm)
}

// iterate writes a map as an event. A new value waits while later lines read the old one.
func (w *writer) iterate() {
	var lines, last page
	variables := w.m.all(variable)
	lastReader := map[*symbol]*symbol{}
	var reader *symbol
	note := reaching(func(n *node) bool {
		if lastReader[n.symbol] == nil {
			lastReader[n.symbol] = reader
		}
		return false
	})
	for _, reader = range slices.Backward(variables) {
		note.from(reader.body)
	}
	for _, s := range variables {
		name := w.names[s]
		if r := lastReader[s]; r != nil && r.order > s.order {
			next := w.fresh(name + "_next")
			w.state.add(s.pos, "%s: 0", next)
			last.add(s.pos, "%s = %s", name, next)
			name = next
		}
		w.events.comment(s.pos, s.comments...)
		lines.add(s.pos, "%s = %s", name, w.text(s.body))
	}
	for _, s := range w.m.noises() {
		last.add(s.pos, "%s = %s", w.names[s], w.heldNoise())
	}
	if time := w.helpers["time"]; time != "" {
		w.state.add(w.m.pos, "%s: 0", time)
		last.add(w.m.pos, "%s += 1", time)
	}
	for k, text := range last.lines {
		lines.add(last.sources[k], "%s", text)
	}
	w.event("iterate", "every: "+w.unit.times(1), lines)
}

func (w *writer) defineHelpers() {
	pos := w.m.pos
	if time := w.helpers["time"]; time != "" && w.m.options.method() != "d" {
		w.equations.add(pos, "%s = t/%s", time, w.unit.times(1))
	}
	if heav := w.helpers["heav"]; heav != "" {
		w.equations.add(pos, "%s(x) = if(x < 0, 0, 1)", heav)
	}
	if nonzero := w.helpers["nonzero"]; nonzero != "" {
		w.equations.add(pos, "%s(x) = if(x == 0, %s, x)", nonzero, digits(leastDivisor))
		w.equations.remark("as XPPAUT divides")
	}
}

func (w *writer) isDelayed() bool {
	return slices.ContainsFunc(w.m.symbols, func(s *symbol) bool { return s.delayed })
}

// substeps is how many steps stand for one of XPPAUT's.
func (w *writer) substeps() float64 {
	if len(w.m.noises()) == 0 && (w.fixedSteps || w.isDelayed()) {
		return 100
	}
	return 1
}

// method follows XPPAUT step by step where it can, and else solves the equations more exactly.
func (w *writer) method(p *page) {
	o := &w.m.options
	pos := o.settings["meth"].pos
	method, shared := map[string]string{"r": "rk4", "e": "euler", "d": "euler"}[o.method()]
	hasFlags := len(w.m.flags) > 0
	why := ""
	switch {
	case len(w.m.noises()) > 0:
		method = cmp.Or(method, "rk4")
	case w.isDelayed():
		method = "rk4"
		why = "XPPAUT's delays are of first order, so a hundredth of its step is taken for the exact solution"
	case w.fixedSteps:
		method = "rk4"
		why = "adaptive fails here, so a hundredth of XPPAUT's step is taken for the moments of the flags"
	case !shared:
		method = "adaptive"
		why = "in place of XPPAUT's " + o.settings["meth"].text
	case hasFlags:
		method = "adaptive"
		why = "it finds the moment of each flag"
	}
	p.add(pos, "method: %s", method)
	p.remark(why)
	if method == "adaptive" {
		p.add(pos, "tolerance: 1e-9")
	}
	p.add(o.settings["dt"].pos, "dt: %s", w.unit.times(o.step()/w.substeps()))
}

func (w *writer) record() page {
	var values, trace, record page
	var names []string
	plain := true
	for _, s := range w.m.columns {
		value := w.names[s]
		if s.kind == auxiliary {
			value = w.text(s.body)
		}
		name := w.column(s, value, names)
		names = append(names, name)
		plain = plain && name == value && s.kind == variable
		if s.kind == auxiliary {
			values.comment(s.pos, s.comments...)
		}
		values.add(s.pos, "%s: %s", name, value)
	}
	o := &w.m.options
	trace.add(o.settings["nout"].pos, "every: %s", w.unit.times(o.stride()*o.step()))
	if o.firstRow() > 0 {
		trace.add(o.settings["trans"].pos, "start: %s", w.unit.times(o.firstRow()*o.step()))
	}
	if plain {
		trace.add(w.m.pos, "values: [%s]", strings.Join(names, ", "))
	} else {
		trace.nest(w.m.pos, "values:", values)
	}
	record.nest(w.m.pos, "trace:", trace)
	return record
}

// column names a column. It has a name of the model only if it has its value, since later columns would read it.
func (w *writer) column(s *symbol, value string, earlier []string) string {
	key := strings.ToLower(s.name)
	name := value
	if isOwn := s.kind == variable || strings.EqualFold(s.name, value); !isOwn || slices.Contains(earlier, name) {
		name = w.fresh(s.name)
	}
	w.columns[key] = cmp.Or(w.columns[key], name)
	return name
}

// figure draws what XPPAUT's window shows: the first variable against time, unless xp and yp say otherwise.
func (w *writer) figure() page {
	var panels, figure page
	o := &w.m.options
	x := cmp.Or(w.columns[o.settings["xp"].text], "t")
	y := cmp.Or(w.columns[o.settings["yp"].text], w.columns[strings.ToLower(w.m.columns[0].name)])
	dots := ""
	if o.method() == "d" {
		dots = ", kind: scatter"
	}
	panels.add(w.m.pos, "- {from: trace, x: %s, y: %s%s}", x, y, dots)
	figure.nest(w.m.pos, "panels:", panels)
	return figure
}
