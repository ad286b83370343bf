package execute

import (
	"cmp"
	"context"
	"slices"

	"linger/internal/table"
	"linger/runner/internal/plan"
	"linger/runner/internal/store"
)

// scanRows is the size of the batches that Scan passes on: they stay in the second-level cache.
const scanRows = 4096

// Scan passes on a record's rows in order of point, trial, time and unit. It
// waits for each task in turn, so it may start as soon as the work is cut.
func (w *Work) Scan(ctx context.Context, record int, yield func(table.Batch) error) (err error) {
	var reader store.Reader
	defer func() {
		if closing := reader.Close(); err == nil {
			err = closing
		}
	}()
	fields, lead := w.run.Fields[record], w.lead()
	out := make(table.Batch, len(fields))
	flush := func() error {
		if out.Rows() == 0 {
			return nil
		}
		err := cmp.Or(yield(out), context.Cause(ctx))
		for c := range out {
			out[c] = out[c][:0]
		}
		return err
	}
	for point, pieces := range w.pieces {
		for _, p := range pieces {
			if err := p.await(ctx); err != nil {
				return err
			}
			keys, err := w.keysOf(plan.Span{Point: point, From: p.from, To: p.to})
			if err != nil {
				return err
			}
			err = reader.Read(p.segment, record, fields[lead:], func(trial int, rows table.Batch) error {
				if trial < p.from || trial >= p.to {
					return nil
				}
				keys.append(out, trial, rows)
				if out.Rows() < scanRows {
					return nil
				}
				return flush()
			})
			if err != nil {
				return err
			}
		}
	}
	return flush()
}

// rowKeys are the columns that stand before the model's, for the trials of a span.
type rowKeys struct {
	point []float64 // and the axes
	from  int
	draws table.Batch
}

func (w *Work) keysOf(span plan.Span) (keys rowKeys, err error) {
	keys = rowKeys{point: make([]float64, 1+w.run.AxisColumns), from: span.From}
	keys.point[0] = float64(w.run.Place(span.Point))
	w.run.AxisValues(span.Point, keys.point[1:])
	keys.draws, err = w.run.Draws(span)
	return keys, err
}

// append adds some rows of a trial to a table.
func (k rowKeys) append(to table.Batch, trial int, rows table.Batch) {
	for c, x := range k.point {
		to[c] = repeat(to[c], x, rows.Rows())
	}
	to = to[len(k.point):]
	to[0] = repeat(to[0], float64(trial), rows.Rows())
	for c, column := range k.draws {
		to[1+c] = repeat(to[1+c], column[trial-k.from], rows.Rows())
	}
	to = to[1+len(k.draws):]
	for c, column := range rows {
		to[c] = append(to[c], column...)
	}
}

func repeat(column []float64, x float64, n int) []float64 {
	start := len(column)
	column = slices.Grow(column, n)[:start+n]
	added := column[start:]
	for k := range added {
		added[k] = x
	}
	return column
}

func (p piece) await(ctx context.Context) error {
	if p.task == nil {
		return context.Cause(ctx)
	}
	select {
	case <-p.task.done:
		return p.task.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
