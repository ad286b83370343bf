package sym

import "linger/internal/expr"

// A Source gives meaning to what a checked expression reads.
type Source struct {
	Var func(slot int) *Node
	// Its draws are made for each member of Domain, from a Stream of a Seed.
	Seed   string
	Stream uint64
	Domain Domain
}

// Lower turns a checked expression into a node.
func (g *Graph) Lower(n *expr.Node, source Source) *Node {
	switch n.Op {
	case expr.Const:
		return g.Const(n.Value)
	case expr.Var:
		return source.Var(n.Slot)
	}
	args := make([]*Node, len(n.Args))
	for k, arg := range n.Args {
		args[k] = g.Lower(arg, source)
	}
	switch n.Op {
	case expr.Neg:
		return g.Neg(args[0])
	case expr.Not:
		return g.Number(g.Not(args[0]))
	case expr.IsNaN:
		return g.Number(g.Not(g.Equal(args[0], args[0])))
	case expr.If:
		return g.Select(args[0], args[1], args[2])
	case expr.Math:
		return g.Math(n.Name, args...)
	case expr.Func:
		return g.Func(n, args...)
	case expr.Draw:
		return g.Draw(n, source.Seed, source.Stream, source.Domain, args...)
	}
	if len(args) == 3 {
		return g.Number(g.compareWithin(n.Op, args[0], args[1], args[2]))
	}
	return g.Operate(n.Op, args[0], args[1])
}

var operators = map[expr.Op]func(g *Graph, a, b *Node) *Node{
	expr.Add:    (*Graph).Add,
	expr.Sub:    (*Graph).Sub,
	expr.Mul:    (*Graph).Mul,
	expr.Div:    (*Graph).Div,
	expr.Less:   (*Graph).Less,
	expr.LessEq: (*Graph).LessEq,
	expr.Equal:  (*Graph).Equal,
	expr.And:    (*Graph).And,
	expr.Or:     (*Graph).Or,
}

// Operate applies a binary operator of the expression language, and returns a number.
func (g *Graph) Operate(op expr.Op, a, b *Node) *Node { return g.Number(operators[op](g, a, b)) }

func (g *Graph) compareWithin(op expr.Op, a, b, slack *Node) *Node {
	switch op {
	case expr.Less:
		return g.Less(a, g.Sub(b, slack))
	case expr.LessEq:
		return g.LessEq(a, g.Add(b, slack))
	}
	return g.And(g.LessEq(a, g.Add(b, slack)), g.LessEq(b, g.Add(a, slack)))
}
