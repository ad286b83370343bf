// Package spec holds experiments and models as their files state them: merged
// and well formed, but with every expression still text. The schema package
// makes them. Each part keeps its position, for later errors.
package spec

import "linger/internal/diag"

// An Expr is the text of an expression, or of one line of statements. Pos is
// where its first character stands. The zero value is an absent one.
type Expr struct {
	Text string
	Pos  diag.Pos
}

// Given reports whether the file has this expression.
func (e Expr) Given() bool { return e.Text != "" }

// A Name is a word in a file.
type Name struct {
	Text string
	Pos  diag.Pos
}

// A Binding gives a name an expression. Lists of them keep the file's order.
type Binding struct {
	Name  Name
	Value Expr
}

// A Parameter is a binding with its provenance.
type Parameter struct {
	Binding
	Doc      string
	Origin   string // "stated", "code", "derived", "chosen" or ""
	Min, Max Expr
}

// A Selection picks units or trials: a list, or From to To inclusive by Step.
// The zero value picks all.
type Selection struct {
	List           []Expr
	From, To, Step Expr
}

// Given reports whether the selection narrows anything.
func (s Selection) Given() bool {
	return len(s.List) > 0 || s.From.Given() || s.To.Given() || s.Step.Given()
}
