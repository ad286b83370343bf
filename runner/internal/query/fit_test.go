package query_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"linger/internal/table"
	"linger/runner/internal/query/querytest"
)

// The data are the formula at known values, so the fit must return those.
func TestFitsFromBadGuesses(t *testing.T) {
	d := table.New([]table.Field{{Name: "x"}})
	for k := range 400 {
		d.Append(table.Batch{{float64(k) * 25e-6}})
	}
	w := &querytest.World{Tables: map[string]*table.Table{"d": d}, Cut: 1000}
	wrong := []float64{0, 1e-17, -1e-17, 1e-9, 1e-3, 1e3, 1e9}
	for _, c := range []struct {
		y, formula string
		truth      [3]float64
	}{
		{"2.5e-12*exp(-x/2e-3) + 5e-13", "p*exp(-x/q) + r", [3]float64{2.5e-12, 2e-3, 5e-13}},
		{"40*(1 - exp(-x*300)) - 7", "p*(1 - exp(-x*q)) + r", [3]float64{40, 300, -7}},
		{"3e9*x^2 - 2e5*x + 1e-2", "p*x^2 + q*x + r", [3]float64{3e9, -2e5, 1e-2}},
		{"80*x/(x + 3e-3) + 5", "p*x/(x + q) + r", [3]float64{80, 3e-3, 5}},
		{"9*exp(-((x - 4e-3)/2e-3)^2)", "p*exp(-((x - q)/r)^2)", [3]float64{9, 4e-3, 2e-3}},
		{"30/(1 + exp(-(x - 4e-3)/1e-3))", "p/(1 + exp(-(x - q)/r))", [3]float64{30, 4e-3, 1e-3}},
	} {
		var factors [][3]float64
		for _, f := range wrong {
			factors = append(factors, [3]float64{f, 1.5, 0.5}, [3]float64{0.5, f, 1.5}, [3]float64{1.5, 0.5, f}, [3]float64{f, 2, f}, [3]float64{f, f, f})
		}
		for _, f := range factors {
			guesses := fmt.Sprintf("guess p = %g; guess q = %g; guess r = %g", f[0]*c.truth[0], f[1]*c.truth[1], f[2]*c.truth[2])
			got, err := w.Last("from d; fit " + c.y + " ~ " + c.formula + "; " + guesses)
			if err != nil {
				t.Fatal(err)
			}
			if math.IsNaN(got.Columns[0][0]) && min(f[0], f[1], f[2]) <= 0 && !isFiniteAt(t, w, c.formula, f, c.truth) {
				continue
			}
			for k, want := range c.truth {
				if isWidth := k == 2 && strings.HasSuffix(c.formula, "^2)"); isWidth { // it keeps the sign of its guess
					want = math.Copysign(want, f[k])
				}
				if x := got.Columns[k][0]; !(math.Abs(x/want-1) < 1e-6) {
					t.Errorf("%s with %s: got %v", c.formula, guesses, got.Columns)
					break
				}
			}
		}
	}
}

func isFiniteAt(t *testing.T, w *querytest.World, formula string, factors, truth [3]float64) bool {
	t.Helper()
	got, err := w.Last(fmt.Sprintf("from d; p = %g; q = %g; r = %g; m = sum((%s)^2)", factors[0]*truth[0], factors[1]*truth[1], factors[2]*truth[2], formula))
	if err != nil {
		t.Fatal(err)
	}
	return got.Columns[3][0] < math.Inf(1)
}
