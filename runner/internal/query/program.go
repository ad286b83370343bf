package query

import (
	"slices"
	"strings"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/stats"
)

// A program is a checked query. It is immutable; a stream runs it.
type program struct {
	catalog *Catalog
	what    string // for messages: "the analysis spread"
	pos     diag.Pos
	in      *frame
	reads   inputs

	slots         []slot // the columns of in, then all that is derived
	where, having *expr.Node
	steps         []*step
	// captured are the slots of which a group keeps its first row's value. Of
	// these, a change in block closes all groups, and hashed tell groups apart.
	captured, block, hashed []int

	outputs []*expr.Node
	fields  []table.Field
	grouped bool // a row for each group, not for each row
	// holds says that a row reads an aggregate, so a group must be whole before any step runs.
	holds bool
	// spectrum is the step that gives each group its rows, in place of the last two outputs.
	spectrum *step

	strictNodes sync.Map // from a node to its strict form
}

// A slot is a column that expressions read.
type slot struct {
	field  table.Field
	def    *expr.Node // nil for a column of the input and for the result of a step
	outer  int        // from 1, for a value that the enclosing expression supplies
	used   bool
	varies bool // within a group
	folded bool // it depends on an aggregate
	// ranked keys are ordered as they first appear, and the others by value.
	ranked bool
}

// A step is an aggregate, or a function along a group.
type step struct {
	args  []*expr.Node // of each row
	extra []*expr.Node // of each group
	outs  []int
	fold  func() stats.Fold
	along stats.Along
	// ofCurve is set, in place of fold, by an aggregate of the curve through its args.
	ofCurve func(c stats.Curve, extra []float64) float64
}

func (p *program) scan(yield func(table.Batch) error) error {
	s := p.start(nil, yield)
	if err := p.in.scan(s.add); err != nil {
		return err
	}
	return s.flush()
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
	if p.grouped {
		// A computed column may take the name of a key that is gone.
		f.fields = p.fields[:len(p.captured)]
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
	j := &Job{program: p, collect: collect}
	if p.grouped {
		j = c.newJob(p, collect)
	}
	f := p.frame()
	f.scan = j.scan
	if writesEachRow := !a.Discard && !p.grouped && p.where == nil && p.having == nil; writesEachRow && in.join != nil {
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
		if b.where, err = b.condition(q.Where); err != nil {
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
		b.slots[k].field.Header = "" // it is written as by names it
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
		if f.Name == "point" && f.Key && len(across) == 0 || slices.Contains(columnsOf(axes), f.Name) {
			keys = append(keys, k)
			b.slots[k].ranked = true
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
		b.block = append(b.block, place(name))
	}
	var implied []string
	if isKey("point") && b.in.run != nil {
		implied = columnsOf(b.in.run.Axes)
	}
	b.before = ""
	for _, k := range keys {
		if slices.Contains(b.captured, k) {
			continue
		}
		f := &b.slots[k].field
		f.Key = true
		b.captured = append(b.captured, k)
		if !slices.Contains(b.block, k) && !slices.Contains(implied, f.Name) {
			b.hashed = append(b.hashed, k)
		}
		if k == place("trial") && isKey("point") && (b.in.run != nil || isKey(stackKey)) {
			for _, draw := range b.in.draws {
				if !isKey(draw) {
					b.captured = append(b.captured, place(draw))
				}
			}
		}
	}
	for _, k := range b.captured {
		s := &b.slots[k]
		s.varies = false
		s.used = true
		s.ranked = s.ranked || s.field.Kind == table.Text
	}
}

// free returns an error if a new column cannot have a name.
func (b *builder) free(name spec.Name) error {
	_, twice := b.names[name.Text]
	key := slices.ContainsFunc(b.captured, func(k int) bool { return b.slots[k].field.Name == name.Text })
	if twice || key || b.in.isAxis(name.Text) && b.before != "" {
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
	s := slot{field: b.fieldOf(name, n), def: n}
	s.varies, s.folded = b.traits(n)
	b.names[name] = b.add(s)
	return b.names[name]
}

func (b *builder) fieldOf(name string, n *expr.Node) table.Field {
	f := table.Field{Name: name, Kind: n.Kind, Unit: n.Unit}
	f.Exact = n.Op == expr.Const || n.Op == expr.Var && b.slots[n.Slot].field.Exact || n.Op == expr.Func && n.Name == "bin" || isParameter(n)
	written := false // it reads a column that a person gave this unit
	n.Walk(func(m *expr.Node) { written = written || m.Op == expr.Var && m.Unit.String() == f.Unit.String() })
	written = written && slices.ContainsFunc(b.in.fields, func(g table.Field) bool { return g.Unit.String() == f.Unit.String() })
	if f.Unit.Matches(unit.Hertz) && strings.HasPrefix(f.Unit.String(), "1/") && !written && !f.Exact {
		f.Unit = unit.Hertz
	}
	return f
}

// chooseOutputs decides whether the query gives groups or rows, and with which columns.
func (b *builder) chooseOutputs() error {
	summary := slices.IndexFunc(b.computed, func(k int) bool { return b.slots[k].folded && !b.slots[k].varies })
	b.grouped = summary >= 0
	if !b.grouped {
		return b.outputRows()
	}
	b.outputKeys()
	for _, k := range b.computed {
		switch s := b.slots[k]; {
		case !s.varies:
			b.output(s.field, b.variable(k))
		case !s.used:
			return diag.Errorf(s.def.Pos, "%s has a value for each row, but %s leaves one row for each group",
				s.field.Name, b.slots[b.computed[summary]].field.Name).
				Hint("aggregate it, as in mean(...), or add the columns that it reads to by")
		}
	}
	return nil
}

func (b *builder) outputKeys() {
	for _, k := range b.captured {
		b.output(b.slots[k].field, b.variable(k))
	}
}

func (b *builder) outputRows() error {
	for k := range b.in.fields {
		b.output(b.slots[k].field, b.variable(k))
	}
	for _, k := range slices.Concat(b.captured, b.computed) {
		s := b.slots[k]
		switch at := table.Index(b.in.fields, s.field.Name); {
		case s.def == nil:
		case at < 0:
			b.output(s.field, b.variable(k))
		case slices.Contains(b.in.order, s.field.Name) || b.in.isAxis(s.field.Name):
			return diag.Errorf(s.def.Pos, "the column %s cannot be replaced", s.field.Name).Hint("choose another name")
		default:
			s.field.Key = s.field.Key || b.fields[at].Key
			b.fields[at], b.outputs[at] = s.field, b.onRows(b.variable(k))
		}
	}
	return nil
}

func (b *builder) output(f table.Field, n *expr.Node) {
	if !b.grouped {
		b.onRows(n)
	}
	b.fields = append(b.fields, f)
	b.outputs = append(b.outputs, n)
}

// onRows notes that n is evaluated on rows.
func (b *builder) onRows(n *expr.Node) *expr.Node {
	_, folded := b.traits(n)
	b.holds = b.holds || folded
	return n
}

func (b *builder) filterResult(having spec.Expr) (err error) {
	if !having.Given() {
		return nil
	}
	if b.having, err = b.condition(having); err != nil {
		return err
	}
	if !b.grouped {
		b.onRows(b.having)
	} else if varies, _ := b.traits(b.having); varies {
		return diag.Errorf(having.Pos, "having chooses among groups, but this has a value for each row").Hint("choose rows with where")
	}
	return nil
}
