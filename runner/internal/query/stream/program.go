// Package stream runs a checked query on rows as they arrive, and holds no more
// of them than its open groups need. No result depends on how batches are cut.
package stream

import (
	"context"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/stats"
)

// A Program is a checked query. It must not change once a Stream runs it, and several may at once.
type Program struct {
	What   string // for messages: "the analysis spread"
	Pos    diag.Pos
	Limits *Limits
	Notes  *diag.Notes

	Inputs        int // how many of the slots are columns of the input; they come first
	Slots         []Slot
	Where, Having *expr.Node
	Steps         []*Step
	// Captured are the slots of which a group keeps its first row's value. Of
	// these, a change in Block closes all groups, and Hashed tell groups apart.
	Captured, Block, Hashed []int

	Outputs []*expr.Node
	Grouped bool // a row for each group, not for each row
	// Holds says that a row reads an aggregate, so a group must be whole before any step runs.
	Holds bool
	// Spectrum is the step that gives each group its rows, in place of the last two outputs.
	Spectrum *Step

	strictNodes sync.Map // from a node to its strict form
}

// Limits bound the time and the memory of programs.
type Limits struct {
	Context context.Context
	Numbers int // that one program keeps in memory
}

// TooLarge is the error of something that needs more than the Numbers.
func (l *Limits) TooLarge(pos diag.Pos, what string) error {
	return diag.Errorf(pos, "%s would hold more than %d numbers in memory", what, l.Numbers).
		Hint("narrow it with where, add trial to by, or aggregate in an earlier analysis")
}

// TooLarge is the error of a program that passes its limit.
func (p *Program) TooLarge() error { return p.Limits.TooLarge(p.Pos, p.What) }

// A Slot is a column that expressions read.
type Slot struct {
	Field  table.Field
	Def    *expr.Node // nil for a column of the input and for the result of a step
	Outer  int        // from 1, for a value that the enclosing expression supplies
	Used   bool
	Varies bool // within a group
	Folded bool // it depends on an aggregate
	// Ranked keys are ordered as they first appear, and the others by value.
	Ranked bool
}

// IsSummary reports whether the slot has one value for each group, which depends on an aggregate.
func (s Slot) IsSummary() bool { return s.Folded && !s.Varies }

// A Step is an aggregate, or a function along a group.
type Step struct {
	Args  []*expr.Node // of each row
	Extra []*expr.Node // of each group
	Outs  []int
	Fold  func() stats.Fold
	Along stats.Along
	// OfCurve is the aggregate of the curve through Args, for the checker to make a Fold of.
	OfCurve func(c stats.Curve, extra []float64) float64
}

// width is about how many numbers a held row costs.
func (p *Program) width() int {
	width := 2
	for _, s := range p.Slots {
		if s.Used {
			width++
		}
	}
	return width
}
