// Package execute computes the trials of a run that the store lacks, and reads
// all of them back in order.
//
// Survey finds what is missing, and Cut makes tasks of it. A task is one or
// more batches, and becomes one chunk of the store. A Pool runs tasks; anything
// else that puts the same chunks in the store serves as well, because the next
// Survey finds them.
package execute

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"linger/internal/sim"
	"linger/runner/internal/plan"
	"linger/runner/internal/store"
)

// Work is a resolved run, and where each of its trials comes from.
type Work struct {
	// Estimate covers the missing trials alone.
	Estimate Estimate
	// Tasks is set by Cut.
	Tasks []*Task

	run        *plan.Batch
	store      *store.Store
	pieces     [][]piece   // by point, in the order of the trials
	parent     *Work       // that it continues, if any
	generation *generation // that takes the rows in place of the store, if any
	// checkpoints has their segments by design and point.
	checkpoints map[plan.Key]map[plan.Key][]*store.Segment

	preparing, simulating atomic.Int64 // in nanoseconds
}

// A piece is trials of a point that lie in one segment. Until Cut, a missing
// one has neither a segment nor a task.
type piece struct {
	from, to int
	segment  *store.Segment
	task     *Task // nil if the store had the segment
}

// An Estimate is the cost of some trials.
type Estimate struct {
	Trials  int
	Begun   float64 // how many trials' worth of their work lies behind checkpoints
	Seconds float64 // of one core
	Bytes   float64 // in the store
	// Memory is what the largest trial needs, and BatchMemory its batch.
	Memory, BatchMemory float64
}

// Reuse says how far a survey trusts the store.
type Reuse uint8

// The kinds of reuse.
const (
	Verified Reuse = iota // chunks whose checksum holds
	Listed                // chunks whose index is whole; this changes nothing on disk
	Nothing
)

// Survey finds which trials of a resolved run are in the store.
func Survey(run *plan.Batch, s *store.Store, reuse Reuse) *Work {
	all := make([]plan.Span, len(run.Points))
	for p := range all {
		all[p] = plan.Span{Point: p, To: run.Trials}
	}
	return SurveySpans(run, s, reuse, all)
}

// SurveySpans is Survey for some of the trials, given in rising order within each point.
func SurveySpans(run *plan.Batch, s *store.Store, reuse Reuse, spans []plan.Span) *Work {
	w := &Work{run: run, store: s, pieces: make([][]piece, len(run.Points)), checkpoints: map[plan.Key]map[plan.Key][]*store.Segment{}}
	wanted := make(map[plan.Key]bool, len(spans))
	byPoint := make([][]plan.Span, len(run.Points))
	for _, span := range spans {
		wanted[run.Points[span.Point].Key] = true
		byPoint[span.Point] = append(byPoint[span.Point], span)
	}
	isWanted := func(point plan.Key) bool { return wanted[point] }
	found := map[plan.Key]map[plan.Key][]*store.Segment{}
	for _, setup := range run.Setups {
		design := setup.Variant.Key
		if found[design] == nil && reuse != Nothing {
			found[design] = s.Find(design, isWanted)
		}
		missing := 0
		for _, p := range setup.Points {
			for _, span := range byPoint[p] {
				w.pieces[p] = append(w.pieces[p], cover(span, found[design][run.Points[p].Key], reuse)...)
			}
		}
		for _, span := range w.missing(setup) {
			missing += span.To - span.From
		}
		if e, size := &w.Estimate, setup.Size; missing > 0 {
			begun := 0.0
			if reuse != Nothing {
				begun = w.surveyBegun(setup, isWanted)
			}
			e.Trials += missing
			e.Begun += begun
			e.Seconds += size.Preparing + (float64(missing)-begun)*size.Seconds
			e.Bytes += float64(missing)*w.trialBytes(setup) + w.journeyBytes(setup, missing)
			e.Memory = max(e.Memory, float64(size.SharedBytes)+float64(size.TrialBytes))
			e.BatchMemory = max(e.BatchMemory, float64(size.SharedBytes)+float64(size.TrialBytes)*float64(min(missing, size.Batch)))
		}
	}
	return w
}

