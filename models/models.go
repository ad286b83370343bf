// Package models holds the built-in models, and the engine that runs equations.
//
// A model is a file PAPER/NAME.yaml in this folder, and is known as PAPER/NAME.
package models

import (
	"embed"

	"linger/models/internal/engine"
	"linger/registry"
)

//go:embed */*.yaml
var files embed.FS

// Registry returns a new registry with the built-in models in it.
func Registry() *registry.Registry { return registry.New(files, engine.New) }
