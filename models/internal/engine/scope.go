package engine

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/sym"
)

// A mode says which names an expression may read. Each includes those before it.
type mode uint8

const (
	settled mode = iota // values, as they are before any timed perturbation, dt and sizes
	frozen              // constants, i and N; and values follow the timed perturbations
	initial             // the initial values of state variables; and values do not
	dynamic             // everything, and t
)

// A side is an end of a synapse.
type side uint8

const (
	pre side = 1 << iota
	post
	synapse // neither end alone
)

// A role marks a name that no node stands for.
type role uint8

const (
	plain role = iota
	pulseIndex
	distance
	weight
	tableColumn
)

// A ref is what a slot of a checked expression stands for.
type ref struct {
	node   *sym.Node
	side   side
	role   role
	column int // of a connection table
}

// A place is where an expression stands.
type place struct {
	*group
	mode   mode
	seed   string // which seed draws follow; they are not allowed without one
	stream uint64
	locals map[string]*expr.Node // names that hide all others
	link   *link                 // gives meaning to pre and post
	record *record               // gives meaning to rate and spikes
}

func (gr *group) at(m mode) place { return place{group: gr, mode: m} }

// drawing allows draws, from a stream that has a path of names.
func (p place) drawing(seed string, path ...string) place {
	p.seed, p.stream = seed, rng.Named(0, path...)
	return p
}

func (d *design) reference(r ref, name string, u unit.Unit) *expr.Node {
	d.refs = append(d.refs, r)
	return &expr.Node{Op: expr.Var, Slot: len(d.refs) - 1, Name: name, Unit: u}
}

func (d *design) findValue(name string) *value {
	if k := slices.IndexFunc(d.values, func(v *value) bool { return v.Name == name }); k >= 0 {
		return d.values[k]
	}
	return nil
}

func (p place) scope() *expr.Scope {
	sc := &expr.Scope{Lookup: p.lookup, Names: p.names, Draws: p.seed != "", Functions: append([]string{"interp", "rate"}, aggregates...)}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) { return p.special(s, sc) }
	return sc
}

func (p place) names() []string {
	all := slices.Concat(names(p.vars), names(p.top().vars))
	for _, v := range p.values {
		all = append(all, v.Name)
	}
	for name := range p.locals {
		all = append(all, name)
	}
	return all
}

func (p place) lookup(name string, pos diag.Pos) (*expr.Node, error) {
	if n := p.locals[name]; n != nil {
		return n, nil
	}
	if p.pop != nil {
		end := side(0)
		if p.link != nil {
			end = post
		}
		if n, err := p.inGroup(p.group, name, pos, end); n != nil || err != nil {
			return n, err
		}
	}
	if n, err := p.inGroup(p.top(), name, pos, 0); n != nil || err != nil {
		return n, err
	}
	if v := p.findValue(name); v != nil {
		return p.readValue(v), nil
	}
	switch {
	case name == "dt":
		return p.reference(ref{node: p.dt}, name, unit.Second), nil
	case name == "t" && p.mode == dynamic:
		return p.reference(ref{node: p.t}, name, unit.Second), nil
	case name == "t":
		return nil, diag.Errorf(pos, "this is evaluated once, so it cannot read t").Hint("a stimulus of kind expression may")
	case p.record == nil:
		return nil, nil
	}
	gr, err := p.owner(spec.Name{Text: name, Pos: pos})
	if gr != nil {
		return p.member(gr, name, pos)
	}
	return p.record.earlier[name], err
}

func (p place) readValue(v *value) *expr.Node {
	node := v.leaf
	if v.read = true; p.mode == frozen || p.mode == dynamic {
		node, v.readLive = v.live, true
	}
	n := p.reference(ref{node: node}, v.Name, v.Unit)
	n.Kind, n.Declared = v.Kind, v.Pos
	return n
}

// inGroup reads a name of one group, or returns nil.
func (p place) inGroup(gr *group, name string, pos diag.Pos, end side) (*expr.Node, error) {
	v := gr.find(name)
	switch {
	case gr.pop != nil && name == "N":
		return p.reference(ref{node: gr.size}, name, unit.None), nil
	case gr.pop != nil && name == "i" && p.mode > settled:
		n := p.reference(ref{node: gr.index, side: end}, name, unit.None)
		n.Kind = table.Int
		return n, nil
	case gr.pop != nil && name == "spikes" && p.record != nil:
		counts, err := p.record.countsOf(gr, pos)
		n := p.reference(ref{node: counts}, name, unit.None)
		n.Kind = table.Int
		return n, err
	case v == nil:
		return nil, nil
	}
	if p.mode == settled || p.mode == frozen && v.kind != constant || p.mode == initial && v.kind != constant && v.kind != state {
		if u, isUnit := unit.Lookup(name); isUnit && p.mode == settled { // a duration of 2*s means seconds
			return &expr.Node{Op: expr.Const, Value: u.ToSI(1), Unit: u}, nil
		}
		return nil, diag.Errorf(pos, "%s is %s, which has no value yet when this is evaluated", name, v.kind).Hint("use parameters here")
	}
	if err := v.resolve(pos); err != nil {
		return nil, err
	}
	node := v.node
	if p.mode == initial && v.kind == state {
		node = v.initial
	}
	n := p.reference(ref{node: node, side: end}, name, v.unit)
	n.Kind, n.Declared = v.valueKind, v.Pos
	if v.slack != nil {
		n.KnownSlack = p.reference(ref{node: v.slack, side: end}, name, v.unit)
	}
	return n, nil
}

