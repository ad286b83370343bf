package experiments_test

import (
	"os"
	"path/filepath"
	"testing"

	"linger/experiments"
	"linger/models"
	"linger/runner"
)

// Users' files extend these as experiments of one run, and so add their records at the top level.
func TestARecordAtTheTopLevelGoesToTheMainRun(t *testing.T) {
	for name, value := range map[string]string{"lim2013/fig1": "r", "polk2012/spiking_decision": "rate(A)", "polk2012/spiking_diffusion": "rate(A)"} {
		file := filepath.Join(t.TempDir(), "mine.yaml")
		text := "extends: " + name + "\nrecord: {mine: {values: {q: " + value + "}, every: 10 ms}, rates: {every: 20 ms}}\n"
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		options := runner.Options{Models: models.Registry(), Experiments: experiments.Files(), Out: t.TempDir()}
		if estimates, err := runner.Plan(t.Context(), options, file); err != nil || estimates[0].Err != nil {
			t.Errorf("%s: %v %v", name, err, estimates)
		}
	}
}

// The runs that follow branches must bear a user's sweep or perturbation of the parameter that they vary.
func TestTheExamplesWithDiagramsCanBeExtended(t *testing.T) {
	for _, text := range []string{
		"extends: examples/hodgkin_huxley\nsweep: {I: [1 uA/cm^2], g_K: [30 mS/cm^2]}\nrecord: {mine: {values: [m], every: 1 ms}}",
		"extends: examples/hodgkin_huxley\nsweep: null\nperturbations: [{scale: {I: 2}}]\nchecks: null\nfigure: null",
		"extends: examples/wilson_cowan\nsweep: {regime: null, P: [0, 1]}\nanalyses: null\nchecks: null\nfigure: null",
	} {
		file := filepath.Join(t.TempDir(), "mine.yaml")
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		options := runner.Options{Models: models.Registry(), Experiments: experiments.Files(), Out: t.TempDir()}
		if estimates, err := runner.Plan(t.Context(), options, file); err != nil || estimates[0].Err != nil {
			t.Errorf("%s: %v %v", text, err, estimates)
		}
	}
}
