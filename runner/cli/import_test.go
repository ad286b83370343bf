package cli_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"linger/internal/needs"
	"linger/internal/table"
	"linger/outputs"
)

func runIn(t *testing.T, dir, name string, arguments ...string) []byte {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), name, arguments...)
	command.Dir = dir
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, arguments, err, &complaints)
	}
	return out
}

func fileIn(t *testing.T, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func putIn(t *testing.T, dir, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
}

// importedTrace returns the columns from t on, for a model whose unit of time is a second.
func importedTrace(t *testing.T, dir string) table.Batch {
	t.Helper()
	putIn(t, dir, "model.yaml", runIn(t, dir, "linger", "import", "model.ode", "--time-unit", "s"))
	runIn(t, dir, "linger", "run", "model.yaml", "--no-figure")
	trace, err := outputs.ReadData("trace.parquet", fileIn(t, dir, "results/model/trace.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	for k, f := range trace.Fields {
		if f.Name == "t" {
			return trace.Columns[k:]
		}
	}
	t.Fatal("the trace has no t")
	return nil
}

func TestImportedModelsGiveXPPAUTsOutput(t *testing.T) {
	xppaut := needs.Program(t, "xppaut")
	// XPPAUT prints single precision. Its flags and delays are of first order, so there the bound is a few of its steps.
	for name, tolerance := range map[string]float64{
		"formulas": 2e-7, "arrays": 2e-7, "map": 2e-7, "pole": 2e-7, "stiff": 1e-5, "flags": 6e-3, "delays": 2e-3, "sliding": 6e-3,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			putIn(t, dir, "model.ode", fileIn(t, "testdata/xppaut", name+".ode"))
			runIn(t, dir, xppaut, "model.ode", "-silent")
			rows := strings.Split(strings.TrimSpace(string(fileIn(t, dir, "output.dat"))), "\n")
			trace := importedTrace(t, dir)
			if extra := trace.Rows() - len(rows); extra != 0 && (name != "pole" || extra != 1) {
				t.Fatalf("%d rows, and XPPAUT has %d", trace.Rows(), len(rows))
			}
			for row, text := range rows {
				cells := strings.Fields(text)
				if len(cells) != len(trace) {
					t.Fatalf("%d columns, and XPPAUT has %d", len(trace), len(cells))
				}
				for k, cell := range cells {
					want, err := strconv.ParseFloat(cell, 64)
					if got := trace[k][row]; err != nil || !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
						t.Fatalf("row %d, column %d: %g, and XPPAUT has %s", row, k, got, cell)
					}
				}
			}
		})
	}
}

// The variance of x' = -x + w is 1/2, whether the noise is white or held through each step.
func TestImportedNoiseHasItsStrength(t *testing.T) {
	for _, method := range []string{"euler", "rk4"} {
		dir := t.TempDir()
		putIn(t, dir, "model.ode", []byte("wiener w\nx'=-x+w\n@ total=8000,dt=0.02,nout=100,meth="+method))
		x := importedTrace(t, dir)[1]
		squares := 0.0
		for _, value := range x {
			squares += value * value
		}
		// Four standard errors of 4,000 nearly independent samples are 0.045.
		if variance := squares / float64(len(x)); math.Abs(variance-0.5) > 0.05 {
			t.Errorf("%s: the variance is %g", method, variance)
		}
	}
}
