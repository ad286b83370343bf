// Package sym is the algebra of a model: a graph of expressions that can be
// substituted into, differentiated and rewritten for speed.
//
// Each node knows how often it changes and how many values it has, which is
// all that the machine package needs to decide where to compute it. Rewrites
// look at the form of an expression alone, never at a parameter's value, so a
// result does not depend on what is swept.
package sym

import (
	"fmt"
	"math"

	"linger/internal/expr"
)

// Level says how often a node's value changes.
type Level uint8

// The levels, from rarest to most often.
const (
	Constant Level = iota
	Fixed          // once a trial
	Event          // when a stimulus or a perturbation starts or stops
	Step           // at any step
)

// A Domain says what a node has one value for: a trial, or, from 1 up, each
// unit of that population, or each synapse of that link.
type Domain int

// The domains that are not populations.
const (
	Trial   Domain = 0
	Synapse Domain = -1 // values that a delivery gathers
	Mixed   Domain = -2 // of two populations at once, which is a mistake
)

// Op is what a node does.
type Op uint8

// The operations. Those from Reduce on are barriers: they are not computed
// lane by lane, and need their arguments whole.
const (
	Const Op = iota
	Leaf
	Lift  // its argument, once for each unit of Domain
	Given // its argument, which a decision takes as it comes: see Optimise
	Add
	Sub
	Mul
	Div
	Neg
	FMA
	Less
	LessEq
	Equal
	And
	Or
	Not
	Select
	Math   // the kernel's function Name
	Reduce // Name is sum, min or max
	Couple // through the synapses of link Tag
	Cross  // between the synapses of link Tag and one of its ends, in the Way that Name says
	Func   // Call.Fn
	Draw   // from Call, in the stream Tag of the seed that Name says
)

// Which seed a Draw follows.
const (
	TrialSeed   = "trial"
	NetworkSeed = "network"
)

// A Node is an expression. Equal expressions of one graph are one node.
type Node struct {
	ID     int
	Op     Op
	Args   []*Node
	Value  float64
	Name   string
	Tag    uint64
	Call   *expr.Node
	Domain Domain
	Level  Level
}

// Barrier reports whether n needs whole columns.
func (n *Node) Barrier() bool { return n.Op >= Reduce }

// NeedsAllLanes reports whether n is a barrier that may change at any step.
func (n *Node) NeedsAllLanes() bool { return n.Barrier() && n.Level == Step }

// Mask reports whether n is a condition and not a number.
func (n *Node) Mask() bool { return Less <= n.Op && n.Op <= Not }

// isCondition reports whether n is a condition as a number.
func (n *Node) isCondition() bool {
	if n.Op != Select {
		return false
	}
	yes, no := n.Args[1], n.Args[2]
	return yes.Is(1) && no.Is(0) || yes.Is(0) && no.Is(1)
}

// Is reports whether n is the constant x.
func (n *Node) Is(x float64) bool { return n.Op == Const && n.Value == x }

// Walk calls visit once for each node that the roots depend on, arguments first.
func Walk(visit func(*Node), roots ...*Node) {
	seen := map[*Node]bool{}
	var walk func(n *Node)
	walk = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, arg := range n.Args {
			walk(arg)
		}
		visit(n)
	}
	for _, root := range roots {
		walk(root)
	}
}

// Any reports whether test holds for a node that n depends on.
func (n *Node) Any(test func(*Node) bool) bool {
	found := false
	Walk(func(m *Node) { found = found || test(m) }, n)
	return found
}

// Reads reports whether any of the roots depends on n.
func Reads(n *Node, roots ...*Node) bool {
	found := false
	Walk(func(m *Node) { found = found || m == n }, roots...)
	return found
}

type key struct {
	op      Op
	a, b, c int
	bits    uint64
	name    string
	domain  Domain
}

// A Graph makes nodes. It serves one goroutine; its nodes are immutable.
type Graph struct {
	nodes map[key]*Node
	count int
}

// Len returns a number greater than every node's ID.
func (g *Graph) Len() int { return g.count + 1 }

// Leaf returns a new value that the engine supplies.
func (g *Graph) Leaf(name string, domain Domain, level Level) *Node {
	g.count++
	return &Node{ID: g.count, Op: Leaf, Name: name, Domain: domain, Level: level}
}

func join(a, b Domain) Domain {
	switch {
	case a == b || b == Trial:
		return a
	case a == Trial:
		return b
	case a == Synapse || b == Synapse:
		return Synapse
	}
	return Mixed
}

// node interns n. Its level comes from its arguments, and so does its domain,
// unless the operation sets one.
func (g *Graph) node(n Node) *Node {
	if n.Op != Const {
		n.Level = Fixed
	}
	k := key{op: n.Op, bits: math.Float64bits(n.Value) ^ n.Tag, name: n.Name}
	for at, arg := range n.Args {
		n.Level = max(n.Level, arg.Level)
		if n.Op != Lift && !n.Barrier() {
			n.Domain = join(n.Domain, arg.Domain)
		}
		k.a, k.b, k.c = arg.ID, k.a, k.b
		if at >= 3 || n.Call != nil {
			k.name += fmt.Sprint(" ", arg.ID)
		}
	}
	if n.Call != nil {
		k.name += fmt.Sprint(" ", n.Call.Slot, n.Call.Name)
	}
	k.domain = n.Domain
	if old := g.nodes[k]; old != nil {
		return old
	}
	if g.nodes == nil {
		g.nodes = map[key]*Node{}
	}
	g.count++
	n.ID = g.count
	g.nodes[k] = &n
	return &n
}

