package query

import (
	"slices"

	"linger/internal/table"
	"linger/runner/internal/query/batch"
)

// IsData reports whether the rows come from the user's tables alone.
func (r Rows) IsData() bool { return r.frame.isData() }

// Size returns the points and the trials at each, of the largest run behind the rows.
func (r Rows) Size() (points, trials int, err error) {
	for _, o := range r.frame.origins {
		_, count, err := o.run.axisValues()
		if err != nil {
			return 0, 0, err
		}
		points = max(points, count)
		if table.Index(o.run.Parameters, "trials") < 0 {
			continue
		}
		values, err := o.run.Points.Values("trials")
		if err != nil {
			return 0, 0, err
		}
		trials = max(trials, int(values[0]))
	}
	return points, trials, nil
}

// axisValues returns each column of the axes, with a row for each point.
func (run *Run) axisValues() (columns table.Batch, points int, err error) {
	points = 1
	for _, name := range columnsOf(run.Axes) {
		values, err := run.Points.Values(name)
		if err != nil {
			return nil, 0, err
		}
		columns = append(columns, values)
		points = max(points, len(values))
	}
	for k, values := range columns {
		if len(values) == 1 {
			columns[k] = slices.Repeat(values, points)
		}
	}
	return columns, points, nil
}

// PointsBehind calls visit with each row of a table and each point that it may come from. The
// table has some of the rows' axes among its columns; an axis that it lacks counts as pooled.
func (r Rows) PointsBehind(t *table.Table, visit func(row int, of Points, point int) error) error {
	tags := table.Index(t.Fields, stackKey)
	for _, o := range r.frame.origins {
		axes, points, err := o.run.axisValues()
		if err != nil {
			return err
		}
		var own, given table.Batch
		for k, name := range columnsOf(o.run.Axes) {
			if at := table.Index(t.Fields, name); at >= 0 {
				own = append(own, axes[k])
				given = append(given, t.Columns[at])
			}
		}
		index := batch.NewRowIndex(own, points)
		for row := range t.Columns.Rows() {
			if o.tag != "" && tags >= 0 && table.TextOf(t.Columns[tags][row]) != o.tag {
				continue
			}
			for _, point := range index.Rows(given, row) {
				if err := visit(row, o.run.Points, int(point)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
