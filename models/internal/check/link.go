package check

import (
	"cmp"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/rng"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/listing"
	"linger/models/internal/sym"
	"linger/models/internal/synapse"
)

// A link is a projection onto one population.
type link struct {
	c        *checker
	spec     *spec.Projection
	from, to *group // from is nil for private Poisson trains
	out      *ir.Link
	build    *synapse.Link
	progress progress // of its synapses

	own     *group      // of its synapses; nil if they need no columns
	weight  *variable   // if anything changes it
	watched []*sym.Node // what reads the synapses between events, besides their equations
	events  []*ir.Event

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
	l.build = synapse.New(c.out, l.out, func() *ir.Group { return l.synapses().out })
	c.links = append(c.links, l)
	c.out.Links = append(c.out.Links, l.out)
	c.errs.Add(cmp.Or(l.checkKeys(), l.checkSymmetry()))
	if from == nil {
		return
	}
	l.out.From = from.out
	l.declareVariables()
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
	case len(p.OnSpike)+len(p.OnPost)+len(p.Sum)+len(p.Equations)+len(p.Events) == 0:
		return diag.Errorf(p.Name.Pos, "projection %s does nothing", p.Name.Text).Hint("give it on_spike or sum")
	case l.from == nil && (len(p.OnPost)+len(p.Sum) > 0 || p.Delay.Given() || picksPairs || l.hasVariables() || l.changesWeight()):
		return diag.Errorf(p.Name.Pos, "private Poisson trains take only a fixed weight and on_spike").Hint("for the rest, make a population with poisson: RATE")
	case l.from != nil && len(p.OnSpike) > 0 && !l.from.spiking():
		return diag.Errorf(p.OnSpike[0].Pos, "on_spike never happens: %s does not spike", l.from)
	case len(p.OnPost) > 0 && !l.to.spiking():
		return diag.Errorf(p.OnPost[0].Pos, "on_post never happens: %s does not spike", l.to)
	}
	return nil
}

// checkSymmetry refuses what has no way back.
func (l *link) checkSymmetry() error {
	connect := l.spec.Connect
	switch {
	case !connect.Symmetric:
		return nil
	case l.from != l.to:
		return diag.Errorf(connect.Pos, "only a projection from a population onto itself can be symmetric")
	case connect.InDegree.Given():
		return diag.Errorf(connect.InDegree.Pos, "in_degree cannot be symmetric, since the ways back would change it").Hint("write a probability")
	}
	l.out.Connect.Symmetric = true
	return nil
}

// weightSource returns the expression of the weight, if there is one.
func (l *link) weightSource() spec.Expr {
	if l.out.Connect.Matrix != nil && !l.spec.Weight.Given() {
		return spec.Expr{Text: "entry", Pos: l.spec.Connect.Table.Pos}
	}
	return l.spec.Weight
}

// at returns the place of an expression about a synapse.
func (l *link) at(m mode) place {
	p := l.to.at(m)
	p.link = l
	p.locals = map[string]*expr.Node{}
	p.synapse = p.locals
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

// settling is the place of what is settled for each synapse.
func (l *link) settling(m mode) (place, error) {
	columns, err := l.c.listings().Connections(l.out, l.spec.Connect.Table)
	p := l.at(m).drawing(sym.NetworkSeed)
	if l.from != nil {
		p.locals["distance"] = l.c.reference(ir.Ref{Role: ir.Distance, Side: ir.Synapse}, "distance", unit.None)
	}
	for k, f := range columns {
		if f.Name != "i" && f.Name != "j" {
			p.locals[f.Name] = l.c.reference(ir.Ref{Role: ir.TableColumn, Side: ir.Synapse, Column: k}, f.Name, f.Unit)
			p.locals[f.Name].Kind = f.Kind
		}
	}
	return p, err
}

// acting is the place of on_spike, on_post, sum and the equations, which may read the weight.
func (l *link) acting(pos diag.Pos) (place, error) {
	p := l.at(dynamic)
	if err := l.resolve(pos); err != nil {
		return p, err
	}
	r := ir.Ref{Node: l.out.Scale, Side: ir.Pre}
	switch {
	case l.from == nil:
		r.Side = ir.Post
	case l.weight != nil:
		r = ir.Ref{Node: l.weight.node, Side: ir.Synapse}
	case l.out.Stored != nil:
		r = ir.Ref{Role: ir.Weight, Side: ir.Synapse}
	}
	p.locals["weight"] = l.c.reference(r, "weight", l.out.WeightUnit)
	p.locals["weight"].Declared = l.spec.Weight.Pos
	return p, nil
}

// resolve checks the link's synapses, once. pos is what needs them.
func (l *link) resolve(pos diag.Pos) error {
	switch l.progress {
	case checking:
		return diag.Errorf(pos, "this reads the weight of %s, whose weight, delay or probability reads this", l.spec.Name.Text)
	case unchecked:
		l.progress = checking
		l.progress = l.c.conclude(l.checkSynapses())
	}
	if l.progress == failed {
		return diag.ErrReported
	}
	return nil
}

func (l *link) checkSynapses() error {
	connect, out := l.spec.Connect, l.out
	p, err := l.settling(frozen)
	if err != nil {
		return err
	}
	sc := p.scope()
	out.Connect.InDegree = l.c.shaping(connect.InDegree, unit.None, "in_degree")
	if out.Connect.Probability, err = l.perSynapse(sc, connect.Probability, unit.None, "probability"); err != nil {
		return err
	}
	if err := l.checkDelay(sc); err != nil {
		return err
	}
	return l.checkWeight(sc)
}

// checkTable finds the keys of the link's table, once all that reads it has been checked.
func (l *link) checkTable() {
	if columns, _ := l.c.listings().Connections(l.out, l.spec.Connect.Table); columns != nil && l.out.Connect.Matrix == nil { // settling has reported any mistake
		l.out.Connect.Table = l.c.listings().Keys(l.out, l.spec.Connect.Table, columns)
		l.ignored = listing.Ignored(l.spec, columns)
	}
}

func (l *link) checkWeight(sc *expr.Scope) error {
	out := l.out
	out.Scale = l.c.g.Const(1)
	if !l.weightSource().Given() {
		return nil
	}
	w, err := sc.Check(l.weightSource())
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
	out.Scale, out.Stored = l.build.Factor(l.at(frozen).lower, w)
	if out.Stored == nil {
		return nil
	}
	out.Stored.Pos = w.Pos
	return l.pinWiring(out.Stored, "the weight of each synapse", true)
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
		err = l.pinWiring(n, what, true)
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

func (c *checker) checkLinks() {
	for _, l := range c.links {
		l.declarePending()
	}
	for _, l := range c.links {
		if l.resolve(l.spec.Name.Pos) == nil {
			l.checkTable()
			c.errs.Add(l.checkEffects())
		}
	}
}
