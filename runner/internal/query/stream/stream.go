package stream

import (
	"cmp"
	"slices"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
)

const (
	// ChunkRows are evaluated at once: a few columns of them fit the first cache.
	ChunkRows = 2048
	// Finished groups wait until there are this many, or this many held numbers,
	// so that a sweep of many small points still works on long columns.
	flushGroups  = 1024
	flushNumbers = 1 << 16
)

// A Stream runs a program on rows as they arrive.
type Stream struct {
	*Program
	borrowed []float64
	yield    func(table.Batch) error
	err      error

	chunk        chunk
	rows, groups level
	open         grouping
	partial      partial
	scratch      scratch
}

// A chunk is the rows of the input that are being worked on.
type chunk struct {
	columns table.Batch // nil where nothing reads one
	rows    int
	copies  table.Batch // hold the columns if where drops some rows
}

// keep narrows the chunk to some of its rows.
func (c *chunk) keep(rows []int32) {
	if len(rows) == c.rows {
		return
	}
	c.rows = len(rows)
	for k, column := range c.columns {
		if column != nil {
			c.copies[k] = batch.Gather(c.copies[k], column, rows)
			c.columns[k] = c.copies[k]
		}
	}
}

// partial is what the open groups have gathered so far.
type partial struct {
	waiting table.Batch       // their rows, if the program holds them
	folds   []stats.Fold      // by step
	running [][]stats.Running // by step and group
	held    int               // numbers, in all of these
}

func (p *partial) reset() {
	for k := range p.waiting {
		p.waiting[k] = p.waiting[k][:0]
	}
	clear(p.folds)
	clear(p.running)
	p.held = 0
}

// scratch is memory that one call fills, and the next overwrites.
type scratch struct {
	evaluators []expr.Evaluator
	evaluated  table.Batch
	narrowed   table.Batch
	keys       table.Batch
	passing    []int32 // the rows where a condition holds
	present    []int32 // the rows without a null
	presentIDs []int32
}

// A level is the slots' values for a chunk of rows, or for the open groups.
type level struct {
	env        expr.Env
	values     table.Batch // nil until needed
	buffers    table.Batch
	evaluators []expr.Evaluator
}

// Start returns a stream that passes the result to yield. borrowed holds the values of the Outer slots.
func (p *Program) Start(borrowed []float64, yield func(table.Batch) error) *Stream {
	s := &Stream{Program: p, borrowed: borrowed, yield: yield}
	s.open = grouping{blockSlots: p.Block, index: batch.NewIndex(len(p.Hashed))}
	for _, l := range []*level{&s.rows, &s.groups} {
		n := len(p.Slots)
		l.values = make(table.Batch, n)
		l.buffers = make(table.Batch, n)
		l.evaluators = make([]expr.Evaluator, n)
		l.env = expr.Env{Nulls: true, Var: func(k int) []float64 { return s.value(l, k) }}
	}
	s.chunk = chunk{columns: make(table.Batch, p.Inputs), copies: make(table.Batch, p.Inputs)}
	s.partial = partial{
		waiting: make(table.Batch, p.Inputs),
		folds:   make([]stats.Fold, len(p.Steps)),
		running: make([][]stats.Running, len(p.Steps)),
	}
	return s
}

// Redirect readies a stream that was flushed without an error for new rows, whose result goes to yield.
func (s *Stream) Redirect(yield func(table.Batch) error) { s.yield = yield }

// value returns a slot's column, and computes it if this is its first use.
func (s *Stream) value(l *level, k int) []float64 {
	if l.values[k] == nil {
		switch slot := &s.Slots[k]; {
		case slot.Outer > 0:
			return s.borrowed[slot.Outer-1 : slot.Outer]
		case slot.Def != nil:
			l.values[k] = s.eval(l, &l.evaluators[k], slot.Def)
		default:
			l.buffers[k] = batch.Gather(l.buffers[k], s.groups.values[k], s.open.ids)
			l.values[k] = l.buffers[k]
		}
	}
	return l.values[k]
}

