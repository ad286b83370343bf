package schema

import (
	"slices"

	"linger/internal/diag"
)

// borrowedWords are keys and choices of other simulators, for which the nearest
// spelling would mislead. A hint applies where beside is one of the valid words.
var borrowedWords = []struct {
	words        []string
	beside, hint string
}{
	{[]string{"exact", "linear", "analytic"}, "rk4",
		"write exponential_euler, which is exact for an equation that is linear in its own variable while the rest stays constant; for coupled equations write rk4"},
	{[]string{"midpoint", "heun"}, "rk4", "write rk2, the midpoint rule"},
	{[]string{"milstein", "euler_maruyama", "maruyama"}, "rk4", "write euler, which with noise is the method of Euler and Maruyama"},
	{[]string{"rk45", "ode45", "dopri5", "gsl", "lsoda", "cvode", "stiff"}, "rk4", "write adaptive, which chooses its steps to keep a tolerance"},
	{[]string{"out_degree", "outdegree", "fixed_outdegree"}, "in_degree",
		"no key fixes the number of targets of each source: for K of them on average write probability: K/(the size of the target), and for exactly K list the synapses in a table"},
	{[]string{"p", "prob"}, "in_degree", "write probability"},
	{[]string{"condition"}, "in_degree", "write the condition as a probability, which is then 1 or 0: probability: i != j"},
	{[]string{"threshold"}, "refractory", "write the whole condition under spike, as in spike: V > -50 mV"},
	{[]string{"on_pre"}, "on_post", "write on_spike"},
	{[]string{"fit"}, "analyses", "fit is a key of an analysis, and fits a formula to a table. " + fitModelHint},
}

const fitModelHint = "To fit a parameter of the model, sweep it, compute the error at each point, and take argmin(error, NAME) across that axis"

// advise says what to write in place of a word that is not among the valid ones.
func advise(err *diag.Error, word string, valid []string) *diag.Error {
	for _, b := range borrowedWords {
		if slices.Contains(b.words, word) && slices.Contains(valid, b.beside) {
			return err.Hint("%s", b.hint)
		}
	}
	return err.Suggest(word, valid)
}
