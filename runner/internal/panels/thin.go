package panels

import (
	"slices"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
	"linger/runner/internal/query/batch"
)

// maxMarks bounds the rows of a layer: more than a panel has pixels.
const maxMarks = 500_000

// A thinner collects a layer's rows, and past maxMarks keeps a sample of them.
// It drops whole lines, units or columns of cells while there are many, and single rows only after that.
type thinner struct {
	layer   *layer
	draft   query.Draft
	rows    *table.Table
	sieves  []sieve
	numbers []uint64 // a hash of each kept row's number
	seen    uint64
	rowMask uint64
	batch   table.Batch
	chosen  []int32
}

// A sieve passes the rows whose value in a column hashes to 0 under a mask.
type sieve struct {
	column int
	enough int // distinct values, at or below which it is not made finer
	mask   uint64
}

func newThinner(l *layer, d query.Draft) *thinner {
	t := &thinner{layer: l, draft: d, rows: table.New(l.fields)}
	add := func(role string, enough int) {
		if k := table.Index(l.fields, role); k >= 0 {
			t.sieves = append(t.sieves, sieve{column: k, enough: enough})
		}
	}
	switch l.kind {
	case spec.Line:
		add("group", 64)
		add("x", 1000)
		add("color", 64)
	case spec.Raster:
		add("y", 100)
	case spec.Heatmap:
		add("x", 500)
		add("y", 500)
	}
	return t
}

func (t *thinner) Add(b table.Batch) error {
	if ys := t.layer.ys; len(ys) > 1 {
		// Each row becomes one for each y.
		y := len(b) - len(ys)
		t.batch = batch.Grown(t.batch, y+2)
		for k := range t.batch {
			t.batch[k] = t.batch[k][:0]
		}
		for row := range b.Rows() {
			for at, text := range ys {
				for k, c := range b[:y] {
					t.batch[k] = append(t.batch[k], c[row])
				}
				t.batch[y] = append(t.batch[y], b[y+at][row])
				t.batch[y+1] = append(t.batch[y+1], text)
			}
		}
		b = t.batch
	}
	if t.layer.kind == spec.Histogram { // a sample would give wrong counts
		if room, full := t.draft.Room(); (t.rows.Columns.Rows()+b.Rows())*len(b) > room/4 {
			return full
		}
		t.rows.Append(b)
		return nil
	}
	for row := 0; row < b.Rows(); {
		t.chosen = t.chosen[:0]
		for ; row < b.Rows() && len(t.numbers) <= maxMarks; row++ {
			t.seen++
			if t.passes(b, row) {
				if number := batch.Mix(t.seen, 0); number&t.rowMask == 0 {
					t.chosen = append(t.chosen, int32(row))
					t.numbers = append(t.numbers, number)
				}
			}
		}
		for k, c := range b {
			for _, row := range t.chosen {
				t.rows.Columns[k] = append(t.rows.Columns[k], c[row])
			}
		}
		for len(t.numbers) > maxMarks {
			t.halve()
		}
	}
	return nil
}

func (t *thinner) passes(b table.Batch, row int) bool {
	for _, s := range t.sieves {
		if s.mask != 0 && batch.Mix(0, b[s.column][row])&s.mask != 0 {
			return false
		}
	}
	return true
}

func (t *thinner) halve() {
	rows := t.rows.Columns
	k := slices.IndexFunc(t.sieves, func(s sieve) bool {
		distinct, column := batch.NewIndex(1), rows[s.column:s.column+1]
		for row := 0; row < rows.Rows() && distinct.Count() <= s.enough; row++ {
			distinct.ID(column, row)
		}
		return distinct.Count() > s.enough
	})
	t.layer.thinned.Store(true)
	if k >= 0 {
		t.sieves[k].mask = t.sieves[k].mask<<1 | 1
	} else {
		t.rowMask = t.rowMask<<1 | 1
	}
	var kept []int32
	for row, number := range t.numbers {
		if number&t.rowMask == 0 && t.passes(rows, row) {
			kept = append(kept, int32(row))
		}
	}
	t.numbers = batch.Gather(t.numbers, t.numbers, kept)
	for k, c := range rows {
		rows[k] = batch.Gather(c, c, kept)
	}
}

func (t *thinner) Result() *table.Table {
	fields, columns := t.rows.Fields, t.rows.Columns
	profile := table.Index(fields, profileRole)
	if profile < 0 {
		return t.rows
	}
	var keys table.Batch
	for k, f := range fields {
		if f.Name == "group" || f.Name == "color" || f.Name == "facet" || f.Name == "dash" {
			keys = append(keys, columns[k])
		}
	}
	lines, rows := batch.NewIndex(len(keys)), 0
	for rows < keys.Rows() && int(lines.ID(keys, rows)) == rows {
		rows++
	}
	if rows == keys.Rows() {
		columns[table.Index(fields, "group")] = columns[profile]
	}
	return &table.Table{Fields: slices.Concat(fields[:profile], fields[profile+1:]), Columns: slices.Concat(columns[:profile], columns[profile+1:])}
}