// eval keeps the first error in s.err, and then returns zeros.
func (s *Stream) eval(l *level, e *expr.Evaluator, n *expr.Node) []float64 {
	values, err := e.Eval(s.strict(n), l.env)
	if err != nil {
		s.err = cmp.Or(s.err, err)
		return make([]float64, l.env.Rows)
	}
	return values
}

// evalAll returns columns that are valid until its next call.
func (s *Stream) evalAll(l *level, nodes ...*expr.Node) table.Batch {
	if len(s.scratch.evaluators) < len(nodes) {
		s.scratch.evaluators = batch.Grown(s.scratch.evaluators, len(nodes))
	}
	s.scratch.evaluated = s.scratch.evaluated[:0]
	for k, n := range nodes {
		s.scratch.evaluated = append(s.scratch.evaluated, s.eval(l, &s.scratch.evaluators[k], n))
	}
	return s.scratch.evaluated
}

func (s *Stream) setRows(columns table.Batch, from, to int) {
	clear(s.rows.values)
	for k, c := range columns {
		if s.Slots[k].Used {
			s.rows.values[k] = c[from:to]
		}
	}
	s.rows.env.Rows = to - from
}

// Add takes the next rows of the input.
func (s *Stream) Add(b table.Batch) error {
	for from := 0; from < b.Rows() && s.err == nil; from += ChunkRows {
		s.load(b, from, min(from+ChunkRows, b.Rows()))
		s.take(s.flushIfFull(), s.chunk.rows)
		perGroup := 2 + len(s.Captured) + 4*len(s.Steps)
		if s.partial.held+s.open.count()*perGroup > s.Limits.Numbers {
			s.err = cmp.Or(s.err, s.TooLarge())
		}
		s.err = cmp.Or(s.err, s.Limits.Context.Err())
	}
	return s.err
}

// load makes a chunk of those rows of a batch that pass where.
func (s *Stream) load(b table.Batch, from, to int) {
	s.setRows(b, from, to)
	copy(s.chunk.columns, s.rows.values)
	s.chunk.rows = to - from
	if s.Where != nil {
		s.scratch.passing = batch.TrueRows(s.scratch.passing, s.evalAll(&s.rows, s.Where)[0])
		s.chunk.keep(s.scratch.passing)
	}
}

// flushIfFull flushes where the latest block ends, if enough has gathered and
// that is inside the chunk. It returns how many of the chunk's rows it took.
func (s *Stream) flushIfFull() int {
	if s.open.count() < flushGroups && s.partial.held < flushNumbers {
		return 0
	}
	end := s.open.blockEnd(s.chunk.columns, 0, s.chunk.rows)
	if end == s.chunk.rows {
		return 0
	}
	s.take(0, end)
	s.err = s.Flush()
	return end
}

// take puts rows of the chunk into their groups.
func (s *Stream) take(from, to int) {
	if from == to || s.err != nil {
		return
	}
	s.setRows(s.chunk.columns, from, to)
	if s.Grouped || len(s.Steps) > 0 {
		s.assign()
	}
	if !s.Holds {
		s.process()
		return
	}
	for k, c := range s.rows.values[:len(s.partial.waiting)] {
		s.partial.waiting[k] = append(s.partial.waiting[k], c...)
	}
	s.partial.held += (to - from) * s.width()
}

// assign finds the group of each row, and captures the keys of the new groups.
func (s *Stream) assign() {
	if !s.Holds {
		s.open.ids = s.open.ids[:0]
	}
	keys := s.scratch.keys[:0]
	for _, k := range s.Hashed {
		keys = append(keys, s.value(&s.rows, k))
	}
	s.scratch.keys = keys
	opening := s.open.assign(s.rows.values, keys, s.rows.env.Rows)
	for _, k := range s.Captured {
		for _, row := range opening {
			s.groups.values[k] = append(s.groups.values[k], s.value(&s.rows, k)[row])
		}
	}
}

