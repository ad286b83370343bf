package panels

import (
	"fmt"
	"testing"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/querytest"
)

func TestFixedPointsKeepToTheirBranches(t *testing.T) {
	for name, c := range map[string]struct {
		x, y []float64
		want string
	}{
		"two folds":          {[]float64{0, 1, 1, 1, 2, 2, 2, 3}, []float64{-1.2, -1.1, 0.3, 0.8, -0.8, -0.3, 1.1, 1.2}, "[0 0 1 2 0 1 2 2]"},
		"a pitchfork":        {[]float64{0, 1, 2, 2, 2}, []float64{0, 0, -1, 0, 1}, "[0 0 1 0 2]"},
		"the lowest of each": {[]float64{0, 1, 2, 3}, []float64{-1, -0.9, 1.1, 1.2}, "[0 0 1 1]"},
	} {
		got := withBranches(&table.Table{Fields: []table.Field{{Name: "x"}, {Name: "y"}}, Columns: table.Batch{c.x, c.y}})
		numberGroups(got)
		if groups := fmt.Sprint(columnOf(got, "group")); groups != c.want {
			t.Errorf("%s: got %s, want %s", name, groups, c.want)
		}
	}
}

func TestDefaultPanelsSuitTheirRows(t *testing.T) {
	for units, want := range map[int]string{1: spec.Line, 4: spec.Line, 5: spec.Heatmap} {
		cells := table.New([]table.Field{{Name: "x", Label: "t"}, {Name: "value"}, {Name: "y", Label: "unit"}})
		for k := range 3 * units {
			cells.Append(table.Batch{{float64(k / units)}, {7}, {float64(k % units)}})
		}
		lines := asLines(cells)
		if isLine := lines != nil && columnOf(lines, "y")[0] == 7; isLine != (want == spec.Line) {
			t.Errorf("%d units should be a %s", units, want)
		}
	}
	f, err := check(querytest.SmallWorld(5), onePanel("from a; x g; y v"))
	if err != nil {
		t.Fatal(err)
	}
	for want, x := range map[string][]float64{spec.Line: {3, 2, 1}, spec.Scatter: {3, 1, 2}} {
		l := spec.Layer{Kind: spec.Line}
		suit(&l, f.panels[0].layers[0].rows, &table.Table{Fields: []table.Field{{Name: "x", Label: "g"}}, Columns: table.Batch{x}})
		if l.Kind != want {
			t.Errorf("an axis of %v gives a %s", x, l.Kind)
		}
	}
}
