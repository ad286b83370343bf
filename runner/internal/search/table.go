package search

import (
	"fmt"
	"slices"
	"strings"

	"linger/internal/table"
	"linger/runner/internal/human"
	"linger/runner/internal/plan"
	"linger/runner/internal/search/seek"
)

// Found returns the sweep with the values found, and the search's table. No point may be missing.
func (w *Work) Found() (*plan.Batch, *table.Table, error) {
	t := table.New(w.search.Fields)
	var found []plan.Candidate
	for point, r := range w.results {
		found = append(found, plan.Candidate{Point: point, Values: r.Values})
		row := make([]float64, 1+w.sweep.AxisColumns)
		row[0] = float64(point)
		w.sweep.AxisValues(point, row[1:])
		row = append(row, r.Values...)
		if w.search.Residuals.Given() {
			row = append(row, r.Errors...)
		}
		converged := 0.0
		if len(r.Doubts) == 0 && !w.sweep.Points[point].Failed {
			converged = 1
		}
		row = append(row, r.Objective, float64(r.Evaluations), converged)
		t.Append(slices.Collect(slices.Chunk(row, 1)))
	}
	b, err := w.sweep.With(w.search.Parameters, found)
	return b, t, err
}

// Notes tells of each kind of doubt once, with the first point that has it.
func (w *Work) Notes() (notes []string) {
	type subject struct {
		kind      seek.Kind
		parameter int
	}
	counts, firsts := map[subject]int{}, map[subject]int{}
	var doubts []seek.Doubt
	evaluations, void := 0, 0
	for point, r := range w.results {
		evaluations += r.Evaluations
		void += r.Void
		for _, d := range r.Doubts {
			s := subject{d.Kind, d.Parameter}
			if counts[s] == 0 {
				firsts[s] = point
				doubts = append(doubts, d)
			}
			counts[s]++
		}
	}
	name := w.search.Name.Text
	for _, d := range doubts {
		s := subject{d.Kind, d.Parameter}
		notes = append(notes, fmt.Sprintf("search %s%s: %s", name, w.where(counts[s], firsts[s]), w.word(d)))
	}
	if void > 0 && void < evaluations {
		notes = append(notes, fmt.Sprintf("search %s: %s of %s %s, and were passed over", name, human.Count(void), human.Plural(evaluations, "candidate"), w.voidCauses()))
	}
	return notes
}

func (w *Work) voidCauses() string {
	if w.search.Residuals.Given() {
		return "diverged, or gave NaN or another number of residuals"
	}
	return "diverged, or gave NaN or no row"
}

func (w *Work) where(count, first int) string {
	switch {
	case len(w.results) == 1:
		return ""
	case count == 1:
		return ", at " + w.sweep.Where(first)
	}
	return fmt.Sprintf(", at %s of %s, first at %s", human.Count(count), human.Plural(len(w.results), "point"), w.sweep.Where(first))
}

func (w *Work) word(d seek.Doubt) string {
	const failed = "; it fails with NaN, and the run's other tables have no rows there"
	f := w.search.Fields[1+w.sweep.AxisColumns+d.Parameter]
	at := strings.TrimSpace(fmt.Sprintf("%.7g %s", f.Unit.FromSI(d.At), f.Unit))
	value := f.Name + " = " + at
	switch d.Kind {
	case seek.NoValue:
		return "all candidates " + w.voidCauses() + failed
	case seek.NoRoot:
		return "there is no root in the range, since the two sides never meet, and come nearest at " + value + failed
	case seek.Pole:
		return "there is no root in the range, since the two sides pass each other only through a pole, at " + value + failed
	case seek.Edge:
		return "the best value, " + value + ", lies on the edge of its range, so a better one may lie beyond"
	case seek.Undetermined:
		return f.Name + " is not determined by the goal: other values do as well as " + at
	}
	return "it did not converge within the bound on its work, and gives the best values so far"
}
