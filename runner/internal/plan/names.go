package plan

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

type state uint8

const (
	unchecked state = iota
	checking
	checked
	failed
)

type role uint8

const (
	parameter role = iota
	draw
	swept
	trialNumber
)

// A name is a number that is fixed for a trial.
type name struct {
	spec.Parameter
	role    role
	ofModel bool // the model declares it
	given   bool // the experiment gives it a value
	hidden  bool // the model is not told of it
	lazy    bool // it is checked only if something reads it
	axis    *axis
	column  int // of the axis

	state state
	node  *expr.Node // nil for an axis and for the trial's number
	unit  unit.Unit
	kind  table.Kind
	level level
	read  bool // by another of the runner's expressions
}

// A level says how often a value changes.
type level uint8

const (
	perRun level = iota
	perPoint
	perTrial
)

// names resolves parameters in the order in which they need one another.
type names struct {
	all    []*name
	slots  map[string]int
	order  []int // of the checked slots, each after those that it reads
	path   []string
	tables sim.Tables
	inputs sim.Inputs // what the checked expressions read from them
	// functions are those that the model's top level defines.
	functions map[string]*expr.Definition
	// defaults holds the model's own parameters, whose dimensions the experiment must keep.
	defaults *names
	errs     diag.List
}

func (ns *names) find(text string) *name {
	if slot, ok := ns.slots[text]; ok {
		return ns.all[slot]
	}
	return nil
}

func (ns *names) add(n *name) {
	if ns.slots == nil {
		ns.slots = map[string]int{}
	}
	ns.slots[n.Name.Text] = len(ns.all)
	ns.all = append(ns.all, n)
}

func (ns *names) list() (all []string) {
	for _, n := range ns.all {
		all = append(all, n.Name.Text)
	}
	return all
}

// scope reads names that change no more often than most. what names the reader, for messages.
func (ns *names) scope(most level, what string) *expr.Scope {
	sc := &expr.Scope{Names: ns.list, Draws: most == perTrial, Functions: []string{"interp"}}
	sc.Lookup = func(text string, pos diag.Pos) (*expr.Node, error) {
		n := ns.find(text)
		if n == nil {
			return nil, nil
		}
		if err := ns.resolve(n, pos); err != nil {
			return nil, err
		}
		n.read = true
		if n.level > most {
			return nil, diag.Errorf(pos, "%s cannot depend on %s, which differs between %s", what, text, [...]string{perPoint: "points", perTrial: "trials"}[n.level])
		}
		read := &expr.Node{Op: expr.Var, Slot: ns.slots[text], Name: text, Unit: n.unit, Kind: n.kind, Declared: n.Value.Pos}
		return read.Naming(n.node), nil
	}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) {
		if d := ns.functions[s.Name]; d != nil && s.Form == expr.Call {
			return sc.Expand(s, d, func(arguments map[string]*expr.Node) *expr.Scope { return ns.scope(most, what).With(arguments) })
		}
		if ns.tables == nil {
			return nil, nil
		}
		n, inputs, err := ns.tables.Read(s, sc)
		ns.inputs.Add(inputs)
		return n, err
	}
	return sc
}

// reads calls visit with the slot of each name in an expression.
func reads(n *expr.Node, visit func(slot int)) {
	n.Walk(func(m *expr.Node) {
		if m.Op == expr.Var {
			visit(m.Slot)
		}
	})
}

func (ns *names) levelOf(n *expr.Node) level {
	most := perRun
	if n.Has(expr.Draw) {
		return perTrial
	}
	reads(n, func(slot int) { most = max(most, ns.all[slot].level) })
	return most
}

// resolve checks a name that is read at pos. Its own mistakes go to ns.errs.
func (ns *names) resolve(n *name, pos diag.Pos) error {
	const maxDepth = 1000 // of parameters that each need the next, which is checked by recursion
	switch {
	case n.state == checked:
		return nil
	case n.state == failed:
		return diag.ErrReported
	case n.state == checking:
		cycle := ns.path[slices.Index(ns.path, n.Name.Text):]
		return diag.Errorf(pos, "%s depends on itself", n.Name.Text).Note("%s needs %s", strings.Join(cycle, " needs "), n.Name.Text)
	case len(ns.path) > maxDepth:
		return diag.Errorf(pos, "more than %d parameters depend on one another in a chain", maxDepth)
	}
	n.state = checking
	ns.path = append(ns.path, n.Name.Text)
	err := ns.check(n)
	ns.path = ns.path[:len(ns.path)-1]
	if ns.errs.Add(err) {
		n.state = failed
		return diag.ErrReported
	}
	n.state = checked
	ns.order = append(ns.order, ns.slots[n.Name.Text])
	return nil
}

func (ns *names) check(n *name) error {
	value := &expr.Node{Pos: n.Name.Pos}
	switch n.role {
	case trialNumber:
		n.kind = table.Int
		n.level = perTrial
		return nil
	case swept:
		if err := n.axis.check(ns.scope(perRun, "an axis")); err != nil {
			return err
		}
		field := n.axis.fields[n.column]
		value.Unit = field.Unit
		value.Kind = field.Kind
		value.AnyUnit = n.axis.zeros()
		n.level = perPoint
	default:
		var err error
		if value, err = ns.scope(perTrial, "").Check(n.Value); err != nil {
			return err
		}
		n.node = value
		n.level = ns.levelOf(value)
		if n.role == draw {
			n.level = perTrial
		}
	}
	n.unit = value.Unit
	n.kind = value.Kind
	want, known := ns.expected(n)
	if !known {
		return nil
	}
	n.unit = want
	if n.role == swept && value.AnyUnit {
		n.axis.fields[n.column].Unit = want
	}
	return value.Fits(want, n.Name.Text)
}

// expected returns the unit that a name's value must fit, if anything says.
func (ns *names) expected(n *name) (unit.Unit, bool) {
	switch n.Name.Text {
	case "dt":
		return unit.Second, true
	case "trials", "seed", "network_seed":
		return unit.None, true
	}
	if !n.ofModel || !n.given {
		return unit.None, false
	}
	declared := ns.defaults.find(n.Name.Text)
	if ns.defaults.resolve(declared, declared.Name.Pos) != nil || declared.node.AnyUnit || declared.kind == table.Text {
		return unit.None, false
	}
	return declared.unit, true
}