// missing lists the trials of a setup that the store lacks.
func (w *Work) missing(setup *plan.Setup) (spans []plan.Span) {
	for _, p := range setup.Points {
		for _, piece := range w.pieces[p] {
			if piece.segment == nil {
				spans = append(spans, plan.Span{Point: int(p), From: piece.from, To: piece.to})
			}
		}
	}
	return spans
}

// lead is the number of columns that stand before the model's.
func (w *Work) lead() int { return 2 + w.run.AxisColumns + w.run.DrawColumns }

func (w *Work) rowBytes(setup *plan.Setup) (bytes float64) {
	for k, rows := range setup.Size.Rows {
		bytes += 8 * rows * float64(len(w.run.Fields[k])-w.lead())
	}
	return bytes
}

func (w *Work) trialBytes(setup *plan.Setup) float64 {
	bytes := w.rowBytes(setup)
	if w.run.Saved() {
		bytes += float64(setup.Size.StateBytes)
	}
	return bytes
}

// journeyBytes estimates what the legs and checkpoints of some trials take: their rows again, and two states of a batch.
func (w *Work) journeyBytes(setup *plan.Setup, trials int) float64 {
	batch := float64(min(trials, setup.Size.Batch))
	if batch*setup.Size.Seconds < LegTime.Seconds() {
		return 0
	}
	return float64(trials)*w.rowBytes(setup) + 2*batch*float64(setup.Size.StateBytes)
}

// cover cuts a span's trials into pieces. Where segments overlap, the earlier in the list wins.
func cover(span plan.Span, segments []*store.Segment, reuse Reuse) []piece {
	var held []piece // sorted
	for _, s := range segments {
		from, to := max(s.From, span.From), min(s.To, span.To)
		k, _ := slices.BinarySearchFunc(held, from, func(p piece, from int) int { return cmp.Compare(p.to, from+1) })
		for ; from < to; k++ {
			end := to
			if k < len(held) {
				end = min(to, held[k].from)
			}
			if from < end {
				if reuse == Verified && !s.Chunk.Verify() {
					break
				}
				held = slices.Insert(held, k, piece{from: from, to: end, segment: s})
			}
			from = held[k].to
		}
	}
	pieces, next := make([]piece, 0, len(held)+1), span.From
	for _, p := range held {
		if next < p.from {
			pieces = append(pieces, piece{from: next, to: p.from})
		}
		pieces = append(pieces, p)
		next = p.to
	}
	if next < span.To {
		pieces = append(pieces, piece{from: next, to: span.To})
	}
	return pieces
}

// A Task is batches that one worker runs one after another, into one chunk.
type Task struct {
	work    *Work
	batches []batch
	// segments follows the batches' spans.
	segments       []store.Segment
	seconds, bytes float64

	done chan struct{} // closed once the task has ended, with err if it failed
	err  error
}

type batch struct {
	*prepared
	spans  []plan.Span
	trials int
	first  bool         // of its setup
	from   *store.Chunk // the checkpoint that holds its trials, if any
}

// seconds is a batch's part of the estimate.
func (b batch) seconds() float64 {
	seconds := float64(b.trials) * b.Size.Seconds
	if b.first {
		seconds += b.Size.Preparing
	}
	return seconds
}

// prepared is a setup's program, which lives from its first batch to its last.
type prepared struct {
	*plan.Setup
	once    sync.Once
	program sim.Program
	err     error

	unrun atomic.Int64 // batches that may still need the program

	// The pool's lock guards these.
	left     int // batches that have not ended
	admitted bool
}

// finish frees the program after its last batch, since one task may go through many.
func (p *prepared) finish() {
	if p.unrun.Add(-1) == 0 {
		p.program = nil
	}
}

