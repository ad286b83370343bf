// Package registry leads from the name of a model to the model.
//
// Most models are equations in a YAML file. For what equations cannot say, a Go
// program implements Model and registers it.
package registry

import (
	"io/fs"
	"maps"
	"slices"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/spec"
)

// A Registry holds the built-in model files, and any models written in Go. Get
// one from models.Registry.
type Registry struct {
	files  fs.FS
	engine func(*spec.Model) sim.Model
	native map[string]*adapter
}

// New returns a registry of the files PAPER/NAME.yaml, whose equations engine runs.
func New(files fs.FS, engine func(*spec.Model) sim.Model) *Registry {
	return &Registry{files, engine, map[string]*adapter{}}
}

// Files returns the built-in model files.
func (r *Registry) Files() fs.FS { return r.files }

// GoModels lists the names of the registered models, sorted.
func (r *Registry) GoModels() []string { return slices.Sorted(maps.Keys(r.native)) }

// Resolve returns the model of a protocol, for the runner.
func (r *Registry) Resolve(p *spec.Protocol) (sim.Model, error) {
	if p.Model != nil {
		return r.engine(p.Model), nil
	}
	if m := r.native[p.ModelName.Text]; m != nil {
		return m, nil
	}
	return nil, diag.Errorf(p.ModelName.Pos, "there is no model %s", p.ModelName.Text).Suggest(p.ModelName.Text, r.GoModels())
}
