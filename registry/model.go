package registry

import (
	"context"
	"fmt"
	"io/fs"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
)

// A Model is a simulation written in Go.
//
// An experiment may set, sweep, draw and perturb its parameters, and record
// expressions of its outputs. All numbers that pass this contract are in SI.
type Model interface {
	Describe() Info
	// Prepare builds what the trials of a setup share.
	Prepare(context.Context, Setup) (Program, error)
}

// Info describes a Model.
type Info struct {
	Title, Source string
	// Version is part of the key of each cached trial. Change it whenever the
	// model's code changes a result.
	Version    string
	Parameters []Parameter
	Outputs    []Output
}

// A Parameter is a number that an experiment may set.
type Parameter struct {
	Name string
	// Default is written as in a file, and gives the unit: "20 ms".
	Default string
	Doc     string
	// Structural says that Prepare needs it, so it cannot differ between the trials of a point.
	Structural bool
}

// An Output is a quantity that a model reports.
type Output struct {
	Name string
	Unit string // such as "mV"; empty for a pure number
}

// A Setup is what some trials share.
type Setup struct {
	// Parameters holds the structural parameters.
	Parameters map[string]float64
	// Duration and Dt are 0 where the experiment gives none.
	Duration, Dt float64
	// Times are those at which a trial reports its outputs, in rising order.
	// They are the single time 0 if there is no duration.
	Times       []float64
	NetworkSeed uint64
}

// A Program is a prepared Model. Several goroutines call Run at once.
type Program interface {
	// Run simulates one trial, and sets samples[o][k] to output o at Setup.Times[k].
	// The result must depend on the setup and the trial alone. Run should
	// return soon after ctx is done.
	Run(ctx context.Context, trial Trial, samples [][]float64) error
}

// A Trial is the values of all parameters, and the seed of all that is random.
type Trial struct {
	Parameters map[string]float64
	Seed       uint64
}

// Register adds a model under a name such as "lab/drift". Do so before anything runs.
func (r *Registry) Register(name string, m Model) error {
	if _, err := fs.Stat(r.files, name+".yaml"); err == nil || r.native[name] != nil || name == "" {
		return fmt.Errorf("the model name %q is taken", name)
	}
	a := &adapter{model: m, info: m.Describe()}
	pos := diag.Pos{File: &diag.File{Name: name}}
	seen := map[string]bool{"t": true}
	claim := func(text string) error {
		if !expr.IsName(text) || seen[text] {
			return fmt.Errorf("model %s cannot have the name %q: it is repeated, or is no name", name, text)
		}
		seen[text] = true
		return nil
	}
	for _, p := range a.info.Parameters {
		if err := claim(p.Name); err != nil {
			return err
		}
		binding := spec.Binding{Name: spec.Name{Text: p.Name, Pos: pos}, Value: spec.Expr{Text: p.Default, Pos: pos}}
		a.parameters = append(a.parameters, spec.Parameter{Binding: binding, Doc: p.Doc})
	}
	for _, o := range a.info.Outputs {
		field, err := table.Field{Name: o.Name}, claim(o.Name)
		if err == nil && o.Unit != "" {
			field.Unit, err = expr.ParseUnit(spec.Expr{Text: o.Unit, Pos: pos})
		}
		if err != nil {
			return err
		}
		a.outputs = append(a.outputs, field)
	}
	r.native[name] = a
	return nil
}

// Info describes a registered model. It reports false for any other name.
func (r *Registry) Info(name string) (Info, bool) {
	if a := r.native[name]; a != nil {
		return a.info, true
	}
	return Info{}, false
}
