package digest

import (
	"testing"

	"linger/internal/diag"
	"linger/internal/spec"
)

func TestOnlyMeaningCounts(t *testing.T) {
	for _, c := range []struct {
		a, b any
		same bool
	}{
		{spec.Expr{Text: "a  + b"}, spec.Expr{Text: "a + b", Pos: diag.Pos{Line: 3}}, true},
		{spec.Expr{Text: `x == "a  b"`}, spec.Expr{Text: `x == "a b"`}, false},
		{[]string{"ab", "c"}, []string{"a", "bc"}, false},
		{[][]int{{1}, {}}, [][]int{{}, {1}}, false},
		{(*spec.Name)(nil), &spec.Name{}, false},
	} {
		if same := Of(c.a) == Of(c.b); same != c.same {
			t.Errorf("%v and %v have the same key: %v", c.a, c.b, same)
		}
	}
}
