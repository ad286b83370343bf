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
	keys, trialColumn := make([]float64, lead), 1+w.run.AxisColumns
	for point, pieces := range w.pieces {
		keys[0] = float64(point)
		w.run.AxisValues(point, keys[1:])
		for _, p := range pieces {
			if err := p.await(ctx); err != nil {
				return err
			}
			draws, err := w.run.Draws(plan.Span{Point: point, From: p.from, To: p.to})
			if err != nil {
				return err
			}
			err = reader.Read(p.segment, record, fields[lead:], func(trial int, rows table.Batch) error {
				if trial < p.from || trial >= p.to {
					return nil
				}
				keys[trialColumn] = float64(trial)
				for c, column := range draws {
					keys[trialColumn+1+c] = column[trial-p.from]
				}
				for c, x := range keys {
					out[c] = repeat(out[c], x, rows.Rows())
				}
				for c, column := range rows {
					out[lead+c] = append(out[lead+c], column...)
				}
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
