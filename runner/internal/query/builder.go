package query

import (
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// A builder is the scope in which a program's expressions are checked.
type builder struct {
	*program
	scope    expr.Scope
	names    map[string]int // by and compute -> slot; -1 after a mistake
	computed []int
	known    map[string]*expr.Node // aggregates, by their syntax
	before   string                // the key being checked, if groups do not exist yet
	depth    int                   // of aggregates

	// scalars is set where rows come from naming table.column, not from from.
	// It holds the columns that stand for one value instead.
	scalars map[*expr.Syntax]bool
	outer   *expr.Scope
	borrows []*expr.Node // what outer supplies
}

func (c *Catalog) newBuilder(in *frame, pos diag.Pos, what string) *builder {
	b := &builder{
		program: &program{catalog: c, what: what, pos: pos, in: in, reads: inputs{tables: set{}}},
		names:   map[string]int{}, known: map[string]*expr.Node{},
	}
	c.checkEarly(b.checkParameters)
	for _, f := range in.fields {
		b.add(slot{field: f, varies: true})
	}
	b.scope = expr.Scope{
		Lookup: b.lookup, Special: b.special, Names: b.allNames,
		Functions: slices.Concat(slices.Sorted(maps.Keys(aggregates)), slices.Sorted(maps.Keys(alongs)), []string{"bin"}),
	}
	return b
}

func (b *builder) add(s slot) int {
	b.slots = append(b.slots, s)
	return len(b.slots) - 1
}

func (b *builder) variable(k int) *expr.Node {
	s := &b.slots[k]
	s.used = true
	n := &expr.Node{Op: expr.Var, Slot: k, Name: s.field.Name, Unit: s.field.Unit, Kind: s.field.Kind}
	return n.Naming(s.def)
}

// traits says whether n varies within a group, and whether it depends on an aggregate.
func (b *builder) traits(n *expr.Node) (varies, folded bool) {
	n.Walk(func(m *expr.Node) {
		if m.Op == expr.Var {
			varies = varies || b.slots[m.Slot].varies
			folded = folded || b.slots[m.Slot].folded
		}
	})
	return varies, folded
}

func (b *builder) check(src spec.Expr) (*expr.Node, error) {
	s, err := b.scope.Parse(src)
	if err != nil {
		return nil, err
	}
	return b.checkSyntax(s, src.Pos)
}

func (b *builder) checkSyntax(s *expr.Syntax, pos diag.Pos) (*expr.Node, error) {
	b.quoteWords(s)
	n, err := b.scope.Node(s)
	if err != nil {
		return nil, err
	}
	whole := *n
	whole.Pos = pos
	return &whole, nil
}

func (b *builder) condition(src spec.Expr) (*expr.Node, error) {
	n, err := b.check(src)
	if err != nil {
		return nil, err
	}
	return filtered(&expr.Node{Op: expr.Const, Value: 1}, n), n.Fits(unit.None, "a condition")
}

// column finds the slot of a plain name. After r: mean(r), r is the mean, but
// inside an aggregate it is still the column.
func (b *builder) column(name string) (int, bool) {
	input := table.Index(b.in.fields, name)
	k, computed := b.names[name]
	if !computed {
		return input, input >= 0
	}
	isSummary := k >= 0 && b.slots[k].folded && !b.slots[k].varies
	if isSummary && b.depth > 0 && input >= 0 {
		return input, true
	}
	return k, true
}

func (b *builder) lookup(name string, pos diag.Pos) (*expr.Node, error) {
	if k, ok := b.column(name); ok {
		if k < 0 {
			return nil, diag.ErrReported
		}
		return b.variable(k), b.unambiguous(k, pos)
	}
	var borrowed *expr.Node
	var outerErr error
	if b.outer != nil && b.outer.Lookup != nil {
		borrowed, outerErr = b.outer.Lookup(name, pos)
	}
	if borrowed == nil || isParameter(borrowed) {
		if n, err := b.parameter(name, pos, b.in.origins); n != nil || err != nil {
			return n, err
		}
	}
	if outerErr != nil {
		return nil, outerErr
	}
	if borrowed != nil {
		return b.borrow(name, borrowed), nil
	}
	n, err := b.parameter(name, pos, b.catalog.origins())
	if n == nil && err == nil && (name == "duration" || name == "dt") {
		return nil, diag.Errorf(pos, "%s is a key of the experiment, which a query cannot read", name).
			Hint("put its value in a parameter, say T, then write %s: T and read T here", name)
	}
	return n, err
}

// borrow makes a value of the enclosing expression readable here.
func (b *builder) borrow(name string, n *expr.Node) *expr.Node {
	k := slices.IndexFunc(b.slots, func(s slot) bool { return s.outer > 0 && s.field.Name == name })
	if k < 0 {
		b.borrows = append(b.borrows, n)
		k = b.add(slot{field: table.Field{Name: name, Unit: n.Unit, Kind: n.Kind}, outer: len(b.borrows)})
	}
	v := b.variable(k)
	v.AnyUnit = n.AnyUnit
	return v
}

func (b *builder) allNames() []string {
	names := slices.Concat(table.Names(b.in.fields), slices.Sorted(maps.Keys(b.names)))
	for _, o := range b.in.origins {
		names = append(names, table.Names(o.run.Parameters)...)
	}
	if b.outer != nil && b.outer.Names != nil {
		names = append(names, b.outer.Names()...)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

// quoteWords reads the other side of a comparison with a text column as text,
// where it is a word that names nothing.
func (b *builder) quoteWords(s *expr.Syntax) {
	if (s.Form == expr.Call || s.Form == expr.Filter) && b.isForeign(s) {
		return
	}
	for side, column := range s.Args {
		b.quoteWords(column)
		if s.Form != expr.Operator || s.Name != "==" && s.Name != "!=" {
			continue
		}
		k, ok := b.column(column.Name)
		if column.Form != expr.Word && column.Form != expr.Member || !ok || k < 0 || b.slots[k].field.Kind != table.Text {
			continue
		}
		other := s.Args[1-side]
		if other.Form == expr.Word {
			if n, err := b.lookup(other.Name, other.Pos); err == nil && (n == nil || n.Kind != table.Text) {
				other.Form = expr.Quoted
			}
		}
		if other.Form == expr.Quoted && column.Form == expr.Word && b.slots[k].def == nil {
			b.checkCase(column.Name, other)
		}
	}
}

func (b *builder) special(s *expr.Syntax) (*expr.Node, error) {
	if b.isForeign(s) {
		return b.catalog.read(s, &b.scope, &b.reads)
	}
	switch {
	case s.Form == expr.Member:
		return b.member(s)
	case s.Form == expr.Filter:
		return b.filter(s)
	case isAggregate(s):
		return b.aggregate(s)
	case alongs[s.Name] != nil:
		return b.along(s)
	case s.Name == "bin":
		return b.bin(s)
	}
	return nil, nil
}

// isForeign reports whether s reads a table on its own, apart from this program's rows.
func (b *builder) isForeign(s *expr.Syntax) bool {
	var parts []*expr.Syntax
	switch {
	case b.scalars[s]:
		return true
	case isAggregate(s):
		parts = rowArgs(s)
	case s.Form != expr.Call:
		parts = []*expr.Syntax{s}
	}
	found := b.catalog.mentions(parts...)
	if len(found.columns) == 0 {
		return false
	}
	for _, word := range found.words {
		if k, ok := b.column(word); ok && k >= 0 && b.slots[k].varies && (b.scalars == nil || s.Form != expr.Call) {
			return false
		}
	}
	own := slices.ContainsFunc(found.columns, func(r reference) bool { _, ok := b.in.members[r.table.Text]; return ok })
	if b.scalars != nil {
		return !own || s.Form == expr.Call
	}
	return !own || s.Form == expr.Filter && b.depth == 0
}

func (b *builder) member(s *expr.Syntax) (*expr.Node, error) {
	m, ok := b.in.members[s.Owner]
	if !ok {
		return nil, diag.Errorf(s.Pos, "there is no table %s", s.Owner).Suggest(s.Owner, b.catalog.names)
	}
	if k, ok := m.columns[s.Name]; ok {
		return b.variable(k), nil
	}
	if n, err := b.parameter(s.Name, s.Pos, m.origins); n != nil || err != nil {
		return n, err
	}
	return nil, diag.Errorf(s.Pos, "%s has no column %s", s.Owner, s.Name).Suggest(s.Name, slices.Sorted(maps.Keys(m.columns)))
}

// filter makes x[condition] null where the condition does not hold.
func (b *builder) filter(s *expr.Syntax) (*expr.Node, error) {
	args, err := b.scope.Nodes(s.Args)
	if err != nil {
		return nil, err
	}
	return filtered(args[0], args[1]), args[1].Fits(unit.None, "a condition")
}

// arguments checks the arguments of a step.
func (b *builder) arguments(s *expr.Syntax, usage string, counts ...int) ([]*expr.Node, error) {
	if b.before != "" {
		return nil, diag.Errorf(s.Pos, "%s needs groups, which do not exist yet in %s", s.Name, b.before).
			Hint("use it in compute or having, or in an earlier analysis")
	}
	if !slices.Contains(counts, len(s.Args)) {
		return nil, diag.Errorf(s.Pos, "%s does not take %d arguments", s.Name, len(s.Args)).Hint("write %s(%s)", s.Name, usage)
	}
	b.depth++
	defer func() { b.depth-- }()
	return b.scope.Nodes(s.Args)
}

func numeric(name string, args ...*expr.Node) error {
	for _, arg := range args {
		if arg.Kind == table.Text {
			return diag.Errorf(arg.Pos, "%s needs a number, not text", name)
		}
	}
	return nil
}

// addStep appends a step, with a slot for each of its results.
func (b *builder) addStep(st *step, results ...table.Field) {
	folded := st.fold != nil
	for _, arg := range st.args {
		_, f := b.traits(b.onRows(arg))
		folded = folded || f
	}
	for _, f := range results {
		st.outs = append(st.outs, b.add(slot{field: f, varies: st.fold == nil, folded: folded}))
	}
	b.steps = append(b.steps, st)
}