// member reads E.x, which has a value for each unit even if they are all equal.
func (p place) member(gr *group, name string, pos diag.Pos) (*expr.Node, error) {
	n, err := p.end(gr, name, pos, 0)
	if err == nil && n.Op == expr.Var && name != "N" {
		p.refs[n.Slot].node = p.g.Lift(p.refs[n.Slot].node, gr.domain)
	}
	return n, err
}

func (p place) end(gr *group, name string, pos diag.Pos, end side) (*expr.Node, error) {
	n, err := p.inGroup(gr, name, pos, end)
	switch {
	case n != nil || err != nil:
		return n, err
	case name == "spikes":
		return nil, diag.Errorf(pos, "spike counts can be recorded, but a model cannot read them").Hint("give the population a variable that its reset increases")
	}
	return nil, diag.Errorf(pos, "%s has no variable %s", gr, name).Suggest(name, names(gr.vars))
}

func (p place) special(s *expr.Syntax, sc *expr.Scope) (*expr.Node, error) {
	switch {
	case s.Form == expr.Member && p.link != nil && s.Owner == "post":
		return p.end(p.link.to, s.Name, s.Pos, post)
	case s.Form == expr.Member && p.link != nil && s.Owner == "pre" && p.link.from != nil:
		return p.end(p.link.from, s.Name, s.Pos, pre)
	case s.Form == expr.Member && p.findPopulation(s.Owner) != nil:
		return p.member(p.findPopulation(s.Owner), s.Name, s.Pos)
	case s.Form == expr.Member && p.link != nil && s.Owner == p.link.Connect.Table.Text && p.locals[s.Name] != nil:
		return p.locals[s.Name], nil
	case s.Form == expr.Call && s.Name == "rate":
		return p.rate(s)
	case s.Form == expr.Call && len(s.Args) == 1 && slices.Contains(aggregates, s.Name) && !p.readsTable(s):
		return p.aggregate(s)
	case p.Tables == nil:
		return nil, nil
	}
	return p.Tables.Read(s, sc)
}

// compile checks an expression and returns it both ways.
func (p place) compile(src spec.Expr) (*sym.Node, *expr.Node, error) {
	checked, err := p.scope().Check(src)
	if err != nil {
		return nil, nil, err
	}
	node := p.lower(checked, nil)
	if node.Domain == sym.Trial || node.Domain == p.domain || p.record != nil && node.Domain > 0 {
		return node, checked, nil
	}
	if p.record != nil {
		return nil, nil, diag.Errorf(src.Pos, "this mixes the units of two populations").Hint("take a mean or a sum of one of them")
	}
	return nil, nil, diag.Errorf(src.Pos, "this has a value for each unit of another population, where one value is needed").
		Hint("take mean(...) or sum(...) of it, or couple the two with a projection")
}

func (p place) compileAs(src spec.Expr, want unit.Unit, what string) (*sym.Node, error) {
	node, checked, err := p.compile(src)
	if err != nil {
		return nil, err
	}
	return node, checked.Fits(want, what)
}

// lower turns a checked expression into a node. read replaces what a slot stands for, if not nil.
func (p place) lower(n *expr.Node, read func(ref) *sym.Node) *sym.Node {
	if read == nil {
		read = func(r ref) *sym.Node { return r.node }
	}
	p.calls = p.calls || n.Has(expr.Func)
	return p.g.Lower(n, sym.Source{Var: func(slot int) *sym.Node { return read(p.refs[slot]) }, Seed: p.seed, Stream: p.stream, Domain: p.domain})
}

// refsOf lists what a checked expression reads.
func (d *design) refsOf(n *expr.Node) []ref {
	var refs []ref
	n.Walk(func(m *expr.Node) {
		if m.Op == expr.Var {
			refs = append(refs, d.refs[m.Slot])
		}
	})
	return refs
}

// pin prepares an expression that Go evaluates before a trial starts. If
// shared, all the trials of a batch must agree on it.
func (d *design) pin(n *expr.Node, what string, shared bool) error {
	for _, r := range d.refsOf(n) {
		if r.node == nil {
			continue
		}
		if r.node.Level > sym.Fixed {
			return d.refuseTimed(r.node, what+", which is settled before a trial starts")
		}
		d.plan.Need(r.node)
		for _, v := range d.values {
			if !shared || !r.node.Any(func(m *sym.Node) bool { return m == v.leaf }) {
				continue
			}
			if v.shapes = true; v.PerTrial {
				return diag.Errorf(n.Pos, "%s must be the same in every trial, but %s differs between them", what, v.Name).Hint("sweep %s instead", v.Name)
			}
		}
	}
	return nil
}

// shaping checks an optional expression of values alone, which a batch shares.
func (d *design) shaping(src spec.Expr, want unit.Unit, what string) *expr.Node {
	if !src.Given() {
		return nil
	}
	n, err := d.top().at(settled).scope().CheckAs(src, want, what)
	if d.errs.Add(err) || d.errs.Add(d.pin(n, what, true)) {
		return nil
	}
	return n
}
