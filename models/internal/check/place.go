package check

import (
	"cmp"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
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

// allows reports whether a variable of some kind has a value in the mode.
func (m mode) allows(k kind) bool {
	switch m {
	case frozen:
		return k == constant
	case initial:
		return k == constant || k == state
	}
	return m == dynamic
}

// A place is where an expression stands.
type place struct {
	c      *checker
	group  *group
	mode   mode
	seed   string // which seed draws follow; they are not allowed without one
	stream uint64
	locals map[string]*expr.Node // names that hide all others
	link   *link                 // gives meaning to pre and post
	side   ir.Side               // the end of the link that the group is, if not its target
	// synapse has the locals of a projection. It is nil where the synapse's names are hidden, as in a function from outside.
	synapse map[string]*expr.Node
	// eachSynapse says that it is computed for each synapse of link.
	eachSynapse bool
	record      *record // gives meaning to rate and spikes
}

func (gr *group) at(m mode) place { return place{c: gr.c, group: gr, mode: m} }

// running is the place of the group's equations, the first of which stands at pos.
func (gr *group) running(pos diag.Pos) (place, error) {
	if gr.link == nil {
		return gr.at(dynamic), nil
	}
	p, err := gr.link.acting(pos)
	p.eachSynapse = true
	return p, err
}

// domain is what an expression here has a value for.
func (p place) domain() sym.Domain {
	if p.eachSynapse {
		return p.link.own.out.Domain
	}
	return p.group.out.Domain
}

// drawing allows draws, from a stream that has a path of names.
func (p place) drawing(seed string, path ...string) place {
	p.seed = seed
	p.stream = rng.Named(0, path...)
	return p
}

// reference returns a Var whose slot stands for r.
func (c *checker) reference(r ir.Ref, name string, u unit.Unit) *expr.Node {
	c.out.Refs = append(c.out.Refs, r)
	return &expr.Node{Op: expr.Var, Slot: len(c.out.Refs) - 1, Name: name, Unit: u}
}

func (c *checker) refsOf(n *expr.Node) []ir.Ref { return ir.RefsOf(c.out.Refs, n) }

func (p place) scope() *expr.Scope {
	sc := &expr.Scope{Lookup: p.lookup, Names: p.names, Draws: p.seed != "", Functions: p.functions()}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) { return p.special(s, sc) }
	return sc
}

func (p place) names() []string {
	all := slices.Concat(names(p.group.vars), names(p.c.top().vars))
	for _, v := range p.c.values {
		all = append(all, v.out.Name)
	}
	if p.link != nil && p.link.own != nil {
		all = append(all, names(p.link.own.vars)...)
	}
	for name := range p.locals {
		all = append(all, name)
	}
	return all
}

// own returns the synapse's variable of a name, if it has one that can be read here.
func (p place) own(name string) *variable {
	if p.synapse == nil {
		return nil
	}
	return p.link.find(name)
}

func (p place) lookup(name string, pos diag.Pos) (*expr.Node, error) {
	c := p.c
	if n := p.locals[name]; n != nil {
		return n, nil
	}
	if v := p.own(name); v != nil && name != "weight" {
		return p.readVariable(v, pos, ir.Synapse)
	}
	if p.group.pop != nil {
		var end ir.Side
		if p.link != nil {
			end = cmp.Or(p.side, ir.Post)
		}
		if n, err := p.inGroup(p.group, name, pos, end); n != nil || err != nil {
			return n, err
		}
	}
	if n, err := p.inGroup(c.top(), name, pos, 0); n != nil || err != nil {
		return n, err
	}
	if v := c.byName[name]; v != nil {
		return p.readValue(v), nil
	}
	switch {
	case name == "weight" && p.synapse != nil && p.link.from != nil:
		return p.link.initialWeight(pos)
	case name == "dt":
		return c.reference(ir.Ref{Node: c.out.Clock.Dt}, name, unit.Second), nil
	case name == "t" && p.mode == dynamic:
		return c.reference(ir.Ref{Node: c.out.Clock.Start}, name, unit.Second), nil
	case name == "t" && p.mode == initial && p.link == nil:
		c.initialTimes = append(c.initialTimes, pos)
		return c.reference(ir.Ref{Node: c.out.Clock.Start}, name, unit.Second), nil
	case name == "t":
		return nil, readsTimeOnce(pos)
	case p.record == nil:
		return nil, nil
	}
	gr, err := c.owner(spec.Name{Text: name, Pos: pos})
	if gr != nil {
		return p.member(gr, name, pos)
	}
	return p.record.earlier[name], err
}

func (p place) readValue(v *value) *expr.Node {
	v.out.Read = true
	node := v.out.Leaf
	if p.mode == frozen || p.mode == dynamic {
		node = v.live
		v.readLive = true
	}
	n := p.c.reference(ir.Ref{Node: node}, v.out.Name, v.out.Unit)
	n.Kind = v.out.Kind
	n.Declared = v.out.Pos
	return n
}

// inGroup reads a name of one group, or returns nil.
func (p place) inGroup(gr *group, name string, pos diag.Pos, end ir.Side) (*expr.Node, error) {
	count := func(node *sym.Node, side ir.Side) *expr.Node {
		n := p.c.reference(ir.Ref{Node: node, Side: side}, name, unit.None)
		n.Kind = table.Int
		return n
	}
	switch {
	case gr.pop == nil:
	case name == "N":
		return p.c.reference(ir.Ref{Node: gr.out.Count}, name, unit.None), nil
	case name == "i" && p.mode > settled:
		return count(gr.out.Index, end), nil
	case name == "spikes" && p.record != nil:
		counts, err := p.record.countsOf(gr, pos)
		return count(counts, 0), err
	}
	if v := gr.find(name); v != nil {
		return p.readVariable(v, pos, end)
	}
	return nil, nil
}

