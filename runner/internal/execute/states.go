package execute

import (
	"errors"
	"fmt"
	"slices"

	"linger/internal/sim"
	"linger/internal/table"
	"linger/runner/internal/store"
)

// A chunk holds its trials' states as one more record, after the notices, so that they are cached,
// checked and brought from a cluster as rows are. A checkpoint has a further one, which lists its legs.
var numberFields = []table.Field{{Name: "number"}}

func (w *Work) noticeRecord() int { return len(w.run.Fields) }
func (w *Work) stateRecord() int  { return len(w.run.Fields) + 1 }
func (w *Work) legsRecord() int   { return len(w.run.Fields) + 2 }

// chunkFields returns the columns of all that a chunk may hold.
func (w *Work) chunkFields() (fields [][]table.Field) {
	for _, all := range w.run.Fields {
		fields = append(fields, all[w.lead():])
	}
	return append(fields, noticeFields, numberFields, numberFields)
}

// Continue names the complete work whose final states the trials start from. It comes before Cut.
func (w *Work) Continue(parent *Work) { w.parent = parent }

// A source is where a saved state lies.
type source struct {
	segment *store.Segment
	trial   int
}

// readStates returns the state at each source. Equal sources share one.
func (w *Work) readStates(sources []source) (_ [][]float64, err error) {
	var reader store.Reader
	defer func() { err = errors.Join(err, reader.Close()) }()
	read := map[source][]float64{}
	var segments []*store.Segment
	for _, s := range sources {
		if !slices.Contains(segments, s.segment) {
			segments = append(segments, s.segment)
		}
		if read[s] == nil {
			read[s] = make([]float64, 0, s.segment.Rows(w.stateRecord())/(s.segment.To-s.segment.From))
		}
	}
	for _, segment := range segments {
		if !segment.Chunk.Verify() {
			return nil, errLost
		}
		err := reader.Read(segment, w.stateRecord(), numberFields, func(trial int, rows table.Batch) error {
			if s := (source{segment, trial}); read[s] != nil {
				read[s] = append(read[s], rows[0]...)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	states := make([][]float64, len(sources))
	for k, s := range sources {
		states[k] = read[s]
		if len(states[k]) == 0 {
			return nil, errLost
		}
	}
	return states, nil
}

var errLost = errors.New("a state in the cache is lost or damaged; the same command computes it again")

// inherit gives each trial of a batch the final state of the one that it continues, if any.
func (w *Work) inherit(b batch, trials []sim.Trial) error {
	if w.parent == nil {
		return nil
	}
	var sources []source
	for _, span := range b.spans {
		for trial := span.From; trial < span.To; trial++ {
			origin := w.run.Origin(span.Point, trial)
			pieces := w.parent.pieces[origin.Point]
			k, _ := slices.BinarySearchFunc(pieces, origin.Trial, func(p piece, trial int) int { return p.to - 1 - trial })
			trials[len(sources)].From = sim.Start{Continues: true, OwnNoise: origin.OwnNoise}
			sources = append(sources, source{pieces[k].segment, origin.Trial})
		}
	}
	states, err := w.parent.readStates(sources)
	if err != nil {
		return fmt.Errorf("cannot continue run %s: %w", w.run.Continue.Text, err)
	}
	for k, state := range states {
		trials[k].From.State = state
	}
	return nil
}
