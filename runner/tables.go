package runner

import (
	"golang.org/x/sync/errgroup"

	"linger/internal/table"
	"linger/runner/internal/plan"
)

// writeRecords writes the tables of a run side by side, while its trials run.
func (e *experiment) writeRecords(r *plan.Run) error {
	var group errgroup.Group
	for k := range r.Records {
		group.Go(func() error {
			err := e.files.tables.use(e.ctx, func() error { return e.writeRecord(r, k) })
			if err != nil {
				e.fail(err)
			}
			return err
		})
	}
	return group.Wait()
}

// writeRecord passes a record's rows to its table, and to the queries that can take them on the way.
func (e *experiment) writeRecord(r *plan.Run, k int) error {
	record := r.Records[k]
	feed := e.plan.Catalog.Feed(record.Name.Text)
	err := e.writeTable(record.Name.Text, r.Fields[k], record.Discard, func(write func(table.Batch) error) error {
		return e.runs[r].work.Scan(e.ctx, k, func(rows table.Batch) error {
			feed.Add(rows)
			return write(rows)
		})
	})
	if err == nil {
		feed.Finish()
	}
	return err
}

func (e *experiment) writeTable(name string, fields []table.Field, discard bool, scan func(func(table.Batch) error) error) error {
	if discard || e.folder == nil {
		return scan(func(table.Batch) error { return nil })
	}
	w, err := e.folder.Table(name, fields, e.Format)
	if err != nil {
		return err
	}
	if err := scan(w.Write); err != nil {
		return err
	}
	return w.Close()
}
