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

// A link is a projection onto one population.
type link struct {
	*spec.Projection
	number   int
	from, to *group // from is nil for private Poisson trains
	stream   uint64

	checked, failed bool
	// A weight is scale, which is the same for all of a source's synapses and
	// may differ between trials, times stored, which is nil if nothing is left.
	scale      *sym.Node
	stored     *expr.Node
	weightUnit unit.Unit

	probability, inDegree, delay *expr.Node
	table                        *keyedTable
	pairingNotice                int

	effects
	// Of private trains: the mean and the actual number of events in a step.
	expected, events *sym.Node
}

// A summand is one projection's part of a continuous input.
type summand struct {
	link   *link
	source spec.Expr
}

func (d *design) declareLinks() {
	for k := range d.model.Projections {
		p := &d.model.Projections[k]
		var from *group
		if !p.Poisson.Given() {
			var err error
			if from, err = d.population(p.From); d.errs.Add(err) {
				continue
			}
		}
		for _, name := range p.To {
			if to, err := d.population(name); !d.errs.Add(err) {
				d.declareLink(&link{Projection: p, number: len(d.links), from: from, to: to, stream: rng.Named(0, "projection", p.Name.Text, to.name)})
			}
		}
	}
}

func (d *design) declareLink(l *link) {
	if slices.ContainsFunc(d.links, func(old *link) bool { return old.Projection == l.Projection && old.to == l.to }) {
		d.errs.Addf(l.Name.Pos, "projection %s lists %s twice", l.Name.Text, l.to.name)
	}
	d.links = append(d.links, l)
	c := l.Connect
	switch {
	case len(l.OnSpike)+len(l.OnPost)+len(l.Sum) == 0:
		_ = d.errs.Addf(l.Name.Pos, "projection %s does nothing", l.Name.Text).Hint("give it on_spike or sum")
	case l.from == nil && (len(l.OnPost)+len(l.Sum) > 0 || l.Delay.Given() || c.Probability.Given() || c.InDegree.Given() || c.Table.Text != ""):
		_ = d.errs.Addf(l.Name.Pos, "private Poisson trains take only weight and on_spike").Hint("for the rest, make a population with poisson: RATE")
		return
	case l.from != nil && len(l.OnSpike) > 0 && !l.from.spiking():
		d.errs.Addf(l.OnSpike[0].Pos, "on_spike never happens: %s does not spike", l.from)
	case len(l.OnPost) > 0 && !l.to.spiking():
		d.errs.Addf(l.OnPost[0].Pos, "on_post never happens: %s does not spike", l.to)
	case l.Delay.Given() && len(l.Sum) > 0:
		_ = d.errs.Addf(l.Delay.Pos, "a delay applies to on_spike, not to sum").Hint("pass the value through a filter instead")
	}
	for _, b := range l.Sum {
		v := l.to.find(b.Name.Text)
		if v == nil || v.kind != coupled && v.kind != input {
			v = l.to.declare(b.Name, coupled, b.Value)
		}
		v.sums = append(v.sums, summand{l, b.Value})
	}
}

// at returns the place of an expression about a synapse.
func (l *link) at(m mode) place {
	p := l.to.at(m)
	p.link, p.locals = l, map[string]*expr.Node{}
	if l.from == nil {
		return p
	}
	p.locals["j"] = p.reference(ref{node: l.from.index, side: pre}, "j", unit.None)
	p.locals["N"] = p.reference(ref{node: l.from.size}, "N", unit.None)
	if v := p.findValue("N"); v != nil {
		p.locals["N"] = p.readValue(v)
	}
	return p
}

// synapseScope is the scope of what is settled for each synapse.
func (l *link) synapseScope(columns []table.Field) *expr.Scope {
	p := l.at(frozen).drawing(sym.NetworkSeed)
	if l.from != nil {
		p.locals["distance"] = p.reference(ref{role: distance, side: synapse}, "distance", unit.None)
	}
	for k, f := range columns {
		if f.Name != "i" && f.Name != "j" {
			p.locals[f.Name] = p.reference(ref{role: tableColumn, side: synapse, column: k}, f.Name, f.Unit)
			p.locals[f.Name].Kind = f.Kind
		}
	}
	return p.scope()
}

