package query

import (
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/stream"
)

// A program is a checked query, with the rows that it reads. Only its spare changes once it is built.
type program struct {
	stream.Program
	catalog *Catalog
	in      *frame
	reads   inputs
	fields  []table.Field
	spare   spare[stream.Stream]
}

func (p *program) scan(yield func(table.Batch) error) error {
	s := p.spare.take()
	if s == nil {
		s = p.Start(nil, nil)
	}
	s.Redirect(yield)
	if err := p.in.scan(s.Add); err != nil {
		return err
	}
	if err := s.Flush(); err != nil {
		return err
	}
	p.spare.leave(p.catalog, s)
	return nil
}

// frame describes the program's result.
func (p *program) frame() *frame {
	f := *p.in
	f.fields = p.fields
	f.scan = p.scan
	f.source = ""
	f.members = nil
	f.join = nil
	f.needs = set{}
	f.needs.add(p.in.needs)
	f.needs.add(p.reads.tables)
	if p.Grouped {
		// A computed column may take the name of a key that is gone.
		f.fields = p.fields[:len(p.Captured)]
	}
	f.trim()
	f.fields = p.fields
	return &f
}

func (c *Catalog) analysis(a *spec.Analysis) (*frame, error) {
	in, err := c.from(a.Query.Pos, a.Query.From, a.Query.Stack)
	if err != nil {
		return nil, err
	}
	p, err := c.query(a.Query, in, "the analysis "+a.Name.Text)
	if err != nil {
		return nil, err
	}
	collect := func() Collector { return &keeper{table.New(p.fields), maxCached, errUncached} }
	newJob := c.newUnfedJob
	if p.Grouped {
		newJob = c.newJob
	}
	j := newJob(p, collect)
	f := p.frame()
	f.scan = j.scan
	keepsEachRow := !p.Grouped && p.Where == nil && p.Having == nil
	if keepsEachRow && !a.Discard && in.join != nil {
		f.scan = func(yield func(table.Batch) error) error {
			if err := in.join.checkSize(c.maxWritten / float64(len(p.fields))); err != nil {
				return err
			}
			return j.scan(yield)
		}
	}
	return f, nil
}

// query checks a query on the rows of in.
func (c *Catalog) query(q spec.Query, in *frame, what string) (*program, error) {
	b := c.newBuilder(in, q.Pos, what)
	keys, err := b.keys(q)
	if err != nil {
		return nil, err
	}
	b.setKeys(keys)
	if q.Spectrum != nil {
		return c.afterSpectrum(b, q)
	}
	if q.Fit != nil {
		if err := b.fit(q.Fit); err != nil {
			return nil, err
		}
	}
	var list diag.List
	failed := false
	for _, binding := range q.Compute {
		if list.Add(b.compute(binding)) {
			failed = true
			b.names[binding.Name.Text] = -1
		}
	}
	if err := list.Err(); err != nil {
		return nil, err
	} else if failed {
		return nil, diag.ErrReported
	}
	if err := b.chooseOutputs(); err != nil {
		return nil, err
	}
	return b.program, b.filterResult(q.Having)
}

// keys checks where, across and by, and returns the slots that make the groups.
func (b *builder) keys(q spec.Query) ([]int, error) {
	b.before = "where"
	if q.Where.Given() {
		var err error
		if b.Where, err = b.condition(q.Where); err != nil {
			return nil, err
		}
	}
	keys, err := b.keptAxes(q.Across)
	if err != nil {
		return nil, err
	}
	b.before = "by"
	for _, by := range q.By {
		n, err := b.check(by.Value)
		if err != nil {
			return nil, err
		}
		k := n.Slot
		if n.Op != expr.Var || n.Name != by.Name.Text {
			if err := b.free(by.Name); err != nil {
				return nil, err
			}
			k = b.define(by.Name.Text, n)
		}
		b.Slots[k].Field.Header = "" // it is written as by names it
		keys = append(keys, k)
	}
	return keys, nil
}

