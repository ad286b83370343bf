package execute

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/zeebo/xxh3"

	"linger/internal/sim"
	"linger/internal/table"
	"linger/runner/internal/plan"
	"linger/runner/internal/store"
)

// A long batch goes in legs. At the end of each, its rows so far are set aside as one chunk. A second,
// the checkpoint, has each trial's state and lists all legs, and replaces the checkpoint before it.
// When the batch ends, the legs' rows are gathered into the chunk that it would have made in one go.

// LegTime is how long a batch runs between two checkpoints, or up to twice that if they are slow to write. Tests lower it.
var LegTime = 30 * time.Second

func legsFolder(design plan.Key) plan.Key { return xxh3.Hash128(append(design[:], "legs"...)).Bytes() }

func checkpointsFolder(design plan.Key) plan.Key {
	return xxh3.Hash128(append(design[:], "checkpoints"...)).Bytes()
}

// A journey is the legs of one batch.
type journey struct {
	task   *Task
	writer *store.Writer

	legs       []*store.Chunk
	checkpoint *store.Chunk // the latest, if no other batch has a use for it
	next       time.Time
}

func (j *journey) design() plan.Key { return j.task.batches[0].Variant.Key }

// setAside ends the chunk in hand, and starts another.
func (j *journey) setAside(folder plan.Key) (*store.Chunk, error) {
	c, err := j.writer.SetAside(folder)
	if err != nil {
		return nil, err
	}
	return c, j.task.startChunk(j.writer)
}

func (j *journey) endLeg() error {
	leg, err := j.setAside(legsFolder(j.design()))
	j.legs = append(j.legs, leg)
	return err
}

// secure makes a checkpoint of the states that keep writes.
func (j *journey) secure(done float64, keep func() error) error {
	began := time.Now()
	if err := j.endLeg(); err != nil {
		return err
	}
	if err := keep(); err != nil {
		return err
	}
	list := []float64{done}
	for _, leg := range j.legs {
		sum := leg.Sum()
		for half := range slices.Chunk(sum[:], 8) {
			list = append(list, math.Float64frombits(binary.LittleEndian.Uint64(half)))
		}
	}
	if err := j.writer.Add(j.task.work.legsRecord(), 0, j.task.segments[0].From, table.Batch{list}); err != nil {
		return err
	}
	latest, err := j.setAside(checkpointsFolder(j.design()))
	if err != nil {
		return err
	}
	j.dropCheckpoint()
	j.checkpoint = latest
	j.next = time.Now().Add(min(max(LegTime, 20*time.Since(began)), 2*LegTime))
	return nil
}

func (j *journey) dropCheckpoint() {
	if j.checkpoint != nil {
		j.checkpoint.Remove()
	}
}

// readLegs returns the fraction of the work that a checkpoint has behind it, and the checksums of its legs.
func (w *Work) readLegs(checkpoint *store.Chunk) (done float64, sums []store.Key, err error) {
	var reader store.Reader
	var list []float64
	err = reader.Read(&checkpoint.Segments[0], w.legsRecord(), numberFields, func(_ int, rows table.Batch) error {
		list = append(list, rows[0]...)
		return nil
	})
	if err := errors.Join(err, reader.Close()); err != nil || len(list) == 0 {
		return 0, nil, errLost
	}
	for halves := range slices.Chunk(list[1:], 2) {
		var sum []byte
		for _, half := range halves {
			sum = binary.LittleEndian.AppendUint64(sum, math.Float64bits(half))
		}
		sums = append(sums, store.Key(sum))
	}
	return list[0], sums, nil
}

// segmentOf returns the segment of a chunk that has a trial of a point.
func segmentOf(c *store.Chunk, point plan.Key, trial int) *store.Segment {
	k := slices.IndexFunc(c.Segments, func(s store.Segment) bool { return s.Point == point && s.From <= trial && trial < s.To })
	return &c.Segments[k]
}

// resume gives the trials their states at a checkpoint. It reports false if that or one of its legs is lost.
func (j *journey) resume(checkpoint *store.Chunk, trials []sim.Trial) bool {
	w := j.task.work
	var sources []source
	for _, s := range j.task.segments {
		for trial := s.From; trial < s.To; trial++ {
			sources = append(sources, source{segmentOf(checkpoint, s.Point, trial), trial})
		}
	}
	states, err := w.readStates(sources)
	if err != nil {
		return false
	}
	_, sums, err := w.readLegs(checkpoint)
	var legs []*store.Chunk
	for _, sum := range sums {
		legs = append(legs, w.store.Chunk(legsFolder(j.design()), sum))
	}
	if err != nil || slices.Contains(legs, nil) {
		return false
	}
	j.legs = legs
	held := 0
	for _, s := range checkpoint.Segments {
		held += s.To - s.From
	}
	if held == len(trials) {
		j.checkpoint = checkpoint
	}
	for k, state := range states {
		trials[k].From.State = state
	}
	return true
}