// check checks the link's synapses, once.
func (l *link) check() error {
	if !l.checked {
		l.checked, l.failed = true, true
		l.failed = l.to.errs.Add(l.checkSynapses())
	}
	if l.failed {
		return diag.ErrReported
	}
	return nil
}

func (l *link) checkSynapses() error {
	d := l.to.design
	var columns []table.Field
	var err error
	if l.Connect.Table.Text != "" {
		if columns, err = d.columns(l.Connect.Table, table.Field{Name: "i"}, table.Field{Name: "j"}); err != nil {
			return err
		}
	}
	sc := l.synapseScope(columns)
	l.inDegree = d.shaping(l.Connect.InDegree, unit.None, "in_degree")
	if l.probability, err = l.perSynapse(sc, l.Connect.Probability, unit.None, "probability"); err != nil {
		return err
	}
	if l.delay, err = l.perSynapse(sc, l.Delay, unit.Second, "delay"); err != nil {
		return err
	}
	if l.scale = d.g.Const(1); !l.Weight.Given() {
		return nil
	}
	w, err := sc.Check(l.Weight)
	if err == nil {
		err = l.ownUnits(w)
	}
	if err != nil {
		return err
	}
	if l.weightUnit = w.Unit; l.from == nil {
		l.scale = l.at(frozen).drawing(sym.NetworkSeed, "weight", l.Name.Text, l.to.name).lower(w, nil)
		return nil
	}
	if l.scale, l.stored = l.factor(w); l.stored == nil {
		return nil
	}
	l.stored.Pos = w.Pos
	return d.pin(l.stored, "the weight of each synapse", true)
}

func (l *link) perSynapse(sc *expr.Scope, src spec.Expr, want unit.Unit, what string) (*expr.Node, error) {
	if !src.Given() {
		return nil, nil
	}
	n, err := sc.CheckAs(src, want, what)
	if err == nil {
		err = l.ownUnits(n)
	}
	if err == nil {
		err = l.to.pin(n, what, true)
	}
	return n, err
}

// ownUnits refuses E.x in a projection, where it would not say which unit is meant.
func (l *link) ownUnits(n *expr.Node) error {
	for _, r := range l.to.refsOf(n) {
		if r.side == 0 && r.node.Domain != sym.Trial {
			return diag.Errorf(n.Pos, "a projection names a variable of its source pre.x, and one of its target x or post.x")
		}
	}
	return nil
}

// sides returns the ends of a synapse that an expression depends on.
func (l *link) sides(n *expr.Node) side {
	var sides side
	for _, r := range l.to.refsOf(n) {
		if r.node == nil || r.node.Domain != sym.Trial {
			sides |= r.side
		}
	}
	if n.Has(expr.Draw) {
		sides |= synapse
	}
	return sides
}

// factor splits a product into the factors that all of a source's synapses share, and the rest.
func (l *link) factor(n *expr.Node) (scale *sym.Node, rest *expr.Node) {
	g := l.to.g
	if l.sides(n)&^pre == 0 {
		return l.at(frozen).lower(n, nil), nil
	}
	own := *n
	switch n.Op {
	case expr.Neg:
		scale, rest = l.factor(n.Args[0])
		return g.Neg(scale), rest
	case expr.Mul, expr.Div:
		a, restA := l.factor(n.Args[0])
		b, restB := l.factor(n.Args[1])
		switch scale = g.Operate(n.Op, a, b); {
		case restB == nil:
			return scale, restA
		case restA == nil:
			restA = &expr.Node{Op: expr.Const, Value: 1}
		}
		own.Args = []*expr.Node{restA, restB}
		return scale, &own
	}
	return g.Const(1), &own
}

