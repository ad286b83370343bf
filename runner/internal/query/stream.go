package query

import (
	"cmp"
	"slices"

	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
)

const (
	chunkRows = 2048 // evaluated at once: a few columns of them fit the first cache
	// Finished groups wait until there are this many, or this many held numbers,
	// so that a sweep of many small points still works on long columns.
	flushGroups  = 1024
	flushNumbers = 1 << 16
)

// A stream runs a program on rows as they arrive.
type stream struct {
	*program
	borrowed []float64
	yield    func(table.Batch) error
	err      error

	rows, groups level
	index        *batch.Index
	ids, fresh   []int32
	blocks       []int32   // the block of each group, as the id of its first group
	lastBlock    []float64 // the block columns of the latest row
	waiting      table.Batch
	folds        []stats.Fold
	running      [][]stats.Running
	held         int

	chunk, kept, args, out table.Batch
	buffers                table.Batch
	chosen, present        []int32
	evaluators             []expr.Evaluator
}

// A level is the slots' values for a chunk of rows, or for the open groups.
type level struct {
	env        expr.Env
	values     table.Batch // nil until needed
	buffers    table.Batch
	evaluators []expr.Evaluator
}

func (p *program) start(borrowed []float64, yield func(table.Batch) error) *stream {
	s := &stream{program: p, borrowed: borrowed, yield: yield, index: batch.NewIndex(len(p.hashed))}
	for _, l := range []*level{&s.rows, &s.groups} {
		n := len(p.slots)
		l.values = make(table.Batch, n)
		l.buffers = make(table.Batch, n)
		l.evaluators = make([]expr.Evaluator, n)
		l.env = expr.Env{Nulls: true, Var: func(k int) []float64 { return s.value(l, k) }}
	}
	inputs := len(p.in.fields)
	s.chunk = make(table.Batch, inputs)
	s.kept = make(table.Batch, inputs)
	s.waiting = make(table.Batch, inputs)
	s.folds = make([]stats.Fold, len(p.steps))
	s.running = make([][]stats.Running, len(p.steps))
	return s
}

// value returns a slot's column, and computes it if this is its first use.
func (s *stream) value(l *level, k int) []float64 {
	if l.values[k] == nil {
		switch slot := &s.slots[k]; {
		case slot.outer > 0:
			return s.borrowed[slot.outer-1 : slot.outer]
		case slot.def != nil:
			l.values[k] = s.eval(l, &l.evaluators[k], slot.def)
		default:
			l.buffers[k] = batch.Gather(l.buffers[k], s.groups.values[k], s.ids)
			l.values[k] = l.buffers[k]
		}
	}
	return l.values[k]
}

// eval keeps the first error in s.err, and then returns zeros.
func (s *stream) eval(l *level, e *expr.Evaluator, n *expr.Node) []float64 {
	values, err := e.Eval(s.strict(n), l.env)
	if err != nil {
		s.err = cmp.Or(s.err, err)
		return make([]float64, l.env.Rows)
	}
	return values
}

// evalAll returns columns that are valid until its next call.
func (s *stream) evalAll(l *level, nodes ...*expr.Node) table.Batch {
	if len(s.evaluators) < len(nodes) {
		s.evaluators = batch.Grown(s.evaluators, len(nodes))
	}
	s.args = s.args[:0]
	for k, n := range nodes {
		s.args = append(s.args, s.eval(l, &s.evaluators[k], n))
	}
	return s.args
}

func (s *stream) setRows(columns table.Batch, from, to int) {
	clear(s.rows.values)
	for k, c := range columns {
		if s.slots[k].used {
			s.rows.values[k] = c[from:to]
		}
	}
	s.rows.env.Rows = to - from
}

