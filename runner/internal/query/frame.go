package query

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
)

// A frame is a checked table: its columns, what is known of them, and a way to get its rows.
type frame struct {
	fields []table.Field
	scan   func(yield func(table.Batch) error) error
	source string // the table's name, if the runner supplies its rows
	needs  set    // the supplied tables behind it

	axes  []Axis
	draws []string
	// order names columns such that rows which agree on any first few of them are adjacent.
	order   []string
	run     *Run // whose points the column point numbers
	origins []origin
	// members lets a query write table.column for the tables in its from.
	members map[string]member
	join    *join // the last, if its rows come straight from one
}

// An origin is a run whose parameters a frame's rows may read.
type origin struct {
	run *Run
	tag string // in a stack, the rows' value of the column table
}

type member struct {
	columns map[string]int
	origins []origin
}

// stackKey is the column that says which table of a stack a row is from.
const stackKey = "table"

func (f *frame) has(name string) bool { return table.Index(f.fields, name) >= 0 }

// isData reports whether the rows come from the user's tables alone.
func (f *frame) isData() bool { return f.origins == nil }

// trim forgets what is known of columns that the frame does not have.
func (f *frame) trim() {
	present := setOf(table.Names(f.fields))
	lacks := func(name string) bool { return !present[name] }
	var axes []Axis
	for _, a := range f.axes {
		a.Columns = slices.DeleteFunc(slices.Clone(a.Columns), lacks)
		if len(a.Columns) > 0 {
			axes = append(axes, a)
		}
	}
	f.axes = axes
	f.draws = slices.DeleteFunc(slices.Clone(f.draws), lacks)
	if k := slices.IndexFunc(f.order, lacks); k >= 0 {
		f.order = f.order[:k]
	}
	if lacks("point") {
		f.run = nil
	}
}

func columnsOf(axes []Axis) []string {
	var names []string
	for _, a := range axes {
		names = append(names, a.Columns...)
	}
	return names
}

func (f *frame) isAxis(name string) bool { return slices.Contains(columnsOf(f.axes), name) }

func (f *frame) isKey(name string) bool {
	k := table.Index(f.fields, name)
	return k >= 0 && f.fields[k].Key && !slices.Contains(f.draws, name)
}

// keys lists the columns that tell rows apart, without point, which the axes imply.
func (f *frame) keys() (names []string) {
	for _, field := range f.fields {
		if field.Key && field.Name != "point" && !slices.Contains(f.draws, field.Name) {
			names = append(names, field.Name)
		}
	}
	return names
}

// named returns f as the from of a query, in which it is called name.
func (f *frame) named(name string) *frame {
	g, m := *f, member{map[string]int{}, f.origins}
	for k, field := range f.fields {
		m.columns[field.Name] = k
	}
	g.members = map[string]member{name: m}
	return &g
}

// oneRow returns a frame on which an expression is evaluated once.
func oneRow(origins []origin) *frame {
	return &frame{
		fields: []table.Field{{}}, origins: origins,
		scan: func(yield func(table.Batch) error) error { return yield(table.Batch{{0}}) },
	}
}

// from returns the rows that a query starts with.
func (c *Catalog) from(pos diag.Pos, names []spec.Name, stack bool) (*frame, error) {
	if len(names) == 0 {
		return nil, diag.Errorf(pos, "from is missing").Hint("name the table to read")
	}
	frames, finest := make([]*frame, len(names)), 0
	for k, name := range names {
		f, err := c.resolve(name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(names[:k], func(n spec.Name) bool { return n.Text == name.Text }) {
			return nil, diag.Errorf(name.Pos, "%s is named twice", name.Text)
		}
		frames[k] = f.named(name.Text)
		if len(f.keys()) > len(frames[finest].keys()) {
			finest = k
		}
	}
	if stack {
		return stacked(names, frames)
	}
	// The table with the most keys is likely the longest, so it is the one that streams.
	f := frames[finest]
	for k, name := range names {
		if k != finest {
			var err error
			if f, err = c.join(f, frames[k], name); err != nil {
				return nil, err
			}
		}
	}
	if len(names) > 1 {
		f.renameClashes(names)
	}
	return f, nil
}

func agree(a, b table.Field, in spec.Name) error {
	if (a.Kind == table.Text) != (b.Kind == table.Text) || !a.Unit.Matches(b.Unit) {
		return diag.Errorf(in.Pos, "%s is %s in %s, but %s in the other table", a.Name, b.Describe(), in.Text, a.Describe())
	}
	return nil
}
