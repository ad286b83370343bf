package plastic_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"linger/models/internal/enginetest"
	"linger/models/internal/plastic"
	"linger/models/internal/step"
)

// Rows of 700 synapses run in place, in two blocks and a rest. The fastest targets fire many times between two spikes of a slow source.
const network = `model:
  populations:
    A: {size: 5, poisson: (20 + 100*i)*Hz, state: {x: 0}, reset: x += 1}
    B: {size: %d, poisson: (i + 1)/N*800 Hz, state: {got: 0}}
  projections:
    p:
      from: A
      to: B
      state: {w: 1, c: 0}
      equations: 10 ms*dc/dt = -c
      on_spike: "got += w\nc += 1\nw *= 0.9"
      on_post: w += (c + pre.x/10 - w)/10
  dt: 0.1 ms
duration: 80 ms
`

// A shadow follows the last trial of a batch with plain loops, step by step.
type shadow struct {
	batch  *step.Batch
	x, got []float64
	w, c   [][]float64 // by source and target
}

func (s *shadow) fired(population, size int) (units []int) {
	first := (len(s.batch.Trials) - 1) * size
	for _, lane := range s.batch.Fired(s.batch.Network.Model.Populations()[population]) {
		if int(lane) >= first {
			units = append(units, int(lane)-first)
		}
	}
	return units
}

func (s *shadow) Spiked() error {
	for _, row := range s.c {
		for i := range row {
			row[i] *= math.Exp(-0.01)
		}
	}
	sources := s.fired(0, len(s.x))
	for _, j := range sources {
		for i := range s.got {
			s.got[i] += s.w[j][i]
			s.c[j][i]++
			s.w[j][i] *= 0.9
		}
	}
	for _, i := range s.fired(1, len(s.got)) {
		for j := range s.x {
			s.w[j][i] += (s.c[j][i] + s.x[j]/10 - s.w[j][i]) / 10
		}
	}
	for _, j := range sources {
		s.x[j]++
	}
	return nil
}

func (*shadow) Look(context.Context) (int, error)  { return math.MaxInt, nil }
func (*shadow) End(context.Context, []int32) error { return nil }
func (*shadow) Progress(float64)                   {}
func (*shadow) Cores() int                         { return 1 }

func newShadow(b *step.Batch, targets int) *shadow {
	s := &shadow{batch: b, x: make([]float64, 5), got: make([]float64, targets)}
	for j := range s.x {
		s.c = append(s.c, make([]float64, targets))
		s.w = append(s.w, make([]float64, targets))
		for i := range targets {
			s.w[j][i] = 1
		}
	}
	return s
}

func TestRulesGiveWhatPlainLoopsDo(t *testing.T) {
	defer func(usual int) { plastic.LeastBacklog = usual }(plastic.LeastBacklog)
	for _, c := range []struct{ targets, trials, leastBacklog int }{{700, 1, 1}, {700, 1, math.MaxInt}, {700, 2, 1}, {30, 1, 1}, {30, 3, 1}} {
		plastic.LeastBacklog = c.leastBacklog
		b, err := step.Begin(enginetest.Network(t, fmt.Sprintf(network, c.targets), c.trials))
		if err != nil {
			t.Fatal(err)
		}
		s := newShadow(b, c.targets)
		if err := b.Run(t.Context(), s); err != nil {
			t.Fatal(err)
		}
		parts := b.Save(c.trials - 1).Parts
		var weights []float64
		for _, row := range s.w {
			weights = append(weights, row...)
		}
		for name, want := range map[string][]float64{"variable B.got": s.got, "variable " + b.Network.Model.Links[0].Variables.Group.State[0].Name: weights} {
			if got := parts[name]; len(got) != len(want) || !floats.EqualApprox(got, want, 1e-12) || floats.Max(want) < 2 {
				t.Errorf("%+v: %s is %.6v, want %.6v", c, name, got[:min(len(got), 5)], want[:5])
			}
		}
	}
}
