package query

import (
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/stream"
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
		program: &program{
			Program: stream.Program{What: what, Pos: pos, Limits: &c.limits, Notes: c.notes, Inputs: len(in.fields)},
			catalog: c, in: in, reads: inputs{tables: set{}},
		},
		names: map[string]int{}, known: map[string]*expr.Node{},
	}
	c.checkEarly(b.checkParameters)
	for _, f := range in.fields {
		b.add(stream.Slot{Field: f, Varies: true})
	}
	b.scope = expr.Scope{
		Lookup: b.lookup, Special: b.special, Names: b.allNames,
		Functions: slices.Concat(slices.Sorted(maps.Keys(aggregates)), slices.Sorted(maps.Keys(alongs)), []string{"bin"}),
	}
	return b
}

func (b *builder) add(s stream.Slot) int {
	b.Slots = append(b.Slots, s)
	return len(b.Slots) - 1
}

func (b *builder) variable(k int) *expr.Node {
	s := &b.Slots[k]
	s.Used = true
	n := &expr.Node{Op: expr.Var, Slot: k, Name: s.Field.Name, Unit: s.Field.Unit, Kind: s.Field.Kind}
	return n.Naming(s.Def)
}

// traits says whether n varies within a group, and whether it depends on an aggregate.
func (b *builder) traits(n *expr.Node) (varies, folded bool) {
	n.Walk(func(m *expr.Node) {
		if m.Op == expr.Var {
			varies = varies || b.Slots[m.Slot].Varies
			folded = folded || b.Slots[m.Slot].Folded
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
	return stream.Filtered(&expr.Node{Op: expr.Const, Value: 1}, n), n.Fits(unit.None, "a condition")
}

// column finds the slot of a plain name. After r: mean(r), r is the mean, but
// inside an aggregate it is still the column.
func (b *builder) column(name string) (int, bool) {
	input := table.Index(b.in.fields, name)
	k, computed := b.names[name]
	if !computed {
		return input, input >= 0
	}
	isSummary := k >= 0 && b.Slots[k].IsSummary()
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
	isSetting := name == "duration" || name == "dt"
	if isSetting && n == nil && err == nil {
		return nil, diag.Errorf(pos, "%s is a key of the experiment, which a query cannot read", name).
			Hint("put its value in a parameter, say T, then write %s: T and read T here", name)
	}
	return n, err
}

// borrow makes a value of the enclosing expression readable here.
func (b *builder) borrow(name string, n *expr.Node) *expr.Node {
	k := slices.IndexFunc(b.Slots, func(s stream.Slot) bool { return s.Outer > 0 && s.Field.Name == name })
	if k < 0 {
		b.borrows = append(b.borrows, n)
		k = b.add(stream.Slot{Field: table.Field{Name: name, Unit: n.Unit, Kind: n.Kind}, Outer: len(b.borrows)})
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
		if !testsEquality(s) {
			continue
		}
		k, ok := b.textColumn(column)
		if !ok {
			continue
		}
		other := s.Args[1-side]
		if other.Form == expr.Word {
			if n, err := b.lookup(other.Name, other.Pos); err == nil && (n == nil || n.Kind != table.Text) {
				other.Form = expr.Quoted
			}
		}
		if other.Form == expr.Quoted && column.Form == expr.Word && b.Slots[k].Def == nil {
			b.checkCase(column.Name, other)
		}
	}
}

func testsEquality(s *expr.Syntax) bool {
	return s.Form == expr.Operator && (s.Name == "==" || s.Name == "!=")
}

// textColumn finds the slot of s, if it names a column of text.
func (b *builder) textColumn(s *expr.Syntax) (int, bool) {
	if s.Form != expr.Word && s.Form != expr.Member {
		return 0, false
	}
	k, ok := b.column(s.Name)
	return k, ok && k >= 0 && b.Slots[k].Field.Kind == table.Text
}

// namesRows reports whether a word is a column that varies within a group.
func (b *builder) namesRows(word string) bool {
	k, ok := b.column(word)
	return ok && k >= 0 && b.Slots[k].Varies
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
	// Where rows come from naming table.column, each aggregate has rows of its own, whatever words it uses.
	hasOwnRows := b.scalars != nil && s.Form == expr.Call
	if hasOwnRows {
		return true
	}
	if slices.ContainsFunc(found.words, b.namesRows) {
		return false
	}
	own := slices.ContainsFunc(found.columns, func(r reference) bool { _, ok := b.in.members[r.table.Text]; return ok })
	picksOneValue := b.scalars == nil && s.Form == expr.Filter && b.depth == 0
	return !own || picksOneValue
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
	return stream.Filtered(args[0], args[1]), args[1].Fits(unit.None, "a condition")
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
func (b *builder) addStep(st *stream.Step, results ...table.Field) {
	folded := st.Fold != nil
	for _, arg := range st.Args {
		_, f := b.traits(b.onRows(arg))
		folded = folded || f
	}
	for _, f := range results {
		st.Outs = append(st.Outs, b.add(stream.Slot{Field: f, Varies: st.Fold == nil, Folded: folded}))
	}
	b.Steps = append(b.Steps, st)
}
