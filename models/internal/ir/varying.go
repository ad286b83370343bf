package ir

import (
	"linger/internal/diag"
	"linger/internal/expr"
	"linger/models/internal/sym"
)

// Varying is the parameters that a record moves. Its programs read them from leaves of their own.
type Varying struct {
	Parameters []Varied
	Cycles     bool
	// Instead has what stands in for the leaves of those parameters, and of the values that are derived from them.
	Instead map[*sym.Node]*sym.Node

	// Rates are the equations as the model has them, and Settled the variables that they do not move.
	Rates   []*sym.Node
	Settled []SettledVariable

	// The notices of what a diagram may lack.
	Empty, Lost, Unbounded, Homoclinic, Exhausted, Degenerate Notice
}

// Varied is one of them. The tangent program takes its change from Direction.
type Varied struct {
	Value           *Value
	Pos             diag.Pos
	Low, High       *expr.Node
	Leaf, Direction *sym.Node
}

// A SettledVariable got its value From an initial value or a clamp.
type SettledVariable struct {
	What       string
	Leaf, From *sym.Node
}
