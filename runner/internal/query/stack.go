package query

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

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
		f.needs.add(g.needs)
		if g.run != f.run {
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
				return yield(append(table.Batch{tags[:b.Rows()]}, batch.Pick(b, places[k])...))
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	return f, nil
}