// keptAxes returns the slots of point and of the axes that across leaves.
func (b *builder) keptAxes(across []spec.Name) ([]int, error) {
	axes := slices.Clone(b.in.axes)
	for _, name := range across {
		named := func(a Axis) bool { return a.Name == name.Text || slices.Contains(a.Columns, name.Text) }
		if !slices.ContainsFunc(b.in.axes, named) {
			return nil, diag.Errorf(name.Pos, "%s is not a sweep axis of this table", name.Text).
				Suggest(name.Text, columnsOf(b.in.axes)).Note("other columns are pooled unless by names them")
		}
		axes = slices.DeleteFunc(axes, named)
	}
	var keys []int
	for k, f := range b.in.fields {
		isPoint := f.Name == "point" && f.Key
		if isPoint && len(across) == 0 || slices.Contains(columnsOf(axes), f.Name) {
			keys = append(keys, k)
			b.Slots[k].Ranked = true
		}
	}
	return keys, nil
}

func (b *builder) setKeys(keys []int) {
	place := func(name string) int { return table.Index(b.in.fields, name) }
	isKey := func(name string) bool { return slices.Contains(keys, place(name)) }
	for _, name := range b.in.order {
		if !isKey(name) {
			break
		}
		b.Block = append(b.Block, place(name))
	}
	var implied []string
	if isKey("point") && b.in.run != nil {
		implied = columnsOf(b.in.run.Axes)
	}
	// Where a group is one trial of one point, its draws are constant as well.
	knowsPoint := isKey("point") && (b.in.run != nil || isKey(stackKey))
	b.before = ""
	for _, k := range keys {
		if slices.Contains(b.Captured, k) {
			continue
		}
		f := &b.Slots[k].Field
		f.Key = true
		b.Captured = append(b.Captured, k)
		if !slices.Contains(b.Block, k) && !slices.Contains(implied, f.Name) {
			b.Hashed = append(b.Hashed, k)
		}
		if k == place("trial") && knowsPoint {
			for _, draw := range b.in.draws {
				if !isKey(draw) {
					b.Captured = append(b.Captured, place(draw))
				}
			}
		}
	}
	for _, k := range b.Captured {
		s := &b.Slots[k]
		s.Varies = false
		s.Used = true
		s.Ranked = s.Ranked || s.Field.Kind == table.Text
	}
}

// free returns an error if a new column cannot have a name.
func (b *builder) free(name spec.Name) error {
	_, twice := b.names[name.Text]
	key := slices.ContainsFunc(b.Captured, func(k int) bool { return b.Slots[k].Field.Name == name.Text })
	axisInBy := b.in.isAxis(name.Text) && b.before != ""
	if twice || key || axisInBy {
		return diag.Errorf(name.Pos, "the result already has a column named %s", name.Text).Hint("choose another name")
	}
	return nil
}

func (b *builder) compute(binding spec.Binding) error {
	if err := b.free(binding.Name); err != nil {
		return err
	}
	n, err := b.check(binding.Value)
	if err == nil {
		b.computed = append(b.computed, b.define(binding.Name.Text, n))
	}
	return err
}

// define names an expression, and returns its slot.
func (b *builder) define(name string, n *expr.Node) int {
	s := stream.Slot{Field: b.fieldOf(name, n), Def: n}
	s.Varies, s.Folded = b.traits(n)
	b.names[name] = b.add(s)
	return b.names[name]
}

func (b *builder) fieldOf(name string, n *expr.Node) table.Field {
	f := table.Field{Name: name, Kind: n.Kind, Unit: n.Unit, Exact: b.isExact(n), Bin: b.binWidth(n)}
	inverseTime := f.Unit.Matches(unit.Hertz) && strings.HasPrefix(f.Unit.String(), "1/")
	if inverseTime && !f.Exact && !b.keepsWrittenUnit(n) {
		f.Unit = unit.Hertz
	}
	return f
}

// binWidth returns the table.Field.Bin of the column that n would make.
func (b *builder) binWidth(n *expr.Node) string {
	switch {
	case n.Op == expr.Var:
		return b.Slots[n.Slot].Field.Bin
	case n.Op == expr.Func && n.Name == "bin":
		return spelled(n.Args[1])
	}
	return ""
}

