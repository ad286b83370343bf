package query

import (
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
)

// join pairs each row of left with the rows of the table right that have the same keys.
func (c *Catalog) join(left, right *frame, name spec.Name) (*frame, error) {
	f := *left
	f.source, f.fields, f.members = "", slices.Clone(left.fields), maps.Clone(left.members)
	f.needs = set{}
	f.needs.add(left.needs)
	f.needs.add(right.needs)
	f.origins = slices.Concat(left.origins, right.origins)
	sameRun := left.run != nil && left.run == right.run
	noKeys := len(left.keys())+len(right.keys()) == 0 && left.origins == nil && right.origins == nil

	var leftKeys, rightKeys, added []int
	m := member{map[string]int{}, right.origins}
	for k, field := range right.fields {
		at := table.Index(left.fields, field.Name)
		shared := left.isKey(field.Name) || right.isKey(field.Name) || noKeys || sameRun && slices.Contains(right.draws, field.Name)
		switch {
		case field.Name == "point" && right.origins != nil && !sameRun:
			continue
		case at >= 0 && shared:
			if err := agree(left.fields[at], field, name); err != nil {
				return nil, err
			}
			leftKeys, rightKeys = append(leftKeys, at), append(rightKeys, k)
			f.fields[at].Key = f.fields[at].Key || field.Key
		default:
			at = len(f.fields)
			f.fields, added = append(f.fields, field), append(added, k)
		}
		m.columns[field.Name] = at
	}
	f.members[name.Text] = m
	for _, a := range right.axes {
		if !left.isAxis(a.Columns[0]) {
			f.axes = append(slices.Clip(f.axes), a)
		}
	}

	var matches lazy[*rowIndex]
	f.scan = func(yield func(table.Batch) error) error {
		other, err := c.Load(name.Text)
		if err != nil {
			return err
		}
		found, _ := matches.get(func() (*rowIndex, error) {
			return newRowIndex(pick(other.Columns, rightKeys), other.Columns.Rows()), nil
		})
		j := joiner{found: found, keys: leftKeys, right: pick(other.Columns, added), out: make(table.Batch, len(f.fields)), yield: yield}
		return left.scan(j.add)
	}
	return &f, nil
}

type joiner struct {
	found               *rowIndex
	keys                []int
	right, out          table.Batch
	leftRows, rightRows []int32
	yield               func(table.Batch) error
}

func (j *joiner) add(b table.Batch) error {
	keys := pick(b, j.keys)
	var rows []int32
	for row := range b.Rows() {
		if row == 0 || !sameRows(keys, row, row-1) {
			rows = j.found.rows(keys, row)
		}
		for _, other := range rows {
			j.leftRows, j.rightRows = append(j.leftRows, int32(row)), append(j.rightRows, other)
		}
		if len(j.leftRows) >= chunkRows || row == b.Rows()-1 && len(j.leftRows) > 0 {
			if err := j.emit(b); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *joiner) emit(left table.Batch) error {
	for k, column := range left {
		j.out[k] = gather(j.out[k], column, j.leftRows)
	}
	for k, column := range j.right {
		j.out[len(left)+k] = gather(j.out[len(left)+k], column, j.rightRows)
	}
	j.leftRows, j.rightRows = j.leftRows[:0], j.rightRows[:0]
	return j.yield(j.out)
}

// renameClashes calls a column that several joined tables have TABLE_COLUMN.
func (f *frame) renameClashes(tables []spec.Name) {
	count := map[string]int{}
	for _, field := range f.fields {
		count[field.Name]++
	}
	for _, t := range tables {
		for name, k := range f.members[t.Text].columns {
			if count[name] > 1 && f.fields[k].Name == name {
				f.fields[k].Name = t.Text + "_" + name
			}
		}
	}
	f.trim()
}

// stacked puts the rows of tables one after another.
func stacked(names []spec.Name, frames []*frame) (*frame, error) {
	first := frames[0]
	f := &frame{
		fields: []table.Field{{Name: stackKey, Kind: table.Text, Key: true}}, needs: set{}, members: map[string]member{},
		axes:  append([]Axis{{Name: stackKey, Columns: []string{stackKey}}}, first.axes...),
		order: append([]string{stackKey}, first.order...), draws: first.draws, run: first.run,
	}
	for _, field := range first.fields {
		if !slices.ContainsFunc(frames, func(g *frame) bool { return !g.has(field.Name) }) {
			f.fields = append(f.fields, field)
		}
	}
	places := make([][]int, len(frames))
	for k, g := range frames {
		if g.has(stackKey) {
			return nil, diag.Errorf(names[k].Pos, "%s already has a column named %s", names[k].Text, stackKey)
		}
		for at := range f.fields[1:] {
			field := &f.fields[1+at]
			place := table.Index(g.fields, field.Name)
			if err := agree(*field, g.fields[place], names[k]); err != nil {
				return nil, err
			}
			if g.fields[place].Kind != field.Kind {
				field.Kind = table.Float
			}
			places[k] = append(places[k], place)
		}
		for _, o := range g.origins {
			f.origins = append(f.origins, origin{o.run, names[k].Text})
		}
		if f.needs.add(g.needs); g.run != f.run {
			f.run = nil
		}
		if !slices.Equal(g.order, first.order) {
			f.order = f.order[:1]
		}
	}
	f.trim()
	f.scan = func(yield func(table.Batch) error) error {
		for k, g := range frames {
			var tags []float64
			tag := table.Intern(names[k].Text)
			err := g.scan(func(b table.Batch) error {
				for len(tags) < b.Rows() {
					tags = append(tags, tag)
				}
				return yield(append(table.Batch{tags[:b.Rows()]}, pick(b, places[k])...))
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	return f, nil
}
