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

// A link is a projection onto one population.
type link struct {
	c        *checker
	spec     *spec.Projection
	from, to *group // from is nil for private Poisson trains
	out      *ir.Link
	progress progress // of its synapses

	private    []addition  // what each event of its private trains adds
	ignored    []string    // columns of its table that have the name of a key that it lacks
	readOnPost []*sym.Node // what on_post reads of the source
}

func (c *checker) declareLinks() {
	for k := range c.model.Projections {
		p := &c.model.Projections[k]
		var from *group
		if !p.Poisson.Given() {
			var err error
			if from, err = c.population(p.From); c.errs.Add(err) {
				continue
			}
		}
		for _, name := range p.To {
			if to, err := c.population(name); !c.errs.Add(err) {
				c.declareLink(p, from, to)
			}
		}
	}
}

func (c *checker) declareLink(p *spec.Projection, from, to *group) {
	if slices.ContainsFunc(c.links, func(old *link) bool { return old.spec == p && old.to == to }) {
		c.errs.Addf(p.Name.Pos, "projection %s lists %s twice", p.Name.Text, to.out.Name)
	}
	l := &link{c: c, spec: p, from: from, to: to, out: &ir.Link{
		Name: ir.Name(p.Name), Number: len(c.links), To: to.out, Shared: len(p.To) > 1, Pairing: ir.NoNotice,
		Stream:  rng.Named(0, "projection", p.Name.Text, to.out.Name),
		Connect: ir.Connect{Pos: p.Connect.Pos, OneToOne: p.Connect.OneToOne, NoSelf: p.Connect.NoSelf && from == to},
		Sums:    len(p.Sum),
	}}
	c.links = append(c.links, l)
	c.out.Links = append(c.out.Links, l.out)
	c.errs.Add(cmp.Or(l.checkKeys(), l.checkSymmetry()))
	if from == nil {
		return
	}
	l.out.From = from.out
	for _, b := range p.Sum {
		v := to.find(b.Name.Text)
		if v == nil || v.kind != coupled && v.kind != input {
			v = to.declare(b.Name, coupled, b.Value)
		}
		v.sums = append(v.sums, summand{l, b.Value})
	}
}

// checkKeys refuses keys of a projection that cannot act together.
func (l *link) checkKeys() error {
	p := l.spec
	picksPairs := p.Connect.Probability.Given() || p.Connect.InDegree.Given() || p.Connect.Table.Text != ""
	switch {
	case len(p.OnSpike)+len(p.OnPost)+len(p.Sum) == 0:
		return diag.Errorf(p.Name.Pos, "projection %s does nothing", p.Name.Text).Hint("give it on_spike or sum")
	case l.from == nil && (len(p.OnPost)+len(p.Sum) > 0 || p.Delay.Given() || picksPairs):
		return diag.Errorf(p.Name.Pos, "private Poisson trains take only weight and on_spike").Hint("for the rest, make a population with poisson: RATE")
	case l.from != nil && len(p.OnSpike) > 0 && !l.from.spiking():
		return diag.Errorf(p.OnSpike[0].Pos, "on_spike never happens: %s does not spike", l.from)
	case len(p.OnPost) > 0 && !l.to.spiking():
		return diag.Errorf(p.OnPost[0].Pos, "on_post never happens: %s does not spike", l.to)
	}
	return nil
}

// at returns the place of an expression about a synapse.
func (l *link) at(m mode) place {
	p := l.to.at(m)
	p.link = l
	p.locals = map[string]*expr.Node{}
	if l.from == nil {
		return p
	}
	p.locals["j"] = l.c.reference(ir.Ref{Node: l.from.out.Index, Side: ir.Pre}, "j", unit.None)
	p.locals["N"] = l.c.reference(ir.Ref{Node: l.from.out.Count}, "N", unit.None)
	if v := l.c.byName["N"]; v != nil {
		p.locals["N"] = p.readValue(v)
	}
	return p
}

// synapseScope is the scope of what is settled for each synapse.
func (l *link) synapseScope(columns []table.Field) *expr.Scope {
	p := l.at(frozen).drawing(sym.NetworkSeed)
	if l.from != nil {
		p.locals["distance"] = l.c.reference(ir.Ref{Role: ir.Distance, Side: ir.Synapse}, "distance", unit.None)
	}
	for k, f := range columns {
		if f.Name != "i" && f.Name != "j" {
			p.locals[f.Name] = l.c.reference(ir.Ref{Role: ir.TableColumn, Side: ir.Synapse, Column: k}, f.Name, f.Unit)
			p.locals[f.Name].Kind = f.Kind
		}
	}
	return p.scope()
}

