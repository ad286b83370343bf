package query

import (
	"slices"
	"testing"

	"linger/internal/expr"
	"linger/internal/spec"
)

func (c *Catalog) SetLimit(numbers int) { c.limits.Numbers = numbers }

func (c *Catalog) SetJoinLimits(joined, written float64) {
	c.maxJoined = joined
	c.maxWritten = written
}

// Candidates counts the rows of d that a look-up considers, where outer gives it k.
func Candidates(t *testing.T, c *Catalog, outer *expr.Scope, value spec.Expr, k float64) int {
	t.Helper()
	in, _ := c.from(value.Pos, []spec.Name{{Text: "d"}}, false)
	b := c.newBuilder(in, value.Pos, value.Text)
	b.scalars = map[*expr.Syntax]bool{}
	b.outer = outer
	syntax, _ := b.scope.Parse(value)
	if err := b.readValue(syntax, new(expr.Node)); err != nil {
		t.Fatal(err)
	}
	found, err := b.Load(in.scan)
	if err != nil {
		t.Fatal(err)
	}
	return len(found.Near(b.Start(slices.Repeat([]float64{k}, len(b.borrows)), nil)))
}
