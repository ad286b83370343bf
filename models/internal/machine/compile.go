package machine

import (
	"maps"
	"slices"

	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/models/internal/sym"
)

// Code is a compiled Plan. Goroutines may share it.
type Code struct {
	nodes    int
	columns  []*sym.Node
	slow     [sym.Step][]*stage // what computes the columns of each slower level
	programs [][]*stage
	gathers  []*stage
}

// A stage is a barrier, or a kernel over the lanes of one domain.
type stage struct {
	barrier *sym.Node

	domain   sym.Domain
	kernel   *kernel.Kernel
	columns  []*sym.Node // by the kernel's column; nil for a gather's output
	uniforms []*sym.Node // by the kernel's slot
	given    []*sym.Node // of a gather
	outputs  int         // of a gather: its last columns
	ahead    int         // of a gather: the columns after those, which it only fetches
	emits    bool

	graph  *kernel.Graph
	values map[*sym.Node]kernel.Value
	stored map[*sym.Node]bool
}

type compiler struct {
	code   *Code
	varies func(leaf *sym.Node) bool
	same   map[*sym.Node]bool
	has    map[*sym.Node]bool
	wanted [sym.Step][]Store
	stages []*stage

	level sym.Level            // of the program in hand
	home  map[*sym.Node]*stage // the kernel of that program that computes a node
}

// Compile makes machine code. varies says which leaves differ between the
// trials of a batch; nil means that a batch has one trial. It affects speed alone.
func (p *Plan) Compile(backend kernel.Backend, varies func(leaf *sym.Node) bool) (*Code, error) {
	c := compiler{code: &Code{nodes: p.Graph.Len()}, varies: varies, same: map[*sym.Node]bool{}, has: map[*sym.Node]bool{}}
	for _, n := range p.needs {
		c.need(n)
	}
	for _, prog := range p.programs {
		c.code.programs = append(c.code.programs, c.schedule(sym.Step, prog))
	}
	for _, g := range p.gathers {
		c.code.gathers = append(c.code.gathers, c.gather(g))
	}
	for level := sym.Event; level >= sym.Fixed; level-- {
		c.code.slow[level] = c.schedule(level, program{stores: c.wanted[level]})
	}
	for _, s := range c.stages {
		var err error
		if s.kernel, err = kernel.Compile(s.graph, backend); err != nil {
			return nil, err
		}
		s.graph = nil
		s.values = nil
	}
	return c.code, nil
}

// column gives n a column, and reports whether it had none.
func (c *compiler) column(n *sym.Node) bool {
	if c.has[n] {
		return false
	}
	c.has[n] = true
	c.code.columns = append(c.code.columns, n)
	return true
}

// need gives n a column, which its own level keeps up to date.
func (c *compiler) need(n *sym.Node) {
	if level := max(n.Level, sym.Fixed); c.column(n) && n.Op != sym.Leaf {
		c.wanted[level] = append(c.wanted[level], Store{n, n})
	}
}

// sameInAllTrials reports whether every trial of a batch has the same n.
func (c *compiler) sameInAllTrials(n *sym.Node) bool {
	if c.varies == nil {
		return true
	}
	same, known := c.same[n]
	if !known {
		own := n.Op == sym.Leaf && c.varies(n) || n.Op == sym.Draw && n.Name == sym.TrialSeed
		same = !own && !slices.ContainsFunc(n.Args, func(arg *sym.Node) bool { return !c.sameInAllTrials(arg) })
		c.same[n] = same
	}
	return same
}

// ready reports whether n has its value before the program in hand starts.
func (c *compiler) ready(n *sym.Node) bool {
	return n.Op == sym.Leaf || n.Op != sym.Const && n.Level < c.level
}

func (c *compiler) newStage(domain sym.Domain) *stage {
	s := &stage{domain: domain, graph: kernel.NewGraph(), values: map[*sym.Node]kernel.Value{}, stored: map[*sym.Node]bool{}}
	c.stages = append(c.stages, s)
	return s
}

// barriers groups a program's barriers so that each needs only earlier groups.
func (c *compiler) barriers(prog program) [][]*sym.Node {
	var groups [][]*sym.Node
	depths := map[*sym.Node]int{}
	var depth func(n *sym.Node) int
	depth = func(n *sym.Node) int {
		d, known := depths[n]
		if known || c.ready(n) {
			return d
		}
		for _, arg := range n.Args {
			d = max(d, depth(arg))
		}
		if n.Barrier() {
			if d == len(groups) {
				groups = append(groups, nil)
			}
			groups[d] = append(groups[d], n)
			d++
		}
		depths[n] = d
		return d
	}
	for _, s := range prog.stores {
		depth(s.Value)
	}
	for _, e := range prog.emits {
		depth(e.When)
	}
	return groups
}

