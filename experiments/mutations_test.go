package experiments_test

import (
	"flag"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"linger/experiments"
	"linger/models"
	"linger/runner"
)

// A mutation takes away an experiment's mechanism, or the cause that it states.
// The quick form must then run to its end, and fail a check.
type mutation struct {
	experiment string // within its paper
	// change is NAME=VALUE, or several with spaces between, as for --set.
	// If it has ": " in it, it is YAML that is merged into the experiment.
	change string
}

var mutations = map[string][]mutation{
	"champion2021":  champion,
	"lim2013":       lim,
	"polk2012":      polk,
	"seeholzer2019": seeholzer,
}

var all = flag.Bool("all", false, "run every mutation, and not only the cheap ones")

// cheapSeconds is the most that a mutation may be estimated to take, unless all are asked for.
const cheapSeconds = 0.15

func TestEveryExperimentOfAPaperHasTwoMutations(t *testing.T) {
	for paper, list := range mutations {
		files, err := fs.Glob(experiments.Files(), paper+"/[^_]*.yaml")
		if err != nil || len(files) == 0 {
			t.Fatalf("%s has no experiments: %v", paper, err)
		}
		for _, file := range files {
			name := strings.TrimSuffix(path.Base(file), ".yaml")
			own := slices.DeleteFunc(slices.Clone(list), func(m mutation) bool { return m.experiment != name })
			if len(own) < 2 {
				t.Errorf("%s/%s has %d mutations", paper, name, len(own))
			}
		}
	}
}

func TestMutationsFailACheck(t *testing.T) {
	for paper, list := range mutations {
		for _, m := range list {
			t.Run(paper+"/"+m.experiment, func(t *testing.T) { m.try(t, paper) })
		}
	}
}

func (m mutation) try(t *testing.T, paper string) {
	options := runner.Options{Models: models.Registry(), Experiments: experiments.Files(), Out: t.TempDir(), Quick: true, NoFigure: true}
	text := "extends: " + paper + "/" + m.experiment + "\n"
	if strings.Contains(m.change, ": ") {
		text += m.change + "\n"
	} else {
		options.Set = strings.Fields(m.change)
	}
	file := filepath.Join(t.TempDir(), "mutant.yaml")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	estimates, err := runner.Plan(t.Context(), options, file)
	if err != nil || estimates[0].Err != nil {
		t.Fatalf("%s cannot run: %v %v", m.change, err, estimates)
	}
	// What waits for another run has no estimate, and is seldom cheap.
	if cheap := estimates[0].Seconds < cheapSeconds && len(estimates[0].Waiting) == 0; !cheap && !*all {
		return
	}
	results, err := runner.Run(t.Context(), options, file)
	if err != nil || results[0].Err != nil {
		t.Fatalf("%s did not run to its end: %v %v", m.change, err, results)
	}
	for _, c := range results[0].Manifest.Checks {
		if !c.Passed && c.Differs == "" {
			t.Logf("%s fails: %s", m.change, c.Claim)
			return
		}
	}
	t.Errorf("every check holds after %s", m.change)
}