// process runs the steps on the current rows.
func (s *Stream) process() {
	groups := s.open.count()
	for k, st := range s.Steps {
		args := s.evalAll(&s.rows, st.Args...)
		if st.Fold == nil {
			s.partial.running[k] = batch.Grown(s.partial.running[k], groups)
			s.runAlong(st, s.partial.running[k], args[0])
			continue
		}
		if s.partial.folds[k] == nil {
			s.partial.folds[k] = st.Fold()
		}
		s.partial.held += s.partial.folds[k].Add(s.withoutNulls(args), groups, args)
		if s.Holds {
			s.finish(k)
		}
	}
	if !s.Grouped {
		s.emit(&s.rows, nil)
	}
}

func (s *Stream) runAlong(st *Step, states []stats.Running, column []float64) {
	k := st.Outs[0]
	out := batch.Sized(s.rows.buffers[k], len(column))
	for row, x := range column {
		out[row] = x
		if !table.IsNull(x) {
			out[row] = st.Along(&states[s.open.ids[row]], x)
		}
	}
	s.rows.buffers[k] = out
	s.rows.values[k] = out
}

// withoutNulls drops from args the rows where any is null, and returns the groups of the rest.
func (s *Stream) withoutNulls(args table.Batch) []int32 {
	if !slices.ContainsFunc(args, hasNull) {
		return s.open.ids
	}
	present := s.scratch.present[:0]
rows:
	for row := range s.open.ids {
		for _, c := range args {
			if table.IsNull(c[row]) {
				continue rows
			}
		}
		present = append(present, int32(row))
	}
	s.narrow(args, present)
	s.scratch.present = present
	s.scratch.presentIDs = batch.Gather(s.scratch.presentIDs, s.open.ids, present)
	return s.scratch.presentIDs
}

func hasNull(column []float64) bool {
	for _, x := range column {
		if table.IsNull(x) {
			return true
		}
	}
	return false
}

func (s *Stream) narrow(columns table.Batch, rows []int32) {
	if len(s.scratch.narrowed) < len(columns) {
		s.scratch.narrowed = batch.Grown(s.scratch.narrowed, len(columns))
	}
	for k, c := range columns {
		s.scratch.narrowed[k] = batch.Gather(s.scratch.narrowed[k], c, rows)
		columns[k] = s.scratch.narrowed[k]
	}
}

func (s *Stream) finish(k int) {
	st := s.Steps[k]
	if st == s.Spectrum || s.err != nil {
		for _, out := range st.Outs {
			s.groups.values[out] = make([]float64, s.open.count())
		}
		return
	}
	results, err := s.partial.folds[k].Finish(s.evalAll(&s.groups, st.Extra...))
	s.err = cmp.Or(s.err, err)
	for at, out := range st.Outs {
		s.groups.values[out] = results[at]
	}
}

// Flush finishes all groups, passes on their rows and frees them.
func (s *Stream) Flush() error {
	if s.open.count() == 0 || s.err != nil {
		return s.err
	}
	s.groups.env.Rows = s.open.count()
	if s.Holds {
		s.setRows(s.partial.waiting, 0, len(s.open.ids))
		s.process()
	} else {
		for k, st := range s.Steps {
			if st.Fold != nil {
				s.finish(k)
			}
		}
	}
	if s.Spectrum != nil {
		s.emitSpectra()
	} else if s.Grouped {
		s.emit(&s.groups, s.groupOrder())
	}
	clear(s.groups.values)
	s.partial.reset()
	s.open.reset()
	return s.err
}

func (s *Stream) groupOrder() []int32 {
	return s.open.order(func(key int) bool { return s.Slots[s.Hashed[key]].Ranked })
}

// emit passes on the outputs where having holds; in the given order, if there is one.
func (s *Stream) emit(l *level, order []int32) {
	if s.Having != nil {
		holds := s.evalAll(l, s.Having)[0]
		if order == nil {
			s.scratch.passing = batch.TrueRows(s.scratch.passing, holds)
			order = s.scratch.passing
		} else {
			order = batch.Gather(nil, order, batch.TrueRows(nil, batch.Gather(nil, holds, order)))
		}
		if len(order) == 0 {
			return
		}
	}
	out := s.evalAll(l, s.Outputs...)
	if order != nil {
		s.narrow(out, order)
	}
	if s.err == nil {
		s.err = s.yield(out)
	}
}
