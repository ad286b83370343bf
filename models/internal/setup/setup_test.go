package setup_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"linger/internal/sim"
	"linger/models/internal/enginetest"
	"linger/models/internal/observe"
	"linger/models/internal/setup"
	"linger/models/internal/step"
)

func settle(t *testing.T, text string) *setup.Settings {
	t.Helper()
	design, s := enginetest.Design(t, "model: {inputs: {u: 1}, state: {x: 0}, equations: dx/dt = u/s}\n"+text)
	settings, err := design.Settle(s)
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

func TestStepsHaveTheTimesThatPeopleType(t *testing.T) {
	clock := settle(t, "dt: 0.1 ms\nduration: 1 s").Clock
	for k := range 20_000 {
		typed, _ := strconv.ParseFloat(fmt.Sprintf("%de-4", k), 64)
		halfWay, _ := strconv.ParseFloat(fmt.Sprintf("%d5e-5", k), 64)
		if clock.At(k) != typed || clock.Nearest(typed) != float64(k) || clock.Nearest(halfWay) != float64(k+1) {
			t.Fatalf("step %d is at %v, and %v and %v round to %v and %v", k, clock.At(k), typed, halfWay, clock.Nearest(typed), clock.Nearest(halfWay))
		}
	}
}

func TestSchedules(t *testing.T) {
	for keys, want := range map[string][2][]int{ // the samples, and where their windows open
		"every: 2.5 ms":                         {{0, 3, 5, 8, 10}, {0, 0, 3, 5, 8}},
		"every: 4 ms, start: 1 ms, stop: 8 ms":  {{1, 5}, {0, 1}},
		"at: [7 ms, end, 2 ms, 7 ms]":           {{2, 7, 10}, {0, 2, 7}},
		"at: [2 ms, end], every: 3 ms":          {{2, 10}, {0, 7}},
		"at: [6 ms], start: 4 ms, stop: 100 ms": {{6}, {4}},
	} {
		s := settle(t, "dt: 1 ms\nduration: 10 ms\nrecord: {out: {values: [x], "+keys+"}}")
		schedule := s.Schedule(s.Model.Records[0])
		var steps, opens []int
		for k := range schedule.Samples {
			steps = append(steps, schedule.Step(k))
			opens = append(opens, schedule.Opens(k))
		}
		if s.Err() != nil || !slices.Equal(steps, want[0]) || !slices.Equal(opens, want[1]) {
			t.Errorf("%s: got %v and %v (%v), want %v", keys, steps, opens, s.Err(), want)
		}
	}
}

func TestATrainHasItsSpans(t *testing.T) {
	s := settle(t, "dt: 1 ms\nduration: 10 ms\nstimuli: [{input: u, kind: pulse, count: 2, start: (1 + 4*k)*ms, duration: (k + 2)*ms, amplitude: 1}]")
	got, err := s.Spans(s.Model.Windows[0], 0)
	if want := []setup.Span{{Start: 1, Stop: 3, Rise: 2}, {Start: 5, Stop: 8, Rise: 3}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// The estimate counts every array that grows with the synapses.
func TestEstimatesCountWhatANetworkHolds(t *testing.T) {
	for _, keys := range []string{
		"connect: {probability: 0.5}, on_spike: g += 1",
		`connect: {in_degree: 500}, weight: "uniform(0, 1)", delay: "uniform(0 ms, 3 ms)", on_spike: g += weight`,
		`connect: {probability: 0.5}, on_spike: weight *= 0.9, on_post: weight += 1`,
		`weight: "uniform(0, 1)", sum: {J: weight*pre.g}`,
	} {
		design, s := enginetest.Design(t, `
model:
  populations: {E: {size: 1500, state: {g: 0}, spike: g > 1}}
  projections: {p: {from: E, to: E, `+keys+`}}
dt: 1 ms
duration: 10 ms`)
		settings, _ := design.Settle(s)
		size, err := settings.Size(s.Backend, observe.Costs(settings))
		if err != nil {
			t.Fatal(err)
		}
		before := liveBytes()
		network, err := design.Prepare(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		batch, err := step.Begin(network, []sim.Trial{{}})
		held := liveBytes() - before
		runtime.KeepAlive(batch)
		if estimate := float64(size.SharedBytes + size.TrialBytes); err != nil || math.Abs(estimate/held-1) > 0.15 {
			t.Errorf("%s: the estimate is %.0f bytes, and the network holds %.0f (%v)", keys, estimate, held, err)
		}
	}
}
