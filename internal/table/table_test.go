package table

import (
	"math"
	"slices"
	"testing"
)

func TestRepeatsCountEarlierEqualRows(t *testing.T) {
	b := Batch{{0, 1, math.Copysign(0, -1), 0, 0}, {Null, 5, Null, 5, Null}}
	if got := b.Repeats(); !slices.Equal(got, []int32{0, 0, 1, 0, 2}) {
		t.Errorf("got %v", got)
	}
	if got := (Batch{{1, 2}}).Repeats(); got != nil {
		t.Errorf("distinct rows give %v", got)
	}
}

func TestTextsAndNull(t *testing.T) {
	on, off := Intern("on"), Intern("off")
	if on == off || Intern("on") != on || TextOf(off) != "off" {
		t.Errorf("on is %v, and off is %v", on, off)
	}
	if TextOf(Null) != "" || !IsNull(Null) || IsNull(math.NaN()) {
		t.Error("null is no text, and no ordinary NaN")
	}
}

func TestLongLabelsLoseDigits(t *testing.T) {
	for text, want := range map[string]bool{
		"9007199254740992": false, "9007199254740993": true, "-720575940621039145": true,
		"00000000000000000007": false, "0.12345678901234567891": false, "": false,
	} {
		if LosesDigits(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