// schedule orders a program: kernels for the arguments of each group of
// barriers, those barriers, and at last the kernels that store.
func (c *compiler) schedule(level sym.Level, prog program) []*stage {
	c.level = level
	c.home = map[*sym.Node]*stage{}
	var stages []*stage
	for _, group := range c.barriers(prog) {
		var args []Store
		for _, barrier := range group {
			for _, arg := range barrier.Args {
				if c.ready(arg) {
					c.need(arg)
				} else {
					args = append(args, Store{arg, arg})
				}
			}
		}
		stages = append(stages, c.kernels(program{stores: args})...)
		for _, barrier := range group {
			c.column(barrier)
			stages = append(stages, &stage{barrier: barrier})
		}
	}
	return append(stages, c.kernels(prog)...)
}

// kernels returns one kernel for each domain. The trial's comes last, because
// the others read its leaves.
func (c *compiler) kernels(prog program) []*stage {
	prog.stores = slices.DeleteFunc(slices.Clone(prog.stores), func(s Store) bool { return s.To.Barrier() })
	domains := map[sym.Domain]bool{}
	for _, s := range prog.stores {
		domains[s.To.Domain] = true
	}
	for _, e := range prog.emits {
		domains[e.Domain] = true
	}
	var stages []*stage
	for _, domain := range slices.Backward(slices.Sorted(maps.Keys(domains))) {
		s := c.newStage(domain)
		for _, store := range prog.stores {
			if store.To.Domain == domain {
				c.store(s, store.To, c.value(s, store.Value))
			}
		}
		for _, e := range prog.emits {
			if e.Domain == domain {
				s.emits = true
				s.graph.Emit(c.value(s, e.When))
			}
		}
		stages = append(stages, s)
	}
	return stages
}

func (c *compiler) gather(g gather) *stage {
	c.level = sym.Step
	c.home = map[*sym.Node]*stage{}
	s := c.newStage(g.domain)
	s.given = g.given
	s.outputs = len(g.outputs)
	for _, n := range g.given {
		s.values[n] = s.graph.Load(place(&s.columns, n))
	}
	var values []kernel.Value
	for _, n := range g.outputs {
		values = append(values, c.value(s, n))
	}
	for _, v := range values {
		s.graph.Store(len(s.columns), v)
		s.columns = append(s.columns, nil)
	}
	s.ahead = g.ahead
	for k := range g.ahead {
		s.graph.Fetch(len(s.columns) + k)
	}
	return s
}

// place returns the index of n in a list, adding it if need be.
func place(list *[]*sym.Node, n *sym.Node) int {
	k := slices.Index(*list, n)
	if k < 0 {
		k = len(*list)
		*list = append(*list, n)
	}
	return k
}

func (c *compiler) store(s *stage, to *sym.Node, v kernel.Value) {
	if !s.stored[to] {
		s.stored[to] = true
		c.column(to)
		s.graph.Store(place(&s.columns, to), v)
	}
}

func (c *compiler) read(s *stage, n *sym.Node) kernel.Value {
	if n.Domain == sym.Trial && c.sameInAllTrials(n) {
		return s.graph.Uniform(place(&s.uniforms, n))
	}
	return s.graph.Load(place(&s.columns, n))
}

// value returns n in the kernel s: read from a column if an earlier stage has it, or else computed.
func (c *compiler) value(s *stage, n *sym.Node) kernel.Value {
	v, known := s.values[n]
	switch home := c.home[n]; {
	case known:
	case n.Op == sym.Const:
		v = s.graph.Const(n.Value)
	case c.ready(n):
		c.need(n)
		v = c.read(s, n)
	case n.Barrier():
		v = c.read(s, n)
	case home != nil:
		c.store(home, n, home.values[n])
		v = c.read(s, n)
	default:
		args := make([]kernel.Value, len(n.Args))
		for k, arg := range n.Args {
			args[k] = c.value(s, arg)
		}
		v = lower(s.graph, n, args)
		if n.Domain == s.domain {
			c.home[n] = s
		}
	}
	s.values[n] = v
	return v
}

func lower(g *kernel.Graph, n *sym.Node, args []kernel.Value) kernel.Value {
	a, b := args[0], args[len(args)-1]
	switch n.Op {
	case sym.Add:
		return g.Add(a, b)
	case sym.Sub:
		return g.Sub(a, b)
	case sym.Mul:
		return g.Mul(a, b)
	case sym.Div:
		return g.Div(a, b)
	case sym.Neg:
		return g.Neg(a)
	case sym.FMA:
		return g.FMA(a, args[1], b)
	case sym.Less:
		return g.Less(a, b)
	case sym.LessEq:
		return g.LessEq(a, b)
	case sym.Equal:
		return g.Equal(a, b)
	case sym.And:
		return g.And(a, b)
	case sym.Or:
		return g.Or(a, b)
	case sym.Not:
		return g.Not(a)
	case sym.Select:
		return g.Select(a, args[1], b)
	case sym.Math:
		return g.Call(expr.Kernel(n.Name), args...)
	}
	return a // Lift
}