// spelled writes products of numbers and names so that a later query can read them. It returns "" for all else.
func spelled(n *expr.Node) string {
	switch {
	case n.Op == expr.Const:
		return n.Unit.Format(n.Value)
	case n.Op == expr.Var:
		return n.Name
	case isParameter(n):
		return strings.TrimPrefix(n.Name, parameterPrefix)
	case n.Op != expr.Mul && n.Op != expr.Div:
		return ""
	}
	left, right := spelled(n.Args[0]), spelled(n.Args[1])
	switch {
	case left == "" || right == "":
		return ""
	case n.Op == expr.Mul:
		return "(" + left + ")*(" + right + ")"
	}
	return "(" + left + ")/(" + right + ")"
}

// isExact reports whether n gives values that a person typed.
func (b *builder) isExact(n *expr.Node) bool {
	switch n.Op {
	case expr.Var:
		return b.Slots[n.Slot].Field.Exact
	case expr.Func:
		return n.Name == "bin" || isParameter(n)
	}
	return n.Op == expr.Const
}

// keepsWrittenUnit reports whether n reads a column that a person gave n's own unit.
func (b *builder) keepsWrittenUnit(n *expr.Node) bool {
	own := n.Unit.String()
	reads := false
	n.Walk(func(m *expr.Node) { reads = reads || m.Op == expr.Var && m.Unit.String() == own })
	return reads && slices.ContainsFunc(b.in.fields, func(f table.Field) bool { return f.Unit.String() == own })
}

// chooseOutputs decides whether the query gives groups or rows, and with which columns.
func (b *builder) chooseOutputs() error {
	summary := slices.IndexFunc(b.computed, func(k int) bool { return b.Slots[k].IsSummary() })
	b.Grouped = summary >= 0
	if !b.Grouped {
		return b.outputRows()
	}
	b.outputKeys()
	for _, k := range b.computed {
		switch s := b.Slots[k]; {
		case !s.Varies:
			b.output(s.Field, b.variable(k))
		case !s.Used:
			return diag.Errorf(s.Def.Pos, "%s has a value for each row, but %s leaves one row for each group",
				s.Field.Name, b.Slots[b.computed[summary]].Field.Name).
				Hint("aggregate it, as in mean(...), or add the columns that it reads to by")
		}
	}
	return nil
}

func (b *builder) outputKeys() {
	for _, k := range b.Captured {
		b.output(b.Slots[k].Field, b.variable(k))
	}
}

func (b *builder) outputRows() error {
	for k := range b.in.fields {
		b.output(b.Slots[k].Field, b.variable(k))
	}
	for _, k := range slices.Concat(b.Captured, b.computed) {
		s := b.Slots[k]
		switch at := table.Index(b.in.fields, s.Field.Name); {
		case s.Def == nil:
		case at < 0:
			b.output(s.Field, b.variable(k))
		case slices.Contains(b.in.order, s.Field.Name) || b.in.isAxis(s.Field.Name):
			return diag.Errorf(s.Def.Pos, "the column %s cannot be replaced", s.Field.Name).Hint("choose another name")
		default:
			s.Field.Key = s.Field.Key || b.fields[at].Key
			b.fields[at] = s.Field
			b.Outputs[at] = b.onRows(b.variable(k))
		}
	}
	return nil
}

func (b *builder) output(f table.Field, n *expr.Node) {
	if !b.Grouped {
		b.onRows(n)
	}
	b.fields = append(b.fields, f)
	b.Outputs = append(b.Outputs, n)
}

// onRows notes that n is evaluated on rows.
func (b *builder) onRows(n *expr.Node) *expr.Node {
	_, folded := b.traits(n)
	b.Holds = b.Holds || folded
	return n
}

func (b *builder) filterResult(having spec.Expr) (err error) {
	if !having.Given() {
		return nil
	}
	if b.Having, err = b.condition(having); err != nil {
		return err
	}
	if !b.Grouped {
		b.onRows(b.Having)
	} else if varies, _ := b.traits(b.Having); varies {
		return diag.Errorf(having.Pos, "having chooses among groups, but this has a value for each row").Hint("choose rows with where")
	}
	return nil
}