func (g *Graph) op(op Op, args ...*Node) *Node { return g.node(Node{Op: op, Args: args}) }

// Const returns a number.
func (g *Graph) Const(x float64) *Node { return g.node(Node{Op: Const, Value: x}) }

func constants(a, b *Node) bool { return a.Op == Const && b.Op == Const }

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node {
	switch {
	case constants(a, b):
		return g.Const(a.Value + b.Value)
	case a.Is(0):
		return b
	case b.Is(0):
		return a
	}
	return g.op(Add, a, b)
}

// Sub returns a - b.
func (g *Graph) Sub(a, b *Node) *Node {
	switch {
	case constants(a, b):
		return g.Const(a.Value - b.Value)
	case a.Is(0):
		return g.Neg(b)
	case b.Is(0):
		return a
	}
	return g.op(Sub, a, b)
}

// Neg returns -a.
func (g *Graph) Neg(a *Node) *Node {
	switch a.Op {
	case Const:
		return g.Const(0 - a.Value)
	case Neg:
		return a.Args[0]
	}
	return g.op(Neg, a)
}

// Mul returns a*b. A written 0 makes the product 0 whatever the other factor.
func (g *Graph) Mul(a, b *Node) *Node {
	switch {
	case constants(a, b):
		return g.Const(a.Value * b.Value)
	case a.Is(0) || b.Is(1):
		return a
	case b.Is(0) || a.Is(1):
		return b
	}
	return g.op(Mul, a, b)
}

// Div returns a/b.
func (g *Graph) Div(a, b *Node) *Node {
	switch {
	case constants(a, b):
		return g.Const(a.Value / b.Value)
	case a.Is(0) || b.Is(1):
		return a
	}
	return g.op(Div, a, b)
}

// Less returns the condition a < b.
func (g *Graph) Less(a, b *Node) *Node { return g.op(Less, a, b) }

// LessEq returns the condition a <= b.
func (g *Graph) LessEq(a, b *Node) *Node { return g.op(LessEq, a, b) }

// Equal returns the condition a == b.
func (g *Graph) Equal(a, b *Node) *Node { return g.op(Equal, a, b) }

// And returns the condition that both hold.
func (g *Graph) And(a, b *Node) *Node { return g.op(And, g.Truth(a), g.Truth(b)) }

// Or returns the condition that either holds.
func (g *Graph) Or(a, b *Node) *Node { return g.op(Or, g.Truth(a), g.Truth(b)) }

// Not returns the opposite condition.
func (g *Graph) Not(a *Node) *Node {
	a = g.Truth(a)
	if a.Op == Not {
		return a.Args[0]
	}
	return g.op(Not, a)
}

// Truth returns a as a condition: a number is true unless it is 0.
func (g *Graph) Truth(a *Node) *Node {
	switch {
	case a.Mask():
		return a
	case a.Op == Select && a.Args[1].Is(1) && a.Args[2].Is(0):
		return a.Args[0]
	}
	return g.op(Not, g.Equal(a, g.Const(0)))
}

// Number returns a as a number: a condition is 1 or 0.
func (g *Graph) Number(a *Node) *Node {
	if a.Mask() {
		return g.Select(a, g.Const(1), g.Const(0))
	}
	return a
}

// Select returns a where the condition holds, and b elsewhere.
func (g *Graph) Select(condition, a, b *Node) *Node {
	switch {
	case a == b || condition.Is(1):
		return a
	case condition.Is(0):
		return b
	}
	condition = g.Truth(condition)
	if condition.Op == Not {
		return g.op(Select, condition.Args[0], b, a)
	}
	return g.op(Select, condition, a, b)
}

// Math applies one of the kernel's functions.
func (g *Graph) Math(name string, args ...*Node) *Node {
	const mostFactors = 16 // beyond it, repeated products lose more than pow does
	if name == "pow" && args[1].Op == Const {
		switch p := args[1].Value; {
		case p == 0.5:
			return g.Math("sqrt", args[0])
		case p == math.Trunc(p) && 0 <= p && p <= mostFactors:
			return g.power(args[0], int(p))
		case p == math.Trunc(p) && -mostFactors <= p && p < 0:
			return g.Div(g.Const(1), g.power(args[0], int(-p)))
		}
	}
	return g.node(Node{Op: Math, Name: name, Args: args})
}

func (g *Graph) power(x *Node, p int) *Node {
	switch {
	case p == 0:
		return g.Const(1)
	case p%2 == 1:
		return g.Mul(g.power(x, p-1), x)
	}
	half := g.power(x, p/2)
	return g.Mul(half, half)
}

