package runner_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"linger/experiments"
	"linger/models"
	"linger/runner"
	"linger/schema"
)

const leak = `model:
  parameters: {tau: {value: 100 ms, min: 1 ms}, a: 1, b: 2*a, c: 0}
  state: {x: 1}
  noise: [xi]
  equations: tau*dx/dt = b - x + c*sqrt(tau)*xi
  method: euler
  dt: 1 ms
duration: 10 ms
`

func options(t *testing.T) runner.Options {
	all := models.Registry()
	if err := all.Register("lab/forgetting", forgetting{}); err != nil {
		t.Fatal(err)
	}
	return runner.Options{Models: all, Experiments: experiments.Files(), Out: t.TempDir(), NoFigure: true}
}

func file(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "f.yaml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestMistakesInValues(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{leak + "parameters: {tau: 1 mV}", "9:19: tau must be a time"},
		{leak + "parameters: {a: b/2}", "a depends on itself"},
		{leak + "parameters: {tua: 1 s}", "9:14: nothing uses tua"},
		{leak + "parameters: {dt: 1 ms}", "9:14: the name dt is taken"},
		{leak + "parameters: {a: log(-1)}", "is not a number"},
		{leak + "parameters: {a: 2}\ndraws: {a: 1}", "10:9: a is given a value twice"},
		{leak + "sweep: {tau: [1 s, 0.1 ms]}", "tau must be at least 1 ms, but is 0.1 ms"},
		{leak + "sweep: {tau: [1, 2 s]}", "9:15: each value of tau must be a time"},
		{leak + "sweep: {a: [1, 2, 1]}", "9:19: a has this value twice"},
		{leak + "sweep: {a: [1, 2]}\nparameters: {b: 1}", "sweeping a would change nothing"},
		{leak + "sweep: {tua: [1 s]}\nfigure: {panels: [{from: trace, x: t, y: x, color: tua}]}", "did you mean tau?"},
		{leak + "sweep: {a: {from: 0, to: 1, step: -1}}", "never lead from 0 to 1"},
		{leak + "sweep: {a: {from: 0, to: 1, count: 3, scale: log}}", "cannot include or cross 0"},
		{leak + "sweep: {a: {from: 0, to: 1, count: 2.5}}", "count must be a whole number"},
		{leak + "sweep: {a: {from: 0, to: 1, step: 1e-300}}", "limit of 1000000 points"},
		{leak + "sweep: {a: [1, 2], c: [a]}", "an axis cannot depend on a"},
		{leak + "sweep: {c: [a], k: {cases: {one: {}, two: {parameters: {a: 2}}}}}", "must be the same in every case"},
		{leak + "sweep: {dt: [1 ms, 0]}", "dt must be above 0"},
		{leak + "sweep: {seed: [0.5]}", "a seed must be a whole number"},
		{leak + "parameters: {x: 2}", "write initial: {x: x_0}"},
		{leak + "method: exact", "write exponential_euler"},
		{leak + "fit: {parameters: {tau: 1 s}}", "argmin(error, NAME)"},
		{leak + "analyses: {f: {from: trace, fit: {y: x, parameters: {tau: 1 s}}}}", "does not run the model again"},
		{"model: {populations: {E: {size: 2}}, projections: {p: {from: E, to: E, connect: {out_degree: 1}}}}", "probability: K/"},
		{leak + "draws: {k: 1}\nparameters: {a: 1 + (k == k)}\nsweep: {c: [0], kind: {cases: {one: {}, two: {draws: {k: '\"x\"'}}}}}", "text in one case"},
		{leak + "trials: 2.5", "9:9: trials must be a whole number"},
		{leak + "perturbations: [{scale: {a: 2}}]", "perturbing a would change nothing"},
		{leak + "perturbations: [{scale: {tau: 2 s}}]", "the change of tau must be"},
		{leak + "perturbations: [{scale: {tau: 0}}]", "tau must be at least"},
		{leak + "parameters: {a: mean(trace.x)}", "needs trace before it can start"},
		{leak + "tables: {d: {columns: {u: [1 s]}, units: {u: ms}}}", "column u is already in s"},
		{"model: lab/forgetting\ndraws: {items: 3}", "items must be the same in every trial"},
		{"model: lab/forgetting\nuntil: held < 1", "takes no until"},
	} {
		if err := runner.Validate(t.Context(), options(t), file(t, c.text)); !runner.BadInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want an error with %q, got:\n%v", c.want, err)
		}
	}
}

// Each file's checks state what it must give.
func TestValuesAndSeeds(t *testing.T) {
	const end = "record: {r: {values: [x, b], at: [end]}}\nchecks:\n"
	claim := func(condition string) string {
		return "  - {claim: it holds, value: '" + condition + "', above: 0.5}\n"
	}
	for name, text := range map[string]string{
		"points have noise of their own": "parameters: {c: 1 + 0*k}\nsweep: {k: [1, 2]}\n" + end + claim("min(r.x) < max(r.x)"),
		"unless it is common":            "parameters: {c: 1 + 0*k}\nsweep: {k: [1, 2]}\ncommon_noise: true\n" + end + claim("min(r.x) == max(r.x)"),
		"a seed axis is the seed": "parameters: {c: 1}\nruns:\n  one: {sweep: {seed: [4, 5], k: {cases: {same: {}}}}}\n" + end +
			claim("mean(r.x[seed == 4]) != mean(r.x[seed == 5])"),
		"a draw is a parameter and a column": "draws: {a: 'uniform(0, 1)'}\ntrials: 500\n" + end + claim("max(abs(r.b - 2*r.a)) == 0 and abs(mean(r.a) - 0.5) < 0.065"),
		"a perturbation may be drawn":        "perturbations: [{shift: {b: 'normal(0, 1)'}}]\ntrials: 500\n" + end + claim("abs(std(r.b) - 1) < 0.16"),
		"trial and trials are values":        "parameters: {b: trial/trials}\ntrials: 4\n" + end + claim("sum(r.b) == 1.5"),
		"an axis may read parameters":        "sweep: {b: [a/2, 3*a]}\nrecord: {r: {values: {y: b}, at: [end]}}\nchecks:\n" + claim("sum(r.y) == 3.5"),
		"an axis may be labels":              "parameters: {b: 'if(side == \"left\", 1, 5)'}\nsweep: {side: [left, right]}\n" + end + claim(`mean(r.b[side == "right"]) == 5`),
		"a dt axis sets the step":            "sweep: {dt: [5 ms, 10 ms]}\n" + end + claim("abs(min(r.x) - (2 - 0.95^2)) + abs(max(r.x) - 1.1) < 1e-12"),
	} {
		results, err := runner.Run(t.Context(), options(t), file(t, leak+text))
		if err != nil || !results[0].Holds() {
			t.Errorf("%s: %v %+v", name, err, results)
		}
	}
}

func TestBuiltInFilesAndTheirCopiesAreValid(t *testing.T) {
	o := options(t)
	files := schema.Names(o.Experiments)
	for _, name := range append(schema.Names(o.Models.Files()), files...) {
		shown, err := schema.Show(name, schema.Options{Experiments: o.Experiments, Models: o.Models.Files()})
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file(t, string(shown)))
	}
	if err := runner.Validate(t.Context(), o, files...); err != nil {
		t.Error(err)
	}
}