func (s *stream) add(b table.Batch) error {
	for from := 0; from < b.Rows() && s.err == nil; from += chunkRows {
		s.setRows(b, from, min(from+chunkRows, b.Rows()))
		rows := s.rows.env.Rows
		copy(s.chunk, s.rows.values)
		if s.where != nil {
			s.chosen = batch.TrueRows(s.chosen, s.evalAll(&s.rows, s.where)[0])
			if len(s.chosen) < rows {
				rows = len(s.chosen)
				for k, c := range s.chunk {
					if c != nil {
						s.kept[k] = batch.Gather(s.kept[k], c, s.chosen)
						s.chunk[k] = s.kept[k]
					}
				}
			}
		}
		at := 0
		if s.lastBlock != nil && (s.index.Count() >= flushGroups || s.held >= flushNumbers) {
			at = s.blockEnd(s.chunk, 0, rows)
			if at < rows {
				s.take(0, at)
				s.err = s.flush()
			} else {
				at = 0
			}
		}
		s.take(at, rows)
		if s.held+s.index.Count()*(2+len(s.captured)+4*len(s.steps)) > s.catalog.limit {
			s.err = cmp.Or(s.err, s.catalog.tooLarge(s.pos, s.what))
		}
		s.err = cmp.Or(s.err, s.catalog.ctx.Err())
	}
	return s.err
}

