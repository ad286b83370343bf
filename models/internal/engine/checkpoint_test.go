package engine

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"linger/internal/modeltest"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/models/internal/enginetest"
)

// A stopper ends its batch at a random checkpoint. It keeps rows by record and by the trial's number.
type stopper struct {
	random *rand.Rand // nil if it never does
	trials []sim.Trial
	states [][]float64
	rows   map[[2]int]table.Batch
}

var errStopped = errors.New("stopped")

func (s *stopper) Rows(record, trial int, rows table.Batch) error {
	key := [2]int{record, s.trials[trial].Number}
	if s.rows[key] == nil {
		s.rows[key] = make(table.Batch, len(rows))
	}
	for k, column := range rows {
		s.rows[key][k] = append(s.rows[key][k], column...)
	}
	return nil
}

func (s *stopper) Notice(trial, notice int) error {
	return s.Rows(-1, trial, table.Batch{{float64(notice)}})
}

func (s *stopper) Keep(trial int, state []float64) error {
	s.states[trial] = append(s.states[trial], state...)
	return nil
}

func (s *stopper) Checkpoint(_ float64, keep func() error) error {
	return errors.Join(keep(), errStopped)
}

func (s *stopper) Due() bool      { return s.random != nil && s.random.IntN(20) == 0 }
func (*stopper) Progress(float64) {}
func (*stopper) Cores() int       { return 1 }

// finish runs some trials to their end. After each checkpoint they go on in two batches, and it returns how many there were.
func (s *stopper) finish(t *testing.T, program sim.Program, trials []sim.Trial) (stops int) {
	t.Helper()
	if len(trials) == 0 {
		return 0
	}
	s.trials = trials
	s.states = make([][]float64, len(trials))
	err := program.Run(t.Context(), trials, s)
	if err == nil {
		return 0
	}
	if !errors.Is(err, errStopped) {
		t.Fatal(err)
	}
	trials = slices.Clone(trials)
	for k, state := range s.states {
		trials[k].From.State = state
	}
	half := s.random.IntN(len(trials))
	return 1 + s.finish(t, program, trials[:half]) + s.finish(t, program, trials[half:])
}

func TestCheckpointsChangeNoRow(t *testing.T) {
	random := rand.New(rand.NewPCG(17, 2))
	texts := slices.Repeat([]string{enginetest.Everything}, 8)
	for len(texts) < 40 {
		e := modeltest.New(random)
		text := fmt.Sprintf("%sduration: %g ms\n%s", e.Head, modeltest.Steps*modeltest.Dt, e.Record("r"))
		if !e.NeedsRunner {
			texts = append(texts, text)
		}
	}
	stops := 0
	for _, text := range texts {
		program, values := prepare(t, text)
		var trials []sim.Trial
		for k := range 4 {
			trials = append(trials, sim.Trial{Values: values, Seed: rng.Mix(1, uint64(k)), Number: k})
		}
		whole := &stopper{rows: map[[2]int]table.Batch{}}
		whole.finish(t, program, trials)
		cut := &stopper{random: random, rows: map[[2]int]table.Batch{}}
		stops += cut.finish(t, program, trials)
		if fmt.Sprint(cut.rows) != fmt.Sprint(whole.rows) {
			t.Fatalf("checkpoints change the rows of\n%s", text)
		}
	}
	if stops < len(texts) {
		t.Errorf("there were only %d checkpoints", stops)
	}
}