// acting is the place of on_spike, on_post and sum, which may read the weight.
func (l *link) acting() place {
	p := l.at(dynamic)
	r := ref{node: l.scale, side: pre}
	switch {
	case l.from == nil:
		r.side = post
	case l.stored != nil || l.plastic:
		r = ref{role: weight, side: synapse}
	}
	p.locals["weight"] = p.reference(r, "weight", l.weightUnit)
	p.locals["weight"].Declared = l.Weight.Pos
	return p
}

// A term is source*target, times the stored weight if weighted.
type term struct {
	source, target *sym.Node
	weighted       bool
}

// maxTerms bounds the expansion of a product of sums.
const maxTerms = 64

// expand writes an expression as a sum of terms, or returns nil if it is not one.
func (l *link) expand(p place, n *expr.Node) []term {
	g, one := p.g, p.g.Const(1)
	switch sides := l.sides(n); {
	case sides&^pre == 0:
		return []term{{p.lower(n, nil), one, false}}
	case sides == post:
		return []term{{one, p.lower(n, nil), false}}
	case n.Op == expr.Var && !l.plastic:
		return []term{{l.scale, one, true}}
	case n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Neg && n.Op != expr.Mul && n.Op != expr.Div:
		return nil
	}
	a, b := l.expand(p, n.Args[0]), []term(nil)
	if n.Op == expr.Neg {
		a, b = []term{}, a
	} else {
		b = l.expand(p, n.Args[1])
	}
	if a == nil || b == nil || len(a)*len(b) > maxTerms || n.Op == expr.Div && (len(b) > 1 || b[0].weighted) {
		return nil
	}
	if n.Op != expr.Mul && n.Op != expr.Div {
		for k := range b {
			if n.Op != expr.Add {
				b[k].source = g.Neg(b[k].source)
			}
		}
		return append(a, b...)
	}
	var terms []term
	for _, x := range a {
		for _, y := range b {
			if x.weighted && y.weighted {
				return nil
			}
			terms = append(terms, term{g.Operate(n.Op, x.source, y.source), g.Operate(n.Op, x.target, y.target), x.weighted || y.weighted})
		}
	}
	return terms
}

// addSums adds the projections onto v. Unless v's unit is declared, the first one gives it.
func (v *variable) addSums(declared bool) error {
	for k, s := range v.sums {
		l := s.link
		if err := l.check(); err != nil {
			return err
		}
		p := l.acting()
		n, err := p.scope().Check(s.source)
		if err != nil {
			return err
		}
		if k == 0 && !declared {
			v.unit = n.Unit
		}
		if err := n.Fits(v.unit, "each sum into "+v.Text); err != nil {
			return err
		}
		if err := l.ownUnits(n); err != nil {
			return err
		}
		terms := l.expand(p, n)
		if terms == nil {
			return diag.Errorf(s.source.Pos, "a sum must be made of products of the weight, something of the source and something of the target").
				Hint("expand it: sin(pre.x - x) is sin(pre.x)*cos(x) - cos(pre.x)*sin(x)")
		}
		for _, t := range terms {
			v.node = p.g.Add(v.node, p.g.Mul(t.target, l.sum(t)))
		}
	}
	return nil
}

// sum adds a term's source over the synapses of each target.
func (l *link) sum(t term) *sym.Node {
	g, x := l.to.g, l.from.output(t.source)
	if !l.allToAll() || t.weighted {
		return g.Couple(l.number, t.weighted, x, l.from.domain, l.to.domain)
	}
	total := g.Reduce("sum", x, l.from.domain)
	if l.noSelf() {
		return g.Sub(total, x)
	}
	return total
}

func (l *link) allToAll() bool {
	c := l.Connect
	return !c.OneToOne && !c.Probability.Given() && !c.InDegree.Given() && c.Table.Text == ""
}

func (l *link) noSelf() bool { return l.Connect.NoSelf && l.from == l.to }

func (d *design) checkLinks() {
	for _, l := range d.links {
		l.declarePending()
	}
	for _, l := range d.links {
		if l.check() == nil {
			d.errs.Add(l.checkKeys())
			d.errs.Add(l.checkEffects())
		}
	}
}
