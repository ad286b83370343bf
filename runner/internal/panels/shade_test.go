package panels_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"linger/internal/kernel"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models"
	"linger/runner/internal/plan"
	"linger/schema"
)

// twoSamples stands in for a simulation: each trial has rows at 0 and 1 s.
type twoSamples struct{ *plan.Batch }

func (b twoSamples) Scan(_ context.Context, record int, yield func(table.Batch) error) error {
	fields := b.Fields[record]
	rows := table.New(fields)
	for k := range b.AllTrials() * 2 {
		row := make([]float64, len(fields))
		point := k / 2 / b.Trials
		row[0] = float64(point)
		b.AxisValues(point, row[1:])
		row[table.Index(fields, "trial")] = float64(k / 2 % b.Trials)
		row[table.Index(fields, "t")] = float64(k % 2)
		rows.Append(slices.Collect(slices.Chunk(row, 1)))
	}
	return yield(rows.Columns)
}

const protocol = `
model:
  parameters: {onset: 100 ms, A: 1, n: 1, width: 200 ms}
  inputs: {I: 1}
  state: {x: 0}
  equations: width*dx/dt = I
  dt: 1 ms
duration: 1 s
stimuli:
  - {input: I, kind: pulse, start: onset + k*300 ms, count: n, duration: 50 ms, amplitude: 2*A}
  - {input: I, kind: step, amplitude: 1}
perturbations: [{scale: {width: 2}, start: 0.8 s}]
sweep:
  case: {cases: {early: {}, train: {parameters: {n: 2, onset: 200 ms}}, silent: {parameters: {A: 0}}}}
tables: {events: {columns: {start: [1 s, 3 s]}}}
analyses:
  coarse: {from: trace, by: {window: "bin(t, 2*width)"}, compute: {m: mean(x)}}
  early: {from: trace, where: case == "early", by: [t], compute: {m: mean(x)}}
  late: {from: trace, where: case == "train", by: [t], compute: {m: mean(x)}}
`

func firstLayer(t *testing.T, text, panel string) (spec.Layer, *table.Table) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "e.yaml")
	if err := os.WriteFile(file, []byte(text+"figure: {panels: ["+panel+"]}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := schema.Load(file, schema.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, err := plan.New(t.Context(), doc.Experiment, models.Registry(), kernel.Portable)
	if err != nil {
		t.Fatal(err)
	}
	e.Supply(e.Runs[0], twoSamples{e.Batch(e.Runs[0])})
	fig, layers, err := e.Figure.Fill()
	if err != nil {
		t.Fatal(err)
	}
	return fig.Panels[0].Layers[0], layers[0][0]
}

func TestShadeFollowsThePointsThatAreShown(t *testing.T) {
	for panel, want := range map[string]string{
		`{from: trace, x: t, y: x, facet: case, shade: stimuli}`:                       "[early 0.1-0.15 train 0.2-0.25 train 0.5-0.55]",
		`{from: trace, where: case == "train", x: t, y: x, shade: stimuli}`:            "[0.2-0.25 0.5-0.55]",
		`{from: trace, across: case, x: t, y: mean(x), shade: stimuli}`:                "[0.1-0.15 0.2-0.25 0.5-0.55]",
		`{from: coarse, where: case == "early", x: window, y: m, shade: stimuli}`:      "[0.1-0.15]",
		`{stack: [early, late], x: t, y: m, facet: table, shade: stimuli}`:             "[early 0.1-0.15 late 0.2-0.25 late 0.5-0.55]",
		`{from: trace, x: t, y: mean(x), facet: case, shade: [[onset, 2*onset]]}`:      "[early 0.1-0.2 train 0.2-0.4 silent 0.1-0.2]",
		`{from: trace, x: t, y: x, shade: [[0, 1 s], [events.start, 5 s]]}`:            "[0-1 1-5 3-5]",
		`{from: trace, x: t, y: x, where: case == "silent", shade: [0, events.start]}`: "[0-1 0-3]",
	} {
		layer, _ := firstLayer(t, protocol, panel)
		var got []string
		for _, span := range layer.Shaded {
			if layer.Facet.Given() {
				got = append(got, table.TextOf(span.Facet))
			}
			got = append(got, fmt.Sprintf("%g-%g", span.Start, span.Stop))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s:\n got %v\nwant %s", panel, got, want)
		}
	}
}

func TestDrawnTimesAreThoseOfTheTrialsShown(t *testing.T) {
	const drawn = `
model: {inputs: {I: 1}, state: {x: 0}, equations: dx/dt = I/s, dt: 1 ms}
duration: 1 s
trials: 5
draws: {onset: (trial + 1)*100 ms}
stimuli: [{input: I, kind: pulse, start: onset, duration: 50 ms, amplitude: 1}]
`
	layer, _ := firstLayer(t, drawn, `{from: trace, where: trial == 3, x: t, y: x, shade: stimuli}`)
	if !slices.Equal(layer.Shaded, []spec.Span{{Start: 0.4, Stop: 0.45}}) {
		t.Errorf("got %v", layer.Shaded)
	}
}

func TestBinsAreDrawnAtTheirMiddles(t *testing.T) {
	for panel, want := range map[string]string{
		`{from: trace, where: point == 0, x: "bin(t, 500 ms)", y: mean(x)}`: "[0.25 1.25]",
		`{from: coarse, where: point == 0, x: window, y: m}`:                "[0.2 1]",
		`{from: coarse, where: point == 0, x: window + 0 s, y: m}`:          "[0 0.8]",
	} {
		if _, rows := firstLayer(t, protocol, panel); fmt.Sprintf("%.4g", rows.Columns[0]) != want {
			t.Errorf("%s: got %v, want %s", panel, rows.Columns[0], want)
		}
	}
}