// acting is the place of on_spike, on_post and sum, which may read the weight.
func (l *link) acting() place {
	p := l.at(dynamic)
	r := ir.Ref{Node: l.out.Scale, Side: ir.Pre}
	switch {
	case l.from == nil:
		r.Side = ir.Post
	case l.out.Stored != nil || l.out.Plastic:
		r = ir.Ref{Role: ir.Weight, Side: ir.Synapse}
	}
	p.locals["weight"] = l.c.reference(r, "weight", l.out.WeightUnit)
	p.locals["weight"].Declared = l.spec.Weight.Pos
	return p
}

// resolve checks the link's synapses, once.
func (l *link) resolve() error {
	if l.progress == unchecked {
		l.progress = checking
		l.progress = l.c.conclude(l.checkSynapses())
	}
	if l.progress != checked {
		return diag.ErrReported
	}
	return nil
}

func (l *link) checkSynapses() error {
	connect, out := l.spec.Connect, l.out
	columns, err := l.checkConnections()
	if err != nil {
		return err
	}
	sc := l.synapseScope(columns)
	out.Connect.InDegree = l.c.shaping(connect.InDegree, unit.None, "in_degree")
	if out.Connect.Probability, err = l.perSynapse(sc, connect.Probability, unit.None, "probability"); err != nil {
		return err
	}
	if err := l.checkDelay(sc); err != nil {
		return err
	}
	if err := l.checkWeight(sc); err != nil {
		return err
	}
	if columns != nil && out.Connect.Matrix == nil {
		out.Connect.Table = l.keyConnections(columns)
		l.ignored = l.ignoredColumns(columns)
	}
	return nil
}

func (l *link) checkWeight(sc *expr.Scope) error {
	out := l.out
	out.Scale = l.c.g.Const(1)
	if !l.weight().Given() {
		return nil
	}
	w, err := sc.Check(l.weight())
	if err == nil {
		err = l.ownUnits(w)
	}
	if err != nil {
		return err
	}
	out.WeightUnit = w.Unit
	if l.from == nil {
		out.Scale = l.at(frozen).drawing(sym.NetworkSeed, "weight", l.spec.Name.Text, l.to.out.Name).lower(w)
		return nil
	}
	out.Scale, out.Stored = l.factor(w)
	if out.Stored == nil {
		return nil
	}
	out.Stored.Pos = w.Pos
	return l.c.pin(out.Stored, "the weight of each synapse", true)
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
		err = l.c.pin(n, what, true)
	}
	return n, err
}

// ownUnits refuses E.x in a projection, where it would not say which unit is meant.
func (l *link) ownUnits(n *expr.Node) error {
	for _, r := range l.c.refsOf(n) {
		if r.Side == 0 && r.Node.Domain != sym.Trial {
			return diag.Errorf(n.Pos, "a projection names a variable of its source pre.x, and one of its target x or post.x")
		}
	}
	return nil
}

// sides returns the ends of a synapse that an expression depends on.
func (l *link) sides(n *expr.Node) ir.Side {
	var sides ir.Side
	for _, r := range l.c.refsOf(n) {
		if r.Node == nil || r.Node.Domain != sym.Trial {
			sides |= r.Side
		}
	}
	if n.Has(expr.Draw) {
		sides |= ir.Synapse
	}
	return sides
}

// ofSource reports whether an expression is the same for all of a source's synapses.
func (l *link) ofSource(n *expr.Node) bool { return l.sides(n)&^ir.Pre == 0 }

// factor splits a product into the factors that all of a source's synapses share, and the rest.
func (l *link) factor(n *expr.Node) (scale *sym.Node, rest *expr.Node) {
	g := l.c.g
	if l.ofSource(n) {
		return l.at(frozen).lower(n), nil
	}
	own := *n
	switch n.Op {
	case expr.Neg:
		scale, rest = l.factor(n.Args[0])
		return g.Neg(scale), rest
	case expr.Mul, expr.Div:
		a, restA := l.factor(n.Args[0])
		b, restB := l.factor(n.Args[1])
		scale = g.Operate(n.Op, a, b)
		if restB == nil {
			return scale, restA
		}
		if restA == nil {
			restA = &expr.Node{Op: expr.Const, Value: 1}
		}
		own.Args = []*expr.Node{restA, restB}
		return scale, &own
	}
	return g.Const(1), &own
}

func (c *checker) checkLinks() {
	for _, l := range c.links {
		l.declarePending()
	}
	for _, l := range c.links {
		if l.resolve() == nil {
			c.errs.Add(l.checkEffects())
		}
	}
}
