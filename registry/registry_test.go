package registry

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
)

// ramp rises at its slope.
type ramp struct {
	outputs []Output
	times   []float64
}

func (r ramp) Describe() Info {
	return Info{Parameters: []Parameter{{Name: "slope", Default: "1 V/s"}, {Name: "n", Default: "1", Structural: true}}, Outputs: r.outputs}
}

func (r ramp) Prepare(_ context.Context, s Setup) (Program, error) { return ramp{times: s.Times}, nil }

func (r ramp) Run(_ context.Context, trial Trial, samples [][]float64) error {
	for k, t := range r.times {
		samples[0][k] = trial.Parameters["slope"] * t
	}
	return nil
}

var voltage = []Output{{Name: "v", Unit: "mV"}}

func withRamp(t *testing.T) *Registry {
	t.Helper()
	r := New(fstest.MapFS{"paper/file.yaml": {}}, nil)
	if err := r.Register("lab/ramp", ramp{outputs: voltage}); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRegisterRefusesBadNames(t *testing.T) {
	r := withRamp(t)
	for name, outputs := range map[string][]Output{
		"lab/ramp": voltage, "paper/file": voltage, "": voltage,
		"lab/time": {{Name: "t"}}, "lab/twice": {{Name: "slope"}}, "lab/unit": {{Name: "v", Unit: "furlong"}},
	} {
		if r.Register(name, ramp{outputs: outputs}) == nil {
			t.Errorf("%q is accepted", name)
		}
	}
	if got := r.GoModels(); !slices.Equal(got, []string{"lab/ramp"}) {
		t.Errorf("the models are %q", got)
	}
	if _, err := r.Resolve(&spec.Protocol{ModelName: spec.Name{Text: "lab/rmap"}}); !strings.Contains(fmt.Sprint(err), "did you mean lab/ramp") {
		t.Errorf("got %v", err)
	}
}

// request records 2*v every half second.
func request() sim.Request {
	twice := spec.Binding{Name: spec.Name{Text: "twice"}, Value: spec.Expr{Text: "2*v"}}
	return sim.Request{
		Protocol: &spec.Protocol{ModelName: spec.Name{Text: "lab/ramp"}, Duration: spec.Expr{Text: "1 s"}},
		Records:  []spec.Record{{Kind: spec.Values, Values: []spec.Binding{twice}, Every: spec.Expr{Text: "0.5 s"}}},
		Values:   []sim.Value{{Name: "slope", PerTrial: true}, {Name: "n"}, {Name: "other"}},
	}
}

func check(t *testing.T, r sim.Request) (sim.Design, error) {
	t.Helper()
	model, err := withRamp(t).Resolve(r.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	return model.Check(r)
}

type rows struct{ *table.Table }

func (r rows) Rows(_, _ int, b table.Batch) error {
	r.Append(b)
	return nil
}
func (rows) Notice(int, int) error { return nil }
func (rows) Progress(float64)      {}
func (rows) Cores() int            { return 1 }

func TestAGoModelGivesItsRecords(t *testing.T) {
	design, err := check(t, request())
	if err != nil {
		t.Fatal(err)
	}
	outline := design.Outline()
	if got := fmt.Sprint(table.Names(outline.Fields[0]), outline.Reads, outline.Shapes); got != "[t twice] [true true false] [false true false]" {
		t.Errorf("the outline is %s", got)
	}
	values := []float64{3, 1, 0}
	program, err := design.Prepare(t.Context(), sim.Setup{Values: values})
	if err != nil {
		t.Fatal(err)
	}
	got := rows{table.New(outline.Fields[0])}
	if err := program.Run(t.Context(), []sim.Trial{{Values: values}}, got); err != nil || fmt.Sprint(got.Columns) != "[[0 0.5 1] [0 3 6]]" {
		t.Errorf("got %v, %v", got.Columns, err)
	}
}

func TestAGoModelRefusesWhatItCannotDo(t *testing.T) {
	for words, change := range map[string]func(*sim.Request){
		"takes no stimuli":                  func(r *sim.Request) { r.Protocol.Stimuli = []spec.Stimulus{{}} },
		"n must be the same in every trial": func(r *sim.Request) { r.Values[1].PerTrial = true },
		"needs a duration":                  func(r *sim.Request) { r.Protocol.Duration = spec.Expr{} },
	} {
		r := request()
		change(&r)
		if _, err := check(t, r); !diag.Is(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want an error with %q", err, words)
		}
	}
}
