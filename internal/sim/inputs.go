package sim

import (
	"slices"

	"linger/internal/diag"
)

// Inputs are what something reads from an experiment's tables. They decide which runs it waits for, and go into its cache key.
type Inputs struct {
	Tables     []string // sorted
	Parameters []RunParameter
	Poolings   []Pooling
}

// A RunParameter is a parameter of a run, as an expression reads it through one of the run's tables.
type RunParameter struct{ Run, Name string }

// A Pooling is an aggregate that takes in all values of an axis, and has nothing to say about them.
type Pooling struct {
	Pos         diag.Pos
	Table, Axis string
}

// AddTable drops a repeat.
func (in *Inputs) AddTable(name string) {
	if k, found := slices.BinarySearch(in.Tables, name); !found {
		in.Tables = slices.Insert(in.Tables, k, name)
	}
}

// Add drops repeats.
func (in *Inputs) Add(other Inputs) {
	for _, name := range other.Tables {
		in.AddTable(name)
	}
	in.Parameters = union(in.Parameters, other.Parameters)
	in.Poolings = union(in.Poolings, other.Poolings)
}

func union[T comparable](all, more []T) []T {
	for _, x := range more {
		if !slices.Contains(all, x) {
			all = append(all, x)
		}
	}
	return all
}
