package query

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

const parameterPrefix = "parameter "

func isParameter(n *expr.Node) bool {
	return n.Op == expr.Func && strings.HasPrefix(n.Name, parameterPrefix)
}

func (c *Catalog) origins() []origin {
	origins := make([]origin, len(c.runs))
	for k, run := range c.runs {
		origins[k].run = run
	}
	return origins
}

// A parameter finds a run's value for each row, from the row's point or axes.
type parameter struct {
	name    string
	pos     diag.Pos
	origins []origin
	axes    []string // the columns that it is given
	byAxes  lazy[[]valuesByAxes]
	byPoint lazy[[]float64]
}

// valuesByAxes is one run's values of a parameter.
type valuesByAxes struct {
	columns []int // the given axes that this run has
	keys    *batch.Index
	values  []float64
	tag     float64
}

// parameter returns the node of a parameter, or nil if none of the runs has it.
func (b *builder) parameter(name string, pos diag.Pos, origins []origin) (*expr.Node, error) {
	p := &parameter{name: name, pos: pos}
	n := &expr.Node{Op: expr.Func, Name: parameterPrefix + name, Pos: pos}
	for _, o := range origins {
		k := table.Index(o.run.Parameters, name)
		if k < 0 || slices.Contains(p.origins, o) {
			continue
		}
		f := o.run.Parameters[k]
		if len(p.origins) == 0 {
			n.Unit = f.Unit
			n.Kind = f.Kind
		} else if !f.Unit.Matches(n.Unit) {
			return nil, p.differs()
		}
		p.origins = append(p.origins, o)
		b.reads.addParameter(sim.RunParameter{Run: o.run.Name, Name: name})
		if !slices.Contains(b.in.origins, o) { // its run may have no values yet
			b.reads.tables[b.catalog.tableOf[o.run]] = true
		}
	}
	if len(p.origins) == 0 {
		return nil, nil
	}
	b.catalog.remember(b.inputs, p.byAxes.forget)
	b.catalog.remember(b.inputs, p.byPoint.forget)
	b.locate(p, n)
	return n, nil
}

// unambiguous refuses the bare name of a column that would hide a parameter.
// Keys, axes and draws hide nothing. A query's own results, which have no
// members, and default panels, which stand in no file, mean the column.
func (b *builder) unambiguous(k int, pos diag.Pos) error {
	if k >= len(b.in.fields) || b.in.members == nil || pos.File == nil {
		return nil
	}
	f, origins := b.in.fields[k], b.in.origins
	if len(origins) == 0 && b.outer == nil {
		origins = b.catalog.origins()
	}
	hides := func(o origin) bool {
		return table.Index(o.run.Parameters, f.Name) >= 0 && !slices.Contains(columnsOf(o.run.Axes), f.Name)
	}
	if f.Key || f.Parameter || slices.Contains(b.in.draws, f.Name) || !slices.ContainsFunc(origins, hides) {
		return nil
	}
	column := "rename the column in an earlier analysis"
	for _, name := range slices.Sorted(maps.Keys(b.in.members)) {
		if _, ok := b.in.members[name].columns[f.Name]; ok {
			column = "write " + name + "." + f.Name + " for the column"
		}
	}
	return diag.Errorf(pos, "%s is both a column and a parameter", f.Name).
		Hint("%s; for the parameter, add %[2]s_model: %[2]s to parameters, and read that", column, f.Name)
}

// locate gives a parameter the columns that decide its value: the group's keys
// if they do, so that the value may stand beside an aggregate.
func (b *builder) locate(p *parameter, n *expr.Node) {
	point := table.Index(b.in.fields, "point")
	ownPoint := len(p.origins) == 1 && p.origins[0].run == b.in.run
	p.axes = columnsOf(b.in.axes)
	besideAggregates := b.depth == 0 && b.before == "" && b.scalars == nil
	groupHasPoint := ownPoint && slices.Contains(b.Captured, point)
	if besideAggregates && !groupHasPoint {
		all := p.axes
		p.axes = slices.DeleteFunc(slices.Clone(all), func(name string) bool {
			return !slices.Contains(b.Captured, table.Index(b.in.fields, name))
		})
		if _, err := p.tabulate(); errors.As(err, new(undecided)) {
			p.axes = all
		} else {
			ownPoint = false
		}
	}
	if ownPoint {
		n.Fn = p.atPoints
		n.Args = []*expr.Node{b.variable(point)}
		return
	}
	n.Fn = p.atAxes
	for _, name := range p.axes {
		n.Args = append(n.Args, b.variable(table.Index(b.in.fields, name)))
	}
	c := b.catalog
	c.mu.Lock()
	defer c.mu.Unlock()
	c.parameters = append(c.parameters, p)
	n.Slot = len(c.parameters)
}

