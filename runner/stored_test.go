package runner_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"linger/internal/table"
	"linger/outputs"
	"linger/runner"
)

// testdata/version1 holds a results folder that the first release wrote. Nothing in it may be edited.
func copyOfVersion1(t *testing.T) string {
	t.Helper()
	out := t.TempDir()
	if err := os.CopyFS(out, os.DirFS("testdata/version1")); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestResultsOfVersion1OpenInTheReport(t *testing.T) {
	page, err := outputs.WriteReport(t.Context(), copyOfVersion1(t))
	if err != nil {
		t.Fatal(err)
	}
	html, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Results stored by the first release", "The rates stay below 1", "stored/figure.", "stored/wiring.parquet"} {
		if !strings.Contains(string(html), want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func storedTable(t *testing.T, path string) *table.Table {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	read, err := outputs.ReadData(path, content)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestExperimentOfVersion1GivesItsTables(t *testing.T) {
	stored := filepath.Join(copyOfVersion1(t), "stored")
	results, err := runner.Run(t.Context(), options(t), filepath.Join(stored, "experiment.yaml"))
	if err != nil || !results[0].Holds() {
		t.Fatal(err, results)
	}
	// Noise, draws and wiring are exact, and the rest is as near as rounding allows.
	for name, within := range map[string]float64{"noise": 0, "units": 0, "raster": 0, "wiring": 0, "rates": 1e-9, "late": 1e-9} {
		want := storedTable(t, filepath.Join(stored, name+".parquet"))
		got := storedTable(t, filepath.Join(results[0].Folder, name+".parquet"))
		if !slices.Equal(table.Names(got.Fields), table.Names(want.Fields)) || want.Columns.Rows() == 0 {
			t.Fatalf("table %s has the columns %v, want %v and some rows", name, table.Names(got.Fields), table.Names(want.Fields))
		}
		agree := func(a, b float64) bool { return math.Abs(a-b) <= within*math.Abs(b) }
		for k, f := range want.Fields {
			if got.Fields[k].Unit.String() != f.Unit.String() || !slices.EqualFunc(got.Columns[k], want.Columns[k], agree) {
				t.Errorf("%s.%s is %v, want %v", name, f.Name, got.Columns[k], want.Columns[k])
			}
		}
	}
}