// Lift returns a with one value for each unit of a domain.
func (g *Graph) Lift(a *Node, domain Domain) *Node {
	if a.Domain == domain && a.Op != Const {
		return a
	}
	return g.node(Node{Op: Lift, Args: []*Node{a}, Domain: domain})
}

// Given returns a as a value that is not part of what reads it, such as the state after a step.
func (g *Graph) Given(a *Node) *Node {
	if a.Op == Leaf || a.Op == Given || slow(a) {
		return a
	}
	return g.op(Given, a)
}

// Reduce returns the sum, min or max of a over the units of a population.
func (g *Graph) Reduce(name string, a *Node, over Domain) *Node {
	if a.Is(0) {
		return a
	}
	return g.node(Node{Op: Reduce, Name: name, Args: []*Node{g.Lift(a, over)}})
}

// Couple returns, for each target of a link, the sum of a over its sources,
// times each synapse's weight if weighted.
func (g *Graph) Couple(link int, weighted bool, a *Node, from, to Domain) *Node {
	if a.Is(0) {
		return a
	}
	tag := uint64(link) << 1
	if weighted {
		tag |= 1
	}
	return g.node(Node{Op: Couple, Tag: tag, Args: []*Node{g.Lift(a, from)}, Domain: to})
}

// Link returns what Couple was given.
func (n *Node) Link() (link int, weighted bool) { return int(n.Tag >> 1), n.Tag&1 == 1 }

// A Way is how values pass between a link's synapses and its ends.
type Way string

// The ways.
const (
	FromSource Way = "pre"   // each synapse gets the value of its source
	FromTarget Way = "post"  // or of its target
	OntoTarget Way = "total" // each target gets the sum over its synapses
)

// Cross passes a, which has a value for each member of one domain, to another.
func (g *Graph) Cross(link int, way Way, a *Node, from, to Domain) *Node {
	if a.Is(0) || a.Domain == Trial && way != OntoTarget {
		return a
	}
	return g.node(Node{Op: Cross, Name: string(way), Tag: uint64(link), Args: []*Node{g.Lift(a, from)}, Domain: to})
}

// Func applies a function that only Go can compute.
func (g *Graph) Func(call *expr.Node, args ...*Node) *Node {
	return g.whole(Node{Op: Func, Call: call}, args)
}

// Draw returns one draw for each member of a domain.
func (g *Graph) Draw(call *expr.Node, seed string, stream uint64, domain Domain, args ...*Node) *Node {
	return g.whole(Node{Op: Draw, Call: call, Name: seed, Tag: stream, Domain: domain}, args)
}

func (g *Graph) whole(n Node, args []*Node) *Node {
	for _, arg := range args {
		n.Domain = join(n.Domain, arg.Domain)
	}
	n.Args = make([]*Node, len(args))
	for k, arg := range args {
		n.Args[k] = g.Lift(arg, n.Domain)
	}
	return g.node(n)
}

// with returns the node that does what n does, to other arguments.
func (g *Graph) with(n *Node, args []*Node) *Node {
	switch n.Op {
	case Const, Leaf:
		return n
	case Lift:
		return g.Lift(args[0], n.Domain)
	case Given:
		return g.Given(args[0])
	case Add:
		return g.Add(args[0], args[1])
	case Sub:
		return g.Sub(args[0], args[1])
	case Mul:
		return g.Mul(args[0], args[1])
	case Div:
		return g.Div(args[0], args[1])
	case Neg:
		return g.Neg(args[0])
	case Select:
		return g.Select(args[0], args[1], args[2])
	case Reduce:
		return g.Reduce(n.Name, args[0], n.Args[0].Domain)
	case Couple:
		link, weighted := n.Link()
		return g.Couple(link, weighted, args[0], n.Args[0].Domain, n.Domain)
	case Cross:
		return g.Cross(int(n.Tag), Way(n.Name), args[0], n.Args[0].Domain, n.Domain)
	case Func, Draw:
		return g.whole(Node{Op: n.Op, Call: n.Call, Name: n.Name, Tag: n.Tag, Domain: n.Domain}, args)
	}
	return g.node(Node{Op: n.Op, Name: n.Name, Args: args})
}

// A rule returns what becomes of a node, given what has become of its arguments.
type rule func(old *Node, args []*Node) *Node

// rewriter returns a function that rebuilds a graph from the leaves up.
func rewriter(done map[*Node]*Node, rule rule) func(*Node) *Node {
	var rewrite func(n *Node) *Node
	rewrite = func(n *Node) *Node {
		if out := done[n]; out != nil {
			return out
		}
		args := make([]*Node, len(n.Args))
		for k, arg := range n.Args {
			args[k] = rewrite(arg)
		}
		done[n] = rule(n, args)
		return done[n]
	}
	return rewrite
}

// Substitute returns a function that replaces nodes in an expression. It takes over the map.
func (g *Graph) Substitute(by map[*Node]*Node) func(*Node) *Node { return rewriter(by, g.with) }