// A task takes further batches until it is worth a file.
const (
	taskSeconds = 0.02
	taskBytes   = 4 << 20
)

// batchSize cuts some trials into batches that keep all workers busy to the end, and fit in memory.
func batchSize(size sim.Size, trials, workers int, alone bool, memory int64) int {
	ceil := func(a, b int) int { return (a + b - 1) / b }
	most := max(1, min(size.Batch, int((memory-size.SharedBytes)/int64(workers)/max(1, size.TrialBytes))))
	batches := ceil(trials, most)
	if alone || batches > 1 {
		batches = ceil(batches, workers) * workers
	}
	step := max(1, size.Step)
	return min(most, ceil(ceil(trials, batches), step)*step)
}

// takes reports whether a batch may join a task: small ones of one variant share a task until it is full.
func (t *Task) takes(b batch) bool {
	full := t.seconds >= taskSeconds || t.bytes >= taskBytes
	large := float64(b.trials)*b.Size.Seconds >= taskSeconds || b.Size.SharedBytes > taskBytes
	resumes := b.from != nil || t.batches[0].from != nil
	return t.batches[0].Variant == b.Variant && !full && !large && !resumes
}

// Cut makes tasks of the missing trials, for workers that share some memory.
// The tasks of a setup are neighbours, so that few programs live at once.
func (w *Work) Cut(workers int, memory int64) {
	var task *Task
	add := func(b batch) {
		if task == nil || !task.takes(b) {
			task = &Task{work: w, done: make(chan struct{})}
			w.Tasks = append(w.Tasks, task)
		}
		if b.first {
			task.seconds += b.Size.Preparing
		}
		b.left++
		b.unrun.Add(1)
		task.batches = append(task.batches, b)
		task.seconds += float64(max(b.trials, b.Size.Step)) * b.Size.Seconds
		task.bytes += float64(b.trials) * w.trialBytes(b.Setup)
	}
	for _, setup := range w.run.Setups {
		spans, missing := w.missing(setup), 0
		for _, span := range spans {
			missing += span.To - span.From
			w.pieces[span.Point] = slices.DeleteFunc(w.pieces[span.Point], func(p piece) bool { return p.segment == nil })
		}
		if missing == 0 {
			continue
		}
		size := batchSize(setup.Size, missing, workers, len(w.run.Setups) < 2*workers, memory)
		b := batch{prepared: &prepared{Setup: setup}, first: true}
		begun, spans := w.findBegun(spans)
		for _, part := range begun {
			add(batch{prepared: b.prepared, spans: part.spans, trials: part.trials, first: b.first, from: part.checkpoint})
			b.first = false
			missing -= part.trials
		}
		for _, span := range spans {
			for span.From < span.To {
				n := min(span.To-span.From, size-b.trials)
				b.spans = append(b.spans, plan.Span{Point: span.Point, From: span.From, To: span.From + n})
				b.trials += n
				span.From += n
				missing -= n
				if b.trials == size || missing == 0 {
					add(b)
					b = batch{prepared: b.prepared}
				}
			}
		}
	}
	w.placeTasks()
}

// placeTasks gives each task its segments, and enters them as pieces.
func (w *Work) placeTasks() {
	for _, t := range w.Tasks {
		var spans []plan.Span
		for _, b := range t.batches {
			spans = append(spans, b.spans...)
		}
		t.segments = make([]store.Segment, len(spans))
		for k, s := range spans {
			t.segments[k] = store.Segment{Point: w.run.Points[s.Point].Key, From: s.From, To: s.To}
			w.pieces[s.Point] = append(w.pieces[s.Point], piece{s.From, s.To, &t.segments[k], t})
		}
	}
	for _, pieces := range w.pieces {
		slices.SortFunc(pieces, func(a, b piece) int { return a.from - b.from })
	}
}
