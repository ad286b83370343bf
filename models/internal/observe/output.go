package observe

import (
	"slices"

	"linger/internal/sim"
	"linger/internal/table"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
	"linger/models/internal/step"
)

// An output collects one record's rows for a batch.
//
// The sink takes one trial after another, so rows wait until the batch ends,
// unless it has a single trial.
type output struct {
	batch    *step.Batch
	model    *ir.Model
	record   *ir.Record
	schedule *setup.Schedule
	probes   *probes

	sink   sim.Sink
	number int
	time   float64       // of the sample in hand
	kept   []int         // the trials of the batch that it records
	alive  []int         // those that have not ended
	rows   []table.Batch // by trial; nil for one that is not kept
	// held, if not nil, has more rows, which come before those.
	held holder
}

// A holder keeps rows in a form of its own.
type holder interface {
	// end says that a trial sees no further sample.
	end(trial int)
	// rowsOf returns the rows of the kept trial at a place, valid until the next call.
	rowsOf(place int) table.Batch
	empty()
}

// flushRows is how many rows a batch of one trial collects before it passes them on.
const flushRows = 1 << 14

func newOutput(b *step.Batch, number int, sink sim.Sink, shared *probes) *output {
	m := b.Network.Model
	o := &output{
		batch: b, model: m, record: m.Records[number], schedule: b.Network.Schedules[number], probes: shared,
		sink: sink, number: number, rows: make([]table.Batch, len(b.Trials)),
	}
	for k, trial := range b.Trials {
		if o.schedule.Trials.Has(trial.Number) {
			o.kept = append(o.kept, k)
			o.rows[k] = make(table.Batch, len(o.record.Fields))
		}
	}
	o.alive = slices.Clone(o.kept)
	return o
}

// running returns the kept trials that have not ended.
func (o *output) running() []int { return o.alive }

func (o *output) end(trials []int) {
	for _, trial := range trials {
		if o.held != nil {
			o.held.end(trial)
		}
		k, _ := slices.BinarySearch(o.alive, trial)
		o.alive = slices.Delete(o.alive, k, k+1)
	}
}

// streams reports whether rows may go before the batch ends.
func (o *output) streams() bool { return len(o.batch.Trials) == 1 && !o.model.MarkDiverged }

// add appends a row for the present moment, given without t and diverged.
func (o *output) add(trial int, row ...float64) {
	rows := o.rows[trial]
	if o.model.Simulated() {
		rows[0] = append(rows[0], o.time)
		rows = rows[1:]
	}
	for k, x := range row {
		rows[k] = append(rows[k], x)
	}
}

func (o *output) flushIfFull() error {
	if o.streams() && o.rows[0].Rows() >= flushRows {
		return o.flush()
	}
	return nil
}

// flush passes on the rows that wait.
func (o *output) flush() error {
	for place, trial := range o.kept {
		if o.held != nil {
			if err := o.pass(trial, o.held.rowsOf(place)); err != nil {
				return err
			}
		}
		if err := o.pass(trial, o.rows[trial]); err != nil {
			return err
		}
		empty(o.rows[trial])
	}
	if o.held != nil {
		o.held.empty()
	}
	return nil
}

func (o *output) pass(trial int, rows table.Batch) error {
	if rows.Rows() == 0 {
		return nil
	}
	if o.model.MarkDiverged {
		marks := resize(rows[len(rows)-1], rows.Rows())
		clear(marks)
		if o.batch.Diverged(trial) {
			machine.Fill(marks, 1)
		}
		rows[len(rows)-1] = marks
	}
	return o.sink.Rows(o.number, trial, rows)
}

func empty(columns [][]float64) {
	for k := range columns {
		columns[k] = columns[k][:0]
	}
}

func resize(column []float64, n int) []float64 { return slices.Grow(column[:0], n)[:n] }
