package observe_test

import (
	"slices"
	"strings"
	"testing"

	"linger/internal/table"
	"linger/models/internal/enginetest"
	"linger/models/internal/observe"
	"linger/models/internal/step"
)

// A sink keeps one record's rows, and the trial of each call.
type sink struct {
	rows   *table.Table
	trials []int
}

func (s *sink) Rows(_, trial int, rows table.Batch) error {
	s.rows.Append(rows)
	s.trials = append(s.trials, trial)
	return nil
}

func (*sink) Notice(int, int) error { return nil }
func (*sink) Progress(float64)      {}
func (*sink) Cores() int            { return 1 }

const model = `
model:
  parameters: {goal: 2}
  state: {x: 1, y: 0}
  equations: |
    dx/dt = (goal - x)/s
    dy/dt = (x - 4*y)/s
  populations: {E: {size: 2, state: {c: 0}, spike: t > (1 + i)*0.9 s, reset: c += 1}}
  projections: {p: {from: E, to: E, connect: one_to_one, weight: 3 + j, delay: 1 s, on_spike: c += weight}}
  method: euler
dt: 1 s
duration: 2 s
record: {out: `

func record(t *testing.T, keys string, trials int) *sink {
	t.Helper()
	network, some := enginetest.Network(t, model+keys+"}", trials)
	batch, err := step.Begin(network, some)
	if err != nil {
		t.Fatal(err)
	}
	s := &sink{rows: table.New(network.Model.Records[0].Fields)}
	recorder := observe.Start(batch, s)
	if err := batch.Run(t.Context(), recorder); err != nil {
		t.Fatal(err)
	}
	if err := recorder.Finish(); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEachKindHasItsColumnsAndRows(t *testing.T) {
	cases := map[string]struct {
		keys, columns string
		last          []float64 // the last column
	}{
		"values":       {"{values: [E.spikes, E.c], every: 2 s}", "t unit spikes c", []float64{0, 0, 4, 1}},
		"spikes":       {"{spikes: E}", "t unit", []float64{0, 1}},
		"synapses":     {"{synapses: p}", "t i j weight delay", []float64{1, 1}},
		"modes":        {"{modes: true}", "t mode re im tau", []float64{1, 0.25}},
		"fixed_points": {"{fixed_points: {x: [0, 4]}}", "t fixed_point stability re im x y", []float64{0.5}},
		"nullclines":   {"{nullclines: {x: [1, 3], y: [0, 1], count: 2}}", "t variable branch x y", []float64{0, 1, 0.25, 0.75}},
		"branches":     {"{branches: {vary: {goal: [1, 3]}}}", "t branch goal kind stability bifurcation x y period x_min x_max y_min y_max", []float64{0.25, 0.75}},
	}
	near := func(a, b float64) bool { return a-b < 1e-9 && b-a < 1e-9 }
	for kind := range observe.Kinds() {
		c, ok := cases[kind]
		if !ok {
			t.Errorf("the kind %s has no case here", kind)
			continue
		}
		rows := record(t, c.keys, 1).rows
		last := rows.Columns[len(rows.Columns)-1]
		if kind == "nullclines" { // a curve may run either way
			slices.Sort(last[:2])
			slices.Sort(last[2:])
		}
		if kind == "branches" { // y at its ends
			y := rows.Columns[table.Index(rows.Fields, "y")]
			last = []float64{y[0], y[len(y)-1]}
		}
		if columns := strings.Join(table.Names(rows.Fields), " "); columns != c.columns || !slices.EqualFunc(last, c.last, near) {
			t.Errorf("%s has the columns %s and ends in %v, want %s and %v", kind, columns, last, c.columns, c.last)
		}
	}
}

func TestKeptTrialsComeInOrder(t *testing.T) {
	for _, keys := range []string{"values: [x]", "spikes: E", "modes: true"} {
		if got := record(t, "{"+keys+", trials: [3, 1]}", 5).trials; !slices.Equal(got, []int{1, 3}) {
			t.Errorf("%s came for the trials %v, want 1 and 3", keys, got)
		}
	}
}
