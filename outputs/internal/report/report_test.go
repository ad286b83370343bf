package report

import (
	"fmt"
	"strings"
	"testing"

	"linger/internal/verdict"
)

func TestOnlyFewExperimentsAreUnfolded(t *testing.T) {
	for _, c := range []struct{ all, failing, want int }{{3, 0, 3}, {70, 0, 0}, {70, 2, 2}, {70, 30, 0}} {
		var experiments []*Experiment
		for k := range c.all {
			e := &Experiment{Name: fmt.Sprint("paper/fig", k), Footer: "linger", Figure: &Figure{}, Claims: []Claim{{Verdict: verdict.Holds}}}
			if k < c.failing {
				e.Claims[0].Verdict = verdict.Fails
			}
			experiments = append(experiments, e)
		}
		page, err := Render(experiments)
		if err != nil {
			t.Fatal(err)
		}
		open, lazy := strings.Count(string(page), " open>"), strings.Count(string(page), `loading="lazy"`)
		if open != c.want || lazy != c.all-c.want {
			t.Errorf("%+v: %d are open, and %d figures wait", c, open, lazy)
		}
	}
}

func TestFlags(t *testing.T) {
	const want = "--quick --set tau=5ms --set 'J=[1, 2]' --trials 10 --seed 3"
	if got := flags(true, []string{"tau=5ms", "J=[1, 2]", "trials=10", "seed=3"}); got != want {
		t.Errorf("got %s", got)
	}
}