// checkParameters finds the parameters that a program reads where they have several values.
func (p *program) checkParameters() error {
	nodes := append([]*expr.Node{p.Where, p.Having}, p.Outputs...)
	for _, s := range p.Slots {
		nodes = append(nodes, s.Def)
	}
	for _, st := range p.Steps {
		nodes = slices.Concat(nodes, st.Args, st.Extra)
	}
	var u undecided
	for _, root := range slices.DeleteFunc(nodes, func(n *expr.Node) bool { return n == nil }) {
		root.Walk(func(n *expr.Node) {
			if u.error == nil && isParameter(n) && n.Slot > 0 {
				_, err := p.catalog.parameters[n.Slot-1].tabulate()
				errors.As(err, &u)
			}
		})
	}
	return u.error
}

func (c *Catalog) checkEarly(check func() error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.early = append(c.early, check)
}

// undecided is the error of a parameter that has several values for one row.
type undecided struct{ error }

func (u undecided) Unwrap() error { return u.error }

func (p *parameter) differs() error {
	return diag.Errorf(p.pos, "%s is not the same in all runs that could be meant", p.name).Hint("say whose it is: TABLE.%s", p.name)
}

func atPoint(values []float64, point int) float64 { return values[min(point, len(values)-1)] }

func (p *parameter) atPoints(dst []float64, args [][]float64) error {
	values, err := p.byPoint.get(func() ([]float64, error) { return p.origins[0].run.Points.Values(p.name) })
	if err != nil {
		return err
	}
	for row, point := range args[0] {
		dst[row] = atPoint(values, int(point))
	}
	return nil
}

func (p *parameter) tabulate() ([]valuesByAxes, error) {
	all := make([]valuesByAxes, len(p.origins))
	for k, o := range p.origins {
		values, err := o.run.Points.Values(p.name)
		if err != nil {
			return nil, err
		}
		v := &all[k]
		var axes table.Batch
		for at, name := range p.axes {
			if len(values) > 1 && slices.Contains(columnsOf(o.run.Axes), name) {
				column, err := o.run.Points.Values(name)
				if err != nil {
					return nil, err
				}
				if len(column) == len(values) {
					v.columns = append(v.columns, at)
					axes = append(axes, column)
				}
			}
		}
		v.keys = batch.NewIndex(len(axes))
		v.tag = table.Intern(o.tag)
		for point, x := range values {
			if id := int(v.keys.ID(axes, point)); id == len(v.values) {
				v.values = append(v.values, x)
			} else if !batch.Same(v.values[id], x) {
				return nil, undecided{diag.Errorf(p.pos, "%s differs between the points of the sweep, and here no one point is meant", p.name).
					Hint("read it in an analysis that keeps the axes on which it depends")}
			}
		}
		if len(p.axes) == 0 && k > 0 && !slices.Equal(v.values, all[0].values) {
			return nil, undecided{p.differs()}
		}
	}
	return all, nil
}

func (p *parameter) atAxes(dst []float64, args [][]float64) error {
	all, err := p.byAxes.get(p.tabulate)
	if err != nil {
		return err
	}
	tags := slices.Index(p.axes, stackKey)
	for row := range dst {
		if row > 0 && batch.SameRows(args, row, row-1) {
			dst[row] = dst[row-1]
			continue
		}
		value := math.NaN()
		for k, v := range all {
			if p.origins[k].tag != "" && tags >= 0 && args[tags][row] != v.tag {
				continue
			}
			if id, _ := v.keys.Find(batch.Pick(args, v.columns), row); id >= 0 {
				if !math.IsNaN(value) && value != v.values[id] {
					return p.differs()
				}
				value = v.values[id]
			}
		}
		dst[row] = value
	}
	return nil
}

// checkCase finds a text that an axis is compared with but never takes.
func (b *builder) checkCase(axis string, text *expr.Syntax) {
	origins := b.in.origins
	if !b.in.isAxis(axis) || len(origins) == 0 {
		return
	}
	b.catalog.checkEarly(func() error {
		var cases []string
		for _, o := range origins {
			if axis == stackKey && o.tag != "" {
				cases = append(cases, o.tag)
			} else if slices.Contains(columnsOf(o.run.Axes), axis) {
				codes, err := o.run.Points.Values(axis)
				if err != nil {
					return nil // not known yet
				}
				for _, code := range slices.Compact(slices.Sorted(slices.Values(codes))) {
					cases = append(cases, table.TextOf(code))
				}
			}
		}
		if slices.Contains(cases, text.Name) || axis == stackKey && len(cases) < 2 {
			return nil
		}
		return diag.Errorf(text.Pos, "%s is never %s", axis, text.Name).Suggest(text.Name, cases)
	})
}
