package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/models/internal/enginetest"
)

// A bench runs an experiment's trials without the runner.
type bench struct {
	trials  int                     // 1 if 0
	batch   int                     // all trials if 0
	backend kernel.Backend          // the fastest if empty
	cores   []int                   // what the pool allows, in turn; one if empty
	vary    func(trial int) float64 // the value of the parameter v
}

// results holds each record's columns by name, trial among them.
type results map[string]map[string][]float64

type collector struct {
	results
	request sim.Request
	fields  [][]table.Field
	notices []string
	first   int
	cores   []int
	asked   int
}

func (c *collector) Progress(float64) {}

func (c *collector) Cores() int {
	if len(c.cores) == 0 {
		return 1
	}
	c.asked++
	return c.cores[(c.asked-1)%len(c.cores)]
}

func (c *collector) Notice(trial, notice int) error {
	c.results["notices"][c.notices[notice]] = append(c.results["notices"][c.notices[notice]], float64(c.first+trial))
	return nil
}

func (c *collector) Rows(record, trial int, rows table.Batch) error {
	columns := c.results[c.request.Records[record].Name.Text]
	columns["trial"] = append(columns["trial"], slices.Repeat([]float64{float64(c.first + trial)}, rows.Rows())...)
	for k, f := range c.fields[record] {
		if len(rows[k]) != rows.Rows() {
			return fmt.Errorf("column %s has %d rows of %d", f.Name, len(rows[k]), rows.Rows())
		}
		columns[f.Name] = append(columns[f.Name], rows[k]...)
	}
	return nil
}

func request(text string) (sim.Model, sim.Request, []float64, error) {
	r, values, err := enginetest.Request(text)
	if err != nil {
		return nil, r, nil, err
	}
	return New(r.Protocol.Model), r, values, nil
}

func (b bench) try(text string) (results, error) {
	model, r, values, err := request(text)
	if err != nil {
		return nil, err
	}
	design, err := model.Check(r)
	if err != nil {
		return nil, err
	}
	setup := sim.Setup{Values: values, NetworkSeed: 1, Backend: b.backend}
	if b.backend == "" {
		setup.Backend = kernel.Available()[0]
	}
	if _, err := design.Times(setup); err != nil {
		return nil, err
	}
	if _, err := design.Size(setup); err != nil {
		return nil, err
	}
	c := &collector{results: results{"notices": {}}, request: r, fields: design.Outline().Fields, notices: design.Outline().Notices, cores: b.cores}
	setup.Pace = c
	if len(b.cores) > 0 {
		setup.TrialCores = b.cores[0]
	}
	program, err := design.Prepare(context.Background(), setup)
	if err != nil {
		return nil, err
	}
	for _, record := range r.Records {
		c.results[record.Name.Text] = map[string][]float64{}
	}
	trials := make([]sim.Trial, max(b.trials, 1))
	for k := range trials {
		trials[k] = (sim.Trial{Values: slices.Clone(values), Seed: rng.Mix(1, uint64(k)), Number: k})
		if b.vary != nil {
			trials[k].Values[slices.IndexFunc(r.Values, func(v sim.Value) bool { return v.Name == "v" })] = b.vary(k)
		}
	}
	if b.batch == 0 {
		b.batch = len(trials)
	}
	for batch := range slices.Chunk(trials, b.batch) {
		if err := program.Run(context.Background(), batch, c); err != nil {
			return nil, err
		}
		c.first += len(batch)
	}
	return c.results, nil
}

func (b bench) run(t testing.TB, format string, args ...any) results {
	t.Helper()
	out, err := b.try(fmt.Sprintf(format, args...))
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func simulate(t testing.TB, format string, args ...any) results {
	t.Helper()
	return bench{}.run(t, format, args...)
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, within)
	}
}

func allNear(t *testing.T, what string, got, want []float64, within float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
	for k := range got {
		near(t, fmt.Sprintf("%s[%d]", what, k), got[k], want[k], within)
	}
}

func prepare(t testing.TB, text string) (sim.Program, []float64) {
	t.Helper()
	model, r, values, err := request(text)
	if err != nil {
		t.Fatal(err)
	}
	design, err := model.Check(r)
	if err != nil {
		t.Fatal(err)
	}
	program, err := design.Prepare(t.Context(), sim.Setup{Values: values, NetworkSeed: 1, Backend: kernel.Available()[0]})
	if err != nil {
		t.Fatal(err)
	}
	return program, values
}