// blockEnd returns the first row that is not in the latest block.
func (s *stream) blockEnd(columns table.Batch, from, to int) int {
	inside := func(row int) bool {
		for k, slot := range s.block {
			if !batch.Same(columns[slot][row], s.lastBlock[k]) {
				return false
			}
		}
		return true
	}
	// A block's rows are adjacent, so its end can be found by bisection.
	if from == to || inside(to-1) {
		return to
	}
	for from < to {
		if middle := (from + to) / 2; inside(middle) {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
}

// take puts rows of the chunk into their groups.
func (s *stream) take(from, to int) {
	if from == to || s.err != nil {
		return
	}
	s.setRows(s.chunk, from, to)
	if s.grouped || len(s.steps) > 0 {
		s.assign()
	}
	if !s.holds {
		s.process()
		return
	}
	for k, c := range s.rows.values[:len(s.waiting)] {
		s.waiting[k] = append(s.waiting[k], c...)
	}
	s.held += (to - from) * s.width()
}

// width is about how many numbers a held row costs.
func (p *program) width() int {
	width := 2
	for _, s := range p.slots {
		if s.used {
			width++
		}
	}
	return width
}

// assign appends the group of each row to s.ids.
func (s *stream) assign() {
	rows, x := s.rows.env.Rows, s.index
	if !s.holds {
		s.ids = s.ids[:0]
	}
	s.ids = slices.Grow(s.ids, rows)[:len(s.ids)+rows]
	ids, keys := s.ids[len(s.ids)-rows:], s.out[:0]
	for _, k := range s.hashed {
		keys = append(keys, s.value(&s.rows, k))
	}
	s.out = keys
	s.fresh = s.fresh[:0]
	for from := 0; from < rows; {
		to := from
		if s.lastBlock != nil {
			to = s.blockEnd(s.rows.values, from, rows)
		}
		if to == from {
			s.lastBlock = batch.Sized(s.lastBlock, len(s.block)+1)
			x.Close()
			for k, slot := range s.block {
				s.lastBlock[k] = s.rows.values[slot][from]
			}
			continue
		}
		s.fresh = x.Assign(ids, keys, from, to, s.fresh)
		for len(s.blocks) < x.Count() {
			s.blocks = append(s.blocks, x.FirstOpen())
		}
		from = to
	}
	for _, k := range s.captured {
		for _, row := range s.fresh {
			s.groups.values[k] = append(s.groups.values[k], s.value(&s.rows, k)[row])
		}
	}
}

// process runs the steps on the current rows.
func (s *stream) process() {
	groups := s.index.Count()
	for k, st := range s.steps {
		args := s.evalAll(&s.rows, st.args...)
		if st.fold == nil {
			s.running[k] = batch.Grown(s.running[k], groups)
			s.runAlong(st, s.running[k], args[0])
			continue
		}
		if s.folds[k] == nil {
			s.folds[k] = st.fold()
		}
		s.held += s.folds[k].Add(s.withoutNulls(args), groups, args)
		if s.holds {
			s.finish(k)
		}
	}
	if !s.grouped {
		s.emit(&s.rows, nil)
	}
}

func (s *stream) runAlong(st *step, states []stats.Running, column []float64) {
	k := st.outs[0]
	out := batch.Sized(s.rows.buffers[k], len(column))
	for row, x := range column {
		out[row] = x
		if !table.IsNull(x) {
			out[row] = st.along(&states[s.ids[row]], x)
		}
	}
	s.rows.buffers[k] = out
	s.rows.values[k] = out
}

// withoutNulls drops from args the rows where any is null, and returns the groups of the rest.
func (s *stream) withoutNulls(args table.Batch) []int32 {
	nulls := false
	for _, c := range args {
		for _, x := range c {
			if table.IsNull(x) {
				nulls = true
				break
			}
		}
	}
	if !nulls {
		return s.ids
	}
	s.present = s.present[:0]
rows:
	for row := range s.ids {
		for _, c := range args {
			if table.IsNull(c[row]) {
				continue rows
			}
		}
		s.present = append(s.present, int32(row))
	}
	s.narrow(args, s.present)
	for k, row := range s.present {
		s.present[k] = s.ids[row]
	}
	return s.present
}

func (s *stream) narrow(columns table.Batch, rows []int32) {
	if len(s.buffers) < len(columns) {
		s.buffers = batch.Grown(s.buffers, len(columns))
	}
	for k, c := range columns {
		s.buffers[k] = batch.Gather(s.buffers[k], c, rows)
		columns[k] = s.buffers[k]
	}
}

func (s *stream) finish(k int) {
	st := s.steps[k]
	if st == s.spectrum || s.err != nil {
		for _, out := range st.outs {
			s.groups.values[out] = make([]float64, s.index.Count())
		}
		return
	}
	results, err := s.folds[k].Finish(s.evalAll(&s.groups, st.extra...))
	s.err = cmp.Or(s.err, err)
	for at, out := range st.outs {
		s.groups.values[out] = results[at]
	}
}

// flush finishes all groups, passes on their rows and frees them.
func (s *stream) flush() error {
	if s.index.Count() == 0 || s.err != nil {
		return s.err
	}
	s.groups.env.Rows = s.index.Count()
	if s.holds {
		s.setRows(s.waiting, 0, len(s.ids))
		s.process()
	} else {
		for k, st := range s.steps {
			if st.fold != nil {
				s.finish(k)
			}
		}
	}
	if s.spectrum != nil {
		s.emitSpectra()
	} else if s.grouped {
		s.emit(&s.groups, s.groupOrder())
	}
	clear(s.groups.values)
	clear(s.folds)
	clear(s.running)
	for k := range s.waiting {
		s.waiting[k] = s.waiting[k][:0]
	}
	s.index = batch.NewIndex(len(s.hashed))
	s.ids = s.ids[:0]
	s.blocks = s.blocks[:0]
	s.lastBlock = nil
	s.held = 0
	return s.err
}

// groupOrder sorts the groups of each block by their keys.
func (s *stream) groupOrder() []int32 {
	order := make([]int32, s.index.Count())
	keys := slices.Clone(s.index.Keys())
	for g := range order {
		order[g] = int32(g)
	}
	for at, k := range s.hashed {
		if s.slots[k].ranked {
			seen := batch.NewIndex(1)
			column := keys[at : at+1]
			ranks := make([]float64, len(order))
			for g := range ranks {
				if g > 0 && s.blocks[g] != s.blocks[g-1] {
					seen.Close()
				}
				ranks[g] = float64(seen.ID(column, g))
			}
			keys[at] = ranks
		}
	}
	slices.SortFunc(order, func(a, b int32) int {
		result := cmp.Compare(s.blocks[a], s.blocks[b])
		for k := 0; result == 0 && k < len(keys); k++ {
			result = cmp.Compare(keys[k][a], keys[k][b])
		}
		return cmp.Or(result, cmp.Compare(a, b))
	})
	return order
}

// emit passes on the outputs where having holds; in the given order, if there is one.
func (s *stream) emit(l *level, order []int32) {
	if s.having != nil {
		holds := s.evalAll(l, s.having)[0]
		if order == nil {
			s.present = batch.TrueRows(s.present, holds)
			order = s.present
		} else {
			order = batch.Gather(nil, order, batch.TrueRows(nil, batch.Gather(nil, holds, order)))
		}
		if len(order) == 0 {
			return
		}
	}
	out := s.evalAll(l, s.outputs...)
	if order != nil {
		s.narrow(out, order)
	}
	if s.err == nil {
		s.err = s.yield(out)
	}
}
