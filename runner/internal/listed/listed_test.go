package listed

import (
	"strings"
	"testing"

	"linger/internal/expr"
	"linger/internal/spec"
)

func TestAColumnHasOneKind(t *testing.T) {
	for list, want := range map[string]string{
		"0, 2 ms": "a time", "low, high": "text", "1, pi": "a number without a unit", "1 ms, 2": "has no unit", "1 ms, 2 mV": "but is a voltage",
	} {
		var values []spec.Expr
		for text := range strings.SplitSeq(list, ", ") {
			values = append(values, spec.Expr{Text: text})
		}
		field, _, err := Column("x", values, new(expr.Scope))
		got := field.Describe()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s", list, got)
		}
	}
}