// gather writes the rows of all legs, trial by trial. The batch must have passed on its last.
func (j *journey) gather() (err error) {
	if j.legs == nil {
		return nil
	}
	if err := j.endLeg(); err != nil {
		return err
	}
	var reader store.Reader
	defer func() { err = errors.Join(err, reader.Close()) }()
	for place, s := range j.task.segments {
		for trial := s.From; trial < s.To; trial++ {
			if err := j.gatherTrial(&reader, place, trial); err != nil {
				return err
			}
		}
	}
	j.legs = nil
	return nil
}

// gatherTrial takes the notices first, since a trial that has diverged is marked in its earlier rows too.
func (j *journey) gatherTrial(reader *store.Reader, place, trial int) error {
	w, variant := j.task.work, j.task.batches[0].Variant
	fields := w.chunkFields()
	diverged := false
	for record := w.noticeRecord(); record >= 0; record-- {
		add := func(number int, rows table.Batch) error {
			switch last := rows[len(rows)-1]; {
			case number != trial:
				return nil
			case record == w.noticeRecord():
				diverged = diverged || w.run.MarkDiverged && slices.ContainsFunc(last, variant.Diverges)
			case diverged:
				rows[len(rows)-1] = repeat(last[:0], 1, len(last))
			}
			return j.writer.Add(record, place, trial, rows)
		}
		for _, leg := range j.legs {
			if err := reader.Read(segmentOf(leg, j.task.segments[place].Point, trial), record, fields[record], add); err != nil {
				return err
			}
		}
	}
	return nil
}

// A begun is missing trials that one checkpoint holds.
type begun struct {
	checkpoint *store.Chunk
	spans      []plan.Span
	trials     int
}

// findBegun divides some missing trials into those of each checkpoint, and the rest.
func (w *Work) findBegun(spans []plan.Span) (all []*begun, rest []plan.Span) {
	for _, span := range spans {
		point := w.run.Points[span.Point]
		for _, p := range cover(span, w.checkpoints[point.Variant.Key][point.Key], Listed) {
			part := plan.Span{Point: span.Point, From: p.from, To: p.to}
			if p.segment == nil {
				rest = append(rest, part)
				continue
			}
			k := slices.IndexFunc(all, func(b *begun) bool { return b.checkpoint == p.segment.Chunk })
			if k < 0 {
				k = len(all)
				all = append(all, &begun{checkpoint: p.segment.Chunk})
			}
			all[k].spans = append(all[k].spans, part)
			all[k].trials += p.to - p.from
		}
	}
	return all, rest
}

// surveyBegun looks for the checkpoints of a setup's missing trials, and returns how many trials' work lies behind them.
func (w *Work) surveyBegun(setup *plan.Setup, wanted func(plan.Key) bool) (trials float64) {
	design := setup.Variant.Key
	if w.checkpoints[design] == nil {
		w.checkpoints[design] = w.store.Find(checkpointsFolder(design), wanted)
	}
	if len(w.checkpoints[design]) == 0 {
		return 0
	}
	all, _ := w.findBegun(w.missing(setup))
	for _, b := range all {
		if done, _, err := w.readLegs(b.checkpoint); err == nil && 0 < done && done < 1 {
			trials += done * float64(b.trials)
		}
	}
	return trials
}

// Retire lets the store remove the legs and checkpoints of the run, which must be complete.
func (w *Work) Retire() {
	points := map[plan.Key]map[plan.Key]bool{}
	for _, p := range w.run.Points {
		if points[p.Variant.Key] == nil {
			points[p.Variant.Key] = map[plan.Key]bool{}
		}
		points[p.Variant.Key][p.Key] = true
	}
	for design, own := range points {
		spent := func(s *store.Segment) bool { return own[s.Point] && s.To <= w.run.Trials }
		w.store.Retire(legsFolder(design), spent)
		w.store.Retire(checkpointsFolder(design), spent)
	}
}
