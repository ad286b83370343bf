package step_test

import (
	"context"
	"maps"
	"math"
	"slices"
	"testing"

	"linger/internal/sim"
	"linger/models/internal/enginetest"
	"linger/models/internal/step"
)

// A saver keeps the state of each trial at every step.
type saver struct {
	batch  *step.Batch
	states map[int][]step.State
}

func (s *saver) Look(context.Context) (int, error) {
	for trial := range s.batch.Trials {
		var numbers []float64
		_ = s.batch.Save(trial).Write(func(more []float64) error {
			numbers = append(numbers, more...)
			return nil
		})
		s.states[s.batch.Now()] = append(s.states[s.batch.Now()], step.ReadState(numbers))
	}
	return s.batch.Now() + 1, nil
}

func (*saver) Spiked() error                      { return nil }
func (*saver) End(context.Context, []int32) error { return nil }
func (*saver) Progress(float64)                   {}
func (*saver) Cores() int                         { return 1 }

func statesOf(t *testing.T, b *step.Batch, err error) map[int][]step.State {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	s := &saver{batch: b, states: map[int][]step.State{}}
	if err := b.Run(t.Context(), s); err != nil {
		t.Fatal(err)
	}
	return s.states
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// If any part of a trial's state were left out of State, a resumed trial would go another way.
func TestATrialGoesOnFromItsSavedState(t *testing.T) {
	network, trials := enginetest.Network(t, enginetest.Everything, 3)
	b, err := step.Begin(network, trials)
	whole := statesOf(t, b, err)
	last := slices.Max(slices.Collect(maps.Keys(whole)))
	if len(whole[last-1][0].Parts["spikes in sparse onto E"]) == 0 && len(whole[last/2][0].Parts["spikes in sparse onto E"]) == 0 {
		t.Fatal("no spike is ever in flight, so the test shows little")
	}
	for _, cut := range []int{0, 1, 37, 40, 64, last / 2, last - 9} {
		// In another order, and without one of the trials.
		picked := []int{2, 0}
		b, err := step.Resume(network, []sim.Trial{trials[2], trials[0]}, []step.State{whole[cut][2], whole[cut][0]})
		parts := statesOf(t, b, err)
		end := slices.Max(slices.Collect(maps.Keys(parts)))
		for place, trial := range picked {
			for name, want := range whole[end][trial].Parts {
				if !slices.EqualFunc(parts[end][place].Parts[name], want, sameBits) {
					t.Errorf("cut at step %d, trial %d ends with other %s", cut, trial, name)
				}
			}
		}
	}
}

func TestAStateOfAnotherModelIsRefused(t *testing.T) {
	network, trials := enginetest.Network(t, enginetest.Everything, 1)
	if _, err := step.Resume(network, trials, []step.State{{Step: 3}}); err == nil {
		t.Error("an empty state was taken up")
	}
}
