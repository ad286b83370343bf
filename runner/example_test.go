package runner_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"linger/models"
	"linger/registry"
	"linger/runner"
)

// forgetting is a model in which each of some items is lost at a random time.
type forgetting struct{ setup registry.Setup }

func (forgetting) Describe() registry.Info {
	return registry.Info{
		Version: "1",
		Parameters: []registry.Parameter{
			{Name: "items", Default: "4", Structural: true},
			{Name: "lifetime", Default: "2 s"},
		},
		Outputs: []registry.Output{{Name: "held"}},
	}
}

func (forgetting) Prepare(_ context.Context, setup registry.Setup) (registry.Program, error) {
	return forgetting{setup}, nil
}

func (f forgetting) Run(_ context.Context, trial registry.Trial, samples [][]float64) error {
	random := rand.New(rand.NewPCG(trial.Seed, 0))
	for range int(math.Round(f.setup.Parameters["items"])) {
		lost := random.ExpFloat64() * trial.Parameters["lifetime"]
		for k, t := range f.setup.Times {
			if t < lost {
				samples[0][k]++
			}
		}
	}
	return nil
}

const experiment = `
model: lab/forgetting
sweep: {items: [2, 8], lifetime: [500 ms, 4 s]}
trials: 1000
duration: 2 s
record:
  memory: {values: {share: held/items}, every: 0.1 s}
analyses:
  curve: {from: memory, by: [t], compute: {error: mean(share) - exp(-t/lifetime)}}
checks:
  - claim: The share that is held decays exponentially
    value: max(abs(curve.error))
    below: 5*sqrt(0.25/(2*trials)) # five standard errors
`

// A Go program registers a model of its own, and runs an experiment on it. To
// offer the whole command line instead, pass the registry to cli.Main.
func ExampleRun() {
	folder, err := os.MkdirTemp("", "linger")
	if err != nil {
		log.Fatal(err)
	}
	file := filepath.Join(folder, "forgetting.yaml")
	if err := os.WriteFile(file, []byte(experiment), 0o666); err != nil {
		log.Fatal(err)
	}

	all := models.Registry()
	if err := all.Register("lab/forgetting", forgetting{}); err != nil {
		log.Fatal(err)
	}
	results, err := runner.Run(context.Background(), runner.Options{Models: all, Out: filepath.Join(folder, "results")}, file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results[0].Name, results[0].Computed, results[0].Holds(), results[0].Err)

	if err := os.RemoveAll(folder); err != nil {
		log.Fatal(err)
	}
	// Output: forgetting 4000 true <nil>
}