func (p place) readVariable(v *variable, pos diag.Pos, end ir.Side) (*expr.Node, error) {
	name := v.name.Text
	if v.kind == function {
		return nil, diag.Errorf(pos, "%s is a function, so it needs its arguments: %[1]s(...)", name).Note("it is defined at %s", v.name.Pos)
	}
	if !p.mode.allows(v.kind) {
		if u, isUnit := unit.Lookup(name); isUnit && p.mode == settled { // a duration of 2*s means seconds
			return &expr.Node{Op: expr.Const, Value: u.ToSI(1), Unit: u}, nil
		}
		return nil, diag.Errorf(pos, "%s is %s, which has no value yet when this is evaluated", name, v.kind).Hint("use parameters here")
	}
	if err := v.resolve(pos); err != nil {
		return nil, err
	}
	if end == ir.Synapse {
		return p.readOwn(v), nil
	}
	node := v.node
	if p.mode == initial && v.kind == state {
		node = v.initial
	}
	n := p.c.reference(ir.Ref{Node: node, Side: end}, name, v.unit)
	n.Kind = v.valueKind
	n.Declared = v.name.Pos
	if v.slack != nil {
		n.KnownSlack = p.c.reference(ir.Ref{Node: v.slack, Side: end}, name, v.unit)
	}
	return n, nil
}

// member reads E.x, which has a value for each unit even if they are all equal.
func (p place) member(gr *group, name string, pos diag.Pos) (*expr.Node, error) {
	n, err := p.end(gr, name, pos, 0)
	if err == nil && n.Op == expr.Var && name != "N" {
		r := &p.c.out.Refs[n.Slot]
		r.Node = p.c.g.Lift(r.Node, gr.out.Domain)
	}
	return n, err
}

// end reads a name that a group must have.
func (p place) end(gr *group, name string, pos diag.Pos, end ir.Side) (*expr.Node, error) {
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
	if s.Form == expr.Member {
		if n, err := p.dotted(s); n != nil || err != nil {
			return n, err
		}
	}
	if s.Form == expr.Call || s.Form == expr.MemberCall {
		if n, err := p.call(s, sc); n != nil || err != nil {
			return n, err
		}
	}
	switch {
	case s.Form == expr.Call && s.Name == "rate":
		return p.rate(s)
	case s.Form == expr.Call && len(s.Args) == 1 && slices.Contains(aggregates, s.Name) && !p.readsTable(s):
		return p.aggregate(s)
	case p.c.request.Tables == nil || s.Form == expr.MemberCall:
		return nil, nil
	}
	n, inputs, err := p.c.request.Tables.Read(s, sc)
	p.c.out.Inputs.Add(inputs)
	return n, err
}

// dotted reads OWNER.NAME, or returns nil if that is a column of some table.
func (p place) dotted(s *expr.Syntax) (*expr.Node, error) {
	l := p.link
	switch {
	case l != nil && s.Owner == "post":
		return p.end(l.to, s.Name, s.Pos, ir.Post)
	case l != nil && s.Owner == "pre" && l.from != nil:
		return p.end(l.from, s.Name, s.Pos, ir.Pre)
	case p.c.findPopulation(s.Owner) != nil:
		return p.member(p.c.findPopulation(s.Owner), s.Name, s.Pos)
	case l != nil && s.Owner == l.spec.Connect.Table.Text:
		return p.locals[s.Name], nil
	}
	return nil, nil
}

// compile checks an expression and returns it both ways.
func (p place) compile(src spec.Expr) (*sym.Node, *expr.Node, error) {
	formula, err := p.scope().Check(src)
	if err != nil {
		return nil, nil, err
	}
	if p.eachSynapse {
		if err := p.link.ownUnits(formula); err != nil {
			return nil, nil, err
		}
	}
	node := p.lower(formula)
	switch {
	case node.Domain == sym.Trial, node.Domain == p.domain(), p.record != nil && node.Domain > sym.Trial:
		return node, formula, nil
	case p.record != nil:
		return nil, nil, diag.Errorf(src.Pos, "this mixes the units of two populations").Hint("take a mean or a sum of one of them")
	}
	return nil, nil, diag.Errorf(src.Pos, "this has a value for each unit of another population, where one value is needed").
		Hint("take mean(...) or sum(...) of it, or couple the two with a projection")
}

func (p place) compileAs(src spec.Expr, want unit.Unit, what string) (*sym.Node, error) {
	node, formula, err := p.compile(src)
	if err != nil {
		return nil, err
	}
	return node, formula.Fits(want, what)
}

// compileQuiet is compileAs for an expression that may not read noise.
func (p place) compileQuiet(src spec.Expr, want unit.Unit, what string) (*sym.Node, error) {
	node, err := p.compileAs(src, want, what)
	if err != nil {
		return nil, err
	}
	return node, p.c.noiseless(node, src.Pos, what)
}

// lower turns a checked expression into a node.
func (p place) lower(n *expr.Node) *sym.Node {
	if p.eachSynapse {
		return p.lowerWith(n, p.link.build.Each)
	}
	return p.lowerWith(n, func(r ir.Ref) *sym.Node { return r.Node })
}

// lowerWith is lower, with other nodes in the place of what the slots stand for.
func (p place) lowerWith(n *expr.Node, read func(ir.Ref) *sym.Node) *sym.Node {
	out := p.c.out
	out.CallsGo = out.CallsGo || n.Has(expr.Func)
	slot := func(slot int) *sym.Node { return read(out.Refs[slot]) }
	return p.c.g.Lower(n, sym.Source{Var: slot, Seed: p.seed, Stream: p.stream, Domain: p.domain()})
}
