package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/querytest"
)

func check(w *querytest.World, e *spec.Experiment) (*Figure, error) {
	c := w.Catalog(e)
	f, err := Check(c, e)
	return f, cmp.Or(err, querytest.Check(c))
}

func figure(t *testing.T, w *querytest.World, e *spec.Experiment) (spec.Figure, [][]*table.Table) {
	t.Helper()
	f, err := check(w, e)
	if err != nil {
		t.Fatal(err)
	}
	fig, layers, err := f.Fill()
	if err != nil {
		t.Fatal(err)
	}
	return fig, layers
}

func onePanel(layer string) *spec.Experiment {
	return &spec.Experiment{Figure: &spec.Figure{Panels: []spec.Panel{{Layers: []spec.Layer{querytest.LayerOf(layer)}}}}}
}

// numberGroups replaces the hashes in the column group by 0, 1 and so on, and returns how many there are.
func numberGroups(t *table.Table) int {
	k, seen := table.Index(t.Fields, "group"), batch.NewIndex(1)
	for row := 0; k >= 0 && row < t.Columns.Rows(); row++ {
		t.Columns[k][row] = float64(seen.ID(t.Columns[k:k+1], row))
	}
	return seen.Count()
}

func TestLayers(t *testing.T) {
	for _, c := range [][2]string{
		{"from a; where t < 2 s; x t; y v; color g", "x/s: 0 1 0 1 0 1 0 1 | color: 1 1 1 1 2 2 2 2 | group: 0 0 1 1 0 0 1 1 | y/mV: 0 1 10 11 0 2 20 22"},
		{"from a; where t < 2 s; x t; y mean(v); low min(v); high max(v)", "x/s: 0 1 0 1 | low/mV: 0 1 0 2 | high/mV: 10 11 20 22 | group: 0 0 1 1 | y/mV: 5 6 10 12"},
		{"from a; x gain; y mean(v)", "x: 10 20 | y/mV: 6 12"},
		{"from a; across g; x t/s; y mean(v)", "x: 0 1 2 | y/mV: 7.5 9 10.5"},
		{"from a; where g == 1 and trial == 0; x v; y t/max(t)", "x/mV: 0 1 2 | group: 0 0 0 | y: 0 0.5 1"},
		{"from a; m = mean(v); x g; y m; y 2*m", "x: 1 1 2 2 | y/mV: 6 12 12 24 | color: m 2*m m 2*m"},
		{"from a; by trial; kind histogram; x max(v)", "x/mV: 2 12 4 24"},
		{"from a; where t < 2 s; kind heatmap; x t; y g; color mean(v)", "x/s: 0 1 0 1 | value/mV: 5 6 10 12 | y: 1 1 2 2"},
		{"from a; where t == 1 s; x v; y -v", "x/mV: 1 11 2 22 | group: 0 1 0 1 | y/mV: -1 -11 -2 -22"},
		{"from a; where t == 1 s and trial == 0; x t; y v", "x/s: 1 1 | group: 0 1 | y/mV: 1 2"},
		{"from b; where g == 1; x w; y -w", "x: 100 101 | group: 0 0 | y: -100 -101"},
		{"from b; x g; y w", "x: 2 1 2 1 | group: 0 0 1 1 | y: 200 100 201 101"},
		{"from b; x w; y -w; color condition", "x: 200 100 201 101 | color: on on off off | y: -200 -100 -201 -101"},
	} {
		_, layers := figure(t, querytest.SmallWorld(5), onePanel(c[0]))
		numberGroups(layers[0][0])
		if querytest.Show(layers[0][0]) != c[1] {
			t.Errorf("%s:\n got %s\nwant %s", c[0], querytest.Show(layers[0][0]), c[1])
		}
	}
	for layer, words := range map[string]string{
		"from a; x t":           "a line needs y",
		"from a; x t; y v; y t": "must be a voltage",
		"from a; kind raster":   "unknown name unit",
	} {
		_, err := check(querytest.SmallWorld(5), onePanel(layer))
		querytest.WantError(t, layer, err, words)
	}
}

func TestScales(t *testing.T) {
	e := onePanel("from a; x t; y v")
	p := &e.Figure.Panels[0]
	p.X.Range = []spec.Expr{querytest.Src("0"), querytest.Src("max(a.t)")}
	p.X.Lines = []spec.Expr{querytest.Src("tau"), querytest.Src("b.w[g == 1]*s")}
	fig, _ := figure(t, querytest.SmallWorld(5), e)
	if x := fig.Panels[0].X; !slices.Equal(x.Limits, []float64{0, 2}) || !slices.Equal(x.Marks, []float64{0.02, 100, 101}) {
		t.Errorf("limits %v, marks %v", x.Limits, x.Marks)
	}
	p.Y.Lines = []spec.Expr{querytest.Src("1 s")}
	_, err := check(querytest.SmallWorld(5), e)
	querytest.WantError(t, "a time on a voltage axis", err, "must be a voltage")
}

func TestDefaultFigure(t *testing.T) {
	e := querytest.Analyses("from a; m = mean(v)", "from a; across g; by trial; m = mean(v)")
	e.Figure = nil
	fig, layers := figure(t, querytest.SmallWorld(5), e)
	var got []string
	for k, p := range fig.Panels {
		text := p.Title + " " + p.Layers[0].Kind
		for _, f := range layers[k][0].Fields {
			text += fmt.Sprintf(" %s=%s", f.Name, f.Label)
		}
		got = append(got, text)
	}
	want := []string{
		"a line x=t color=g low=mean(v) - std(v) high=mean(v) + std(v) y=mean(v)",
		"b line x=g color=condition y=w", "q0 line x=g y=m", "q1 histogram x=m",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestHugeLayersKeepWholeLines(t *testing.T) {
	const samples = 60
	w := querytest.WalkWorld(1, 10_000, samples, 0)
	var first table.Batch
	for _, w.Cut = range []int{999, 1 << 20} {
		fig, layers := figure(t, w, onePanel("from a; x t; y u"))
		got := layers[0][0]
		rows := got.Columns.Rows()
		if rows > maxMarks || rows < maxMarks/4 || rows != samples*numberGroups(got) || !strings.Contains(fig.Panels[0].Title, "sample") {
			t.Errorf("%d rows, under the title %q", rows, fig.Panels[0].Title)
		}
		if first != nil && !slices.EqualFunc(first, got.Columns, slices.Equal) {
			t.Error("the sample depends on the batches")
		}
		first = got.Columns
	}
}

func TestUnitsAtOneTimeMakeOneLine(t *testing.T) {
	for layer, want := range map[string]int{
		"from d; x angle; y r":                       3,
		"from d; where t == 1 s; x angle; y r":       1,
		"from d; where t == 1 s; x angle; y r; y -r": 1,
	} {
		w := querytest.SmallWorld(5)
		w.Tables["d"] = querytest.RowsOf([]table.Field{querytest.TimeField, querytest.Key("unit", table.Int), {Name: "angle"}, {Name: "r"}},
			[]float64{0, 0, 0, 5}, []float64{0, 1, 2, 6}, []float64{0, 2, 4, 7}, []float64{1, 0, 0, 8}, []float64{1, 1, 2, 9}, []float64{1, 2, 4, 10})
		_, layers := figure(t, w, onePanel(layer))
		if got := numberGroups(layers[0][0]); got != want || table.Index(layers[0][0].Fields, profileRole) >= 0 {
			t.Errorf("%s gives %d lines, want %d: %s", layer, got, want, querytest.Show(layers[0][0]))
		}
	}
}
