package past

import (
	"linger/internal/diag"
	"linger/models/internal/sym"
)

// A Route is a sum through the synapses of a link, each of which has a delay of its own.
type Route struct {
	Pos      diag.Pos
	Link     int
	Weighted bool
	From, To sym.Domain
	// Heard is 1 for the sources that count at present, and 0 for the others.
	Heard *sym.Node
}

// A fan is the part of a tap that sums through synapses.
type fan struct {
	Route
	gain *sym.Node // of each source, at present; it does not change at each step
	// first is the first of the numbers by which its sums within a step pass for links.
	first int
}

// The sums over the synapses whose delay is less than a step. Each gives them other shares; see Builder.move.
const (
	undelayed = iota
	ofStage
	ofStartAtMiddle
	ofStartAtEnd
	shortSums
)

// Sent returns what stands for a variable of a link's source in an expression for Sum.
func (b *Builder) Sent(name string, value *sym.Node, from sym.Domain) *sym.Node {
	if value.Level <= sym.Fixed {
		return value
	}
	for stand, real := range b.sent {
		if real == value && stand.Domain == from {
			return stand
		}
	}
	stand := b.g.Leaf(name, from, sym.Step)
	b.sent[stand] = value
	return stand
}

func (b *Builder) readsSent(n *sym.Node) bool {
	return n.Any(func(m *sym.Node) bool { return b.sent[m] != nil })
}

// readsPresent reports whether n reads something that changes at each step, and that no source sends.
func (b *Builder) readsPresent(n *sym.Node) bool {
	return n.Any(func(m *sym.Node) bool { return m.Op == sym.Leaf && m.Level == sym.Step && b.sent[m] == nil })
}

// Sum adds x over the synapses of each target, with what is Sent as it was a synapse's delay ago.
// It returns nil if that cannot be told apart from what x reads of the present.
func (b *Builder) Sum(r Route, x *sym.Node) *sym.Node { return b.sum(r, r.Heard, x) }

func (b *Builder) sum(r Route, gain, x *sym.Node) *sym.Node {
	g := b.g
	if !b.readsSent(x) {
		return g.Couple(r.Link, r.Weighted, g.Mul(gain, x), r.From, r.To)
	}
	p := product{shared: g.Const(1), gain: gain, sent: g.Const(1)}
	b.factor(&p, x, g.Mul, g.Div)
	switch op := p.sent.Op; {
	case p.gain.Level == sym.Step:
		return nil
	case !b.readsPresent(p.sent):
		return g.Mul(p.shared, b.fanOut(r, p))
	case op != sym.Add && op != sym.Sub:
		return nil
	}
	first, second := b.sum(r, p.gain, p.sent.Args[0]), b.sum(r, p.gain, p.sent.Args[1])
	if first == nil || second == nil {
		return nil
	}
	if p.sent.Op == sym.Sub {
		second = g.Neg(second)
	}
	return g.Mul(p.shared, g.Add(first, second))
}

// A product is a factor that all sources share, one of each source, and one that needs a history.
type product struct{ shared, gain, sent *sym.Node }

// factor applies x to a product, with an operation that has an inverse.
func (b *Builder) factor(p *product, x *sym.Node, apply, inverse func(a, b *sym.Node) *sym.Node) {
	switch {
	case x.Domain == sym.Trial:
		p.shared = apply(p.shared, x)
	case x.Op == sym.Neg:
		p.shared = b.g.Neg(p.shared)
		b.factor(p, x.Args[0], apply, inverse)
	case x.Op == sym.Mul:
		b.factor(p, x.Args[0], apply, inverse)
		b.factor(p, x.Args[1], apply, inverse)
	case x.Op == sym.Div:
		b.factor(p, x.Args[0], apply, inverse)
		b.factor(p, x.Args[1], inverse, apply)
	case b.readsSent(x):
		p.sent = apply(p.sent, x)
	default:
		p.gain = apply(p.gain, x)
	}
}

func (b *Builder) fanOut(r Route, p product) *sym.Node {
	const nameDepth = 4
	g := b.g
	h := b.history(p.sent.Brief(nameDepth), g.Lift(b.under(b.sent)(p.sent), r.From))
	t := b.newTap(h, r.To, r.Pos)
	t.fan = &fan{Route: r, gain: g.Lift(p.gain, r.From), first: b.links + shortSums*(len(b.Delays.Taps)-1)}
	b.plan.Need(t.fan.gain)
	return g.Add(t.values[start], b.shortSum(t.fan, undelayed, h.Value))
}

func (b *Builder) shortSum(f *fan, kind int, x *sym.Node) *sym.Node {
	return b.g.Couple(f.first+kind, f.Weighted, b.g.Mul(f.gain, x), f.From, f.To)
}

// shareOf returns the factor of a synapse with a delay of less than a step, in one of the short sums.
func shareOf(kind int, delay float64) float64 {
	switch {
	case kind == undelayed && delay == 0:
		return 1
	case kind == undelayed || delay == 0:
		return 0
	case kind == ofStage:
		return 1 - delay
	case kind == ofStartAtMiddle && delay >= fractions[middle]:
		return delay - 1
	}
	return delay
}
